"""Shearer's criterion on grids and on public graphs. Each time is for `analyze` and `verify` together."""

import json
import random
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import networkx as nx

from harness import CORPUS, Row, certlll, with_verification


def grid(side: int, *, shuffled: bool = False) -> str:
    numbers = list(range(side * side))
    if shuffled:
        random.Random(0).shuffle(numbers)
    edges = nx.convert_node_labels_to_integers(nx.grid_2d_graph(side, side)).edges
    path = Path(f"grid{side}{'-shuffled' * shuffled}.edges")
    path.write_text("".join(f"{numbers[u]} {numbers[v]}\n" for u, v in edges))
    return path.name


def rows() -> Iterator[Row]:
    for p in ("0.117", "0.15"):
        certlll(f"analyze {grid(30)} --p {p}", codes=(0, 1))  # compile
    for shuffled, p, code in [
        (False, "0.117", 0),
        (False, "0.125", 1),
        (True, "0.115", 0),
        (True, "0.127", 1),
        (False, "0.118", 0),
    ]:
        usage = with_verification("analyze", grid(100, shuffled=shuffled), f"--p {p}", code)
        yield Row(f"100×100 grid{', shuffled' * shuffled}, p = {p}", usage, note=("holds", "fails")[code])
    small = with_verification("analyze", grid(100), "--p 0.115")
    yield Row(
        "300×300 grid, p = 0.115",
        with_verification("analyze", grid(300), "--p 0.115"),
        ("100×100", small),
        "holds",
    )
    nx.write_edgelist(nx.random_regular_graph(200, 2000, seed=1), "dense.edges", data=False)
    yield Row(
        "200-regular graph on 2,000 vertices, p = 0.0025",
        certlll("analyze dense.edges --p 0.0025", codes=(3,)),
        note="undecided",
    )
    for name in ("power.graph", "road-minnesota.mtx", "4elt.graph.gz") if CORPUS else ():
        usage = with_verification("analyze", f"corpus/graphs/{name}", "--threshold")
        low, high = (json.loads(usage.output)[key] for key in ("p_lower", "p_upper"))
        yield Row(
            f"threshold of {name}",
            usage,
            note=f"{low} to {high}, ratio {float(Fraction(high) / Fraction(low)):.3f}",
        )
