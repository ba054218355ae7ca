"""One module for each kind of claim. Its `check` returns what it established, or raises.

To add a kind, write its module and give it a line in `MODULES`.
"""

AUDITED = "audited"

MODULES = {
    "solution": "solution",
    "execution": "execution",
    "infeasible": "infeasible",
    "criterion": "criterion",
    "criterion-fails": "criterion_fails",
    "threshold": "threshold",
    "wdags": "wdags",
    "cost": "cost",
    "mis": "mis",
    "fooling": "fooling",
    "transversal": "transversal",
    "strong-coloring": "strong_coloring",
    "split": "split",
    "nonrepetitive": "nonrepetitive",
    "nonrepetitive-criterion": "nonrepetitive_criterion",
    "inequality": AUDITED,
    "least": AUDITED,
    "onward": AUDITED,
    "counterexample": AUDITED,
    "open": AUDITED,
}
"""For each kind, the module that checks it. A module is loaded only when a certificate needs it."""
