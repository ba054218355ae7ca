"""Abstract: give a part of the goal a name, so that fewer variables are left, or only plain polynomials."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import islice, permutations

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.expression import ZERO, Expr, number, variable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.interval import SIGNS, Interval

from .. import forms
from ..engine import Attempts, Engine, Task, Way, free_variables, fresh_name
from ..scales import short_range, shortened
from ..solving import inequalities
from ..steps import Proof, step
from .facts import bounds_on
from .normalize import tidied

_MOST_CANDIDATES = 24
_MANY_TERMS = 400
LARGE = Fraction(100)
"""A part that is always larger is only shown to be this large, which is easier."""


@dataclass(frozen=True)
class Renaming:
    """The new variable stands for `value`. Making `swap` in the goal and the facts states them in it."""

    value: Expr
    swap: Mapping[Expr, Expr]
    values: Interval | None = None


def renamed(engine: Engine, renaming: Renaming, way: Way, goal: Goal) -> Proof | None:
    domain = goal.domain
    wider = _with_the_variable(engine, domain, renaming)
    name = fresh_name(domain)
    normal = engine.normal(wider)
    restated = goal.expr.replaced(renaming.swap)
    gone = goal.expr.variables - restated.variables
    facts = []
    for expr, relation in _known(domain, renaming):
        for form in (expr, engine.normalized(domain, expr)):
            new_form = form.replaced(renaming.swap)
            if new_form is not form and not new_form.variables & gone:
                _, plain = forms.without_positive_factors(normal, new_form)
                if not normal.ranges.holds(plain, relation):
                    facts.append([plain, SIGNS[relation]])
                break
    applied = step(
        "let", variable=name, value=renaming.value, range=wider.box[name], facts=facts, expr=restated
    )
    return engine.by(goal, applied, way)


def _with_the_variable(engine: Engine, domain: Domain, renaming: Renaming) -> Domain:
    values = renaming.values or short_range(engine.normal(domain).ranges.of(renaming.value))
    name = fresh_name(domain)
    integers = domain.integers | {name} if domain.is_integer(renaming.value) else domain.integers
    return Domain(domain.box, integers, domain.facts).with_range(name, values)


def _known(domain: Domain, renaming: Renaming) -> Iterator[tuple[Expr, str]]:
    """The facts, and the ends of the range of a variable that is replaced."""
    yield from ((one.expr, one.relation) for one in inequalities(domain))
    for part in renaming.swap:
        values = domain.box[part.name] if part.op == "var" else Interval()
        if isinstance(values.low, Fraction):
            yield part - values.low, ">" if values.low_open else ">="
        if isinstance(values.high, Fraction):
            yield number(values.high) - part, ">" if values.high_open else ">="


def fewer_variables(engine: Engine, task: Task) -> Attempts:
    """A ratio, a product or a sum in which alone some variables occur, as in every homogeneous inequality."""
    goal = task.goal
    count = len(free_variables(goal.domain, goal.expr))
    found = []
    for renaming in islice(_candidates(engine, goal), _MOST_CANDIDATES):
        with suppress(Rejected, Undecided):
            wider = _with_the_variable(engine, goal.domain, renaming)
            restated = goal.expr.replaced(renaming.swap)
            _, rest = forms.without_positive_factors(engine.normal(wider), restated, denominators=False)
            left = len(free_variables(wider, rest))
            if left < count:
                found.append((left, rest.size, renaming))
    found.sort(key=lambda entry: entry[:2])
    onward = partial(tidied, engine, engine.to_depth(task.depth - 1))
    for _, _, renaming in found[:2]:
        yield partial(renamed, engine, renaming, onward, goal)


def _candidates(engine: Engine, goal: Goal) -> Iterator[Renaming]:
    domain = goal.domain
    new = variable(fresh_name(domain))
    names = free_variables(domain, goal.expr)
    arguments = [
        argument
        for part in goal.expr.parts()
        if part.op not in ("add", "mul")
        for argument in part.args
        if len(free_variables(domain, argument)) > 1
    ]
    for part in dict.fromkeys(reversed(arguments)):
        if not goal.expr.replaced({part: new}).variables & part.variables:
            yield Renaming(part, {part: new})
        else:
            yield from islice(_solved_for_a_variable(engine, goal, part), 2)
    nonzero = [name for name in names if domain.holds(variable(name), ">")]
    for first, second in permutations(names, 2):
        if second in nonzero and (first not in nonzero or first < second):
            yield Renaming(variable(first) / variable(second), {variable(first): new * variable(second)})
            yield Renaming(variable(first) * variable(second), {variable(first): new / variable(second)})
    yield from _shares_of_bounds(engine, goal)


def _solved_for_a_variable(engine: Engine, goal: Goal, part: Expr) -> Iterator[Renaming]:
    domain = goal.domain
    new = variable(fresh_name(domain))
    wider = domain.with_range(new.name, Interval())
    for name in free_variables(domain, part):
        root = engine.sampler.root(wider, part - new, name)
        if root is not None and root.is_linear and engine.normal(domain).ranges.holds(root.slope, "!="):
            yield Renaming(part, {variable(name): root.value})


def _shares_of_bounds(engine: Engine, goal: Goal) -> Iterator[Renaming]:
    """For n <= f(k), write n = θ f(k)."""
    domain = goal.domain
    new = variable(fresh_name(domain))
    for name in free_variables(domain, goal.expr):
        for side in (-1, 1):
            for bound, _ in bounds_on(engine, domain, name, side):
                if bound.variables and engine.normal(domain).ranges.holds(bound, ">"):
                    yield Renaming(variable(name) / bound, {variable(name): new * bound})


def independent_variables(engine: Engine, task: Task) -> Attempts:
    """Turn a fact into a range: by a variable's share of its bound, or by its distance from it."""
    goal = task.goal
    onward = partial(tidied, engine, engine.to_depth(task.depth - 1))
    distances = (
        _distance(engine, goal, name, facts_only=True) for name in free_variables(goal.domain, goal.expr)
    )
    for renaming in (*islice(_shares_of_bounds(engine, goal), 2), *islice(filter(None, distances), 2)):
        if renaming.value.variables <= goal.expr.variables:
            yield partial(renamed, engine, renaming, onward, goal)


def _distance(engine: Engine, goal: Goal, name: str, *, facts_only: bool) -> Renaming | None:
    """The variable as a bound of its own, plus or minus a new one that is not negative."""
    new = variable(fresh_name(goal.domain))
    for side in (1, -1):
        for bound, is_strict in bounds_on(engine, goal.domain, name, side):
            if bound.variables <= goal.expr.variables and (bound.variables or not facts_only):
                if bound is ZERO and side > 0:
                    return None
                swap = {variable(name): bound + new * side}
                return Renaming((variable(name) - bound) * side, swap, SIGNS[">" if is_strict else ">="])
    return None


def from_the_corner(engine: Engine, task: Task) -> Attempts:
    """Measure each variable from its bound. A polynomial often has no negative coefficient then."""
    goal = task.goal
    _, cleared = forms.without_positive_factors(engine.normal(goal.domain), goal.expr)
    atoms = forms.atoms_of(engine.normal(goal.domain).of(cleared))
    if not all(atom.op == "var" or not atom.variables for atom in atoms):
        return

    def onward(waiting: frozenset[str], current: Goal) -> Proof | None:
        proof = engine.evident(current)
        if proof is not None:
            return proof
        names = [name for name in free_variables(current.domain, current.expr) if name in waiting]
        for facts_only in (True, False):
            for name in names:
                renaming = _distance(engine, current, name, facts_only=facts_only)
                if renaming is not None:
                    return renamed(engine, renaming, partial(onward, waiting - {name}), current)
        return None

    yield partial(tidied, engine, partial(onward, goal.expr.variables), goal, denominators=True)


def bulky_parts(engine: Engine, task: Task) -> Attempts:
    """Before a huge polynomial is multiplied out, name a repeated part that has its variables to itself."""
    goal = task.goal
    new = variable(fresh_name(goal.domain))
    if forms.expanded_terms(goal.expr) > _MANY_TERMS:
        for part in reversed(list(goal.expr.parts())):
            restated = goal.expr.replaced({part: new})
            is_repeated = _is_repeated(part, goal.expr)
            if is_repeated and forms.expanded_terms(part) > 1 and not restated.variables & part.variables:
                yield partial(renamed, engine, Renaming(part, {part: new}), engine.to_depth(task.depth), goal)


def own_atoms(engine: Engine, task: Task, *, only_repeated: bool = False) -> Attempts:
    """A function that holds every occurrence of its variables, as 2^k may, becomes a variable."""
    goal = task.goal
    new = variable(fresh_name(goal.domain))
    for part in reversed(list(goal.expr.parts())):
        is_function = part.op in ("exp", "log", "floor", "ceil", "factorial", "binomial")
        if not is_function or part is goal.expr or not free_variables(goal.domain, part):
            continue
        restated = goal.expr.replaced({part: new})
        if restated.variables & part.variables or (only_repeated and not _is_repeated(part, goal.expr)):
            continue
        renaming = Renaming(part, {part: new})
        wider = _with_the_variable(engine, goal.domain, renaming)
        least = engine.least(goal.domain, part)
        if (
            least is not None
            and least > 1
            and not _holds_throughout(engine, Goal(wider, restated, goal.relation))
        ):
            low = shortened(min(least, LARGE), upward=False, digits=1)
            renaming = Renaming(part, {part: new}, wider.box[new.name] & Interval(low))
        yield partial(renamed, engine, renaming, engine.to_depth(task.depth - 1), goal)
        return


def _holds_throughout(engine: Engine, goal: Goal) -> bool:
    is_defined = not any(sample.is_undefined(goal.expr) for sample in engine.samples(goal))
    return is_defined and engine.plausible(goal)


def _is_repeated(part: Expr, whole: Expr) -> bool:
    return whole.size - whole.replaced({part: ZERO}).size >= 2 * (part.size - 1) > 0
