"""Families, whose bad events are too many to list. Each is one module, for two kinds of claim.

`check` examines the object of the claim KIND directly. `check_criterion` examines the claim KIND-criterion: an
inequality in the input's parameters, by which such an object exists.
"""
