"""Read one glucose cell: a number, or a word for a value beyond the sensor's range."""

import math
import re
from enum import IntEnum

from glucopi.readers.numbers import parse_number
from glucopi.readers.shapes import shape_of
from glucopi.readers.vocabulary import HIGH, LOW, OUT_OF_RANGE, fold, month_of, unit_in


class Beyond(IntEnum):
    """On which side of the sensor's range a reading lies."""

    NO = 0
    BELOW = 1
    ABOVE = 2
    EITHER = 3


_WORDS = {Beyond.BELOW: LOW, Beyond.ABOVE: HIGH, Beyond.EITHER: OUT_OF_RANGE}
_SIGNS = {"": Beyond.NO, "<": Beyond.BELOW, "≤": Beyond.BELOW, ">": Beyond.ABOVE, "≥": Beyond.ABOVE}
_DECORATED = re.compile(r"'?([<>≤≥]?)=? ?([0-9.,]+) ?([^0-9]*)")
_DAY_AND_MONTH = re.compile(r"\d\d?[ ./-]+([^\W\d]+)\.?|([^\W\d]+)[ ./-]+\d\d?")
_LONGEST = 40


def parse_glucose(cell: str) -> tuple[float, Beyond]:
    """Return the number in a clean cell (NaN if none) and whether it is out of range."""
    number = parse_number(cell)
    if not math.isnan(number) or len(cell) > _LONGEST:
        return number, Beyond.NO
    folded = fold(cell)
    if (match := _DECORATED.fullmatch(folded)) and (not match[3] or unit_in(match[3])):
        return parse_number(match[2]), _SIGNS[match[1]]
    for side, words in _WORDS.items():
        if words.fullmatch(folded.rstrip(".")):
            return math.nan, side
    return math.nan, Beyond.NO


def looks_like_glucose(cell: str) -> bool:
    """Tell whether a clean cell could stand in a glucose column."""
    number, side = parse_glucose(cell)
    return not math.isnan(number) or side != Beyond.NO


def looks_like_date(cell: str) -> bool:
    """Tell whether a clean cell is what a spreadsheet may make of 5.6: ``05. Jun``, or a time."""
    if match := _DAY_AND_MONTH.fullmatch(fold(cell)):
        word = match[1] or match[2]
        return month_of(word) is not None or set(word) <= set("ivx")
    return shape_of(cell) is not None
