"""Any table with a time and a glucose column, as studies and other apps write them."""

import re

import numpy as np

from glucopi.arrays import Bools
from glucopi.readers.formats.libre import RECORD_TYPE, Record
from glucopi.readers.glucose_columns import find_glucose_column
from glucopi.readers.layout import Layout
from glucopi.readers.messages import notice
from glucopi.readers.options import Options
from glucopi.readers.table import Column, Table
from glucopi.readers.time_columns import find_time_columns, with_am_pm
from glucopi.readers.vocabulary import GLUCOSE, any_of

_DEVICE = any_of(r"""
    ^(?:device|sensor|transmitter|source|gerät)~?(?:id|name|serial|number|no)?$ serial
""")
_KIND = any_of(
    r"type$ typ$ ^kind$ ^event$ ^category$ ^class$ ^source$ ^measure(?:ment)?$ ^parameter$"
)
_SENSOR_READING = any_of("egv sgv cbg cgm sensor historic automatic")
_OTHER_READING = any_of(r"""
    .*(?:scan|calib|finger|strip|meter|manual|smbg).* mbg cal bgm
""")
_ANY_GLUCOSE = re.compile(f".*(?:{GLUCOSE.pattern}).*")


def recognise(table: Table, options: Options) -> Layout:
    """Return the layout of a plain table, asking where more than one column could be meant."""
    time, clock = find_time_columns(table, options.time_column)
    taken = [time, clock] if clock else [time]
    glucose, notices = find_glucose_column(table, options.glucose_column, taken)
    readings = _reading_rows(table, glucose)
    others = (~readings & glucose.filled).sum()
    notices += notice("Skipped {} of another kind than sensor readings.", others, "row")
    return Layout(
        format="table",
        time=time if clock else with_am_pm(table, time),
        clock=with_am_pm(table, clock) if clock else None,
        glucose=glucose,
        readings=readings,
        devices=[column for column in table.headed(_DEVICE) if _is_device(column, glucose)],
        notices=tuple(notices),
    )


def _reading_rows(table: Table, glucose: Column) -> Bools:
    """Leave out the scans, finger pricks and other entries that share the glucose column."""
    rows = np.ones(table.row_count, dtype=bool)
    for kind in table.headed(_KIND):
        if kind is glucose or len(kind.labels) > 100:
            continue
        wanted = _rows_of_sensor_kind(kind, glucose)
        if (rows & wanted & glucose.filled).any():
            rows &= wanted
    return rows


def _rows_of_sensor_kind(kind: Column, glucose: Column) -> Bools:
    if RECORD_TYPE.search(kind.heading) and (kind.numbers == Record.AUTOMATIC).any():
        # A Libre export whose readings and scans were put in one column.
        return np.isin(kind.numbers, [Record.AUTOMATIC])
    possible = ~kind.says(_OTHER_READING)
    for words in (_SENSOR_READING, _ANY_GLUCOSE):
        marked = kind.says(words) & possible
        # A word on only a few rows is a remark on them, not the kind of all readings.
        if 10 * (marked & glucose.filled).sum() > glucose.filled.sum():
            return marked
    return possible


def _is_device(column: Column, glucose: Column) -> bool:
    return column is not glucose and len(column.labels) <= max(len(column.codes) / 10, 3)
