"""The mutants that are known to survive, from survivors.txt, and the score of a run."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from mutants import Mutant, is_within

LIST = Path(__file__).with_name("survivors.txt")
KINDS = ("equivalent", "harmless")


def read() -> dict[str, str]:
    """The kind of each listed mutant. A line `KIND: reason` heads the indented names that it explains."""
    kinds, kind = {}, None
    for number, line in enumerate(LIST.read_text(encoding="utf-8").splitlines(), 1):
        if line.startswith(" ") and kind:
            kinds[line.strip()] = kind
        elif line and not line.startswith("#"):
            kind, _, reason = line.partition(": ")
            if kind not in KINDS or not reason:
                raise SystemExit(f"{LIST.name}:{number}: expected 'equivalent: REASON' or 'harmless: REASON'")
    return kinds


def report(named: Mapping[str, Mutant], killers: Mapping[str, str | None], files: Sequence[Path]) -> int:
    """Print the score, and each mutant in `files` on which the run and the list disagree. Returns an exit code."""
    kinds = {name: kind for name, kind in read().items() if is_within(name, files)}
    faults = [f"survives, and is not listed: {x}" for x in killers if not killers[x] and x not in kinds]
    faults += [f"is listed, but {killers[x]} kills it: {x}" for x in kinds if killers.get(x)]
    faults += [f"is listed, but does not exist: {x}" for x in kinds if x not in named]
    print(*faults, f"{len(killers):,} of {len(named):,} mutants have run.", sep="\n")
    print(
        "| Mutants | In all | Equivalent | Killed | Harmless | Unexplained | Score |\n|---" + "|--:" * 6 + "|"
    )
    for title, guards in (("of checks", {True}), ("of other code", {False}), ("all", {True, False})):
        chosen = [name for name in killers if named[name].is_guard in guards]
        count = Counter("killed" if killers[name] else kinds.get(name, "unexplained") for name in chosen)
        cells = [len(chosen), *(count[key] for key in ("equivalent", "killed", "harmless", "unexplained"))]
        score = count["killed"] / max(1, len(chosen) - count["equivalent"])
        print(f"| {title} | {' | '.join(f'{cell:,}' for cell in cells)} | {score:.1%} |")
    return 1 if faults else 0
