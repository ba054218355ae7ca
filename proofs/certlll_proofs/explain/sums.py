"""The steps about a sum or product over an index, in words."""

from certlll_checkers.symbolic.expression import Expr, add, decode

from .. import printing
from .citations import title
from .summary import METHODS
from .tidying import tidied
from .tree import SUM_RULES, Tree

_OPENINGS = {
    "unroll": "Written out,",
    "split-terms": "Cut in two,",
    "product": "Its factors are positive, so",
    "termwise": "Term by term,",
}


def _formula(expr: Expr) -> str:
    return printing.formula(tidied(expr), abridge=True)


def past_preparation(tree: Tree) -> tuple[Tree, list[str]]:
    """If the next steps only derive the equation by which a sum is then replaced: that step, and their methods."""
    node = tree
    used = []
    while node.rule in (*SUM_RULES, "have", "apply") and node.rule != "diverges":
        if node.rule != "have":
            used.append(METHODS.get(node.rule) or title(node.text("name")))
        node = node.premises[-1]
    is_preparation = used and node.rule == "substitute" and node.expr("part").body is not None
    return (node, used) if is_preparation else (tree, [])


def sentence(tree: Tree) -> str:
    """What the step shows about its sum."""
    whole = tree.expr("whole")
    if tree.rule == "diverges":
        return f"But {_formula(whole)} diverges, because its terms are at least a multiple of 1/(i*log(i))."
    known = tree.premises[-1].goal.domain.facts
    gap = next(fact for fact in reversed(list(known)) if whole in set(fact.parts()))
    relation = "==" if known[gap].exact is not None else "<=" if known[gap].satisfies(">=") else ">="
    value = add(*(term for term in (gap.args if gap.op == "add" else ()) if term is not -whole))
    opening = _OPENINGS.get(tree.rule) or _telescoping(tree)
    return f"{opening} {_formula(whole)} {relation} {_formula(value)}."


def _telescoping(tree: Tree) -> str:
    name = tree.text("variable")
    tail = decode(tree.step.get("tail"), {**tree.goal.domain.box, name: None})
    return f"Telescoping with T({name}) = {_formula(tail)},"
