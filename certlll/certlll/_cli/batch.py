"""The command `batch`. It needs no supervisor, because each of its jobs has one."""

from collections import Counter
from collections.abc import Callable
from typing import Annotated

from typer import Argument, Option

from .. import _batch
from .._basics.feedback import Listener
from .._commands import options, terminal
from .._commands.answer import Answer, render
from .._commands.text import printable, table


class _Progress(Listener):
    def __init__(self, show: Callable[[terminal.News], None]) -> None:
        self._show = show

    def progress(self, stage: str, done: float, total: float) -> None:
        self._show((stage, done, total))


def batch(
    file: Annotated[
        str, Argument(metavar="JOBS", help="One certlll command on each line, or - for standard input.")
    ],
    output: Annotated[
        str | None,
        Option(
            "-o",
            "--output",
            metavar="FILE",
            help="Add results to this JSON Lines file, and skip what it has.",
        ),
    ] = None,
    jobs: Annotated[
        int | None, Option("--jobs", "-j", metavar="N", help="Jobs at a time; by default, one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster of this scheduler.")
    ] = None,
    time_limit: Annotated[float | None, Option(metavar="SECONDS", help="Stop a job after this long.")] = None,
    memory_limit: Annotated[
        str | None, Option(metavar="SIZE", help="Stop a job above this much memory, such as 500M or 2G.")
    ] = None,
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> None:
    """Run many commands, here or on a cluster."""

    def run() -> int:
        with terminal.showing_news(quiet) as show, terminal.listening(_Progress(show), show):
            result = _batch.batch(
                file,
                output=output,
                jobs=jobs,
                scheduler=scheduler,
                time_limit=time_limit,
                memory_limit=memory_limit,
            )
        terminal.write(render(_answer(result), json=json, quiet=quiet), quiet=quiet)
        return result.exit_code

    terminal.exit_with(run)


def _answer(result: _batch.Batch) -> Answer:
    counts = Counter(job.status for job in result.jobs)
    summary = ", ".join(f"{count:,} {status}" for status, count in counts.most_common())
    earlier = f" ({result.skipped:,} from an earlier run)" if result.skipped else ""
    return Answer(
        exit_code=result.exit_code,
        result=result,
        details=[*table(list(map(_row, result.jobs))), f"jobs: {summary}{earlier}"],
        conclusion=f"s {result.status.upper()}",
    )


def _row(job: _batch.JobResult) -> tuple[str, ...]:
    last_error = job.stderr.rpartition("\n")[2].removeprefix("error: ")
    reason = (job.result or {}).get("reason") or last_error
    remark = f"  # {reason}" if job.exit_code and reason else ""
    return f"line {job.line}", job.status, printable(job.command + remark)
