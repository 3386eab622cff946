"""Medtronic CareLink and iPro: one wide table, whose header may repeat for each device."""

import re

import numpy as np

from glucopi.common.arrays import Bools, Floats
from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.time_columns import has_times_of_day, holds_clock, holds_dates
from glucopi.readers.cells.values import looks_like_glucose, parse_number
from glucopi.readers.cells.vocabulary import CARBOHYDRATE, GLUCOSE, any_of, fold, unit_in
from glucopi.readers.insulin import InsulinLog, log_amounts, log_texts
from glucopi.readers.layout import Layout
from glucopi.readers.limits import SensorRange
from glucopi.readers.messages import EXPORT_AGAIN, NO_READINGS
from glucopi.trace import RAPID

_OWN_HEADING = any_of(
    r"^bwz\b ^bolus~?(?:expert|wizard) ^linked~bg~meter ^raw-type$ ^new~device~time$"
)
_TITLE = any_of("carelink medtronic -------")
_SENSOR = any_of("sens capteur")
_CALIBRATION = any_of("[ck]alibr étalon")
_SIGNAL = any_of("isig")
# The pump's other heading with carbohydrate is its ratio.
_CARBOHYDRATE_INPUT = (
    rf"(?=.*(?:{CARBOHYDRATE.pattern}|\bkh\b)).*(?:input|eingabe|invoer|saisi|introd|entrada).*"
)
_DELIVERED = (
    "bolus volume delivered.*",
    "abgegebene bolus.*",
    r"(?=.*bol).*(?:admin|erog|afge|toeg).*",
)
_BOLUS_TYPE = r"bolus.?(?:typ+e?|art)|(?:type|tipo)(?: d[ei])? bol(?:us|o)"
# Basal insulin that the pump gave by itself, in small steps or as a day's total.
_AUTOMATIC = any_of("auto_insulin micro_bolus auto_basal")
_MEAL_MARKER = re.compile(r"meal:? ?([\d.,]*)")
_BEYOND = {
    "Low": any_of("(?:reading|sg)_(?:low|below) _low$"),
    "High": any_of("(?:reading|sg)_(?:high|above) _high$"),
}


def recognise(table: Table) -> Layout | None:
    """Return the layout of a CareLink export; None for any other table."""
    if not (table.headed(_OWN_HEADING) or (table.headed(_SIGNAL) and _TITLE.search(table.title))):
        return None
    glucose = _sensor_column(table)
    if glucose is None:
        raise ReadError(NO_READINGS)
    if exception := table.column("sensor exception"):
        for word, names in _BEYOND.items():
            glucose = glucose.overwritten(exception.holds(names), word)
    readings = glucose.where(looks_like_glucose)
    if not readings.any():
        raise ReadError(NO_READINGS)
    time, clock = _time_columns(table, readings)
    meals, grams = _meals(table)
    return Layout(
        source="carelink",
        table=table,
        time=time,
        clock=clock,
        glucose=glucose,
        readings=glucose.filled,
        sensor="Medtronic",
        limits=SensorRange(narrower=(50,)),
        meals=meals,
        meal_grams=grams,
        insulin=_insulin(table),
    )


def _time_columns(table: Table, readings: Bools) -> tuple[Column, Column | None]:
    """Return the readings' column of dates, and that of times of day if they stand apart."""
    possible = []
    for column in table.columns:
        # Every row has its own date and time, unlike "New Device Time".
        is_full = column.filled[readings].mean() > 0.5
        # A high index looks like a date.
        is_index = column.heading.startswith("ind")
        if is_full and not is_index:
            possible.append(column)
    for column in possible:
        if holds_dates(column) and not holds_clock(column):
            clock = None if has_times_of_day(column) else next(filter(holds_clock, possible), None)
            return column, clock
    raise ReadError(f"The sensor's readings have no dates that can be read. {EXPORT_AGAIN}")


def _sensor_column(table: Table) -> Column | None:
    """Find the sensor's glucose by its heading or, in any language, just before its signal."""
    named = [c for c in table.headed(_SENSOR) if GLUCOSE.search(c.heading)]
    before = [table.beside(signal, -1) for signal in table.headed(_SIGNAL)]
    found = (column for column in [*named, *before] if column and unit_in(column.heading))
    return next((column for column in found if not _CALIBRATION.search(column.heading)), None)


def _meals(table: Table) -> tuple[Bools, Floats]:
    """Read the bolus calculator's input, which may be in exchanges, and a Guardian's markers."""
    meals = table.amounts(_CARBOHYDRATE_INPUT) > 0
    grams = table.amounts(rf"{_CARBOHYDRATE_INPUT}\(g(?:r\w*)?\)")
    if logbook := table.column("meal"):  # an iPro's
        meals |= logbook.filled & ~logbook.says(any_of("false no"))
    if marker := table.column("event marker"):
        found = (_MEAL_MARKER.match(fold(label)) for label in marker.labels)
        amounts = np.array([parse_number(match[1]) if match else np.nan for match in found])
        meals |= marker.holds(_MEAL_MARKER)
        grams = np.fmax(
            grams, np.where(marker.holds(any_of("gram")), amounts[marker.codes], np.nan)
        )
    return meals, grams


def _insulin(table: Table) -> list[InsulinLog]:
    """Read the boluses as they were delivered, and a Guardian's markers."""
    delivered = table.amounts(*_DELIVERED)
    if source := table.column("bolus source"):
        delivered = np.where(source.holds(_AUTOMATIC), np.nan, delivered)
    boluses = log_amounts(delivered, RAPID)
    logs = [boluses]
    # The two halves of a dual bolus may have the same time and amount, but differ in their type.
    if bolus_type := table.column(_BOLUS_TYPE):
        types = bolus_type.codes[boluses.rows]
        logs = [boluses.take(types == one) for one in np.unique(types)]
    if marker := table.column("event marker"):
        logs += log_texts(marker, any_of("^insulin"))
    return logs
