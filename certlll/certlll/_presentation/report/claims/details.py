"""What is worked out for a page, beyond the checker's words: each proof in words, and the plot of a margin."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from importlib.util import find_spec

from certlll_checkers.claims.audit_outcome import Audited
from certlll_checkers.claims.audited import shown_by, supplied_weights
from certlll_checkers.errors import Undecided
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.statement import Statement
from certlll_checkers.symbolic.theorems import cited_name
from certlll_proofs.explain import explanation

from .margin import Margin, margin_of

MOST_PLOTS = 20
"""Each takes a fraction of a second and some 15 kB."""


@dataclass(frozen=True)
class Verified:
    """A claim, its entry in a verified certificate, and what the checker made of that."""

    statement: Statement
    entry: Node
    outcome: Audited


@dataclass(frozen=True, kw_only=True)
class Details:
    explanation: str | None = None
    weights: Mapping[str, Expr] = field(default_factory=dict)
    """Those that the certificate supplies."""
    margin: Margin | None = None
    plot: str | None = None
    """The margin, as SVG."""


def details_of(claims: Sequence[Verified], shown: Collection[int], deadline: Deadline) -> dict[int, Details]:
    """For the claims at some positions. Those that are not proved get plots first. At the deadline, it stops."""
    by_name = {claim.statement.name: claim for claim in claims}
    plots_left = MOST_PLOTS if all(map(find_spec, ("matplotlib", "markupsafe"))) else 0
    found = {}
    for position in sorted(shown, key=lambda position: claims[position].outcome.proved):
        claim = claims[position]
        try:
            deadline.check()
            words = _in_words(claim, [by_name[name] for name in claim.statement.using], deadline)
        except Undecided:
            continue
        weights = supplied_weights(claim.entry, claim.statement) if claim.outcome.proved else {}
        margin = margin_of(claim.statement, claim.outcome, weights) if plots_left else None
        plots_left -= margin is not None
        plot = None if margin is None else _plot(margin)
        found[position] = Details(explanation=words, weights=weights, margin=margin, plot=plot)
    return found


def _in_words(claim: Verified, used: Sequence[Verified], deadline: Deadline) -> str | None:
    if not claim.outcome.proved:
        return None
    cited = {
        cited_name(one.statement.name): shown_by(one.entry, one.statement, deadline).theorem(trusts_z3=False)
        for one in used
        if one.outcome.proved
    }
    return explanation(claim.statement, claim.entry, cited, deadline)


def _plot(margin: Margin) -> str:
    from .plot import plot  # Matplotlib is slow to load

    return plot(margin)
