from fractions import Fraction

import pytest

from deciding import claim, findings


def argument(criterion, events, assume=(), **keys):
    tables = "".join(f"[claim.events.{name}]\n{body}\n" for name, body in events.items())
    (found,) = findings(claim(None, assume, criterion=criterion, **keys) + tables)
    return found


@pytest.mark.parametrize(("probability", "kind"), [(0.0249, "inequality"), (0.0251, "open")])
def test_weights_are_found_up_to_the_limit(probability, kind):
    """The largest value of w / (1 + 10 w)^2 is 1/40."""
    event = f"probability = {probability}\ncliques = 2\nneighbors = {{ a = 10 }}"
    assert argument("cluster", {"a": event}).kind == kind


def test_each_type_gets_a_constant_of_its_own():
    """With weights a/d and b/d^2, large d needs a e^(-a-b) >= 1/4 and b e^(-10(a+b)) >= 1/5000."""
    events = {
        "a": 'probability = "1/(4*d)"\nneighbors = { a = "d", b = "d^2" }',
        "b": 'probability = "1/(5000*d^2)"\nneighbors = { a = "10*d", b = "10*d^2" }',
    }
    assert argument("asymmetric", events, ["d >= 10"], integers="d").kind == "inequality"


def test_the_earliest_start_is_found():
    limit = Fraction(10**10, 11**11)
    event = 'probability = "1/k"\nneighbors = { a = 10 }'
    found = argument("asymmetric", {"a": event}, ["k >= 1"], integers="k", least="k")
    assert (found.kind, found.least) == ("onward", next(k for k in range(1, 99) if Fraction(1, k) <= limit))
