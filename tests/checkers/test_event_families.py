"""Arguments with families of event types: their inequalities against a direct computation, and proofs of them."""

from fractions import Fraction
from itertools import product
from math import prod
from random import Random

import pytest

from arb_oracle import truth, value
from written_proofs import attempt, claims_input, formula, inequality, step, values

RANGES = {"A": ("i", "1 <= i <= n"), "B": ("j", "1/2 < j < 3"), "C": (None, None)}
NEIGHBOR_INDEX = {"A": "j", "B": "i", "C": "i"}
"""Each type calls its neighbors' index by the name that another family has for its own."""
CRITERIA = ["neighborhood", "asymmetric", "cluster", "cliques"]


class Argument:
    """Two families and a plain type, with random bounds. A text has I for the own index and J for the neighbor's."""

    def __init__(self, random, criterion):
        self.criterion = criterion
        self.n = random.choice([0, 1, 2, 3])
        self.probability = {
            name: random.choice(["1/(40*I)", "I/90", "1/9", "1/500", "2-I"]) for name in RANGES
        }
        self.weight = {name: random.choice(["1/(5*I)", "I/20", "1/9", "I/2", "(2-I)/9"]) for name in RANGES}
        self.cliques = random.choice(["2", "I", "3-I"])
        counts = ["1", "I", "J", "I*J*J", "2*I-J", "n"]
        self.counts = {
            pair: random.choice(counts) for pair in product(RANGES, repeat=2) if random.random() < 0.7
        }

    def toml(self):
        criterion = "cluster" if self.criterion == "cliques" else self.criterion
        lines = ["integers = 'n'", f"criterion = '{criterion}'"]
        for name, (index, span) in RANGES.items():
            bounds = {"probability": self.probability[name], "index": span}
            bounds["weight"] = criterion != "neighborhood" and self.weight[name]
            bounds["cliques"] = self.criterion == "cliques" and self.cliques
            lines.append(f"[claim.events.{name}]")
            lines += [f"{key} = '{text.replace('I', index or '1')}'" for key, text in bounds.items() if text]
            lines.append(f"[claim.events.{name}.neighbors]")
            for other in (other for own, other in self.counts if own == name):
                theirs = NEIGHBOR_INDEX[name] if RANGES[other][0] else None
                count = self.counts[name, other].replace("I", index or "1").replace("J", theirs or "1")
                lines.append(f"'{other}{f'[{theirs}]' if theirs else ''}' = '{count}'")
        return "\n".join(lines)

    def at(self, text, own, other=1):
        """Each 1 becomes a fraction, so that no division gives a float."""
        scope = {"I": Fraction(own), "J": Fraction(other), "n": self.n, "one": Fraction(1)}
        return eval(text.replace("1/", "one/"), scope)

    def types(self):
        return [*(("A", i) for i in range(1, self.n + 1)), ("B", 1), ("B", 2), ("C", 1)]

    def margins(self, name, i):
        """Each inequality of the criterion for one member of a family: its relation, and the gap between its sides."""
        p = self.at(self.probability[name], i)
        w = self.at(self.weight[name], i)
        around = [
            (self.at(self.counts[name, b], i, j), self.at(self.probability[b], j), self.at(self.weight[b], j))
            for b, j in self.types()
            if (name, b) in self.counts
        ]
        found = [(">=", p), *((">=", count) for count, _, _ in around)]
        if self.criterion == "neighborhood":
            return [*found, (">", 1 - p), (">=", 1 - 4 * sum(count * q for count, q, _ in around))]
        if self.criterion == "asymmetric":
            room = w * prod((1 - x) ** count for count, _, x in around)
            return [*found, (">", w), (">", 1 - w), (">=", room - p)]
        found += [(">", w), (">", 1 - p)]
        if self.criterion == "cluster":
            return [*found, (">=", w - p * (1 + w) * prod((1 + x) ** count for count, _, x in around))]
        cliques = self.at(self.cliques, i)
        own = self.at(self.counts.get((name, name), "0"), i, i)
        found += [(">=", cliques), (">=", cliques - 1), (">=", own - 1)]
        return [*found, (">=", w - p * (1 + sum(count * x for count, _, x in around)) ** cliques)]


def points_of(comparison, point):
    """The point with each value of the comparison's indices."""
    ranges = [
        range(int(value(one.low, point)), int(value(one.high, point)) + 1) for one in comparison.indices
    ]
    names = [one.name for one in comparison.indices]
    return [point | dict(zip(names, indices, strict=True)) for indices in product(*ranges)]


@pytest.mark.filterwarnings("ignore::certlll.InputWarning")
@pytest.mark.parametrize("criterion", CRITERIA)
def test_the_inequalities_are_those_of_the_families_written_out(criterion):
    compared = 0
    for seed in range(15):
        argument = Argument(Random(seed), criterion)
        conclusions = claims_input(argument.toml())._parsed.statements["c"].conclusions({})
        places = [(one, point) for one in conclusions for point in points_of(one, {"n": argument.n})]
        try:
            expected = [margin for name, i in argument.types() for margin in argument.margins(name, i)]
        except ZeroDivisionError:
            assert False in [truth(*place) for place in places]
            continue
        assert sorted((one.relation, value(one.difference, point)) for one, point in places) == sorted(
            expected
        )
        compared += 1
    assert compared > 10


def neighborhood(probability, count, index="i >= 1", head=""):
    table = f"index = '{index}'\nprobability = '{probability}'\nneighbors = {{ 'A[j]' = '{count}' }}"
    return f"{head}\ncriterion = 'neighborhood'\n[claim.events.A]\n{table}"


def load(whole, tail):
    """The proof that a sum over the neighbors converges, and then that it is small."""
    return [step("telescope", whole=whole, variable="j", side="size", tail=tail)] * 2


def refutation(conclusion, *steps, point=None, **at):
    failure = {"instances": [{"conclusion": conclusion, "values": values(**at)}], "proof": list(steps)}
    return {"kind": "counterexample", "point": point or {}, "failure": failure}


def test_an_argument_with_infinitely_many_types_is_proved():
    words = attempt(
        neighborhood("4^-i", "2^j/4"), inequality(*load("sum(2^j/4 * 4^-j, j, 1, inf)", "2^-j/2"))
    ).words
    assert (
        "type 'A', for each integer i >= 1, has probability at most 4^-i and at most 2^j/4 neighbors" in words
    )
    assert "of type 'A[j]' (these bounds are assumed, not checked)." in words


def test_each_member_of_a_family_must_meet_the_criterion():
    steps = load("sum(i*2^j/4 * 4^-j, j, 1, inf)", "i*2^-j/2")
    assert attempt(neighborhood("4^-i", "i*2^j/4", "1 <= i"), inequality(*steps)).fails_at(
        "1 - 4*sum(i*2^j/4 * 4^-j, j, 1, inf) >="
    )


def test_each_count_must_be_at_least_0():
    assert attempt(neighborhood("0", "i - j", "1 <= i <= 2"), inequality()).fails_at("i - j >=")


def test_the_ends_of_a_family_must_be_defined():
    for index in ("1 <= i <= log(x)", "log(x) <= i <= 1"):
        body = neighborhood("0", "0", index, "reals = 'x'")
        assert attempt(body, inequality(witness={"x": 1})).fails_at("log(x) defined")


def test_a_proof_may_use_the_range_of_each_index():
    body = neighborhood("0", "(n - j) * (i - n/2)", "n/2 <= i <= n", "integers = 'n'")
    assert attempt(body, inequality(witness={"n": 1})).words


def test_a_family_is_refuted_at_an_index():
    body = neighborhood("i/3", "0", "1 <= i <= 3")
    assert attempt(body, refutation(2, step("absurd", expr=0), i=3)).words.endswith(
        "That is false or undefined at i = 3."
    )
    assert attempt(body, refutation(2, i=2)).fails_at("-1 >")
    assert attempt(body, {"kind": "counterexample", "point": {}}).verdict.status == "undecided"


@pytest.mark.parametrize(
    ("i", "goal"), [(3, "-1 >="), (-3, "-4 >="), ("floor(log(0))", "floor(log(0)) defined")]
)
def test_a_family_is_not_refuted_outside_its_range(i, goal):
    assert attempt(neighborhood("i^2/9", "0", "1 <= i <= 2"), refutation(2, i=i)).fails_at(goal)


def test_no_index_is_blamed_if_another_instance_may_be_the_cause():
    body = neighborhood("i", "0")
    entry = refutation(0, i=1)
    entry["failure"]["instances"].append({"conclusion": 2, "values": {"i": 2}})
    assert attempt(body, entry).words.endswith("That is false or undefined.")


def test_no_index_is_blamed_if_no_constants_work():
    outcome = attempt(neighborhood("i", "0", head="find = 'c'"), refutation(2, i=2))
    ((_, established),) = outcome.outcomes
    assert outcome.words.endswith("whatever the constants are.") and not established.failing_indices


def test_a_family_is_not_refuted_between_two_indices():
    body = neighborhood("4*(i-1)*(2-i)", "0", "1 <= i <= 2")
    assert "not evidently an integer" in attempt(body, refutation(2, i="3/2")).reason


def cluster(more=""):
    table = f"index = '1 <= i <= 2'\nprobability = '1/1000'\nneighbors = {{ 'A[j]' = 1 }}\n{more}"
    return f"criterion = 'cluster'\n[claim.events.A]\n{table}\n[claim.events.B]\nprobability = 0\nneighbors = {{}}"


def test_a_supplied_weight_may_use_the_index_of_its_own_type_alone():
    weights = values(A="i/10", B=1)
    assert (
        "weight (0.1) * i, supplied by the certificate"
        in attempt(cluster(), inequality(weights=weights)).words
    )
    for wrong in (values(A="j/10", B=1), values(A="1/10", B="i")):
        assert "is not a number" in attempt(cluster(), inequality(weights=wrong)).reason


def test_no_instance_refutes_an_argument_that_lacks_a_weight():
    assert "other weights might work" in attempt(cluster(), refutation(2, i=1)).reason
    optimum = {"bound": 1, "instances": [{"conclusion": 3, "values": {"i": "1"}}], "proof": []}
    entry = inequality(weights=values(A="1/10", B=1), constants={"c": 1}, optimum=optimum)
    body = "find = 'c'\nminimize = 'c'\nprove = 'c >= 0'\n" + cluster()
    assert "other weights might work" in attempt(body, entry).reason


def test_each_member_needs_a_clique():
    weights = values(A="1/10", B=1)
    assert attempt(cluster("cliques = 'i'"), inequality(weights=weights)).words
    assert attempt(cluster("cliques = 'i'"), inequality(weights=weights, cliques=[])).words
    assert (
        "`cliques` is at least 1" in attempt(cluster("cliques = 'i - 1'"), inequality(weights=weights)).reason
    )
    assert attempt(cluster("cliques = 'i - 1'"), inequality(weights=weights, cliques=[])).fails_at("i - 2 >=")


def test_constants_are_put_into_every_bound():
    table = "probability = 'c/100'\nneighbors = { A = 'c' }\ncliques = 'c'\nweight = 'c/10'"
    body = f"find = 'c'\nprove = 'c > 1'\ncriterion = 'cluster'\n[claim.events.A]\n{table}"
    assert "c > 1 and the inequalities of the cluster" in attempt(body, inequality(constants={"c": 2})).words
    assert attempt(body, inequality(constants={"c": 1})).fails_at("0 >")
    assert attempt(body, inequality(constants={"c": 4})).fails_at("4/10 - 4/100 * (1 + 16/10)^4 >=")


def test_a_family_cannot_show_that_there_is_no_least_value():
    body = neighborhood("2", "0", head="integers = 'n'\nleast = 'n'")
    entry = refutation(2, point={"n": 1}, n=1, i=1) | {"onward": {"values": {}, "conclusion": 2, "proof": []}}
    assert "the conclusion has an index" in attempt(body, entry).reason


@pytest.mark.parametrize(
    ("probability", "n", "i", "place"),
    [
        ("1 - min(1, abs(n - i))/2", "n", "n", " at i = n"),
        ("1 - min(1, abs(n - 2*i))/2", "2*n", "n", ""),
        ("1/i", "2*n", "1", " at i = 1"),
    ],
)
def test_a_failing_index_is_told_in_terms_of_the_large_variable_or_not_at_all(probability, n, i, place):
    body = neighborhood(probability, "0", head="integers = 'n'\neventually = 'n'")
    fact = claims_input(body)._parsed.statements["c"].conclusions({})[2]
    meaning = {formula("n"): formula(n), formula("i"): formula(i)}
    entry = refutation(2, step("absurd", expr=fact.substituted(meaning).difference), n=n, i=i)
    entry["failure"]["threshold"] = {"bounds": [[0, 1, 1]], "proof": []}
    assert attempt(body, entry).words.endswith(f"false or undefined{place} for arbitrarily large n.")
