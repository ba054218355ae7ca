"""The checker alone, with nothing but the standard library: python -m certlll_checkers INPUT CERT."""

import argparse
import sys

from . import limits
from .errors import InputError
from .options import naming_flags, option
from .rationals import parse_rational
from .readers import formats
from .readers.source import Source, read_bytes
from .streams import discard_stdout, prepare_streams
from .subject import Demands
from .supervisor.memory import parse_amount
from .supervisor.outcomes import Stopped, of_error
from .supervisor.watch import Limits, supervise
from .supervisor.worker import Link
from .verdict import EXIT_CODES, Verdict, verify

_SIDE_FILES = ("probabilities", "blocks", "weights")
_WRONG_USAGE = 2
_INTERNAL_ERROR = 4
_INTERRUPTED = 130


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="python -m certlll_checkers",
        description="Check a certificate. The options mean what they do for `certlll verify`.",
    )
    parser.add_argument("input")
    parser.add_argument("certificate")
    parser.add_argument("--format")
    parser.add_argument("--require", action="append", default=[], metavar="KIND,...")
    for name in ("lenient", "strict", "z3"):
        parser.add_argument(f"--{name}", action="store_true")
    for name in ("header", "lopsided"):
        parser.add_argument(f"--{name}", action=argparse.BooleanOptionalAction)
    for name in ("colors", "t", "index"):
        parser.add_argument(f"--{name}", type=int, metavar="N")
    for name in ("p", "eps", "delta", "error", "share"):
        parser.add_argument(f"--{name}", type=parse_rational, metavar="Q")
    for name in _SIDE_FILES:
        parser.add_argument(f"--{name}", metavar="FILE")
    parser.add_argument("--time-limit", type=float, default=limits.CHECK_SECONDS, metavar="SECONDS")
    parser.add_argument("--memory-limit", metavar="SIZE")
    return parser


def _check(arguments: argparse.Namespace, link: Link) -> tuple[str, int]:
    """The verdict's text and exit code."""
    sources = {
        name: Source.load(getattr(arguments, name), arguments.lenient, arguments.header)
        for name in ("input", *_SIDE_FILES)
        if getattr(arguments, name) is not None
    }
    demands = Demands(
        kinds=[kind.strip() for listed in arguments.require for kind in listed.split(",")],
        colors=arguments.colors,
        p=arguments.p,
        index=arguments.index,
        probabilities=sources.get("probabilities"),
        blocks=sources.get("blocks"),
        weights=sources.get("weights"),
        t=arguments.t,
        seconds=arguments.time_limit,
        strict=arguments.strict,
        eps=arguments.eps,
        delta=arguments.delta,
        error=arguments.error,
        share=arguments.share,
        lopsided=arguments.lopsided,
    )
    try:
        parsed = formats.read(sources["input"], arguments.format)
        verdict = verify(parsed, *read_bytes(arguments.certificate), demands, z3=arguments.z3)
    finally:
        for source in sources.values():
            for warning in source.warnings:
                link.tell(f"warning: {warning}")
    return str(verdict), EXIT_CODES[verdict.status]


def _note(message: str) -> None:
    print(message, file=sys.stderr)


def _run(arguments: argparse.Namespace) -> tuple[str, int]:
    if [getattr(arguments, name) for name in ("input", "certificate", *_SIDE_FILES)].count("-") > 1:
        raise InputError("only one file can be standard input.")
    if not arguments.time_limit > 0:
        raise InputError(f"{option('time_limit')} must be above 0 seconds.")
    memory = None if arguments.memory_limit is None else parse_amount(arguments.memory_limit)
    return supervise(lambda link: _check(arguments, link), Limits(arguments.time_limit, memory), _note)


def _conclude(text: str, code: int) -> int:
    """Print the verdict. Its exit code stands only if that succeeds."""
    try:
        print(text, flush=True)
    except OSError as error:
        discard_stdout()
        _note(f"error: the output cannot be written: {error.strerror}")
        return _WRONG_USAGE
    return code


def main() -> int:
    prepare_streams()
    try:
        with naming_flags():
            text, code = _run(_parser().parse_args())
        return _conclude(text, code)
    except InputError as error:
        _note(f"error: {error}")
        return _WRONG_USAGE
    except KeyboardInterrupt:
        return _INTERRUPTED
    except Exception as error:  # Python's own exit code, 1, would read as a verdict
        failure = of_error(error)
    if isinstance(failure, Stopped):
        return _conclude(str(Verdict("undecided", reason=failure.reason)), EXIT_CODES["undecided"])
    _note(f"internal error: {failure.reason}")
    return _INTERNAL_ERROR


if __name__ == "__main__":
    sys.exit(main())
