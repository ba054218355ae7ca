"""The course of the search: fit, round, prove, and learn from each counterexample."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from itertools import islice

from certlll_checkers.errors import Rejected, Undecided
from certlll_checkers.symbolic.expression import number
from certlll_checkers.symbolic.instances import Instance
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import Theorems

from .. import failure, large, lemmas, plain
from ..budget import Budget, OutOfSteps, OutOfTime
from ..case import Evidence, joined
from ..finding import Finding
from ..fitting import rounding
from ..fitting.descent import Objective
from ..fitting.fit import ENOUGH, HOPELESS, Fit
from ..fitting.rounding import Values
from ..fitting.templates import Template, templates
from ..numeric import Point
from ..printing import formula
from ..prover import Prover
from ..steps import encode
from .ladder import Ladder
from .necessity import Necessity

_TURNS = ((40_000, 1), (90_000, 3), (500_000, 5))
"""The steps for one proof, and the rounds that the prover has for a far side."""
_SINGLE_PROOF = 3
_COST_OF_A_THRESHOLD = 8
"""A proof has so many times the steps if no tighter one is to follow, and if it has `eventually`."""
_EXACT_STEPS = 15_000
"""For closing a bracket at a short fraction, which is a mere ornament once it is tight."""
_FIT_STEPS = 70_000
_MOST_LESSONS = 12
"""How often a counterexample may send the search back to the fit."""
_ROOMS = (ENOUGH, 3 * ENOUGH)
_MOST_TEMPLATES = 5
_WORTHWHILE_GAIN = Fraction(1, 10**5)
"""For which a further template of the weights is tried."""


class _Refit(Exception):
    """The probes have changed, or better values have turned up."""


class _Search:
    def __init__(self, statement: Statement, budget: Budget, theorems: Theorems) -> None:
        self._statement = statement
        self._budget = budget
        self._cited = theorems
        self._prover = Prover(budget, {**lemmas.theorems(), **theorems})
        self._objective = None
        if statement.objective is not None:
            self._objective = Objective(statement.objective, -1 if statement.is_maximized else 1)
        self._proved: Evidence | None = None
        self._reached: Fraction | None = None
        """The objective in `_proved`."""
        self._optimum: Evidence | None = None
        self._bound: Fraction | None = None
        """That of `_optimum`."""
        self._was_refuted = False
        """Whether some values have failed that the probes allow."""
        self._open: tuple[Values, Finding] | None = None
        """The last values that were neither proved nor refuted."""
        self._tried: dict[tuple[object, ...], float] = {}
        """The steps with which each choice of values has failed."""

    def finding(self) -> Finding:
        cause = "no constants were found that work"
        try:
            with suppress(OutOfSteps):
                refuted = self._search()
                if refuted is not None:
                    return refuted
        except OutOfTime:
            cause = "the time limit passed"
        except Undecided as error:
            cause = str(error)
        if self._proved is None:
            return self._left_open(cause)
        if self._optimum is None:
            return Finding("inequality", self._proved)
        return Finding("inequality", joined(self._proved, self._optimum))

    def _left_open(self, cause: str) -> Finding:
        if self._open is None:
            return Finding("open", {}, reason=cause)
        values, finding = self._open
        shown = ", ".join(
            f"{name} = {formula(values[name], abridge=True)}" for name in self._statement.constants
        )
        return Finding("open", {}, reason=f"with {shown}, {finding.reason}", stuck=finding.stuck)

    def _search(self) -> Finding | None:
        """Returns a refutation. Anything that is proved is kept as it comes."""
        region = plain.inhabited_region(self._prover, self._statement)
        promising: list[tuple[Template, Fit, Point]] = []
        for template in islice(templates(self._statement, region), _MOST_TEMPLATES):
            fit = Fit(template.statement, region, template.unknowns)
            values = self._budget.within(_FIT_STEPS, partial(self._fitted, fit))
            if not template.unknowns:
                return self._with_stated_weights(template, fit, values)
            if values is not None and fit.room(values) > HOPELESS and self._would_gain(values):
                promising.append((template, fit, self._pursue(template, fit, values, _TURNS[:2])))
            if self._proved is not None and (self._objective is None or len(promising) > 1):
                return None
        for template, fit, values in promising:
            if self._proved is None:
                self._pursue(template, fit, values, _TURNS[2:])
        return None

    def _would_gain(self, values: Point) -> bool:
        if self._objective is None or self._reached is None:
            return True
        gain = self._objective.sign * (self._reached - values[self._objective.name])
        return gain > _WORTHWHILE_GAIN * abs(self._reached)

    def _fitted(self, fit: Fit, start: Point | None = None) -> Point | None:
        values = fit.feasible() if start is None else fit.centered(start, fit.names)
        if values is None or self._objective is None or fit.room(values) < HOPELESS:
            return values
        return fit.optimal(values, self._objective)

    def _with_stated_weights(self, template: Template, fit: Fit, values: Point | None) -> Finding | None:
        """Only a claim that states all its weights can be refuted."""
        values = values or fit.any_values()
        for turn in _TURNS:
            for _ in range(_MOST_LESSONS):
                if turn != _TURNS[0] or not fit.has_run_away(values):
                    values = self._pursue(
                        template, fit, values, [turn] if self._objective is None else _TURNS
                    )
                if self._proved is not None:
                    return None
                if fit.room(values) > -HOPELESS and not fit.has_run_away(values) and not self._was_refuted:
                    break
                necessity = Necessity(self._prover, self._statement, fit, values)
                found = self._budget.within(2 * turn[0], partial(necessity.failure, turn[1]))
                if found is not None:
                    return self._refutation(*found)
                survivor = necessity.survivor
                again = None if survivor is None else self._fitted(fit, values | survivor)
                if again is None or fit.room(again) <= max(fit.room(values), HOPELESS):
                    break
                values = again
        return None

    def _refutation(self, evidence: Evidence, deciding: Sequence[Instance]) -> Finding:
        conclusions = self._statement.conclusions({})
        large_name = self._statement.eventually
        texts = []
        for one in deciding:
            comparison = conclusions[one.conclusion]
            shown = [name for name in one.values if name in comparison.difference.variables - {large_name}]
            place = ", ".join(f"{name} = {formula(one.values[name], abridge=True)}" for name in shown)
            texts.append(failure.comparison_text(comparison) + (f" at {place}" if place else ""))
        text = f"no constants meet {' and '.join(dict.fromkeys(texts))}"
        if large_name is not None:
            text += f" for all large {large_name}"
        if len(conclusions) > len({one.conclusion for one in deciding}):
            text += ", and the rest of the claim"
        return Finding("counterexample", {"point": {}, **evidence}, {}, failure=text)

    def _pursue(self, template: Template, fit: Fit, values: Point, turns: Sequence[tuple[int, int]]) -> Point:
        """Prove the claim near some values, and fit them anew after each counterexample. Returns the last."""
        for _ in range(_MOST_LESSONS):
            if fit.room(values) < HOPELESS:
                break
            try:
                if self._objective is None:
                    self._any_constants(template, fit, values, turns)
                else:
                    self._bracket(template, fit, values, self._objective, turns)
                break
            except _Refit as lesson:
                values = self._fitted(fit, values | dict(*lesson.args)) or values
        return values

    def _any_constants(
        self, template: Template, fit: Fit, values: Point, turns: Sequence[tuple[int, int]]
    ) -> None:
        for steps, _ in turns:
            for enough in _ROOMS:
                roomy = values if enough == ENOUGH else fit.centered(values, fit.names, enough)
                if self._near(template, fit, roomy, fit.names, steps) is not None:
                    return
                if fit.room(values) < ENOUGH / 2:
                    break

    def _bracket(
        self,
        template: Template,
        fit: Fit,
        values: Point,
        objective: Objective,
        turns: Sequence[tuple[int, int]],
    ) -> None:
        near = Ladder(values[objective.name], objective.sign)
        near.reached = self._reached
        far = Ladder(values[objective.name], -objective.sign)
        far.reached = self._bound
        others = [name for name in fit.names if name != objective.name]
        necessity = Necessity(self._prover, self._statement, fit, values)

        def reach(steps: int, value: Fraction) -> Evidence | None:
            start = values | {objective.name: value}
            return self._near(template, fit, fit.centered(start, others), others, steps)

        def exclude(steps: int, rounds: int, value: Fraction) -> Evidence | None:
            if template.unknowns:
                return None
            evidence = self._budget.within(steps, partial(necessity.bound, objective, value, rounds))
            if evidence is not None:
                self._optimum = evidence
                self._bound = value
            if necessity.survivor is not None:
                self._consider(fit, values | necessity.survivor, value, objective)
            return evidence

        for steps, rounds in turns:
            near.secure(partial(reach, steps))
            if self._proved is None and not near.step_to(near.exact, partial(reach, steps)):
                roomy = fit.centered(values, fit.names)
                self._near(template, fit, roomy, fit.names, steps)
                near.reached = self._reached
            if self._proved is None:
                continue
            is_first_turn = (steps, rounds) == turns[0]
            if is_first_turn:
                near.leap(partial(reach, steps))
                far.leap(partial(exclude, *_TURNS[1]))
            near.climb(partial(reach, steps), to_the_top=not is_first_turn)
            far.climb(partial(exclude, steps, rounds), to_the_top=not is_first_turn)
            near.step_to(near.exact, partial(reach, _EXACT_STEPS if near.is_tight else steps))
            if near.is_tight and (far.is_tight or template.unknowns):
                break
        if self._proved is not None and self._reached == far.exact:
            far.step_to(far.exact, partial(exclude, _EXACT_STEPS, 1))

    def _consider(self, fit: Fit, start: Point, bound: Fraction, objective: Objective) -> None:
        """Raise _Refit if values that escaped a far side lead to an optimum beyond its bound."""
        key = ("escaped", *start.values())
        if key not in self._tried:
            self._tried[key] = 0
            better = fit.optimal(start, objective)
            if fit.room(better) > HOPELESS and objective.sign * (better[objective.name] - bound) < 0:
                raise _Refit(better)

    def _near(
        self, template: Template, fit: Fit, values: Point, names: Sequence[str], steps: float
    ) -> Evidence | None:
        """Prove the claim with short or exact values for the named constants. Raises _Refit."""
        for rounded in islice(rounding.choices(fit, values, names), 3):
            chosen = {name: number(x) for name, x in values.items()} | rounded
            key = (template, *chosen.values())
            is_rational = self._objective is None or chosen[self._objective.name].op == "num"
            if self._tried.get(key, 0) >= steps or not is_rational:
                continue
            self._tried[key] = steps
            finding = self._decided(template, chosen, steps)
            if finding is None:
                continue
            if finding.kind == "inequality":
                return self._keep(template, chosen, finding)
            if finding.kind == "open":
                self._open = chosen, finding
            elif finding.point is not None and fit.learn(finding.point, rounding.approximate(chosen)):
                raise _Refit
            else:
                self._was_refuted = True
        return None

    def _decided(self, template: Template, chosen: Values, steps: float) -> Finding | None:
        with suppress(Rejected, Undecided):
            claim = template.claim(self._statement, chosen)
            decider = plain.decide if claim.eventually is None else large.decide
            if claim.eventually is not None:
                steps *= _COST_OF_A_THRESHOLD
            elif self._objective is None:
                steps *= _SINGLE_PROOF
            return self._budget.within(steps, partial(decider, claim, self._budget, self._cited))
        return None

    def _keep(self, template: Template, chosen: Values, finding: Finding) -> Evidence:
        constants = {name: chosen[name] for name in self._statement.constants}
        evidence = finding.evidence | {
            "constants": encode(constants),
            "weights": encode(template.weights(chosen)),
        }
        objective = self._objective
        if objective is None:
            self._proved = evidence
        elif self._reached is None or objective.sign * (chosen[objective.name].value - self._reached) < 0:
            self._proved = evidence
            self._reached = chosen[objective.name].value
        return evidence


def decide(statement: Statement, budget: Budget, cited: Theorems) -> Finding:
    """Prove or refute a claim with `find`, which may cite some theorems. Raises Contradictory."""
    return _Search(statement, budget, cited).finding()
