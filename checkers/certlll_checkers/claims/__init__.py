"""One module for each kind of claim. Its `check` returns what it established, or raises.

To add a kind, write its module and give it a line in `MODULES`. The module of a family also has a
`check_criterion`, for the kind that ends in `-criterion`.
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
    "nonrepetitive": "families.nonrepetitive",
    "nonrepetitive-criterion": "families.nonrepetitive",
    "proper-coloring": "families.proper",
    "proper-coloring-criterion": "families.proper",
    "star-coloring": "families.star",
    "star-coloring-criterion": "families.star",
    "acyclic-edge-coloring": "families.acyclic_edge",
    "acyclic-edge-coloring-criterion": "families.acyclic_edge",
    "covering-array": "families.covering_array",
    "covering-array-criterion": "families.covering_array",
    "inequality": AUDITED,
    "least": AUDITED,
    "onward": AUDITED,
    "counterexample": AUDITED,
    "open": AUDITED,
}
"""For each kind, the module that checks it. A module is loaded only when a certificate needs it."""

WITH_PERMUTATIONS = ("solution", "execution", "infeasible", "criterion", "criterion-fails", "threshold")
"""The kinds whose checks are written for an instance with permutations too. Any other is refused there."""
