"""Margins and loads. They come from the solvers, in floats, so the page labels them as not checked."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from certlll_checkers.claims.context import Context
from certlll_checkers.graph import Graph
from certlll_checkers.rationals import below

from ..._basics import feedback
from ..text import readable, short_number
from . import charts
from .section import Section

if TYPE_CHECKING:
    from certlll_solvers.control import Control
    from certlll_solvers.dependency import Dependencies
    from certlll_solvers.probabilities import Probabilities

ITERATED_PAIRS = 200_000
"""Above this many adjacent pairs, only the margins with a closed form are computed."""
EXACT_EVENTS = 24
_CRITERIA = ("criterion", "criterion-fails", "threshold")
_TIGHTEST = 10


@dataclass(frozen=True)
class _Events:
    dependencies: "Dependencies"
    p: "Probabilities"
    name: Callable[[int], str]
    setting: str = ""


def _of_graph(context: Context, graph: Graph) -> _Events:
    from certlll_solvers.arrays import Ragged
    from certlll_solvers.dependency import Dependencies
    from certlll_solvers.probabilities import Probabilities

    values, p, setting = context.subject.probabilities, context.subject.p, ""
    if values is None:
        if p is None:
            p = context.claim("threshold").get("lower").get("scale").rational()
            setting = f" The probabilities are taken at the lower threshold, {short_number(p)}."
        values = [p] * len(graph)
    dependencies = Dependencies.of_graph(Ragged.of(graph.adjacent))
    return _Events(dependencies, Probabilities.of(values), graph.vertex_name, setting)


def _events(context: Context) -> _Events | None:
    """None if the certificate is about no events."""
    content = context.subject.content
    claims = [context.claims[kind].members() for kind in _CRITERIA if kind in context.claims]
    if isinstance(content, Graph) and context.subject.t is None:
        return _of_graph(context, content) if claims and len(content) else None
    if isinstance(content, Graph) and not claims and "solution" not in context.claims:
        return None
    if not (instance := context.instance).events:
        return None
    from ..._model.conversion import solver_model

    model = solver_model(instance)
    lopsided = any("lopsided" in fields and fields["lopsided"].flag() for fields in claims)
    if lopsided and (dependencies := model.dependencies.lopsided()) is not None:
        return _Events(dependencies, model.probabilities, instance.event_name, " Dependency is lopsided.")
    setting = " Here any two events that share a variable are dependent." * lopsided
    return _Events(model.dependencies, model.probabilities, instance.event_name, setting)


def _margin(name: str, events: _Events, control: "Control") -> Fraction | str:
    """Or the reason why there is none. Sizes limit the work, so that the page does not depend on a clock."""
    from certlll_solvers.analysis import CRITERIA, survey
    from certlll_solvers.control import OutOfTime

    dependencies = events.dependencies
    try:
        if name == "shearer":
            if dependencies.events > EXACT_EVENTS:
                return "skipped at this size"
            from certlll_solvers.shearer.decision import bracket

            lower, _ = bracket(name, dependencies, events.p, Fraction(0), control)
            return lower.q.scale if lower and lower.q.scale else "none found"
        if dependencies.pairs > ITERATED_PAIRS and not CRITERIA[name].closed_form:
            return "skipped at this size"
        (outcome,) = survey(name, dependencies, events.p, Fraction(0), control)
    except OutOfTime:
        return "out of time"
    except OverflowError:
        return "beyond the range of floats"
    return outcome.margin or outcome.skipped or "none found"


def _margins(events: _Events, control: "Control") -> Section:
    from certlll_solvers.analysis import CRITERIA

    margins = {name: _margin(name, events, control) for name in (*CRITERIA, "shearer")}
    words = {name: m if isinstance(m, str) else f"{below(m, 3):g}" for name, m in margins.items()}
    return Section(
        title="Margins of the criteria",
        claim=None,
        text="A margin is about the largest factor on all probabilities at which the criterion holds with slack "
        f"eps = 0. From 1 up, the criterion holds for the probabilities as they are.{events.setting}",
        figures=[charts.margins(margins, words)],
        columns=["Criterion", "Margin"],
        rows=list(words.items()),
        folded="As a table",
    )


def _loads(events: _Events) -> Iterator[Section]:
    from certlll_solvers.analysis import LARGE, heaviest, loads

    load, _ = loads(events.dependencies, events.p)
    repeats = " At this size, a neighbor counts once for each shared variable." * (
        events.dependencies.pairs > LARGE
    )
    yield Section(
        title="Load per event",
        claim=None,
        text=f"The load of an event is the total probability of it and its neighbors.{repeats}{events.setting}",
        figures=[charts.histogram(load)],
    )
    tightest = [(events.name(event), float(value)) for event, value in heaviest(load, _TIGHTEST)]
    tied = int((load >= load.max() * (1 - 1e-9)).sum())
    yield Section(
        title="Tightest events",
        claim=None,
        text=f"The events with the highest load: {len(tightest)} of {len(load):,}."
        + f" {tied:,} share the highest." * (tied > 1),
        figures=[charts.ranking([(readable(name, 48), value) for name, value in tightest])],
        columns=["Event", "Load"],
        rows=[(name, f"{value:g}") for name, value in tightest],
        folded="As a table",
    )


def estimates(context: Context, time_limit: float | None, threads: int | None) -> Iterator[Section]:
    events = _events(context)
    if events and any(events.p.levels):
        yield _margins(events, feedback.start_search(time_limit, threads))
        yield from _loads(events)
