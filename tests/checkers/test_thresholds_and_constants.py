"""Certificates for claims with `eventually`, `~`, `find` and an objective: hand-written ones, and forged ones."""

from fractions import Fraction

import pytest

from arb_oracle import ball, truth, value
from certlll_checkers.symbolic.threshold import Bound, Threshold
from written_proofs import attempt, encoded, formula, inequality, step, toml, values


def threshold(*bounds):
    """A bound is a triple, or just the least value of the variable."""
    triples = [one if isinstance(one, tuple) else (0, 1, one) for one in bounds]
    return {"bounds": [[count, power, encoded(least)] for count, power, least in triples], "proof": []}


def eventual(bounds, *steps, beyond=None, **at):
    """A proof beyond some bounds. The witness has the values `at`, for parameters `beyond` others or the same."""
    witness = {"values": values(**{"n": "n"} | at), "threshold": threshold(*(beyond or bounds)), "proof": []}
    return inequality(*steps, witness=witness, threshold=threshold(*bounds))


def large(prove, *assume, **more):
    return toml(**{"integers": "n", "eventually": "n", "assume": assume, "prove": prove} | more)


def consequence(*instances, steps=(), beyond=None):
    """An instance is the number of a conclusion and its values, or just the values for the first."""
    pairs = [one if isinstance(one, tuple) else (0, one) for one in instances]
    listed = [{"conclusion": number, "values": values(**at)} for number, at in pairs]
    return {"instances": listed, "proof": list(steps)} | ({"threshold": threshold(*beyond)} if beyond else {})


def refutation(*instances, point=None, **more):
    return {"kind": "counterexample", "point": point or {}, "failure": consequence(*instances, **more)}


class TestThresholds:
    @pytest.mark.parametrize(
        ("prove", "bounds", "start"),
        [
            ("n^2 > 99", [10], "10"),
            ("log(log(n)) >= 10", [(2, 1, 10)], "exp(exp(10))"),
            ("sqrt(n) >= 3", [(0, "1/2", 3)], "9"),
            ("log(n)^2 >= 9", [(1, 2, 9), 5], "exp(3)"),
            ("n >= 7", [5, 7], "7"),
        ],
    )
    def test_the_threshold_is_in_the_statement(self, prove, bounds, start):
        words = attempt(large(prove, "n >= 3"), eventual(bounds, beyond=[3, *bounds])).words
        assert words.endswith(f"with n >= 3, once n is large: {prove}. It is proved for n >= {start}.")

    @pytest.mark.parametrize("logarithms", range(4))
    @pytest.mark.parametrize("power", [Fraction(1), Fraction(3), Fraction(2, 3)])
    def test_the_bounds_hold_from_the_start_on_and_not_before(self, logarithms, power):
        bounds = Threshold(
            "n", [Bound(0, Fraction(1), formula("-1")), Bound(logarithms, power, formula("3/2"))]
        )
        start = ball(value(bounds.start, {}))
        for factor, expected in [(1.001, True), (50, True), (0.999, False)]:
            assert all(truth(one, {"n": start * factor}) for one in bounds.assumptions()) == expected

    def test_it_may_depend_on_the_other_variables(self):
        body = large("n >= a/x", "x > 0", reals=["a", "x"])
        words = attempt(body, eventual(["a/x"], beyond=[1], a=1, x=1)).words
        assert words.endswith("proved for n >= a * (x^(-1)).")

    def test_the_claim_must_hold_from_there_on(self):
        assert attempt(large("n^2 > 99"), eventual([9])).fails_at("n^2 - 99 >")

    @pytest.mark.parametrize(
        ("bound", "goal"), [("1/x", "1/x defined"), ((0, 2, "x"), "x >"), ((0, "1/2", "x^2"), "x^2 >")]
    )
    def test_it_must_exist_for_each_value_of_the_others(self, bound, goal):
        assert attempt(large("n > 0", reals="x"), eventual([1, bound], beyond=[1], x=1)).fails_at(goal)

    @pytest.mark.parametrize(
        ("bounds", "reason"),
        [
            (["n + 1"], "'n' is not a number"),
            ([(0, -1, 2)], "is not positive"),
            ([(0, 0, 2)], "is not positive"),
            ([(5, 1, 2)], "expected an integer from 0 to 4"),
            ([(-1, 1, 2)], "expected an integer from 0 to 4"),
            ([], "has no bound"),
        ],
    )
    def test_a_bound_that_large_values_need_not_meet_is_rejected(self, bounds, reason):
        assert reason in attempt(large("n < 0"), eventual(bounds, beyond=[1])).reason

    def test_only_a_claim_with_eventually_has_one(self):
        entry = inequality(witness={"n": 5}, threshold=threshold(5))
        assert "takes no threshold" in attempt(toml(integers="n", prove="n >= 5"), entry).reason
        assert "'threshold' is missing" in attempt(large("n^2 >= 0"), inequality(witness={"n": 5})).reason
        refuted = refutation({"n": 1}, point={"n": 1}, beyond=[1])
        assert "takes no threshold" in attempt(toml(integers="n", prove="n >= 5"), refuted).reason

    @pytest.mark.parametrize("kind", ["onward", "least"])
    def test_a_start_is_no_threshold(self, kind):
        entry = inequality(witness={"n": 5}, value=5, kind=kind) | ({"point": {}} if kind == "least" else {})
        assert "asks for no least value" in attempt(large("n >= 5"), entry).reason

    def test_a_later_claim_cites_it_with_its_bounds(self):
        bodies = [large("n^2 > 99"), toml(using="c", prove="1 < 0")]
        cited = inequality(step("apply", name="claim c", values={"n": 9}))
        assert attempt(bodies, eventual([10]), cited).fails_at("-1 >=")

    def test_an_equivalence_holds_for_each_tolerance(self):
        body = large("n + 1 ~ n", "n >= 1")
        upper = step("divide", by="tolerance/n", expr="n - 1/tolerance")
        entry = eventual(["1/tolerance"], upper, beyond=[2], tolerance="1/2")
        assert attempt(body, entry).words.endswith("It is proved for n >= tolerance^(-1).")
        fixed = eventual([10**9], tolerance="1/2")
        assert attempt(body, fixed).fails_at("tolerance - 1/n >=")

    def test_an_equivalence_is_refuted_at_a_tolerance(self):
        at = {"n": "n", "tolerance": "1/2"}
        absurd = step("absurd", expr="3/2 - 2*n/n")
        entry = refutation(at, point={"tolerance": "1/2"}, beyond=[1], steps=[absurd])
        assert attempt(large("2*n ~ n"), entry).words.endswith("at tolerance = 0.5 for arbitrarily large n.")
        at["tolerance"] = 0
        entry = refutation(at, point={"tolerance": 0}, beyond=[1])
        assert attempt(large("n + 1 ~ n"), entry).fails_at("0 >")


class TestWitnesses:
    def test_a_threshold_at_which_the_assumptions_never_hold_is_rejected(self):
        body = large("n < 0", "n^2 <= 100")
        assert attempt(body, eventual([11])).fails_at("100 - n^2 >=")

    def test_a_witness_below_the_threshold_is_rejected(self):
        assert attempt(large("n >= 10"), eventual([10], beyond=[9])).fails_at("n - 10 >=")

    def test_a_witness_that_stays_small_is_rejected(self):
        assert attempt(large("n >= 10", "n <= 10"), eventual([10], n=10)).fails_at("10 - n >=")

    def test_a_threshold_past_a_bound_by_another_variable_is_rejected(self):
        body = large("n < 0", "n <= x", reals="x")
        assert attempt(body, eventual(["x + 1"], beyond=[9], x=5)).fails_at("5 - n >=")

    def test_a_threshold_that_keeps_pace_with_the_variable_is_rejected(self):
        body = large("x <= n", "x >= n/2", reals=["x", "y"])
        assert "threshold moves with" in attempt(body, eventual(["y", "x"], beyond=[1], x="n", y=1)).reason

    def test_a_variable_that_is_not_in_the_threshold_may_move(self):
        body = large("x >= y", "x >= n", reals=["x", "y"])
        assert attempt(body, eventual(["y"], beyond=[1], x="n", y=1)).words.endswith("proved for n >= y.")

    def test_its_integers_are_integers(self):
        body = large("n > 0", "2*k == 1", integers=["n", "k"])
        assert "not evidently an integer" in attempt(body, eventual([1], k="1/2")).reason

    def test_the_parameter_of_a_real_is_no_integer(self):
        body = toml(reals="n", integers="k", eventually="n", assume="k >= n", prove="n > 0")
        assert "not evidently an integer" in attempt(body, eventual([1], k="n")).reason

    def test_its_values_and_assumptions_are_defined(self):
        assert attempt(large("n > 0", reals="x"), eventual([1], x="log(-n)")).fails_at("log(-n) defined")
        assert attempt(large("n > 0", "0*log(-n) >= 0"), eventual([1])).fails_at("0*log(-n) defined")


class TestFailuresWithoutEnd:
    def test_a_claim_that_fails_at_arbitrarily_large_values_is_refuted(self):
        entry = refutation(
            {"n": "n", "x": 0}, point={"x": 0}, beyond=[1], steps=[step("absurd", expr="0*n - 1")]
        )
        words = attempt(large("x*n >= 1", reals="x"), entry).words
        assert words.endswith("That is false or undefined at x = 0 for arbitrarily large n.")

    def test_a_bound_on_the_variable_itself_is_refuted(self):
        entry = refutation({"n": "n"}, beyond=[6], steps=[step("absurd", expr="5 - n")])
        assert attempt(large("n <= 5"), entry).words.endswith("false or undefined for arbitrarily large n.")

    def test_one_small_counterexample_is_not_enough(self):
        assert attempt(large("n > 5"), refutation({"n": 1}, beyond=[1])).fails_at("1 - n >=")
        assert (
            "'failure' is missing" in attempt(large("n > 5"), {"kind": "counterexample", "point": {}}).reason
        )
        assert "unknown key 'n'" in attempt(large("n > 5"), refutation({"n": 1}, point={"n": 1})).reason

    @pytest.mark.parametrize("more", [{}, {"find": "c"}])
    def test_the_other_variables_stay_fixed(self, more):
        body = large("n > a", reals=["a", "y"], **more)
        entry = refutation({"n": "n", "a": "n", "y": 0}, point={} if more else {"a": 0, "y": 0}, beyond=[1])
        assert "another variable moves" in attempt(body, entry).reason

    def test_the_parameter_must_take_large_values(self):
        entry = refutation({"n": "n"}, beyond=["log(0)"])
        assert attempt(large("n > 5"), entry).fails_at("log(0) defined")

    def test_it_has_no_key_onward(self):
        entry = refutation({"n": "n"}, beyond=[6]) | {"onward": {}}
        assert "asks for no least value" in attempt(large("n <= 5"), entry).reason


class TestFailuresAtAPoint:
    BODY = toml(reals=["x", "y"], assume="x >= 0", prove=["x > 1", "x < 3"])

    def test_a_proof_may_stand_for_the_evaluation(self):
        entry = refutation((1, {"x": 3, "y": 0}), point={"x": 3, "y": 0})
        entry["failure"]["proof"] = [step("absurd", expr="0")]
        assert attempt(self.BODY, entry).words.endswith("That is false or undefined at x = 3, y = 0.")

    def test_the_failure_is_at_the_point(self):
        for instances in ([{"x": 0, "y": 0}], [{"x": 2, "y": 0}, {"x": 0, "y": 0}]):
            entry = refutation(*instances, point={"x": 2, "y": 0})
            assert "not at the point" in attempt(self.BODY, entry).reason

    def test_a_true_instance_shows_nothing(self):
        assert attempt(self.BODY, refutation({"x": 2, "y": 0}, point={"x": 2, "y": 0})).fails_at("-1 >")
        assert attempt(self.BODY, refutation(point={"x": 2, "y": 0})).fails_at("-1 >")

    @pytest.mark.parametrize("number", [-1, 2])
    def test_the_conclusion_exists(self, number):
        entry = refutation((number, {"x": 3, "y": 0}), point={"x": 3, "y": 0})
        assert "expected an integer from 0 to 1" in attempt(self.BODY, entry).reason

    def test_it_has_no_other_keys(self):
        entry = refutation({"x": 0, "y": 0}, point={"x": 0, "y": 0})
        entry["failure"]["bound"] = 1
        assert "unknown key 'bound'" in attempt(self.BODY, entry).reason


UNIT = {"reals": "x", "assume": "0 <= x <= 1", "find": "c"}


def found(c, **more):
    return inequality(witness={"x": 0}, constants=values(c=c), **more)


class TestConstants:
    def test_they_are_in_the_statement(self):
        words = attempt(toml(**UNIT, prove="c >= x"), found("sqrt(2)")).words
        scope = "for some constants c, for all reals x with 0 <= x <= 1"
        assert words == f"'c' holds {scope}: c >= x. The constants are c = 2^(0.5)."

    def test_they_are_not_told_by_a_name_that_the_claim_has_taken(self):
        body = toml(**UNIT, prove="c >= x") + "let = { e = 1, 'log(q)' = 'q' }"
        assert attempt(body, found("e + log(2)")).words.endswith("The constants are c = exp(1) + ln(2).")

    def test_the_claim_must_hold_with_them(self):
        assert attempt(toml(**UNIT, prove="c >= x"), found("1/2")).fails_at("1/2 - x >=")

    @pytest.mark.parametrize("c", ["x", "sum(x, i, 1, 1)", "c"])
    def test_none_depends_on_a_variable(self, c):
        assert "is not a number" in attempt(toml(**UNIT, prove="c == x"), found(c)).reason

    @pytest.mark.parametrize("c", ["1/0", "sum(1, i, 1, inf)"])
    def test_each_is_defined_even_if_nothing_uses_it(self, c):
        entry = inequality(constants=values(c=c, d=1))
        assert "not evidently defined" in attempt(toml(find=["c", "d"], prove="d > 0"), entry).reason

    def test_they_are_those_of_the_claim(self):
        assert "'c' is missing" in attempt(toml(**UNIT, prove="c >= x"), inequality(witness={"x": 0})).reason
        entry = inequality(witness={"x": 1}, constants={"x": 1})
        assert "unknown key 'x'" in attempt(toml(reals="x", prove="x > 0"), entry).reason

    def test_a_later_claim_cites_them(self):
        bodies = [toml(**UNIT, prove="c >= x"), toml(reals="c", using="c", prove="c >= 1")]
        cited = inequality(step("apply", name="claim c", values={"x": 1}), witness={"c": 1})
        assert attempt(bodies, found(1), cited).fails_at("c - 1 >=")

    def test_they_come_before_the_threshold(self):
        entry = eventual([4]) | {"constants": {"c": 4}}
        words = attempt(large("n >= c >= 4", find="c"), entry).words
        assert words.endswith("The constants are c = 4. It is proved for n >= 4.")

    def test_no_constants_work_if_two_instances_conflict(self):
        entry = refutation((1, {"x": 0}), {"x": 1}, steps=[step("absurd", expr="c - 1")])
        words = attempt(toml(**UNIT | {"find": ["c", "d"]}, prove=["c >= x", "c <= x"]), entry).words
        assert words.endswith("That is false or undefined, whatever the constants are.")

    def test_an_instance_may_depend_on_them(self):
        entry = refutation({"x": "c + 1"}, steps=[step("absurd", expr="c - (c + 1)")])
        assert attempt(toml(reals="x", find="c", prove="c >= x"), entry).words
        assert attempt(toml(**UNIT, prove="c >= x"), refutation({"x": "c + 1"})).fails_at("c + 1 >=")

    def test_an_instance_does_not_vouch_for_itself(self):
        body = toml(reals="x", assume="x >= 1", find="c", prove="x >= 1")
        assert attempt(body, refutation({"x": 0})).fails_at("-1 >=")

    def test_they_are_reals(self):
        entry = refutation({"n": "c"})
        assert (
            "not evidently an integer" in attempt(toml(integers="n", find="c", prove="c != n"), entry).reason
        )

    def test_a_point_refutes_none(self):
        entry = {"kind": "counterexample", "point": {"x": 1}}
        assert "unknown key 'x'" in attempt(toml(**UNIT, prove="c >= x"), entry).reason


def optimum(bound, *instances, **more):
    return {"bound": bound} | consequence(*instances, **more)


class TestBrackets:
    LEAST = toml(**UNIT, minimize="c", prove="c >= x")
    GREATEST = toml(**UNIT, maximize="c", prove="c <= x + 2")

    def test_both_sides_are_in_the_statement(self):
        words = attempt(self.LEAST, found(2, optimum=optimum("1/2", {"x": "1/2"}))).words
        assert words.endswith("The optimum of c is at least 0.5 and at most 2.")
        words = attempt(self.GREATEST, found(1, optimum=optimum(2, {"x": 0}))).words
        assert words.endswith("The optimum of c is at least 1 and at most 2.")

    def test_a_side_without_a_proof_is_not_stated(self):
        assert attempt(self.LEAST, found(2)).words.endswith("The optimum of c is at most 2.")
        assert attempt(self.GREATEST, found(0)).words.endswith("The optimum of c is at least 0.")
        assert "'instances' is missing" in attempt(self.LEAST, found(2, optimum={"bound": 2})).reason

    def test_a_side_that_the_instances_do_not_give_is_rejected(self):
        assert attempt(self.LEAST, found(2, optimum=optimum(2, {"x": 1}))).fails_at("c - 2 >=")
        assert attempt(self.LEAST, found(2, optimum=optimum(2))).fails_at("c - 2 >=")
        assert attempt(self.GREATEST, found(1, optimum=optimum(1, {"x": 0}))).fails_at("1 - c >=")

    def test_an_instance_outside_the_assumptions_is_rejected(self):
        assert attempt(self.LEAST, found(2, optimum=optimum(2, {"x": 2}))).fails_at("-1 >=")

    def test_the_side_of_the_found_value_is_proved_too(self):
        entry = found("1/2", optimum=optimum("1/2", {"x": "1/2"}))
        assert attempt(self.LEAST, entry).fails_at("1/2 - x >=")

    def test_the_other_constants_are_free(self):
        body = toml(find=["c", "d"], minimize="c", prove="c >= d^2")
        entry = inequality(constants={"c": 1, "d": 1}, optimum=optimum(1, {}))
        assert attempt(body, entry).fails_at("c - 1 >=")

    def test_with_eventually_small_values_bound_nothing(self):
        body = large("c >= 1 + 1/n", "n >= 1", find="c", minimize="c")
        entry = eventual([1]) | {"constants": {"c": 2}}
        words = attempt(body, entry | {"optimum": optimum(1, {"n": "n"}, beyond=[1])}).words
        assert words.endswith("The optimum of c is at least 1 and at most 2.")
        assert attempt(body, entry | {"optimum": optimum(2, {"n": 1}, beyond=[1])}).fails_at("1 - n >=")

    def test_the_objective_is_a_rational(self):
        assert "no rational number" in attempt(self.LEAST, found("pi")).reason

    def test_only_an_objective_has_an_optimum(self):
        entry = found(2, optimum=optimum(1, {"x": 1}))
        assert "asks for no optimum" in attempt(toml(**UNIT, prove="c >= x"), entry).reason
