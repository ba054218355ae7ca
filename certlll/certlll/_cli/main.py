"""The `certlll` command."""

import gc
import io
import signal
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from .. import __version__
from .._commands.analyze import analyze
from .._commands.audit import audit
from .._commands.fool import fool
from .._commands.graphs import nonrepetitive, split, strong_color, transversal
from .._commands.instances import generate, info
from .._commands.report import report
from .._commands.solve import solve
from .._commands.terminal import exit_code
from .._commands.verify import verify
from .._commands.wdags import wdags
from .batch import batch

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,  # plain help starts faster, and never reads a user's text as markup
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"certlll {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
) -> None:
    """The Lovász Local Lemma, with certificates and an independent checker.

    Exit codes: 0 established, 1 the opposite (or not verified), 2 bad usage or input, 3 undecided,
    4 internal error.
    """


_COMMANDS: list[Callable[..., int]] = [
    info,
    analyze,
    solve,
    verify,
    wdags,
    fool,
    transversal,
    strong_color,
    nonrepetitive,
    split,
    audit,
    generate,
    report,
    batch,
]
for _command in _COMMANDS:
    app.command()(exit_code(_command))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that cleanup runs
    gc.set_threshold(50_000)  # loading Numba makes many objects and little garbage
    try:
        app(prog_name="certlll")
    finally:
        gc.freeze()  # taking them apart at exit would cost as much as a small search
