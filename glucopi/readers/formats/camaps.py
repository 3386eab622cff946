"""CamAPS FX: sections of meals, boluses, basal rates and glucose, one below the other.

Each has a title that ends in stars, a line of headings and a line of units. Its rows begin with a
time and an amount.
"""

import re
from dataclasses import replace

import numpy as np

from glucopi.common.arrays import Bools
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
    above = list(_TITLE.finditer(table.title))
    if not above or len(table.columns) < 2:
        return None
    time, amount = table.columns[:2]
    # The first section's own lines are above the table, and all others are among its rows.
    first_lines = [table.title[above[-1].start() :], *(c.heading for c in table.columns)]
    names, lines = [above[-1][1]], [" ".join(first_lines)]
    section = np.zeros(table.row_count, dtype=np.intp)
    is_entry = time.where(pattern_of)
    for row in np.flatnonzero(~is_entry):
        line = fold(" ".join(column.labels[column.codes[row]] for column in table.columns))
        if title := _TITLE.match(line):
            names.append(title[1])
            lines.append("")
            section[row] = 1
        lines[-1] += line
    if _OWN_SECTIONS.isdisjoint(names):
        return None
    section = np.cumsum(section)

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
