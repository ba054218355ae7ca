"""The jobs file: each line is parsed by the command line's own parser, which also tells the job's files."""

import os
import shlex
from dataclasses import dataclass, replace
from typing import Any

from typer.main import get_group

from certlll_checkers.errors import InputError, quote
from certlll_checkers.readers.source import Source

from .._basics.feedback import warn
from .._commands.catalog import COMMANDS, application
from .._commands.declaration import File


@dataclass(frozen=True)
class Job:
    command: str
    """The words in one spelling. It identifies the job, wherever its line moves."""
    line: int
    words: tuple[str, ...]
    prints_json: bool
    reads: tuple[str, ...]
    writes: tuple[str, ...]
    after: frozenset[str] = frozenset()
    """The commands that write what this one reads."""

    def arguments(self, memory_limit: str | None) -> list[str]:
        """Its command line. The batch's limit on memory applies unless the job has its own, which comes later."""
        name, *rest = self.words
        added = ["--json"] if self.prints_json else []
        if memory_limit is not None:
            added += ["--memory-limit", memory_limit]
        return [name, *added, *rest]


def read_jobs(path: str, results: str | None) -> list[Job]:
    """The distinct jobs of a file, in order."""
    commands = _commands()
    source = Source.load(path)
    jobs: dict[str, Job] = {}
    for number, line in source.lines(("#",)):
        try:
            job = _parse(number, _words(line), commands)
        except ValueError as error:
            raise source.error(number, str(error)) from None
        if jobs.setdefault(job.command, job) is not job:
            source.warn(number, f"repeats line {jobs[job.command].line}, and is left out")
    if not jobs:
        raise InputError(f"{source.name}: has no jobs. Write one certlll command on each line.")
    own = [os.path.realpath(name) for name in (path, results) if name and name != "-"]
    if len(set(own)) < len(own):
        raise InputError(f"{results}: is an input of this command. Name another file.")
    linked = _link(source, list(jobs.values()), own)
    for message in source.warnings:
        warn(message)
    return linked


def _commands() -> dict[str, Any]:
    return dict(get_group(application()).commands)


def _native(word: str) -> str:
    """Where the locale cannot spell a word, it stands for its bytes in UTF-8."""
    try:
        os.fsencode(word)
    except UnicodeEncodeError:
        return os.fsdecode(word.encode())
    return word


def _words(line: str) -> list[str]:
    """The words of a line, as a shell splits them. (shlex by itself would start a comment within a word.)"""
    lexer = shlex.shlex(line, posix=True)
    lexer.whitespace_split = True
    lexer.commenters = ""
    lexer.whitespace += "\N{NO-BREAK SPACE}"
    stream: Any = lexer.instream
    words = []
    try:
        for word in lexer:
            words.append(_native(word))
            if line[stream.tell() :].lstrip().startswith("#"):
                break
    except ValueError:
        raise ValueError("a quotation is not closed, or the line ends in a backslash.") from None
    return words[1:] if words[:1] == ["certlll"] else words


def _parse(line: int, words: list[str], commands: dict[str, Any]) -> Job:
    name, *rest = words or [""]
    if name not in commands:
        raise ValueError(f"{quote(name)} is not a command for a batch. Choose from {', '.join(commands)}.")
    try:
        values = commands[name].make_context(name, list(rest), help_option_names=[]).params
    except Exception as error:  # the class of a usage error depends on Typer's version
        if not hasattr(error, "format_message"):
            raise
        raise ValueError(f"{name}: {error.format_message()}") from None
    if values.get("competition"):
        raise ValueError("--competition has exit codes of its own, so a batch cannot use it.")
    command = COMMANDS[name]
    reads = command.files(values, File.READ)
    writes = command.files(values, File.WRITTEN)
    if "-" in reads or ("-" in writes and command.prints_json):
        raise ValueError("a job has no standard input or output. Name a file in place of -.")
    kept = tuple(path for path in writes if path not in ("-", os.devnull))
    return Job(shlex.join(words), line, tuple(words), command.prints_json, tuple(reads), kept)


def _link(source: Source, jobs: list[Job], own: list[str]) -> list[Job]:
    """The jobs, each with those that it must wait for. `own` are the batch's own files, which none may write.

    A file has one writer, which comes before its readers. So no job makes another's result stale.
    """
    writers: dict[str, Job] = {}
    users: dict[str, Job] = {}
    linked = []
    for job in jobs:
        reads = list(map(os.path.realpath, job.reads))
        after = frozenset(writers[path].command for path in reads if path in writers)
        linked.append(replace(job, after=after))
        users |= dict.fromkeys(reads, job)
        for path in job.writes:
            real = os.path.realpath(path)
            if real in own:
                raise source.error(
                    job.line, f"writes {quote(path)}, a file of the batch itself. Name another."
                )
            if real in users:
                cause = (
                    f"writes {quote(path)}, which line {users[real].line} already uses. Name another file."
                )
                raise source.error(job.line, cause)
            users[real] = job
            writers[real] = job
    return linked
