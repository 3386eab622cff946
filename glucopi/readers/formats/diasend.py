"""Diasend: a workbook whose meter and sensor sheets differ only in their names."""

import re

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import Table
from glucopi.readers.cells.time_columns import holds_timestamps
from glucopi.readers.cells.vocabulary import CARBOHYDRATE, any_of
from glucopi.readers.insulin import log_amounts
from glucopi.readers.layout import Layout
from glucopi.readers.messages import NO_READINGS
from glucopi.trace import RAPID

_SENSOR_SHEET = re.compile("^cgm$")
_METER_SHEET = re.compile("^name and glucose$")
_BARE_UNIT = any_of("^mmol/l$ ^mg/dl$")
_SERIAL = any_of("^seri")


def export_of(table: Table) -> str | None:
    """Return the same text for the sheets of one workbook."""
    is_named = _SENSOR_SHEET.search(table.name) or _METER_SHEET.search(table.name)
    if is_named and table.title and table.headed(_BARE_UNIT):
        return f"diasend {table.file}"
    return None


def recognise(table: Table) -> Layout | None:
    """Return the layout of a Diasend workbook or of one of its sheets; None for any other table."""
    # The heading of a glucose column is only its unit, and each sheet has one such column.
    values = table.headed(_BARE_UNIT)
    has_several_sheets = len(table.parts) > 1
    if not values or (len(values) > 1 and not has_several_sheets):
        return None
    time = table.column("time") or table.beside(values[0], -1)
    on_sensor_sheet = table.rows_from(_SENSOR_SHEET)
    goes_by_name = has_several_sheets or _METER_SHEET.search(table.name)
    if goes_by_name:
        values = [column for column in values if column.filled[on_sensor_sheet].any()]
        if not values:
            raise ReadError(f"{NO_READINGS} Diasend keeps them on a sheet named CGM.")
    elif not _is_lone_sheet(table):
        return None
    if time is None or not holds_timestamps(time):
        return None
    return Layout(
        source="diasend",
        table=table,
        time=time,
        glucose=values[0],
        readings=on_sensor_sheet if goes_by_name else time.filled,
        devices=table.headed(_SERIAL),
        meal_grams=table.amounts(rf"(?:{CARBOHYDRATE.pattern})\w* ?\(g\)"),
        insulin=[log_amounts(table.amounts(r"bolus ?volum.*"), RAPID)],
    )


def _is_lone_sheet(table: Table) -> bool:
    """Know a sheet that was saved on its own. If it is the meter's, its times will show that."""
    if not table.title:
        return False
    return "patient id" in table.title or bool(table.headed(_SERIAL))
