"""The ways in which reading or checking ends without a verified statement."""

_QUOTED_LENGTH = 60  # with its message, a quotation still fits on one line
_ELLIPSIS = "..."


class InputError(ValueError):
    """An input that cannot be read, or an option that does not fit it.

    The message names the cause, and the file and line if there are any.

    >>> import certlll
    >>> try:
    ...     certlll.audit()
    ... except certlll.InputError as error:
    ...     print(error)
    give either a claim file or library= or prove=.
    """


class Rejected(Exception):
    """The certificate does not prove what it claims."""


class Undecided(Exception):
    """The check ran out of time or memory before it reached a verdict."""


def require(condition: bool, reason: str) -> None:
    """Reject the certificate, for this reason, unless the condition holds."""
    if not condition:
        raise Rejected(reason)


def quote(text: object) -> str:
    """Show a user's text on one short line, so that it cannot pass for our own output."""
    shown = str(text)
    if len(shown) > _QUOTED_LENGTH:
        shown = shown[: _QUOTED_LENGTH - len(_ELLIPSIS)] + _ELLIPSIS
    return repr(shown)
