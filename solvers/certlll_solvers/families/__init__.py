"""Families, whose bad events are too many to list. `base.py` has their shape, and each has one module."""
