"""Claim `mis`: a maximal consistent set of the compatible single-sink wdags yields the solution.

The claim `wdags` supplies the table and shows that its log holds every compatible single-sink wdag.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..errors import require
from ..instance import Instance
from ..limits import Deadline
from ..readers.strict_json import Node
from ..wdags import is_single_sink
from .context import Context
from .established import Established, counted
from .solution import claimed_solution
from .table import ResamplingTable
from .wdags import logged

Chains = dict[int, list[int]]
"""For each variable, the labels of the nodes that involve it, earliest first: the paper's G[i]."""


@dataclass(frozen=True)
class MaximalConsistentSet(Established):
    candidates: int
    chosen: int

    def words(self) -> str:
        return (
            f"of the {counted(self.candidates, 'single-sink wdag')} compatible with the table, "
            f"the {self.chosen:,} listed are pairwise consistent and maximal, and they yield the solution."
        )


def _chains(labels: Sequence[int], instance: Instance) -> Chains:
    chains: Chains = {}
    for label in reversed(labels):
        for variable in instance.scopes[label]:
            chains.setdefault(variable, []).append(label)
    return chains


def _consistent(first: Chains, second: Chains) -> bool:
    """Whether, on each variable, one of the two chains starts the other."""
    return all(
        own == other
        for variable, chain in first.items()
        for own, other in zip(chain, second.get(variable, ()), strict=False)
    )


def _require_consistent(chosen: set[tuple[int, ...]], instance: Instance, deadline: Deadline) -> Chains:
    """Require pairwise consistent wdags, and return the longest chain on each variable.

    They are pairwise consistent exactly if each is consistent with the longest chains of those before it.
    """
    longest: Chains = {}
    for labels in sorted(chosen):
        deadline.check()
        chains = _chains(labels, instance)
        require(_consistent(chains, longest), f"the wdag {list(labels)} is inconsistent with another")
        for variable, chain in chains.items():
            longest[variable] = max(longest.get(variable, []), chain, key=len)
    return longest


def check(claim: Node, context: Context) -> MaximalConsistentSet:
    instance = context.instance
    wdags_claim = context.claim("wdags")
    chosen = logged(claim.fields("kind", "wdags")["wdags"], len(instance.events))
    log = logged(wdags_claim.get("log"), len(instance.events))
    candidates = {labels for labels in log if labels and is_single_sink(labels, instance)}
    require(chosen <= candidates, "a listed wdag is not a single-sink wdag that is compatible with the table")
    longest = _require_consistent(chosen, instance, context.deadline)
    for labels in sorted(candidates - chosen):
        context.deadline.check()
        fits = _consistent(_chains(labels, instance), longest)
        require(not fits, f"not maximal: {list(labels)} could be added")
    table = ResamplingTable.read(wdags_claim.get("table"), instance)
    values = [
        table.entry(variable, len(longest.get(variable, ()))) for variable in range(len(instance.space))
    ]
    require(values == claimed_solution(context), "it yields another configuration")
    return MaximalConsistentSet(len(candidates), len(chosen), setting=context.events_setting)
