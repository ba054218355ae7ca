"""The project's own instance format, which docs/inputs.md specifies. Each kind in `events` reads its own keys."""

from collections.abc import Sequence
from fractions import Fraction

from .. import limits
from ..errors import quote
from ..events import FAIR_BIT, KINDS, Distribution, Event
from ..events.reading import Declarations, Fields
from ..instance import Instance
from ..permutations import ONLY_FORBIDDEN, Permuted, is_allowed
from ..rationals import TOO_LARGE, above
from . import strict_json
from .source import Source
from .strict_json import Malformed, Node

FORMAT = "certlll-instance/1"
_SHOWN_DIGITS = 25  # enough to show by how much a sum of floats misses 1


class Variables(Declarations):
    """The variables declared so far. Those with the same distribution share one object."""

    def __init__(self) -> None:
        super().__init__(TOO_LARGE)
        self._distributions: dict[tuple[int, tuple[int, ...]], Distribution] = {(2, ()): FAIR_BIT}

    def declare(self, node: Node) -> None:
        """Add the variable that an entry of "variables" describes. By default it is a fair bit."""
        if "permutation" in node.members():
            self._declare_permutation(node.fields("name", "permutation"))
            return
        fields = node.fields("name", optional=["values", "probabilities"])
        name = fields["name"].text()
        if name in self.index:
            fields["name"].fail(f"the variable {quote(name)} is declared twice")
        stated_size = fields["values"].integer(1, limits.VALUES) if "values" in fields else None
        weights = self._weights(fields["probabilities"], stated_size) if "probabilities" in fields else ()
        size = len(weights) or stated_size or FAIR_BIT.size
        if len(set(weights)) == 1:  # equal probabilities need no weights
            weights = ()
        self.index[name] = len(self.space)
        self.space.append(self._distributions.setdefault((size, weights), Distribution(size, weights)))

    def _declare_permutation(self, fields: Fields) -> None:
        """Add NAME[0] to NAME[n-1], which take the values 0 to n-1 in a uniformly random order."""
        name = fields["name"].text()
        size = fields["permutation"].integer(1, limits.VALUES)
        if len(self.first) + size > limits.PERMUTED_VARIABLES:
            fields["permutation"].fail(
                f"permutations may have {limits.PERMUTED_VARIABLES:,} variables in all"
            )
        names = [f"{name}[{position}]" for position in range(size)]
        for own_name in names:
            if own_name in self.index:
                fields["name"].fail(f"the variable {quote(own_name)} is declared twice")
        variables = range(len(self.space), len(self.space) + size)
        self.index.update(zip(names, variables, strict=True))
        self.first.update(dict.fromkeys(variables, variables.start))
        self.space += [self._distributions.setdefault((size, ()), Distribution(size))] * size

    def _weights(self, node: Node, size: int | None) -> tuple[int, ...]:
        """A list of probabilities, as the numerators over their common denominator."""
        chances = node.rationals(size)
        if not 1 <= len(chances) <= limits.VALUES or any(chance.numerator < 0 for chance in chances):
            node.fail(f"expected 1 to {limits.VALUES:,} probabilities, none of them negative")
        denominator = self.common_denominator(node, chances)
        weights = tuple(chance.numerator * (denominator // chance.denominator) for chance in chances)
        if sum(weights) != denominator:
            shown = above(Fraction(sum(weights), denominator), _SHOWN_DIGITS)
            node.fail(f'the probabilities sum to {shown}, not to 1. Write a third as "1/3"')
        return weights


def read_json(source: Source) -> Instance:
    """The instance in a file. A fault raises InputError, with its line."""
    try:
        return instance_from(strict_json.parse(source, decimals=True))
    except Malformed as error:
        raise source.error(strict_json.line_of(source, error.path), f"{error}.") from None


def instance_from(document: Node) -> Instance:
    """The instance in a parsed document. A fault raises Malformed."""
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


def read_event(node: Node, variables: Variables, *further: str) -> tuple[Event, Fields]:
    """An event of any kind, and the members of its object, which must have the `further` keys too."""
    syntax = KINDS[node.get("kind").choice(KINDS)]
    fields = node.fields("kind", *syntax.required, *further, optional=["name", *syntax.optional])
    if "name" in fields:
        fields["name"].text()
    event = syntax.read(fields, variables)
    if not is_allowed(event, variables.first):
        node.fail(ONLY_FORBIDDEN)
    return event, fields


def read_auxiliary(node: Node, variables: Variables) -> tuple[Event, Fraction]:
    """An auxiliary event, and its weight."""
    event, fields = read_event(node, variables, "weight")
    weight = fields["weight"].rational()
    if weight < 0:
        fields["weight"].fail("a weight cannot be negative")
    return event, weight


def event_label(position: int, name: str | None) -> str:
    """What messages call the bad event at a position of the list, counted from 0."""
    return f"events[{position}]" if name is None else f"event {quote(name)}"


def assemble(
    variables: Variables, events: Sequence[tuple[Event, str]], auxiliary: Sequence[tuple[Event, Fraction]]
) -> Instance:
    """The instance of events that `read_event` and `read_auxiliary` have read, each bad one with its label.

    It raises Malformed if the whole breaks a limit. Later changes to the arguments do not reach the result.
    """
    if variables.first:
        if auxiliary:
            Node([], ("auxiliary",)).fail(
                "the bounds on the cost of auxiliary events do not cover permutations"
            )
        return Permuted(list(variables.space), events, list(variables.index), dict(variables.first))
    weights = [weight for _, weight in auxiliary]
    variables.common_denominator(Node(weights, ("auxiliary",)), weights)
    return Instance(list(variables.space), events, list(auxiliary), list(variables.index))
