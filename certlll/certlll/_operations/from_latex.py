"""`from_latex`: a pasted formula in the syntax of claim files."""

from collections.abc import Iterable

from certlll_checkers.errors import InputError

from .._basics import feedback
from .._basics.arguments import names


def from_latex(formula: str, *, functions: str | Iterable[str] = ()) -> str:
    r"""Translate a formula from LaTeX into the syntax of claim files. Nothing is simplified.

    The translation is outside the checker: a certificate is about the text that is returned, so read it.
    Several formulas, as in the rows of an `align`, give a line each. \log is the natural logarithm.

    Args:
        formula: An expression or a chain of comparisons, with or without dollar signs or an environment.
        functions: Names that are functions, such as "f" or ["f", "H"]. Then f(x+1) is no product.

    Raises:
        InputError: the formula cannot be read, or is ambiguous. The message then spells out each reading, and
            how to write it.

    >>> import certlll
    >>> certlll.from_latex(r"$e \binom{k}{2} 2^{1-k} \leq \frac{1}{\ln^2 k}$")
    'e*binomial(k, 2)*2^(1 - k) <= 1/log(k)^2'
    """
    from .._latex.translation import translate  # it loads Lark, which the other operations do without
    from .._latex.vocabulary import LETTERS

    if not isinstance(formula, str):
        raise InputError(f"the formula must be a string, not {type(formula).__name__}.")
    translated, remarks = translate(
        formula, [LETTERS.get(name, name) for name in names("functions", functions)]
    )
    for remark in remarks:
        feedback.warn(remark)
    return translated
