"""Proofs in words: the sentence for each rule, and that Arb contradicts no inequality that they state."""

import gzip
import json
import re
from fractions import Fraction
from itertools import product

import pytest

import certlll
from arb_oracle import truth
from certlll_checkers.limits import Deadline
from certlll_checkers.readers.strict_json import Node
from certlll_checkers.symbolic.expression import Expr, variable
from certlll_checkers.symbolic.interval import NOT_NEGATIVE, Interval
from certlll_checkers.symbolic.parser import parse_chain, parse_expression
from certlll_proofs import lemmas
from certlll_proofs.explain import explanation
from certlll_proofs.explain.tidying import tidied
from certlll_proofs.printing import formula
from certlll_proofs.steps import step
from support import ROOT, forged, text_input

NAMES = {name: variable(name) for name in "xynt"}
DEFINED = step("conditions")
INTERVAL = step("interval")
COLLECT = step("series", order=0)


def read(text) -> Expr:
    return parse_expression(text, NAMES)


def told(assume, prove, witness, *proof):
    """The lines for a proof that the checker accepts, without the first, which repeats the claim."""
    integers = [name for name in witness if name == "n"]
    reals = [name for name in witness if name != "n"]
    table = {"name": "c", "integers": integers, "reals": reals, "assume": assume, "prove": prove}
    file = text_input("[[claim]]\n" + "".join(f"{k} = {json.dumps(v)}\n" for k, v in table.items()), "claims")
    steps = [DEFINED, *proof]
    entry = {"kind": "inequality", "name": "c", "witness": witness, "weights": {}, "proof": steps}
    entry["lemmas"] = lemmas.cited_by([one for one in steps if one.get("name") != "factorial-step"])
    verdict = certlll.verify(file, forged(file, entry))
    assert verdict, verdict.reason
    first, *lines = explanation(file._parsed.statements["c"], Node(entry), {}, Deadline()).splitlines()
    assert first == f"We show that {prove}."
    return lines


def test_pieces_are_counted_and_the_tail_is_told_apart():
    cuts = [step("split", variable="x", at=100), step("split", variable="x", at=3)]
    model = step("taylor", variable="x", center=3, order=3)
    assert told("x >= 2", "x^2 > x", {"x": 2}, *cuts, model, model, step("series", order=1)) == [
        "For 2 <= x <= 100 this holds by Taylor models on 2 pieces, and beyond by the expansion to order 1."
    ]


def test_logarithms_are_told_and_bookkeeping_is_not():
    logarithms = [step("logarithms", large=read("exp(x)"), small=read("2^x")), *[DEFINED, INTERVAL] * 2]
    rewrite = [step("rewrite", expr=read("x - x*log(2)")), DEFINED]
    assert told("x > 0", "2^x < exp(x)", {"x": 1}, *logarithms, *rewrite, COLLECT) == [
        "Taking logarithms, it is enough that x > x*log(2).",
        "This holds by termwise bounds.",
    ]


@pytest.mark.parametrize(
    ("assume", "prove", "side", "motion"),
    [("x >= y", "x >= y - 1", "below", "falls"), ("x <= y", "y + 1 >= x", "above", "rises")],
)
def test_a_slide_goes_in_the_direction_that_is_worse(assume, prove, side, motion):
    margin = read("t - y + 1" if side == "below" else "y + 1 - t")
    slide = step("slide", variable="t", expr=margin, value="x", bound="y", side=side, strictly=False)
    proof = [slide, DEFINED, DEFINED, COLLECT, DEFINED, DEFINED, INTERVAL, COLLECT]
    first = told(assume, prove, {"x": 1, "y": 1}, *proof)[0]
    assert first.startswith(f"As x {motion} to y, the margin can only shrink. So it is enough that ")


def test_a_slide_of_only_some_occurrences_names_its_function():
    slide = step(
        "slide", variable="t", expr=read("t*x - 1"), value="x", bound=1, side="below", strictly=False
    )
    proof = [slide, DEFINED, DEFINED, INTERVAL, DEFINED, DEFINED, INTERVAL, INTERVAL]
    assert told("x >= 1", "x*x >= 1", {"x": 1}, *proof)[0] == (
        "The margin is t*x - 1 at t = x, and can only shrink as t falls to 1. So it is enough that x >= 1."
    )


@pytest.mark.parametrize(
    ("assume", "end", "motion"), [("x >= 0", "low", "falls"), ("x <= 0", "high", "rises")]
)
def test_monotone_takes_the_end(assume, end, motion):
    monotone = step("monotone", variable="x", from_=end, strictly=False)
    proof = [monotone, DEFINED, step("simplify"), INTERVAL, DEFINED, INTERVAL]
    first = told(assume, "exp(x) >= 1 + x", {"x": 0}, *proof)[0]
    assert first.startswith(f"As x {motion} to 0, the margin can only shrink. ")


def test_a_lemma_is_named_and_stated():
    cited = step("apply", name="bernoulli", values={"a": read("1 + x"), "n": read("y")})
    proof = [cited, DEFINED, DEFINED, DEFINED, INTERVAL, DEFINED, INTERVAL, COLLECT]
    assert told(["x >= 0", "y >= 1"], "(1 + x)^y >= 1 + x*y", {"x": 1, "y": 1}, *proof) == [
        "By Bernoulli's inequality (a^n >= n*(a - 1) + 1 if a > 0 and n >= 1), (x + 1)^y >= y*x + 1.",
        "The goal then holds by termwise bounds.",
    ]


def test_induction_has_its_base_and_its_step():
    hypothesis = read("2^n - n").replaced({NAMES["n"]: read("n - 1")})
    doubling = step("linear", multipliers=[[2, hypothesis]])
    assert told("n >= 1", "2^n >= n", {"n": 1}, step("induction", variable="n"), INTERVAL, doubling) == [
        "We use induction on n.",
        "Let n == 1. This holds by interval arithmetic.",
        "Let n >= 2, and assume it for n - 1. This follows from 2^(n - 1) >= n - 1.",
    ]


def test_cases_and_a_change_of_variable():
    cases = [step("cases", expr=read("x - 1")), DEFINED]
    let = step("let", variable="t", value=read("x - 1"), range=NOT_NEGATIVE, facts=[], expr=read("t^2"))
    proof = [*cases, let, DEFINED, INTERVAL, DEFINED, INTERVAL, INTERVAL]
    assert told("x >= 0", "(x - 1)^2 >= 0", {"x": 1}, *proof) == [
        "Suppose that x >= 1.",
        "  Put t = x - 1, so that t >= 0. Then it is enough that t^2 >= 0.",
        "  This holds by interval arithmetic.",
        "Now suppose the opposite. This holds by interval arithmetic.",
    ]


def test_a_fact_that_needs_an_argument_is_not_left_out():
    fact = [step("have", expr=read("x - x^2"), range=Interval(high=Fraction(1, 2))), DEFINED]
    proof = [*fact, step("taylor", variable="x", center="1/2", order=3), step("series", order=1)]
    assert told("0 <= x <= 1", "x - x^2 <= 2", {"x": 1}, *proof) == [
        "We claim that x - x^2 <= 1/2. This holds by a Taylor model.",
        "The goal then holds by the expansion to order 1.",
    ]


def test_a_lemma_of_the_checker_is_written_out():
    proof = [step("lemma", name="floor", expr=read("floor(x)"), variable="t"), DEFINED, COLLECT]
    assert told("x >= 0", "floor(x) <= x", {"x": 1}, *proof)[0].startswith(
        "By the definition of the floor, floor(x) == x - t for some 0 <= t < 1. So it is enough that "
    )


@pytest.mark.parametrize(
    ("text", "better"),
    [("exp(2*n*log(x))", "x^(2*n)"), ("(1/3)^2*x + 0*y", "x/9"), ("log(exp(x))*y^0", "x"), ("2^40", "2^40")],
)
def test_tidying(text, better):
    assert formula(tidied(read(text))) == better


def count_true_reductions(statement, text):
    """Check each "it is enough that" before the first case or new variable, on a grid. Returns the points checked."""
    names = {name: variable(name) for name in statement.names}
    unconditional = re.split(r"\n *(?:Put|Suppose|Let|We claim|We use)|for some|So take|contradict", text)[0]
    stated = [
        parse_chain(one, names)[0] for one in re.findall(r"enough that (.*)\.$", unconditional, re.MULTILINE)
    ]
    whole = [Fraction(value) for value in (1, 2, 5, 12, 40)]
    axes = [whole if name in statement.integers else [Fraction(1, 7), *whole] for name in statement.names]
    count = 0
    for values in product(*axes):
        point = dict(zip(statement.names, values, strict=True))
        if stated and all(truth(assumption, point) for assumption in statement.assumptions):
            assert False not in [truth(one, point) for one in stated], (text, point)
            count += 1
    return count


def explained(file, document):
    for statement, entry in zip(file._parsed.statements.values(), document["claims"], strict=False):
        if "proof" in entry:
            text = explanation(statement, Node(entry), {}, Deadline())
            yield (statement.starting_at(int(entry["value"])) if "value" in entry else statement), text


def test_the_proofs_of_the_first_release_are_explained_truly():
    samples = ROOT / "tests" / "samples"
    classics = json.loads(gzip.decompress((samples / "library" / "classics.24.cert.gz").read_bytes()))
    texts = [
        *explained(certlll.read("library:classics"), classics),
        *explained(
            certlll.read(samples / "claims.toml"), json.loads((samples / "claims.audit.cert").read_text())
        ),
    ]
    assert len(texts) > 22
    assert sum(count_true_reductions(statement, text) for statement, text in texts) > 10


def test_the_proofs_of_the_lemmas_are_explained_truly():
    count = 0
    for name, proof in lemmas.proofs().items():
        statement = lemmas.statements()[name]
        entry = {"kind": "inequality", "weights": {}, "proof": proof, "lemmas": lemmas.cited_by(proof)}
        count += count_true_reductions(statement, explanation(statement, Node(entry), {}, Deadline()))
    assert count > 50


def test_changes_of_variable_in_a_row_are_told_together():
    first = step("let", variable="t", value=read("x - 1"), range=NOT_NEGATIVE, facts=[], expr=read("t*y"))
    second = step("let", variable="u", value=read("t*y"), range=NOT_NEGATIVE, facts=[], expr="u")
    premises = [DEFINED, INTERVAL, DEFINED]
    proof = [first, *premises, second, *premises, INTERVAL]
    assert told(["x >= 1", "y >= 0"], "x*y >= y", {"x": 1, "y": 1}, *proof)[0] == (
        "Put t = x - 1, so that t >= 0. Put u = t*y, so that u >= 0. Then it is enough that u >= 0."
    )
