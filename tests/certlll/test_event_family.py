"""A user's own family of events, and the scripts in examples/."""

import runpy
from collections import Counter
from itertools import combinations, permutations

import pytest

import certlll
from certlll import InputError
from support import EXAMPLES


class Answering(certlll.EventFamily):
    def __init__(self, answer):
        self.answer = answer

    def violated(self, values, changed):
        return self.answer(values, changed)


def with_family(answer):
    instance = certlll.Instance()
    instance.variable("x")
    instance.avoid(Answering(answer))
    return instance


def ring(size):
    """Neighbors must differ. The family records how many variables it was asked about."""
    asked = []

    def equal_neighbors(values, changed):
        asked.append(len(changed))
        for name in changed:
            neighbors = (str((int(name) + step) % size) for step in (-1, 1))
            yield from ([name, other] for other in neighbors if values[name] == values[other])

    instance = certlll.Instance()
    for number in range(size):
        instance.variable(str(number), list("abcdef"))
    instance.avoid(Answering(equal_neighbors), name="ties")
    return instance, asked


def test_a_family_is_solved_by_local_questions_and_the_result_says_what_was_checked():
    instance, asked = ring(300)
    instance.avoid(certlll.Table(["0"], [[letter] for letter in "abcde"]))
    solution = certlll.solve(instance, seed=3, verify=True)
    colors = list(solution.values.values())
    assert colors[0] == "f" and all(colors[i] != colors[i - 1] for i in range(300))
    assert asked[0] == asked[-1] == 300 and set(asked[1:-1]) == {1}
    assert (solution.status, solution.method, solution.guarantee) == ("solved", "random", "checked-only")
    assert (solution.certificate, solution.criterion, solution.verdict) == (None, None, None)
    assert "1 listed event" in solution.checked and "(ties)" in solution.checked
    assert "finds every bad event" in solution.unchecked
    assert certlll.solve(instance, seed=3) == solution != certlll.solve(instance, seed=4)


def test_a_family_on_a_permutation_places_queens():
    instance = certlll.Instance()
    rows = instance.permutation("row", 7)

    def attacks(values, changed):
        pairs = combinations(enumerate(rows), 2)
        return [[a, b] for (i, a), (j, b) in pairs if abs(values[a] - values[b]) == j - i]

    instance.avoid(Answering(attacks))
    columns = certlll.solve(instance).assignment
    assert sorted(columns) == list(range(7))
    assert len({c + r for r, c in enumerate(columns)}) == len({c - r for r, c in enumerate(columns)}) == 7


def test_values_are_drawn_from_their_distributions():
    instance = certlll.Instance()
    instance.variable("x", probabilities=["1/4", 0, "3/4"])
    instance.permutation("p", 3)
    instance.avoid(Answering(lambda values, changed: []))
    counts = Counter(certlll.solve(instance, seed=seed).assignment for seed in range(480))
    expected = {(x, *order): mean for x, mean in [(0, 20), (2, 60)] for order in permutations(range(3))}
    assert set(counts) == set(expected)
    assert sum((counts[key] - mean) ** 2 / mean for key, mean in expected.items()) < 32  # χ², p = 0.001


def test_an_event_that_local_questions_miss_is_still_avoided():
    instance = certlll.Instance()
    names = [instance.variable(name, 4) for name in "ab"]
    instance.avoid(
        Answering(lambda values, changed: [names] if len(changed) > 1 and any(values.values()) else [])
    )
    assert certlll.solve(instance).assignment == (0, 0)


def test_limits_leave_it_undecided():
    hopeless = with_family(lambda values, changed: [["x"]])
    solution = certlll.solve(hopeless, max_resamplings=20)
    assert (solution.status, solution.resamplings, solution.assignment) == ("undecided", 20, None)
    assert certlll.solve(hopeless, max_resamplings=10**12, time_limit=0.05).reason == "the time limit passed"
    certain = with_family(lambda values, changed: [])
    certain.avoid(certlll.Forbidden({}))
    assert "always occurs" in certlll.solve(certain).reason


@pytest.mark.parametrize("answer", [None, ["x"], [[]], [["y"]], [[0]], [3], [[["x"]]]])
def test_a_wrong_answer_is_named(answer):
    with pytest.raises(InputError, match=r"Answering\.violated"):
        certlll.solve(with_family(lambda values, changed: answer))


@pytest.mark.parametrize(
    "operation",
    [
        certlll.analyze,
        certlll.info,
        lambda instance: instance.save("never.json"),
        lambda instance: certlll.verify(instance, b"{}"),
        lambda instance: certlll.solve(instance, method="wdag"),
        lambda instance: certlll.solve(instance, criterion="cluster"),
        lambda instance: certlll.solve(instance, eps=0),
        lambda instance: certlll.solve(instance, lopsided=True),
    ],
)
def test_what_needs_the_list_of_events_refuses(operation):
    instance = certlll.Instance()
    instance.variable("x")
    assert certlll.solve(instance).certificate
    instance.avoid(Answering(lambda values, changed: []))
    with pytest.raises(InputError, match="EventFamily"):
        operation(instance)


@pytest.mark.parametrize(
    ("script", "printed"),
    [
        ("latin_transversal", "s VERIFIED\n40 distinct symbols in 40 rows"),
        ("lp_rounding", "s VERIFIED\nprofit"),
        ("own_family", "solved after"),
    ],
)
def test_the_examples_run(script, printed, capsys):
    runpy.run_path(str(EXAMPLES / f"{script}.py"))
    assert printed in capsys.readouterr().out
