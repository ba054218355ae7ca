"""The command `audit`."""

from fractions import Fraction
from typing import Annotated

from typer import Argument, Option

from .._operations import audit as operation
from .._operations.audit import Audit, AuditedClaim
from . import options
from .answer import of_result, unfinished
from .declaration import File, Plan, command
from .text import number, printable, table


@command("--library classics")
def audit(
    claims: Annotated[
        str | None, File.READ, Argument(metavar="CLAIMS.toml", help="A claim file, or - for standard input.")
    ] = None,
    *,
    library: Annotated[
        str | None, Option(metavar="NAME", help="A library of claims: harris or classics.")
    ] = None,
    output: options.Output = None,
    time_limit: Annotated[
        float | None,
        Option(metavar="SECONDS", help="For reading the file, and for each claim; 20 by default."),
    ] = None,
) -> Plan[Audit]:
    """Prove or refute inequalities for all values of their parameters."""
    return Plan(
        work=lambda: operation.audit(claims, library=library, time_limit=time_limit),
        answer=lambda result: of_result(result, table(list(map(_row, result.claims))), output),
        unfinished=unfinished(Audit, output),
        default_seconds=operation.SECONDS_PER_CLAIM,
    )


def _row(claim: AuditedClaim) -> tuple[str, str, str]:
    return claim.status, printable(claim.name), "; ".join(_remarks(claim))


def _remarks(claim: AuditedClaim) -> list[str]:
    remarks = []
    if claim.counterexample:
        values = (f"{name} = {number(Fraction(value))}" for name, value in claim.counterexample.items())
        remarks.append(f"at {', '.join(values)}")
    elif claim.reason:
        remarks.append(claim.reason)
    if claim.proved_from is not None:
        below = "and other weights might reach lower" if claim.least is None else "and not just below"
        remarks.append(f"from {claim.proved_from} on, {below}")
    if claim._trusts_z3:
        remarks.append("trusts z3")
    if claim._assumes_bounds:
        remarks.append("the bounds are assumed")
    if claim.expect is not None:
        remarks.append("as expected" if claim.passed else f"EXPECTED {claim.expect}")
    return remarks
