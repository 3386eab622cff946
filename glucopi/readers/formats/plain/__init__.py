"""Any table with a time and a glucose column, as studies and other apps write them."""

import re
from dataclasses import replace

import numpy as np

from glucopi.common.arrays import Bools
from glucopi.common.wording import count
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import sampled
from glucopi.readers.cells.units import UNIT_HEADING
from glucopi.readers.cells.vocabulary import (
    CARBOHYDRATE,
    FINGER_PRICK,
    GLUCOSE,
    any_of,
    fold,
    unit_in,
)
from glucopi.readers.formats.libre import RECORD_TYPE, Record
from glucopi.readers.formats.plain.glucose_columns import find_glucose_column
from glucopi.readers.formats.plain.insulin_columns import MOST_LOGGED, find_insulin
from glucopi.readers.formats.plain.section_choice import choose_section
from glucopi.readers.formats.plain.sections import sections_of
from glucopi.readers.formats.plain.time_columns import find_time_columns, with_am_pm
from glucopi.readers.layout import Layout
from glucopi.readers.messages import notice
from glucopi.readers.options import Options

_DEVICE = any_of(r"""
    ^(?:device|sensor|transmitter|source|gerät)~?(?:id|name|serial|number|no)?$ serial
""")
_KIND = any_of(
    r"type$ typ$ ^kind$ ^event$ ^category$ ^class$ ^source$ ^measure(?:ment)?$ ^parameter$"
)
_SENSOR_READING = any_of("egv sgv cbg cgm sensor historic automatic")
_OTHER_READING = any_of(r"""
    .*(?:scan|[ck]alib|finger|strip|meter|manual|smbg).* mbg cal bgm
""")
_ANY_GLUCOSE = re.compile(f".*(?:{GLUCOSE.pattern}).*")
_UTC = any_of(r"^(?!.*local).*\b(?:utc|gmt|zulu|factory~timestamp)\b(?!~?[+-])")
_NOT_AN_AMOUNT = any_of(r"ratio factor board total portion serving exchange type \bid\b %")
_BARE_UNIT = any_of(r"mmol/l mg/dl")
_MOST_KINDS = 100


def guess_layout(table: Table, options: Options) -> Layout:
    """Return the layout of a plain table, asking where more than one column could be meant."""
    sections = sections_of(table)
    if len(sections) == 1:
        return _layout_of(sections[0], options)
    number, column = choose_section(sections, options)
    layout = _layout_of(sections[number - 1], replace(options, glucose_column=column))
    chosen = (
        f"The file has {len(sections)} sections with headings of their own. "
        f"Only section {number} was read, which has {count(layout.table.row_count, 'row')}."
    )
    return replace(layout, notices=(chosen, *layout.notices))


def _layout_of(table: Table, options: Options) -> Layout:
    time, clock = find_time_columns(table, options.time_column)
    taken = [time, clock] if clock else [time]
    glucose, notices = find_glucose_column(table, options.glucose_column, taken)
    readings = _reading_rows(table, glucose)
    others = (~readings & glucose.filled).sum()
    notices += notice("Skipped {} of another kind than sensor readings.", others, "row")
    meals = _meal_columns(table)
    insulin, on_insulin = find_insulin(table)
    return Layout(
        source="",
        table=table,
        time=_each_rows_date(time) if clock else with_am_pm(table, time),
        clock=with_am_pm(table, clock) if clock else None,
        offsets=np.zeros(table.row_count) if _is_headed_utc(clock or time) else None,
        glucose=glucose,
        readings=readings,
        devices=[c for c in table.headed(_DEVICE) if c is not glucose and c.repeats_often],
        meal_grams=meals[0].numbers if meals else None,
        insulin=insulin,
        notices=(*notices, *on_insulin),
    )


def _reading_rows(table: Table, glucose: Column) -> Bools:
    """Leave out the scans, finger pricks and other entries that share the glucose column."""
    rows = np.ones(table.row_count, dtype=bool)
    for kind in dict.fromkeys(table.headed(_KIND) + table.headed(RECORD_TYPE)):
        if kind is glucose or len(kind.labels) > _MOST_KINDS:
            continue
        wanted = _rows_of_sensor_kind(kind, glucose)
        if (rows & wanted & glucose.filled).any():
            rows &= wanted
        rows &= ~kind.holds(FINGER_PRICK)
    for column in table.columns:
        if column is not glucose and 1 < len(column.labels) <= _MOST_KINDS:
            rows &= ~_rows_in_other_units(column, glucose)
    return rows


def _rows_in_other_units(column: Column, glucose: Column) -> Bools:
    """Mark the rows for which a column of units has one that glucose cannot have, such as U/h."""
    if UNIT_HEADING.search(column.heading):
        is_glucose = column.where(lambda cell: unit_in(fold(cell)))
    else:
        is_glucose = column.says(_BARE_UNIT)
    return column.filled & ~is_glucose & _is_common(is_glucose, glucose)


def _is_common(marked: Bools, glucose: Column) -> bool:
    """A word on under a tenth of the rows is a remark on them, not the kind of all readings."""
    return bool(10 * (marked & glucose.filled).sum() > glucose.filled.sum())


def _rows_of_sensor_kind(kind: Column, glucose: Column) -> Bools:
    if RECORD_TYPE.search(kind.heading) and (kind.numbers == Record.AUTOMATIC).any():
        # A Libre export whose readings and scans were put in one column.
        return np.isin(kind.numbers, [Record.AUTOMATIC])
    possible = ~kind.says(_OTHER_READING)
    for words in (_SENSOR_READING, _ANY_GLUCOSE):
        marked = kind.says(words) & possible
        if _is_common(marked, glucose):
            return marked
    return possible


def _is_headed_utc(time: Column) -> bool:
    return bool(_UTC.search(time.heading)) and bool(np.isnan(sampled(time).offset).all())


def _each_rows_date(dates: Column) -> Column:
    """Repeat dates that are written only on the first row of each day."""
    return dates.filled_down() if dates.filled.mean() < 0.5 else dates


def _meal_columns(table: Table) -> list[Column]:
    """Return the columns of carbohydrate eaten now and then, rather than of settings or levels."""
    named = [c for c in table.headed(CARBOHYDRATE) if not _NOT_AN_AMOUNT.search(c.heading)]
    return [column for column in named if 0 < (column.numbers > 0).mean() <= MOST_LOGGED]
