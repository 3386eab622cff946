"""Find the fields of a written date and time.

A date pattern is a cell with every digit replaced by 0, such as ``00/00/0000 0:00 PM``. A million
timestamps have only a handful of patterns, so the slow, lenient work is done once for each.
"""

import re
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache
from typing import TypeAlias

from glucopi.readers.cells.vocabulary import AFTERNOON, MORNING, fold, month_of

Span: TypeAlias = tuple[int, int]

LONGEST_TIMESTAMP = 80
_TO_PATTERN = bytes.maketrans(b"123456789", b"0" * 9)


class Style(IntEnum):
    """What a date's spelling says about the order of its three fields."""

    NO_DATE = 0
    YEAR_FIRST = 1
    YEAR_LAST = 2
    SHORT_YEAR = 3
    """Three numbers of up to two digits: any order is possible."""
    NAMED_MONTH = 4
    NUMBER = 5
    """A spreadsheet's day count, or the time since 1970."""


@dataclass(frozen=True)
class DatePattern:
    """Where the fields are in all cells of one pattern.

    Attributes:
        date: The date's numbers as written; with a named month, the year and then the day.
        clock: Hour, minute and perhaps second.
        afternoon: True for PM, False for AM, None for a 24-hour clock.
        zone_sign: 1 or -1 where an offset from UTC is given, else 0.
        zone: The offset's hours and perhaps minutes; empty for UTC itself.
    """

    style: Style = Style.NO_DATE
    date: tuple[Span, ...] = ()
    month: int = 0
    clock: tuple[Span, ...] = ()
    afternoon: bool | None = None
    zone_sign: int = 0
    zone: tuple[Span, ...] = ()


_NUMBER = re.compile(r"(?:0{5}|0{9,10}|0{13}|0{16}|0{19})(?:[.,]0+)?|0[.,]0{8,}[eE]\+?00?")
_CLOCKS = (
    re.compile(r"(?<!0)(00?):(00?)(?::(00?)(?:[.,]0+|:000)?)?(?![0:])"),
    re.compile(r"(?<!0)(00?) ?[h時时시] ?(00?)(?: ?[m分분] ?(00?))?(?!0)"),
    re.compile(r"(?<=[ T_])(00?)[.-](00)(?:[.-](00))?(?=[^0.-][^0]*$|$)"),
    re.compile(r"(?:(?<=^0{8})|(?<=0[T _])(?<=.{9}))(00)(00)(00)?(?:\.0+)?(?=$|Z|[+-]0)"),
    re.compile(r"(?<!0)(00?)(?= ?[AaPp][Mm]$)"),
)
_DATE_WITH_COLONS = re.compile(r"(0{4}:00?:00?|00?:00?:0{4})(?:[: T]|$)")
_OFFSET = re.compile(r"(?:[^0+-]*)([+-])(00?)(?::?(00))?(?![0./-])")
_UTC = re.compile(r"(?<![A-Za-z])(?:Z|UTC|GMT)(?![A-Za-z])", re.IGNORECASE)
_WITHOUT_WORDS = re.compile(r"[0 /.:,+TZ-]*(?:[AaPp][Mm]|UTC)?")
_WORD = re.compile(r"[^\W\d_]{3,}")


def pattern_of(cell: str) -> DatePattern | None:
    """Return the pattern of a clean cell that holds a date, a time of day or both."""
    if len(cell) > LONGEST_TIMESTAMP:
        return None
    # Bytes are translated several times as fast as text.
    text = cell.encode(errors="replace").translate(_TO_PATTERN).decode()
    if text.count("0") < 3:
        return None
    return _remembered(text) if _WITHOUT_WORDS.fullmatch(text) else _parse(text)


@lru_cache(256)
def _remembered(text: str) -> DatePattern | None:
    """Parse a pattern once for all files. Only one without words may stay: a word may be a name."""
    return _parse(text)


def _parse(text: str) -> DatePattern | None:
    """Interpret a pattern; None if it is not that of a date or a time of day."""
    if ";" in text or "\t" in text:
        return None
    if _NUMBER.fullmatch(text):
        return DatePattern(Style.NUMBER)
    if date := _DATE_WITH_COLONS.match(text):
        # Its colons would pass for a clock's. Every field keeps its place.
        text = date[1].replace(":", "-").ljust(date.end()) + text[date.end() :]
    for form in _CLOCKS:
        clock = form.search(text)
        if clock is None:
            continue
        if pattern := _with_clock(text, clock):
            return pattern
    return _with_date(DatePattern(), text)


def _with_clock(text: str, clock: re.Match[str]) -> DatePattern | None:
    """Read the time of day that ``clock`` found, any zone after it, and the date in the rest."""
    pattern = DatePattern(clock=_spans(clock), afternoon=_is_afternoon(text))
    end = clock.end()
    if offset := _OFFSET.match(text, end):
        sign = 1 if offset[1] == "+" else -1
        pattern = replace(pattern, zone_sign=sign, zone=_spans(offset)[1:])
        end = offset.end()
    elif _UTC.search(text, end):
        pattern = replace(pattern, zone_sign=1)
    # The time is blanked and not cut out, so that the fields of the date keep their places.
    rest = text[: clock.start()] + " " * (end - clock.start()) + text[end:]
    return _with_date(pattern, rest) if "0" in rest else pattern


def _is_afternoon(text: str) -> bool | None:
    """Return True for PM, False for AM, and None if the text says neither."""
    folded = fold(text)
    if AFTERNOON.search(folded):
        return True
    return False if MORNING.search(folded) else None


def _with_date(pattern: DatePattern, text: str) -> DatePattern | None:
    numbers = tuple(number.span() for number in re.finditer("0+", text))
    widths = [stop - start for start, stop in numbers]
    match widths:
        case [8]:
            at = numbers[0][0]
            fields = ((at, at + 4), (at + 4, at + 6), (at + 6, at + 8))
            return replace(pattern, style=Style.YEAR_FIRST, date=fields)
        case [4, 1 | 2, 1 | 2]:
            return replace(pattern, style=Style.YEAR_FIRST, date=numbers)
        case [1 | 2, 1 | 2, 4]:
            return replace(pattern, style=Style.YEAR_LAST, date=numbers)
        case [1 | 2, 1 | 2, 1 | 2]:
            return replace(pattern, style=Style.SHORT_YEAR, date=numbers)
        case [4, 1 | 2]:
            return _with_named_month(pattern, text, numbers)
        case [1 | 2, 2 | 4]:
            return _with_named_month(pattern, text, numbers[::-1])
    return None


def _with_named_month(
    pattern: DatePattern, text: str, year_and_day: tuple[Span, ...]
) -> DatePattern | None:
    # The last month counts: a weekday comes first and may look like one, as Spanish "martes" does.
    for word in reversed(_WORD.findall(fold(text))):
        if month := month_of(word):
            return replace(pattern, style=Style.NAMED_MONTH, date=year_and_day, month=month)
    return None


def _spans(match: re.Match[str]) -> tuple[Span, ...]:
    return tuple(match.span(group) for group in range(1, (match.lastindex or 0) + 1))
