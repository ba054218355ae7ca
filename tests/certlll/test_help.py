"""`help()` is enough to use the API: every public name explains its parameters and fields, with an example."""

import ast
import dataclasses
import doctest
import inspect
import re
from pathlib import Path
from typing import Literal, get_args, get_origin

import pytest

import certlll
import certlll.testing
from certlll._basics.outcomes import EXIT_CODES
from certlll._model import choices
from certlll._model.events import solver_event
from certlll._operations.generate import _GRAPHS, _INSTANCES
from certlll_checkers.readers.formats import READERS

CHOICES = {"criterion", "method", "algorithm", "family", "status", "guarantee"}
OPEN_CHOICES = {("JobResult", "status")}
"""A stored result has whatever status its command printed."""


def _members(cls):
    for name, member in vars(cls).items():
        if not name.startswith("_") and (inspect.isfunction(member) or isinstance(member, property)):
            yield f"{cls.__name__}.{name}", member


def _public():
    for module in (certlll, certlll.testing):
        for name in sorted(module.__all__):
            thing = getattr(module, name)
            yield name, thing
            if inspect.isclass(thing):
                yield from _members(thing)


PUBLIC = dict(_public())
CALLABLE = [name for name, thing in PUBLIC.items() if not isinstance(thing, property)]
CONCRETE = [name for name in CALLABLE if not getattr(PUBLIC[name], "__isabstractmethod__", False)]


def _docstring(name):
    return inspect.cleandoc(PUBLIC[name].__doc__ or "")


def _parameters(name):
    """The annotation of each public parameter, or field."""
    thing = PUBLIC[name]
    if inspect.isclass(thing) and issubclass(thing, BaseException):
        return {}
    parameters = inspect.signature(thing).parameters.values()
    return {one.name: one.annotation for one in parameters if one.name != "self" and one.name[0] != "_"}


def _entries(name):
    """The text of each entry under Args or Attributes."""
    sections = re.findall(r"^(?:Args|Attributes):\n((?:    .*\n?)+)", _docstring(name), re.MULTILINE)
    return dict(re.findall(r"^    (\w+): (.*(?:\n     .*)*)", "".join(sections), re.MULTILINE))


def _literal_values(annotation):
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return [value for part in get_args(annotation) for value in _literal_values(part)]


@pytest.mark.parametrize("name", PUBLIC)
def test_it_has_a_docstring_that_names_no_flag(name):
    assert _docstring(name)
    assert re.findall(r"(?<![\w-])--[a-z]+|^ *\$\w+", _docstring(name), re.MULTILINE) == []


@pytest.mark.parametrize("name", CALLABLE)
def test_each_parameter_and_field_is_described(name):
    assert set(_parameters(name)) - set(_entries(name)) == set()
    if inspect.isfunction(PUBLIC[name]):
        assert set(_entries(name)) - set(_parameters(name)) == set()


@pytest.mark.parametrize("name", CALLABLE)
def test_choices_are_literal_types_and_their_values_are_named(name):
    is_result = dataclasses.is_dataclass(PUBLIC[name])
    for parameter, annotation in _parameters(name).items():
        values = _literal_values(annotation)
        if parameter in CHOICES and (name, parameter) not in OPEN_CHOICES:
            assert values, parameter
        if is_result and parameter != "status":
            continue
        if parameter == "format":
            values = READERS
        assert [value for value in values if f'"{value}"' not in _entries(name)[parameter]] == []


@pytest.mark.parametrize(
    "name", [name for name in CONCRETE if _parameters(name) and not dataclasses.is_dataclass(PUBLIC[name])]
)
def test_what_takes_arguments_says_what_it_raises(name):
    assert re.search(r"^Raises:\n    \w+Error: ", _docstring(name), re.MULTILINE)


@pytest.mark.parametrize("name", CONCRETE)
def test_its_example_runs_as_it_stands_and_leaves_no_file(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(_docstring(name), {}, name, None, None)
    result = doctest.DocTestRunner().run(example)
    assert (result.failed, result.attempted > 0) == (0, True)
    assert list(tmp_path.iterdir()) == []


def test_each_status_of_an_operation_has_an_exit_code():
    results = [name for name in CALLABLE if "status" in _parameters(name) and name != "Batch"]
    statuses = {status for name in results for status in _literal_values(_parameters(name)["status"])}
    assert "solved" in statuses and statuses <= set(EXIT_CODES)


def test_each_family_has_a_generator():
    assert sorted(choices.FAMILIES) == sorted([*_INSTANCES, *_GRAPHS])


def test_an_unknown_kind_of_event_is_not_taken_for_another():
    class Unknown:
        groups = ((0, 1),)

    with pytest.raises(AssertionError):
        solver_event(Unknown())


def test_no_message_of_the_api_names_a_flag():
    """`_batch` is left out: its jobs are command lines."""
    root = Path(certlll.__file__).parent
    folders = ("_basics", "_model", "_bridge", "_operations")
    files = [file for folder in (*folders, "testing") for file in (root / folder).rglob("*.py")]
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    strings = [node.value for node in nodes if isinstance(node, ast.Constant) and isinstance(node.value, str)]
    assert strings and [text for text in strings if re.search(r"(?<![\w-])--[a-z]", text)] == []
