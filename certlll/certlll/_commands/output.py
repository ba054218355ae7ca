"""Results as JSON, as text, and as exit codes."""

import dataclasses
import sys
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from certlll_checkers.errors import InputError, quote
from certlll_checkers.rationals import TOO_LARGE, above

from .._basics.files import check_writable
from .._model.certificate import Certificate, to_json
from .._operations.solve import Stage
from .._operations.wdags import Wdag
from .._presentation.notebook import short_number
from .terminal import note

SHOWN = 200
EXIT_CODES = {
    **dict.fromkeys(["holds", "solved", "verified", "counted", "passed"], 0),
    **dict.fromkeys(["fails", "infeasible", "rejected", "failed"], 1),
    "undecided": 3,
}


def plain(value: object) -> object:
    """A result's public fields as JSON data. A number too long to print is rounded up."""
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value))
        return {
            name: plain(getattr(value, name)) for name in names if name[0] != "_" and name != "certificate"
        }
    if isinstance(value, Fraction) and max(value.as_integer_ratio()) >= TOO_LARGE:
        return f"{above(value, 17):g}"
    if isinstance(value, Wdag):
        return value.labels
    if isinstance(value, tuple) and value and not isinstance(value[0], int):
        return list(map(plain, value))
    return value


def number(value: Fraction) -> str:
    return short_number(value, 14)


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def facts(pairs: Mapping[str, object]) -> list[str]:
    shown = {key: number(value) if isinstance(value, Fraction) else value for key, value in pairs.items()}
    return table([(f"{key}:", str(value)) for key, value in shown.items() if value is not None])


def stage_table(stages: Sequence[Stage]) -> list[str]:
    rows = [(stage.name, f"{stage.rounds:,}", f"{stage.work:,}", stage.detail) for stage in stages]
    return table([("stage", "rounds", "work", ""), *rows]) if rows else []


@dataclasses.dataclass(frozen=True)
class Sink:
    """Where a command's certificate and result go."""

    path: str | None
    json: bool
    quiet: bool

    def check(self, *inputs: str | None) -> None:
        if self.path == "-" and self.json:
            raise InputError("--json needs standard output to itself. Name a file in place of -.")
        if self.path is not None:
            check_writable(self.path, *inputs)

    def save(self, certificate: Certificate | None) -> None:
        if self.path is not None and certificate:
            certificate.save(self.path)
        elif self.path is not None and not self.quiet:
            note(f"note: there is nothing to certify, so {self.path} was not written.")

    def show(self, result: object, details: Iterable[str], last: str | None) -> None:
        if self.json:
            print(to_json(plain(result), (", ", ": ")))
            return
        lines = [*([] if self.quiet and last else details), *([last] if last else [])]
        print("\n".join(lines), file=sys.stderr if self.path == "-" else sys.stdout)


def printable(text: str) -> str:
    return text if text.isprintable() else repr(text)


def shown(name: str) -> str:
    return name if name.isalnum() else quote(name)


def too_many(title: str, sink: Sink) -> list[str]:
    return [] if sink.path else [f"To get the {title}, add --json."]


def listing(title: str, entries: Sequence[str], sink: Sink) -> list[str]:
    return [f"{title}: {' '.join(entries)}"] if len(entries) <= SHOWN else too_many(title, sink)
