"""Choose the section that holds glucose, in a file that has several below each other."""

import re
from contextlib import suppress

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.common.wording import count
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import holds_clock, holds_dates
from glucopi.readers.choices import chosen_column, describe, first_cells
from glucopi.readers.formats.plain.glucose_columns import (
    NO_GLUCOSE_COLUMN,
    Rank,
    glucose_candidates,
    rank_of,
)
from glucopi.readers.options import Options

_SECTION_AND_COLUMN = re.compile(r"([1-9]\d{0,2}):(\d+)")


def choose_section(sections: list[Table], options: Options) -> tuple[int, str | None]:
    """Return the section's number, from 1, and its glucose column if the user gave one.

    A section is taken unasked only if it alone has the best heading, and that names glucose. The
    answer to the question is a section and a column, such as ``3:2``.
    """
    choice = options.glucose_column
    if both := _SECTION_AND_COLUMN.fullmatch(choice or ""):
        if int(both[1]) > len(sections):
            raise ReadError(f"The file has only {len(sections)} sections. Give a lower number.")
        return int(both[1]), both[2]
    ranks = {}
    for number, section in enumerate(sections, start=1):
        for column in _candidates(section, choice):
            ranks[number, column] = rank_of(column.heading)
    if not ranks:
        raise ReadError(NO_GLUCOSE_COLUMN)
    top = max(ranks.values())
    best = list(ranks)
    # A heading rules the others out only if it names glucose that may be the sensor's.
    if top > Rank.SPOT_CHECK:
        best = [found for found in best if ranks[found] == top]
    if len(best) == 1 and (top >= Rank.SPOT_CHECK or choice):
        number, _ = best[0]
        return number, choice
    raise _which_section(best)


def _which_section(found: list[tuple[int, Column]]) -> AmbiguousFileError:
    choices = {}
    for number, column in found:
        choices[f"{number}:{column.position + 1}"] = (
            f"section {number} with {count(len(column.codes), 'row')}, {describe(column)}: "
            f"{first_cells(column, 'glucose')}"
        )
    question = "The file has several sections. Which one holds the sensor's glucose readings?"
    return AmbiguousFileError(question, "glucose_column", choices)


def _candidates(section: Table, choice: str | None) -> list[Column]:
    times = [column for column in section.columns if holds_dates(column) or holds_clock(column)]
    if not times:
        return []
    if choice is None:
        return glucose_candidates(section, times)
    with suppress(ReadError):
        return [chosen_column(section, choice, "glucose")]
    return []
