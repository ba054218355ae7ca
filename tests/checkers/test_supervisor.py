"""The supervisor ends work that would never end by itself, and passes on everything else unchanged."""

import errno
import fcntl
import os
import resource
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

from certlll_checkers.errors import InputError
from certlll_checkers.supervisor import memory, watch, worker
from certlll_checkers.supervisor.outcomes import Crashed, Stopped, of_death, of_error
from certlll_checkers.supervisor.watch import Limits, supervise
from support import eventually, gone

MEGABYTE = 2**20


def ignore(_):
    pass


def forever(_=None):
    time.sleep(10**6)


def raising(error):
    def work(_):
        raise error

    return work


@pytest.fixture(params=[False, True], ids=["free", "capped"])
def capped(request, monkeypatch):
    cap = 2**40 if request.param else resource.RLIM_INFINITY
    monkeypatch.setattr(resource, "getrlimit", lambda _: (cap, resource.RLIM_INFINITY))
    return request.param


def test_news_and_a_long_result_arrive_whole_and_nothing_is_left():
    def work(link):
        link.tell(os.getpid())
        link.tell("second")
        return bytes(range(256)) * 20_000

    news = []
    descriptors = psutil.Process().num_fds()
    assert supervise(work, Limits(), news.append) == bytes(range(256)) * 20_000
    assert news[1:] == ["second"] and not psutil.pid_exists(news[0])
    assert psutil.Process().num_fds() == descriptors


def test_the_time_limit_ends_one_long_operation_and_keeps_the_last_offer(monkeypatch):
    def work(link):
        link.offer("worse")
        link.offer("better")
        link.tell("ready")
        return 3**10**12

    now = [0]
    monkeypatch.setattr(watch, "monotonic", lambda: now[0])
    with pytest.raises(Stopped, match="time limit of 5 s") as caught:
        supervise(work, Limits(seconds=5), lambda _: now.insert(0, 7))
    assert (caught.value.limit, caught.value.best) == ("time", "better")


@pytest.mark.parametrize(
    ("script", "ends"),
    [
        ([106], False),  # the limit, and the second of grace
        ([106.5], True),
        ([103, "pause", 200, "resume", 203], False),
        ([103, "pause", 200, "resume", 203.5], True),
        (["release", 10**6], False),
    ],
)
def test_what_the_clock_counts(monkeypatch, script, ends):
    """The worker sets the supervisor's clock, which starts at 100, and waits until that has been looked at."""
    now = [100]
    monkeypatch.setattr(watch, "monotonic", lambda: now[0])
    seen, acknowledge = os.pipe()

    def on_news(moment):
        now[0] = moment or now[0]
        os.write(acknowledge, b".")

    def work(link):
        for step in [*script, None, None]:
            if isinstance(step, str):
                getattr(link, step)()
            else:
                link.tell(step)
                os.read(seen, 1)
        return "finished"

    outcome = "stopped"
    with suppress(Stopped):
        outcome = supervise(work, Limits(seconds=5), on_news)
    os.close(seen)
    os.close(acknowledge)
    assert outcome == ("stopped" if ends else "finished")


def test_the_memory_limit_counts_the_workers_children():
    def work(_):
        hog = "import sys; kept = b'x' * 400 * 2**20; sys.stdin.read()"
        subprocess.Popen([sys.executable, "-c", hog], stdin=subprocess.PIPE).wait()

    allowed = psutil.Process().memory_info().rss + 200 * MEGABYTE
    with pytest.raises(Stopped, match="memory limit") as caught:
        supervise(work, Limits(memory_bytes=allowed), ignore)
    assert (caught.value.limit, caught.value.best) == ("memory", None)
    assert supervise(lambda _: time.sleep(0.1), Limits(memory_bytes=allowed), ignore) is None


@pytest.mark.parametrize("has_proc", [True, False])
def test_memory_is_measured_as_psutil_does(monkeypatch, has_proc):
    if not has_proc:
        monkeypatch.setattr(os.path, "exists", lambda _: False)
        monkeypatch.setattr(memory, "_from_proc", None)
    code = "import os, sys; kept = b'x' * 2**25; os.fork() or print(flush=True); sys.stdin.read()"
    with subprocess.Popen(
        [sys.executable, "-c", code], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as child:
        child.stdout.readline()
        family = [psutil.Process(child.pid), *psutil.Process(child.pid).children()]
        eventually(lambda: memory.resident_bytes(child.pid) == sum(one.memory_info().rss for one in family))
    assert memory.resident_bytes(child.pid) == 0


@pytest.mark.parametrize(
    ("text", "amount"),
    [("500", 500 * MEGABYTE), ("500M", 500 * MEGABYTE), ("1.5 GiB", 3 * 2**29), ("2gb", 2**31), ("1k", 1024)],
)
def test_amounts_of_memory(text, amount):
    assert memory.parse_amount(text) == amount


@pytest.mark.parametrize("text", ["", "0", "-1G", "1e3", "much", "2 bytes", "9" * 5000])
def test_what_is_no_amount_of_memory(text):
    with pytest.raises(InputError, match="500M or 2G"):
        memory.parse_amount(text)


def test_errors_are_passed_on():
    with pytest.raises(InputError, match=r"^f:1: bad$"):
        supervise(raising(InputError("f:1: bad")), Limits(), ignore)
    with pytest.raises(Stopped, match="memory ran out"):
        supervise(raising(MemoryError()), Limits(), ignore)
    with pytest.raises(Crashed, match="KeyError: 1") as caught:
        supervise(raising(KeyError(1)), Limits(), ignore)
    assert "raise error" in caught.value.details


def test_a_worker_that_dies_gives_no_result(capped):
    with pytest.raises(Stopped, match="killed from outside"):
        supervise(lambda _: os.kill(os.getpid(), signal.SIGKILL), Limits(), ignore)
    with pytest.raises(Stopped if capped else Crashed, match="exit code 0"):
        supervise(lambda _: os._exit(0), Limits(), ignore)
    with pytest.raises(Stopped if capped else Crashed, match="exit code 1"):
        supervise(lambda _: sys.exit(0), Limits(), ignore)
    assert of_death(-signal.SIGXCPU).limit == "time"


def test_the_worker_leaves_ctrl_c_to_the_supervisor_and_ends_on_sigterm():
    def work(link):
        os.kill(os.getpid(), signal.SIGINT)
        link.tell("alive")
        os.kill(os.getpid(), signal.SIGTERM)

    news = []
    previous = signal.signal(signal.SIGTERM, lambda *_: None)
    on_ctrl_c = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    try:
        with pytest.raises((Crashed, Stopped), match=f"exit code -{signal.SIGTERM:d}"):
            supervise(work, Limits(), news.append)
    finally:
        signal.signal(signal.SIGTERM, previous)
        signal.signal(signal.SIGINT, on_ctrl_c)
    assert news == ["alive"]


def test_a_lack_of_memory_is_no_fault(capped):
    assert of_error(OSError(errno.ENOMEM, "no room")).limit == "memory"
    for error in (
        ImportError("failed to map"),
        OSError(errno.EIO, ""),
        RuntimeError("can't start new thread"),
    ):
        assert isinstance(of_error(error), Stopped) == capped
    assert isinstance(of_error(RuntimeError("a bug")), Crashed)


@pytest.mark.parametrize("on_linux", [True, False])
def test_the_worker_dies_with_its_supervisor(monkeypatch, tmp_path, on_linux):
    if not on_linux:
        monkeypatch.delattr(fcntl, "F_SETSIG", raising=False)

    def inner(link):
        link.tell(os.getpid())
        return 3**10**12 if on_linux else forever()

    def stop(process):
        workers.append(psutil.Process(process))
        raise KeyboardInterrupt

    workers = []
    with pytest.raises(KeyboardInterrupt):
        supervise(lambda link: supervise(inner, Limits(), link.tell), Limits(), stop)
    try:
        eventually(lambda: gone(workers[0]), seconds=20)
    finally:
        with suppress(psutil.Error):
            workers[0].kill()


def test_a_worker_whose_supervisor_is_already_gone_does_no_work():
    def work(_):
        lifeline, other_end = os.pipe()
        os.close(other_end)
        worker._end_with_supervisor(lifeline)

    with pytest.raises(Stopped, match="killed from outside"):
        supervise(work, Limits(), ignore)


def test_a_system_without_resource_limits_has_no_cap(monkeypatch):
    monkeypatch.setitem(sys.modules, "resource", None)
    assert isinstance(of_death(1), Crashed)


def test_without_fork_the_work_runs_here(monkeypatch):
    def work(link):
        link.offer("unused")
        link.pause()
        link.tell("news")
        return os.getpid()

    monkeypatch.delattr(os, "fork")
    news = []
    assert (supervise(work, Limits(seconds=1), news.append), news) == (os.getpid(), ["news"])
    with pytest.raises(InputError, match="POSIX"):
        supervise(work, Limits(memory_bytes=1), ignore)


def test_one_loop_watches_two_workers_and_closing_a_watch_kills_its_worker():
    def sleeper(link):
        link.tell(os.getpid())
        forever()

    told = []
    stuck = watch.watching(sleeper, Limits(), told.append)
    quick = watch.watching(lambda _: "done", Limits(), ignore)
    while not told:
        watch.wait_for([next(stuck)])
    with pytest.raises(StopIteration) as end:
        while True:
            watch.wait_for([next(stuck), next(quick)])
    assert (end.value.value, psutil.pid_exists(told[0])) == ("done", True)
    stuck.close()
    assert not psutil.pid_exists(told[0])


def test_a_wait_lasts_until_the_next_look_and_a_look_does_not_wait(monkeypatch):
    waits = []
    looks = watch.watching(forever, Limits(), ignore)
    pipe = next(looks)
    monkeypatch.setattr(watch.select, "select", lambda *arguments: waits.append(arguments) or ([], [], []))
    watch.wait_for([next(looks)])
    looks.close()
    assert waits == [([pipe], [], [], 0), ([pipe], [], [], watch._LOOK_SECONDS)]
