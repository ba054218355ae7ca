"""The checker alone, with nothing but the standard library: python -m certlll_checkers INPUT CERT."""

import argparse
import io
import sys

from .errors import InputError, quote
from .options import naming_flags
from .rationals import parse_rational
from .readers import formats
from .readers.source import Source, read_bytes
from .subject import Demands
from .verdict import EXIT_CODES, verify


def _run(options: argparse.Namespace) -> int:
    if options.input == options.certificate == "-":
        raise InputError("only one file can be standard input.")
    source = Source.load(options.input, options.lenient)
    parsed = formats.read(source, options.format)
    for warning in source.warnings:
        print(f"warning: {warning}", file=sys.stderr)
    kinds = [kind.strip() for listed in options.require for kind in listed.split(",")]
    demands = Demands(
        kinds=kinds,
        colors=options.colors,
        p=options.p,
        index=options.index,
        probabilities=options.probabilities and Source.load(options.probabilities),
        blocks=options.blocks and Source.load(options.blocks),
        weights=options.weights and Source.load(options.weights),
        t=options.t,
        seconds=options.time_limit,
    )
    verdict = verify(parsed, *read_bytes(options.certificate), demands, z3=options.z3)
    print(verdict)
    return EXIT_CODES[verdict.status]


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m certlll_checkers", description="Check a certificate.")
    parser.add_argument("input")
    parser.add_argument("certificate")
    parser.add_argument("--format")
    parser.add_argument("--lenient", action="store_true")
    parser.add_argument("--require", action="append", default=[], metavar="KIND,...")
    parser.add_argument("--colors", type=int)
    parser.add_argument("--p", type=parse_rational, metavar="Q")
    parser.add_argument("--probabilities", metavar="FILE")
    parser.add_argument("--blocks", metavar="FILE")
    parser.add_argument("--weights", metavar="FILE")
    parser.add_argument("--t", type=int)
    parser.add_argument("--index", type=int)
    parser.add_argument("--z3", action="store_true")
    parser.add_argument("--time-limit", type=float, metavar="SECONDS")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with naming_flags():
            return _run(parser.parse_args())
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except Exception as error:  # Python's own exit code, 1, would read as a verdict
        print(f"internal error: {type(error).__name__}: {quote(error)}", file=sys.stderr)
        return 4


if __name__ == "__main__":
    sys.exit(main())
