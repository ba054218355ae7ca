"""Witness dags, and the paper's sequential deterministic algorithm."""
