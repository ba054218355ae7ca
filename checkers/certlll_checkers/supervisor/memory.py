"""Amounts of memory: as users write them, and as a process holds them."""

import os
import re
from contextlib import suppress
from fractions import Fraction

from ..errors import InputError, quote
from ..options import option

MEGABYTE = 2**20
_UNITS = {"k": 2**10, "": MEGABYTE, "m": MEGABYTE, "g": 2**30, "t": 2**40}
_AMOUNT = re.compile(r"([0-9]{1,20}(?:\.[0-9]{1,20})?) *(?:([kmgt])(?:i?b)?)?", re.IGNORECASE)


def parse_amount(text: str) -> int:
    """The bytes in `500M`, `1.5G` or `2GiB`. Units are powers of 1,024, and a bare number counts megabytes."""
    match = _AMOUNT.fullmatch(text.strip())
    amount = int(Fraction(match[1]) * _UNITS[(match[2] or "").lower()]) if match else 0
    if not amount:
        raise InputError(f"{option('memory_limit')} takes an amount such as 500M or 2G, not {quote(text)}.")
    return amount


def resident_bytes(process: int) -> int:
    """The memory that a process and its descendants hold."""
    if os.path.exists(f"/proc/self/task/{os.getpid()}/children"):
        return _from_proc(process)
    return _from_ps(process)


def _from_proc(process: int) -> int:
    """On Linux. Any of the processes may end while it is being looked at."""
    total = 0
    with suppress(FileNotFoundError, ProcessLookupError):
        with open(f"/proc/{process}/statm") as sizes:
            total += int(sizes.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        with open(f"/proc/{process}/task/{process}/children") as children:
            total += sum(_from_proc(int(child)) for child in children.read().split())
    return total


def _from_ps(process: int) -> int:
    """On other POSIX systems."""
    import subprocess

    listing = subprocess.check_output(["ps", "-A", "-o", "pid=", "-o", "ppid=", "-o", "rss="])
    rows = [tuple(map(int, line.split())) for line in listing.splitlines()]
    family = [process]
    for member in family:
        family += [child for child, parent, _ in rows if parent == member]
    return _UNITS["k"] * sum(kilobytes for member, _, kilobytes in rows if member in family)
