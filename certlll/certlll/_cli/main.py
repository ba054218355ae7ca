"""The `certlll` command."""

import gc
import signal
import sys
from typing import Annotated

_INTERRUPTED = 128 + signal.SIGINT

try:
    import typer

    from certlll_checkers.streams import discard_stdout, prepare_streams

    from .._basics.outcomes import ExitCode
    from .._basics.version import VERSION
    from .._commands.catalog import application, register
    from .._commands.terminal import note
    from .._presentation.concepts import concepts_page
    from .batch import batch
except KeyboardInterrupt:  # loading takes long enough for a Ctrl-C, and `main` is not yet there to catch it
    sys.exit(_INTERRUPTED)

app = application()
register(app, "batch", batch, "jobs.txt -o results.jsonl")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"certlll {VERSION}", flush=True)
        raise typer.Exit


def _show_concepts(wanted: bool) -> None:
    if wanted:
        print(concepts_page(), end="", flush=True)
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
    prepare_streams()
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))  # so that the worker is stopped
    gc.set_threshold(50_000)  # loading Numba makes many objects and little garbage
    try:
        app(prog_name="certlll")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    except OSError as error:  # from the help or the version; a command reports its own
        discard_stdout()
        note(f"error: the output cannot be written: {error.strerror}")
        sys.exit(ExitCode.WRONG_USAGE)
