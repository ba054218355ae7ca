"""One claim that is given by arguments. It becomes the text of a claim file, which is read like any other."""

import re
from collections.abc import Iterable, Mapping

from certlll_checkers.errors import InputError, quote
from certlll_checkers.options import option
from certlll_checkers.readers.source import Source

from ..._basics.arguments import names, texts
from ..._model.input import Input

Texts = str | Iterable[str]

_PLACE = re.compile(r"^claim\[0\](?:\.(\w+)[^:]*)?: ")
"""How the reader of claim files starts a message."""


class _Arguments(Source):
    """Its messages name an argument, where those of a file would name a line."""

    def error(self, line: int, cause: str) -> InputError:
        message = _reworded(cause)
        if "\\" in cause:
            message += (
                "\nIf this is LaTeX, translate it first: `certlll from-latex`, or `certlll.from_latex`."
            )
        elif "unknown name" in cause:
            message += f"\nDeclare each variable with {option('integers')} or {option('reals')}."
        return InputError(message)

    def warn(self, line: int, cause: str) -> None:
        self.warnings.append(_reworded(cause))


def _reworded(cause: str) -> str:
    return _PLACE.sub(lambda place: f"{option(place[1]).rstrip('=')}: " if place[1] else "", cause)


def claim_table(
    *,
    prove: Texts,
    assume: Texts,
    integers: Texts,
    reals: Texts,
    let: Texts | Mapping[str, str],
    hints: Texts,
    least: str | None,
    eventually: str | None,
    find: Texts,
    minimize: str | None,
    maximize: str | None,
) -> dict[str, object]:
    """The keys that were given, as a claim file has them. The claim is named after what it proves."""
    conclusions = texts("prove", prove)
    single = {"least": least, "eventually": eventually, "minimize": minimize, "maximize": maximize}
    table = {
        "name": " ".join(" and ".join(conclusions).split()),
        "integers": names("integers", integers),
        "reals": names("reals", reals),
        "find": names("find", find),
        "assume": texts("assume", assume),
        "prove": conclusions,
        "hints": texts("hints", hints),
        **{key: ", ".join(texts(key, value)) for key, value in single.items() if value is not None},
        "let": _definitions(let),
    }
    given = {key: value for key, value in table.items() if value}
    if given and "prove" not in given:
        raise InputError(
            f"{option(next(iter(given)))} belongs to a claim that is given with {option('prove')}."
        )
    return dict(given)


def _definitions(let: Texts | Mapping[str, str]) -> dict[str, str]:
    definitions: dict[str, str] = {}
    if isinstance(let, Mapping):
        let = [f"{name} = {meaning}" for name, meaning in let.items()]
    for text in texts("let", let):
        name, _, meaning = map(str.strip, text.partition("="))
        if not meaning or name in definitions:
            raise InputError(
                f"{option('let')} must define each name once, as in 'q = 1 - p'; found {quote(text)}."
            )
        definitions[name] = meaning
    return definitions


def claim_input(table: Mapping[str, object]) -> Input:
    """A claim file with this one claim."""
    import tomli_w

    text = "[[claim]]\n" + tomli_w.dumps({key: value for key, value in table.items() if key != "let"})
    if "let" in table:
        text += "\n" + tomli_w.dumps({"claim": {"let": table["let"]}})
    try:
        return Input(_Arguments("<claim>", text.encode()), "claims")
    except UnicodeEncodeError:
        raise InputError("the claim has bytes that are not UTF-8.") from None
