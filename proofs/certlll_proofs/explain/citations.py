"""The names and statements by which a proof in words cites a lemma."""

from collections.abc import Mapping, Sequence

from certlll_checkers.errors import quote
from certlll_checkers.symbolic.expression import Expr
from certlll_checkers.symbolic.parser import Comparison
from certlll_checkers.symbolic.theorems import Theorem, cited_name

from ..printing import between
from .tidying import tidied

_TITLES = {
    "power-of-a-sum": "a law of powers",
    "binomial-theorem": "the binomial theorem",
    "binomial-series": "the geometric series and its derivatives",
    "exponential-series": "the exponential series",
    "logarithmic-series": "the logarithm's series",
    "inverse-squares": "Euler's sum of the inverse squares",
    "bernoulli": "Bernoulli's inequality",
    "means": "the inequality of the means",
    "weighted-means": "the inequality of the weighted means",
    "stirling": "Stirling's formula",
    "robbins": "Stirling's formula",
    "factorial": "a standard fact on factorials",
    "binomial": "a standard fact on binomials",
    "floor": "the definition of the floor",
    "ceil": "the definition of the ceiling",
    "integer": "integrality",
    "exp": "a standard bound on exp",
    "log": "a standard bound on log",
    "power": "a standard bound on powers",
    "whole-power": "a standard bound on powers",
}
"""By how the lemma's name begins."""
_SELF_EVIDENT = ("floor", "ceil", "integer")
"""Nobody needs to be shown the lemmas whose names begin so."""


def title(name: str) -> str:
    """What a paper calls a lemma of the library, a lemma of the checker, or an earlier claim."""
    if name.startswith(cited_name("")):
        return f"the claim {quote(name.removeprefix(cited_name('')))}"
    known = (words for start, words in _TITLES.items() if name == start or name.startswith(f"{start}-"))
    return next(known, f"the lemma {quote(name)}")


def needs_stating(name: str) -> bool:
    return not name.startswith((*_SELF_EVIDENT, cited_name("")))


def stated(theorem: Theorem) -> str:
    """A theorem in its own variables, such as `log(x) <= x - 1 if x > 0`."""
    text = instance(theorem.conclusions, {})
    if theorem.integers:
        text += (
            f" for {'integers' if len(theorem.integers) > 1 else 'an integer'} {', '.join(theorem.integers)}"
        )
    if theorem.assumptions:
        text += f" if {instance(theorem.assumptions, {})}"
    return text


def instance(comparisons: Sequence[Comparison], values: Mapping[Expr, Expr]) -> str:
    """Comparisons with values for their variables. The side that is being bounded comes first."""
    texts = []
    for one in comparisons:
        large = tidied(one.large.replaced(values))
        small = tidied(one.small.replaced(values))
        is_upper_bound = one.relation != "==" and _weight(one.small) > _weight(one.large)
        texts.append(between(large, one.relation, small, turned=is_upper_bound, abridge=True))
    return " and ".join(texts)


def _weight(side: Expr) -> tuple[bool, bool, int]:
    """The side that is being bounded is no constant, is one function's value if either is, and is the shorter."""
    return bool(side.variables), side.op not in ("add", "mul"), -side.size
