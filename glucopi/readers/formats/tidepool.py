"""Tidepool: JSON with entries of all types, or a workbook with a sheet for each type."""

import re

import numpy as np

from glucopi.common.arrays import Floats
from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import offsets_between
from glucopi.readers.cells.values import parse_number
from glucopi.readers.cells.vocabulary import any_of
from glucopi.readers.insulin import InsulinLog, log_amounts, sum_of_parts, with_named_kinds
from glucopi.readers.layout import Layout
from glucopi.readers.messages import NO_READINGS
from glucopi.trace import RAPID

_SHEET_TYPE = "tidepool data type"
_OFFSET, _DEVICE_TIME = "timezone ?offset", "device ?time"
_OWN_HEADINGS = (_SHEET_TYPE, _OFFSET, _DEVICE_TIME, "upload ?id")
_SENSOR_TYPE = any_of("cbg")
_TYPES = any_of("cbg smbg basal bolus wizard upload")
_NET_GRAMS = re.compile(r"net\W+([\d.]+)")
_TOTAL_UNITS = re.compile(r"total\W+([\d.]+)")


def export_of(table: Table) -> str | None:
    """Return the same text for the sheets of one workbook."""
    return f"tidepool {table.file}" if table.column(_SHEET_TYPE) else None


def recognise(table: Table) -> Layout | None:
    """Return the layout of a Tidepool export; None for any other table."""
    kind, utc = table.column(_SHEET_TYPE, "type"), table.column("zulu time", "time")
    types = _TYPES if table.column(*_OWN_HEADINGS) else _SENSOR_TYPE
    if not (kind and utc and kind.says(types).any()):
        return None
    # In a table that somebody made of it, "time" need not be UTC.
    if not (utc.heading == "zulu time" or utc.mostly(_names_zone)):
        return None
    glucose, readings = table.column("value"), kind.says(_SENSOR_TYPE)
    if not readings.any():
        raise ReadError(NO_READINGS)
    if glucose is None:
        return None
    if notes := table.column("annotations?"):
        for word in ("Low", "High"):
            is_beyond = notes.holds(any_of("out-of-range")) & notes.holds(any_of(rf"\b{word}\b"))
            glucose = glucose.overwritten(is_beyond, word)
    return Layout(
        source="tidepool",
        table=table,
        time=utc,
        offsets=_offsets(table, utc),
        glucose=glucose,
        units=table.column("units"),
        readings=readings,
        devices=table.headed(any_of("^device~?id$")),
        meal_grams=_grams(table),
        insulin=_insulin(table, kind),
    )


def _offsets(table: Table, utc: Column) -> Floats:
    """Take each row's offset from its local time, its stated offset, or else its device's time."""
    # A workbook repeats UTC as the local time where the offset is unknown.
    by_local_time = offsets_between(utc, table.column("local time"))
    offsets = np.where(np.abs(by_local_time) > 0, by_local_time, table.amounts(_OFFSET))
    by_device_time = offsets_between(utc, table.column(_DEVICE_TIME))
    return np.where(np.isnan(offsets), by_device_time, offsets)


def _names_zone(cell: str) -> bool:
    return bool(re.search(r"(?:Z|:\d\d(?:\.\d+)? ?[+-]\d\d:?\d\d)$", cell))


def _grams(table: Table) -> Floats:
    """Read the bolus calculator's input, and the food that was logged on its own."""
    grams = table.amounts("carb ?input", "(?:nutrition )?carbohydrate net")
    return np.fmax(grams, _nested_numbers(table, "nutrition", _NET_GRAMS))


def _insulin(table: Table, kind: Column) -> list[InsulinLog]:
    """Read what a pump's boluses delivered, at once and over time, and the injections."""
    boluses = sum_of_parts([table.amounts("normal"), table.amounts("extended")])
    is_injection = kind.says(any_of("insulin"))
    totals = np.fmax(table.amounts("(?:dose )?total"), _nested_numbers(table, "dose", _TOTAL_UNITS))
    injections = log_amounts(np.where(is_injection, totals, np.nan), marked=is_injection)
    formulation = table.headed(any_of("formulation acting~?type"))
    return [log_amounts(boluses, RAPID), with_named_kinds(injections, formulation)]


def _nested_numbers(table: Table, heading: str, field: re.Pattern[str]) -> Floats:
    """Return a field of the objects that a column holds as text, or NaN."""
    column = table.column(heading)
    if column is None:
        return np.full(table.row_count, np.nan)
    found = map(field.search, column.labels)
    numbers = np.array([parse_number(match[1]) if match else np.nan for match in found])
    return numbers[column.codes]
