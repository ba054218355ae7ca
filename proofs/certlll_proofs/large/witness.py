"""Points that meet a claim's assumptions and its threshold, with arbitrarily large values of its variable."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic import instances
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import Expr, make, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.threshold import Threshold

from ..numeric import Point
from ..prover import Prover
from ..region import Region
from ..steps import encode
from .consequences import Consequence
from .scan import parameters_of, sign_far_out
from .search import Search

Values = dict[str, Expr]

_POINTS_TRIED = 6
_VALUES_TRIED = 4
_ROUNDS = 2


def parameter_region(prover: Prover, statement: Statement) -> Region:
    """The values of the other variables that meet the assumptions about them alone."""
    name = statement.eventually or ""
    own = [one for one in statement.assumptions if name not in one.difference.variables]
    return Region(prover, parameters_of(statement.domain(prover.budget), name), own)


def parameter_points(prover: Prover, statement: Statement) -> list[Point]:
    """Some points of that region, the shortest first."""
    region = parameter_region(prover, statement)
    return region.samples() or list(islice(region.hidden_points(), _POINTS_TRIED))


def witness(prover: Prover, statement: Statement, threshold: Threshold) -> Consequence | None:
    """The key `witness`."""
    shown = replace(statement.beyond(threshold), eventually=statement.eventually)
    free = instances.free_domain(shown)
    search = Search(prover, threshold.name, free)

    def goals_beyond(values: Values, own: Threshold) -> list[Goal]:
        return instances.admissible(shown, values, instances.beyond(free, own, prover.budget))

    plausible = (one for one in _candidates(prover, statement) if looks_admissible(prover, statement, one))
    for values in islice(plausible, _VALUES_TRIED):
        proved = search.prove(partial(goals_beyond, values), _ROUNDS)
        if proved is not None:
            node = {"values": encode(values), "threshold": proved.threshold, "proof": proved.proof}
            return Consequence(node, proved.proof + proved.threshold_proof)
    return None


def looks_admissible(prover: Prover, statement: Statement, values: Values) -> bool:
    """Whether values in the parameter seem to meet the assumptions once it is large."""
    meaning = {variable(name): value for name, value in values.items()}
    for one in statement.assumptions:
        sign = sign_far_out(prover, one.difference.substituted(meaning), statement.eventually or "", {})
        if sign < 0 or (sign > 0 and one.relation == "=="):
            return False
    return True


def _candidates(prover: Prover, statement: Statement) -> Iterator[Values]:
    """Fixed values for the other variables; and then some that follow an assumption which ties them to it."""
    name = statement.eventually or ""
    domain = statement.domain(prover.budget)
    points = parameter_points(prover, statement)
    fixed = [{other: number(x) for other, x in point.items()} | {name: variable(name)} for point in points]
    ties = [one for one in statement.assumptions if name in one.difference.variables]
    ties = [one for one in ties if len(one.difference.variables) > 1]
    yield from fixed[:_POINTS_TRIED]
    for values in fixed[:_POINTS_TRIED]:
        with suppress(Rejected, Undecided):
            yield from _following(prover, statement, domain, values, ties)
    yield from fixed[_POINTS_TRIED:]


def _following(
    prover: Prover, statement: Statement, domain: Domain, values: Values, ties: Sequence[Comparison]
) -> Iterator[Values]:
    """For each tie in turn, one variable may move onto its boundary."""
    if not ties:
        yield values
        return
    name = statement.eventually or ""
    tie, *rest = ties
    for other in sorted(tie.difference.variables - {name}):
        moved = _on_the_boundary(prover, domain, values, tie, other)
        if moved is not None:
            yield from _following(prover, statement, domain, moved, rest)
        moved = _on_the_boundary(prover, domain, values | {other: variable(name)}, tie, name)
        if moved is not None:
            yield from _following(prover, statement, domain, moved, rest)
    yield from _following(prover, statement, domain, values, rest)


def _on_the_boundary(
    prover: Prover, domain: Domain, values: Values, tie: Comparison, name: str
) -> Values | None:
    root = prover.sampler.root(domain, tie.difference, name)
    side = 0 if root is None else prover.sign(domain, root.slope)
    if root is None or not side:
        return None
    bound = root.value.substituted({variable(other): value for other, value in values.items()})
    if name in domain.integers and not domain.is_integer(bound):
        bound = make("ceil" if side > 0 else "floor", bound)
    return values | {name: bound + side if tie.relation == ">" else bound}
