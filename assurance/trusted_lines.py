"""Count the lines of the checker on which each kind of claim depends, by following its imports."""

from importlib.util import find_spec
from pathlib import Path

import grimp

from certlll_checkers.claims import AUDITED, MODULES

PACKAGE = "certlll_checkers"
GRAPH = grimp.build_graph(PACKAGE, cache_dir=None)
ON_REQUEST = {
    f"{PACKAGE}.{name}"
    for name in ("claims.audited", "readers.claim_file", "claim_file", "smtlib", "smt_solver")
}


def closure(*names: str, without: set[str]) -> set[str]:
    """These modules of the checker, and all that they import, directly or not, apart from `without`."""
    found: set[str] = set()
    waiting = {f"{PACKAGE}.{name}" for name in names}
    while waiting:
        module = waiting.pop()
        found.add(module)
        waiting |= GRAPH.find_modules_directly_imported_by(module) - found - without
    return found


def lines(modules: set[str]) -> int:
    """The number of lines that are not blank."""
    specs = filter(None, map(find_spec, modules))
    texts = [Path(str(spec.origin)).read_text() for spec in specs]
    return sum(1 for text in texts for line in text.splitlines() if line.strip())


def main() -> None:
    shared = closure("verdict", without=ON_REQUEST)
    rows: dict[frozenset[str], list[str]] = {}
    for kind, module in MODULES.items():
        own = [f"claims.{module}"]
        if module == AUDITED:
            own.append("readers.claim_file")
        rows.setdefault(frozenset(closure(*own, without=shared)), []).append(f"`{kind}`")
    print("| Claim | Its own lines | With the shared ones |\n|---|--:|--:|")
    print(f"| shared: the readers, events and the envelope | | {lines(shared):,} |")
    for modules, kinds in rows.items():
        print(f"| {', '.join(kinds)} | {lines(set(modules)):,} | {lines(shared | modules):,} |")


if __name__ == "__main__":
    main()
