"""A program that runs Coq in a folder of its own, and leaves nothing behind.

Its argument is the path of `coqc`. The file comes on standard input and ends in a zero byte. The input then stays
open. It closes when the caller dies, however that dies, and Coq is then killed and the folder removed.
"""

import os
import signal
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

_READ_BYTES = 2**20


def _stop_with_caller(coq: "subprocess.Popen[bytes]") -> None:
    os.read(0, 1)
    coq.kill()


def main() -> int:
    for number in (signal.SIGINT, signal.SIGTERM):  # they reach the caller too
        signal.signal(number, signal.SIG_IGN)
    text = bytearray()
    while not text.endswith(b"\0"):
        block = os.read(0, _READ_BYTES)
        if not block:
            return 1
        text += block
    with tempfile.TemporaryDirectory(prefix="certlll-coq-") as folder:
        Path(folder, "Certified.v").write_bytes(text[:-1])
        coq = subprocess.Popen([sys.argv[1], "-noglob", "Certified.v"], cwd=folder, stdin=subprocess.DEVNULL)
        threading.Thread(target=_stop_with_caller, args=(coq,), daemon=True).start()
        return coq.wait()


if __name__ == "__main__":
    sys.exit(main())
