"""The applications to graphs. Each time is for the search and `verify` together."""

import json
from collections.abc import Iterator
from pathlib import Path

from harness import CORPUS, Row, cadical, certlll, with_verification

WITH_BLOCKS = "g.col --blocks g.blocks"
DEGREE = 5
CADICAL_SECONDS = 120


def rows() -> Iterator[Row]:
    for scale in (1, 10):
        yield from transversal_rows(10_000 * scale)
        yield strong_coloring_row(3000 * scale)
    yield from nonrepetitive_rows()
    yield from splitting_rows()


def generate_bicliques(vertices: int, block_size: int) -> None:
    """Write g.col, g.blocks and g.weights. The family needs an even number of blocks."""
    blocks = vertices // block_size // 2 * 2
    shape = f"--parts {blocks} --size {block_size} --degree {DEGREE}"
    certlll(f"generate bicliques {shape} -o {WITH_BLOCKS} --weights g.weights")


def transversal_as_formula() -> str:
    """Write a CNF with a variable for each vertex of g.col, and a clause for each block and each edge."""
    clauses = [f"{block} 0" for block in Path("g.blocks").read_text().splitlines()]
    for line in Path("g.col").read_text().splitlines():
        if line.startswith("e"):
            _, u, v = line.split()
            clauses.append(f"-{u} -{v} 0")
    vertices = len(Path("g.weights").read_text().splitlines())
    Path("g.cnf").write_text("\n".join([f"p cnf {vertices} {len(clauses)}", *clauses, ""]))
    return "g.cnf"


def transversal_rows(vertices: int) -> Iterator[Row]:
    for block_size, in_words in ((2 * DEGREE + 1, "2Δ+1"), (2 * DEGREE, "2Δ")):
        generate_bicliques(vertices, block_size)
        usage = with_verification("transversal", f"{WITH_BLOCKS} --weights g.weights")
        last_stage = json.loads(usage.output)["stages"][-1]["name"]
        yield Row(f"weighted transversal, {vertices:,} vertices, b = {in_words}", usage, note=last_stage)
    # The files still hold the graph with b = 2Δ.
    peer = cadical(transversal_as_formula(), time_limit=CADICAL_SECONDS)
    usage = with_verification("transversal", WITH_BLOCKS)
    yield Row(f"unweighted transversal, {vertices:,} vertices, b = 2Δ", usage, peer=("CaDiCaL", peer))


def strong_coloring_row(vertices: int) -> Row:
    generate_bicliques(vertices, 3 * DEGREE + 1)
    usage = with_verification("strong-color", WITH_BLOCKS)
    return Row(f"strong coloring, {vertices:,} vertices, b = 3Δ+1", usage)


def cubic_graph() -> str:
    certlll("generate regular --vertices 2000 --degree 3 -o cubic.col")
    return "cubic.col"


def nonrepetitive_rows() -> Iterator[Row]:
    paths = {"a cubic graph on 2,000 vertices": cubic_graph()}
    if CORPUS:
        paths |= {name: f"corpus/graphs/{name}" for name in ("road-minnesota.mtx", "power.graph")}
    for name, path in paths.items():
        usage = with_verification("nonrepetitive", path)
        colors = json.loads(usage.output)["colors"]
        yield Row(f"non-repetitive coloring of {name}", usage, note=f"{colors} colors")


def splitting_rows() -> Iterator[Row]:
    if not CORPUS:
        return
    certlll(f"split {cubic_graph()}")  # compile
    for name in ("le450_5a.col", "wiki-Vote.txt.gz"):
        usage = with_verification("split", f"corpus/graphs/{name}")
        t = json.loads(usage.output)["t"]
        yield Row(f"splitting {name}", usage, note=f"t = {t}")
