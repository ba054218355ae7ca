"""Taylor models in one variable, on a bounded range.

f(x) is the sum of f_k(c) (x - c)^k over k < n, plus f_n(ξ) (x - c)^n for some ξ between c and x. Here f_k is the k-th
derivative over k!. The f_k are enclosed by the usual recurrences: once at c, and once on the whole range.

A floor or ceiling that is not constant is its argument plus a number from `ROUNDING`. For each x, holding those numbers
fixed gives a smooth function with the same value at x, and the model holds for it.
"""

from collections.abc import Iterable
from fractions import Fraction

from ..errors import Rejected, require
from ..limits import Deadline
from .domain import Domain, enclose_power
from .expression import Expr
from .interval import ROUNDING, Interval

Jet = list[Interval]
"""Enclosures of f_0, f_1 and so on."""

_ZERO = Interval.point(0)
_MULTIPLIED_POWERS = 64  # up to this, a whole power is found by multiplying, so its base may be 0


def enclose(
    expr: Expr, domain: Domain, name: str, center: Fraction, order: int, bits: int, deadline: Deadline
) -> Interval:
    """An interval that holds the expression's values on the domain.

    It is rejected unless the expression is evidently smooth on the variable's whole closed range, which holds the
    center. The facts that mention the variable are not used.
    """
    values = domain.box[name]
    on_range = _Jets(domain, name, Interval(values.low, values.high), order + 1, bits, deadline, {})
    anywhere = on_range.of(expr)
    at_center = _Jets(domain, name, Interval.point(center), order, bits, deadline, on_range.steps).of(expr)
    offset = values + Interval.point(-center)
    result = anywhere[order]
    for coefficient in reversed(at_center):
        result = (coefficient + offset * result).rounded(bits)
    return result


class _Jets:
    def __init__(
        self,
        domain: Domain,
        name: str,
        where: Interval,
        length: int,
        bits: int,
        deadline: Deadline,
        steps: dict[Expr, Interval],
    ) -> None:
        self.steps = steps
        """The enclosure of each floor and ceiling on the whole range. Both passes must treat it alike."""
        self._domain = domain
        self._name = name
        self._where = where
        self._length = length
        self._bits = bits
        self._deadline = deadline

    def of(self, expr: Expr) -> Jet:
        jets: dict[Expr, Jet] = {}
        for part in expr.parts():
            if self._name in part.variables:
                jets[part] = self._applied(part, [jets[arg] for arg in part.args])
            else:
                self._deadline.check()
                jets[part] = self._starting(self._domain.enclose(part, self._bits))
        return jets[expr]

    def _starting(self, *coefficients: Interval) -> Jet:
        return [*coefficients, *[_ZERO] * self._length][: self._length]

    def _applied(self, part: Expr, args: list[Jet]) -> Jet:
        match part.op, args:
            case "var", _:
                return self._starting(self._where, Interval.point(1))
            case "add", _:
                return [self._sum(column) for column in zip(*args, strict=True)]
            case "mul", [result, *factors]:
                for factor in factors:
                    result = self._times(result, factor)
                return result
            case "exp", [x]:
                return self._exp(x)
            case "log", [x]:
                return self._log(x)
            case "pow", [base, exponent] if self._name in part.args[1].variables:
                return self._exp(self._times(exponent, self._log(base)))
            case "pow", [base, exponent]:
                return self._power(base, exponent[0])
            case "abs", [x] if x[0].satisfies("!="):
                return x if x[0].satisfies(">") else [-coefficient for coefficient in x]
            case "min" | "max", [x, y] if (x[0] + -y[0]).satisfies("!="):
                return x if (x[0] + -y[0]).satisfies(">") == (part.op == "max") else y
            case "floor" | "ceil", [x]:
                values = self.steps.setdefault(part, self._domain.combined(part, [x[0]], self._bits))
                return [x[0] + ROUNDING[part.op], *x[1:]] if values.exact is None else self._starting(values)
        raise Rejected(f"{part.op} is not evidently smooth on the range")

    def _sum(self, terms: Iterable[Interval]) -> Interval:
        result = _ZERO
        for term in terms:
            self._deadline.check()
            result += term
        return result.rounded(self._bits)

    def _times(self, f: Jet, g: Jet) -> Jet:
        """(fg)_k is the sum of f_j g_(k-j)."""
        return [
            self._sum(f[j] * g[k - j] for j in range(k + 1) if _ZERO not in (f[j], g[k - j]))
            for k in range(self._length)
        ]

    def _exp(self, f: Jet) -> Jet:
        """g = exp f has g' = f'g."""
        g = [f[0].exp(self._bits)]
        for k in range(1, self._length):
            g.append(self._sum(Interval.point(Fraction(j, k)) * f[j] * g[k - j] for j in range(1, k + 1)))
        return g

    def _log(self, f: Jet) -> Jet:
        """g = log f has fg' = f'."""
        require(f[0].satisfies(">"), "an argument of log is not evidently positive on the range")
        g = [f[0].log(self._bits)]
        for k in range(1, self._length):
            known = (Interval.point(Fraction(-j, k)) * g[j] * f[k - j] for j in range(1, k))
            g.append((self._sum([f[k], *known]) * f[0].inverse()).rounded(self._bits))
        return g

    def _power(self, f: Jet, q: Interval) -> Jet:
        """g = f^q has fg' = qf'g."""
        is_whole = q.exact is not None and q.exact.denominator == 1
        if is_whole and 0 < q.low <= _MULTIPLIED_POWERS:
            g = f
            for _ in range(int(q.low) - 1):
                g = self._times(g, f)
            return [enclose_power(f[0], q, self._bits), *g[1:]]
        require(f[0].satisfies("!=" if is_whole else ">"), "a power is not evidently smooth on the range")
        g = [enclose_power(f[0], q, self._bits)]
        for k in range(1, self._length):
            weights = (
                q * Interval.point(Fraction(j, k)) + Interval.point(Fraction(j - k, k))
                for j in range(1, k + 1)
            )
            terms = (weight * f[j] * g[k - j] for j, weight in enumerate(weights, 1) if f[j] != _ZERO)
            g.append((self._sum(terms) * f[0].inverse()).rounded(self._bits))
        return g
