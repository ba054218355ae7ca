"""What `help()` says of the arguments that several public functions share."""

import re
from collections.abc import Callable
from textwrap import indent
from typing import TypeVar

_Function = TypeVar("_Function", bound=Callable[..., object])

_SHARED = {
    "input": "input: A path or an open file, an `Input`, an `Instance`, a formula of PySAT, or a NetworkX graph.",
    "events": "input: Variables and bad events: a path or open file, an `Input`, an `Instance`, or a PySAT formula.",
    "graph": "graph: A path, a NetworkX graph, or an `Input` from `read` or `generate`.",
    "blocks": "blocks: Lists of vertices that partition the graph, or a file with one block on each line.",
    "colors": "colors: For a hypergraph, the number of colors; 2 by default.",
    "colors_or_auto": """\
colors: For a hypergraph, the number of colors; 2 by default. "auto" takes the fewest for which
    a criterion is found to hold. With colors, a NetworkX graph stands for the problem of coloring it properly.""",
    "criterion": """\
criterion: Which form of the lemma to try: "symmetric", "neighborhood", "asymmetric", "variables",
    "cluster", or "shearer", which is the strongest and the slowest. "auto" chooses among them.""",
    "lopsided": """\
lopsided: For clauses and forbidden assignments, whether two events are dependent only if they
    disagree on a variable.""",
    "method": """\
method: "deterministic" chooses values greedily, and "random" draws them from the seed. "wdag" and
    "parallel" are the derandomized algorithms, which reach only small or very sparse inputs.
seed: An integer that fixes the choices of the random method.""",
    "max_wdags": """\
max_wdags: The most wdags (histories of resamplings, see `Wdag`) that may be enumerated.""",
    "index": "index: Which graph of a file of several, counted from 0. By default the first.",
    "reading": """\
format: The file's format, if its name and content do not tell: "cnf", "wcnf", "hgr", "sets",
    "hif", "json", "claims", or for a graph "col", "gr", "metis", "mtx", "graph6", "sparse6" or "edges".
lenient: Whether to read a file that disagrees with its own header, with a warning.
header: Whether the first row of a table is a heading. By default its look decides.""",
    "searching": """\
time_limit: Seconds after which the search gives up, checked between its steps. None is no limit.
threads: The most threads to use; by default, one for each core. No result depends on it.""",
}
_PLACEHOLDER = re.compile(r"^( *)\$(\w+)$", re.MULTILINE)


def with_shared_arguments(function: _Function) -> _Function:
    """Replace each line `$name` of a docstring by the shared text of that name."""
    if function.__doc__:  # `python -OO` drops docstrings
        function.__doc__ = _PLACEHOLDER.sub(lambda line: indent(_SHARED[line[2]], line[1]), function.__doc__)
    return function
