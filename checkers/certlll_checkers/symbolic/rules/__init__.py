"""The rules of proof.

A rule takes a goal, which is its conclusion, and the fields of a step. It returns its premises: goals that
together imply the conclusion, in the order in which the proof must close them. It rejects a step whose side
conditions it cannot confirm at once.

In the docstrings, the goal is "f ~ 0 on D", where ~ is its relation. A premise is on D unless it names another
domain, and a name in backquotes is a field of the step.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ...errors import require
from ...limits import Deadline
from ...readers.strict_json import Node
from ..goal import Goal
from ..lemmas import LEMMAS
from ..theorems import AXIOMS, Theorems
from . import closing, domains, rewriting, slopes, sums
from .fields import MOST_BITS, Fields

__all__ = ["LEMMAS", "MOST_BITS", "RULES", "Goal", "apply", "check_proof"]

_DEFINED = ("defined",)
_SIGN = ("sign",)
_EITHER = _DEFINED + _SIGN


@dataclass(frozen=True)
class Rule:
    """A rule's function, the kinds of goal that it may conclude, and the keys of its step beside "rule"."""

    premises: Callable[[Goal, Fields, Deadline], list[Goal]]
    concludes: Sequence[str]
    required: Sequence[str] = ()
    optional: Sequence[str] = ()


RULES = {
    "interval": Rule(closing.interval, _SIGN, optional=["bits"]),
    "series": Rule(closing.series, _SIGN, ["order"], optional=["keep", "bits"]),
    "taylor": Rule(closing.taylor, _SIGN, ["variable", "center", "order"], optional=["bits"]),
    "linear": Rule(closing.linear, _SIGN, ["multipliers"]),
    "z3": Rule(closing.z3, _SIGN),
    "conditions": Rule(domains.conditions, _DEFINED),
    "split": Rule(domains.split, _EITHER, ["variable", "at"]),
    "cases": Rule(domains.cases, _EITHER, ["expr"]),
    "have": Rule(domains.have, _EITHER, ["expr", "range"]),
    "absurd": Rule(domains.absurd, _EITHER, ["expr"]),
    "narrow": Rule(domains.narrow, _EITHER, ["variable", "range"]),
    "induction": Rule(domains.induction, _SIGN, ["variable"]),
    "rewrite": Rule(rewriting.rewrite, _SIGN, ["expr"]),
    "simplify": Rule(rewriting.simplify, _SIGN),
    "logarithms": Rule(rewriting.logarithms, _SIGN, ["large", "small"]),
    "let": Rule(rewriting.let, _SIGN, ["variable", "value", "range", "facts", "expr"]),
    "lemma": Rule(rewriting.lemma, _SIGN, ["name", "expr", "variable"]),
    "substitute": Rule(rewriting.substitute, _SIGN, ["part", "by"]),
    "divide": Rule(rewriting.divide, _SIGN, ["by", "expr"]),
    "monotone": Rule(slopes.monotone, _SIGN, ["variable", "from", "strictly"]),
    "slide": Rule(slopes.slide, _SIGN, ["variable", "expr", "value", "bound", "side", "strictly"]),
    "unroll": Rule(sums.unroll, _EITHER, ["whole", "count"]),
    "split-terms": Rule(sums.split_terms, _EITHER, ["whole", "at"]),
    "product": Rule(sums.product, _EITHER, ["whole", "variable"]),
    "termwise": Rule(sums.termwise, _EITHER, ["whole", "variable", "side", "others"]),
    "telescope": Rule(sums.telescope, _EITHER, ["whole", "variable", "side", "tail"], optional=["decay"]),
    "diverges": Rule(sums.diverges, _EITHER, ["whole", "variable", "from", "least"]),
}
"""All but `apply`, which alone needs the theorems."""


def apply(goal: Goal, step: Node, deadline: Deadline, theorems: Theorems = AXIOMS) -> list[Goal]:
    """The premises from which one step of a proof concludes the goal."""
    deadline.check()
    name = step.get("rule").choice([*RULES, "apply"])
    if name == "apply":
        return domains.apply(goal, step.fields("rule", "name", "values"), theorems)
    rule = RULES[name]
    kind = "defined" if goal.relation == "defined" else "sign"
    require(kind in rule.concludes, f"the rule {name!r} does not apply to this kind of goal")
    return rule.premises(goal, step.fields("rule", *rule.required, optional=rule.optional), deadline)


def check_proof(goals: list[Goal], proof: Node, deadline: Deadline, theorems: Theorems = AXIOMS) -> bool:
    """The steps of the proof trees, in preorder, must close every goal. Returns whether z3 is trusted."""
    waiting = goals[::-1]
    trusts_z3 = False
    for step in proof.items():
        require(len(waiting) > 0, "the proof goes on after its last goal")
        premises = apply(waiting.pop(), step, deadline, theorems)
        waiting += reversed(premises)
        rule = step.get("rule").text()
        trusts_z3 |= rule == "z3" or (rule == "apply" and theorems[step.get("name").text()].trusts_z3)
    require(not waiting, "the proof leaves a goal open")
    return trusts_z3
