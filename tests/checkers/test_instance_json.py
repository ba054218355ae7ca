from fractions import Fraction

import pytest
from hypothesis import given

import certlll
import oracles
from certlll_checkers.readers.instance_json import (
    Variables,
    assemble,
    event_label,
    read_auxiliary,
    read_event,
)
from certlll_checkers.readers.strict_json import Malformed, Node
from strategies import documents
from support import json_input, text_input


@given(documents(most_events=1))
def test_an_event_equals_its_definition(document):
    instance, (event,) = json_input(document)._parsed, document["events"]
    expected = oracles.probability(document, event)
    assert instance.levels.values == ([expected] if expected else [])
    for values, _ in oracles.configurations(document):
        assert (instance.first_occurring(list(values.values())) is not None) == oracles.occurs(event, values)


def document(variables='{"name": "x"}, {"name": "y"}', events=""):
    return f'{{"format": "certlll-instance/1",\n"variables": [{variables}],\n"events": [\n{events}]}}'


def sum_of(rest):
    return document(events=f'{{"kind": "sum", "variables": ["x", "y"], {rest}}}')


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[]", "1: expected an object"),
        ('{"format": "certlll-instance/2"}', "1: format: expected 'certlll-instance/1'"),
        (document() + "x", "4: not valid JSON"),
        (document().encode().replace(b'"x"', b'"\xe9"'), "2: the text must be UTF-8"),
        ("[" * 101 + "]" * 101, "1: the nesting"),
        (document('{"name": "x", "values": ' + "1" * 5000 + "}"), "1: .*digits"),
        (document('{"name": "x"}, {"name": "x"}'), r"2: variables\[1\].name: .*declared twice"),
        (document('{"name": "x", "name": "y"}'), "2: .*stands twice"),
        (document('{"name": "x", "value": 3}'), "2: .*unknown key 'value'"),
        (document('{"name": "x",\n"value": 3}'), r"3: variables\[0\]: unknown key 'value'"),
        (document('{"name": "x", "values": true}'), "2: .*expected an integer"),
        (document('{"name": "x", "values": 100000000000000}'), "2: .*from 1 to"),
        (document('{"name": "x", "probabilities": [0.33, 0.33, 0.33]}'), "2: .*sum to 0.99,"),
        (document('{"name": "x", "probabilities": [2, -1]}'), "2: .*negative"),
        (document('{"name": "x", "probabilities": [NaN, 1]}'), "2: .*'NaN' is not a number"),
        (document('{"name": "x", "values": 3, "probabilities": [1, 0]}'), "2: .*expected 3 entries"),
        (document(events='{"kind": "clause"}'), r"4: events\[0\].kind: expected 'forbidden'"),
        (document(events='{"kind": "all-equal", "variables": ["x",\n"z"]}'), "5: .*'z' is not declared"),
        (document(events='{"kind": "forbidden", "variables": ["x"], "values": [2]}'), "4: .*from 0 to 1"),
        (document(events='{"kind": "table", "variables": ["x", "x"], "rows": []}'), "4: .*once"),
        (document(events='{"kind": "equal-sequences", "left": ["x"], "right": []}'), "4: .*as many as"),
        (
            document(
                '{"name": "x", "values": 1048576}',
                '{"kind": "sum", "variables": ["x"], "weights": ["1e3990"], "inside": [0, 0]}',
            ),
            "4: .*steps in all",
        ),
        (sum_of('"weights": [1, 1]'), "4: .*either 'inside' or 'outside'"),
        (sum_of('"inside": [2, 1]'), "4: .*lower end"),
        (sum_of('"inside": [0, 1], "weights": [1]'), "4: .*expected 2 entries"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(certlll.InputError, match=f"^test.json:{message}"):
        certlll.info(text_input(text, "json"))


def test_whole_numbers_may_have_a_point():
    assert text_input(document('{"name": "x", "values": 6.0}'), "json")._parsed.space[0].size == 6


def test_a_sum_with_too_many_totals_is_read_without_its_probability():
    instance = certlll.Instance()
    weights = {instance.variable(f"x{i}"): 2**i for i in range(40)}
    instance.avoid(certlll.Sum(weights, inside=(0, 5)))
    assert (certlll.info(instance).events, certlll.info(instance).p_max) == (1, None)


def test_an_event_is_labelled_by_its_name_or_else_its_position():
    assert [event_label(3, name) for name in (None, "", "a\n")] == ["events[3]", "event ''", "event 'a\\n'"]


def test_an_assembled_instance_is_that_of_the_file_and_stays_so():
    bad = {"kind": "forbidden", "variables": ["x"], "values": [1]}
    priced = bad | {"weight": 2}
    variables = Variables()
    variables.declare(Node({"name": "x"}))
    events = [(read_event(Node(bad), variables)[0], "first")]
    auxiliary = [read_auxiliary(Node(priced), variables)]
    instance = assemble(variables, events, auxiliary)
    variables.declare(Node({"name": "y"}))
    events.clear()
    auxiliary.clear()
    whole = {"format": "certlll-instance/1", "variables": [{"name": "x"}], "events": [bad]}
    assert instance.sha256() == json_input(whole | {"auxiliary": [priced]})._parsed.sha256()
    assert (instance.names, instance.event_name(0)) == (["x"], "first")


def test_weights_are_assembled_only_over_a_short_common_denominator():
    variables = Variables()
    event, _ = read_event(Node({"kind": "all-equal", "variables": []}), variables)
    with pytest.raises(Malformed, match=r"^auxiliary: over a common denominator"):
        assemble(variables, [], [(event, Fraction(1, base**4500)) for base in (3, 5)])
