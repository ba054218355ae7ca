"""Claim `mis`: a maximal consistent set of the compatible single-sink wdags yields the solution.

The claim `wdags` supplies the table and shows that its log holds every compatible single-sink wdag.
"""

from collections.abc import Sequence

from ..errors import require
from ..instance import Instance
from ..readers.strict_json import Node
from ..wdags import is_single_sink
from .context import Context, counted
from .solution import configuration
from .table import ResamplingTable
from .wdags import logged

Chains = dict[int, list[int]]
"""For each variable, the labels of the nodes that involve it, earliest first: the paper's G[i]."""


def _chains(labels: Sequence[int], instance: Instance) -> Chains:
    chains: Chains = {}
    for label in reversed(labels):
        for variable in instance.scopes[label]:
            chains.setdefault(variable, []).append(label)
    return chains


def _consistent(first: Chains, second: Chains) -> bool:
    return all(a == b for i, chain in first.items() for a, b in zip(chain, second.get(i, ()), strict=False))


def check(claim: Node, context: Context) -> str:
    instance, source = context.instance, context.claim("wdags")
    chosen = logged(claim.fields("kind", "wdags")["wdags"], len(instance.events))
    log = logged(source.get("log"), len(instance.events))
    candidates = {labels for labels in log if labels and is_single_sink(labels, instance)}
    require(chosen <= candidates, "a listed wdag is not a single-sink wdag that is compatible with the table")
    longest: Chains = {}  # wdags are pairwise consistent exactly if each is with the longest chains so far
    for labels in sorted(chosen):
        context.deadline.check()
        chains = _chains(labels, instance)
        require(_consistent(chains, longest), f"the wdag {list(labels)} is inconsistent with another")
        longest.update({i: chain for i, chain in chains.items() if len(chain) > len(longest.get(i, ()))})
    for labels in sorted(candidates - chosen):
        context.deadline.check()
        require(
            not _consistent(_chains(labels, instance), longest), f"not maximal: {list(labels)} could be added"
        )
    table = ResamplingTable.read(source.get("table"), instance)
    values = [table.entry(i, len(longest.get(i, ()))) for i in range(len(instance.space))]
    require(
        values == configuration(context.claim("solution").get("assignment"), instance),
        "it yields another configuration",
    )
    return (
        f"of the {counted(len(candidates), 'single-sink wdag')} compatible with the table, the {len(chosen):,} listed "
        "are pairwise consistent and maximal, and they yield the solution."
    )
