from hypothesis import given
from hypothesis import strategies as st

from certlll_solvers.equalities import from_equalities
from certlll_solvers.events import Equal, Variable
from certlll_solvers.model import from_events

KINDS = [Variable.uniform(2), Variable.uniform(3), Variable(3, (1, 0, 4), 5)]


@st.composite
def groups(draw):
    """Disjoint groups among eight variables."""
    unused = draw(st.permutations(range(8)))
    sizes = draw(st.lists(st.integers(1, 4), max_size=2))
    return tuple(tuple(unused.pop() for _ in range(size)) for size in sizes)


@given(st.lists(st.sampled_from(KINDS), min_size=8, max_size=8), st.lists(groups(), max_size=8))
def test_the_model_is_that_of_the_events_one_by_one(space, events):
    at_once = from_equalities(space, events)
    expected = from_events(space, list(map(Equal, events)))
    for own, other in zip(at_once.flat, expected.flat, strict=True):
        assert (own.dtype, own.tolist()) == (other.dtype, other.tolist())
    assert at_once.probabilities.levels == expected.probabilities.levels
    assert at_once.probabilities.level.tolist() == expected.probabilities.level.tolist()
    assert list(at_once.exact[1][1:]) == expected.exact[1][1:]
