"""The `certlll` command."""

import gc
import io
import signal
import sys
from typing import Annotated

import typer

from .._basics.version import VERSION
from .._commands.catalog import application, register
from .._presentation.concepts import concepts_page
from .batch import batch

app = application()
register(app, "batch", batch, "jobs.txt -o results.jsonl")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"certlll {VERSION}")
        raise typer.Exit


def _show_concepts(wanted: bool) -> None:
    if wanted:
        print(concepts_page(), end="")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version.")
    ] = False,
    concepts: Annotated[
        bool,
        typer.Option(
            "--concepts",
            callback=_show_concepts,
            help="Explain the lemma and our words (slack, margin, mu, wdag, ...) on a small example.",
        ),
    ] = False,
) -> None:
    """The Lovász Local Lemma, with certificates and an independent checker.

    Exit codes: 0 established, 1 the opposite (or not verified), 2 bad usage or input, 3 undecided,
    4 internal error.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that the worker is stopped
    gc.set_threshold(50_000)  # loading Numba makes many objects and little garbage
    app(prog_name="certlll")
