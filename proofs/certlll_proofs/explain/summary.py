"""A whole subproof in one phrase, such as "by Taylor models on 14 pieces"."""

from collections.abc import Sequence

from . import citations
from .tree import Tree

METHODS = {
    "interval": "interval arithmetic",
    "z3": "z3's decision procedure",
    "logarithms": "taking logarithms",
    "monotone": "monotonicity",
    "slide": "monotonicity",
    "induction": "induction",
    "absurd": "excluding impossible cases",
    "unroll": "writing out terms",
    "split-terms": "setting terms apart",
    "product": "taking logarithms",
    "termwise": "comparing terms",
    "telescope": "telescoping",
    "diverges": "comparison with a divergent series",
}
_WORTH_TELLING = ("apply", "lemma", "slide", "induction", "termwise", "telescope")
"""The rules that have an idea in them, even where one variable is left."""


def listed(items: Sequence[str]) -> str:
    """Such as `a, b and c`."""
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def is_routine(tree: Tree) -> bool:
    """Whether it is only a computation, which a phrase describes as well as a page would."""
    return not any(node.rule in _WORTH_TELLING for node in tree.main_nodes())


def how(trees: Sequence[Tree]) -> str:
    """The methods of the proofs on some pieces of a domain, and the number of pieces that they end with."""
    pieces = len(trees) + sum(node.rule in ("split", "cases") for tree in trees for node in tree.main_nodes())
    phrase = f"by {listed(methods(trees))}"
    return f"{phrase} on {pieces} pieces" if pieces > 1 else phrase


def methods(trees: Sequence[Tree]) -> list[str]:
    """What these proofs use, each once, in the order in which they first do."""
    nodes = [node for tree in trees for node in tree.main_nodes()]
    nodes += [inner for node in nodes for side in node.doubtful_sides for inner in side.main_nodes()]
    order = max((node.order for node in nodes if node.rule == "series"), default=0)
    has_several_models = sum(node.rule == "taylor" for node in nodes) > 1
    found = []
    for node in nodes:
        if node.rule in ("apply", "lemma"):
            found.append(citations.title(node.text("name")))
        elif node.rule == "series" and order:
            found.append(f"the expansion to order {order}")
        elif node.rule == "series":
            found.append("collecting terms" if node.goal.relation == "==" else "termwise bounds")
        elif node.rule == "taylor":
            found.append("Taylor models" if has_several_models else "a Taylor model")
        elif node.rule in METHODS:
            found.append(METHODS[node.rule])
    return list(dict.fromkeys(found)) or ["adding up known inequalities"]
