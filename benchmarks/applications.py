"""The applications to graphs. Each time is for the search and `verify` together."""

import json
from collections.abc import Iterator
from pathlib import Path

from harness import CORPUS, Row, cadical, certlll, with_verification

BLOCKS = "g.col --blocks g.blocks"


def bicliques(vertices: int, size: int, degree: int) -> None:
    shape = f"--parts {vertices // size // 2 * 2} --size {size} --degree {degree}"
    certlll(f"generate bicliques {shape} -o {BLOCKS} --weights g.weights")


def as_formula() -> str:
    """A variable for each vertex, a clause for each block, and one for each edge."""
    blocks = [line + " 0" for line in Path("g.blocks").read_text().splitlines()]
    edges = [
        f"-{line.split()[1]} -{line.split()[2]} 0"
        for line in Path("g.col").read_text().splitlines()
        if line[0] == "e"
    ]
    vertices = len(Path("g.weights").read_text().splitlines())
    Path("g.cnf").write_text("\n".join([f"p cnf {vertices} {len(blocks) + len(edges)}", *blocks, *edges, ""]))
    return "g.cnf"


def rows() -> Iterator[Row]:
    for scale in (1, 10):
        for size, ratio in ((11, "2Δ+1"), (10, "2Δ")):
            bicliques(10_000 * scale, size, 5)
            usage = with_verification("transversal", f"{BLOCKS} --weights g.weights")
            stage = json.loads(usage.output)["stages"][-1]["name"]
            yield Row(f"weighted transversal, {10_000 * scale:,} vertices, b = {ratio}", usage, note=stage)
        peer = ("CaDiCaL", cadical(as_formula(), 1, "-t", "120"))
        yield Row(
            f"unweighted transversal, {10_000 * scale:,} vertices, b = 2Δ",
            with_verification("transversal", BLOCKS),
            peer,
        )
        bicliques(3000 * scale, 16, 5)
        yield Row(
            f"strong coloring, {3000 * scale:,} vertices, b = 3Δ+1", with_verification("strong-color", BLOCKS)
        )
    certlll("generate regular --vertices 2000 --degree 3 -o cubic.col")
    corpus = ["corpus/graphs/road-minnesota.mtx", "corpus/graphs/power.graph"] if CORPUS else []
    for path in ["cubic.col", *corpus]:
        usage = with_verification("nonrepetitive", path)
        name = "a cubic graph on 2,000 vertices" if path == "cubic.col" else Path(path).name
        yield Row(
            f"non-repetitive coloring of {name}", usage, note=f"{json.loads(usage.output)['colors']} colors"
        )
    certlll("split cubic.col")  # compile
    for name in ("le450_5a.col", "wiki-Vote.txt.gz") if CORPUS else ():
        usage = with_verification("split", f"corpus/graphs/{name}")
        yield Row(f"splitting {name}", usage, note=f"t = {json.loads(usage.output)['t']}")
