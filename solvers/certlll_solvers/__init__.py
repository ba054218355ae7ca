"""Untrusted search: criteria, resampling and generators. Its modules are internal: programs use ``certlll``."""
