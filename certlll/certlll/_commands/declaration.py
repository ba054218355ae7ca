"""How a command is declared: its options, which of them are files, and the plan of its work."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any, Generic, TypeVar, get_args, is_typeddict

from .answer import Answer

R = TypeVar("R")


class File(Enum):
    """Marks an option's annotation. No output may replace an input, and `batch` orders its jobs by these marks."""

    READ = auto()
    WRITTEN = auto()


@dataclass(frozen=True)
class Plan(Generic[R]):
    """A command's work, which runs under the supervisor, and how its result is shown."""

    work: Callable[[], R]
    answer: Callable[[R], Answer]
    unfinished: Callable[[str], Answer]
    """The answer if a limit stops the work before it has any result. It takes the reason."""
    default_seconds: float | None = None
    """The time limit if the user gives none."""


@dataclass(frozen=True)
class Command:
    """`plan` is named after the command. Its parameters are the options, and its docstring is the summary.

    A parameter whose type is a TypedDict stands for all the options of that group, and receives them together.
    """

    plan: Callable[..., Plan[Any]]
    example: str
    prints_json: bool
    takes_dashes: bool = False
    """Whether its argument may start with a minus sign. It then has no options of one letter."""

    @property
    def name(self) -> str:
        return self.plan.__name__.replace("_", "-")

    @cached_property
    def _declared(self) -> list[inspect.Parameter]:
        return list(inspect.signature(self.plan).parameters.values())

    @cached_property
    def options(self) -> list[inspect.Parameter]:
        """Its own arguments and options, with each group spelled out."""
        listed: list[inspect.Parameter] = []
        for parameter in self._declared:
            listed += members(parameter.annotation) if is_typeddict(parameter.annotation) else [parameter]
        return listed

    def files(self, values: Mapping[str, Any], role: File) -> list[str]:
        """The paths that it reads, or writes, when its options have these values."""
        marked = (option.name for option in self.options if role in get_args(option.annotation))
        return [values[name] for name in marked if values[name] is not None]

    def plan_for(self, values: Mapping[str, Any]) -> Plan[Any]:
        def value_of(parameter: inspect.Parameter) -> object:
            if is_typeddict(parameter.annotation):
                return {name: values[name] for name in parameter.annotation.__annotations__}
            return values[parameter.name]

        return self.plan(**{parameter.name: value_of(parameter) for parameter in self._declared})


def members(group: type) -> Iterator[inspect.Parameter]:
    """The options of a group. Each may be left out: a switch is then False, and any other None."""
    for name, annotation in group.__annotations__.items():
        default = False if get_args(annotation)[0] is bool else None
        yield inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def command(
    example: str, *, prints_json: bool = True, takes_dashes: bool = False
) -> Callable[[Callable[..., Plan[Any]]], Command]:
    """Declare a command. `example` has its arguments for one use, which `--help` shows."""
    return lambda plan: Command(plan, example, prints_json, takes_dashes)
