"""Read one cell: a number as any locale writes it, or a word for one beyond the sensor's range."""

import math
import re
from enum import IntEnum

from glucopi.readers.cells.date_patterns import pattern_of
from glucopi.readers.cells.vocabulary import (
    ABOVE,
    BELOW,
    HIGH,
    LOW,
    OUT_OF_RANGE,
    fold,
    month_of,
    unit_in,
)


class Beyond(IntEnum):
    """On which side of the sensor's range a reading lies."""

    NO = 0
    BELOW = 1
    ABOVE = 2
    EITHER = 3


_NUMBER = re.compile(r"[+-]?(?:[0-9]+[.,]?[0-9]*|[.,][0-9]+)(?:[eE][+-]?[0-9]{1,2})?")
_WORDS = {Beyond.BELOW: LOW, Beyond.ABOVE: HIGH, Beyond.EITHER: OUT_OF_RANGE}
_SIGNS = {Beyond.BELOW: BELOW, Beyond.ABOVE: ABOVE}
_ONE_NUMBER = re.compile(r"'?([^0-9]*?)([0-9]+(?:[.,][0-9]+)?)([^0-9]*)")
_LETTERS = re.compile(r"[^\W\d_]+")
_DAY_AND_MONTH = re.compile(r"\d\d?[ ./-]+([^\W\d]+)\.?|([^\W\d]+)[ ./-]+\d\d?")
_RANGE = re.compile(rf"range|limit|bereich|^[<>]$|{OUT_OF_RANGE.pattern}")
_LONGEST = 40


def parse_number(cell: str) -> float:
    """Return the number in a clean cell, or NaN.

    A comma is a decimal mark: nothing that is read here reaches a thousand, save for
    timestamps, which are never grouped.
    """
    return float(cell.replace(",", ".")) if is_number(cell) else math.nan


def is_number(cell: str) -> bool:
    """Tell whether a clean cell holds a number and nothing else."""
    return len(cell) <= _LONGEST and _NUMBER.fullmatch(cell) is not None


def parse_glucose(cell: str) -> tuple[float, Beyond]:
    """Return the number in a clean cell (NaN if none) and whether it is out of range."""
    number = parse_number(cell)
    if not math.isnan(number) or len(cell) > _LONGEST:
        return number, Beyond.NO
    folded = fold(cell)
    if match := _ONE_NUMBER.fullmatch(folded):
        before, digits, after = match.groups()
        side = _side_in(f"{before}{after}".strip())
        is_plain = not before.strip("= ") and (not after or unit_in(after))
        return (parse_number(digits) if side or is_plain else math.nan), side
    for side, words in _WORDS.items():
        if words.fullmatch(folded.rstrip(".")):
            return math.nan, side
    return math.nan, _side_in(folded) if _RANGE.search(folded) else Beyond.NO


def _side_in(text: str) -> Beyond:
    """Return the one side that the words around a limit name, as in "Low (below 70)"."""
    words = _LETTERS.findall(text)
    sides = [
        side
        for side, signs in _SIGNS.items()
        if signs.search(text) or any(map(_WORDS[side].fullmatch, words))
    ]
    return sides[0] if len(sides) == 1 else Beyond.NO


def looks_like_glucose(cell: str) -> bool:
    """Tell whether a clean cell could stand in a glucose column."""
    if is_number(cell):
        return True
    number, side = parse_glucose(cell)
    return not math.isnan(number) or side != Beyond.NO


def looks_like_date(cell: str) -> bool:
    """Tell whether a clean cell is what a spreadsheet may make of 5.6: ``05. Jun``, or a time."""
    if match := _DAY_AND_MONTH.fullmatch(fold(cell)):
        word = match[1] or match[2]
        return month_of(word) is not None or set(word) <= set("ivx")
    return pattern_of(cell) is not None
