"""Plan tests for 50 on/off settings, so that any three settings are tried in all eight combinations."""

import certlll

for rows in ({}, {"rows": 40}):  # the fewest rows that the lemma certifies, and then far fewer
    wanted = certlll.generate("covering-array", strength=3, columns=50, symbols=2, **rows)
    solution = certlll.solve(wanted)
    print(f"{len(solution.array)} tests; criterion: {solution.criterion}")
    print(certlll.verify(wanted, solution.certificate, require="covering-array"))

print("The first test:", *solution.array[0])  # solution.save_csv("tests.csv") writes them all
