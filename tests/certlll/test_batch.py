import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import psutil
import pytest

from certlll import InputError, InputWarning
from certlll._batch import batch, execute
from certlll._batch.digests import digests
from certlll._batch.jobs import read_jobs
from certlll._batch.journal import Journal
from support import EXAMPLES, ROOT, eventually, gone, run

STUCK = "info pipe.cnf"  # nobody writes to the pipe, so this never ends


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(EXAMPLES / "fano.hgr", tmp_path)
    Path("a.cnf").write_text("p cnf 2 1\n1 2 0\n")
    Path("good.txt").write_text("s SATISFIABLE\nv 1 -2 0\n")
    Path("bad.txt").write_text("s SATISFIABLE\nv -1 -2 0\n")
    os.mkfifo("pipe.cnf")


def jobs(*lines):
    Path("jobs.txt").write_text("".join(f"{line}\n" for line in lines))
    return "jobs.txt"


def statuses(result):
    return [job.status for job in result.jobs]


def recorded():
    path = Path("r.jsonl")
    return [json.loads(line) for line in path.read_bytes().split(b"\n")[:-1]] if path.exists() else []


@contextmanager
def started(module, *arguments):
    command = [sys.executable, "-m", module, *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def stuck_child(*parents):
    for parent in parents:
        with suppress(psutil.Error):
            for child in psutil.Process(parent.pid).children():
                if "pipe.cnf" in child.cmdline():
                    return child


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("rm -rf x", "'rm' is not a command"),
        ("certlll", "is not a command"),
        ("batch jobs.txt", "'batch' is not a command"),
        ("info 'a.cnf", "quotation is not closed"),
        ("info a.cnf > out", "extra argument"),
        ("info a.cnf --help", "No such option"),
        ("verify a.cnf", "Missing argument"),
        ("solve a.cnf --seed x", "not a valid int"),
        ("verify a.cnf -", "no standard input"),
        ("solve a.cnf --competition", "exit codes of its own"),
        ("solve a.cnf -o ./g.col", "line 1 already uses"),
        ("solve a.cnf -o r.jsonl", "a file of the batch itself"),
        ("solve a.cnf -o jobs.txt", "a file of the batch itself"),
    ],
)
def test_a_bad_line_stops_everything(line, message):
    with pytest.raises(InputError, match=f"^jobs.txt:3: .*{message}"):
        batch(jobs("generate grid --rows 2 --columns 2 -o g.col", "", line), output="r.jsonl")
    assert not Path("g.col").exists() and not Path("r.jsonl").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"jobs": 0}, "at least 1"),
        ({"time_limit": 0}, "above 0"),
        ({"output": "jobs.txt"}, "is an input"),
        ({"output": "a.cnf"}, "a.cnf:1: is not a result"),
        ({"output": "r.jsonl.gz"}, "plain file"),
        ({"output": "pipe.cnf"}, "plain file"),
        ({"output": "no/r.jsonl"}, "folder does not exist"),
        ({"scheduler": ""}, "not the address"),
        ({"scheduler": "127.0.0.1"}, "not the address"),
        ({"scheduler": "bogus://127.0.0.1:x"}, "not the address"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        batch(jobs("info fano.hgr"), **options)
    assert Path("a.cnf").read_text() == "p cnf 2 1\n1 2 0\n"


def test_no_jobs_is_no_success():
    with pytest.raises(InputError, match="has no jobs"):
        batch(jobs("# nothing", ""))


def test_missing_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install 'certlll\[cluster\]'"):
        batch(jobs("info a.cnf"), scheduler="unused")


def test_one_batch_at_a_time():
    with Journal("r.jsonl"), pytest.raises(InputError, match="another batch"):
        batch(jobs("info a.cnf"), output="r.jsonl")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_words_and_files(encoding):
    text = "# é\r\ncertlll solve 'é $x.cnf' -o c#1 # it's so\r\n\r\nverify a c#1 --blocks=b --smtlib s\r\n"
    Path("jobs.txt").write_bytes(text.encode(encoding))
    first, second = read_jobs("jobs.txt", None)
    assert (first.line, first.reads, first.writes) == (2, ("é $x.cnf",), ("c#1",))
    assert (second.reads, second.writes, second.after) == (("a", "c#1", "b"), ("s",), {first.command})


def test_a_job_waits_for_its_input_and_follows_it():
    file = jobs("generate grid --rows 2 --columns 3 -o g.col", "info g.col")
    assert batch(file, output="r.jsonl", jobs=2).jobs[1].result["vertices"] == 6
    jobs("generate grid --rows 3 --columns 3 -o g.col", "info g.col")
    assert batch(file, output="r.jsonl", jobs=2).jobs[1].result["vertices"] == 9
    assert len(recorded()) == 2


def test_exit_code_and_torn_line():
    lines = ["verify a.cnf good.txt", "verify a.cnf bad.txt", "info absent.cnf"]
    done = run("batch", jobs(*lines), "-o", "r.jsonl", "--json")
    assert done.returncode == 2
    assert [job["status"] for job in json.loads(done.stdout)["jobs"]] == ["verified", "rejected", "error"]
    with open("r.jsonl", "ab") as stream:
        stream.write(b'{"command": "info a.c')
    with pytest.warns(InputWarning, match="r.jsonl:4: this line was cut short"):
        result = batch(jobs(*lines[:2]), output="r.jsonl")
    assert (result.exit_code, result.skipped, bool(result)) == (1, 2, False)
    assert Path("r.jsonl").read_bytes().endswith(b"}\n")
    done = run("batch", jobs("", lines[0]), "-o", "r.jsonl", "--quiet")
    assert (done.returncode, done.stdout) == (0, "s PASSED\n")


@pytest.mark.parametrize(
    ("name", "old", "new"), [("a.cnf", "1 2 0", "2 2 0"), ("good.txt", "1 -2 0", "-1 -2 0")]
)
def test_a_changed_file_is_verified_again(name, old, new):
    assert batch(jobs("verify a.cnf good.txt"), output="r.jsonl")
    before = os.stat(name)
    Path(name).write_text(Path(name).read_text().replace(old, new))
    os.utime(name, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert statuses(batch("jobs.txt", output="r.jsonl")) == ["rejected"]
    assert [record["status"] for record in recorded()] == ["rejected"]
    assert json.loads(Path("r.jsonl.stale").read_text())["status"] == "verified"


def test_a_verdict_needs_the_files_and_version_that_the_batch_saw():
    (job,) = read_jobs(jobs("verify a.cnf good.txt"), None)
    task = execute.Task(job, os.getcwd(), digests(".", job.reads), None)
    assert "Install 0 there" in execute.execute(replace(task, version="0"), lambda: False).stderr

    def meddle():
        with open("good.txt", "a") as stream:
            stream.write("c\n")

    during = execute.execute(task, meddle)
    before = execute.execute(task, lambda: False)
    assert (during.status, before.status) == ("error", "error")
    assert "while the job ran" in during.stderr and "sees another file" in before.stderr


@pytest.mark.parametrize("code", ["pass", "raise ImportError", "raise SystemExit(100)"])
def test_a_broken_child_gives_no_verdict(code, monkeypatch):
    monkeypatch.setattr(execute, "_CHILD", ("-c", code))
    result = batch(jobs("verify a.cnf good.txt"))
    assert (statuses(result), result.exit_code) == (["crashed"], 4)


def test_time_limit():
    result = batch(jobs(STUCK), time_limit=0.2)
    assert (statuses(result), result.exit_code) == (["timeout"], 3)


def test_a_job_that_lacked_memory_runs_again():
    Path("wide.col").write_text("p edge 49000000 0\n")
    file = jobs("info wide.col", "info a.cnf --memory-limit 2G")
    assert statuses(batch(file, output="r.jsonl", memory_limit="1M")) == ["out-of-memory", "done"]
    again = batch(file, output="r.jsonl")
    assert (statuses(again), again.skipped) == (["done", "done"], 1)


def test_results_stored_with_the_first_release_are_read_whole():
    stored = ROOT / "tests" / "samples" / "batch" / "results.jsonl"
    shutil.copy(stored, "r.jsonl")
    with Journal("r.jsonl") as journal:
        assert list(map(vars, journal.results)) == list(map(json.loads, stored.read_text().splitlines()))


def test_the_rest_go_on_after_a_death():
    with started("certlll", "batch", jobs(STUCK, "info a.cnf"), "-o", "r.jsonl", "--jobs", "1") as process:
        eventually(lambda: stuck_child(process)).kill()
        assert process.wait(120) == 4
    assert [record["status"] for record in recorded()] == ["crashed", "done"]


@pytest.mark.parametrize(
    ("number", "code"), [(signal.SIGINT, 130), (signal.SIGTERM, 143), (signal.SIGKILL, -9)]
)
def test_a_signal_loses_no_result_and_leaves_no_process(number, code):
    with ExitStack() as stack:
        stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        file = jobs("info a.cnf", STUCK)
        process = stack.enter_context(started("certlll", "batch", file, "-o", "r.jsonl", "--jobs", "1"))
        child = eventually(lambda: stuck_child(process))
        process.send_signal(number)
        assert process.wait(120) == code
    eventually(lambda: gone(child))
    assert [record["command"] for record in recorded()] == ["info a.cnf"]
    assert batch(jobs("info a.cnf"), output="r.jsonl").skipped == 1


def test_cluster():
    def address():
        with suppress(OSError, ValueError):
            return json.loads(Path("scheduler.json").read_text())["address"]

    loopback = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    with ExitStack() as stack:
        stack.enter_context(
            started("dask", "scheduler", *loopback, "--port", "0", "--scheduler-file", "scheduler.json")
        )
        scheduler = eventually(address)
        worker = [
            "dask",
            "worker",
            scheduler,
            *loopback,
            "--no-nanny",
            "--nthreads",
            "1",
            "--local-directory",
            ".",
        ]
        workers = [stack.enter_context(started(*worker)) for _ in range(2)]
        lines = ["verify a.cnf good.txt", "verify a.cnf bad.txt", "info absent.cnf"]
        file = jobs(*lines, STUCK)
        with started("certlll", "batch", file, "-o", "r.jsonl", "--scheduler", scheduler, "--jobs", "1"):
            first = eventually(lambda: stuck_child(*workers))
            first.parent().kill()
            eventually(lambda: gone(first))
            second = eventually(lambda: stuck_child(*workers))
        eventually(lambda: gone(second))
    local = [vars(job) | {"seconds": 0} for job in batch(jobs(*lines)).jobs]
    assert [record | {"seconds": 0} for record in recorded()] == local
    assert [job["status"] for job in local] == ["verified", "rejected", "error"]
