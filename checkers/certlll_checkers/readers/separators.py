"""What separates the names on the lines of a table: tabs, semicolons, commas, or blanks.

A file does not say whether `a b,c` holds two names or three. The choice rests on the whole file, and where the
file leaves doubt there is a warning.
"""

import re
from dataclasses import dataclass

from .names import series_of
from .source import Source

Lines = list[tuple[int, str]]
SEPARATORS = ("\t", ";", ",")
"""In order of precedence: a comma is common within a field, and a tab is not."""
BLANKS = " "
"""Stands for lines of words, in which every blank, tab, comma and semicolon separates."""
BRACKET_PAIRS = ("{}", "[]", "()")
QUOTED = re.compile(r'(?:"[^"]*")+')
WORD = re.compile(r"[^\s,;]+")

_SPOKEN = {"\t": "tabs", ";": "semicolons", ",": "commas"}
_COMMENT = re.compile(r"\s(?:[#%]\s|//).*")
_PADDING = re.compile(r"(?<=[,;])\s+")
_GAP = re.compile(r"[\s,;]")
_QUOTED_NAME = '"'
"""What is left of a quoted name in a line's outline."""


def outline(line: str) -> str:
    """The line without what says nothing of its separator: quoted text, a comment, padding, outer brackets."""
    line = _COMMENT.sub("", QUOTED.sub(_QUOTED_NAME, line))
    line = _PADDING.sub("", line).strip(" \t,;")
    return line[1:-1].strip() if line[:1] + line[-1:] in BRACKET_PAIRS else line


def choose_separator(source: Source, lines: Lines, name_columns: int | None = None) -> str:
    """One of SEPARATORS, or BLANKS. Only the first `name_columns` fields of a line count as evidence."""
    text = "\n".join(line for _, line in lines).replace(", ", ",").replace("; ", ";")
    present = [separator for separator in (*SEPARATORS, BLANKS) if separator in text]
    if len(present) <= 1:
        return present[0] if present else BLANKS

    outlines = [(number, outline(line)) for number, line in lines]
    separated = [(number, line) for number, line in outlines if "," in line or ";" in line or "\t" in line]
    if not separated:
        return BLANKS
    for separator in SEPARATORS:
        if all(separator in line for _, line in separated):
            return _separator_or_blanks(source, outlines, separator, name_columns)
    if not all(_is_series(WORD.findall(line)) for _, line in outlines):
        _warn_of_blanks(source, separated[0][0])
    return BLANKS


def _separator_or_blanks(source: Source, outlines: Lines, separator: str, name_columns: int | None) -> str:
    """Decide whether the fields of several words are names, or lists of names in a file that mixes separators."""
    phrases = _phrases(outlines, separator, name_columns)
    if phrases is None:
        return separator
    if _mixes_separators(phrases, separator, outlines):
        if not phrases.in_series:
            _warn_of_blanks(source, phrases.first_line)
        return BLANKS
    has_stronger_separator = any("\t" in text or ";" in text for text in phrases.texts)
    if phrases.look_like_lists or phrases.fill_a_line or has_stronger_separator:
        source.warn(
            phrases.first_line,
            f"only {_SPOKEN[separator]} are read as separators, so a name may hold several words. "
            "If that is meant, put such names in double quotes. If not, use one separator throughout.",
        )
    return separator


@dataclass(frozen=True)
class _Phrases:
    """The fields that would fall apart if blanks, or another separator, counted too."""

    texts: list[str]
    first_line: int
    words: set[str]
    free_words: set[str]
    """Those of `words` that both start a field and end one, as a name does, and a first name does not."""
    in_series: bool
    """Whether the words of each are a series, such as `v1 v2`."""
    share_a_line: bool
    """Whether one stands on a line that has the separator."""
    fill_a_line: bool
    """Whether one is a whole line, and is no field of another line."""

    @property
    def look_like_lists(self) -> bool:
        return self.in_series or 2 * len(self.free_words) > len(self.words)


def _phrases(outlines: Lines, separator: str, name_columns: int | None) -> _Phrases | None:
    """What is known of the fields of several words; None if there is no such field."""
    fields: dict[str, int] = {}
    whole_lines: dict[str, int] = {}
    for number, line in outlines:
        found = fields if separator in line else whole_lines
        for field in line.split(separator)[:name_columns]:
            found.setdefault(field.strip(), number)
    sharing = {text: number for text, number in fields.items() if _GAP.search(text)}
    filling = {
        text: number for text, number in whole_lines.items() if _GAP.search(text) and text not in fields
    }
    phrases = sharing | filling
    if not phrases:
        return None
    words = {word for text in phrases for word in WORD.findall(text)}
    split_fields = [parts for parts in map(WORD.findall, fields | whole_lines) if parts]
    return _Phrases(
        texts=list(phrases),
        first_line=min(phrases.values()),
        words=words,
        free_words=words & {parts[0] for parts in split_fields} & {parts[-1] for parts in split_fields},
        in_series=all(_is_series(WORD.findall(text)) for text in phrases),
        share_a_line=bool(sharing),
        fill_a_line=bool(filling),
    )


def _mixes_separators(phrases: _Phrases, separator: str, outlines: Lines) -> bool:
    """Whether the phrases are lists of names. People mix blanks with tabs far more readily than with commas."""
    if all(series_of(word) == "0" for word in phrases.words):
        return True
    if any(text.startswith(_QUOTED_NAME) for text in phrases.texts):
        return True
    if separator != "\t":
        if phrases.share_a_line:
            return phrases.fill_a_line and phrases.look_like_lists
        return phrases.in_series or bool(phrases.free_words)
    if phrases.look_like_lists or not phrases.share_a_line or any("  " in text for text in phrases.texts):
        return True
    is_aligned_by_hand = phrases.fill_a_line or any(" \t" in line or "\t " in line for _, line in outlines)
    return is_aligned_by_hand and bool(phrases.free_words)


def _is_series(words: list[str]) -> bool:
    """Whether the words run like `1 2 3`, `a b c` or `v1 v2 v3`, as the words of one name seldom do."""
    return len(set(map(series_of, words))) <= 1


def _warn_of_blanks(source: Source, line: int) -> None:
    source.warn(
        line,
        "the file mixes separators, so every blank, tab, comma and semicolon is read as one. "
        "Put a name that holds any of them in double quotes.",
    )
