"""An instance of equalities is kept compactly, and is the same instance for all that."""

import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certlll
from certlll._model.input import as_input
from certlll_checkers.equalities import Equalities
from certlll_checkers.events import Equal
from certlll_checkers.events.equal import groups_of_sequences, merged
from certlll_checkers.instance import Instance
from support import json_input

NAMES = "abcdef"
DISTRIBUTIONS = [["1/2", "1/2"], ["1/3"] * 3, ["1/4", "3/4"], [0, 0, 1]]
pairs = st.lists(st.tuples(st.sampled_from(NAMES), st.sampled_from(NAMES)), max_size=3)


@st.composite
def equalities(draw):
    drawn = draw(pairs)
    left = [first for first, _ in drawn]
    right = [second for _, second in drawn]
    named = draw(st.sampled_from([{}, {"name": "tie"}]))
    if draw(st.booleans()):
        return {"kind": "all-equal", "variables": left} | named
    return {"kind": "equal-sequences", "left": left, "right": right} | named


def general(space, events):
    """The instance that the general class makes of the events, from their definition."""
    labeled = []
    for position, event in enumerate(events):
        tied = (
            [event["variables"]] if "variables" in event else zip(event["left"], event["right"], strict=True)
        )
        label = "event 'tie'" if "name" in event else f"events[{position}]"
        labeled.append((merged([list(map(NAMES.index, group)) for group in tied]), label))
    return Instance(space, labeled)


def described(instance):
    names = list(map(instance.event_name, range(len(instance.events))))
    return list(instance.events), instance.impossible, names, instance.levels, instance.sha256()


@given(st.lists(st.sampled_from(DISTRIBUTIONS), min_size=6, max_size=6), st.lists(equalities(), max_size=8))
def test_built_read_and_general_instances_agree(distributions, events):
    built = certlll.Instance()
    for name, probabilities in zip(NAMES, distributions, strict=True):
        built.variable(name, probabilities=probabilities)
    for event in events:
        if event["kind"] == "all-equal":
            built.avoid(certlll.AllEqual(event["variables"]), event.get("name"))
        else:
            built.avoid(certlll.EqualSequences(event["left"], event["right"]), event.get("name"))
    snapshot = as_input(built)
    built.avoid(certlll.AllEqual([built.variable("later"), "a"]))
    document = json.loads(snapshot._text())
    assert document["events"] == events
    read = json_input(document)._parsed
    assert isinstance(snapshot._parsed, Equalities) == (DISTRIBUTIONS[-1] not in distributions)
    assert described(snapshot._parsed) == described(read) == described(general(read.space, events))


def test_disjoint_pairs_are_sorted_and_overlapping_ones_merged():
    assert groups_of_sequences([5, 0], [4, 1]) == ((0, 1), (4, 5))
    assert groups_of_sequences([0, 1], [1, 2]) == ((0, 1, 2),)
    assert groups_of_sequences([3], [3]) == ()


def test_events_are_made_on_demand():
    instance = certlll.from_sets([[1, 2], [2, 3], [3, 4]])._parsed.instance(2)
    assert instance.events[-1] == Equal(((2, 3),))
    assert list(instance.events[:2]) == [Equal(((0, 1),)), Equal(((1, 2),))]


@pytest.mark.parametrize(
    ("event", "name", "message"),
    [
        (certlll.AllEqual(["a", "z"]), None, "the variable 'z' is not declared"),
        (certlll.AllEqual(["a", ["a"]]), None, "expected a string"),
        (certlll.AllEqual(["a"]), 7, "name: expected a string"),
        (certlll.EqualSequences(["a"], []), None, "as many as on the left"),
        (certlll.EqualSequences([], ["a"]), None, "as many as on the left"),
        (certlll.AllEqual(["labeled", "z"]), None, "the variable 'z' is not declared"),
    ],
)
def test_a_faulty_equality_gets_the_readers_message(event, name, message):
    instance = certlll.Instance()
    instance.variable("a")
    instance.variable("labeled", ["on", "off"])
    with pytest.raises(certlll.InputError, match=message):
        instance.avoid(event, name)
