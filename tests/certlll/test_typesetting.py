"""Audits as HTML. MathML is read back as a person would read it, and margins are compared with closed forms."""

import html
import math
import re
import sys
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import certlll
from certlll._presentation.report.claims import details, mathml, prose
from certlll._presentation.report.claims.card import card
from certlll._presentation.report.claims.margin import margin_of
from certlll_checkers.claims.audit_outcome import Audited
from certlll_checkers.limits import Deadline
from certlll_checkers.symbolic.expression import number, variable
from certlll_checkers.symbolic.parser import parse_expression
from certlll_checkers.symbolic.points import value_at
from certlll_checkers.symbolic.wording import Wording
from support import text_input

POINT = {"x": Fraction(7, 5), "n": Fraction(3), "c_1": Fraction(2, 3)}
SIGNS = {"−": "-", "\N{INVISIBLE TIMES}": "*", "·": "*", "⌊": "floor(", "⌋": ")", "⌈": "ceil(", "⌉": ")"}
ARGUMENT = """
[[claim]]
name = "<script>alert(1)</script> $x$"
integers = ["k"]
assume = ["k >= 4"]
criterion = "asymmetric"
[claim.events."<img src=x>"]
probability = "2^-k"
neighbors = { "<img src=x>" = "2^k/4" }
"""


def read_aloud(node):
    """Only what the page shows groups: an `mrow` is invisible, so it adds no brackets."""
    parts = [read_aloud(child) for child in node]
    match node.tag:
        case "mfrac":
            return f"binomial({parts[0]}, {parts[1]})" if node.attrib else f"(({parts[0]})/({parts[1]}))"
        case "msup":
            return f"{parts[0]}^({parts[1]})"
        case "msub":
            return "_".join(parts)
        case "mrow" if node[0].tag == "munderover":
            _, start, high = map(read_aloud, node[0])
            return f"sum({parts[1]}, {start.replace('=', ',')}, {high})"
    return SIGNS.get(node.text, node.text or "") + "".join(parts)


def spoken(markup):
    """The formulas of some HTML, each in the syntax of claim files."""
    formulas = re.findall(r"<math.*?</math>(?!<wbr>)", markup)
    return [read_aloud(ElementTree.fromstring(f"<a>{one.replace('<wbr>', '')}</a>")) for one in formulas]


def value(text):
    return value_at(parse_expression(text, {name: variable(name) for name in POINT}), POINT, Deadline())


SHAPES = ["{}+{}", "{} - {}", "{}*{}", "{}/{}", "({})", "-{}", "({})^2", "({})²", "2^-n*{}", "floor({})"]
SHAPES += ["binomial(n, 2)*{}", "n!/{}", "sum(i*{}, i, 1, n)", "{{{} - {}}}**n", "min({}, {})"]
TEXTS = st.recursive(
    st.sampled_from([*POINT, "2", "1.5", "3e2"]),
    lambda inner: st.builds(str.format, st.sampled_from(SHAPES), inner, inner),
    max_leaves=12,
)


@settings(max_examples=200)
@given(TEXTS)
def test_a_typeset_formula_reads_as_its_value(text):
    assume(value(text))
    (aloud,) = spoken(mathml.formula(text, POINT))
    assert value(aloud) is value(text), aloud


@pytest.mark.parametrize(
    ("text", "declared", "aloud"),
    [
        ("0 < x <= 1 != y ~ z", [], "0<x≤1≠y∼z"),
        ("sum(i, i, 1, inf) + 1", [], "(sum(i, i,1, ∞))+1"),
        ("sum(i, i, 1, n)*n", [], "(sum(i, i,1, n))*n"),
        ("pi + floor(inf)", ["pi", "floor", "inf"], "pi+floor(inf)"),
        ("log(x, 3) + log2(c1)", [], "log_3(x)+log_2(c_1)"),
        ("9" * 50, [], f"{'9' * 20}…{'9' * 20} (50 digits)"),
        ("c1 + c_1", ["c1", "c_1"], "c1+c_1"),
    ],
)
def test_signs_names_and_the_reach_of_a_sum(text, declared, aloud):
    assert spoken(mathml.formula(text, declared)) == [aloud]


@pytest.mark.parametrize("text", ["2*3", "2*(1/2)", "n*size", "size*n"])
def test_factors_that_could_run_together_get_a_dot(text):
    assert "·" in mathml.formula(text, ["n", "size"])


def test_only_the_formulas_of_a_sentence_are_typeset():
    markup = prose.sentence("For a right-hand side 'x <= <b>', min(a, 2) >= x - 1, so x is <i>.", ["a", "x"])
    assert spoken(markup) == ["min(a,2)≥x-1", "x"] and "<b>" not in markup and "<i>" not in markup


def margin(**claim):
    result = certlll.audit(**claim)
    (statement,) = text_input(result.certificate._claim_file, "claims")._parsed.statements.values()
    return margin_of(statement, result.claims[0]._checked, {})


def test_the_margin_is_that_of_the_tightest_link():
    found = margin(prove="0 < n^2 <= 2^n", integers="n", assume="n >= 1", least="n")
    assert found.is_ratio and found.mark == ("proved from here", 4) and found.places[:3] == [1, 2, 3]
    assert found.heights == pytest.approx([math.log10(2**n / n**2) for n in found.places])


def test_the_margin_keeps_to_the_assumptions():
    found = margin(prove="x^3 - x >= 0", reals="x", assume=["-2 <= x <= 2", "x^2 > 1"])
    assert not found.is_ratio and min(map(abs, found.places)) > 1
    assert found.heights == pytest.approx([x**3 - x for x in found.places])
    assert margin(prove="x^2 + y^2 >= 0", reals="x y") is None


def test_a_far_threshold_gets_a_logarithmic_axis():
    found = margin(prove="log(n, 10) >= 400.5", integers="n", assume="n >= 2", least="n")
    assert found.is_logarithmic and found.mark[1] == pytest.approx(400.5)
    assert found.heights == pytest.approx([math.log10(x / 400.5) for x in found.places], abs=1e-9)


def test_a_report_and_a_notebook_show_an_argument_and_keep_names_as_text(tmp_path):
    claims = text_input(ARGUMENT, "claims")
    result = certlll.audit(claims, explain=True)
    assert certlll.report(claims, result.certificate, tmp_path / "page.html")
    for page in ((tmp_path / "page.html").read_text("utf-8"), certlll.audit(claims)._repr_html_()):
        assert {"k≥4", "2^(-k)", "((2^(k))/(4))"} <= set(spoken(page))
        assert "assumed, not checked" in page and "from the certificate" in page and page.count("<svg") == 1
        assert "We check the asymmetric criterion" in page
        assert result.claims[0].statement in html.unescape(page)
        assert not re.search(r"<script|<img|<link|@import|url\([^#]", page) and "&lt;script&gt;" in page
    assert "2^(-k)" in spoken(result.claims[0]._repr_html_())


def test_a_notebook_needs_no_extra_and_shows_what_fails(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    page = certlll.audit(prove="2^n >= n^2", integers="n", assume="n >= 3")._repr_html_()
    assert "n=3" in spoken(page) and "the right side is 8" in page and "<svg" not in page


@pytest.mark.parametrize(("bound", "plots"), [("log(n) >= 1000", 1), ("log(log(n)) >= 1000", 0)])
def test_a_threshold_is_shown_and_marked_unless_it_is_out_of_reach(bound, plots):
    result = certlll.audit(prove=bound, integers="n", assume="n >= 3", eventually="n")
    page = result._repr_html_()
    assert f"n≥{result.claims[0].proved_from}" in spoken(page) and page.count("proved from here") == plots


@pytest.mark.parametrize(
    ("lower", "words"),
    [
        (Fraction(3), "is at least 3 and at most 4."),
        (Fraction(4), "is exactly 4."),
        (None, "is at most 4. No bound is proved on the other side."),
    ],
)
def test_constants_and_the_proved_sides_of_a_bracket_are_shown(lower, words):
    wording = Wording(
        integers=[], reals=[], definitions=[], assumptions=[], conclusions=["c > 3"], constants=["c"]
    )
    bracket = {"objective": "c", "best_lower": lower, "best_upper": Fraction(4)}
    outcome = Audited(name="it", wording=wording, proved=True, found={"c": number(4)}, **bracket)
    text = re.sub("<[^>]*>", "", card(outcome, details.Details(), None))
    assert text.endswith(f"It holds with c=4.The best c {words}") and text.startswith("For some constants c:")


def test_plots_go_to_what_is_not_proved_first(monkeypatch):
    monkeypatch.setattr(details, "MOST_PLOTS", 1)
    claim = '[[claim]]\nname = "{0}"\nreals = "x"\nprove = "x^2 >= {0}"\n'
    page = certlll.audit(text_input(claim.format(-1) + claim.format(1), "claims"))._repr_html_()
    assert page.count("<svg") == 1 and page.index("<svg") > page.index(">refuted<")
