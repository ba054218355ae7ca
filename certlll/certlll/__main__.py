"""`python -m certlll` is the `certlll` command."""

from ._cli.main import main

main()
