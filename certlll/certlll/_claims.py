"""The solvers' evidence about criteria, as claims of a certificate."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from certlll_solvers.criteria.base import Witness
    from certlll_solvers.shearer.refutation import Refutation

Claim = dict[str, object]


def _holds(witness: "Witness") -> Claim:
    q = witness.q
    bounds = list(map(q.upper, range(len(q.p.levels)))) if q.eps else []
    return {"criterion": witness.criterion, "q": bounds, "witness": witness.data}


def _fails(refutation: "Refutation") -> Claim:
    q = refutation.q
    return {"q": list(map(q.lower, range(len(q.p.levels)))) if q.eps else [], "events": refutation.events}


def criterion_claim(witness: "Witness") -> Claim:
    return {"kind": "criterion", "eps": witness.q.eps, "bounds": witness.bounds} | _holds(witness)


def refutation_claim(refutation: "Refutation") -> Claim:
    return {"kind": "criterion-fails", "eps": refutation.q.eps} | _fails(refutation)


def threshold_claim(lower: "Witness", upper: "Refutation") -> Claim:
    return {
        "kind": "threshold",
        "eps": lower.q.eps,
        "upper": {"scale": upper.q.scale} | _fails(upper),
        "lower": {"scale": lower.q.scale} | _holds(lower),
    }
