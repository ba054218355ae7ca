"""What surrounds every command: warnings and progress on standard error, and errors as exit codes."""

import os
import sys
import threading
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec

import typer

from certlll_checkers.errors import InputError
from certlll_checkers.options import naming_flags

from .._basics.feedback import LISTENER, InputWarning, Listener

if TYPE_CHECKING:
    from rich.progress import Progress

P = ParamSpec("P")
_PATIENCE = 0.7


class _ProgressBar:
    """Appears only once the work has taken a while, and disappears when it is done."""

    def __init__(self) -> None:
        self._state = ("starting", 0.0, 0.0)
        self._finished = threading.Event()
        self._thread = threading.Thread(target=self._draw, daemon=True)
        self._thread.start()

    def update(self, stage: str, done: float, total: float) -> None:
        self._state = (stage, done, total)

    def close(self) -> None:
        self._finished.set()
        self._thread.join()

    def _draw(self) -> None:
        if self._finished.wait(_PATIENCE):
            return
        with _new_progress() as progress:
            shown, task = None, progress.add_task("")
            while True:
                stage, done, total = self._state
                if stage != shown:
                    progress.remove_task(task)
                    shown, task = stage, progress.add_task(stage, total=total or None)
                progress.update(task, completed=done, refresh=True)
                if self._finished.wait(0.1):
                    return


def _new_progress() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    return Progress(
        *columns, console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
    )


def note(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


@contextmanager
def working(quiet: bool) -> Iterator[None]:
    """Show warnings, and on a terminal, progress."""

    def say(message: str) -> None:
        if not quiet:
            note(message)

    bar = _ProgressBar() if not quiet and sys.stderr.isatty() else None
    compiling = "note: compiling kernels for this machine. It takes some seconds, and only once."
    token = LISTENER.set(Listener(bar.update if bar else None, lambda: say(compiling)))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", InputWarning)
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            yield
    finally:
        LISTENER.reset(token)
        if bar:
            bar.close()


def exit_code(command: Callable[P, int]) -> Callable[P, None]:
    """Exit with the code that a command returns. No failure may look like a verdict."""

    @wraps(command)
    def run(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            with naming_flags():
                code = command(*args, **kwargs)
            sys.stdout.flush()
        except InputError as error:
            note(f"error: {error}")
            code = 2
        except KeyboardInterrupt:
            note("interrupted")
            code = 130
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            code = 141
        except Exception as error:
            if os.environ.get("CERTLLL_DEBUG"):
                traceback.print_exc()
            note(f"internal error: {type(error).__name__}: {error}. Set CERTLLL_DEBUG=1 for details.")
            code = 4
        raise typer.Exit(code)

    return run
