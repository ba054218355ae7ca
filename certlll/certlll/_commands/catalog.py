"""The list of commands, and their parser."""

import inspect
from collections.abc import Callable
from typing import Any

import typer

from . import options
from .analyze import analyze
from .audit import audit
from .declaration import Command, members
from .export import export
from .fool import fool
from .from_latex import from_latex
from .generate import generate
from .graphs import color, nonrepetitive, split, strong_color, transversal
from .info import info
from .report import report
from .running import run
from .solve import solve
from .terminal import exit_with
from .verify import verify
from .wdags import wdags

COMMANDS = {
    command.name: command
    for command in (
        info,
        analyze,
        solve,
        verify,
        wdags,
        fool,
        transversal,
        strong_color,
        nonrepetitive,
        color,
        split,
        audit,
        from_latex,
        generate,
        report,
        export,
    )
}
"""All but `batch`, which runs these."""


def _all_options(command: Command) -> list[inspect.Parameter]:
    """Its own, and then those of every command that it has not declared itself."""
    own = {option.name for option in command.options}
    left_out = own if command.prints_json else own | {"json"}
    shared = [option for option in members(options.Running) if option.name not in left_out]
    if command.takes_dashes:
        shared = [one.replace(annotation=options.LongQuiet) if one.name == "quiet" else one for one in shared]
    return [option.replace(kind=inspect.Parameter.KEYWORD_ONLY) for option in [*command.options, *shared]]


def _callback(command: Command) -> Callable[..., None]:
    """The function from whose signature Typer learns the options."""

    def callback(**values: Any) -> None:
        exit_with(lambda: run(command, values))

    callback.__signature__ = inspect.Signature(_all_options(command))  # type: ignore[attr-defined]
    callback.__doc__ = command.plan.__doc__
    return callback


def register(
    app: typer.Typer, name: str, callback: Callable[..., None], example: str, *, takes_dashes: bool = False
) -> None:
    """Add a command whose help has its whole summary and an example. `\\b` keeps the example on one line."""
    summary = inspect.cleandoc(callback.__doc__ or "").partition("\n\n")[0]
    epilog = f"\b\nExample:\n  certlll {name} {example}"
    settings = {"ignore_unknown_options": True, "help_option_names": ["--help"]} if takes_dashes else None
    app.command(name, short_help=summary, epilog=epilog, context_settings=settings)(callback)


def application() -> typer.Typer:
    """A parser that knows the commands of the list."""
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        rich_markup_mode=None,  # plain help starts faster, and never reads a user's text as markup
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    for name, command in COMMANDS.items():
        register(app, name, _callback(command), command.example, takes_dashes=command.takes_dashes)
    return app
