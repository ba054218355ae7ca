"""A claim at chosen values of its variables: that they meet its assumptions, and what it then says.

This is how a certificate shows that a claim fails, or what its constants must satisfy. The values may depend on the
constants. In a claim with `eventually`, they may move with a parameter that has the name of that variable.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..errors import require
from ..limits import Deadline
from .domain import Domain
from .expression import Expr, variable
from .goal import Goal
from .interval import SIGNS, Interval
from .parser import Comparison
from .statement import Statement, assuming
from .threshold import Threshold


@dataclass(frozen=True)
class Instance:
    """One of a claim's conclusions, by its number, with a value for each variable and each of its indices."""

    conclusion: int
    values: Mapping[str, Expr]


def indices_of(instance: Instance, statement: Statement) -> dict[str, Expr]:
    """Its indices, in terms of the claim's variables. It is empty if they move with a parameter that is not one."""
    indices = {name: value for name, value in instance.values.items() if name not in statement.names}
    parameters = {name for value in indices.values() for name in value.variables}
    return indices if all(instance.values.get(name) is variable(name) for name in parameters) else {}


def free_domain(statement: Statement) -> Domain:
    """All real values of the constants, and all values of the parameter if there is one."""
    parameter = [] if statement.eventually is None else [statement.eventually]
    box = dict.fromkeys([*statement.constants, *parameter], Interval())
    return Domain(box, frozenset(parameter).intersection(statement.integers))


def beyond(domain: Domain, threshold: Threshold, deadline: Deadline) -> Domain:
    """The part of a domain on which the threshold's bounds hold."""
    for assumption in threshold.assumptions():
        domain = assuming(assumption, domain, deadline)
    return domain


def admissible(
    statement: Statement, values: Mapping[str, Expr], domain: Domain, further: Sequence[Comparison] = ()
) -> list[Goal]:
    """The goals that some values are defined, and meet the claim's assumptions and any `further` ones.

    The variable of `eventually` must be at least its parameter, so that it takes arbitrarily large values.
    """
    whole = all(domain.is_integer(value) for name, value in values.items() if name not in statement.reals)
    require(whole, "the value of an integer is not evidently an integer")
    goals = [Goal(domain, value, "defined") for value in values.values()]
    if statement.eventually is not None:
        goals.append(Goal(domain, values[statement.eventually] - variable(statement.eventually), ">="))
    meaning = {variable(name): value for name, value in values.items()}
    for assumption in [*statement.assumptions, *further]:
        difference = assumption.substituted(meaning).difference
        goals += [Goal(domain, difference, relation) for relation in ("defined", assumption.relation)]
    return goals


def consequences(
    statement: Statement, instances: Sequence[Instance], domain: Domain, deadline: Deadline
) -> tuple[list[Goal], Domain]:
    """The goals that each instance is admissible, and the domain with their conclusions as facts.

    If the goals hold, then for any constants with which the claim is true, that domain has a point with those
    constants. With `eventually` it has one for each large value of the parameter, as the other variables are fixed.
    """
    require(not statement.lacks_weights, "other weights might work, so no instance tells against it")
    goals = []
    for instance in instances:
        fixed = [instance.values[name] for name in statement.names if name != statement.eventually]
        moves = any(statement.eventually in value.variables for value in fixed)
        require(not moves, "another variable moves with that of `eventually`")
        conclusion = statement.conclusions({})[instance.conclusion]
        goals += admissible(statement, instance.values, domain, _ranges(conclusion))
        meaning = {variable(name): value for name, value in instance.values.items()}
        domain = _with_conclusion(conclusion.substituted(meaning), domain, deadline)
    return goals, domain


def _with_conclusion(conclusion: Comparison, domain: Domain, deadline: Deadline) -> Domain:
    """No rule can use an empty range. So a bound that would leave one is only a fact, which `absurd` can use."""
    narrowed = assuming(conclusion, domain, deadline)
    if any(values.is_empty for values in narrowed.box.values()):
        return domain.with_fact(conclusion.difference, SIGNS[conclusion.relation])
    return narrowed


def _ranges(conclusion: Comparison) -> list[Comparison]:
    """That each of its indices is within its ends."""
    found = []
    for index in conclusion.indices:
        found.append(Comparison(variable(index.name), ">=", index.low))
        if index.high is not None:
            found.append(Comparison(index.high, ">=", variable(index.name)))
    return found
