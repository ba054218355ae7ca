"""Margins and loads. They come from the solvers, in floats, so the page labels them as not checked."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from certlll_checkers.array_shape import ArrayShape
from certlll_checkers.claims.context import Context, counted
from certlll_checkers.graph import Graph
from certlll_checkers.rationals import below

from ..._basics import feedback
from ..text import short_number
from . import charts
from .section import Section, Tag

if TYPE_CHECKING:
    from certlll_solvers.control import Control
    from certlll_solvers.dependency import Dependencies
    from certlll_solvers.probabilities import Probabilities

# Sizes limit the work, so that the page does not depend on a clock.
ITERATED_PAIRS = 200_000
"""Above this many adjacent pairs, only the margins with a closed form are computed."""
EXACT_EVENTS = 24
"""Up to this many events, Shearer's margin takes a moment however dense the graph is."""

_CLAIMS_ON_CRITERIA = ("criterion", "criterion-fails", "threshold")
_MARGIN_DIGITS = 3
"""As many as `analyze` prints."""
_BORDERLINE = Fraction(99, 100)
"""Margins are estimated from below, so a criterion with a margin this close to 1 may yet hold."""
_LOAD_DIGITS = 4
"""Loads that agree in this many digits count as equal."""
_MOST_LOADS = 10
"""The table has this many distinct loads. If there are more, a histogram shows the rest."""


@dataclass(frozen=True)
class _Events:
    """The events that a certificate is about, as the solvers see them."""

    dependencies: "Dependencies"
    probabilities: "Probabilities"
    name: Callable[[int], str]
    certified: str | None
    """The criterion that the checker has confirmed for these very events, if any."""
    setting: str = ""
    """A sentence, with a space before it, if the events are not plainly those of the input."""


def estimates(context: Context, time_limit: float | None, threads: int | None) -> Iterator[Section]:
    """The sections on margins and loads, if the certificate is about events that can occur."""
    events = _events(context)
    if events is not None and any(events.probabilities.levels):
        yield _margins(events, feedback.start_search(time_limit, threads))
        yield _loads(events)


def _events(context: Context) -> _Events | None:
    """None if the certificate is about no listed events."""
    content = context.subject.content
    if isinstance(content, ArrayShape):
        return None
    if isinstance(content, Graph):
        has_criterion = any(kind in context.claims for kind in _CLAIMS_ON_CRITERIA)
        if context.subject.t is None:
            return _of_graph(context, content) if has_criterion and len(content) > 0 else None
        if not has_criterion and "solution" not in context.claims:
            return None
    return _of_instance(context) if context.any_instance.events else None


def _certified(context: Context) -> str | None:
    """The name in the claim `criterion`. It holds with some slack, and so with none."""
    claim = context.claims.get("criterion")
    return None if claim is None else claim.get("criterion").text()


def _of_graph(context: Context, graph: Graph) -> _Events:
    from certlll_solvers.arrays import Ragged
    from certlll_solvers.dependency import Dependencies
    from certlll_solvers.probabilities import Probabilities

    certified = _certified(context)
    setting = ""
    if context.subject.probabilities is not None:
        values = context.subject.probabilities
    elif context.subject.p is not None:
        values = [context.subject.p] * len(graph)
    else:
        lower = context.claim("threshold").get("lower")
        p = lower.get("scale").rational()
        values = [p] * len(graph)
        certified = lower.get("criterion").text()
        setting = f" The probabilities are taken at the lower threshold, {short_number(p)}."
    dependencies = Dependencies.of_graph(Ragged.of(graph.adjacent))
    return _Events(dependencies, Probabilities.of(values), graph.vertex_name, certified, setting)


def _of_instance(context: Context) -> _Events:
    from certlll_solvers.control import Control

    from ..._model.conversion import bounded_solver_model

    model = bounded_solver_model(context.any_instance, Control(), thorough=True)
    dependencies = model.dependencies
    certified = _certified(context)
    setting = " Upper bounds stand for the probabilities of sums." if model.probabilities.bounded else ""
    if context.has_permutations:
        setting += " Events that share a position or a value of a permutation are dependent."
    if _is_lopsided(context):
        lopsided = dependencies.lopsided()
        if lopsided is None:
            certified = None
            setting = " Here any two events that share a variable are dependent."
        else:
            dependencies = lopsided
            setting = " Dependency is lopsided."
    return _Events(dependencies, model.probabilities, context.any_instance.event_name, certified, setting)


def _is_lopsided(context: Context) -> bool:
    claims = [context.claims[kind].members() for kind in _CLAIMS_ON_CRITERIA if kind in context.claims]
    return any("lopsided" in fields and fields["lopsided"].flag() for fields in claims)


def _margins(events: _Events, control: "Control") -> Section:
    from certlll_solvers.analysis import CRITERIA

    bars = []
    rows: list[tuple[str, Tag, str]] = []
    for criterion in (*CRITERIA, "shearer"):
        margin = _margin(criterion, events, control)
        result = _result(margin, is_certified=criterion == events.certified)
        if isinstance(margin, str):
            rows.append((criterion, result, margin))
            continue
        rounded = f"{below(margin, _MARGIN_DIGITS):g}"
        rows.append((criterion, result, rounded))
        label = f"{rounded}, {result.text}"
        bars.append(charts.MarginBar(criterion, margin, label, result.tone))
    has_chart = len({bar.margin for bar in bars}) > 1
    return Section(
        title="Margins of the criteria",
        claim=None,
        text="A margin is about the largest factor on all probabilities at which the criterion holds with slack "
        f"eps = 0. From 1 up, it holds for the probabilities as they are, and one such is enough.{events.setting}",
        figures=[charts.margins(bars)] if has_chart else [],
        columns=["Criterion", "Result", "Margin"],
        rows=rows,
        folded=_table_label(len(rows) - len(bars)) if has_chart else None,
    )


def _table_label(not_drawn: int) -> str:
    return f"As a table, with {not_drawn} more that got no margin" if not_drawn else "As a table"


def _result(margin: Fraction | str, *, is_certified: bool) -> Tag:
    """The checker's word outranks the estimate, which may fall just short of 1 or be missing."""
    if is_certified:
        return Tag("holds (verified)", "good")
    if isinstance(margin, str):
        return Tag("unknown", "neutral")
    if margin >= 1:
        return Tag("holds", "good")
    return Tag("borderline", "neutral") if margin >= _BORDERLINE else Tag("falls short", "bad")


def _margin(criterion: str, events: _Events, control: "Control") -> Fraction | str:
    """A criterion's margin without slack, or the reason why there is none."""
    from certlll_solvers.control import OutOfTime

    try:
        if criterion == "shearer":
            return _shearer_margin(events, control)
        return _simple_margin(criterion, events, control)
    except OutOfTime:
        return "out of time"
    except OverflowError:
        return "beyond the range of floats"


def _shearer_margin(events: _Events, control: "Control") -> Fraction | str:
    if events.dependencies.events > EXACT_EVENTS:
        return "skipped at this size"
    from certlll_solvers.shearer.decision import bracket

    lower, _ = bracket("shearer", events.dependencies, events.probabilities, Fraction(0), control)
    return lower.q.scale if lower and lower.q.scale else "none found"


def _simple_margin(criterion: str, events: _Events, control: "Control") -> Fraction | str:
    from certlll_solvers.analysis import CRITERIA, survey

    if events.dependencies.pairs > ITERATED_PAIRS and not CRITERIA[criterion].closed_form:
        return "skipped at this size"
    (outcome,) = survey(criterion, events.dependencies, events.probabilities, Fraction(0), control)
    return outcome.margin or outcome.skipped or "none found"


def _loads(events: _Events) -> Section:
    from certlll_solvers.analysis import LARGE, loads

    by_event, _ = loads(events.dependencies, events.probabilities)
    text = "The load of an event is the total probability of it and its neighbors."
    if events.dependencies.pairs > LARGE:
        text += " At this size, a neighbor counts once for each shared variable."
    text += events.setting
    groups = _equal_loads(by_event)
    if len(groups) == 1:
        text += f" Every event has the load {groups[0].load}."
        return Section(title="Load per event", claim=None, text=text)
    histogram = None
    if len(groups) > _MOST_LOADS:
        histogram = charts.histogram(by_event)
        text += f" The table has the {_MOST_LOADS} highest of {counted(len(groups), 'distinct load')}."
    return Section(
        title="Load per event",
        claim=None,
        text=f"{text} The lemma is tightest where the load is highest.",
        figures=[] if histogram is None else [histogram],
        columns=["Load", "Events", "The first of them"],
        rows=[(group.load, f"{group.size:,}", events.name(group.first)) for group in groups[:_MOST_LOADS]],
    )


@dataclass(frozen=True)
class _LoadGroup:
    """The events whose loads look the same in print."""

    load: str
    size: int
    first: int


def _equal_loads(by_event: NDArray[np.float64]) -> list[_LoadGroup]:
    """The events grouped by load, the highest first."""
    loads, firsts, counts = np.unique(by_event, return_index=True, return_counts=True)
    sizes: Counter[str] = Counter()
    first_with: dict[str, int] = {}
    for load, first, count in zip(loads.tolist(), firsts.tolist(), counts.tolist(), strict=True):
        printed = f"{load:.{_LOAD_DIGITS}g}"
        sizes[printed] += count
        first_with[printed] = min(first, first_with.get(printed, first))
    return [_LoadGroup(load, sizes[load], first_with[load]) for load in reversed(sizes)]
