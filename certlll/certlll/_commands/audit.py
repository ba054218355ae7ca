"""The command `audit`."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Annotated

from typer import Argument, Option

from certlll_checkers import limits

from .._basics import feedback
from .._operations import audit as operation
from .._operations.audit import Audit, AuditedClaim
from .._operations.audit.one_claim import claim_input
from . import one_claim, options
from .answer import Answer, of_result, unfinished
from .declaration import File, Plan, command
from .text import number, printable, table

_INDENT = "    "


@command("--prove '2^n >= n^2' --assume 'n >= 4' --integers n")
def audit(
    claims: Annotated[
        str | None, File.READ, Argument(metavar="CLAIMS.toml", help="A claim file, or - for standard input.")
    ] = None,
    *,
    library: Annotated[
        str | None, Option(metavar="NAME", help="A library of claims: harris or classics.")
    ] = None,
    claim: one_claim.Options,
    save_claim: Annotated[
        str | None,
        File.WRITTEN,
        Option(metavar="FILE", help="Write that claim as a file, which `verify` needs."),
    ] = None,
    explain: Annotated[bool, Option("--explain", help="Print each proof in words.")] = False,
    output: options.Output = None,
    time_limit: Annotated[
        float | None,
        Option(
            metavar="SECONDS",
            help="For reading the file, and for each claim. By default a claim has a fixed number of steps.",
        ),
    ] = None,
    threads: Annotated[
        int | None, Option(metavar="N", help="Work on at most this many claims at once.")
    ] = None,
) -> Plan[Audit]:
    """Prove or refute inequalities for all values of their parameters."""
    keys = one_claim.table(claim)

    def work() -> Audit:
        given = operation.chosen_input(claims, library, keys, is_saved=save_claim is not None)
        result = operation.audit_input(given, explain=explain, time_limit=time_limit, threads=threads)
        if keys and output is not None and save_claim is None:
            feedback.listener().note("`verify` will need the claim as a file. --save-claim FILE writes it.")
        return result

    def answer(result: Audit) -> Answer:
        usual = of_result(result, _lines(result), output)
        saved = {} if save_claim is None else {save_claim: claim_input(keys)._text()}
        return replace(usual, files={**saved, **usual.files})

    return Plan(
        work=work,
        answer=answer,
        unfinished=unfinished(Audit, output),
        default_seconds=limits.CHECK_SECONDS,  # for reading alone, as generous as that of `verify`
    )


def _lines(result: Audit) -> Iterator[str]:
    """A row for each claim, and under it what there is to learn from its answer."""
    rows = table(
        [(claim.status, printable(claim.name), "; ".join(_remarks(claim))) for claim in result.claims]
    )
    for row, claim in zip(rows, result.claims, strict=True):
        yield row
        stuck = claim.stuck and f"stuck: {claim.stuck}"
        for text in (claim.failure, stuck, claim.explanation):
            yield from (_INDENT + printable(line) for line in (text or "").splitlines())


def _remarks(claim: AuditedClaim) -> Iterator[str]:
    checked = claim._checked
    if claim.counterexample:
        values = (f"{name} = {number(Fraction(value))}" for name, value in claim.counterexample.items())
        yield f"at {', '.join(values)}"
    elif claim.reason:
        yield claim.reason
    if checked is not None and checked.fails_onward_in is not None:
        yield f"it fails for every {checked.fails_onward_in} from there on"
    if checked is not None and claim.status == "refuted" and checked.wording.constants:
        yield "no constants work"
    elif checked is not None and claim.status == "refuted" and checked.wording.eventually is not None:
        yield f"it fails at arbitrarily large {checked.wording.eventually}"
    if claim.found is not None:
        yield f"with {', '.join(f'{name} = {value}' for name, value in claim.found.items())}"
    if checked is not None and checked.objective is not None:
        yield _bracket(checked.objective, claim)
    if checked is not None and checked.threshold is not None and claim.proved_from is not None:
        yield f"for {checked.wording.eventually} >= {_abridged(claim.proved_from)}"
    elif claim.proved_from is not None:
        below = "and other weights might reach lower" if claim.least is None else "and not just below"
        yield f"from {_abridged(claim.proved_from)} on, {below}"
    if checked is not None and checked.trusts_z3:
        yield "trusts z3"
    if checked is not None and checked.assumes_bounds:
        yield "the bounds are assumed"
    if claim.expect is not None:
        yield "as expected" if claim.passed else f"EXPECTED {_abridged(claim.expect)}"


def _abridged(value: int | str) -> str:
    from certlll_proofs.printing import integer  # it loads mpmath, which the other commands do without

    return value if isinstance(value, str) else integer(value, abridge=True)


def _bracket(objective: str, claim: AuditedClaim) -> str:
    from certlll_checkers.symbolic.expression import number as constant
    from certlll_proofs.printing import formula

    sides = [("at least", claim.best_lower), ("at most", claim.best_upper)]
    bounds = [f"{side} {formula(constant(bound))}" for side, bound in sides if bound is not None]
    return f"the best {objective} is {' and '.join(bounds)}"
