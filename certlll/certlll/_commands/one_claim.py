"""The options of `audit` that give one claim without a file."""

from typing import Annotated, TypedDict

from typer import Option

from .._operations.audit.one_claim import claim_table


class Options(TypedDict):
    """Each is the key of the same name in a claim file."""

    prove: Annotated[
        list[str] | None, Option(metavar="TEXT", help="In place of a file, one claim. May be repeated.")
    ]
    assume: Annotated[list[str] | None, Option(metavar="TEXT", help="An assumption. May be repeated.")]
    integers: Annotated[list[str] | None, Option(metavar="NAME,...", help="The claim's integer variables.")]
    reals: Annotated[list[str] | None, Option(metavar="NAME,...", help="The claim's real variables.")]
    let: Annotated[list[str] | None, Option(metavar="NAME=TEXT", help="An abbreviation. May be repeated.")]
    hints: Annotated[list[str] | None, Option(metavar="TEXT", help="A fact to prove first. May be repeated.")]
    least: Annotated[str | None, Option(metavar="NAME", help="Find from which value on the claim holds.")]
    eventually: Annotated[str | None, Option(metavar="NAME", help="Claim it only for large values of this.")]
    find: Annotated[list[str] | None, Option(metavar="NAME,...", help="Constants that the search supplies.")]
    minimize: Annotated[str | None, Option(metavar="NAME", help="Bracket the least value of this constant.")]
    maximize: Annotated[
        str | None, Option(metavar="NAME", help="Bracket the greatest value of this constant.")
    ]


def table(given: Options) -> dict[str, object]:
    """The claim as a file has it. It is empty if none of the options was given."""
    return claim_table(
        prove=given["prove"] or (),
        assume=given["assume"] or (),
        integers=given["integers"] or (),
        reals=given["reals"] or (),
        let=given["let"] or (),
        hints=given["hints"] or (),
        least=given["least"],
        eventually=given["eventually"],
        find=given["find"] or (),
        minimize=given["minimize"],
        maximize=given["maximize"],
    )
