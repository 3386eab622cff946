"""Dexcom Clarity's CSV export, in any language."""

import re

import numpy as np

from glucopi.common.arrays import Bools
from glucopi.readers.cells.insulin_words import INSULIN
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import holds_timestamps, timestamps_of
from glucopi.readers.cells.vocabulary import CARBOHYDRATE, any_of, unit_in
from glucopi.readers.insulin import InsulinLog, log_amounts, with_named_kinds
from glucopi.readers.layout import Layout
from glucopi.readers.limits import SensorRange

_READING = any_of("egv")
# The end of "(YYYY-MM-DDThh:mm:ss)", whose letters are translated too.
_TIME_PATTERN = any_of(r"\w:\w\w:\w\w\) чч:мм")
_EVENT_TYPE = any_of("""
    ^event~?type$ ^ereignis(?:art|typ)$ ^tipo~d[ei]~evento$ ^type~d.événement$ ^type~gebeurtenis$
    ^gebeurtenistype$ ^h(?:a|e|æ)ndelses?type?$ ^tapahtuma(?:n~)?tyyppi$ ^(?:typ|rodzaj)~zdarzenia$
    ^typ~událost ^тип~события$
""")
_SUBTYPE = any_of(r"(?:sub|sous|sotto|under|unter|ala|pod|под)[~-]?(?:t[iy]|art|тип)")
_RATE = any_of("/min /мин /分 rate")
_TRANSMITTER = any_of("^transmitter.?id$")
# Positions in the full export.
_TIME_AT, _EVENT_AT, _GLUCOSE_AT, _INSULIN_AT, _CARBOHYDRATE_AT, _TRANSMITTER_AT = 1, 2, 7, 8, 9, 13
_SENSOR_STEP_SECONDS = 360


def recognise(table: Table) -> Layout | None:
    """Return the layout of a Clarity export; None for any other table."""
    is_whole = _is_whole(table)

    def column(words: re.Pattern[str], position: int) -> Column | None:
        if is_whole:
            return table.columns[position] if position < len(table.columns) else None
        return next(iter(table.headed(words)), None)

    event = column(_EVENT_TYPE, _EVENT_AT)
    time = table.columns[_TIME_AT] if is_whole else _time_column(table)
    glucose = table.columns[_GLUCOSE_AT] if is_whole else _glucose_column(table)
    if event is None or time is None or glucose is None:
        return None
    if not (is_whole or _TIME_PATTERN.search(time.heading) or event.says(_READING).any()):
        return None
    insulin, grams = column(INSULIN, _INSULIN_AT), column(CARBOHYDRATE, _CARBOHYDRATE_AT)
    subtype, transmitter = column(_SUBTYPE, _EVENT_AT + 1), column(_TRANSMITTER, _TRANSMITTER_AT)
    return Layout(
        format="clarity",
        source="clarity",
        table=table,
        sensor="Dexcom",
        limits=SensorRange(narrower=(70, 250)),  # Stelo
        time=time,
        glucose=glucose,
        readings=_reading_rows(event, time, glucose),
        devices=[transmitter] if transmitter else [],
        # The subtype of a reading is filled only with that language's "Low" or "High".
        out_of_range=subtype.filled & glucose.filled if subtype else None,
        meal_grams=grams.numbers if grams else None,
        insulin=[_insulin(insulin, event, subtype)] if insulin else [],
    )


def _insulin(amount: Column, event: Column, subtype: Column | None) -> InsulinLog:
    """Read the doses, whose subtype is their kind. Older receivers leave it blank."""
    log = log_amounts(amount.numbers, marked=event.holds(INSULIN) & np.isnan(amount.numbers))
    return with_named_kinds(log, [subtype] if subtype else [])


def _is_whole(table: Table) -> bool:
    """Tell whether the columns are where Clarity put them."""
    if len(table.columns) <= _CARBOHYDRATE_AT:
        return False
    time, event, glucose = (table.columns[at] for at in (_TIME_AT, _EVENT_AT, _GLUCOSE_AT))
    if _glucose_column(table) not in (glucose, None) or len(event.labels) > 100:
        return False
    if _TIME_PATTERN.search(time.heading) and unit_in(glucose.heading):
        return True
    is_reading = event.says(_READING)
    return bool(is_reading.any() and glucose.filled[is_reading].any() and holds_timestamps(time))


def _time_column(table: Table) -> Column | None:
    """Return the only timestamps; a table with several is left to be read as a plain one."""
    if not table.headed(_EVENT_TYPE):
        return None
    times = [column for column in table.columns if holds_timestamps(column)]
    return times[0] if len(times) == 1 else None


def _glucose_column(table: Table) -> Column | None:
    with_unit = (column for column in table.columns if unit_in(column.heading))
    return next((column for column in with_unit if not _RATE.search(column.heading)), None)


def _reading_rows(event: Column, time: Column, glucose: Column) -> Bools:
    """Mark the EGV rows or, where that word is translated, the event that comes every 5 minutes."""
    rows = event.says(_READING)
    valued = time.filled & glucose.filled
    if rows.any() or valued.sum() < 2:
        return rows
    commonest: Bools = event.codes == np.bincount(event.codes[valued]).argmax()
    steps = np.abs(np.diff(timestamps_of(time, None).seconds[commonest & valued]))
    return commonest if len(steps) and np.median(steps) <= _SENSOR_STEP_SECONDS else rows
