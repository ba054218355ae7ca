"""Small true claims that several files of tests start from."""

from support import cnf

# On this table both events occur at first, and resampling either one repairs both.
FORMULA = cnf([1, 2], [2, 3])
TABLE = {"first_row": [0, 0, 0], "later": [[0, [1]], [1, [1]], [2, [1]]]}
BASE = [
    {"kind": "solution", "assignment": [1, 1, 0]},
    {"kind": "execution", "table": TABLE | {"later": TABLE["later"][:2]}, "log": [0]},
    {
        "kind": "wdags",
        "tau": "1/4",
        "low_weight": "1/4",
        "expectation": "1/4",
        "table": TABLE,
        "log": [[0], [1]],
    },
]

# A ratio table for one isolated event of probability at most 1/2.
ROW = {"denominator": 2, "event": [0], "r": [1], "missing": [[]], "children": [[]]}
