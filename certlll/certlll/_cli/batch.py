"""The command `batch`."""

from collections import Counter
from typing import Annotated

from typer import Argument, Option

from .. import _batch
from .._commands import options
from .._commands.output import Sink, printable, table
from .._commands.terminal import working


def _row(job: _batch.JobResult) -> tuple[str, ...]:
    reason = (job.result or {}).get("reason") or job.stderr.rpartition("\n")[2].removeprefix("error: ")
    remark = f"  # {reason}" if job.exit_code and reason else ""
    return f"line {job.line}", job.status, printable(job.command + remark)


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
    json: options.Json = False,
    quiet: options.Quiet = False,
) -> int:
    """Run many commands, here or on a cluster."""
    with working(quiet):
        result = _batch.batch(file, output=output, jobs=jobs, scheduler=scheduler, time_limit=time_limit)
    counts = Counter(job.status for job in result.jobs)
    summary = ", ".join(f"{count:,} {status}" for status, count in counts.most_common())
    earlier = f" ({result.skipped:,} from an earlier run)" if result.skipped else ""
    details = [*table(list(map(_row, result.jobs))), f"jobs: {summary}{earlier}"]
    Sink(None, json, quiet).show(result, details, f"s {result.status.upper()}")
    return result.exit_code
