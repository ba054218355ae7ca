"""The process of one job. It ends when its parent does, even if that was killed outright."""

import os
import signal
import sys
import threading
import time

from .._basics.outcomes import ExitCode
from .._batch.execute import FINISHED, GRACE
from .main import main as command_line


def _follow_parent(lifeline: int) -> None:
    """Wait until the batch has gone, and then end this job's whole process group."""
    os.read(lifeline, 1)  # nothing is ever sent, so this returns when the other end is closed
    os.killpg(0, signal.SIGTERM)
    time.sleep(GRACE)
    os.killpg(0, signal.SIGKILL)


def main() -> None:
    """Run the command line. Standard input is the batch's lifeline, so the command gets an empty one."""
    threading.Thread(target=_follow_parent, args=(os.dup(0),), daemon=True).start()
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    try:
        command_line()
    except SystemExit as end:
        if isinstance(end.code, int) and end.code in list(ExitCode):
            sys.exit(FINISHED + end.code)
        raise
