"""The cache of compiled kernels, in a copy of the package, and the clock that leaves compilation out."""

import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numba
import pytest

from certlll_solvers import jit

CALLER = """
from .callee import scaled
from .jit import kernel

@kernel
def answer(x):
    return scaled(x) + 1
"""
CALLEE = """
from .constants import FACTOR
from .jit import helper

@helper
def scaled(x):
    return FACTOR * x
"""
RUN = """
from scratch import jit
from scratch.caller import answer
{before}
starts = []
jit.watch_compilation(lambda: starts.append(1), lambda: None)
print(answer(10), len(starts))
"""


class Scratch:
    """A package with the real `jit`, and a kernel whose callee and constant are in other files."""

    def __init__(self, root):
        self.root = root
        self.package = root / "scratch"
        self.cache = root / "cache"
        self.package.mkdir()
        for name in ("jit.py", "kernel_cache.py"):
            shutil.copy(Path(jit.__file__).with_name(name), self.package)
        self.write("__init__.py", "")
        self.write("caller.py", CALLER)
        self.write("callee.py", CALLEE)
        self.write("constants.py", "FACTOR = 2")

    def write(self, name, text):
        (self.package / name).write_text(text)

    def run(self, before="", **variables):
        """The kernel's answer in a new process, and the number of outermost compilations."""
        done = subprocess.run(
            [sys.executable, "-B", "-c", RUN.format(before=before)],
            cwd=self.root,
            env=os.environ | {"NUMBA_CACHE_DIR": str(self.cache)} | variables,
            capture_output=True,
            text=True,
        )
        assert done.stderr == ""
        return tuple(map(int, done.stdout.split()))

    def entries(self):
        return sorted(path for path in self.cache.rglob("*") if path.is_file())


@pytest.fixture
def scratch(tmp_path):
    return Scratch(tmp_path)


def test_a_changed_callee_or_constant_recompiles_and_replaces_the_entries(scratch):
    assert scratch.run() == (21, 1)
    assert scratch.run() == (21, 0)
    entries = scratch.entries()
    scratch.write("constants.py", "FACTOR = 3")
    assert scratch.run() == (31, 1)
    scratch.write("callee.py", CALLEE.replace("*", "+"))
    assert scratch.run() == (14, 1)
    assert scratch.entries() == entries


def test_damaged_entries_are_compiled_again(scratch):
    def one_bit_flipped(content):
        middle = len(content) // 2
        return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]

    scratch.run()
    for damage in (lambda content: b"", lambda content: content[:-100], one_bit_flipped):
        for entry in scratch.entries():
            entry.write_bytes(damage(entry.read_bytes()))
        assert scratch.run() == (21, 1)
    assert scratch.run() == (21, 0)


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a limit on the size of files")
def test_a_full_folder_is_left_clean(scratch):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"
    assert scratch.run(limit) == (21, 1)
    assert scratch.entries() == []


def test_kernels_run_without_any_folder_for_the_cache(scratch):
    for blocked in (scratch.cache, scratch.package / "__pycache__"):
        blocked.write_text("a file, where a folder should be")
    assert scratch.run(XDG_CACHE_HOME=str(scratch.cache), HOME=str(scratch.cache)) == (21, 1)


def test_kernels_run_when_the_folder_is_lost_on_the_way(scratch):
    lose = "import shutil; shutil.rmtree('cache'); open('cache', 'w').close()"
    assert scratch.run(lose) == (21, 1)


@pytest.fixture
def watch():
    yield jit.watch_compilation
    jit.watch_compilation(lambda: None, lambda: None)


def test_watchers_hear_of_outermost_compilations_even_if_they_fail(watch):
    heard = []
    watch(lambda: heard.append("replaced"), lambda: heard.append("replaced"))
    watch(lambda: heard.append("start"), lambda: heard.append("end"))
    jit.on_first_compilation(lambda: heard.append("first"))
    inner = numba.njit(lambda x: x + 1)
    assert numba.njit(lambda x: inner(x))(1) == 2
    with pytest.raises(numba.TypingError):
        numba.njit(lambda x: x.missing)(1)
    assert heard == ["start", "first", "end", "start", "end"]


def test_the_clock_stands_still_while_another_thread_compiles(watch):
    started = threading.Event()
    proceed = threading.Event()

    def hold():
        started.set()
        proceed.wait()

    watch(hold, lambda: None)
    thread = threading.Thread(target=numba.njit(lambda x: x + 1), args=(1,))
    before = jit.clock()
    thread.start()
    started.wait()
    readings = {jit.clock() for _ in range(1000)}
    proceed.set()
    thread.join()
    assert len(readings) == 1
    assert before <= readings.pop() <= jit.clock()
