"""The command `from-latex`."""

from typing import Annotated

from typer import Argument, Option

from certlll_checkers.readers.source import Source
from certlll_checkers.readers.strict_json import text_of

from .._basics.outcomes import ExitCode
from .._operations import from_latex as operation
from .answer import Answer, unfinished
from .declaration import Plan, command


@command(r"'e \binom{k}{2} 2^{1-k} \le 1'", takes_dashes=True)
def from_latex(
    formula: Annotated[
        str, Argument(metavar="FORMULA", help="LaTeX in single quotes, or - for standard input.")
    ],
    *,
    functions: Annotated[
        list[str] | None, Option(metavar="NAME,...", help="Names that are functions, as f is in f(x+1).")
    ] = None,
) -> Plan[str]:
    """Print a formula from a paper in the syntax of claim files."""

    def work() -> str:
        text = text_of(Source.load(formula)) if formula == "-" else formula
        return operation.from_latex(text, functions=functions or ())

    return Plan(
        work=work,
        answer=lambda text: Answer(exit_code=ExitCode.ESTABLISHED, result={"formula": text}, conclusion=text),
        unfinished=unfinished(),
    )
