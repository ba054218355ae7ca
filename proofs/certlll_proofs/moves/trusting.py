"""Asking z3, which takes each transcendental part as an unknown. It comes late, because the proof then trusts z3."""

from contextlib import suppress

from certlll_checkers.errors import Undecided
from certlll_checkers.smt_solver import is_unsatisfiable
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.polynomial_smt import script_for

from .. import forms
from ..engine import Engine
from ..steps import Proof, step

_RESOURCES = 3_000_000
"""z3's own count of work, which unlike time is the same on every machine."""
_STEPS_PER_CALL = 8000


def by_z3(engine: Engine, goal: Goal) -> Proof | None:
    """For a goal of either kind. Of the conditions for being defined, z3 gets those that are not evident."""
    if goal.relation != "defined":
        return _asked(engine, goal)
    conditions = step("conditions")
    count = len(engine.premises(goal, conditions) or ())
    return engine.by(goal, conditions, *[lambda sign: engine.evident(sign) or _asked(engine, sign)] * count)


def if_algebraic(engine: Engine, goal: Goal) -> Proof | None:
    """For a goal that z3 sees whole."""
    return _asked(engine, goal) if all(map(forms.is_algebraic, (goal.expr, *goal.domain.facts))) else None


def _asked(engine: Engine, goal: Goal) -> Proof | None:
    engine.budget.spend(_STEPS_PER_CALL)
    script = f"(set-option :rlimit {_RESOURCES})\n{script_for(goal.domain, goal.expr, goal.relation)}"
    with suppress(Undecided):
        if is_unsatisfiable(script, engine.budget):
            return [step("z3")]
    return None
