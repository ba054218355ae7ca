"""Turns an input and a certificate into a file that Coq checks. docs/coq.md says what its theorem means.

`theory/Statement.v`, `subjects.py`, `claims.py` and `syntax.py` decide what the theorem says, so whoever relies on
it trusts them. A fault anywhere else can only make Coq refuse the file.
"""
