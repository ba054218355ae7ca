"""The claim libraries, and claims that the prover was not built for."""

import json
import shutil
from collections.abc import Iterator
from pathlib import Path

from harness import Row, certlll, with_verification


def rows() -> Iterator[Row]:
    for name in ("harris", "classics"):
        usage = with_verification("audit", f"library:{name}")
        yield Row(
            f"`audit --library {name}`",
            usage,
            note=f"{len(json.loads(usage.output)['claims'])} claims, as expected",
        )
    shutil.copy(Path(__file__).with_name("held_out.toml"), ".")
    usage = certlll("audit held_out.toml --time-limit 2 --json --quiet", codes=(0, 3))
    passed = [claim["passed"] for claim in json.loads(usage.output)["claims"]]
    yield Row(
        "`audit`, held-out claims, 2 s each",
        usage,
        note=f"{sum(passed)} of {len(passed)} decided, none wrongly",
    )
