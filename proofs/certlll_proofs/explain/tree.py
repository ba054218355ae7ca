"""A proof as a tree, rebuilt by replaying its steps with the checker's rules."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic import rules
from certlll_checkers.symbolic.expression import Expr, decode
from certlll_checkers.symbolic.goal import Goal
from certlll_checkers.symbolic.theorems import Theorems

CLOSING = ("interval", "series", "taylor", "linear", "z3")
"""The rules without premises. They are the costly ones, and a replay need not check them again."""
BOOKKEEPING = ("rewrite", "simplify", "divide", "have", "narrow")
"""The rules whose last premise is equivalent to their conclusion, once their other premises are shown."""
SUM_RULES = ("unroll", "split-terms", "product", "termwise", "telescope", "diverges")
_EVIDENT = (*BOOKKEEPING, "interval", "linear", "absurd", "split")
"""With a series of order 0, the rules that a reader applies without being told."""
_MOST_EVIDENT_CUTS = 1
"""A reader may tell two cases apart at a glance, but does not bisect."""


@dataclass(eq=False)
class Tree:
    """A goal, the step that concludes it, and the trees of that step's premises."""

    goal: Goal
    step: Node
    premises: list["Tree"] = field(default_factory=list)

    @property
    def rule(self) -> str:
        return self.step.get("rule").text()

    def text(self, key: str) -> str:
        return self.step.get(key).text()

    def expr(self, key: str) -> Expr:
        """A field of the step that is an expression in the goal's variables."""
        return decode(self.step.get(key), self.goal.domain.box)

    @property
    def order(self) -> int:
        """That of a series or a Taylor model."""
        return int(self.step.get("order").rational())

    @property
    def main(self) -> list["Tree"]:
        """The premises that carry the goal on: its cases, or what it has been reduced to."""
        match self.rule:
            case "split" | "cases":
                return self.premises[-2:]
            case "induction":
                return [self.premises[0], self.premises[-1]]
            case "monotone":
                return [self.premises[1], self.premises[-1]]
        return self.premises[-1:]

    @property
    def doubtful_sides(self) -> list["Tree"]:
        """The other premises, but for those that are evident or only say that something is defined."""
        if self.rule == "logarithms":  # its other premises say that the logarithms are defined
            return []
        main = self.main
        sides = (one for one in self.premises if one not in main and one.goal.relation != "defined")
        return [one for one in sides if not one.is_evident]

    @property
    def is_evident(self) -> bool:
        """Whether the goal follows from the ranges and the facts by collecting terms."""
        cuts = 0
        for node in self.nodes():
            cuts += node.rule == "split"
            is_plain = node.rule in _EVIDENT or (node.rule == "series" and node.order == 0)
            if not is_plain or cuts > _MOST_EVIDENT_CUTS:
                return False
        return True

    @property
    def citation(self) -> "Tree | None":
        """The step that cites a theorem, if the goal is an evident consequence of that one theorem."""
        cited = self.restatements()[-1]
        is_direct = cited.rule == "apply" and cited.premises[-1].is_evident and not cited.doubtful_sides
        return cited if is_direct else None

    def nodes(self) -> Iterator["Tree"]:
        """This tree and those inside it, in preorder, without the proofs that something is defined."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += [one for one in reversed(node.premises) if one.goal.relation != "defined"]

    def main_nodes(self) -> Iterator["Tree"]:
        """This tree and those that its main premises lead to, in preorder."""
        waiting = [self]
        while waiting:
            node = waiting.pop()
            yield node
            waiting += reversed(node.main)

    def restatements(self) -> list["Tree"]:
        """This tree, and each that bookkeeping with evident side conditions turns it into."""
        chain = [self]
        while chain[-1].rule in BOOKKEEPING and not chain[-1].doubtful_sides:
            chain.append(chain[-1].premises[-1])
        return chain


def replay(goals: list[Goal], proof: Node, theorems: Theorems, deadline: Deadline) -> list[Tree]:
    """The tree of each goal, from a proof that the checker has accepted."""
    roots: list[Tree] = []
    waiting = [(goal, roots) for goal in reversed(goals)]
    for step in proof.items():
        goal, siblings = waiting.pop()
        tree = Tree(goal, step)
        siblings.append(tree)
        if tree.rule not in CLOSING:
            premises = rules.apply(goal, step, deadline, theorems)
            waiting += [(premise, tree.premises) for premise in reversed(premises)]
    return roots
