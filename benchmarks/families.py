"""Events too many to list. Each time is for the search and `verify` together."""

import json
from collections.abc import Iterator

from harness import Row, certlll, with_verification

ARRAYS = [(50, 2, None), (200, 3, None), (50, 2, 31), (200, 3, 190)]
"""Columns, symbols and rows, at strength 3. The given rows are about the fewest that the search reaches."""


def rows() -> Iterator[Row]:
    yield from array_rows()
    yield from coloring_rows()


def array_rows() -> Iterator[Row]:
    certlll("generate covering-array --strength 2 --columns 4 --symbols 3 --rows 9 -o array.json")
    certlll("solve array.json")  # compile
    for columns, symbols, given_rows in ARRAYS:
        sizes = f"--columns {columns} --symbols {symbols}" + (f" --rows {given_rows}" if given_rows else "")
        certlll(f"generate covering-array --strength 3 {sizes} -o array.json")
        usage = with_verification("solve", "array.json")
        result = json.loads(usage.output)
        note = f"{len(result['array'])} rows; {result['criterion'] or 'no criterion'}"
        yield Row(f"covering array of strength 3, {columns} columns, {symbols} symbols", usage, note=note)


def coloring_rows() -> Iterator[Row]:
    for vertices in (2000, 20_000):
        certlll(f"generate regular --vertices {vertices} --degree 6 -o regular{vertices}.col")
    for name in ("star", "acyclic-edge"):
        small = with_verification("color", "regular2000.col", f"--property {name}")
        large = with_verification("color", "regular20000.col", f"--property {name}")
        note = f"{json.loads(small.output)['colors']} colors"
        yield Row(f"{name} coloring, 6-regular on 2,000 vertices", small, note=note)
        yield Row(f"{name} coloring, 6-regular on 20,000 vertices", large, peer=("2,000 vertices", small))
    certlll("generate regular --vertices 2000 --degree 3 -o cubic.col")
    usage = with_verification("nonrepetitive", "cubic.col", "--criterion counting")
    note = f"{json.loads(usage.output)['colors']} colors"
    yield Row("non-repetitive coloring by counting, cubic on 2,000 vertices", usage, note=note)
