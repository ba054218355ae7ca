"""Round the solution of a packing LP to 0 and 1, so that no constraint grows by much.

Each variable becomes 1 with its value in the LP as the probability. A row is bad if its load leaves a range around
the fractional load. Each column meets few rows, so the local lemma applies.
"""

import numpy as np
from scipy import optimize, sparse

import certlll

ROWS = 40
COLUMNS = 600
DENSITY = 0.1
CAPACITY = 8
TOLERANCE = 7

rng = np.random.default_rng(0)
matrix = sparse.csr_array(rng.uniform(0.1, 1, (ROWS, COLUMNS)) * (rng.random((ROWS, COLUMNS)) < DENSITY))
profit = rng.uniform(1, 2, COLUMNS)
relaxed = optimize.linprog(-profit, A_ub=matrix, b_ub=np.full(ROWS, CAPACITY), bounds=(0, 0.5)).x.clip(0, 1)
loads = matrix @ relaxed

instance = certlll.Instance()
x = [instance.variable(f"x{column}", probabilities=[1 - p, p]) for column, p in enumerate(relaxed.round(6))]
instance.avoid_sums(matrix, x, outside=(loads - TOLERANCE, loads + TOLERANCE))

solution = certlll.solve(instance, method="random")
print(certlll.verify(instance, solution.certificate, require=["solution", "criterion"]))
rounded = np.array(solution.assignment)
print(f"profit {profit @ rounded:.1f}, where the LP has {profit @ relaxed:.1f}")
print(f"no load moved by more than {abs(matrix @ rounded - loads).max():.2f}")
