"""The claim libraries, and claims that the prover was not built for."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path

from harness import Row, certlll, with_verification


def rows() -> Iterator[Row]:
    yield library_row("harris")
    yield library_row("classics")
    yield held_out_row("held_out.toml", "held-out claims", 10)
    yield held_out_row("held_out_language.toml", "held-out sums, limits and constants", 20)


def library_row(name: str) -> Row:
    usage = with_verification("audit", f"library:{name}")
    claims = json.loads(usage.output)["claims"]
    return Row(f"`audit --library {name}`", usage, note=f"{len(claims)} claims, as expected")


def held_out_row(file: str, title: str, seconds: int) -> Row:
    """Claims may stay undecided (exit code 3). A wrong answer (exit code 1) ends the benchmark."""
    shutil.copy(Path(__file__).with_name(file), ".")
    usage = certlll(f"audit {file} --time-limit {seconds} --json --quiet", codes=(0, 3))
    passed = [claim["passed"] for claim in json.loads(usage.output)["claims"]]
    note = f"{sum(passed)} of {len(passed)} decided, none wrongly"
    return Row(f"`audit`, {title}, {seconds} s each", usage, note=note)
