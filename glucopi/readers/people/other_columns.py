"""What a table of everyone says in the columns that are neither readings nor labels."""

import re
from collections.abc import Sequence

from glucopi.readers.cells.date_patterns import pattern_of
from glucopi.readers.cells.table import Column
from glucopi.readers.cells.values import is_number
from glucopi.readers.cells.vocabulary import GLUCOSE
from glucopi.readers.people.headings import may_identify
from glucopi.readers.people.rows import SEPARATOR

_MOST_CATEGORIES = 24
_COUNTS_TIME = re.compile(r"week|month|woche|semaine|semana")


def constants_of(cells_by_part: Sequence[str]) -> list[str] | None:
    """Return each part's one cell, as of an age or an HbA1c; None if any part has several."""
    constants = []
    for text in cells_by_part:
        distinct = set(text.split(SEPARATOR)) - {""}
        if len(distinct) > 1:
            return None
        constants.append(min(distinct, default=""))
    return constants


def are_numbers(cells: Sequence[str]) -> bool:
    """Whether most of the filled cells are numbers."""
    filled = [cell for cell in cells if cell]
    return sum(map(is_number, filled)) > len(filled) / 2


def are_categories(heading: str, cells: Sequence[str]) -> bool:
    """Whether a cell for each part sorts them into a few kinds, as sex does, and names nobody."""
    filled = [cell for cell in cells if cell]
    kinds = {cell.casefold() for cell in filled}
    return 1 < len(kinds) <= len(filled) / 2 and not may_identify(heading, filled)


def could_be_a_label(pieces: Sequence[Column]) -> bool:
    """Whether a column sorts the rows into a few kinds, as a group or a visit would."""
    first = pieces[0]
    if len(first.labels) > _MOST_CATEGORIES or GLUCOSE.search(first.heading):
        return False
    kinds = {label.casefold() for piece in pieces for label in piece.labels if label}
    is_text = not (first.mostly(is_number) or first.mostly(pattern_of))
    is_counted_time = bool(_COUNTS_TIME.search(first.heading))
    return len(kinds) > 1 and first.filled.mean() > 0.5 and (is_text or is_counted_time)
