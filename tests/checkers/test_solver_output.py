"""The forms in which SAT and MaxSAT solvers print a model, RC2's among them, whole and cut short."""

import re
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
from strategies import clause_lists
from support import rejection, text_input

UNUSED = text_input("p wcnf 4 2 9\n9 1 2 0\n1 -1 0\n", "wcnf")
GAP = text_input("p wcnf 5 3 9\n9 1 3 0\n1 -1 0\n2 -3 0\n", "wcnf")
PLAIN = text_input("p cnf 3 1\n1 2 0\n")
OPTIMUM = "s OPTIMUM FOUND\n"


@pytest.mark.parametrize(
    ("formula", "output", "words"),
    [
        (UNUSED, OPTIMUM + "o 0\nv -1 2\n", "however the 2 variables that they omit may be set, at cost 0;"),
        (UNUSED, OPTIMUM + "o 0\nv 01\n", "however the 2 variables that they omit may be set, at cost 0;"),
        (UNUSED, OPTIMUM + "o 1\nv 101\n", "however the 1 variable that they omit may be set, at cost 1;"),
        (UNUSED, "o 1\nv 1 0\n", "however the 3 variables that they omit may be set, at cost 1;"),
        (GAP, "o 1\nv 1\nv -3\n", "the 'v' lines satisfy every hard clause (1 distinct)"),
        (GAP, OPTIMUM + "o 1\nv 1 -2 -3\nv -1 2 3\nv 1 2 3\n", "all 3 models"),
        (
            GAP,
            OPTIMUM + "o 1\nv 100\nv 0110\nv\n",
            "however the variables that they omit may be set, the cheapest",
        ),
        (GAP, "o 3\nv 101\no 1\nv 100\ns OPTIMUM FOUND\n", "the cheapest at cost 1;"),
        (
            text_input("p cnf 2 1\n1 2 0\n"),
            OPTIMUM + "o 0\nv 1 -2\n",
            "every clause (1 distinct), at cost 0.",
        ),
        (PLAIN, "o 0\nv 10\n", "the 1 variable that they omit"),
        (PLAIN, OPTIMUM + "v 1 -2\n", "the 1 variable that they omit"),
        (PLAIN, "s SATISFIABLE\nv 1 -2 3\n", "every clause (1 distinct)."),
        (text_input("h -1 0\n", "wcnf"), "v 0\n", "every hard clause (1 distinct);"),
        (text_input("h 1 0\n5 1 2 0\n", "wcnf"), "o 0\nv 1 0\n", "at cost 0;"),
        (text_input("h -1 0\n5 -1 2 0\n", "wcnf"), "o 0\nv -1 0\n", "at cost 0;"),
        (PLAIN, "v 1 2 3\nv 1 2 -3\n", "all 2 models in the 'v' lines satisfy"),
    ],
)
def test_models_that_verify(formula, output, words):
    assert words in certlll.verify(formula, output.encode()).claims[0].statement.lower()


@pytest.mark.parametrize(
    ("formula", "output", "reason"),
    [
        (UNUSED, OPTIMUM + "o 0\n", "RC2: -vv"),
        (UNUSED, OPTIMUM + "o 0\nv 10\n", "do not cost"),
        (UNUSED, OPTIMUM + "o 1\nv 1\n", "truncated"),
        (UNUSED, OPTIMUM + "o 0\nv 01000\n", "truncated"),
        (UNUSED, "o 0\nv 2 0\n", "omit variables on which it depends"),
        (text_input("5 1 2 0\n", "wcnf"), "o 0\nv -1 0\n", "omit variables on which it depends"),
        (text_input("5 -1 2 0\n", "wcnf"), "o 0\nv 1 0\n", "omit variables on which it depends"),
        (PLAIN, "v -1 1 0\n", "variable 1 is given both values"),
        (PLAIN, "v 1 -1 2 0\n", "variable 1 is given both values"),
        (PLAIN, "v 2 3\n", "truncated"),
        (GAP, "o 1\nv 100\nv 000\n", "do not satisfy"),
        (GAP, "o 3\nv 100\nv 101\n", "do not cost"),
        (GAP, "o 1\nv 1 -2 -3\nv 1 -2\n", "truncated"),
        (PLAIN, "s SATISFIABLE\nv 1 -2\n", "truncated"),
        (PLAIN, "s SATISFIABLE\nv 101\n", "truncated"),
        (text_input("-1 0\n"), "s SATISFIABLE\nv 0\n", "do not satisfy"),
        (text_input("1 0\n-1 0\n"), OPTIMUM + "o 1\nv 1\n", "do not satisfy"),
    ],
)
def test_output_that_is_rejected(formula, output, reason):
    assert reason in rejection(formula, output.encode())


def costs_of_completions(text, hard, soft, size):
    """Under each way to read a `v` line, the costs of all its completions; None for one that is no solution."""
    readings = [{abs(int(x)): int(x) > 0 for x in text.split() if x != "0"}]
    if re.fullmatch("[01]+", text):
        readings.append({v: bit == "1" for v, bit in enumerate(text, 1)})
    for known in readings:
        costs = set()
        for row in product(*([known[v]] if v in known else [False, True] for v in range(1, size + 1))):
            violated = [clause for clause in hard + soft if all(row[abs(x) - 1] != (x > 0) for x in clause)]
            costs.add(None if any(clause in hard for clause in violated) else len(violated))
        yield costs


@given(
    clause_lists(11, 2, 4, 3), clause_lists(11, 1, 2, 3), st.lists(st.booleans(), min_size=11, max_size=11)
)
def test_whatever_prefix_of_a_model_verifies_is_true(hard, soft, model):
    lines = [[weight, *clause, 0] for weight, group in ((9, hard), (1, soft)) for clause in group]
    text = f"p wcnf 11 {len(lines)} 9\n" + "".join(" ".join(map(str, line)) + "\n" for line in lines)
    formula = text_input(text, "wcnf")
    literals = " ".join(str(v if true else -v) for v, true in enumerate(model, 1))
    (cost,) = next(costs_of_completions(literals, hard, soft, 11))
    for whole in (literals, "".join(str(int(true)) for true in model)):
        assert bool(certlll.verify(formula, f"o {cost or 0}\nv {whole}".encode())) == (cost is not None)
        for end in range(1, len(whole)):
            if certlll.verify(formula, f"o {cost or 0}\nv {whole[:end]}".encode()):
                assert {cost or 0} in costs_of_completions(whole[:end], hard, soft, 11)
