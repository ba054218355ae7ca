"""The command `verify`."""

from collections.abc import Mapping
from typing import Annotated

from typer import Option

from certlll_checkers import limits
from certlll_checkers.verdict import Verdict

from .._basics.outcomes import EXIT_CODES
from .._operations.coq import CoqVerdict
from .._operations.verify import Checked, check, demands_of
from . import options
from .answer import Answer
from .declaration import File, Plan, command


@command("formula.cnf solution.json --require solution --strict")
def verify(
    input: options.InputFile,
    certificate: options.CertificateFile,
    *,
    demanding: options.Demanding,
    z3: options.Z3 = False,
    smtlib: Annotated[
        str | None, File.WRITTEN, Option(metavar="FILE", help="Write those inequalities as SMT-LIB.")
    ] = None,
    coq: Annotated[bool, Option("--coq", help="Have Coq check the exported theorem too.")] = False,
    reading: options.Reading,
    searching: options.Searching,
) -> Plan[Checked]:
    """Check every claim of a certificate."""

    def work() -> Checked:
        demands = demands_of(**demanding, header=reading["header"], time_limit=searching["time_limit"])
        return check(input, certificate, demands, z3=z3, smtlib=smtlib, coq=coq, **reading)

    def answer(checked: Checked) -> Answer:
        if smtlib is None or checked.script is None:
            return of_verdict(checked.verdict, {})
        return of_verdict(checked.verdict, {smtlib: checked.script.encode()})

    undecided = CoqVerdict if coq else Verdict
    return Plan(
        work=work,
        answer=answer,
        unfinished=lambda reason: of_verdict(undecided("undecided", reason=reason), {}),
        default_seconds=limits.CHECK_SECONDS,
    )


def of_verdict(verdict: Verdict, files: Mapping[str, bytes]) -> Answer:
    *details, conclusion = str(verdict).split("\n")
    return Answer(
        exit_code=EXIT_CODES[verdict.status],
        result=verdict,
        details=details,
        conclusion=conclusion,
        files=files,
    )
