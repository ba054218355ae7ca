"""The command `export`."""

from dataclasses import replace
from typing import Annotated

from typer import Option

from certlll_checkers import limits

from .._operations.export import Export, exported
from .._operations.verify import check, demands_of
from . import options
from .answer import Answer, of_result, unfinished
from .declaration import File, Plan, command


@command("formula.cnf criterion.json -o proof.v")
def export(
    input: options.InputFile,
    certificate: options.CertificateFile,
    output: Annotated[
        str, File.WRITTEN, Option("-o", "--output", metavar="PROOF.v", help="Write the proof here.")
    ],
    *,
    demanding: options.Demanding,
    reading: options.Reading,
    searching: options.Searching,
) -> Plan[Export]:
    """Verify a certificate, then write it as a theorem that Coq checks."""

    def work() -> Export:
        demands = demands_of(**demanding, header=reading["header"], time_limit=searching["time_limit"])
        return exported(check(input, certificate, demands, **reading))

    def answer(result: Export) -> Answer:
        details = [f"theorem certified: {result.theorem}"] if result else [f"reason: {result.reason}"]
        details += [f"not exported: {part}" for part in result.not_exported]
        return replace(of_result(result, details), files={output: result._text})

    return Plan(work, answer, unfinished(Export, output), default_seconds=limits.CHECK_SECONDS)
