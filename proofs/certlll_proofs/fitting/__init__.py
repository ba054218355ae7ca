"""Numeric values for the unknown constants of some comparisons. They are guesses, which a proof must confirm."""
