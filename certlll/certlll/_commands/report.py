"""The command `report`."""

from typing import Annotated

from typer import Option

from certlll_checkers.verdict import Verdict

from .._operations.verify import check, demands_of
from .._presentation.report import Report, draw, require_extra, unchecked
from . import options
from .answer import Answer
from .declaration import File, Plan, command
from .verify import of_verdict


@command("formula.cnf solution.json -o page.html")
def report(
    input: options.InputFile,
    certificate: options.CertificateFile,
    output: Annotated[
        str, File.WRITTEN, Option("-o", "--output", metavar="PAGE.html", help="Write the page here.")
    ],
    *,
    demanding: options.Demanding,
    z3: options.Z3 = False,
    reading: options.Reading,
    searching: options.Searching,
) -> Plan[Report]:
    """Verify a certificate, then draw it on one HTML page."""
    require_extra()

    def work() -> Report:
        demands = demands_of(**demanding, header=reading["header"], time_limit=searching["time_limit"])
        return draw(check(input, certificate, demands, z3=z3, **reading), searching["threads"])

    def answer(drawn: Report) -> Answer:
        return of_verdict(drawn.verdict, {output: drawn.page.encode()})

    def stopped(reason: str) -> Answer:
        """This page, too, replaces an earlier one, which might say VERIFIED."""
        return answer(unchecked(input, certificate, Verdict("undecided", reason=reason)))

    return Plan(work, answer, stopped)
