"""Results as HTML for notebooks. They need no extra."""

from collections.abc import Collection, Mapping
from dataclasses import fields, is_dataclass
from fractions import Fraction
from html import escape
from itertools import islice
from typing import Any

from certlll_checkers.verdict import Claim, Verdict

from .._basics.results import Result
from .._operations.audit import Audit, AuditedClaim
from .text import readable, short_number

_MOST_ENTRIES = 20
"""A longer list is cut, so that a result fits on a screen."""
_ALIGN_LEFT = 'style="text-align:left;vertical-align:top"'
_NO_FORMULAS = 'class="tex2jax_ignore mathjax_ignore"'
"""Keeps MathJax from reading a name between dollar signs as a formula."""


def enable() -> None:
    """Let notebooks show results as tables. It is done from outside, so that no other part holds display code."""
    for result_class in (Result, Verdict, Claim):
        result_class._repr_html_ = result_html  # type: ignore[union-attr]
    Audit._repr_html_ = _audit_html  # type: ignore[attr-defined]
    AuditedClaim._repr_html_ = _audited_claim_html  # type: ignore[attr-defined]


def _audit_html(audit: Audit) -> str:
    """The claims, typeset. An `Audit` that was put together by hand knows no formulas, so it is a table."""
    from .report.claims.notebook import audit_html  # it loads the prover

    claim_file = audit.certificate._claim_file
    return (
        result_html(audit)
        if claim_file is None
        else f"<div {_NO_FORMULAS}>{audit_html(audit, claim_file)}</div>"
    )


def _audited_claim_html(claim: AuditedClaim) -> str:
    from .report.claims.details import Details
    from .report.claims.notebook import claim_html

    if claim._checked is None:
        return result_html(claim)
    return f"<div {_NO_FORMULAS}>{claim_html(claim, claim._checked, Details())}</div>"


def result_html(result: object) -> str:
    """A table with a row for each field of the result that has a value."""
    rows = "".join(
        f"<tr><th {_ALIGN_LEFT}>{name}</th><td {_ALIGN_LEFT}>{_html(value)}</td></tr>"
        for name, value in _public_fields(result).items()
        if not _is_empty(value)
    )
    title = escape(type(result).__name__)
    if isinstance(result, Verdict):
        title += ": VERIFIED" if result else ": NOT VERIFIED"
    return f"<table {_NO_FORMULAS}><caption {_ALIGN_LEFT}><b>{title}</b></caption>{rows}</table>"


def _html(value: object, *, nested: bool = False) -> str:
    """Any field's value. A list that is `nested` in another gets parentheses."""
    if value is None:
        return ""
    if isinstance(value, Result | Verdict):
        return result_html(value)
    if isinstance(value, Fraction | int) and not isinstance(value, bool):
        return short_number(value)
    if isinstance(value, Mapping):
        return _pairs(value)
    if isinstance(value, Collection) and not isinstance(value, str | bytes):
        return _entries(value, nested=nested)
    if is_dataclass(value) and hasattr(value, "to_bytes"):  # a certificate
        return f"{len(value.to_bytes()):,} bytes"
    return escape(readable(str(value)))


def _pairs(mapping: Mapping[object, object]) -> str:
    shown = islice(mapping.items(), _MOST_ENTRIES)
    pairs = (f"{_html(key, nested=True)}: {_html(item, nested=True)}" for key, item in shown)
    return ", ".join(pairs) + _note_if_cut(mapping)


def _entries(entries: Collection[object], *, nested: bool) -> str:
    shown = list(islice(entries, _MOST_ENTRIES))
    if shown and all(isinstance(entry, Result | Claim) for entry in shown):
        return _table_of(shown) + _note_if_cut(entries)
    listed = ", ".join(_html(entry, nested=True) for entry in shown) + _note_if_cut(entries)
    return f"({listed})" if nested else listed


def _table_of(results: Collection[object]) -> str:
    """A row for each result, and a column for each field that has a value in one of them."""
    rows = list(map(_public_fields, results))
    columns = [name for name in rows[0] if not all(_is_empty(row[name]) for row in rows)]
    body = "".join(_row("td", [_html(row[name]) for name in columns]) for row in rows)
    return f"<table>{_row('th', columns)}{body}</table>"


def _row(tag: str, cells: Collection[str]) -> str:
    return "<tr>" + "".join(f"<{tag} {_ALIGN_LEFT}>{cell}</{tag}>" for cell in cells) + "</tr>"


def _note_if_cut(entries: Collection[object]) -> str:
    return f" … ({len(entries):,} in all)" if len(entries) > _MOST_ENTRIES else ""


def _public_fields(result: Any) -> dict[str, object]:
    names = (field.name for field in fields(result))
    return {name: getattr(result, name) for name in names if not name.startswith("_")}


def _is_empty(value: object) -> bool:
    return value is None or (isinstance(value, tuple | Mapping) and not value)
