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

REPEATS = 3  # the first run also loads the kernels


def fastest_run(path: str, threads: int) -> float:
    """Build the potential once, and time only the choice of a table."""
    model = solver_model(certlll.read(path)._parsed)
    control = Control(threads=threads)
    scopes = Ragged(model.flat.start, model.flat.variable)
    no_costs = potential.Prices(Fraction(1), [], [])
    built = potential.build(owners.Owners.of(model, control), scopes, no_costs, family.MOST_WDAGS, control)
    times = []
    for _ in range(REPEATS):
        start = time.perf_counter()
        method.choose_table(model, built, [], control)
        times.append(time.perf_counter() - start)
    return min(times)


if __name__ == "__main__":
    print(fastest_run(sys.argv[1], int(sys.argv[2])))
