"""Translations from LaTeX, against a table, and against SymPy's printer and its values."""

import json
import re
from fractions import Fraction

import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from certlll import InputError, InputWarning, audit, from_latex
from support import run

PRINTED = {
    r"$e\left(k(k-1)+1\right)2^{1-k}\leq 1.$": "e*(k*(k - 1) + 1)*2^(1 - k) <= 1",
    r"\[ \frac{x}{x} \neq 0 \cdot \log 0 \]": "x/x != 0*log(0)",
    r"a - (b - c) - \frac{a+b}{cd}\tfrac12": "a - (b - c) - ((a + b)/(c*d))*(1/2)",
    r"-x^2 < (-x)^2 \leqslant x^{y^z} \le {x^y}^z": "-x^2 < (-x)^2 <= x^(y^z) <= (x^y)^z",
    r"\sqrt2 + \sqrt[3]{n} + e^\frac1n + \frac\pi2": "sqrt(2) + n^(1/3) + e^(1/n) + pi/2",
    r"\binom nk + {n+1 \choose 2} + {1 \over 2n}": "binomial(n, k) + binomial(n + 1, 2) + 1/(2*n)",
    r"\left\lfloor \frac{n}{2} \right\rfloor \bigl\lceil x \bigr\rceil": "floor(n/2)*ceil(x)",
    r"\log_2 n \ln^2 n/\ln\ln n": "log2(n)*log(n)^2/log(log(n))",
    r"\log n \log\log n \cdot x + \log_{10}(x) y": "log(n)*log(log(n))*x + log(x, 10)*y",
    r"\log n^2 + \log n! + \log_b\frac{1}{p}": "log(n^2) + log(factorial(n)) + log(1/p, b)",
    r"\exp\left\{-\frac{t^2}{2}\right\} \ge \min\{a, b\}": "exp(-t^2/2) >= min(a, b)",
    r"n^22^n + 2^-k + 2n! + k²": "n^2*2^n + 2^(-k) + 2*factorial(n) + k^2",
    r"n/2 \cdot k + 16e-1 + 10{,}000": "(n/2)*k + 16*e - 1 + 10000",
    r"\varepsilon\Delta\ell \sim c_1 x_{i,j}' p_{\max}^2 d^* \hat\mu": "ε*Δ*ℓ ~ c_1*x_i_j_prime*p_max^2*d_star*μ_hat",
    r"\operatorname{Ch}(\mu) + g(a, b) + \mathrm{e}^x + {\rm ex}": "Ch(μ) + g(a, b) + e^x + ex",
    r"||a| - |b|| \le |a||b| + 2|c|": "abs(abs(a) - abs(b)) <= abs(a)*abs(b) + 2*abs(c)",
    r"1 + \sum_{t\ge1} t\beta^{1-t} = 2": "1 + sum(t*β^(1 - t), t, 1, inf) == 2",
    r"\sum\limits_{i=0}^\infty x^i + \sum^{n}_{j=1} j": "sum(x^i, i, 0, inf) + sum(j, j, 1, n)",
    r"\sum_{0 < i < x} (i+1) + 1": "sum(i + 1, i, 1, ceil(x) - 1) + 1",
    r"\sum_{n \ge i > x} i": "sum(i, i, floor(x) + 1, n)",
    r"\prod_{i=0}^{k-1}\left(1-\frac in\right)": "prod(1 - i/n, i, 0, k - 1)",
    r"a \le b \qquad n \ge 3": "a <= b\nn >= 3",
    "\\begin{align*} a &\\le b % why\n \\label{x} \\\\[2pt] &\\quad - c \\nonumber \\\\"
    r"&\stackrel{(a)}{<} d, \\ p &= q. \end{align*}": "a <= b - c < d\np == q",
}
AMBIGUOUS = {
    "1/2n": ["(1/2)*n", "1/(2*n)"],
    "a/b/c": ["(a/b)/c", "a/(b/c)"],
    r"\log n x": ["log(n)*x", "log(n*x)"],
    r"\log 1/p": ["log(1)/p", "log(1/p)"],
    r"\ln(1+x)^2": ["log(1 + x)^2", "log((1 + x)^2)"],
    r"\lg n": ["log2(n)", "log(n, 10)"],
    "f(x+1)": ["f*(x + 1)", "f(x + 1)"],
    r"\Delta(G)": ["Δ*G", "Δ(G)", "Δ_G"],
    r"\sum_{i=1}^n i + 1": ["sum(i, i, 1, n) + 1", "sum(i + 1, i, 1, n)"],
    r"\sum_{i=1}^n (i+1) - i": ["sum(i + 1, i, 1, n) - i", "sum(i + 1 - i, i, 1, n)"],
    r"\prod_{i=1}^n i \cdot c": ["prod(i, i, 1, n)*c", "prod(i*c, i, 1, n)"],
    r"\sum_{i=1}^n i / \sum_{i=1}^n 1": [
        "sum(i, i, 1, n)/sum(1, i, 1, n)",
        "sum(i/sum(1, i, 1, n), i, 1, n)",
    ],
    r"2\frac12": ["2*(1/2)", "2 + 1/2"],
    "2 3^n": ["23^n", "2*3^n"],
    "[n/2]": ["n/2", "floor(n/2)"],
    "{a+b}^2": ["(a + b)^2", "a + b^2"],
    "1e-3": ["1*10^(-3)", "1*e - 3"],
    "|2|x|-1|": ["abs(2)*x*abs(-1)", "abs(2*abs(x) - 1)"],
}
REFUSED = {
    "": "there is no formula",
    "a +": "ends too early",
    r"\frac{a}{b": "never closed",
    r"\lfloor x \rceil": "closes none",
    r"1 + \cdots + n": r"Write the terms with \sum",
    r"\mymacro x": "write out its definition",
    "(1+o(1))n": "no asymptotic notation",
    r"\sum_{i=1}^n x_i": "depends on the index i",
    r"\sum_i i": "give the range",
    "x_{i+1}": "Rename the variable",
    "(n)_k": "only a letter can have a subscript",
    "n!!": "double factorial",
    "n != 3": r"write \neq",
    "x^{(k)}": "an index or an iteration",
    r"\log^{-1} n": "reciprocal or an inverse",
    "2^-kn": "put this exponent in braces",
    "log n": "lacks its backslash",
    "x < 1,000": "is no comparison",
    r"x \le y \qquad (3)": "is no comparison",
    r"x < 50% + y": "starts a comment",
    r"a < b \\ -c < d": "does a new formula start",
    r"x > 1 \text{ for } n > 2": "words are not translated",
    "$x$ and $y$": "Give one",
    r"\epsilon + \varepsilon": "the same name",
    r"x < \infty": "upper limit",
    r"\begin{cases} 1 \end{cases}": "environment cases",
    "(" * 41 + "x" + ")" * 41: "nested more than 40",
    r"\ln" * 900 + " x": "nested too deeply",
    "x+" * 2000 + "x": "Translate it in parts",
    "x\x1b[2J": r"'\x1b' is not understood",
}


def offered(formula):
    """The readings that the question offers, each with how to write it."""
    with pytest.raises(InputError, match="is ambiguous") as asked:
        from_latex(formula)
    return re.findall(r"^    for  (.*?) +write  (.*)$", str(asked.value), re.MULTILINE)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("formula", PRINTED)
def test_what_papers_print(formula):
    assert from_latex(formula) == PRINTED[formula]


@pytest.mark.parametrize("formula", AMBIGUOUS)
def test_each_reading_is_offered_and_its_spelling_gives_it(formula):
    readings = offered(formula)
    assert [reading for reading, _ in readings] == AMBIGUOUS[formula]
    assert [from_latex(spelling) for _, spelling in readings] == AMBIGUOUS[formula]


def test_all_questions_are_asked_at_once():
    assert [spelling for _, spelling in offered(r"2^10 \le \ln n + \log n + \log k")] == [
        "^{10}",
        "^{1} 0",
        r"\ln n",
        r"\log_{2} n",
    ]


@pytest.mark.parametrize("formula", REFUSED, ids=lambda formula: formula[:30])
def test_what_is_refused_says_why(formula):
    with pytest.raises(InputError, match=re.escape(REFUSED[formula])) as refusal:
        from_latex(formula)
    assert str(refusal.value).replace("\n", "").isprintable()


def test_a_name_before_a_bracket():
    assert from_latex(r"f(x+1)^2 \phi(n)", functions=r"f, \phi") == "f(x + 1)^2*φ(n)"
    assert from_latex("C(1+x) > C") == "C*(1 + x) > C"
    with pytest.warns(InputWarning, match=re.escape("p(d+1) is read as a product")):
        assert from_latex("ep(d+1)") == "e*p*(d + 1)"
    assert len(offered("p(n+1) > p(n)")) == 5


def test_a_term_that_is_undefined_stays_so():
    (claim,) = audit(prove=from_latex(r"\frac{x}{x} = 1"), reals="x").claims
    assert claim.counterexample == {"x": 0}


POINT = {
    sympy.Symbol("x"): Fraction(7, 5),
    sympy.Symbol("alpha"): Fraction(2, 3),
    sympy.Symbol("c_1"): Fraction(9, 4),
}
FUNCTIONS = [
    sympy.sqrt,
    sympy.cbrt,
    sympy.log,
    sympy.Abs,
    sympy.floor,
    sympy.ceiling,
    lambda x: sympy.exp(-x),
]
EXPRESSIONS = st.recursive(
    st.sampled_from([*POINT, sympy.pi]) | st.integers(1, 12).map(sympy.Integer),
    lambda inner: (
        st.builds(lambda function, x: function(x), st.sampled_from(FUNCTIONS), inner)
        | st.builds(lambda a, b: a + b, inner, inner)
        | st.builds(lambda a, b: a - b, inner, inner)
        | st.builds(lambda a, b: a * b, inner, inner)
        | st.builds(lambda a, b: a / b, inner, inner)
        | st.builds(lambda a, b: a**b, inner, st.sampled_from([*POINT, 2, -3]))
    ),
    max_leaves=7,
)


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
@settings(max_examples=80)
@given(EXPRESSIONS)
def test_what_sympy_prints_keeps_its_value(expression):
    assume(not expression.has(sympy.I, sympy.zoo, sympy.nan, sympy.re, sympy.oo))
    expected = expression.subs(POINT).evalf(30)
    assume(expected.is_real and expected.is_finite)
    try:
        text = from_latex(sympy.latex(expression))
    except InputError as error:
        assert "is ambiguous" in str(error)
        return
    names = {"α": sympy.Symbol("alpha"), "e": sympy.E, "ceil": sympy.ceiling}
    value = sympy.sympify(text, names).subs(POINT).evalf(30)
    assert abs(value - expected) <= 1e-20 * (1 + abs(expected))


PIECES = r"x f 2 10 ( ) { } [ ] | ^ _ ! ' + - / , < = & \\"
PIECES += r" \frac \sqrt \log \max \sum_{i=1}^n \sum \left \over \infty \text"


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
@settings(max_examples=300)
@given(st.lists(st.sampled_from(PIECES.split()), max_size=8))
def test_any_text_is_translated_or_refused(pieces):
    try:
        text = from_latex(" ".join(pieces))
    except InputError as error:
        assert str(error)
    else:
        assert text.count("(") == text.count(")") and not set(text) & set("\\{}[]|")


def test_the_command():
    done = run("from-latex", r"-\frac{q}{h} \le 1", "--json")
    assert (done.returncode, json.loads(done.stdout)) == (0, {"formula": "-q/h <= 1"})
    assert run("from-latex", "-", "--functions", "f", input="\ufefff(x)\r\n").stdout == "f(x)\n"
    asked = run("from-latex", "1/2n")
    assert (asked.returncode, asked.stdout) == (2, "") and r"1/(2*n)  write  \frac{1}{2n}" in asked.stderr
