"""The names, arguments and flags that programs may rely on. Run this file to print them for a new release."""

import argparse
import dataclasses
import inspect
import json
from unittest import mock

from typer.main import get_group

import certlll
import certlll.testing
from certlll._cli.main import app
from certlll_checkers import __main__ as checker


def _parameters(function):
    """For each: its position, or None if it needs its name; and its default."""
    found = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if not parameter.name.startswith("_"):
            place = position if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else None
            optional = parameter.default is not parameter.empty or parameter.kind is parameter.VAR_KEYWORD
            found[parameter.name] = (
                f"position {place}, {f'default {parameter.default!r}' if optional else 'required'}"
            )
    return found


def _python(module):
    for name in module.__all__:
        thing = getattr(module, name)
        path = f"{module.__name__}.{name}"
        if inspect.isclass(thing) and issubclass(thing, BaseException):
            yield path, {f"base {base.__name__}": "" for base in thing.__mro__[1:]}
            continue
        yield path, _parameters(thing)
        if dataclasses.is_dataclass(thing):
            yield (
                f"{path} fields",
                {field.name: "" for field in dataclasses.fields(thing) if field.name[0] != "_"},
            )
        for member, value in inspect.getmembers(thing) if inspect.isclass(thing) else ():
            if not member.startswith("_") and (inspect.isfunction(value) or isinstance(value, property)):
                yield f"{path}.{member}", _parameters(value) if inspect.isfunction(value) else {}


def _commands():
    for name, command in get_group(app).commands.items():
        arguments = [one for one in command.params if one.param_type_name == "argument"]
        found = {
            f"argument {k}": "required" if one.required else "optional" for k, one in enumerate(arguments)
        }
        for option in (one for one in command.params if one not in arguments):
            kind = "switch" if option.is_flag else option.type.name
            text = f"{kind}, {'required' if option.required else f'default {option.default!r}'}"
            found |= dict.fromkeys([*option.opts, *option.secondary_opts], text)
        yield f"certlll {name}", found


def _checker_flags():
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = KeyboardInterrupt
        checker.main()
    actions = parse.call_args.args[0]._actions
    return {flag: f"nargs {action.nargs}" for action in actions for flag in action.option_strings}


def surface():
    python = [*_python(certlll), *_python(certlll.testing)]
    return dict([*python, *_commands(), ("python -m certlll_checkers", _checker_flags())])


if __name__ == "__main__":
    print(json.dumps(surface(), indent=1))
