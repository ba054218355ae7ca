"""Searches for witnesses of the criteria of the local lemma."""
