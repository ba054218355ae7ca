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
    found, waiting = set[str](), {f"{PACKAGE}.{name}" for name in names}
    while waiting:
        found.add(module := waiting.pop())
        waiting |= GRAPH.find_modules_directly_imported_by(module) - found - without
    return found


def lines(modules: set[str]) -> int:
    specs = filter(None, map(find_spec, modules))
    return sum(
        bool(line.strip()) for spec in specs for line in Path(str(spec.origin)).read_text().splitlines()
    )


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
