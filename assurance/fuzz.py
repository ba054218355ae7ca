"""Fuzz the trusted readers and the checker with atheris: python assurance/fuzz.py [--seconds N] [TARGET...].

Bad input may end in InputError, or in a verdict. Any other exception is a finding, and so is an input that
passes the cap on time or memory. Each target runs in a child process, one at a time. Corpora, logs and findings
stay under build/fuzz/, and `--replay FILE TARGET` runs one saved input again. The first byte of an input picks
a variant of its target, such as the sample that a certificate is checked against.
"""

import argparse
import bz2
import gzip
import hashlib
import importlib
import json
import lzma
import pkgutil
import random
import re
import subprocess
import sys
import time
import tomllib
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import atheris

ROOT = Path(__file__).resolve().parent.parent
SAMPLES = ROOT / "tests" / "samples"
BUILD = ROOT / "build" / "fuzz"
INPUT_SECONDS = 10
CHECK_SECONDS = 1
MEGABYTES = 2048
INPUT_BYTES = 8192
# A few bytes may declare 50,000,000 vertices. That is legal and slow, so it would pass for a hang.
SMALLER_LIMITS = {
    "BYTES": 2**20,
    "VARIABLES": 20_000,
    "EVENTS": 80_000,
    "VALUES": 2**12,
    "SUM_STATES": 2**12,
    "SUM_STEPS": 10**5,
    "ALL_SUM_STEPS": 2 * 10**6,
}
MORE_SEEDS = {
    "wcnf": [b"p wcnf 3 3 10\n10 1 2 0\n3 -1 0\n4 -2 3 0\n"],
    "hgr": [b"2 3 11\n5 1 2\n6 2 3\n1\n1\n1\n"],
    "sets": [
        b'{a, "b c"; d} # one\n[1 2]\n',
        b"e1: a b\ne2: b c\n",
        b",0,1,2\n0,Ann Lee,b,c\n1,c,#d,\n",
    ],
    "hif": [
        b'{"network-type": "directed", "metadata": {}, "nodes": [{"node": "a"}], "edges": [{"edge": 7}],\n'
        b'"incidences": [{"edge": 0, "node": 1, "direction": "head"}, {"edge": 0, "node": "b", "weight": 0.5}]}'
    ],
    "gr": [b"c path\np tw 4 2\n1 2\n2 3\n"],
    "sparse6": [b">>sparse6<<:An\n:Fa@x^\n:~??Cb\n"],
    "metis": [b"% path\n4 2\n2\n1 3\n2\n\n", b"2 1 111 2\n1 5 6 2 7\n1 5 6 1 7\n"],
    "mtx": [b"%%MatrixMarket matrix coordinate real symmetric\n% path\n3 3 2\n2 1 0.5\n3 2 -1e3\n"],
    "graph6": [b">>graph6<<A_\nBw\n~??A_\n"],
    "claims": [
        b"""[[claim]]
name = "cliques"
integers = "k"
let = { d = 3, w = 0.25 }
criterion = "cluster"
events.a = { probability = "2^-k", neighbors = { a = "d" }, cliques = 2, weight = "w" }
"""
    ],
    "edges": [
        b"source,target\na,b,0.5\nb,c,2\nd\n",
        b"3 3 2\n1 2\n2 3\n",
        b"1 2 {'weight': 4}\n",
        b'sep=;\nMy graph;;\n\nid;from;to;note\n1;Ann Lee;#b;"x\ny"\n2;#b;f(x);\n',
        b'"from"\t"to"\n"1"\t5\t6\n"2"\t6\t7\n',
    ],
}
FOREIGN_SEEDS = [
    b"p cnf 2 1\nx1 2 0\n",
    b"# note\ngraph [\n node [ id 0 ]\n]\n",
    b"/* note */ digraph G {\n a -> b\n}\n",
    b"* note\n+1 x1 +2 ~x2 >= 1;\n",
    b"<?xml version='1.0'?>\n<graphml>\n",
]
WITH_SMTLIB = 128
"""From this variant on, a check also writes its SMT-LIB script."""
HEADERS = (None, True, False)
NUMBERS = [-1, 0, 1, 2, 3, 7, 255, 4096, 2**31, 2**32 + 1, 2**63, 2**64 + 1, 10**40, 10**400, 10**3999]
RATIONALS = ["0", "1", "-1", "1/2", "-1/3", "1/0", "0.999999999999", "1e-30", "1e-3999", "1e3999", "2^-64"]
ODD_VALUES: list[Any] = [None, True, 0.5, "", "\ud800", "a\nb", [], {}, [[]]]
ODD_TOKENS = ["²", "٣", "\x1c", "\x85", "\u2028", "9" * 4400, "0" * 4400 + "1", "1_0", "+1", "-0", "nan"]
ODD_TOKENS += ["0x" + "f" * 4000, "\\n", "\\ud800"]
EVERY_OPERATOR = [
    "add",
    ["min", ["abs", "x"], ["max", ["floor", "x"], ["ceil", ["mul", ["pi"], "x"]]]],
    ["log", ["factorial", ["binomial", "5", "2"]]],
    ["pow", ["exp", "x"], "1/2"],
]
HALF_LINE = ["[", "0", None, ")"]
STEPS = [
    {"rule": "interval", "bits": 256},
    {"rule": "split", "variable": "x", "at": "1/2"},
    {"rule": "cases", "expr": EVERY_OPERATOR},
    {"rule": "have", "expr": EVERY_OPERATOR, "range": HALF_LINE},
    {"rule": "absurd", "expr": "x"},
    {"rule": "rewrite", "expr": EVERY_OPERATOR},
    {"rule": "lemma", "name": "floor", "expr": ["floor", "x"], "variable": "t"},
    {
        "rule": "let",
        "variable": "y",
        "value": ["exp", "x"],
        "range": HALF_LINE,
        "facts": [["y", HALF_LINE]],
        "expr": ["add", "y", "-1", ["mul", "-1", "x"]],
    },
]
TOKEN = re.compile(rb"\w+|\s|.")


@dataclass(frozen=True)
class Target:
    run: Callable[[int, bytes], object]
    seeds: list[tuple[int, bytes]]


def load_checkers() -> None:
    """Import every module with instrumentation, those that the checker loads on demand included."""
    with atheris.instrument_imports(include=["certlll_checkers"]):
        package = importlib.import_module("certlll_checkers")
        for module in pkgutil.walk_packages(package.__path__, "certlll_checkers."):
            importlib.import_module(module.name)
    for name, value in SMALLER_LIMITS.items():
        setattr(package.limits, name, value)


def targets() -> dict[str, Target]:
    """Every target by its name. The checkers are imported within functions, so that they can be instrumented."""
    from certlll_checkers.readers import formats
    from certlll_checkers.readers.source import Source

    files = sorted([*SAMPLES.iterdir(), *(ROOT / "examples").iterdir()])
    inputs = [path for path in files if len(path.suffixes) == 1 and formats.format_of_name(path.name)]
    parsed: dict[str, Any] = {
        path.stem: formats.read(Source.load(str(path))) for path in inputs if path.parent == SAMPLES
    }
    certificates = [(path.name.split(".")[0], path.read_bytes()) for path in files if path.suffix == ".cert"]
    return {
        **{format: reader_target(format, inputs) for format in formats.READERS},
        "detect": reader_target(None, inputs),
        "side-files": side_file_target(parsed["parts"]),
        "certificate": checker_target(parsed, [case for case in certificates if case[0] != "claims"]),
        "audit-certificate": audit_target(dict(certificates)["claims"]),
        "solver-output": solver_output_target(parsed),
        "expression": expression_target(),
    }


def reader_target(format: str | None, inputs: list[Path]) -> Target:
    """Read a file in one format, or in the one that is detected. The variant picks the options."""
    from certlll_checkers.errors import InputError
    from certlll_checkers.graph import GraphList
    from certlll_checkers.hypergraph import Hypergraph
    from certlll_checkers.readers import formats
    from certlll_checkers.readers.source import Source
    from certlll_checkers.subject import fingerprint

    def run(variant: int, data: bytes) -> None:
        with suppress(InputError):
            source = Source.decode("<stdin>", data, variant % 2 == 1, HEADERS[variant // 2 % 3])
            found = formats.read(source, format)
            found = found.decode(variant // 2 % found.count) if isinstance(found, GraphList) else found
            fingerprint(found)
            if isinstance(found, Hypergraph):
                found.instance(2)

    seeds = [path.read_bytes() for path in inputs if format in (None, formats.format_of_name(path.name))]
    seeds += [seed for name, more in MORE_SEEDS.items() if format in (None, name) for seed in more]
    if format is None:
        seeds += FOREIGN_SEEDS
        text = "p cnf 2 1\r\n1 -2 0\r\n"
        seeds += [module.compress(text.encode()) for module in (bz2, lzma)]
        seeds += [gzip.compress(text.encode(), mtime=0), *map(text.encode, ["utf-8-sig", "utf-16"])]
    return Target(run, [(variant, seed) for seed in seeds for variant in (0, 1)])


def side_file_target(graph: Any) -> Target:
    """Read blocks, weights or probabilities for a graph on the vertices 1 to 24."""
    from certlll_checkers.errors import InputError
    from certlll_checkers.readers import side_files
    from certlll_checkers.readers.source import Source

    def run(variant: int, data: bytes) -> None:
        with suppress(InputError):
            source = Source.decode("side", data, header=HEADERS[variant // 3 % 3])
            if variant % 3 == 0:
                side_files.read_blocks(source, graph)
            else:
                side_files.read_values(source, graph, probabilities=variant % 3 == 2)

    sides = [(SAMPLES / f"parts.side.{side}").read_bytes() for side in ("blocks", "weights")]
    sides.append(b"vertex,p\n" + b"".join(b"%d 1/%d\n" % (v, v) for v in range(1, 25)))
    sides.append(b",0,1\n" + b"".join(b"%d,%d,%d\n" % (k, 2 * k + 1, 2 * k + 2) for k in range(12)))
    sides.append(b"Title\n\n;vertex;weight\n" + b"".join(b"%d;%d;0,5 %%\n" % (v, v) for v in range(1, 25)))
    return Target(run, list(enumerate(sides)))


def checker_target(parsed: dict[str, Any], cases: list[tuple[str, bytes]]) -> Target:
    """Check a certificate. Each case is the name of an input in `parsed`, and a valid certificate for it."""
    from certlll_checkers.readers.source import Source
    from certlll_checkers.subject import Demands
    from certlll_checkers.verdict import verify

    def demands(name: str, data: bytes) -> Demands:
        parameters = json.loads(data).get("parameters", {}) if data.startswith(b"{") else {}
        sides = [side for side in ("blocks", "weights") if side in parameters]
        given: dict[str, Any] = {side: Source.load(str(SAMPLES / f"{name}.side.{side}")) for side in sides}
        return Demands(seconds=CHECK_SECONDS, **given)

    asked = [demands(*case) for case in cases]

    def run(variant: int, data: bytes) -> object:
        """The input is sound, so here even InputError is a finding."""
        case = variant % len(cases)
        script = (lambda _: None) if variant >= WITH_SMTLIB else None
        verdict = verify(parsed[cases[case][0]], "cert", data, asked[case], smtlib=script)
        if any(line.startswith("s ") for line in str(verdict).splitlines()[:-1]):
            raise RuntimeError("the certificate's text passes for a status line")
        return verdict

    for case, (name, data) in enumerate(cases):
        if not verify(parsed[name], "cert", data, replace(asked[case], seconds=60)):
            raise RuntimeError(f"seed {case}, for {name}, is not verified")
    starts = (0, (WITH_SMTLIB // len(cases) + 1) * len(cases))
    return Target(run, [(start + case, data) for case, (_, data) in enumerate(cases) for start in starts])


def audit_target(certificate: bytes) -> Target:
    """Check the certificate of the sample claim file, one claim at a time, since the whole is slow to check."""
    from certlll_checkers.readers import formats
    from certlll_checkers.readers.source import Source

    parsed: dict[str, Any] = {}
    envelope = json.loads(certificate) | {"instance": {"claims": 1}}
    tables = (SAMPLES / "claims.toml").read_bytes().split(b"[[claim]]")[1:]
    audits: list[tuple[str, bytes]] = []
    wrong_proofs = []
    for table, claim in zip(tables, envelope["claims"], strict=True):
        if claim["kind"] == "open":
            continue
        if "x" in claim.get("witness", {}):
            proofs = [[{"rule": "conditions"}, step, {"rule": "conditions"}, *STEPS[:1]] for step in STEPS]
            documents = [envelope | {"claims": [claim | {"proof": proof}]} for proof in proofs]
            wrong_proofs += [(len(audits), json.dumps(document).encode()) for document in documents]
        parsed[claim["name"]] = formats.read(Source.decode("claim.toml", b"[[claim]]" + table))
        audits.append((claim["name"], json.dumps(envelope | {"claims": [claim]}).encode()))
    audit = checker_target(parsed, audits)
    return Target(audit.run, audit.seeds + wrong_proofs)


def solver_output_target(parsed: dict[str, Any]) -> Target:
    """Check what a SAT or MaxSAT solver printed."""
    model = " ".join(str(-v if v % 2 else v) for v in range(1, 25)).encode()
    outputs = [
        ("formula", b"c solver\ns SATISFIABLE\nv " + model + b"\nv 0\n"),
        ("formula", b"SAT\n" + model + b" 0\n"),
        ("weighted", b"o 4\ns OPTIMUM FOUND\nv 010\n"),
        ("weighted", b"o 4\nv -1 2 -3\n"),
    ]
    return checker_target(parsed, outputs)


def expression_target() -> Target:
    """Parse an expression, or a chain of comparisons."""
    from certlll_checkers.symbolic import parser
    from certlll_checkers.symbolic.expression import variable

    names = {name: variable(name) for name in ("x", "y", "k")}

    def run(variant: int, data: bytes) -> None:
        parse = parser.parse_expression if variant % 2 else parser.parse_chain
        with suppress(parser.SyntaxProblem):
            parse(data.decode(errors="replace"), names)

    texts = [
        text for text in parts(tomllib.loads((SAMPLES / "claims.toml").read_text())) if isinstance(text, str)
    ]
    texts.append("min(abs(x), floor(y), ceil(.5)) / binomial(k, 2) < max(factorial(k), log2(pi)) ** 1e-3")
    return Target(run, [(variant, text.encode()) for text in texts for variant in (0, 1)])


def parts(value: Any) -> Iterator[Any]:
    yield value
    if isinstance(value, dict | list):
        for child in value.values() if isinstance(value, dict) else value:
            yield from parts(child)


def mutate_json(data: bytes, rng: random.Random) -> bytes:
    """Change one value of a document. Changes of bytes would seldom get past the syntax."""
    document = json.loads(data)
    values = list(parts(document))
    holders = [value for value in values if isinstance(value, dict | list)]
    holder, key = rng.choice(
        [(one, key) for one in holders for key in (one if isinstance(one, dict) else range(len(one)))]
    )
    old = holder[key]
    action = rng.randrange(8)
    if action == 0:
        del holder[key]
    elif action == 1 and isinstance(holder, list):
        holder.insert(key, old)
    elif action == 2:
        holder[key] = rng.choice(ODD_VALUES + NUMBERS + RATIONALS)
    elif action < 6 and isinstance(old, int):
        holder[key] = rng.choice([old - 1, old + 1, rng.randrange(12), rng.choice(NUMBERS)])
    elif action < 6 and isinstance(old, str):
        holder[key] = rng.choice(RATIONALS)
    else:
        holder[key] = json.loads(json.dumps(rng.choice([one for one in values if type(one) is type(old)])))
    return json.dumps(document, separators=(",", ":")).encode()


def mutate(data: bytes, most: int, seed: int) -> bytes:
    rng = random.Random(seed)
    if data[1:2] == b"{" and rng.random() < 0.85:
        with suppress(ValueError, IndexError, RecursionError):
            return (data[:1] + mutate_json(data[1:], rng))[:most]
    tokens = TOKEN.findall(data[1:])
    if tokens and rng.random() < 0.4:
        odd = str(rng.choice(NUMBERS + RATIONALS + ODD_TOKENS)).encode()
        tokens[rng.randrange(len(tokens))] = rng.choice([odd, rng.choice(tokens)])
        return (data[:1] + b"".join(tokens))[:most]
    return bytes(atheris.Mutate(data, most))


def fuzz(name: str, seconds: int) -> None:
    """In the child. An exception is saved once for each place, and the run goes on."""
    load_checkers()
    target = targets()[name]
    folder = BUILD / name
    for variant, seed in target.seeds:
        data = bytes([variant]) + seed
        (folder / "corpus" / hashlib.sha1(data).hexdigest()).write_bytes(data)
    seen = set()

    def one(data: bytes) -> None:
        try:
            target.run(data[0] if data else 0, data[1:])
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            path = folder / "findings" / f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
            if path not in seen:
                seen.add(path)
                path.write_bytes(data)
                traceback.print_exc()
                print(f"Test unit written to {path}", file=sys.stderr, flush=True)

    flags = {
        "max_total_time": seconds,
        "timeout": INPUT_SECONDS,
        "rss_limit_mb": MEGABYTES,
        "max_len": INPUT_BYTES,
        "len_control": 0,
        "print_final_stats": 1,
        "report_slow_units": 2 * INPUT_SECONDS,
        "artifact_prefix": f"{folder / 'findings'}/",
    }
    arguments = [sys.argv[0], str(folder / "corpus"), *(f"-{key}={value}" for key, value in flags.items())]
    atheris.Setup(arguments, one, custom_mutator=mutate)
    atheris.Fuzz()


def supervise(name: str, seconds: int) -> bool:
    """Run one target, print its line, and say whether it was clean. A hang ends the target early."""
    folder = BUILD / name
    for part in ("corpus", "findings"):
        (folder / part).mkdir(parents=True, exist_ok=True)
    command = [sys.executable, __file__, "--child", "--seconds", str(seconds), name]
    start = time.monotonic()
    code = None
    with (folder / "log").open("wb") as stream, suppress(subprocess.TimeoutExpired):
        code = subprocess.run(command, stdout=stream, stderr=stream, timeout=seconds + 300).returncode
    log = (folder / "log").read_text(errors="replace")
    runs = re.search(r"stat::number_of_executed_units: *(\d+)", log)
    done = re.search(r"Done \d+ runs in (\d+) second", log)
    findings = sorted(set(re.findall(r"Test unit written to (.*)", log)))
    if not findings and (code != 0 or not done):
        findings = [f"the fuzzer did not finish; see {folder / 'log'}"]
    spent = int(done[1]) if done else round(time.monotonic() - start)
    line = f"{name}: {spent} s, {int(runs[1]) if runs else 0:,} runs, {len(findings)} findings"
    print(line, *(finding.replace(f"{ROOT}/", "") for finding in findings), flush=True)
    return not findings


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help="all by default")
    parser.add_argument("--seconds", type=int, default=600, metavar="N", help="for each target")
    parser.add_argument("--replay", type=Path, metavar="FILE", help="run one saved input, without the caps")
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.child:
        fuzz(options.targets[0], options.seconds)
        return 0
    known = targets()
    if not set(options.targets) <= set(known):
        parser.error(f"the targets are {', '.join(known)}")
    if options.seconds < 1:
        parser.error("--seconds must be at least 1")
    if options.replay:
        if len(options.targets) != 1:
            parser.error("--replay needs one target")
        data = options.replay.read_bytes()
        result = known[options.targets[0]].run(data[0] if data else 0, data[1:])
        print("no exception" if result is None else result)
        return 0
    clean = [supervise(name, options.seconds) for name in options.targets or known]
    return 0 if all(clean) else 1


if __name__ == "__main__":
    sys.exit(main())
