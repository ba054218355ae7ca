"""What a command has to say, and the exact output that follows from that."""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, get_origin

from certlll_checkers.rationals import above, digits

from .._basics.files import compressed
from .._basics.outcomes import EXIT_CODES, ExitCode
from .._basics.results import is_too_long
from .._model.certificate import to_json
from .._model.wdag import Wdag

_ROUNDED_DIGITS = 17


@dataclass(frozen=True, kw_only=True)
class Answer:
    exit_code: int
    result: object = None
    """What `--json` prints."""
    details: Iterable[str] = ()
    conclusion: str | None = None
    """The end of the text, and all that `--quiet` prints of it."""
    files: Mapping[str, bytes | None] = field(default_factory=dict)
    """The content for each path. None says that there is nothing to write to it."""


@dataclass(frozen=True)
class Output:
    """An answer as plain data, which the worker hands to the supervisor to write."""

    exit_code: int
    files: Mapping[str, bytes]
    notes: list[str]
    text: str


def of_result(result: Any, details: Iterable[str], certificate_path: str | None = None) -> Answer:
    """The usual answer: the result's status gives the exit code and the last line, and its certificate is saved."""
    files = {}
    if certificate_path is not None:
        files[certificate_path] = None if result.certificate is None else result.certificate.to_bytes()
    return Answer(
        exit_code=EXIT_CODES[result.status],
        result=result,
        details=details,
        conclusion=f"s {result.status.upper()}",
        files=files,
    )


def unfinished(result_class: Any = None, certificate_path: str | None = None) -> Callable[[str], Answer]:
    """The usual answer at a limit. Its JSON has every key of the result's class, with nothing in it."""
    fields = dataclasses.fields(result_class) if result_class else ()
    blank: dict[str, object] = {
        field.name: [] if get_origin(field.type) is tuple else None
        for field in fields
        if not field.name.startswith("_")
    }
    blank.pop("certificate", None)
    return lambda reason: Answer(
        exit_code=ExitCode.UNDECIDED,
        result=blank | {"status": "undecided", "reason": reason},
        details=[f"reason: {reason}"],
        conclusion="s UNDECIDED",
        files={} if certificate_path is None else {certificate_path: None},
    )


def plain(value: Any) -> Any:
    """A result's public fields as JSON data. A number too long to print is rounded up, or given as text."""
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        public = (name for name in names if not name.startswith("_") and name != "certificate")
        return {name: plain(getattr(value, name)) for name in public}
    if is_too_long(value):
        return f"{above(value, _ROUNDED_DIGITS):g}" if isinstance(value, Fraction) else digits(value)
    if isinstance(value, Wdag):
        return value.labels
    if isinstance(value, tuple) and value and not isinstance(value[0], int):
        return list(map(plain, value))
    return value


def render(answer: Answer, *, json: bool, quiet: bool) -> Output:
    """Do all the formatting and compressing, which may take long."""
    files = {path: compressed(path, data) for path, data in answer.files.items() if data is not None}
    notes = [
        f"note: there is nothing to certify, so {path} was not written."
        for path in answer.files
        if path not in files
    ]
    if json:
        return Output(answer.exit_code, files, notes, to_json(plain(answer.result), (", ", ": ")) + "\n")
    lines = [] if quiet and answer.conclusion else list(answer.details)
    if answer.conclusion:
        lines.append(answer.conclusion)
    return Output(answer.exit_code, files, notes, "".join(f"{line}\n" for line in lines))
