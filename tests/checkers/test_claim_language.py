"""The syntax for sums, functions, families and constants: what it means, and the errors and warnings about it."""

import warnings

import pytest

import certlll
from certlll_checkers.symbolic.expression import variable
from certlll_checkers.symbolic.parser import SyntaxProblem, doubts_about, parse_chain, parse_expression
from certlll_checkers.symbolic.wording import printed
from written_proofs import LETTERS, claims_input, formula, toml


def statement(body):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", certlll.InputWarning)
        return claims_input(body)._parsed.statements["c"]


def left_side(body):
    """That of a claim's one conclusion, which has the form a >= b."""
    (comparison,) = statement(body).comparisons
    return comparison.large


def family(index="i >= 1", neighbors="{}", criterion="asymmetric", head="integers = 'n'"):
    """Its index is on line 6, and its neighbors are on line 8."""
    table = f"[claim.events.A]\nindex = {index!r}\nprobability = 0\nneighbors = {neighbors}"
    return f"{head}\ncriterion = '{criterion}'\n{table}\n[claim.events.B]\nprobability = 0\nneighbors = {{}}"


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("k²", "k^2"),
        ("-k²", "-(k^2)"),
        ("2*k¹⁰", "2*(k^10)"),
        ("1/k⁻³", "1/(k^(-3))"),
        ("2^k²", "2^(k^2)"),
        ("k²^3", "(k^2)^3"),
        ("log(k)²", "(log(k))^2"),
        ("n!", "factorial(n)"),
        ("-n!", "-factorial(n)"),
        ("2*n!", "2*factorial(n)"),
        ("2^n!", "2^factorial(n)"),
        ("n!^k", "factorial(n)^k"),
        ("n!²", "factorial(n)^2"),
        ("(n!)!", "factorial(factorial(n))"),
        ("1/(n-k)!", "1/factorial(n-k)"),
        ("2^{1-k}*3", "(2^(1-k))*3"),
        ("2^{2^{k}}", "2^(2^k)"),
        ("log(x, 2)", "log2(x)"),
        ("log(x + 1, y - 1)^2", "(log(x+1)/log(y-1))^2"),
        ("sum(i, i, 1, ∞)", "sum(i, i, 1, inf)"),
        ("sum(e^2, e, 1, e)", "sum(i^2, i, 1, exp(1))"),
        ("sum(log, log, 1, log(2))", "sum(i, i, 1, log(2))"),
        ("sum(inf, inf, 1, inf)", "sum(i, i, 1, ∞)"),
        ("sum(max(i, {2}), i, 1, n)", "sum(max(j, 2), j, 1, n)"),
        ("sum(sum(i, i, 1, i), i, 1, i)", "sum(sum(k, k, 1, j), j, 1, i)"),
        ("sum(i, i, 1, n) * i", "sum(j, j, 1, n) * i"),
    ],
)
def test_a_spelling_means_what_mathematicians_mean(text, plain):
    assert formula(text) is formula(plain)


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("x != y", "abs(x - y) > 0"),
        ("x≠y", "abs(x - y) > 0"),
        ("n!=6", "abs(n - 6) > 0"),
        ("n!==6", "factorial(n) == 6"),
        ("n! != 6", "abs(factorial(n) - 6) > 0"),
        ("n!>=6", "factorial(n) >= 6"),
        ("0 < x != 1", "0 < x"),
    ],
)
def test_an_exclamation_mark_is_a_factorial_unless_it_starts_an_inequation(text, plain):
    assert parse_chain(text, LETTERS)[0] == parse_chain(plain, LETTERS)[0]


@pytest.mark.parametrize(
    ("text", "marked", "cause"),
    [
        ("n!! > 0", "! > 0", "double factorial"),
        ("n! = 6", "= 6", "Write == for equality"),
        ("n !== 1", "!== 1", "write != for 'is not equal to'"),
        ("n²! > 0", "! > 0", "expected an operator"),
        ("2¹⁻² > 0", "⁻² > 0", "expected an operator"),
        ("²x > 0", "²x > 0", "expected a number, a name or '('"),
        ("log²(x) > 0", "²(x) > 0", "expected '(' after log"),
        ("2^{k) > 0", ") > 0", "expected an operator or '}'"),
        ("2^(k} > 0", "} > 0", "expected an operator or ')'"),
        ("log(x, 2, 3) > 0", ", 3) > 0", "expected an operator or ')'"),
        ("log(x, 2 > 0", "> 0", "expected an operator or ')'"),
        ("ln(x, 2) > 0", ", 2) > 0", "expected an operator or ')'"),
        ("log2(x, 2) > 0", ", 2) > 0", "expected an operator or ')'"),
        ("x < inf", "inf", "inf can only be the upper end"),
        ("sum(i, i, -∞, 0) > 0", "∞, 0) > 0", "∞ can only be the upper end"),
        ("sum(i, i, 1, inf - 1) > 0", "- 1) > 0", "expected ')'"),
        ("sum(i, i, 1, n, 2) > 0", ", 2) > 0", "expected an operator or ')'"),
        ("sum > 0", "> 0", "expected '(' after sum"),
        ("sum(x) > max(x, y)", "x) > max(x, y)", "write sum(term, index, lower end, upper end)"),
        ("sum(x) * (max(x, y)) > 0", "x) * (max(x, y)) > 0", "write sum(term, index"),
        ("prod(i, 1, n, i) > 0", "i, 1, n, i) > 0", "write prod(term, index"),
        ("sum(1, ∞, 1, 2) > 0", "1, ∞, 1, 2) > 0", "write sum(term, index"),
        ("sum(i,", "i,", "write sum(term, index"),
        ("sum(2 i, i, 1, n) > 0", "i, i, 1, n) > 0", "expected an operator or ','. Write * for a product"),
        ("sum(i, i = 1, n) > 0", "= 1, n) > 0", "expected ',' and the lower end"),
        ("sum(i, i, 1) > 0", ") > 0", "',' and the upper end"),
        ("sum(ii, ii, 1, ii) > 0", "ii) > 0", "unknown name"),
        ("sum(ii, ii, 1, 2) > ii", "ii", "unknown name"),
        ("x ~ y", "~ y", "~ can only be proved, in a claim with `eventually`"),
    ],
)
def test_a_fault_is_named_and_marked(text, marked, cause):
    with pytest.raises(SyntaxProblem) as error:
        parse_chain(text, LETTERS)
    message, shown, caret = str(error.value).split("\n")
    assert cause in message and shown[caret.index("^") :] == marked


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("16e-1 > 0", "16e-1 is read as 16*10^-1. Write 16*e - 1 if that is meant"),
        ("5!=120", "!= is read as 'is not equal to'"),
        ("n!= 6", "!= is read as 'is not equal to'"),
        ("n!=n*(n-1)!", "!= is read as 'is not equal to'"),
        ("(n+1)!=factorial(n)", "!= is read as 'is not equal to'"),
        ("n!==6", "!== is read as a factorial"),
        ("{x} < 1", "braces are read as parentheses"),
        ("2 * {x} < 1", "braces are read as parentheses"),
        *((text, None) for text in ("x!=0", "x^2!=4", "n! != 6", "2^ {k} > 2**{k}", "1e-3 < 0.16e-1")),
    ],
)
def test_a_text_that_may_mean_something_else_is_doubted(text, doubt):
    assert [found[: len(doubt or "")] for found in doubts_about(text)] == ([doubt] if doubt else [])


@pytest.mark.parametrize(
    ("let", "text", "plain"),
    [
        ("'H(q)' = 'q * log(q)'", "H(x + 1)", "(x + 1) * log(x + 1)"),
        ("' H ( q ) ' = 'q^2'", "H(H(x))", "(x^2)^2"),
        ("'f(x, y)' = 'x^y'", "f(y, x)", "y^x"),
        ("'f(x, y)' = 'x^y', 'g(x, y)' = 'f(y, x) + x'", "g(2, n)", "n^2 + 2"),
        ("'f(q)' = 'q + x'", "sum(f(i), i, 1, n)", "sum(i + x, i, 1, n)"),
        ("'f(q)' = 'sum(q^i, i, 1, q)'", "sum(f(i), i, 1, n)", "sum(sum(j^i, i, 1, j), j, 1, n)"),
        ("'f(q)' = 'sum(q * x, x, 1, 2)'", "f(x)", "sum(x * i, i, 1, 2)"),
        ("'f(e)' = 'e + 1'", "f(x) * e", "(x + 1) * exp(1)"),
        ("'log(q)' = 'log(q, 2)'", "log(x)", "log2(x)"),
        ("a = 'x'", "sum(a * x, a, 1, n)", "sum(i * x, i, 1, n)"),
    ],
)
def test_a_call_stands_for_its_function_at_the_arguments(let, text, plain):
    body = f"integers = 'n'\nreals = ['x', 'y']\nlet = {{ {let} }}\nprove = '{text} >= 0'"
    assert left_side(body) is formula(plain)


def test_a_declared_name_hides_a_built_in_one():
    assert left_side(toml(reals=["sum", "prod"], prove="sum * prod >= 0")).variables == {"sum", "prod"}
    assert left_side(toml(integers="inf", prove="sum(1, i, 1, inf) >= 0")).ends[1] is variable("inf")


def test_nothing_hides_the_sign_for_infinity():
    assert left_side(toml(integers="inf", prove="sum(1, i, 1, ∞) >= 0")).is_infinite


@pytest.mark.parametrize(
    ("text", "hidden", "expected"),
    [
        ("sum(x^j, j, 1, inf)", [], "sum(x^i, i, 1, inf)"),
        ("prod(i + j, j, 1, n)", [], "prod(i + i1, i1, 1, n)"),
        ("sum(x^j, j, 1, inf)", ["sum", "inf"], "(the built-in sum)(x^i, i, 1, ∞)"),
        ("log(exp(x))", ["log"], "ln(exp(x))"),
        ("log(exp(x))", ["log", "ln", "exp"], "(the built-in log)((the built-in exp)(x))"),
    ],
)
def test_a_printed_expression_uses_no_hidden_name(text, hidden, expected):
    assert printed(formula(text), hidden) == expected


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("i >= 1", "1", None),
        ("0 < i", "1", None),
        ("i > 1/2", "1", None),
        ("n >= i >= 2", "2", "n"),
        ("1 <= i < 5", "1", "4"),
        ("1 <= i < 9/2", "1", "4"),
        ("3 <= i <= 3", "3", "3"),
        ("n/2 < i < e*n", "floor(n/2) + 1", "ceil(e*n) - 1"),
        ("2 <= i <= n", "2", "n"),
        ("sqrt(n) <= i <= -1", "sqrt(n)", "-1"),
    ],
)
def test_an_index_has_the_range_that_is_written(text, low, high):
    index = statement(family(text)).events["A"].index
    assert (index.name, index.low, index.high) == ("i", formula(low), high and formula(high))


def test_a_key_of_neighbors_may_have_spaces():
    assert statement(family(neighbors="{ 'A [ j ]' = 'i*j' }")).events["A"].neighbor_indices == {"A": "j"}


FORMS = "write the range of one new name"
FAULTS = [
    ("let = { 'f(x)' = 'f(x)' }\nprove = '1 > 0'", 3, "unknown name"),
    ("let = { 'f()' = '1' }\nprove = '1 > 0'", 3, "is no name"),
    ("let = { 'f(x, x)' = '1' }\nprove = '1 > 0'", 3, "'x' is declared twice"),
    ("let = { 'f(x' = '1' }\nprove = '1 > 0'", 3, "is no name"),
    ("reals = 'f'\nlet = { 'f(x)' = '1' }\nprove = '1 > 0'", 4, "'f' is declared twice"),
    ("let = { 'f(x)' = 'x' }\nprove = 'f(1, 2) > 0'", 4, "f takes 1 arguments, and has 2"),
    ("let = { 'f(x, y)' = 'x' }\nprove = 'f(1) > 0'", 4, "f takes 2 arguments, and has 1"),
    ("let = { 'f(x)' = 'x' }\nprove = 'f > 0'", 4, "expected '(' after f"),
    ("let = { 'f(x)' = 'x' }\nprove = 'f(1 > 0'", 4, "expected an operator or ')'"),
    ("let = { 'f(x)' = 'x' }\nprove = 'x > 0'", 4, "unknown name"),
    ("reals = 'k'\nprove = '1 > 0'\n[claim.let]\np = '2^-k'\n'f(k)' = 'p*k'", 7, "Rename the parameter"),
    ("reals = 'k'\nlet = { p = '2^-k' }\nprove = 'sum(p, k, 1, 2) > 0'", 5, "Rename the index"),
    ("reals = 'k'\nlet = { 'f(x)' = 'x*k' }\nprove = 'sum(f(k), k, 1, 2) > 0'", 5, "Rename the index"),
    (
        "let = { 'f(x)' = 'x^x^x^x' }\nprove = '" + "f(" * 9 + "e" + ")" * 9 + " > 0'",
        4,
        "too deep or too long",
    ),
    ("reals = 'x'\neventually = 'y'\nprove = 'x > 0'", 4, "expected 'x', found 'y'"),
    ("find = 'c'\neventually = 'c'\nprove = 'c > 0'", 4, "must name one of the claim's variables"),
    ("reals = 'x'\nminimize = 'x'\nprove = 'x > 0'", 4, "must name one of the claim's constants"),
    ("reals = 'x'\nfind = 'x'\nprove = 'x > 0'", 4, "'x' is declared twice"),
    ("find = 'c'\nminimize = 'c'\nmaximize = 'c'\nprove = 'c > 0'", 5, "both `minimize` and `maximize`"),
    ("integers = 'n'\nleast = 'n'\nfind = 'c'\nprove = 'c > n'", 5, "both `least` and `find`"),
    ("integers = 'n'\nleast = 'n'\neventually = 'n'\nprove = 'n > 0'", 5, "both `least` and `eventually`"),
    ("find = 'c'\nassume = 'c > 0'\nprove = 'c > 0'", 4, "may not mention a constant of `find`"),
    ("find = 'c'\nlet = { a = 'c' }\nassume = 'sum(a, i, 1, 2) > 0'\nprove = 'c > 0'", 5, "may not mention"),
    ("reals = 'x'\nprove = 'x ~ x'", 4, "~ can only be proved"),
    ("reals = 'x'\neventually = 'x'\nassume = 'x ~ x'\nprove = 'x > 0'", 5, "~ can only be proved"),
    ("reals = 'x'\neventually = 'x'\nprove = '~ > 0'", 5, "expected a number, a name or '('"),
    ("reals = 'x'\neventually = 'x'\nprove = ['x ~ x', 'tolerance > 0']", 5, "The names here are e, pi, x, "),
    ("prove = []", 1, "nothing to prove"),
    (f"let = {{ a = {hex(10**4000)} }}\nprove = '1 > 0'", 3, "the integer has more than 4000 digits"),
    (
        family(
            neighbors="{ 'A[j]' = 1 }\nweight = 'f(f(f(f(f(f(f(n)))))))'",
            head="integers = 'n'\nlet = { 'f(x)' = 'x^x^x^x' }",
        ),
        1,
        "claim[0]: an expression is too deep or too long",
    ),
    *((family(text), 6, FORMS) for text in ("n >= 1", "i >= j", "i <= 5", "i == 1", "i != 1", "2*i >= 1")),
    *((family(text), 6, FORMS) for text in ("i >= i", "i >= 2*i", "1 <= n <= i", "1 <= i >= 2", "e >= 1")),
    (family("5 >= i >= 1 <= i <= 6"), 6, FORMS),
    (family("5 >= i >= 1 >= 0"), 6, FORMS),
    (family("5 >= i <= 6"), 6, FORMS),
    (family("1 <= i <= 6 >= i"), 6, FORMS),
    (family("1 <= i < inf"), 6, "inf can only be the upper end"),
    (family("i"), 6, "a comparison such as <="),
    (family(1), 6, FORMS),
    *(
        (family(text), 6, "range of the index is empty")
        for text in ("3 <= i <= 2", "1 < i < 2", ".2 <= i <= .8")
    ),
    (family("i >= c", head="find = 'c'"), 6, "may not mention a constant of `find`"),
    (family(criterion="symmetric"), 6, "unknown key 'index'"),
    (family(neighbors="{ A = 1 }"), 8, "has an index, so name it too, as in 'A[j]'"),
    (family(neighbors="{ 'B[j]' = 1 }"), 8, "the type 'B' has no index"),
    (family(neighbors="{ 'C[j]' = 1 }"), 8, "unknown key 'C[j]'. The event types are 'A', 'B'"),
    (family(neighbors="{ 'A[" + " " * 20_000 + "' = 1 }"), 8, "unknown key"),
    (family(neighbors="{ 'A[i]' = 1 }"), 8, "'i' is declared twice"),
    (family(neighbors="{ 'A[n]' = 1 }"), 8, "'n' is declared twice"),
    (family(neighbors="{ 'A[i + 1]' = 1 }"), 8, "is no name"),
    (family(neighbors="{ 'A[j]' = 1, 'A[k]' = 1 }"), 8, "the type 'A' is counted twice"),
    (family(neighbors="{ 'A[j]' = 1, B = 'j' }"), 8, "unknown name"),
    (family().removesuffix("{}") + "{ 'A[j]' = 'i' }", 11, "unknown name"),
]


@pytest.mark.parametrize(("body", "line", "cause"), FAULTS, ids=[case[2] for case in FAULTS])
def test_a_fault_in_a_file_is_an_error_with_its_line(body, line, cause):
    with pytest.raises(certlll.InputError) as error:
        statement(body)
    assert str(error.value).startswith(f"test.claims:{line}: ") and cause in str(error.value)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ("note = '16e-1'\nprove = ['1 > 0', '5!=120']", ["4: in claim 'c', != is read as"]),
        ("prove = '1 > 0'\nlet = { a = '16e-1' }", ["4: in claim 'c', 16e-1 is read as"]),
        (family(neighbors="{ 'A[j]' = '16e-1' }"), ["5: in claim 'c', 16e-1 is read as"]),
        ("find = 'e'\nprove = 'e > 0'", ["1: in claim 'c', e is declared"]),
        (
            "prove = '1 > 0'\n[claim.let]\nmax = 1\n'f(x)' = 1\n'log (x)' = 1",
            ["7: in claim 'c', log is the built-in"],
        ),
    ],
)
def test_a_doubt_in_a_file_is_a_warning_with_its_line(body, expected):
    with pytest.warns(certlll.InputWarning) as caught:
        certlll.info(claims_input(body))
    assert len(caught) == len(expected)
    for warning, start in zip(caught, expected, strict=True):
        assert str(warning.message).startswith(f"test.claims:{start}")


@pytest.mark.parametrize(
    ("body", "name"),
    [
        (toml(reals="x"), "tolerance"),
        (toml(reals=["x", "tolerance"]), "tolerance1"),
        (toml(reals="x") + family("tolerance >= 1", "{ 'A[tolerance1]' = 1 }", head=""), "tolerance2"),
    ],
)
def test_an_equivalence_brings_in_a_tolerance_under_a_free_name(body, name):
    claim = statement(toml(eventually="x", prove="x + 1 ∼ x") + body)
    names = {"x": variable("x"), "t": variable(name)}
    assert claim.reals[-1] == name and f"|a/b - 1| <= {name}, for each {name} in (0, 1)" in claim.words()
    assert claim.assumptions == parse_chain("t > 0", names) + parse_chain("1 > t", names)
    assert claim.comparisons == parse_chain("t + 1 >= (x + 1)/x >= 1 - t", names)


def test_a_claim_has_a_tolerance_just_if_one_conclusion_is_an_equivalence():
    assert statement(toml(reals="x", eventually="x", prove="0 < x ~ x")).reals == ["x", "tolerance"]
    assert statement(toml(reals="x", eventually="x", prove="x > 0")).reals == ["x"]


def test_a_text_past_the_limits_is_a_fault_of_that_text():
    with pytest.raises(SyntaxProblem, match="more than 4000 digits"):
        parse_expression("x" + "²" * 5000, LETTERS)


def test_a_claim_with_a_least_value_may_expect_a_word():
    assert statement(toml(integers="n", least="n", expect="refuted", prove="n < 0")).expect == "refuted"
