"""The trusted part of certlll: file readers, exact arithmetic and one module per kind of claim.

Run it alone as ``python -m certlll_checkers INPUT CERT``. Its modules are internal: programs use ``certlll``.
"""
