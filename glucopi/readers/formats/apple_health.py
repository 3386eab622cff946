"""Apple Health's export.xml, in which apps and meters all write the same type of record."""

import numpy as np

from glucopi.common.arrays import Floats
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.cells.timestamps import SECONDS_A_DAY, parse_timestamps
from glucopi.readers.cells.vocabulary import any_of
from glucopi.readers.insulin import InsulinLog, are_injections, log_amounts
from glucopi.readers.layout import Layout
from glucopi.trace import LONG, RAPID

_RECORD = any_of("^hk(?:quantity|category)typeidentifier")
_BASAL, _BOLUS = any_of("1 .*basal"), any_of("2 .*bolus")
_LONGEST_INJECTION_SECONDS = 60


def recognise(table: Table) -> Layout | None:
    """Return the layout of Apple Health's records; None for any other table."""
    kind, time, value = table.column("type"), table.column("start date"), table.column("value")
    if not (kind and time and value and kind.holds(_RECORD).any()):
        return None
    is_meal = kind.holds(any_of("dietarycarbohydrates"))
    return Layout(
        source="apple-health",
        table=table,
        time=time,
        glucose=value,
        units=table.column("unit"),
        readings=kind.holds(any_of("bloodglucose")),
        devices=table.headed(any_of("^source~name$")),
        has_meters=True,
        meal_grams=np.where(is_meal, value.numbers, np.nan),
        insulin=_insulin(table, kind, time, value),
    )


def _insulin(table: Table, kind: Column, start: Column, value: Column) -> list[InsulinLog]:
    """Read the doses. Apple calls both a long-acting injection and a pump's delivery basal."""
    is_insulin = kind.holds(any_of("insulindelivery"))
    log = log_amounts(np.where(is_insulin, value.numbers, np.nan))
    reason = table.column("reason")
    if reason is None:
        return [log]
    is_basal, is_bolus = reason.says(_BASAL)[log.rows], reason.says(_BOLUS)[log.rows]
    log = log._replace(kinds=np.select([is_basal, is_bolus], [LONG, RAPID], log.kinds))
    is_dose = ~is_basal
    if is_basal.any():
        is_brief = is_basal & (_seconds_taken(table, start)[log.rows] <= _LONGEST_INJECTION_SECONDS)
        # One app may log a pump, and another a pen.
        source = table.column("source name")
        apps = source.codes[log.rows] if source else np.zeros(len(log.rows))
        for app in np.unique(apps[is_brief]):
            own = is_brief & (apps == app)
            is_dose[own] = are_injections(log.units[own])
    return [log.take(is_dose)]


def _seconds_taken(table: Table, start: Column) -> Floats:
    end = table.column("end date") or start
    seconds = parse_timestamps(end).seconds - parse_timestamps(start).seconds
    return (seconds % SECONDS_A_DAY).astype(float)
