"""The syntax of claims, and the messages for claim files that cannot be read."""

import re
import time
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
from arb_oracle import NAMES, Claim, parsed, truth, value
from certlll_checkers.errors import InputError
from certlll_checkers.readers.claim_file import read_claims
from certlll_checkers.readers.source import Source
from certlll_checkers.symbolic.parser import SyntaxProblem, parse_chain
from support import forged

HEADER = '[[claim]]\nname = "c"\nreals = ["x"]\n'
GOOD = HEADER + 'prove = "x <= x"\n'
ARGUMENT = HEADER + 'criterion = "symmetric"\n[claim.events.a]\nprobability = "x"\n'


def read(text):
    return read_claims(Source.decode("paper.toml", text.encode(), False)).statements


def problem(text):
    with pytest.raises(InputError) as caught:
        read(text)
    return str(caught.value)


@pytest.mark.parametrize(
    ("text", "expected"),
    {
        "-x^2": -9, "(-x)^2": 9, "-2^2": -4, "2^3^2": 512, "2^-k": "1/4", "2^-k^2": "1/16", "2^-k*3": "3/4",
        "2^k-1": 3, "1-2-3": -4, "12/2/3": 2, "12/2*3": 18, "1/2^k": "1/4", "1+2*x^2": 19, "x--k": 5, "x*-k": -6,
        "0.1": "1/10", ".5": "1/2", "1e-3": "1/1000", "2.5E2": 250, "min(5, x, 4, k)": 2, "max(1, x, k)": 3,
        "binomial(5, k)": 10, "factorial(x)^2": 36, "floor(-x/k)": -2, "ceil(x/k)": 2, "abs(k - x)": 1,
    }.items(),
)  # fmt: skip
def test_precedence_and_numbers(text, expected):
    assert value(parsed(text), {"x": 3, "k": 2}) == Fraction(expected)


@given(
    st.lists(st.tuples(st.sampled_from(["+", "-", "*", "/", "*-", "**2*", "**-3-"]), st.sampled_from("xyn")))
)
def test_precedence_is_that_of_python(tail):
    text, point = (
        "-x" + "".join(map("".join, tail)),
        {"x": Fraction(2), "y": Fraction(-3, 5), "n": Fraction(7)},
    )
    assert value(parsed(text), point) == eval(text, {}, point)


@pytest.mark.parametrize(
    ("fancy", "plain"),
    [
        ("x ≤ 1", "x <= 1"),
        ("x ≥ 1", "1 <= x"),
        ("0 ⩽ x ⩾ y", "0 <= x >= y"),
        ("−x – 1 < 0", "-x - 1 < 0"),
        ("2·x ⋅ y × n > 0", "2*x*y*n > 0"),
        ("x**2**k > 0", "x^(2^k) > 0"),
        ("ln(π) > e", "log(pi) > exp(1)"),
        ("sqrt(x) > log2(y)", "x^(1/2) > log(y)/log(2)"),
    ],
)
def test_other_spellings(fancy, plain):
    assert parse_chain(fancy, NAMES) == parse_chain(plain, NAMES)


def test_a_chain_compares_each_pair_of_neighbors():
    found = [(one.large, one.relation, one.small) for one in parse_chain("0 < x <= y == n > k", NAMES)]
    x, y, n, k = NAMES.values()
    assert found == [(x, ">", parsed("0")), (y, ">=", x), (y, "==", n), (n, ">", k)]


def test_greek_names_and_definitions():
    (statement,) = read(
        '[[claim]]\nname = "c"\nintegers = "Δ"\nreals = ["ε", "λ_1"]\n'
        'let = { "μ" = "Δ + 1", twice = "2·μ" }\nprove = "twice·ε == λ_1"\n'
    ).values()
    assert (statement.integers, statement.reals) == (["Δ"], ["ε", "λ_1"])
    assert [truth(*statement.comparisons, {"Δ": 2, "ε": 5, "λ_1": x}) for x in (30, 25)] == [True, False]


@pytest.mark.parametrize(
    ("before", "rest", "cause"),
    [
        ("1 + ", "exq(x) > 0", "unknown name"),
        ("0 ≤ 2", "x", "Write * for a product"),
        ("x", "(x + 1) > 0", "Write * for a product"),
        ("x ", "= 1", "Write == for equality"),
        ("x!", "! > 0", "double factorial"),
        ("(x + 1 ", "> 0", "expected an operator or ')'"),
        ("x > 1", ")", "expected an operator"),
        ("x + ", "* 2 > 0", "expected a number"),
        ("x >", "", "expected a number"),
        ("x + 1", "", "a comparison such as <="),
        ("log ", "x > 0", "'(' after log"),
        ("min(x", ") > 0", "needs a second argument"),
        ("exp(x", ", 2) > 0", "expected an operator or ')'"),
        ("x + " * 40, "z > 0", "unknown name"),
    ],
)
def test_a_typo_is_shown_with_file_line_and_caret(before, rest, cause):
    first, shown, caret = problem(GOOD.replace('"c"', '"b"') + f'\n{HEADER}prove = "{before}{rest}"\n').split(
        "\n"
    )
    assert first.startswith("paper.toml:9: ") and cause in first
    assert caret.strip() == "^"
    assert shown[caret.index("^") :] == rest and shown[: caret.index("^")].endswith(before[-20:])


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (GOOD + GOOD, 6, "two claims have the name 'c'"),
        (GOOD + 'asume = "x > 0"\n', 5, "unknown key 'asume'"),
        (GOOD + '# x = 1\n"x" = 1\n', 6, "unknown key 'x'"),
        (GOOD + "[claims]\n", 5, "unknown key 'claims'"),
        (GOOD + "[claim.lets]\n", 5, "unknown key 'lets'"),
        ("# A title.\ntitle = 1\n" + GOOD, 2, "unknown key 'title'"),
        ("title = 1\n" + GOOD, 1, "title"),
        (GOOD + 'integers = ["x"]\n', 3, "declared twice"),
        (GOOD + 'let = { x = "1" }\n', 5, "declared twice"),
        (GOOD + 'let = { a = "b", b = "1" }\n', 5, "unknown name"),
        *((GOOD + f'integers = ["{name}"]\n', 5, "is no name") for name in ("2a", "a b", "")),
        (GOOD + 'least = "x"\n', 5, "integers"),
        pytest.param(GOOD + f"let = {{ a = 0x{'f' * 4000} }}\n", 5, "4000 digits", id="long let"),
        pytest.param(
            GOOD + f'integers = "k"\nleast = "k"\nexpect = 0o{"7" * 5000}\n',
            7,
            "4000 digits",
            id="long expect",
        ),
        (GOOD + "expect = 3\n", 5, "proved"),
        (GOOD + 'assume = ["x"]\n', 5, "comparison"),
        (GOOD + "note = \n", 5, "not valid TOML"),
        (HEADER, 1, "prove"),
        (HEADER + "prove = []\n", 1, "nothing to prove"),
        ("claim = []\n", 1, "holds no claim"),
        (ARGUMENT + "neighbors = { b = 1 }\n", 7, "'b'"),
        (ARGUMENT + 'neighbors = { a = 1 }\nweight = "x"\n', 8, "unknown key 'weight'"),
        (ARGUMENT.replace("symmetric", "shearer") + "neighbors = {}\n", 4, "cluster"),
    ],
)
def test_a_bad_file_is_refused_at_its_line(text, line, cause):
    message = problem(text)
    assert cause in message
    assert message.startswith(f"paper.toml:{line}: ")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("(" * 5000 + "x" + ")" * 5000, "nested too deeply"),
        ("-" * 5000 + "x", "nested too deeply"),
        ("2^" * 5000 + "x", "nested too deeply"),
        ("min(" + "x, " * 5000 + "x)", "too deep or too long"),
        ("9" * 5000, "digits"),
        ("1e999999999", "digits|exponent"),
    ],
    ids=["brackets", "signs", "powers", "arguments", "digits", "exponent"],
)
def test_an_absurd_expression_is_refused(text, cause):
    message = problem(f'{HEADER}prove = "{text} > 0"\n')
    assert message.startswith("paper.toml:4: ") and re.search(cause, message) and len(message) < 500


def test_a_key_cannot_add_a_line_to_a_message():
    message = problem(GOOD + 'let = { "a\\ns VERIFIED\\n" = "1" }\n')
    assert message.splitlines() == [message] and "claim[0].let.'a\\ns VERIFIED\\n': " in message


def test_many_claims_are_read_in_linear_time():
    start = time.process_time()
    statements = read("".join(f'[[claim]]\nname = "{k}"\nprove = "1 > 0"\n' for k in range(4000)))
    assert time.process_time() - start < 4
    assert [statement.line for statement in statements.values()] == list(range(1, 12_000, 3))


def test_definitions_cannot_double_an_expression_without_limit():
    lines = "".join(f'a{k + 1} = "exp(a{k}) + log(a{k})"\n' for k in range(30))
    assert "too deep or too long" in problem(f'{GOOD}[claim.let]\na0 = "x"\n{lines}')


@pytest.mark.parametrize("true", ["9^9^9^9 > 1", "2^(10^100) > 3", "factorial(10^30) > 1", "2^-(10^30) > 0"])
def test_a_huge_power_is_bounded_and_not_computed(true):
    file = Claim(true).input()
    verdict = certlll.verify(file, forged(file, {"kind": "counterexample", "name": "c", "point": {}}))
    assert verdict.status == "rejected" and "holds at the point" in verdict.reason


@given(st.lists(st.sampled_from([*"x1.e()+-*/^,<=≤ !٣²", "log", "min", "1e"]), max_size=12).map("".join))
def test_any_text_is_parsed_or_gets_a_caret(text):
    try:
        assert parse_chain(text, NAMES)
    except SyntaxProblem as error:
        assert str(error).endswith(" ^")
