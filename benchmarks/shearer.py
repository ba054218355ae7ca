"""Shearer's criterion on grids and on public graphs. Each time is for `analyze` and `verify` together."""

import json
import random
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import networkx as nx

from harness import CORPUS, Row, certlll, with_verification

EXIT_CODES = {"holds": 0, "fails": 1, "undecided": 3}


def rows() -> Iterator[Row]:
    for p in ("0.117", "0.15"):
        certlll(f"analyze {grid(30)} --p {p}", codes=(0, 1))  # compile the kernels for both outcomes
    yield grid_row("0.117", "holds")
    yield grid_row("0.125", "fails")
    yield grid_row("0.115", "holds", shuffled=True)
    yield grid_row("0.127", "fails", shuffled=True)
    yield grid_row("0.118", "holds")
    yield large_grid_row()
    yield dense_row()
    if CORPUS:
        yield from map(threshold_row, ("power.graph", "road-minnesota.mtx", "4elt.graph.gz"))


def grid(side: int, *, shuffled: bool = False) -> str:
    """Write a square grid as an edge list. Shuffled numbers hide its rows from the elimination order."""
    numbers = list(range(side * side))
    path = Path(f"grid{side}.edges")
    if shuffled:
        random.Random(0).shuffle(numbers)
        path = Path(f"grid{side}-shuffled.edges")
    edges = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).edges
    path.write_text("".join(f"{numbers[u]} {numbers[v]}\n" for u, v in edges))
    return path.name


def grid_row(p: str, outcome: str, *, shuffled: bool = False) -> Row:
    usage = with_verification("analyze", grid(100, shuffled=shuffled), f"--p {p}", EXIT_CODES[outcome])
    name = "100×100 grid, shuffled" if shuffled else "100×100 grid"
    return Row(f"{name}, p = {p}", usage, note=outcome)


def large_grid_row() -> Row:
    small = with_verification("analyze", grid(100), "--p 0.115")
    large = with_verification("analyze", grid(300), "--p 0.115")
    return Row("300×300 grid, p = 0.115", large, peer=("100×100", small), note="holds")


def dense_row() -> Row:
    """How long `analyze` takes to give up."""
    nx.write_edgelist(nx.random_regular_graph(200, 2000, seed=1), "dense.edges", data=False)
    usage = certlll("analyze dense.edges --p 0.0025", codes=(EXIT_CODES["undecided"],))
    return Row("200-regular graph on 2,000 vertices, p = 0.0025", usage, note="undecided")


def threshold_row(name: str) -> Row:
    usage = with_verification("analyze", f"corpus/graphs/{name}", "--threshold")
    result = json.loads(usage.output)
    ratio = float(Fraction(result["p_upper"]) / Fraction(result["p_lower"]))
    note = f"{result['p_lower']} to {result['p_upper']}, ratio {ratio:.3f}"
    return Row(f"threshold of {name}", usage, note=note)
