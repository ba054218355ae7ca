"""True certificates of every exported kind for small inputs, and random changes to them."""

import copy
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import cycle, product
from typing import Any

import certlll
from certlll_checkers.subject import fingerprint
from small import Small, Truth, neighbors, random_small

CRITERIA = ("symmetric", "neighborhood", "variables", "asymmetric", "cluster", "shearer")
TASKS = (*CRITERIA, "table", "criterion-fails", "threshold", "solution")
FORMATS = ("col", "cnf", "hgr", "json")
LOOSE_BOUNDS = {"mu": 10**30, "resamplings": 10**30, "work": 10**30}
_TABLE_DENOMINATOR = 10**6
_MOST_ATTEMPTS = 500
_CLOSE = Fraction(999, 1000)
"""A graph's p is this share of the largest that its criterion allows, so that small changes make it false."""


@dataclass(frozen=True)
class Case:
    small: Small
    certificate: dict[str, Any]
    """It has one claim."""

    @property
    def claim(self) -> dict[str, Any]:
        return self.certificate["claims"][0]

    @property
    def truth(self) -> Truth:
        parameters = self.certificate.get("parameters", {})
        p = 1 if self.claim["kind"] == "threshold" else parameters.get("p", 1)
        return Truth(self.small, parameters.get("colors", 2), Fraction(p))


def true_cases(rng: random.Random) -> Iterator[Case]:
    """Each task on each format in turn, without end."""
    for format, task in cycle(product(FORMATS, TASKS)):
        if (format, task) == ("col", "solution"):
            continue
        attempts = (_attempt(rng, random_small(rng, format), task) for _ in range(_MOST_ATTEMPTS))
        case = next(filter(None, attempts), None)
        if case is None:
            raise RuntimeError(f"no true certificate was found for {task} on a .{format} file")
        yield case


def _attempt(rng: random.Random, small: Small, task: str) -> Case | None:
    given = small.input()
    options: dict[str, Any] = {"colors": rng.randint(2, 3)} if small.format == "hgr" else {}
    if task == "solution":
        return _only(small, certlll.solve(given, **options).certificate, task)
    is_forbidden = small.format == "cnf" or (
        small.format == "json" and all(len(e[1]) == 1 for e in small.items)
    )
    options["lopsided"] = is_forbidden and rng.random() < 0.5
    if task == "threshold":
        found = certlll.analyze(given, threshold=True, eps=rng.choice([0, 0, "1/10"]), **options)
        return _only(small, found.certificate, task)
    criterion = task if task in CRITERIA else "shearer"
    if small.format == "col":
        (row,) = certlll.analyze(given, p="1/100", criterion=criterion).criteria
        share = Fraction(21, 20) if task == "criterion-fails" else _CLOSE
        options["p"] = (row.margin * share / 100).limit_denominator(10**4)
    slack = [0, "1/10"] if task == "criterion-fails" else [0, None]
    found = certlll.analyze(given, criterion=criterion, eps=rng.choice(slack), **options)
    case = _only(small, found.certificate, task if task == "criterion-fails" else "criterion")
    return _with_table(case) if case and task == "table" else case


def _only(small: Small, certificate: certlll.Certificate | None, kind: str) -> Case | None:
    document = {"claims": []} if certificate is None else certificate.to_dict()
    claims = [claim for claim in document["claims"] if claim["kind"] == kind]
    for claim in claims:
        claim.pop("probability", None)  # it is not exported, and has a witness that would take most changes
    return Case(small, document | {"claims": claims}) if claims else None


def _with_table(case: Case) -> Case | None:
    """The same claim by a ratio table that forgets nothing, which the search never needs at this size."""
    q = case.truth.probabilities
    edges = case.truth.edges(case.claim.get("lopsided", False))
    table: dict[str, Any] = {
        "denominator": _TABLE_DENOMINATOR,
        "event": [],
        "r": [],
        "missing": [],
        "children": [],
    }
    numbers: dict[tuple[int, frozenset[int]], int] = {}

    def row(event: int, missing: frozenset[int]) -> int:
        if (event, missing) not in numbers:
            waiting = [other for other in neighbors(edges, event) if other not in missing]
            children = [row(other, missing | {event, *waiting[:k]}) for k, other in enumerate(waiting)]
            room = math.prod(1 - Fraction(table["r"][child], _TABLE_DENOMINATOR) for child in children)
            numbers[event, missing] = len(numbers)
            table["event"].append(event)
            table["r"].append(min(math.ceil(q[event] / room * _TABLE_DENOMINATOR), _TABLE_DENOMINATOR - 1))
            table["missing"].append(sorted(missing))
            table["children"].append(children)
        return numbers[event, missing]

    for event in range(len(q)):
        row(event, frozenset())
    claim = case.claim | {"eps": 0, "q": [], "bounds": LOOSE_BOUNDS, "witness": {"order": [], "table": table}}
    certificate = case.certificate | {"claims": [claim]}
    return Case(case.small, certificate) if certlll.verify(case.small.input(), certificate) else None


def mutant(rng: random.Random, case: Case) -> Case:
    """One or two changes to the claim or its parameters. Half are also moved to a slightly different input."""
    certificate = copy.deepcopy(case.certificate)
    small = case.small.changed(rng) if rng.random() < 0.5 else case.small
    certificate["instance"] = fingerprint(small.input()._parsed)
    claim = certificate["claims"][0]
    for _ in range(rng.randint(1, 2)):
        groups = [*_fields(claim), *_fields(certificate.get("parameters", {}))]
        holder, key = rng.choice(groups)
        while isinstance(holder[key], list) and holder[key] and rng.random() < 0.7:
            holder = holder[key]
            key = rng.randrange(len(holder))
        holder[key] = _changed(rng, key, holder[key])
    return Case(small, certificate)


def _fields(holder: dict[str, Any]) -> Iterator[tuple[dict[str, Any], str]]:
    """Where a value stands. One bound is enough, since none is exported."""
    for key, value in holder.items():
        if key == "bounds":
            yield value, "mu"
        elif isinstance(value, dict):
            yield from _fields(value)
        elif key != "kind" and (key, value) != ("q", []):
            yield holder, key


def _changed(rng: random.Random, key: str | int, value: Any) -> Any:
    if key == "criterion":
        return {"symmetric": "neighborhood", "neighborhood": "symmetric"}.get(value, value)
    if key == "sums":
        return "variables" if value == "neighborhoods" else "neighborhoods"
    if isinstance(value, bool):
        return not value
    if isinstance(value, list):
        shuffled = rng.sample(value, len(value))
        return rng.choice([value[1:], value[:-1], shuffled, value + shuffled[:1]])
    factor = Fraction(rng.choice([0, 50, 90, 99, 101, 105, 110, 125, 150, 200]), 100)
    if isinstance(value, str):
        return str(Fraction(value) * factor)
    return rng.choice([value + 1, max(0, value - 1), int(value * factor)])
