"""CamAPS FX: sections of meals, boluses, basal rates and glucose, one below the other.

Each has a title that ends in stars, a line of headings and a line of units. Its rows begin with a
time and an amount.
"""

import re
from dataclasses import replace

import numpy as np

from glucopi.common.arrays import Bools, Indices
from glucopi.common.errors import ReadError
from glucopi.readers.cells.date_patterns import pattern_of
from glucopi.readers.cells.table import Table
from glucopi.readers.cells.vocabulary import fold, unit_in
from glucopi.readers.insulin import log_amounts
from glucopi.readers.layout import Layout
from glucopi.readers.messages import NO_READINGS, ONE_UNIT
from glucopi.trace import RAPID

_TITLE = re.compile(r"^(\w+)[ |]+\*{5,}", re.MULTILINE)
_GLUCOSE, _MEALS, _BOLUSES = "glucose_concentration", "meal", "insulin_bolus"
_OWN_SECTIONS = {_GLUCOSE, _BOLUSES, "insulin_infusion"}


def recognise(table: Table) -> Layout | None:
    """Return the layout of a CamAPS FX export; None for any other table."""
    if not _TITLE.search(table.title) or len(table.columns) < 2:
        return None
    time, amount = table.columns[:2]
    is_entry = time.where(pattern_of)
    names, lines, section = _find_sections(table, is_entry)
    if _OWN_SECTIONS.isdisjoint(names):
        return None

    def rows_of(name: str) -> Bools:
        marked: Bools = is_entry & (np.array(names) == name)[section]
        return marked

    readings = rows_of(_GLUCOSE)
    if not readings.any():
        raise ReadError(NO_READINGS)
    glucose_lines = [lines[number] for number in np.unique(section[readings])]
    unit, *other_units = set(map(unit_in, glucose_lines))
    if other_units:
        raise ReadError(ONE_UNIT)
    return Layout(
        source="camaps",
        table=table,
        time=time,
        date_order="dmy" if "dd/mm/yy" in glucose_lines[0] else None,
        glucose=replace(amount, heading=""),
        unit=unit,
        readings=readings,
        meal_grams=np.where(rows_of(_MEALS), amount.numbers, np.nan),
        insulin=[log_amounts(np.where(rows_of(_BOLUSES), amount.numbers, np.nan), RAPID)],
    )


def _find_sections(table: Table, is_entry: Bools) -> tuple[list[str], list[str], Indices]:
    """Return each section's name, its lines of text as one, and the section of each row."""
    # The first section's own lines are above the table, and all others are among its rows.
    first_title = list(_TITLE.finditer(table.title))[-1]
    headings = [column.heading for column in table.columns]
    names = [first_title[1]]
    lines = [" ".join([table.title[first_title.start() :], *headings])]
    is_title = np.zeros(table.row_count, dtype=bool)
    for row in np.flatnonzero(~is_entry):
        line = fold(" ".join(column.labels[column.codes[row]] for column in table.columns))
        if title := _TITLE.match(line):
            names.append(title[1])
            lines.append("")
            is_title[row] = True
        lines[-1] += line
    return names, lines, np.cumsum(is_title)
