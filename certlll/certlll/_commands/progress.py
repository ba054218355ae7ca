"""A progress bar on standard error."""

import threading
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress

_PATIENCE_SECONDS = 0.7
"""Work that ends sooner gets no bar, and does not pay for loading Rich."""
REDRAW_SECONDS = 0.1


class ProgressBar:
    """Appears only once the work has taken a while, and disappears when it is closed."""

    def __init__(self) -> None:
        self._state = ("starting", 0.0, 0.0)
        self._finished = threading.Event()
        self._thread: threading.Thread | None = None

    def update(self, stage: str, done: float, total: float) -> None:
        """The thread that draws starts here and not before, so that a worker is forked without it."""
        self._state = (stage, done, total)
        if self._thread is None:
            self._thread = threading.Thread(target=self._draw, daemon=True)
            self._thread.start()

    def close(self) -> None:
        self._finished.set()
        if self._thread is not None:
            self._thread.join()

    def _draw(self) -> None:
        if self._finished.wait(_PATIENCE_SECONDS):
            return
        with _new_progress() as progress:
            shown_stage = None
            task = progress.add_task("")
            while True:
                stage, done, total = self._state
                if stage != shown_stage:
                    progress.remove_task(task)
                    task = progress.add_task(stage, total=total or None)
                    shown_stage = stage
                progress.update(task, completed=done, refresh=True)
                if self._finished.wait(REDRAW_SECONDS):
                    return


def _new_progress() -> "Progress":
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        auto_refresh=False,
        redirect_stdout=False,
    )
