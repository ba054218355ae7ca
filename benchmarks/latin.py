"""Latin transversals of random arrays: build the instance, solve it and verify it, in one process.

As a script, it takes the side of the array and how often each symbol occurs.
"""

import random
import sys
from collections.abc import Iterator
from itertools import combinations

from harness import Row
from ordinary_models import criterion_of, timed

CASES = [(100, 10), (300, 31)]


def rows() -> Iterator[Row]:
    for side, repeats in CASES:
        usage = timed([__file__, side, repeats])
        case = f"Latin transversal, {side} × {side}, each symbol {repeats} times: build, solve, verify"
        yield Row(case, usage, note=criterion_of(usage))


def main(side: int, repeats: int) -> None:
    import certlll

    cells = [(row, column) for row in range(side) for column in range(side)]
    random.Random(0).shuffle(cells)
    instance = certlll.Instance()
    column_of = instance.permutation("column", side)
    for start in range(0, len(cells), repeats):
        for (row, column), (other_row, other_column) in combinations(cells[start : start + repeats], 2):
            if row != other_row and column != other_column:
                instance.avoid(
                    certlll.Forbidden({column_of[row]: column, column_of[other_row]: other_column})
                )
    solution = certlll.solve(instance)
    if not certlll.verify(instance, solution.certificate, require=["solution", "criterion"]):
        sys.exit("no solution with a criterion was verified")
    print("criterion:", solution.criterion)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
