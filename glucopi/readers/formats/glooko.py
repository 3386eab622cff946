"""Glooko: a zip of CSV files, whose names are English in every language, or one of those files."""

import re

import numpy as np

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import holds_timestamps
from glucopi.readers.cells.vocabulary import CARBOHYDRATE, any_of, unit_in
from glucopi.readers.insulin import InsulinLog, log_amounts, with_named_kinds
from glucopi.readers.layout import Layout
from glucopi.readers.messages import NO_READINGS, ONE_UNIT
from glucopi.trace import RAPID

_FILE = re.compile(
    r"(?:cgm|bg|bolus|basal|insulin|alarms|cgm_carbs|carbs|food|exercise|manual_insulin|medication"
    r"|notes)_data(?:_\d+)?\.csv"
)
_SUBFOLDER = re.compile(r"(?:(?:insulin|manual) data/)?[^/]*$", re.IGNORECASE)
_SENSOR_FILE = re.compile(r"^cgm_data")
# "Name:..., Date Range:2025-03-17 - 2025-03-18"
_TITLE = re.compile(r"[^:|\n]{1,20}:[^\n]*\|[^:|\n]+: ?[\d./-]{6,10} - [\d./-]{6,10}\|*")
_SENSOR_HEADING = any_of(r"^cgm~glucose~value~\( ^cgm-glu\w+~\(")
_SENSOR_WORD = any_of(r"\b(?:cgm|mcg|scg)\b")
_SERIAL = any_of("seri sarja")
_GRAMS = rf".*(?:{CARBOHYDRATE.pattern}|\bkh\b|hidratos).*\(g\)"
_INSULIN_UNITS = any_of(r"\((?:u|e|ie|iu|ui|j|ky|yks\.?)\)$")
# The codes for High and Low: 111.1 and 0.1 mmol/L, or 2001 and 1 mg/dL.
_CODES = {"mmol/L": (111, 0.1), "mg/dL": (2000, 2)}


def export_of(table: Table) -> str | None:
    """Return the same text for the files of one patient's export."""
    if not _FILE.fullmatch(table.name):
        return None
    return f"glooko {_SUBFOLDER.sub('', table.file)} {table.title.partition('|')[0]}"


def recognise(table: Table) -> Layout | None:
    """Return the layout of a Glooko export; None for any other table."""
    is_zipped = len(table.parts) > 1 and bool(_FILE.fullmatch(table.name))
    if not (is_zipped or _TITLE.fullmatch(table.title) or _has_its_headings(table)):
        return None
    glucose = _sensor_column(table, is_zipped)
    time = next((column for column in table.columns if holds_timestamps(column)), None)
    if time is None:
        return None
    high, low = _CODES[unit_in(glucose.heading) or "mg/dL"]
    coded = glucose.overwritten(glucose.numbers >= high, "High")
    coded = coded.overwritten((glucose.numbers > 0) & (glucose.numbers <= low), "Low")
    readings = table.rows_from(_SENSOR_FILE) if is_zipped else time.filled
    return Layout(
        source="glooko",
        table=table,
        time=time,
        glucose=coded,
        readings=readings,
        date_order="dmy" if time.mostly(lambda cell: cell[2:3] == ".") else None,
        devices=table.headed(_SERIAL),
        meal_grams=table.amounts(_GRAMS),
        insulin=[_boluses(table), _injections(table, time)],
    )


def _boluses(table: Table) -> InsulinLog:
    """Read the first amount of each bolus, which is the whole. Its parts follow it."""
    rows = table.rows_from(re.compile("^bolus"))
    units = np.full(table.row_count, np.nan)
    for column in table.headed(_INSULIN_UNITS):
        units = np.where(rows & np.isnan(units), column.numbers, units)
    return log_amounts(units, RAPID, marked=rows & np.isnan(units))


def _injections(table: Table, time: Column) -> InsulinLog:
    """Read the doses that were typed in: a name, an amount and a kind, under any headings."""
    rows = table.rows_from(re.compile("^manual_insulin"))
    used = [c for c in table.columns if c is not time and c.filled[rows].any()]
    used = [column for column in used if not _SERIAL.search(column.heading)]
    amounts = [column for column in used if np.isfinite(column.numbers[rows]).any()]
    units = np.where(rows, amounts[0].numbers if len(amounts) == 1 else np.nan, np.nan)
    return with_named_kinds(log_amounts(units, marked=rows), used)


def _has_its_headings(table: Table) -> bool:
    """Know a sensor file that lost its first line, but not a wider table made from it."""
    return len(table.columns) <= 3 and bool(table.headed(_SENSOR_HEADING))


def _sensor_column(table: Table, is_zipped: bool) -> Column:
    with_unit = [column for column in table.columns if unit_in(column.heading)]
    if is_zipped:
        found = [c for c in with_unit if c.filled[table.rows_from(_SENSOR_FILE)].any()]
        if len(found) > 1:
            raise ReadError(ONE_UNIT)
    else:  # the meter's file has a column more than the sensor's, and the bolus file several
        is_narrow = sum(bool(column.heading) for column in table.columns) <= 3
        found = [c for c in with_unit if is_narrow or _SENSOR_WORD.search(c.heading)]
    if not found:
        raise ReadError(f"{NO_READINGS} Glooko keeps them in the cgm_data files of its zip.")
    return found[0]
