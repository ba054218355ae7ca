"""The project's own instance format, which docs/inputs.md specifies."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import ceil, floor, gcd, lcm

from .. import limits
from ..errors import quote
from ..events import FAIR_BIT, Automaton, Distribution, Equal, Event, Forbidden, Sum, Table, merged
from ..instance import Instance
from ..rationals import TOO_LARGE, above
from . import strict_json
from .source import Source
from .strict_json import Malformed, Node

FORMAT = "certlll-instance/1"
_Fields = dict[str, Node]


def read_json(source: Source) -> Instance:
    try:
        return instance_from(strict_json.parse(source, decimals=True))
    except Malformed as error:
        raise source.error(strict_json.line_of(source, error.path), f"{error}.") from None


def instance_from(document: Node) -> Instance:
    document.get("format").choice([FORMAT])
    top = document.fields("format", "variables", "events", optional=["auxiliary", "comment"])
    if "comment" in top:
        top["comment"].text()
    variables = Variables()
    for node in top["variables"].items():
        variables.declare(node)
    events = []
    for position, node in enumerate(top["events"].items()):
        event, fields = read_event(node, variables)
        name = fields["name"].text() if "name" in fields else None
        events.append((event, event_label(position, name)))
    auxiliary = [read_auxiliary(node, variables) for node in top.get("auxiliary", Node([])).items()]
    return assemble(variables, events, auxiliary)


def event_label(position: int, name: str | None) -> str:
    """What messages call the bad event at a position of the list, counted from 0."""
    return f"events[{position}]" if name is None else f"event {quote(name)}"


def assemble(
    variables: "Variables", events: Sequence[tuple[Event, str]], auxiliary: Sequence[tuple[Event, Fraction]]
) -> Instance:
    """The instance of events that `read_event` and `read_auxiliary` have read, each bad one with its label.

    It raises Malformed if the whole breaks a limit. Later changes to the arguments do not reach the result.
    """
    weights = [weight for _, weight in auxiliary]
    _common_denominator(Node(weights, ("auxiliary",)), weights)
    return Instance(list(variables.space), events, list(auxiliary), list(variables.index))


def _common_denominator(node: Node, numbers: Sequence[Fraction]) -> int:
    denominator = 1
    for number in numbers:
        denominator = lcm(denominator, number.denominator)
        if denominator * (abs(number) + 1) >= TOO_LARGE:
            node.fail(f"over a common denominator these numbers have more than {limits.DIGITS} digits")
    return denominator


class Variables:
    """The variables declared so far."""

    def __init__(self) -> None:
        self.space: list[Distribution] = []
        self.index: dict[str, int] = {}
        self._steps = 0
        self._shapes: set[object] = set()
        self._shared: dict[tuple[int, tuple[int, ...]], Distribution] = {(2, ()): FAIR_BIT}

    def declare(self, node: Node) -> None:
        fields = node.fields("name", optional=["values", "probabilities"])
        name = fields["name"].text()
        if name in self.index:
            fields["name"].fail(f"the variable {quote(name)} is declared twice")
        size = fields["values"].integer(1, limits.VALUES) if "values" in fields else None
        weights = self._weights(fields["probabilities"], size) if "probabilities" in fields else ()
        key = (len(weights) or size or 2, weights if len(set(weights)) > 1 else ())
        self.index[name] = len(self.space)
        self.space.append(self._shared.setdefault(key, Distribution(*key)))

    @staticmethod
    def _weights(node: Node, size: int | None) -> tuple[int, ...]:
        chances = [item.rational() for item in node.items(size)]
        if not 1 <= len(chances) <= limits.VALUES or min(chances) < 0:
            node.fail(f"expected 1 to {limits.VALUES:,} probabilities, none of them negative")
        denominator = _common_denominator(node, chances)
        if (total := sum(chances, Fraction(0))) != 1:
            node.fail(f'the probabilities sum to {above(total, 25)}, not to 1. Write a third as "1/3"')
        return tuple(int(chance * denominator) for chance in chances)

    def spend(self, node: Node, steps: int, shape: object = None) -> None:
        """Count work on sums against a limit for the whole instance. A shape is paid for once."""
        self._steps += 0 if shape in self._shapes else steps
        self._shapes.update([] if shape is None else [shape])
        if self._steps > limits.ALL_SUM_STEPS:
            node.fail(f"the sums need more than the limit of {limits.ALL_SUM_STEPS:,} steps in all")

    def find(self, node: Node) -> int:
        if node.text() not in self.index:
            node.fail(f"the variable {quote(node.text())} is not declared")
        return self.index[node.text()]

    def scope(self, node: Node) -> list[int]:
        return [self.find(item) for item in node.items()]

    def row(self, node: Node, scope: Sequence[int]) -> list[int]:
        pairs = zip(node.items(len(scope)), scope, strict=True)
        return [item.integer(0, self.space[variable].size - 1) for item, variable in pairs]


def _forbidden(fields: _Fields, variables: Variables) -> Event:
    scope = variables.scope(fields["variables"])
    pairs = sorted(set(zip(scope, variables.row(fields["values"], scope), strict=True)))
    if len(pairs) != len(set(scope)):  # one variable with two values: it never occurs
        return Table((), frozenset())
    return Forbidden(tuple(i for i, _ in pairs), tuple(value for _, value in pairs))


def _table(fields: _Fields, variables: Variables) -> Event:
    scope = variables.scope(fields["variables"])
    if len(set(scope)) != len(scope):
        fields["variables"].fail("a table lists each variable once")
    order = sorted(range(len(scope)), key=scope.__getitem__)
    rows = (variables.row(node, scope) for node in fields["rows"].items())
    return Table(tuple(sorted(scope)), frozenset(tuple(row[k] for k in order) for row in rows))


def _scores(fields: _Fields, variables: Variables) -> dict[int, list[Fraction]]:
    """What each value of each variable adds to the sum."""
    scope = variables.scope(fields["variables"])
    if sum(variables.space[i].size for i in scope) > 8 * limits.SUM_STATES:
        fields["variables"].fail(
            f"a sum is limited to {8 * limits.SUM_STATES:,} values over all its variables"
        )
    weights = fields["weights"].items(len(scope)) if "weights" in fields else [Node(1)] * len(scope)
    scores: dict[int, list[Fraction]] = {}
    for variable, node in zip(scope, weights, strict=True):
        size = variables.space[variable].size
        if isinstance(node.value, list):
            row = [item.rational() for item in node.items(size)]
        else:
            weight = node.rational()
            variables.spend(
                node, 100 * size * (1 + max(map(abs, weight.as_integer_ratio())).bit_length() // 64)
            )
            row = [weight * value for value in range(size)]
        scores[variable] = [*map(Fraction.__add__, scores[variable], row)] if variable in scores else row
    return dict(sorted(scores.items()))


def _sum(fields: _Fields, variables: Variables) -> Event:
    """Shift and scale to coprime integer scores whose least is 0, and drop the constant terms."""
    if ("inside" in fields) == ("outside" in fields):
        fields["kind"].fail("a sum needs either 'inside' or 'outside'")
    ends = fields["inside" if "inside" in fields else "outside"]
    low, high = (None if end.value is None else end.rational() for end in ends.items(2))
    if low is not None and high is not None and low > high:
        ends.fail("the lower end is above the upper end")
    scores = _scores(fields, variables)
    scale = _common_denominator(fields["variables"], [score for row in scores.values() for score in row])
    whole = {i: [int(score * scale) for score in row] for i, row in scores.items()}
    least = {i: min(row) for i, row in whole.items()}
    unit = gcd(*(score - least[i] for i, row in whole.items() for score in row)) or 1
    terms = {i: tuple((s - least[i]) // unit for s in row) for i, row in whole.items() if max(row) > least[i]}
    span, offset = sum(map(max, terms.values())), sum(least.values())

    states, steps = 1, 0
    for row in terms.values():
        steps += states * len(row)
        states = min(states * len(row), span + 1)
        if states > limits.SUM_STATES or steps > limits.SUM_STEPS or span >= TOO_LARGE:
            bounds = f"{limits.SUM_STATES:,} totals or {limits.SUM_STEPS:,} steps"
            fields["variables"].fail(
                f"the sum's exact distribution needs more than {bounds}. Round its weights"
            )
    first = 0 if low is None else min(max(0, ceil((low * scale - offset) / unit)), span + 1)
    last = span if high is None else max(min(span, floor((high * scale - offset) / unit)), -1)
    shape = first, last, *((variables.space[i], row) for i, row in terms.items())
    variables.spend(fields["variables"], 5 * steps, shape)
    return Sum(tuple(terms), tuple(terms.values()), first, last, "inside" in fields)


def _all_equal(fields: _Fields, variables: Variables) -> Event:
    group = tuple(sorted(set(variables.scope(fields["variables"]))))
    return Equal((group,) if len(group) > 1 else ())


def _equal_sequences(fields: _Fields, variables: Variables) -> Event:
    """The sequences may share variables, so merge the pairs into disjoint groups."""
    left, right = variables.scope(fields["left"]), variables.scope(fields["right"])
    if len(left) != len(right):
        fields["right"].fail(f"expected {len(left)} variables, as many as on the left")
    return merged(zip(left, right, strict=True))


def _automaton(fields: _Fields, variables: Variables) -> Event:
    scope, states = variables.scope(fields["variables"]), fields["states"].integer(1, limits.VALUES)
    if scope != sorted(set(scope)):
        fields["variables"].fail("an automaton reads each variable once, in the order of declaration")
    tables = []
    for variable, node in zip(scope, fields["transitions"].items(len(scope)), strict=True):
        rows = node.rows(0, states - 1, states)
        if set(map(len, rows)) != {variables.space[variable].size}:
            node.fail("expected a next state for each state and each value")
        tables.append(tuple(map(tuple, rows)))
    accept = tuple(sorted(set(fields["accept"].integers(0, states - 1))))
    return Automaton(tuple(scope), fields["start"].integer(0, states - 1), tuple(tables), accept)


_KINDS: dict[str, tuple[Callable[[_Fields, Variables], Event], list[str], list[str]]] = {
    "forbidden": (_forbidden, ["variables", "values"], []),
    "table": (_table, ["variables", "rows"], []),
    "sum": (_sum, ["variables"], ["weights", "inside", "outside"]),
    "all-equal": (_all_equal, ["variables"], []),
    "equal-sequences": (_equal_sequences, ["left", "right"], []),
    "automaton": (_automaton, ["variables", "states", "start", "transitions", "accept"], []),
}


def read_event(node: Node, variables: Variables, *further: str) -> tuple[Event, _Fields]:
    build, required, optional = _KINDS[node.get("kind").choice(_KINDS)]
    fields = node.fields("kind", *required, *further, optional=["name", *optional])
    if "name" in fields:
        fields["name"].text()
    return build(fields, variables), fields


def read_auxiliary(node: Node, variables: Variables) -> tuple[Event, Fraction]:
    event, fields = read_event(node, variables, "weight")
    if (weight := fields["weight"].rational()) < 0:
        fields["weight"].fail("a weight cannot be negative")
    return event, weight
