"""Tandem t:connect and Tandem Source: several tables, in one file or each in a file of a zip."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from glucopi.common.arrays import Bools
from glucopi.common.errors import ReadError
from glucopi.readers.cells.insulin_words import INSULIN
from glucopi.readers.cells.table import Table, stack
from glucopi.readers.cells.time_columns import holds_timestamps
from glucopi.readers.cells.vocabulary import CARBOHYDRATE, any_of, fold_heading, unit_in
from glucopi.readers.insulin import InsulinLog, log_amounts, sum_of_parts
from glucopi.readers.layout import Layout
from glucopi.readers.messages import NO_READINGS
from glucopi.trace import RAPID

_TITLE = any_of("tandem t:connect")
_FIRST_HEADING = any_of("(?:device~?)?type")
_TIMES = ("event ?date ?time", "completion ?date ?time")
_READINGS = r"readings ?\(.*"
_DELIVERED = "insulin ?delivered.*"
_MOST_TABLES = 50
# Name, serial number, day and time of the export, and what the file holds.
_FILE = re.compile(r"(.*_\d\d?[^\W\d]+\d{4}_\d+)-[\w -]+\.csv")
_RATIO = any_of("ratio verhältnis verhouding rapport relación kvot forhold fa[ck]t /")


def export_of(table: Table) -> str | None:
    """Return the same text for the files of one export."""
    if name := _FILE.fullmatch(table.file):
        return f"tandem {name[1]}"
    return None


def recognise(table: Table) -> Layout | None:
    """Return the layout of a Tandem export; None for any other table."""
    if len(table.parts) > 1 and _FILE.fullmatch(table.file):
        return _zipped(table)
    has_values = table.column("description") and table.column(_READINGS, r"bg \(.*")
    is_own = has_values or table.column("bolex.*") or _TITLE.search(table.title)
    if not (table.column(*_TIMES) and is_own):
        return None
    table = _by_headings(table)
    time = table.column(*_TIMES)
    glucose = table.column(_READINGS)
    kind = table.column("description")
    if not (time and glucose and kind):
        raise ReadError(NO_READINGS)
    # A bolus that is extended as a whole has no time but the start of that.
    for heading in (_TIMES[1], "bolex ?start.*"):
        if other := table.column(heading):
            time = time.overwritten(~time.filled, other)
    return Layout(
        source="tandem",
        table=table,
        time=time,
        glucose=glucose,
        readings=kind.says(any_of("egv")),
        devices=table.headed(any_of("^serial~?number$")),
        meal_grams=table.amounts("carb ?size.*"),
        insulin=[_boluses(table)],
    )


def _zipped(table: Table) -> Layout:
    """Go by the files' names and their content, as the headings are translated."""
    readings, doses = (table.rows_from(re.compile(rf"-{name}\.csv")) for name in ("cgm", "bolus"))
    values = [c for c in table.columns if unit_in(c.heading) and c.filled[readings].any()]
    times = [column for column in table.columns if holds_timestamps(column)]
    if not (values and times):
        raise ReadError(f"{NO_READINGS} Tandem Source keeps them in the CGM file of its zip.")
    time = times[0]
    for other in times[1:]:
        time = time.overwritten(~time.filled, other)
    grams = [c for c in table.headed(CARBOHYDRATE) if not _RATIO.search(c.heading)]
    return Layout(
        source="tandem",
        table=table,
        time=time,
        glucose=values[0],
        readings=readings,
        devices=table.headed(any_of("seri")),
        meal_grams=grams[0].numbers if grams else None,
        insulin=[_zipped_boluses(table, doses)],
    )


def _boluses(table: Table) -> InsulinLog:
    """Read what was delivered. Tandem calls the extended part of a bolus its bolex."""
    delivered, extended = table.amounts(_DELIVERED), table.amounts(f"bolex ?{_DELIVERED}")
    units = sum_of_parts([delivered, extended])
    # Tandem Source counts that part in the first figure, and t:connect does not.
    if not table.column("bolus ?request ?id", "bolex ?size"):
        units = np.where(delivered >= extended, delivered, units)
    return log_amounts(units, RAPID)


def _zipped_boluses(table: Table, rows: Bools) -> InsulinLog:
    """In any language, the first amount of insulin in the bolus file is what was delivered."""
    if table.column(_DELIVERED):
        log = _boluses(table)
        return log.take(rows[log.rows])
    amounts = [c.numbers for c in table.headed(INSULIN) if np.isfinite(c.numbers[rows]).any()]
    units = np.where(rows, amounts[0] if amounts else np.nan, np.nan)
    return log_amounts(units, RAPID, marked=rows & np.isnan(units))


def _by_headings(table: Table) -> Table:
    """Put the cells of the later tables under their own headings."""
    is_header = np.any([column.says(_FIRST_HEADING) for column in table.columns], axis=0)
    headers = np.flatnonzero(is_header).tolist()
    if len(headers) > _MOST_TABLES:
        raise ReadError("The file holds more tables than one Tandem export. Open a single export.")
    sections = []
    # The first table's header is above the rows, as if it were row -1.
    for header, stop in pairwise([-1, *headers, table.row_count]):
        columns = []
        for column in table.columns:
            heading = column.heading
            if header >= 0:
                heading = fold_heading(column.labels[column.codes[header]])
            columns.append(replace(column, heading=heading, codes=column.codes[header + 1 : stop]))
        sections.append(Table(columns, stop - header - 1))
    return stack(sections)
