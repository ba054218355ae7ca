"""A Latin transversal: one cell in each row and each column of an array, with no symbol twice.

The local lemma gives one if no symbol fills more than about a tenth as many cells as a row has.
"""

import random
from itertools import combinations

import certlll

SIDE = 40
REPEATS = 4

symbols = [cell // REPEATS for cell in range(SIDE * SIDE)]
random.Random(0).shuffle(symbols)
array = [symbols[row * SIDE : (row + 1) * SIDE] for row in range(SIDE)]

cells_with = {}
for row in range(SIDE):
    for column in range(SIDE):
        cells_with.setdefault(array[row][column], []).append((row, column))

instance = certlll.Instance()
column_of = instance.permutation("column", SIDE)
for cells in cells_with.values():
    for (row, column), (other_row, other_column) in combinations(cells, 2):
        if row != other_row:
            instance.avoid(certlll.Forbidden({column_of[row]: column, column_of[other_row]: other_column}))

solution = certlll.solve(instance)
print(certlll.verify(instance, solution.certificate, require=["solution", "criterion"]))
chosen = {array[row][solution.values[column_of[row]]] for row in range(SIDE)}
print(f"{len(chosen)} distinct symbols in {SIDE} rows")
