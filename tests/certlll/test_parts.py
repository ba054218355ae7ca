"""Parts of work run side by side, wait for those that they need, and give their outcomes in order."""

import os
import threading
import time

import psutil
import pytest

from certlll._basics import parts
from certlll._basics.feedback import Listener
from certlll._basics.parts import Part
from certlll_checkers.errors import InputError
from certlll_checkers.supervisor import watch
from certlll_checkers.supervisor.outcomes import Stopped
from certlll_checkers.supervisor.watch import Limits
from support import eventually


@pytest.fixture(autouse=True)
def three_cores(monkeypatch):
    monkeypatch.setattr(parts, "_cores", lambda: 3)
    monkeypatch.setattr(watch, "GRACE_SECONDS", 0)


def outcomes(work, threads=None, seconds=None):
    return list(parts.side_by_side(work, Limits(seconds), threads, print))


def forever(_):
    time.sleep(10**6)


def test_an_earlier_part_may_end_after_a_later_one(tmp_path):
    flag = tmp_path / "flag"
    work = [Part(lambda _: eventually(flag.exists) and "first"), Part(lambda _: flag.touch() or "second")]
    assert outcomes(work) == ["first", "second"]


@pytest.mark.parametrize(("threads", "most"), [(1, 1), (2, 2), (None, 3), (50, 3)])
def test_no_more_run_at_once_than_the_threads_and_the_cores(monkeypatch, threads, most):
    running = []
    others = len(psutil.Process().children())
    monkeypatch.setattr(
        parts, "wait_for", lambda _: running.append(len(psutil.Process().children()) - others)
    )
    assert outcomes([Part(lambda _: 0)] * 6, threads) == [0] * 6
    assert max(running) == most


@pytest.mark.parametrize("run", [outcomes, parts.in_turn])
def test_a_part_gets_the_outcomes_that_it_waits_for(run):
    work = [
        Part(lambda _: "a"),
        Part(lambda _: "b"),
        Part("".join, after=[1, 0]),
        Part("".join, after=[2, 2]),
    ]
    assert list(run(work)) == ["a", "b", "ba", "baba"]


def test_a_part_that_waits_for_a_stopped_one_learns_of_that():
    stopped, told = outcomes([Part(forever), Part(lambda needed: needed[0].limit, after=[0])], seconds=1.5)
    assert (type(stopped), told) == (Stopped, "time")


def test_the_error_of_the_first_part_is_raised_and_no_worker_is_left(tmp_path):
    def second(_):
        (tmp_path / "pid").write_text(str(os.getpid()))
        (tmp_path / "pid").rename(tmp_path / "second")
        raise InputError("second")

    def first(_):
        eventually((tmp_path / "second").exists)
        eventually(lambda: not psutil.pid_exists(int((tmp_path / "second").read_text())))
        raise InputError("first")

    before = psutil.Process().children()
    with pytest.raises(InputError, match="first"):
        outcomes([Part(first), Part(second), Part(forever), Part(forever, after=[1])])
    assert psutil.Process().children() == before


@pytest.mark.parametrize(
    ("system", "running", "threads", "forks"),
    [("linux", 1, 2, True), ("linux", 2, 2, False), ("darwin", 1, 2, False), ("linux", 1, None, False)],
)
def test_a_users_program_is_forked_only_on_request_and_where_that_is_safe(
    monkeypatch, system, running, threads, forks
):
    monkeypatch.setattr(parts.sys, "platform", system)
    monkeypatch.setattr(threading, "active_count", lambda: running)
    (process,) = Listener().run_parts([Part(lambda _: os.getpid())], 60, threads)
    assert (process != os.getpid()) == forks
