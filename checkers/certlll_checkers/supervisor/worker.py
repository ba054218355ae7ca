"""The worker's side: running the work, and what it may tell the supervisor meanwhile."""

import os
import pickle
import select
import signal
import threading
from collections.abc import Callable
from typing import Literal, NoReturn

from ..errors import InputError
from .outcomes import of_error

Topic = Literal["result", "error", "best", "news", "pause", "resume", "release"]
LENGTH_BYTES = 8
"""A message is its length in this many bytes, and then a pickled pair of its topic and its content."""


class Link:
    """The worker's line to its supervisor. Any thread may use it."""

    def __init__(self, send: Callable[[Topic, object], None]) -> None:
        self._send = send

    def tell(self, news: object) -> None:
        """Pass on something for the user to see now, such as a warning."""
        self._send("news", news)

    def offer(self, best: object) -> None:
        """Name the result that stands if the work is stopped before it finds a better one."""
        self._send("best", best)

    def pause(self) -> None:
        """Stop the clock, until `resume`."""
        self._send("pause", None)

    def resume(self) -> None:
        self._send("resume", None)

    def release(self) -> None:
        """End the limits, because from now on the worker supervises each part of its work by itself."""
        self._send("release", None)


def _sender(pipe: int) -> Callable[[Topic, object], None]:
    stream = os.fdopen(pipe, "wb")
    lock = threading.Lock()

    def send(topic: Topic, content: object) -> None:
        message = pickle.dumps((topic, content), pickle.HIGHEST_PROTOCOL)
        with lock:
            stream.write(len(message).to_bytes(LENGTH_BYTES))
            stream.write(message)
            stream.flush()

    return send


def _end_with_supervisor(lifeline: int) -> None:
    """Nothing is written to the pipe `lifeline`. Its other end closes when the supervisor dies, however it dies."""
    import fcntl

    def wait_and_exit(seconds: float | None) -> None:
        if select.select([lifeline], [], [], seconds)[0]:
            os.kill(os.getpid(), signal.SIGKILL)

    if hasattr(fcntl, "F_SETSIG"):  # Linux sends the signal itself, even during a long operation
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
        wait_and_exit(0)
    else:
        threading.Thread(target=wait_and_exit, args=(None,), daemon=True).start()


def run(work: Callable[[Link], object], pipe: int, lifeline: int) -> NoReturn:
    """In the forked process: do the work, and send its result or its error through `pipe`."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the supervisor too
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        _end_with_supervisor(lifeline)
        send = _sender(pipe)
        try:
            send("result", work(Link(send)))
        except InputError as error:
            send("error", error)
        except Exception as error:
            send("error", of_error(error))
    finally:
        os._exit(1)
