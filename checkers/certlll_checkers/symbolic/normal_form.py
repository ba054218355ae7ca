"""An expression as a polynomial in atoms, after the laws of powers, roots, exponentials and logarithms.

The result equals the expression at each point of the domain where that is defined. A law that needs a sign is used
only where `Ranges` shows it. The atoms are variables, pi, primes under a root, exp of a monomial, log of a primitive
polynomial, a polynomial under a negative or fractional exponent, and the other functions on normalized arguments.

No result depends on what was asked before, so a search that tries many steps on one domain sees what the checker sees.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import comb, factorial, floor, gcd, lcm

from ..errors import Rejected, Undecided
from ..limits import Deadline
from . import polynomial as poly
from .domain import BITS, Domain, exact_count
from .expression import Expr, log, make, number
from .integers import factors_of, is_short_power
from .polynomial import UNIT, Exponent, Monomial, Polynomial, as_expr, is_base, monomial_of, of_atom
from .ranges import Ranges

_MOST_PRODUCTS = 100_000  # of two terms, in one product of polynomials; beyond it the check is undecided
_LARGEST_EXPANSION = 2000  # terms of a power that is multiplied out; a larger one stays whole
_LARGEST_POWER = 24  # likewise, its exponent
_SMALL_BINOMIAL = 12  # up to this k, C(n, k) is written as a product
_DIVISION_STEPS = 200  # of one long division, which takes n steps for x^n/(x + 1); the rest stays undivided

FAILURES = (Rejected, Undecided, RecursionError)
"""How the work on a normal form may end without a result. A caller that has other tests then goes on to those."""


def normal_form(domain: Domain, deadline: Deadline, bits: int = BITS) -> "NormalForm":
    """The one converter of a domain, which keeps what it has worked out."""
    if bits not in domain.normal_forms:
        domain.normal_forms[bits] = NormalForm(domain, deadline, bits)
    found: NormalForm = domain.normal_forms[bits]
    return found


class NormalForm:
    def __init__(self, domain: Domain, deadline: Deadline, bits: int) -> None:
        self.deadline = deadline
        self._domain = domain
        self._known: dict[Expr, Polynomial] = {}
        for_facts = normal_form(domain.without_facts, deadline, bits) if domain.facts else self
        self.ranges = Ranges(domain, deadline, bits, self.of, self.log_of_monomial, for_facts.of)

    def of(self, expr: Expr) -> Polynomial:
        if expr not in self._known:
            self.deadline.check()
            self._known[expr] = self._convert(expr)
        return self._known[expr]

    def is_zero(self, polynomial: Polynomial) -> bool:
        """True only if it is 0 at every point. Denominators are cleared first, the outermost before the others."""
        while polynomial:
            denominators = [(atom, q) for m in polynomial for atom, q in m if q < 0 and is_base(atom)]
            if not denominators:
                return False
            atom, exponent = max(denominators, key=lambda power: (power[0].rank, -power[1]))
            polynomial = self.times(polynomial, of_atom(atom, -floor(exponent)))
        return True

    def _convert(self, expr: Expr) -> Polynomial:
        match expr.op, expr.args:
            case "num", _:
                return poly.constant(expr.value)
            case "var", _:
                value = self._domain.box[expr.name].exact
                return of_atom(expr) if value is None else poly.constant(value)
            case "add", terms:
                return poly.plus(*map(self.of, terms))
            case "mul", factors:
                return self.times(*map(self.of, factors))
            case "exp", [x]:
                return self.exp(self.of(x))
            case "log", [x]:
                return self.log(self.of(x))
            case "pow", [base, exponent]:
                return self._any_power(base, exponent)
        chosen = self._without_the_function(expr)
        return of_atom(expr.with_args(list(map(self._argument, expr.args)))) if chosen is None else chosen

    def _argument(self, expr: Expr) -> Expr:
        """In normal form, unless that would hide that it is an integer."""
        normal = as_expr(self.of(expr))
        return expr if self._domain.is_integer(expr) and not self._domain.is_integer(normal) else normal

    def _without_the_function(self, expr: Expr) -> Polynomial | None:
        """abs, min, max, floor, ceil, factorial or binomial, if the domain decides what it comes to."""
        holds = self.ranges.holds
        match expr.op, expr.args:
            case "abs", [x] if holds(x, ">="):
                return self.of(x)
            case "abs", [x] if holds(-x, ">="):
                return self.of(-x)
            case "min" | "max", [x, y] if holds(x - y, ">="):
                return self.of(x if expr.op == "max" else y)
            case "min" | "max", [x, y] if holds(y - x, ">="):
                return self.of(y if expr.op == "max" else x)
            case "floor" | "ceil", [x] if self._domain.is_integer(x):
                return self.of(x)
            case "floor" | "ceil", [x]:
                value = self._domain.combined(expr, [self.ranges.of(x)], self.ranges.bits).exact
                return self._without_whole_terms(expr.op, x) if value is None else poly.constant(value)
            case "factorial" | "binomial", arguments:
                return self._count(expr.op, list(map(self.of, arguments)))
        return None

    def _without_whole_terms(self, op: str, argument: Expr) -> Polynomial | None:
        """floor(m + x) = m + floor(x) for an integer m, and likewise ceil."""
        terms = self.of(argument).items()
        whole = {m: factor for m, factor in terms if m and self._domain.is_integer(as_expr({m: factor}))}
        if not whole:
            return None
        rest = {monomial: factor for monomial, factor in terms if monomial not in whole}
        return poly.plus(whole, self.of(make(op, as_expr(rest))))

    def _count(self, op: str, arguments: list[Polynomial]) -> Polynomial | None:
        """A factorial or binomial of small numbers; or C(n, k) = n (n - 1) ... (n - k + 1) / k! for a small k."""
        values = list(map(poly.constant_value, arguments))
        exact = exact_count(op, values)
        if exact is not None:
            return poly.constant(exact)
        k = values[-1]
        if op == "factorial" or k is None or k not in range(_SMALL_BINOMIAL + 1):
            return None
        falling = (poly.plus(arguments[0], poly.constant(-step)) for step in range(int(k)))
        return self.times(poly.constant(Fraction(1, factorial(int(k)))), *falling)

    def times(self, first: Polynomial, *others: Polynomial) -> Polynomial:
        for other in others:
            if len(first) * len(other) > _MOST_PRODUCTS:
                raise Undecided("a polynomial has too many terms")
            first = poly.total(self._products(first, other))
        return first

    def _products(self, first: Polynomial, second: Polynomial) -> Iterator[tuple[Monomial, Fraction]]:
        for left, a in first.items():
            for right, b in second.items():
                for monomial, c in self.product(left, right).items():
                    yield monomial, a * b if c == 1 else a * b * c

    def product(self, left: Monomial, right: Monomial) -> Polynomial:
        """Whole powers of numbers go into the coefficient, as in √5² = 5, and those of polynomials are expanded."""
        self.deadline.check()
        kept = []
        factors = []
        for atom, exponent in monomial_of(left + right):
            whole = floor(exponent)
            if atom.op == "num" and whole and is_short_power(atom.value, whole):
                factors.append(poly.constant(atom.value**whole))
                exponent -= whole
            elif whole > 0 and is_base(atom) and _is_expandable(self.of(atom), whole):
                factors += [self.of(atom)] * whole
                exponent -= whole
            kept.append((atom, exponent))
        if not factors:
            return {tuple(kept): Fraction(1)}
        return self.times({monomial_of(kept): Fraction(1)}, *factors)

    def _any_power(self, base: Expr, exponent: Expr) -> Polynomial:
        """a^b is exp(b log a) for a > 0."""
        value = poly.constant_value(self.of(exponent))
        if value is not None:
            return self.power(self.of(base), value)
        if self.ranges.holds(base, ">"):
            return self.exp(self.times(self.of(exponent), self.log(self.of(base))))
        if not self.of(base) and self.ranges.holds(exponent, ">"):
            return {}
        return of_atom(make("pow", self._argument(base), self._argument(exponent)))

    def power(self, base: Polynomial, exponent: Exponent) -> Polynomial:
        """Premise: the power is defined."""
        is_whole = exponent.denominator == 1
        if is_whole and exponent >= 0 and _is_expandable(base, int(exponent)):
            return self.times(poly.constant(1), *[base] * int(exponent))
        size, common, rest = self.split(base, (lambda _: True) if is_whole else self._sign_test(base))
        if not rest:
            if exponent <= 0:
                raise Rejected("an expression divides by zero")
            return {}
        sign = 1
        if is_whole and self._is_better_negated(rest):
            sign = -1 if exponent % 2 else 1
            rest = poly.scaled(rest, -1)
        if poly.constant_value(rest) == -1:
            raise Rejected("an expression takes a root of a negative number")
        powers = [(number(prime), count) for prime, count in factors_of(size)]
        if rest != poly.constant(1):
            powers.append((as_expr(rest), 1))
        return poly.scaled(self.product(poly.raised((*common, *powers), exponent), UNIT), sign)

    def _is_better_negated(self, rest: Polynomial) -> bool:
        """Of P and -P, the one that is positive; if neither evidently is, the one whose last term is."""
        values = self.ranges.of(as_expr(rest))
        if values.satisfies(">=") or (-values).satisfies(">="):
            return not values.satisfies(">=")
        return poly.in_order(rest)[-1][1] < 0

    def _sign_test(self, polynomial: Polynomial) -> Callable[[Expr], bool]:
        """Which atoms may be taken out of a root or a logarithm, and leave an argument that it is defined on.

        A positive one always may. One that may be 0 only if the whole is a product of such atoms.
        """
        if len(polynomial) == 1:
            ((monomial, coefficient),) = polynomial.items()
            if coefficient > 0 and all(self.ranges.of_atom(atom).satisfies(">=") for atom, _ in monomial):
                return lambda _: True
        return lambda atom: self.ranges.of_atom(atom).satisfies(">")

    def split(
        self, polynomial: Polynomial, may_leave: Callable[[Expr], bool]
    ) -> tuple[Fraction, Monomial, Polynomial]:
        """A positive number, a monomial and a polynomial with coprime whole coefficients, whose product it is.

        Each atom that may leave does so with its least exponent, so none is left in a denominator.
        """
        common: Monomial = UNIT
        while True:
            exponents = [dict(monomial) for monomial in polynomial]
            atoms = dict.fromkeys(atom for powers in exponents for atom in powers)
            least = ((atom, min(powers.get(atom, 0) for powers in exponents)) for atom in atoms)
            shared = monomial_of((atom, q) for atom, q in least if q and may_leave(atom))
            if not shared:
                break
            common = monomial_of(common + shared)
            polynomial = self.times(polynomial, {poly.raised(shared, -1): Fraction(1)})
        numerator = gcd(*(coefficient.numerator for coefficient in polynomial.values())) or 1
        size = Fraction(numerator, lcm(*(coefficient.denominator for coefficient in polynomial.values())))
        return size, common, poly.scaled(polynomial, 1 / size)

    def log(self, argument: Polynomial) -> Polynomial:
        """log(ab) = log a + log b. Premise: the argument is positive."""
        size, common, rest = self.split(argument, self._sign_test(argument))
        terms = [poly.scaled(of_atom(log(number(prime))), count) for prime, count in factors_of(size)]
        terms.append(self.log_of_monomial(common))
        value = poly.constant_value(rest)
        if value is None:
            terms.append(of_atom(log(as_expr(rest))))
        elif value != 1:
            raise Rejected("an expression takes the logarithm of a number that is not positive")
        return poly.plus(*terms)

    def log_of_monomial(self, monomial: Monomial) -> Polynomial:
        """Premise: each atom is positive."""
        return poly.plus(*(poly.scaled(self._log_of_atom(atom), exponent) for atom, exponent in monomial))

    def _log_of_atom(self, atom: Expr) -> Polynomial:
        if atom.op == "exp":
            return self.of(atom.args[0])
        return self.of(log(atom)) if atom.op == "add" else of_atom(log(atom))

    def exp(self, argument: Polynomial) -> Polynomial:
        """exp of a sum is a product, and exp(c log a) = a^c."""
        factors = []
        for monomial, coefficient in self._with_proper_fractions(argument).items():
            match monomial:
                case [(atom, 1)] if atom.op == "log":
                    factors.append(self.power(self.of(atom.args[0]), coefficient))
                case _:
                    factors.append(of_atom(make("exp", poly.monomial_expr(monomial)), coefficient))
        return self.times(poly.constant(1), *factors)

    def _with_proper_fractions(self, polynomial: Polynomial) -> Polynomial:
        """Long division, as in r/(r - 1) = 1 + 1/(r - 1), so that equal exponents give equal atoms."""
        for _ in range(_DIVISION_STEPS):
            zero = self._first_division_step(polynomial)
            if not zero:
                break
            polynomial = poly.plus(polynomial, zero)
        return polynomial

    def _first_division_step(self, polynomial: Polynomial) -> Polynomial:
        """A polynomial whose value is 0, and which cancels the first improper fraction. Empty if there is none."""
        for monomial, coefficient in polynomial.items():
            for atom, exponent in monomial:
                if exponent <= -1 and atom.op == "add":
                    zero = self._division_step(monomial, atom)
                    if zero:
                        return poly.scaled(zero, coefficient)
        return {}

    def _division_step(self, monomial: Monomial, denominator: Expr) -> Polynomial:
        """A polynomial whose value is 0, and which cancels the monomial if a denominator's top term divides that."""
        divisor = self.of(denominator)
        top = max(divisor, key=lambda term: [(atom.rank, q) for atom, q in reversed(term)], default=UNIT)
        exponents = dict(monomial)
        if not top or not all(atom.op == "var" and 0 < q <= exponents.get(atom, 0) for atom, q in top):
            return {}
        quotient = monomial_of(monomial + poly.raised(top, -1))
        cancelled = self.product(quotient, ((denominator, 1),))
        expanded = self.times({quotient: Fraction(-1)}, divisor)
        return poly.scaled(poly.plus(cancelled, expanded), 1 / divisor[top])


def _is_expandable(base: Polynomial, exponent: int) -> bool:
    return exponent <= _LARGEST_POWER and comb(len(base) + exponent, exponent) <= _LARGEST_EXPANSION
