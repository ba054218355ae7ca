"""Constants for a claim, by exchange: do best at a few probes, add the points where that is worst, and repeat."""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from math import inf

from certlll_checkers.symbolic.domain import Domain
from certlll_checkers.symbolic.interval import Interval
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.statement import Statement, assuming

from ..engine import Engine
from ..numeric import Point, Undefined, Unknown
from ..region import Region
from ..scales import contains
from .descent import TIGHT, Descent, Objective, room
from .probes import FAR, Places, Probe
from .worst import Requirement

ENOUGH = 0.5
"""So much room is not worth improving: the constants could change by about half."""
HOPELESS = -1e-7
"""With less room, no exact values are nearby."""
_EXCHANGES = 30
_SLACK = 1e-10
"""A probe that fails by less is not added."""
_NEAR = 1e-3
"""A probe with less room at an optimum is one of those that decide it."""
_SPARE_PROBES = 3
"""Beyond one for each constant, so many of a requirement's probes are kept."""
_RUNAWAY = Fraction(10**9)
_STARTS = 4
_SWEEPS = 2
_CHEAP_STEPS = 5000
"""An optimum that took no more is sought from a second start too."""
_TRIAL_VALUES = [
    *map(Fraction, ["3/4", "3/2", "1/3", "3", "1/10", "10", "1/100", "100", "1/10000", "10000", "100000000"]),
    *map(Fraction, ["-1/2", "-3", "-100"]),
]
_TRIAL_SHARES = [*map(Fraction, ["1/2", "1/8", "7/8", "1/100", "99/100", "1/10000"])]
"""Of a bounded range."""


class Fit:
    """The search for the constants of a statement that has all its weights, on a region of its variables."""

    def __init__(self, statement: Statement, region: Region, positive: Sequence[str] = ()) -> None:
        """`positive` names constants that are sought only among the positive numbers."""
        self.engine: Engine = region.engine
        self.names = list(statement.constants)
        self.probes: list[Probe] = []
        conclusions = statement.conclusions({})
        self.ranges = self._ranges(conclusions, positive)
        places = Places(self.engine.budget)
        self._requirements = [
            Requirement(statement, position, one, _with_indices(region, one), places)
            for position, one in enumerate(conclusions)
        ]
        self._open = [one for one in self._requirements if self._can_fail(one.comparison, region)]
        self._descent = Descent(self.probes, self.ranges, self.engine.budget)

    def _ranges(self, conclusions: Sequence[Comparison], positive: Sequence[str]) -> Mapping[str, Interval]:
        """What the conclusions say directly about each constant."""
        box = {
            name: Interval(Fraction(0), inf, True) if name in positive else Interval() for name in self.names
        }
        domain = Domain(box)
        for one in conclusions:
            if one.difference.variables <= box.keys():
                narrowed = assuming(one, domain, self.engine.budget)
                if not any(values.is_empty for values in narrowed.box.values()):
                    domain = narrowed
        return domain.box

    def _can_fail(self, comparison: Comparison, region: Region) -> bool:
        """Whether it depends on the constants, and their ranges do not settle it."""
        names = comparison.difference.variables
        if names.isdisjoint(self.names):
            return False
        if names <= set(self.names):
            return True
        known = _with_indices(region, comparison).domain
        domain = Domain({**known.box, **self.ranges}, known.integers)
        return not domain.holds(comparison.difference, comparison.relation)

    def room(self, values: Point) -> float:
        """At the probes so far."""
        return room(self.probes, values)

    def deciding(self, values: Point) -> list[Probe]:
        """The probes with about the least room, the tightest first."""
        distances = {probe: probe.distance(values) for probe in self.probes}
        least = min(distances.values(), default=0.0)
        near = [probe for probe in self.probes if distances[probe] <= max(least, 0.0) + _NEAR]
        return sorted(near, key=distances.__getitem__)

    def domain_of(self, probe: Probe) -> Domain:
        """That of its variables and indices."""
        return self._requirements[probe.instance.conclusion].region.domain

    def any_values(self) -> Point:
        return {name: _trial_values(self.ranges[name])[0] for name in self.names}

    def has_run_away(self, values: Point) -> bool:
        """Whether a constant is so large or small that it may only have outrun the probes."""
        return any(probe.instance.values for probe in self.probes) and any(
            x and not 1 / _RUNAWAY < abs(x) < _RUNAWAY for x in values.values()
        )

    def learn(self, point: Point, values: Point) -> bool:
        """Add the probes that fail at a counterexample. Returns whether there is a new one."""
        count = len(self.probes)
        for requirement in self._requirements:
            if requirement.region.domain.box.keys() <= point.keys():
                probe = requirement.at(point)
                if probe.distance(values) < 0:
                    self._add([probe, requirement.worsened(probe, values)])
        return len(self.probes) > count

    def _add(self, probes: Sequence[Probe]) -> None:
        self.probes += [probe for probe in dict.fromkeys(probes) if probe not in self.probes]

    def starts(self) -> Iterator[Point]:
        """Different values to descend from, the most promising first."""
        trials = {name: _trial_values(self.ranges[name]) for name in self.names}
        seen = []
        for rank in range(_STARTS):
            base = {name: row[rank % len(row)] for name, row in trials.items()}
            if not self.probes:
                self._add([probe for one in self._open for probe in one.first(base)])
            for start in (self._swept(base, trials), base):
                if start not in seen and self._promise(start)[0] == 0:
                    seen.append(start)
                    yield start
                    break

    def _swept(self, values: Point, trials: Mapping[str, list[Fraction]]) -> Point:
        """Give each constant in turn its best trial value, until all probes are defined and hold."""
        best = self._promise(values)
        for name in self.names * _SWEEPS:
            if best >= (0, 0):
                break
            for x in trials[name]:
                promise = self._promise(values | {name: x}, best)
                if promise > best:
                    values = values | {name: x}
                    best = promise
        return values

    def _promise(self, values: Point, rival: tuple[float, float] = (-inf, 0.0)) -> tuple[int, float]:
        """How many probes have no margin, or one without a slope, and by how much the others fail. Both negated.

        The count stops once it is behind the rival.
        """
        lost = 0
        deficit = 0.0
        for probe in self.probes:
            if (-lost, deficit) < rival:
                break
            try:
                margin = probe.margin(values, is_smooth=True)
            except (Undefined, Unknown):
                lost += 1
                continue
            lost += (margin.is_one_sided or probe.is_guard) and margin.level < 0
            deficit += float(-abs(margin.level) if probe.is_equation else min(margin.level, 0))
        return -lost, deficit

    def feasible(
        self, enough: float = ENOUGH, starts: int = _STARTS, near: Point | None = None
    ) -> Point | None:
        """The values with the most room that were found. They may have none. `near` replaces the starts."""
        if near is not None:
            self._add([probe for one in self._open for probe in one.first(near)])
            return self.centered(self._defined(near, self.names), self.names, enough)
        best = None
        for start in islice(self.starts(), starts):
            values = self.centered(start, self.names, enough)
            if best is None or self.room(values) > self.room(best):
                best = values
            if self.room(best) > HOPELESS:
                break
        return best

    def centered(self, values: Point, names: Sequence[str], enough: float = ENOUGH) -> Point:
        """Move the named constants to where the claim has the most room, or enough."""
        for _ in range(_EXCHANGES):
            values = self._descent.centered(values, names, enough)
            reached = min(self.room(values), enough)
            wanted = reached * 3 / 4 if reached > _SLACK else -TIGHT
            if reached < HOPELESS or not self._exchange(values, wanted):
                break
            values = self._defined(values, names)
        return values

    def optimal(self, values: Point, objective: Objective) -> Point:
        """The best objective near some values, or from another start if that does better."""
        before = self.engine.budget.used
        best = self._locally_optimal(values, objective)
        may_have_rivals = len(self.names) > 1 and self.engine.budget.used - before < _CHEAP_STEPS
        for start in islice(self.starts(), 1, 2 if may_have_rivals else 1):
            other = self._descent.optimal(start, self.names, objective)
            if self._is_better(other, best, objective):
                other = self._locally_optimal(other, objective)
                best = other if self._is_better(other, best, objective) else best
        return best

    def _is_better(self, values: Point, rival: Point, objective: Objective) -> bool:
        gain = objective.sign * (rival[objective.name] - values[objective.name])
        is_ahead = gain > _SLACK * abs(rival[objective.name]) or self.room(rival) < HOPELESS
        return is_ahead and self.room(values) > -_SLACK

    def _locally_optimal(self, values: Point, objective: Objective) -> Point:
        for _ in range(_EXCHANGES):
            values = self._descent.optimal(values, self.names, objective)
            if self.room(values) < HOPELESS or not self._exchange(values, -_SLACK):
                break
            values = self._defined(values, self.names)
        return values

    def _defined(self, values: Point, names: Sequence[str]) -> Point:
        """A descent cannot start where a new probe has no value."""
        if self._promise(values)[0] == 0:
            return values
        trials = {name: _trial_values(self.ranges[name]) if name in names else [] for name in self.names}
        for name in names:
            trials[name] += [values[name] * factor for factor in _TRIAL_VALUES[:4]]
        return self._swept(values, trials)

    def _exchange(self, values: Point, wanted: float) -> bool:
        """Add probes with less room than is wanted. They are sought near the tightest, and then everywhere."""
        nearby = []
        for probe in self.deciding(values)[: len(self.names) + 1]:
            nearby.append(self._requirements[probe.instance.conclusion].worsened(probe, values))
        found = self._short_of(nearby, values, wanted)
        for requirement in [] if found else self._open:
            worst = requirement.worst(values, 2)
            found += self._short_of([requirement.worsened(probe, values) for probe in worst], values, wanted)
        self._prune(values)
        self._add(found)
        return bool(found)

    def _short_of(self, probes: Sequence[Probe], values: Point, wanted: float) -> list[Probe]:
        new = (probe for probe in dict.fromkeys(probes) if probe not in self.probes)
        return [probe for probe in new if probe.distance(values) < (-_SLACK if probe.is_equation else wanted)]

    def _prune(self, values: Point) -> None:
        """Drop the roomiest probes of a requirement that has many. Its first stays, as a guard far from here."""
        for requirement in self._open:
            own = [probe for probe in self.probes if probe.instance.conclusion == requirement.position][1:]
            if len(own) > len(self.names) + _SPARE_PROBES:
                own.sort(key=lambda probe: min(probe.distance(values), FAR))
                for probe in own[len(self.names) + _SPARE_PROBES :]:
                    self.probes.remove(probe)


def _with_indices(region: Region, comparison: Comparison) -> Region:
    if not comparison.indices:
        return region
    domain = region.domain
    for index in comparison.indices:
        domain = domain.with_index(index.name, index.low, index.high)
    return Region(region.engine, domain, [])


def _trial_values(values: Interval) -> list[Fraction]:
    """Short values inside a range, on many scales."""
    if isinstance(values.low, Fraction) and isinstance(values.high, Fraction):
        return [values.low + share * (values.high - values.low) for share in _TRIAL_SHARES]
    if isinstance(values.low, Fraction):
        return [values.low + x * max(abs(values.low), Fraction(1)) for x in _TRIAL_VALUES if x > 0]
    if isinstance(values.high, Fraction):
        inside = [x for x in _TRIAL_VALUES if contains(values, x)]
        return [values.high - x for x in _TRIAL_VALUES if x > 0][:2] + inside
    return list(_TRIAL_VALUES)
