"""Nightscout's entries: as JSON, as the API's CSV without a header, or as a database dump."""

import numpy as np

from glucopi.common.arrays import Bools, Floats
from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import holds_timestamps, offsets_between, sampled
from glucopi.readers.cells.vocabulary import GLUCOSE, any_of
from glucopi.readers.formats.plain.time_columns import find_time_columns
from glucopi.readers.insulin import InsulinLog, log_amounts, with_named_kinds, without_rates
from glucopi.readers.layout import Layout
from glucopi.readers.limits import RESTING_READINGS
from glucopi.readers.merge.runs import in_runs_of
from glucopi.readers.messages import NO_READINGS
from glucopi.trace import RAPID, Unit

_DIRECTION = any_of("flat (?:forty~?five|single|double)~?(?:up|down) none not.?computable")
_WRITTEN_TIMES = ("local ?(?:date ?)?time.*", "date ?string", "sys time")
_MILLISECONDS = any_of(r"\d{13}(?:\.\d+)?")
_SGV = any_of("sgv")
_TREATMENT = any_of("^event~?type$ ^insulin~?(?:type|injections)$")
_ERROR, _LOW, _HIGH = 38, 39, 401
LOWEST_READING = 13
"""In mg/dL. Apps that read a sensor themselves go far below its maker's limit."""


def recognise(table: Table) -> Layout | None:
    """Return the layout of Nightscout's entries; None for any other table."""
    number: Column | None
    written: Column | None
    if _is_api_csv(table):
        written, number, glucose = table.columns[:3]
        devices = table.columns[4:5]
    elif sgv := _sensor_column(table):
        written, number, glucose = table.column(*_WRITTEN_TIMES), table.column("date"), sgv
        devices = table.headed(any_of("^device$"))
    elif (table.column("mbg") and table.column("date string")) or (
        table.column("entered by") and table.column("created at")
    ):
        raise ReadError(f"{NO_READINGS} Nightscout keeps them in its entries, not its treatments.")
    else:
        return None
    try:
        time, clock = _time_columns(table, number, written)
    except AmbiguousFileError:
        return None  # somebody's own table, whose question a plain table can ask and settle
    is_sensor = _is_sensor_entry(table, glucose)
    glucose, unit = without_codes(glucose)
    is_utc = clock is None and np.isfinite(sampled(time).offset).any()
    return Layout(
        source="nightscout",
        table=table,
        time=time,
        clock=clock,
        offsets=_offsets(table, time, written, devices) if is_utc else None,
        glucose=glucose,
        unit=unit,
        lowest_mg_dl=LOWEST_READING,
        readings=glucose.filled & is_sensor,
        devices=devices,
        has_bursts=True,
        meal_grams=table.amounts("carbs"),
        insulin=_insulin(table),
    )


def without_codes(glucose: Column) -> tuple[Column, Unit | None]:
    """Void the status codes, which are 12 and under, and 38. Read 39 as Low and 401 as High."""
    numbers = glucose.numbers
    has_decimals = numbers % 1 > 0
    if (numbers >= _ERROR).sum() <= (has_decimals & (numbers < _ERROR)).sum():
        return glucose, None  # somebody converted the file to mmol/L
    is_void = (numbers < LOWEST_READING) | (numbers == _ERROR)
    # No code has decimals. Some rows are then in mmol/L, and their highs would pass for lows.
    if (is_void & has_decimals).any():
        is_void = numbers < _LOW
    coded = glucose.overwritten(is_void, "0")
    if (~is_void & (numbers < _LOW)).any():
        # An uploader that goes lower passes through 39. Only one that stops there rests on it.
        coded = coded.overwritten(in_runs_of(RESTING_READINGS, numbers == _LOW), f"<{_LOW + 1}")
    else:
        coded = coded.overwritten(numbers == _LOW, "Low")
    if np.nanmax(numbers) == _HIGH:
        coded = coded.overwritten(numbers == _HIGH, "High")
    return coded, "mg/dL"


def _time_columns(
    table: Table, number: Column | None, written: Column | None
) -> tuple[Column, Column | None]:
    """Prefer the time in milliseconds, then the written one, then any that a plain table has."""
    if number:
        # A spreadsheet may have rounded the numbers to a few digits, which makes many alike.
        is_exact = not written or 2 * len(set(number.sample)) > len(set(written.sample))
        if is_exact and holds_timestamps(number):
            return number, None
    if written and holds_timestamps(written):
        return written, None
    return find_time_columns(table, None)


def _is_sensor_entry(table: Table, glucose: Column) -> Bools:
    """Mark the entries of the type sgv, and those that have a value but no type."""
    kind = table.column("type")
    if kind is None:
        return np.ones(table.row_count, dtype=bool)
    return kind.says(_SGV) | (~kind.filled & (glucose.numbers > 0))


def _sensor_column(table: Table) -> Column | None:
    """Return the column sgv. Exporters rename it, but keep it as the entries' type."""
    kind, named = table.column("type"), table.headed(GLUCOSE)
    is_renamed = kind and len(named) == 1 and kind.says(_SGV).any()
    return named[0] if is_renamed else table.column("sgv")


def _insulin(table: Table) -> list[InsulinLog]:
    """Read the treatments that somebody joined to the entries. Pens log either kind there."""
    boluses, descriptions = table.amounts("bolus"), table.headed(_TREATMENT)
    others = log_amounts(np.where(boluses > 0, np.nan, table.amounts("insulin")))
    others = with_named_kinds(without_rates(others, descriptions), descriptions)
    return [log_amounts(boluses, RAPID), others]


def _is_api_csv(table: Table) -> bool:
    """Know the columns by their content: a time, the same in ms, the value and its direction."""
    if len(table.columns) < 4 or any(column.heading for column in table.columns):
        return False
    written, number, _, direction = table.columns[:4]
    is_own = number.mostly(_MILLISECONDS.fullmatch) or direction.says(_DIRECTION).any()
    return bool(is_own) and holds_timestamps(written)


def _offsets(table: Table, time: Column, written: Column | None, devices: list[Column]) -> Floats:
    """Return the minutes ahead of UTC. Many uploaders write 0 where they do not know."""
    offsets = offsets_between(time, written)
    offsets = np.where(np.abs(offsets) > 0, offsets, table.amounts("utc offset"))
    is_given = np.abs(offsets) > 0
    # On London's clock, an uploader that knows gives 60 in summer and 0 in winter.
    device = devices[0].codes if devices else np.zeros(table.row_count)
    is_winter = np.isin(device, device[is_given]) & (offsets[is_given] == 60).all()
    return np.where(is_given | is_winter, offsets, np.nan)
