"""The command `audit`."""

from fractions import Fraction
from typing import Annotated

from typer import Argument, Option

from .._operations import audit as _audit
from . import options
from .output import EXIT_CODES, Sink, number, printable, table
from .terminal import working


def _remark(claim: _audit.AuditedClaim) -> str:
    point = ", ".join(f"{name} = {number(Fraction(x))}" for name, x in (claim.counterexample or {}).items())
    below = "and other weights might reach lower" if claim.least is None else "and not just below"
    remarks = [
        f"at {point}" if point else claim.reason,
        claim.proved_from is not None and f"from {claim.proved_from} on, {below}",
        "trusts z3" * ("The proof trusts z3." in (claim.statement or "")),
        "the bounds are assumed" * ("are assumed, not checked" in (claim.statement or "")),
        claim.expect is not None and ("as expected" if claim.passed else f"EXPECTED {claim.expect}"),
    ]
    return "; ".join(remark for remark in remarks if remark)


def audit(
    claims: Annotated[
        str | None, Argument(metavar="CLAIMS.toml", help="A claim file, or - for standard input.")
    ] = None,
    library: Annotated[
        str | None, Option(metavar="NAME", help="A library of claims: harris or classics.")
    ] = None,
    output: options.Output = None,
    time_limit: Annotated[
        float | None, Option(metavar="SECONDS", help="For each claim; 20 by default.")
    ] = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Prove or refute inequalities for all values of their parameters."""
    sink = Sink(output, json, quiet)
    sink.check(claims)
    with working(quiet):
        result = _audit.audit(claims, library=library, time_limit=time_limit)
    sink.save(result.certificate)
    rows = [(claim.status, printable(claim.name), _remark(claim)) for claim in result.claims]
    sink.show(result, table(rows), f"s {result.status.upper()}")
    return EXIT_CODES[result.status]
