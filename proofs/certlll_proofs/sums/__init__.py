"""Sums and products over an index.

An `Estimate` is a value that equals or bounds one, with the steps that prove it. `bounds` lists those worth a try,
from the closed forms of `geometric`, `standard` and `primitives`, and the simpler terms of `majorants`. `replacing`
puts them into a goal, `facts` into what is known, and `convergence` uses them to show that a sum is defined.
"""

from .convergence import converging, diverging
from .facts import in_the_facts
from .replacing import choices

__all__ = ["choices", "converging", "diverging", "in_the_facts"]
