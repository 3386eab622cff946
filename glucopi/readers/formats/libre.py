"""FreeStyle Libre: LibreView's CSV export, and the text export of the desktop software.

Both have a time, a record type, then a column for each type. The order is the same in every
language, so headings are needed only for a file whose columns were moved or deleted.
"""

from dataclasses import dataclass, replace
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import Bools, Floats
from glucopi.readers.cells.insulin_words import INSULIN, NON_NUMERIC, kind_in
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import holds_timestamps
from glucopi.readers.cells.values import is_number, parse_number
from glucopi.readers.cells.vocabulary import CARBOHYDRATE, GLUCOSE, any_of, unit_in
from glucopi.readers.insulin import InsulinLog, log_amounts, sum_of_parts
from glucopi.readers.layout import Layout
from glucopi.readers.limits import SensorRange
from glucopi.trace import LONG, RAPID, UNKNOWN_KIND


class Record(IntEnum):
    """The record types that are read."""

    AUTOMATIC = 0
    SCAN = 1
    STRIP = 2
    INSULIN = 4
    FOOD = 5
    CLOCK_CHANGE = 6  # in desktop files; a note in LibreView


RECORD_TYPE = any_of("""
    record~?type aufzeichnungstyp type~d.enregistrement tipo~de~regist tipo~di~(?:doc|reg)
    rodzaj~zapisu registertyp gegevenstype art~des~eintrags 記録タイプ 記錄類型 记录类型 тип~записи
""")
_HISTORIC = any_of("histor storico verlauf 過去 歷史 历史 истори")
_KETONE = any_of("keton ceton cheton кетон ケトン 酮")
_GRAMS = any_of(r"gram \(g\) грам \(\u0433\) グラム 克 그램")
# Positions to the right of the record type.
_RAPID_AMOUNT, _FOOD_FLAG, _CARBOHYDRATE_AMOUNT = 4, 5, 6
_LONG_AMOUNT = {"libreview": 9, "libre-desktop": 8}
_FULL_WIDTH = 12
_CALCULATED = any_of("^(?:meal|correction|user~change)~insulin")
_SIMULATED = any_of("simulated~sensor")
_DEVICE = any_of("^device$ ^meter$ ^serial~number$")
_SERIAL = any_of("seri sarja seryjn серийн シリアル 序號 序列号")
# A reading's number can have 20 digits. A spreadsheet keeps 15 at most, so that many look alike.
_ROUNDED_FROM = 1e15


@dataclass(frozen=True)
class LibreColumns:
    """The three columns that every Libre export has."""

    time: Column
    record_type: Column
    historic: Column

    def rows_of(self, record: Record) -> Bools:
        """Mark the rows of one record type."""
        marked: Bools = self.record_type.numbers == record
        return marked


class _InsulinColumns(NamedTuple):
    """One kind's columns: a flag for a dose without an amount, and the amount."""

    flag: Column | None
    amount: Column | None


def recognise(table: Table) -> Layout | None:
    """Return the layout of either export; None for any other table."""
    columns = _by_structure(table) or _by_heading(table)
    if columns is None:
        return None
    # A desktop file has each row's own number before its time, where LibreView has the device's.
    before = table.beside(columns.time, -1)
    if before and before.position < 2 and _numbers_rows(before):
        layout = _layout(table, columns, "libre-desktop")
        return replace(
            layout, row_number=before, clock_changes=columns.rows_of(Record.CLOCK_CHANGE)
        )
    layout, devices = _layout(table, columns, "libreview"), _device_columns(table, columns)
    simulated = any((column.says(_SIMULATED) & layout.readings).any() for column in devices)
    return replace(layout, devices=devices, simulated=simulated)


def _numbers_rows(column: Column) -> bool:
    """Tell whether a column gives each row a number of its own, unlike a serial number."""
    exact = [cell for cell in column.sample if not parse_number(cell) >= _ROUNDED_FROM]
    repeats = len(exact) - len(set(exact))
    return column.mostly(is_number) and 2 * repeats < len(column.sample)


def _device_columns(table: Table, columns: LibreColumns) -> list[Column]:
    """Return the device and its serial number, which come just before the time."""
    if named := table.headed(_DEVICE):
        return named
    time = columns.time.position
    is_in_usual_order = time >= 2 and columns.record_type.position == time + 1
    possible = table.columns[time - 2 : time] if is_in_usual_order else table.headed(_SERIAL)
    return [column for column in possible if column.repeats_often]


def _layout(table: Table, columns: LibreColumns, file_format: str) -> Layout:
    readings, notices = columns.rows_of(Record.AUTOMATIC), []
    relabelled = columns.rows_of(Record.SCAN) & columns.historic.filled
    if relabelled.any() and not readings.any():
        readings = relabelled
        notices.append("Readings marked as scans were used, as they are in the automatic column.")
    grams = _grams_column(table, columns, trust_position=file_format == "libreview")
    meals = _meal_rows(table, columns)
    return Layout(
        format=file_format,
        source=file_format,
        table=table,
        sensor="Libre",
        limits=SensorRange(),
        time=columns.time,
        glucose=columns.historic,
        readings=readings,
        meals=meals,
        meal_grams=np.where(meals, grams.numbers, np.nan) if grams else None,
        insulin=_insulin(table, columns, file_format),
        notices=tuple(notices),
    )


def _by_structure(table: Table) -> LibreColumns | None:
    for first in range(len(table.columns) - 3):
        time, record_type, historic, scan = table.columns[first : first + 4]
        columns = LibreColumns(time, record_type, historic)
        begins_so = record_type.mostly(_is_record_type) and holds_timestamps(time)
        if begins_so and _types_fit(table, columns, scan):
            return columns
    return None


def _types_fit(table: Table, columns: LibreColumns, scan: Column) -> bool:
    """Tell record types from a plain table's flags: each type fills a column of its own."""
    historic = columns.historic
    is_typed = (columns.rows_of(Record.AUTOMATIC) == historic.filled).mean() > 0.9
    if not is_typed or (historic.filled & scan.filled).mean() > 0.1:
        return False
    unit = unit_in(historic.heading)
    if unit is not None and unit == unit_in(scan.heading):
        return not _KETONE.search(historic.heading)
    # A spreadsheet may have turned the headings into question marks.
    rest = table.columns[scan.position + 1 :][: _FULL_WIDTH - 2]
    is_sparse = all((column.filled & historic.filled).mean() < 0.1 for column in rest)
    return _is_full_width(table, columns) and is_sparse


def _by_heading(table: Table) -> LibreColumns | None:
    types = [column for column in table.headed(RECORD_TYPE) if column.mostly(_is_record_type)]
    if not types:
        return None
    historic = [
        column
        for column in table.headed(_HISTORIC)
        if not _KETONE.search(column.heading)
        and (GLUCOSE.search(column.heading) or unit_in(column.heading))
    ]
    times = [column for column in table.columns if holds_timestamps(column)]
    if not (historic and times):
        return None
    nearest = min(times, key=lambda column: abs(column.position + 1 - types[0].position))
    return LibreColumns(nearest, types[0], historic[0])


def _is_record_type(cell: str) -> bool:
    return parse_number(cell) in range(10)


def _is_full_width(table: Table, columns: LibreColumns) -> bool:
    """Tell whether the columns after the record type are all there, in their order."""
    in_order = table.beside(columns.record_type, 1) is columns.historic
    if not in_order or table.beside(columns.record_type, _FULL_WIDTH) is None:
        return False
    # A column that is filled on automatic readings was put in later, and has moved the others.
    at, readings = columns.record_type.position, columns.historic.filled
    entries = table.columns[at + 2 : at + _CARBOHYDRATE_AMOUNT + 1]
    return not any(2 * (column.filled & readings).sum() > readings.sum() for column in entries)


def _meal_rows(table: Table, columns: LibreColumns) -> Bools:
    """Mark the rows of food, and the scans that carry such an entry."""
    rows = columns.rows_of(Record.FOOD)
    if _is_full_width(table, columns):
        steps = (_FOOD_FLAG, _CARBOHYDRATE_AMOUNT)
        entries = [table.columns[columns.record_type.position + step].numbers > 0 for step in steps]
        rows = rows | (np.any(entries, axis=0) & columns.rows_of(Record.SCAN))
    return rows


def _grams_column(table: Table, columns: LibreColumns, trust_position: bool) -> Column | None:
    """Return the carbohydrate in grams. Desktop files may have servings in its place."""
    named = [column for column in table.headed(CARBOHYDRATE) if _GRAMS.search(column.heading)]
    if named:
        return named[0]
    amount = table.beside(columns.record_type, _CARBOHYDRATE_AMOUNT)
    if amount is None or not _is_full_width(table, columns):
        return None
    is_grams = trust_position and not CARBOHYDRATE.search(amount.heading)
    return amount if is_grams or _GRAMS.search(amount.heading) else None


def _insulin(table: Table, columns: LibreColumns, file_format: str) -> list[InsulinLog]:
    """Read the rows of insulin, and the scans and strips to which a reader added a dose."""
    is_insulin = columns.rows_of(Record.INSULIN)
    rows = is_insulin | columns.rows_of(Record.SCAN) | columns.rows_of(Record.STRIP)
    rapid = _insulin_columns(table, columns, RAPID, _RAPID_AMOUNT)
    long = _insulin_columns(table, columns, LONG, _long_step(table, columns, file_format))
    nothing = np.full(table.row_count, np.nan)

    rapid_units = rapid.amount.numbers if rapid.amount else nothing
    calculated = _calculated_units(table, columns, long.amount)
    rapid_units = np.where(rapid_units > 0, rapid_units, calculated)
    long_units = long.amount.numbers if long.amount else nothing

    logs = []
    has_no_kind = is_insulin.copy()
    for kind, own, units in ((RAPID, rapid, rapid_units), (LONG, long, long_units)):
        marked = rows & _marks_dose(own, is_insulin)
        log = log_amounts(np.where(rows, units, np.nan), kind, marked)
        logs.append(log)
        has_no_kind[log.rows] = False
    return [*logs, log_amounts(nothing, marked=has_no_kind)]


def _marks_dose(own: _InsulinColumns, is_insulin: Bools) -> Bools:
    """Mark the rows in which one kind's columns show a dose, with or without an amount."""
    marked = np.zeros(len(is_insulin), dtype=bool)
    for column in (own.flag, own.amount):
        if column is not None:
            # A spreadsheet may have turned an amount into a date. It is still a dose of that kind.
            is_text = column.filled & np.isnan(column.numbers)
            marked |= (column.numbers > 0) | (is_insulin & is_text)
    return marked


def _insulin_columns(table: Table, columns: LibreColumns, kind: str, step: int) -> _InsulinColumns:
    """Find a kind's columns by their headings, or else its amount ``step`` after the type."""
    named = [column for column in table.headed(INSULIN) if kind_in(column.heading) == kind][:2]
    if named:
        flags = [column for column in named if NON_NUMERIC.search(column.heading)] or named[:-1]
        amounts = [column for column in named if column not in flags]
        return _InsulinColumns(next(iter(flags), None), next(iter(amounts), None))
    amount = table.beside(columns.record_type, step)
    if amount is None or not _is_full_width(table, columns):
        return _InsulinColumns(None, None)
    # If the kind's columns were deleted, others have moved into their place.
    flag = table.columns[amount.position - 1]
    for column in (flag, amount):
        is_other_kind = kind_in(column.heading) not in (kind, UNKNOWN_KIND)
        if is_other_kind or not _may_hold_insulin(column, columns):
            return _InsulinColumns(None, None)
    return _InsulinColumns(flag, amount)


def _may_hold_insulin(column: Column, columns: LibreColumns) -> bool:
    """Rule out glucose and food, and a column put in later, which has numbers beside readings."""
    if unit_in(column.heading) or CARBOHYDRATE.search(column.heading):
        return False
    return not (column.numbers[columns.historic.filled] > 0).any()


def _long_step(table: Table, columns: LibreColumns, file_format: str) -> int:
    """Return how many columns after the record type the amount of long insulin stands.

    The food before it has two to four columns. So it is found from the other side: only the notes
    stand between it and the strip's glucose.
    """
    at = columns.record_type.position
    for column in table.columns[at + _CARBOHYDRATE_AMOUNT + 1 :]:
        if unit_in(column.heading) and not _KETONE.search(column.heading):
            return column.position - 2 - at
    return _LONG_AMOUNT[file_format]


def _calculated_units(table: Table, columns: LibreColumns, long_amount: Column | None) -> Floats:
    """Add up what a reader's calculator gave for the meal, as a correction, and as changed by hand.

    These are the parts of the rapid dose, and so count only where that has no amount of its own.
    """
    parts = table.headed(_CALCULATED)
    ketone = table.beside(long_amount, 3) if long_amount else None
    if not parts and ketone and unit_in(ketone.heading):
        following = table.columns[ketone.position + 1 : ketone.position + 4]
        parts = [column for column in following if _may_hold_insulin(column, columns)]
    return sum_of_parts([np.full(table.row_count, np.nan), *(part.numbers for part in parts)])
