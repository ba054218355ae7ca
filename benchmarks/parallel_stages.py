"""Print the seconds that the parallel stages take on a formula: parallel_stages.py FILE THREADS."""

import sys
import time
from fractions import Fraction

import certlll
from certlll._model.conversion import solver_model
from certlll_solvers.arrays import Ragged
from certlll_solvers.control import Control
from certlll_solvers.parallel import method
from certlll_solvers.wdags import family, owners, potential

model, control = solver_model(certlll.read(sys.argv[1])._parsed), Control(threads=int(sys.argv[2]))
scopes, prices = Ragged(model.flat.start, model.flat.variable), potential.Prices(Fraction(1), [], [])
built = potential.build(owners.Owners.of(model, control), scopes, prices, family.MOST_WDAGS, control)
times = []
for _ in range(3):
    start = time.perf_counter()
    method.choose_table(model, built, [], control)
    times.append(time.perf_counter() - start)
print(min(times))
