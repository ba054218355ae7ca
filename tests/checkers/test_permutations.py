"""Permutations as variables, against brute force over all configurations, and with forged certificates."""

import json
import math
import random
from collections import Counter
from fractions import Fraction
from itertools import chain, combinations, permutations, product

import pytest

import certlll
from certlll import Forbidden, InputError
from certlll._model.conversion import solver_model
from certlll._model.input import as_input
from certlll.testing import assert_bounds, assert_solution
from certlll_checkers import limits
from certlll_checkers.claims import AUDITED, MODULES, WITH_PERMUTATIONS
from certlll_checkers.claims.context import Context
from certlll_checkers.dependency import sharing
from certlll_checkers.errors import Rejected
from certlll_checkers.events import Equal
from certlll_checkers.limits import Deadline
from certlll_checkers.permutations import Permuted
from certlll_checkers.subject import Subject
from certlll_solvers.control import Control
from certlll_solvers.moser_tardos import Budget
from certlll_solvers.swapping import run_swaps
from support import EXAMPLES, LOOSE, claim_of, cnf, criterion, forged, json_input, rejection, statement

CRITERIA = ["symmetric", "neighborhood", "variables", "asymmetric", "cluster", "shearer"]


def built(sizes, *events):
    """Permutations p, q, ... of these sizes. An event maps the numbers of variables to values."""
    instance = certlll.Instance()
    names = [
        name
        for letter, size in zip("pqr", sizes, strict=False)
        for name in instance.permutation(letter, size)
    ]
    for event in events:
        instance.avoid(Forbidden({names[variable]: value for variable, value in event.items()}))
    return as_input(instance)


def document(variables, *events, **others):
    return json_input({"format": "certlll-instance/1", "variables": variables, "events": events} | others)


class Small:
    """A random instance with one or two permutations among ordinary variables, and all its configurations."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.instance = certlll.Instance()
        self.is_uniform = rng.random() < 0.6
        coin = [Fraction(1, 2)] * 2 if self.is_uniform else [Fraction(1, 4), Fraction(3, 4)]
        self.sizes = {self.instance.variable("coin", probabilities=coin): 2}
        parts = [[((value,), chance) for value, chance in enumerate(coin)]]
        for letter, size in zip("pq", rng.choice([[1], [3], [4], [5], [2, 3], [3, 3], [4, 2]]), strict=False):
            self.sizes |= dict.fromkeys(self.instance.permutation(letter, size), size)
            parts.append([(order, Fraction(1, math.factorial(size))) for order in permutations(range(size))])
        self.sizes[self.instance.variable("bit")] = 2
        parts.append([((value,), Fraction(1, 2)) for value in range(2)])
        self.space = []
        for row in product(*parts):
            values = dict(zip(self.sizes, chain.from_iterable(part for part, _ in row), strict=True))
            self.space.append((values, math.prod(chance for _, chance in row)))
        self.events = [self.assignment(rng, rng.choice([1, 2, 2, 3])) for _ in range(rng.randint(1, 9))]
        for event in self.events:
            self.instance.avoid(Forbidden(event))
        if rng.random() < 0.2:
            self.instance.avoid(certlll.AllEqual(["coin", "bit"]))
            self.events += [{"coin": 0, "bit": 0}, {"coin": 1, "bit": 1}]
        self.given = as_input(self.instance)
        self.solutions = [
            (values, chance)
            for values, chance in self.space
            if not any(event.items() <= values.items() for event in self.events)
        ]

    def assignment(self, rng, width):
        return {name: rng.randrange(self.sizes[name]) for name in rng.sample(list(self.sizes), width)}

    def chance(self, assignment):
        return sum(chance for values, chance in self.space if assignment.items() <= values.items())


@pytest.fixture(scope="module")
def smalls():
    return [Small(seed) for seed in range(60)]


def test_probabilities_are_those_of_brute_force(smalls):
    rng = random.Random(0)
    for small in smalls:
        parsed = small.given._parsed
        exact = [
            sum(chance for values, chance in small.space if event.occurs(list(values.values())))
            for event in parsed.events
        ]
        assert 0 not in exact
        assert [parsed.levels.values[level] for level in parsed.levels.of_event] == exact
        p = solver_model(parsed).probabilities
        assert [p.levels[level] for level in p.level] == exact
        event = small.assignment(rng, 2)
        known = dict(rng.sample(sorted(rng.choice(small.space)[0].items()), 2))
        both = small.chance(event | known) if event | known == known | event else 0
        assert small.instance.probability(Forbidden(event), given=known) == both / small.chance(known)


def test_avoiding_events_that_are_not_adjacent_makes_no_event_likelier(smalls):
    """This is all that the criteria need of the dependency."""
    for small in smalls[:30]:
        parsed = small.given._parsed
        system = sharing(parsed)
        by_occurring = Counter()
        for values, chance in small.space:
            row = list(values.values())
            by_occurring[frozenset(k for k, event in enumerate(parsed.events) if event.occurs(row))] += chance
        for event, level in enumerate(system.levels.of_event):
            assert len(system.neighbors(event)) <= system.degree_bound()
            far = set(range(len(system))) - system.neighbors(event) - {event}
            for avoided in chain.from_iterable(combinations(far, size) for size in range(len(far) + 1)):
                left = {key: chance for key, chance in by_occurring.items() if key.isdisjoint(avoided)}
                with_event = sum(chance for key, chance in left.items() if event in key)
                assert with_event <= system.levels.values[level] * sum(left.values())


def test_a_verified_criterion_overstates_nothing(smalls):
    seen = Counter()
    for number, small in enumerate(smalls):
        for name in ["shearer", CRITERIA[number % 5]]:
            analysis = certlll.analyze(small.given, criterion=name, eps=None if number % 4 == 0 else 0)
            seen[analysis.status, name] += 1
            if analysis.certificate:
                assert certlll.verify(small.given, analysis.certificate)
            if analysis.status == "holds":
                assert 2 ** float(analysis.log2_probability) <= sum(c for _, c in small.solutions) + 1e-12
                assert (analysis.log2_solutions is not None) == small.is_uniform
                assert 2 ** float(analysis.log2_solutions or 0) <= len(small.solutions) + 1e-9
    assert all(seen["holds", name] for name in CRITERIA) and seen["fails", "shearer"]


def test_solve_agrees_with_brute_force(smalls):
    statuses = Counter()
    for seed, small in enumerate(smalls):
        solution = certlll.solve(small.given, seed=seed, criterion="cluster", eps=0, max_resamplings=2000)
        statuses[solution.status] += 1
        assert solution.status == ("solved" if small.solutions else "infeasible")
        assert certlll.verify(small.given, solution.certificate)
        if small.solutions:
            assert solution.values in [values for values, _ in small.solutions]
            assert (solution.method, solution.guarantee) == ("random", "checked-only")
    assert statuses["solved"] and statuses["infeasible"]


def test_forged_claims_are_accepted_only_where_true(smalls):
    rng = random.Random(0)
    accepted = Counter()
    for small in smalls:
        events = len(small.given._parsed.events)
        chance = sum(chance for _, chance in small.solutions)
        values = small.assignment(rng, len(small.sizes)) if rng.random() < 0.5 else rng.choice(small.space)[0]
        solution = {"kind": "solution", "assignment": [values[name] for name in small.sizes]}
        is_solution = values in [found for found, _ in small.solutions]
        assert bool(certlll.verify(small.given, forged(small.given, solution))) == is_solution
        if events:
            infeasible = {"kind": "infeasible", "events": list(range(events))}
            assert bool(certlll.verify(small.given, forged(small.given, infeasible))) == (chance == 0)
        exact = criterion("shearer", {"order": list(range(events))})
        holds = bool(certlll.verify(small.given, forged(small.given, exact)))
        accepted[holds] += 1
        assert chance > 0 or not holds
        if holds:
            too_likely = {"log2": f"{math.log2(chance) + 0.001:.4f}"}
            too_many = {"log2": -100, "log2_solutions": f"{math.log2(len(small.solutions)) + 0.001:.4f}"}
            for probability in (too_likely, too_many):
                rejection(small.given, forged(small.given, exact | {"probability": probability}))
    assert accepted[True] and accepted[False]


def test_events_that_share_only_a_value_are_adjacent():
    """Some position has the value 0. Were the events independent, every criterion would hold."""
    given = built([5], *({position: 0} for position in range(5)))
    witnesses = {
        "symmetric": {},
        "neighborhood": {},
        "variables": {"lambda": 1},
        "asymmetric": {"denominator": 2, "x": [1] * 5},
        "cluster": {"denominator": 1, "mu": [1] * 5, "sums": "variables"},
        "shearer": {"order": list(range(5))},
    }
    reasons = {name: rejection(given, forged(given, criterion(name, w))) for name, w in witnesses.items()}
    assert "Z is not positive" in reasons["shearer"]
    shifted = built([2, 5], *({2 + position: 3} for position in range(5)))
    reason = rejection(shifted, forged(shifted, criterion("variables", {"lambda": 1})))
    assert "the value 3 of the permutation with variable 'q[0]'" in reason
    heaviest, load = certlll.analyze(shifted).overloaded_variables[0]
    assert (heaviest, load) == ("the value 3 of the permutation with variable 'q[0]'", 1)


def test_the_degree_counts_positions_and_values():
    """Two permutations do not share their values, and p is 1/(n(n-1)) and not 1/n²."""
    given = built([6, 6], {0: 0, 1: 1}, {2: 0, 3: 2}, {1: 3, 4: 4}, {6: 0, 7: 1})
    assert [sharing(given._parsed).neighbors(event) for event in range(4)] == [{1, 2}, {0}, {0}, set()]
    words = statement(given, criterion("symmetric"))
    assert "q <= 0.0333333" in words and "share a position or a value" in words and "resamplings" not in words


def test_the_quick_bound_on_the_degree():
    """An event has at most its positions and values, times the other events on the busiest of them."""
    apart = [{position: position} for position in range(3, 12)]
    assert sharing(built([12], {0: 0}, {0: 1}, {1: 0}, {2: 0}, {3: 0}, *apart)._parsed).degree_bound() == 6
    assert sharing(built([12], {0: 0, 1: 1}, {0: 1})._parsed).degree_bound() == 1


def test_the_limit_counts_the_variables_of_all_permutations(monkeypatch):
    monkeypatch.setattr(limits, "PERMUTED_VARIABLES", 5)
    assert certlll.info(built([2, 3])).variables == 5
    with pytest.raises(InputError, match="5 variables in all"):
        built([3, 3])


def test_the_count_of_solutions_starts_from_the_factorial():
    given = built([2, 2, 3])
    claim = criterion("symmetric", probability={"log2": 0, "log2_solutions": "4.58"})
    assert "solutions" in statement(given, claim)  # log2(2! 2! 3!) is 4.585
    claim["probability"]["log2_solutions"] = "4.59"
    assert "log2_solutions" in rejection(given, forged(given, claim))


def test_a_solution_must_be_a_permutation():
    given = built([2, 3])
    for assignment, cause in [
        ([0, 1, 2, 1, 2], "'q[2]' cannot take the value 2, which an earlier variable of its permutation has"),
        ([0, 0, 0, 1, 2], "'p[1]' cannot take the value 0, which an earlier variable of its permutation has"),
        ([0, 2, 0, 1, 2], "'p[1]' cannot take the value 2"),
    ]:
        assert rejection(given, forged(given, {"kind": "solution", "assignment": assignment})).endswith(cause)
    words = statement(given, {"kind": "solution", "assignment": [1, 0, 0, 1, 2]})
    assert "5 variables, with distinct values within 2 permutations, avoids" in words
    assert "permutation" not in statement(cnf([1]), {"kind": "solution", "assignment": [1]})
    assert_solution(given, [1, 0, 0, 1, 2])
    with pytest.raises(AssertionError, match="its permutation"):
        assert_solution(given, [1, 1, 0, 1, 2])


def test_swaps_are_replayed():
    given = built([1, 4], {1: 0, 2: 1})

    def claims(later, end, first_row=(0, 0, 1, 2, 3)):
        table = {"first_row": list(first_row), "later": later}
        return {"kind": "solution", "assignment": end}, {"kind": "execution", "table": table, "log": [0]}

    honest = [[1, [2]], [2, [0]]]
    words = statement(given, *claims(honest, [0, 2, 0, 1, 3]))
    assert "1 resampling is a Moser-Tardos execution with swaps" in words and "wdag" not in words
    for forgery, cause in [
        (claims(honest, [0, 2, 0, 3, 1]), "does not end in"),
        (claims(honest, [0, 1, 0, 2, 3]), "does not end in"),
        (claims([[1, [0]], [2, [0]]], [0, 1, 0, 2, 3]), "draws one value of a permutation twice"),
        (claims([[1, [2]], [2, [2]]], [0, 1, 2, 0, 3]), "draws one value of a permutation twice"),
        (claims(honest, [0, 2, 0, 1, 3], first_row=(0, 0, 1, 1, 3)), "its permutation"),
        (claims(honest, [0, 2, 0, 1, 3], first_row=(0, 1, 0, 2, 3)), "does not occur"),
    ]:
        assert cause in rejection(given, forged(given, *forgery))


def test_resampling_restores_the_uniform_distribution():
    """Given that an event occurs in a uniform permutation, the swaps must make it uniform again."""
    model = solver_model(built([4], {0: 0, 2: 1})._parsed)
    runs = [run_swaps(model, seed, Budget(1), Control()) for seed in range(12_000)]
    first_rows = Counter(tuple(run.first_row) for run in runs)
    resampled = Counter(tuple(run.values) for run in runs if len(run.log))
    for counts in (first_rows, resampled):
        mean = counts.total() / 24
        assert set(counts) == set(permutations(range(4)))
        assert (
            sum((count - mean) ** 2 / mean for count in counts.values()) < 50
        )  # χ² at 23 degrees, p = 0.001


@pytest.mark.parametrize("n", [2, 3, 4, 5, 6])
def test_the_cyclic_latin_square_has_a_transversal_exactly_if_its_order_is_odd(n):
    pairs = combinations(product(range(n), repeat=2), 2)
    given = built([n], *({i: j, k: m} for (i, j), (k, m) in pairs if i != k and (i + j - k - m) % n == 0))
    solution = certlll.solve(given, criterion="symmetric", max_resamplings=5000, verify=True)
    assert solution.status == ("solved" if n % 2 else "infeasible")
    assert n % 2 or f"each of the {math.factorial(n)} configurations" in solution.verdict.claims[0].statement


def test_a_limit_leaves_it_undecided():
    given = built([12], *({position: 0} for position in range(12)))
    assert "after 7 resamplings" in certlll.solve(given, criterion="symmetric", max_resamplings=7).reason
    assert certlll.solve(given, time_limit=1e-9).status == "undecided"


def test_sums_with_bounds_may_stand_beside_a_permutation():
    rng = random.Random(0)
    instance = certlll.Instance()
    order = instance.permutation("order", 9)
    bits = [instance.variable(f"x{i}") for i in range(60)]
    instance.avoid(certlll.Sum({bit: rng.random() for bit in bits}, inside=(25, None)))
    instance.avoid(Forbidden({order[0]: 1, order[1]: 0, bits[0]: 1}))
    solution = certlll.solve(instance, verify=True)
    assert claim_of(solution.certificate, "criterion")["tails"]
    assert "share a position or a value" in solution.verdict.claims[1].statement


def test_thresholds_scripts_and_reports(tmp_path):
    """The three events are pairwise adjacent, so Shearer's criterion holds while their total is below 1."""
    given = built([4], {0: 0}, {1: 0}, {2: 0})
    bracket = certlll.analyze(given, threshold=True)
    assert bracket.p_lower < Fraction(4, 3) <= bracket.p_upper
    assert certlll.verify(given, bracket.certificate, z3=True).second_opinion.startswith("confirms")
    assert certlll.report(given, certlll.solve(given).certificate, tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "share a position or a value of a permutation are dependent" in page and "History wdag" not in page


def test_z3_refutes_the_script_of_a_false_criterion(tmp_path):
    import z3

    given = built([5], *({position: 0} for position in range(5)))
    rejection(given, forged(given, criterion("symmetric")), smtlib=tmp_path / "script.smt2")
    solver = z3.Solver()
    solver.from_string((tmp_path / "script.smt2").read_text())
    assert solver.check() == z3.sat


def test_lopsided_may_still_be_pinned_without_permutations():
    formula = cnf([1, 2, 3])
    assert certlll.verify(formula, forged(formula, criterion("symmetric", lopsided=True)), lopsided=True)


def test_the_kinds_that_cover_permutations_are_those_tested_here():
    assert set(WITH_PERMUTATIONS) == {
        "solution",
        "execution",
        "infeasible",
        "criterion",
        "criterion-fails",
        "threshold",
    }


@pytest.mark.parametrize("kind", [kind for kind in MODULES if kind not in WITH_PERMUTATIONS])
def test_every_other_kind_is_refused(kind):
    given = built([3], {0: 0})
    reason = rejection(given, forged(given, {"kind": "solution", "assignment": [1, 0, 2]}, {"kind": kind}))
    assert ("expected" if MODULES[kind] == AUDITED else "does not cover permutations") in reason


def test_a_check_must_ask_for_an_instance_with_permutations():
    with pytest.raises(Rejected, match="does not cover permutations"):
        _ = Context(Subject(built([3])._parsed), {}, Deadline()).instance


def test_keys_of_a_claim_that_do_not_cover_permutations_are_refused():
    given = built([5], *({position: 0} for position in range(5)))
    fails = {"kind": "criterion-fails", "eps": 0, "q": [], "events": [0], "lopsided": True}
    for claim in [criterion("symmetric", lopsided=True), fails]:
        assert "does not cover permutations" in rejection(given, forged(given, claim))
    easy = built([5], {0: 0})
    with_cost = criterion("symmetric", bounds=LOOSE | {"cost": 1})
    assert "does not cover permutations" in rejection(easy, forged(easy, with_cost))


@pytest.mark.parametrize(
    "operation",
    [
        lambda given: certlll.solve(given, method="wdag"),
        lambda given: certlll.solve(given, method="parallel"),
        lambda given: certlll.solve(given, delta=1),
        lambda given: certlll.solve(given, lopsided=True),
        lambda given: certlll.analyze(given, lopsided=True),
        lambda given: certlll.verify(given, certlll.solve(given).certificate, lopsided=True),
        lambda given: certlll.wdags(given, eps="1/2", tau="1/100"),
        lambda given: certlll.fool(given, error="1/10"),
        lambda given: certlll.Wdag(given, [0]),
        lambda given: assert_bounds(EXAMPLES / "nonrepetitive.toml", given, at={}),
    ],
)
def test_operations_that_do_not_cover_permutations_refuse(operation):
    with pytest.raises(InputError, match="does not cover permutations"):
        operation(built([9], {0: 0}))


def test_nothing_is_exported_to_coq(tmp_path):
    given = built([9], {0: 0})
    for result in (certlll.solve(given), certlll.analyze(given, threshold=True)):
        exported = certlll.export(given, result.certificate, tmp_path / "proof.v")
        assert not exported and exported.not_exported and not (tmp_path / "proof.v").exists()


def test_only_forbidden_assignments_may_have_variables_of_a_permutation():
    class Never(certlll.Oracle):
        def occurs(self, values):
            return False

        def expectation(self, given):
            return 0

    instance = certlll.Instance()
    p = instance.permutation("p", 3)
    for event in [
        certlll.AllEqual(p),
        certlll.EqualSequences(p[:1], p[1:2]),
        certlll.Sum(p[:2], inside=(0, 1)),
        certlll.Table(p[:1], [[0], [1]]),
        certlll.Predicate(p[:1], bool),
    ]:
        with pytest.raises(InputError, match="must be a forbidden assignment"):
            instance.avoid(event)
    with pytest.raises(InputError, match="must be a forbidden assignment"):
        instance.avoid_sums([[1, 1, 0]], p, inside=(0, 1))
    with pytest.raises(InputError, match="do not cover permutations"):
        instance.avoiding(Forbidden({p[0]: 0}))
    with pytest.raises(InputError, match="same value"):
        instance.probability(Forbidden({p[0]: 0}), given={p[1]: 1, p[2]: 1})
    parsed = as_input(instance)._parsed
    with pytest.raises(InputError, match="must be a forbidden assignment"):
        Permuted(parsed.space, [(Equal(((0, 1),)), "a tie")], p, parsed.first)
    instance.avoid(Never(p))
    with pytest.raises(InputError, match="does not cover permutations"):
        certlll.solve(instance)


@pytest.mark.parametrize(
    ("variables", "others", "cause"),
    [
        ([{"name": "p", "permutation": 0}], {}, "permutation"),
        ([{"name": "p", "permutation": True}], {}, "permutation"),
        ([{"name": "p", "permutation": 2, "values": 2}], {}, "values"),
        ([{"name": "p[1]"}, {"name": "p", "permutation": 2}], {}, r"'p\[1\]' is declared twice"),
        ([{"name": "p", "permutation": 2}, {"name": "p[0]"}], {}, "declared twice"),
        (
            [{"name": "p", "permutation": 1}, {"name": "q", "permutation": 2**20}],
            {},
            "1,048,576 variables in all",
        ),
        (
            [{"name": "p", "permutation": 2}],
            {"auxiliary": [{"kind": "forbidden", "variables": ["p[0]"], "values": [0], "weight": 1}]},
            "do not cover permutations",
        ),
    ],
)
def test_bad_files_are_refused(variables, others, cause):
    with pytest.raises(InputError, match=rf"test.json:1: .*{cause}"):
        certlll.info(document(variables, **others))


def test_a_saved_instance_is_the_same_instance(tmp_path):
    instance = certlll.Instance()
    x, y = instance.variable("x", 9), instance.variable("y", 9)
    instance.avoid(certlll.AllEqual([x, y]))
    p = instance.permutation("p", 9)
    instance.avoid(certlll.AllEqual([y, instance.variable("z", 9)]))
    assert as_input(instance)._parsed.first
    instance.avoid(Forbidden({p[0]: 0, p[8]: 1}))
    instance.save(tmp_path / "instance.json")
    assert json.loads((tmp_path / "instance.json").read_text())["variables"][2] == {
        "name": "p",
        "permutation": 9,
    }
    assert certlll.solve(tmp_path / "instance.json").certificate == certlll.solve(instance).certificate
    counts = certlll.info(tmp_path / "instance.json")
    assert (counts.variables, counts.events, counts.p_min) == (12, 3, Fraction(1, 72))


def test_the_fingerprint_tells_permutations_from_independent_variables():
    pair = [{"name": "a"}, {"name": "b"}]
    permutation = [{"name": "p", "permutation": 2}]
    lists = [pair + permutation, permutation + pair, [{"name": name} for name in "abcd"]]
    assert len({document(variables)._parsed.sha256() for variables in lists}) == 3
