"""Shearer's criterion: exact where the graph is narrow, by ratio tables elsewhere, and its refutation."""
