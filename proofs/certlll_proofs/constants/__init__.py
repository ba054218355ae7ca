"""Claims with `find`: constants with which they hold, the best value of one, or a proof that there are none."""

from .search import decide

__all__ = ["decide"]
