"""The solvers' evidence, as claims of a certificate."""

from fractions import Fraction
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from certlll_solvers.counting import Chance
    from certlll_solvers.criteria.base import Witness
    from certlll_solvers.model import Model
    from certlll_solvers.moser_tardos import Execution
    from certlll_solvers.probabilities import Probabilities
    from certlll_solvers.shearer.refutation import Refutation
    from certlll_solvers.solving import Forced, Result

ClaimDocument = dict[str, object]


def _holds(witness: "Witness") -> ClaimDocument:
    """The keys that show that a criterion holds. With a slack, `q` bounds each p^(1-eps) from above."""
    q = witness.q
    bounds = list(map(q.upper, range(len(q.p.levels)))) if q.eps else []
    keys: ClaimDocument = {"criterion": witness.criterion, "q": bounds, "witness": witness.data}
    return keys | {"tails": _tails(q.p)} if q.p.bounded else keys


def _tails(p: "Probabilities") -> list[ClaimDocument]:
    """The bounds that stand for the probabilities of sums, each with the recipes that prove it."""
    entries = []
    for event, lower, upper in p.bounded:
        entry = {"event": event, "bound": p.levels[p.level[event]], "lower": lower, "upper": upper}
        entries.append({key: value for key, value in entry.items() if value is not None})
    return entries


def _fails(refutation: "Refutation") -> ClaimDocument:
    """The keys that show that Shearer's criterion fails. With a slack, `q` bounds each p^(1-eps) from below."""
    q = refutation.q
    bounds = list(map(q.lower, range(len(q.p.levels)))) if q.eps else []
    return {"q": bounds, "events": refutation.events}


def criterion_claim(witness: "Witness") -> ClaimDocument:
    return {"kind": "criterion", "eps": witness.q.eps, "bounds": witness.bounds} | _holds(witness)


def probability_keys(chance: "Chance", log2_solutions: Fraction | None) -> ClaimDocument:
    """What a criterion's claim adds, to bound the chance that no bad event occurs."""
    document: ClaimDocument = {"log2": chance.log2}
    if log2_solutions is not None:
        document["log2_solutions"] = log2_solutions
    if chance.witness:
        document |= {"criterion": chance.witness.criterion, "q": [], "witness": chance.witness.data}
    return {"probability": document}


def refutation_claim(refutation: "Refutation") -> ClaimDocument:
    return {"kind": "criterion-fails", "eps": refutation.q.eps} | _fails(refutation)


def threshold_claim(lower: "Witness", upper: "Refutation") -> ClaimDocument:
    return {
        "kind": "threshold",
        "eps": lower.q.eps,
        "upper": {"scale": upper.q.scale} | _fails(upper),
        "lower": {"scale": lower.q.scale} | _holds(lower),
    }


def _wdags_claim(forced: "Forced") -> ClaimDocument:
    potential = forced.potential
    columns = zip(forced.table.T.tolist(), potential.rows_read().tolist(), strict=True)
    later = [(variable, column[1:rows]) for variable, (column, rows) in enumerate(columns) if rows > 1]
    return {
        "kind": "wdags",
        "tau": potential.tau,
        "low_weight": potential.low_weight,
        "expectation": potential.expectation,
        "log": forced.compatible,
        "table": {"first_row": forced.table[0], "later": later},
    }


def solution_claims(
    model: "Model", result: "Result", execution: "Execution", delta: Fraction, *, lopsided: bool = False
) -> list[ClaimDocument]:
    """All that a successful run shows. `delta` matters only if the model has auxiliary events."""
    claims: list[ClaimDocument] = [{"kind": "solution", "assignment": execution.values}]
    if result.witness:
        claims.append(criterion_claim(result.witness) | ({"lopsided": True} if lopsided else {}))
    table = {"first_row": execution.first_row, "later": execution.later_entries(model)}
    claims.append({"kind": "execution", "table": table, "log": execution.log})
    if result.forced:
        wdags = _wdags_claim(result.forced)
        if model.costs:
            wdags["delta"] = delta
        claims.append(wdags)
    if result.consistent is not None:
        claims.append({"kind": "mis", "wdags": result.consistent})
    bound = result.cost_bound
    if bound:
        claims.append(
            {"kind": "cost", "cost": result.cost, "bound": bound.bound, "delta": delta, "tau": bound.tau}
        )
    return claims
