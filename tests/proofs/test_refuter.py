import subprocess
import sys
from fractions import Fraction
from math import e, floor
from pathlib import Path

import mpmath
import pytest

from certlll_proofs.audit import Contradictory
from deciding import claim, finding, findings


def test_the_first_failing_integer_is_given():
    first = next(n for n in range(1, 10**4) if n**3 > 5000 * n * n + 17)
    assert finding("n^3 <= 5000*n^2 + 17", ["n >= 1"], integers="n").point == {"n": first}


def test_an_isolated_failure_of_a_jagged_claim_is_found():
    values = {n: n + floor(10**9 * Fraction(499, 500) ** n) for n in range(7100, 7400)}
    lowest = min(values.values())
    found = finding(f"n + floor(10^9*(499/500)^n) > {lowest}", ["n >= 0"], integers="n")
    assert values[found.point["n"]] == lowest


def test_a_failure_of_thousands_of_digits_is_found():
    found = finding("log(log(n)) <= 9", ["n >= 3"], integers="n")
    with mpmath.workdps(4000):
        assert found.point["n"].numerator >= int(mpmath.exp(mpmath.exp(9)))


@pytest.mark.parametrize(
    ("prove", "variables", "point"),
    [
        ("(7*x - 22)^2 > 0", {"reals": "x"}, {"x": Fraction(22, 7)}),
        ("(n - 123457)^2 > 0", {"integers": "n"}, {"n": 123457}),
        ("(3*x - 1)^2 + (7*y - 2)^2 > 0", {"reals": "xy"}, {"x": Fraction(1, 3), "y": Fraction(2, 7)}),
        ("1/(7*x - 3)^2 > 0", {"reals": "x"}, {"x": Fraction(3, 7)}),
    ],
)
def test_the_only_counterexample_is_found(prove, variables, point):
    assert finding(prove, **variables).point == point


@pytest.mark.parametrize(
    ("prove", "assume", "variables", "refutes"),
    [
        ("x + y <= 1.414", ["x^2 + y^2 <= 1"], {"reals": "xy"}, lambda x, y: x + y > 1.414),
        ("x*y^2 <= 0.148", ["x > 0", "y > 0", "x + y == 1"], {"reals": "xy"}, lambda x, y: x + y == 1),
        ("x + y <= 1.41", ["x^2 + y^2 == 1"], {"reals": "xy"}, lambda x, y: x * x + y * y == 1),
        ("n <= 2*k", ["3*n == 7*k + 1", "k >= 5"], {"integers": "nk"}, lambda n, k: 3 * n == 7 * k + 1),
        ("k*e <= 0.999*n", ["1 <= k <= n/e"], {"integers": "nk"}, lambda n, k: 0.999 * n < k * e <= n),
        ("x - floor(x) <= 0.9999", ["x >= 1"], {"reals": "x"}, lambda x: x % 1 > 0.9999),
        ("100*(x - y)^2 + (x + y - 37)^2 >= 0.01", [], {"reals": "xy"}, lambda x, y: abs(x + y - 37) < 0.1),
        ("n <= 10^300", ["n >= 2", "log(n) >= 500"], {"integers": "n"}, lambda n: n == 10**300 + 1),
        ("n < 13000", ["(n - 13001)^2 <= 1/2"], {"integers": "n"}, lambda n: n == 13001),
    ],
)
def test_a_counterexample_in_a_thin_set_is_found(prove, assume, variables, refutes):
    assert refutes(**finding(prove, assume, **variables).point)


@pytest.mark.parametrize(
    ("prove", "sentence"),
    [
        ("1 < 2 < e < pi < 3", "pi < 3 fails: the left side is about 3.14159, and the right side is 3"),
        ("2^3 < 8", "2^3 < 8 fails: both sides are 8"),
        ("10^30 + 1 <= 10^30", "the left minus the right is 1"),
        ("log(1 - pi) < 3", "log(1 - pi) is the logarithm of about -2.14159, which is not positive"),
        ("1/log(1) < 3", "1/log(1) divides by 0"),
        ("sqrt(2 - e) < 3", "which is negative, to the power 1/2"),
        ("factorial(1/2) < 3", "is taken at 1/2"),
    ],
)
def test_a_refutation_says_what_fails(prove, sentence):
    found = finding(prove)
    assert (found.kind, found.point) == ("counterexample", {})
    assert sentence in found.failure


def test_a_refuted_argument_names_the_type():
    events = "".join(
        f"[claim.events.{name}]\nprobability = 0.01\ncliques = 1\nweight = {weight}\nneighbors = {{ {name} = 2 }}\n"
        for name, weight in (("ample", 0.5), ("scant", 0.01))
    )
    (found,) = findings(claim(None, criterion="cluster") + events)
    assert "of the type 'scant' fails" in found.failure


@pytest.mark.parametrize("assume", [["x > 1", "x^2 < 1"], ["x > y", "y > x"], ["x > 1", "x < 0"]])
def test_contradictory_assumptions_are_recognized(assume):
    with pytest.raises(Contradictory):
        finding("x < y", assume, reals="xy")


def test_an_open_claim_says_where_it_is_stuck():
    found = finding("log(3 + 2*sqrt(2)) == 2*log(1 + sqrt(2))")
    assert found.kind == "open"
    assert "sqrt(2)" in found.stuck
    assert found.stuck.endswith("margin is 0")


def test_a_finding_depends_on_neither_the_hash_seed_nor_earlier_claims():
    last = claim("x*y^2 <= 0.148", ["x > 0", "y > 0", "x + y <= 1"], reals="xy")
    last += claim("k^3 <= 2^n", ["n >= k >= 1"], integers="nk", least="n", name="d")
    earlier = claim("x*y <= 1", ["x > 0", "y > 0", "x + y <= 1"], reals="xy", name="earlier")
    path = [str(Path(__file__).parents[1]), *sys.path]

    def printed(text, seed):
        setup = f"import sys; sys.path[:0] = {path!r}"
        code = f"{setup}; from deciding import findings; print(findings({text!r})[-2:])"
        command = [sys.executable, "-c", code]
        return subprocess.run(command, env={"PYTHONHASHSEED": seed}, capture_output=True, check=True).stdout

    assert printed(last, "1") == printed(earlier + last, "2")
