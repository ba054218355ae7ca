"""The user's terminal: warnings and progress on standard error, output, and errors as exit codes."""

import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NoReturn

import typer

from certlll_checkers.errors import InputError
from certlll_checkers.options import naming_flags
from certlll_checkers.streams import discard_stdout
from certlll_checkers.supervisor.outcomes import Stopped, of_error

from .._basics.feedback import LISTENER, InputWarning, Listener
from .._basics.files import write_as_it_is
from .._basics.outcomes import ExitCode
from .answer import Output
from .progress import ProgressBar

_INTERRUPTED = 130
_CLOSED_PIPE = 141
"""As a shell reports them: 128 plus the number of the signal."""

News = str | tuple[str, float, float]
"""A line for standard error, or a stage with how much of it is done and its total."""


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def shows_progress(quiet: bool) -> bool:
    return not quiet and sys.stderr.isatty()


@contextmanager
def showing_news(quiet: bool) -> Iterator[Callable[[News], None]]:
    """Gives the function that shows a piece of news."""
    bar = ProgressBar()

    def show(news: News) -> None:
        if isinstance(news, str):
            if not quiet:
                note(news)
        elif shows_progress(quiet):
            bar.update(*news)

    try:
        yield show
    finally:
        bar.close()


@contextmanager
def listening(listener: Listener, tell: Callable[[News], None]) -> Iterator[None]:
    """Within this block, operations report to `listener`, and their warnings go to `tell`."""
    token = LISTENER.set(listener)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: tell(f"warning: {message}")
            yield
    finally:
        LISTENER.reset(token)


def write(output: Output, *, quiet: bool, to_stderr: bool = False) -> None:
    """Write the files first, so that the last line vouches for them."""
    for path, data in output.files.items():
        write_as_it_is(path, data)
    for message in [] if quiet else output.notes:
        note(message)
    try:
        print(output.text, end="", file=sys.stderr if to_stderr else sys.stdout, flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        discard_stdout()
        raise InputError(f"the output cannot be written: {error.strerror}") from None


def exit_with(run: Callable[[], int]) -> NoReturn:
    """Exit with the code that `run` returns. No failure may look like a verdict."""
    try:
        with naming_flags():
            code = run()
    except InputError as error:
        note(f"error: {error}")
        code = ExitCode.WRONG_USAGE
    except KeyboardInterrupt:
        note("interrupted")
        code = _INTERRUPTED
    except BrokenPipeError:
        discard_stdout()
        code = _CLOSED_PIPE
    except Exception as error:
        code = _report_failure(error)
    raise typer.Exit(int(code))


def _report_failure(error: Exception) -> ExitCode:
    failure = of_error(error)
    if isinstance(failure, Stopped):
        note(f"undecided: {failure.reason}")
        return ExitCode.UNDECIDED
    if os.environ.get("CERTLLL_DEBUG"):
        note(failure.details)
    note(f"internal error: {failure.reason}. Set CERTLLL_DEBUG=1 for details.")
    return ExitCode.INTERNAL_ERROR
