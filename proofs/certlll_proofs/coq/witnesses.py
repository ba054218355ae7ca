"""A certificate's witness in the forms that the Coq checker knows. Nothing here is trusted, and nothing is checked.

The five simple criteria all become weights of cluster expansion, which each of them implies.
"""

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cache

from certlll_checkers.dependency import DependencySystem
from certlll_checkers.rationals import above, digits
from certlll_checkers.readers.strict_json import Node

from .subjects import NotExportable
from .syntax import Definitions, listing, rational

LARGEST = 10**100
"""Above any integer of a valid certificate. Ranges are left to Coq, so that it is a second check of them."""
_EXACT_BITS = 512
"""A weight of up to this length is kept exact, since a criterion can hold with equality."""
_ROUNDED_DIGITS = 40


class Witnesses:
    """Writes the witness of a criterion for the events of `system`, which have the probabilities `q`."""

    def __init__(self, out: Definitions, name: str, system: DependencySystem, q: Sequence[Fraction]) -> None:
        self._out = out
        self._name = name
        self._system = system
        self._q = q

    def term(self, criterion: str, witness: Node) -> str:
        """Coq's term for it. Raises NotExportable for a criterion or a key that is not known here."""
        known: dict[str, tuple[Callable[[Node], str], list[str]]] = {
            "symmetric": (self._symmetric, []),
            "neighborhood": (self._neighborhood, []),
            "variables": (self._variables, ["lambda"]),
            "asymmetric": (self._asymmetric, ["denominator", "x"]),
            "cluster": (self._cluster, ["denominator", "mu", "sums"]),
            "shearer": (self._shearer, ["order", "table"]),
        }
        if criterion not in known:
            raise NotExportable(f"the theory does not have the criterion {criterion!r}")
        write, keys = known[criterion]
        _require_known_keys(witness, keys)
        return write(witness)

    def _weights(self, mu: Sequence[Fraction]) -> str:
        """Few of them differ, so each is written once."""
        number = {weight: k for k, weight in enumerate(dict.fromkeys(mu))}
        distinct = self._out.define_list(f"{self._name}_weights", "Q", "Q", map(rational, number))
        choices = self._out.define_list(f"{self._name}_choices", "N", "N", map(number.__getitem__, mu))
        return f"(Weights (map (lookup 0 {distinct}) {choices}))"

    def _symmetric(self, witness: Node) -> str:
        """With at most d neighbors, μ = 1/d will do, since (1 + 1/d)^d < e."""
        events = range(len(self._system))
        degree = max((len(self._system.neighbors(event)) for event in events), default=0)
        return self._weights([Fraction(1, max(1, degree))] * len(events))

    def _neighborhood(self, witness: Node) -> str:
        """μ = 4q, since 1 + e < 4. An isolated event can have any q below 1, and takes q/(1 - q)."""
        return self._weights([4 * q if 4 * q <= 1 or q >= 1 else q / (1 - q) for q in self._q])

    def _variables(self, witness: Node) -> str:
        """μ = q (1+λ)^|var|."""
        growth = 1 + witness.get("lambda").rational()

        @cache
        def weight(q: Fraction, width: int) -> Fraction:
            exact = q * growth**width
            is_short = max(exact.as_integer_ratio()).bit_length() <= _EXACT_BITS
            return exact if is_short else Fraction(above(exact, _ROUNDED_DIGITS))

        return self._weights(list(map(weight, self._q, map(len, self._system.scopes))))

    def _asymmetric(self, witness: Node) -> str:
        """μ = x/(1 - x)."""
        return f"(Weights (odds {self._numerators(witness, 'x')}))"

    def _cluster(self, witness: Node) -> str:
        """Coq's bound on the sum over stable sets is at most either of the two that `sums` can name."""
        if witness.get("sums").text() not in ("neighborhoods", "variables"):
            raise NotExportable("the theory does not have this way to sum over stable sets")
        return f"(Weights (over {self._numerators(witness, 'mu')}))"

    def _numerators(self, witness: Node, key: str) -> str:
        denominator = witness.get("denominator").integer(1, LARGEST)
        numerators = witness.get(key).integers(-LARGEST, LARGEST)
        return f"{denominator} {self._out.define_list(f'{self._name}_{key}', 'Z', 'Z', numerators)}"

    def _shearer(self, witness: Node) -> str:
        order = witness.get("order").integers(0, LARGEST)
        plans = write_plans(self._out, f"{self._name}_order", self._system, order)
        if "table" not in witness.members():
            return f"(Ratios {plans} [])"
        table = witness.get("table")
        _require_known_keys(table, ["denominator", "event", "r", "missing", "children"])
        events = table.get("event").integers(0, LARGEST)
        ratios = table.get("r").integers(0, LARGEST, len(events))
        missing = map(listing, table.get("missing").rows(0, LARGEST, len(events)))
        children = map(listing, table.get("children").rows(0, LARGEST, len(events)))
        rows = map("row_of {} {} {} {}".format, events, ratios, missing, children)
        name = self._out.define_list(f"{self._name}_rows", "positive -> row", "N", rows)
        denominator = digits(table.get("denominator").integer(1, LARGEST))
        return f"(Ratios {plans} (rows_over {denominator} {name}))"


def _require_known_keys(node: Node, keys: Sequence[str]) -> None:
    for key in node.members():
        if key not in keys:
            raise NotExportable(f"its witness has the key {key!r}, which the theory does not know")


def write_plans(out: Definitions, name: str, system: DependencySystem, order: Sequence[int]) -> str:
    """A plan of elimination for each component of the events in `order`.

    Each event in turn joins the parts of the earlier events to which it is adjacent.
    """
    steps_of: dict[int, list[str]] = {}
    """For each part, by the position of its last event."""
    joined_at: list[int] = []
    position: dict[int, int] = {}
    for here, event in enumerate(order):
        neighbors = system.neighbors(event) if event < len(system) else set()
        parts = sorted({_part(joined_at, position[other]) for other in neighbors if other in position})
        steps_of[here] = _joined(parts, steps_of)
        steps_of[here].append(f"Add {event}")
        joined_at.append(here)
        position[event] = here
        for part in parts:
            joined_at[part] = here
            del steps_of[part]
    steps = (step for part in steps_of.values() for step in part)
    return f"(plans {out.define_list(name, 'step', 'N', steps)})"


def _part(joined_at: list[int], position: int) -> int:
    """The part that now holds a position. It shortens the way for the next search."""
    while joined_at[position] != position:
        joined_at[position] = joined_at[joined_at[position]]
        position = joined_at[position]
    return position


def _joined(parts: Sequence[int], steps_of: Mapping[int, list[str]]) -> list[str]:
    """The steps that build these parts and join them in a balanced tree. It extends the first one's list."""
    if not parts:
        return ["Begin"]
    if len(parts) == 1:
        return steps_of[parts[0]]
    half = len(parts) // 2
    steps = _joined(parts[:half], steps_of)
    steps += _joined(parts[half:], steps_of)
    steps.append("Join")
    return steps
