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
    return (
        f"diasend {table.file}" if is_named and table.title and table.headed(_BARE_UNIT) else None
    )


def recognise(table: Table) -> Layout | None:
    """Return the layout of a Diasend workbook or of one of its sheets; None for any other table."""
    units = table.headed(_BARE_UNIT)
    if not units or (len(units) > 1 and len(table.parts) < 2):
        return None
    time = table.column("time") or table.beside(units[0], -1)
    readings = table.rows_from(_SENSOR_SHEET)
    is_named = _METER_SHEET.search(table.name) or len(table.parts) > 1
    units = [column for column in units if not is_named or column.filled[readings].any()]
    if not units:
        raise ReadError(f"{NO_READINGS} Diasend keeps them on a sheet named CGM.")
    # A sheet may have been saved on its own. If it is the meter's, its times will show that.
    is_sheet = table.title and ("patient id" in table.title or table.headed(_SERIAL))
    if not ((is_named or is_sheet) and time and holds_timestamps(time)):
        return None
    return Layout(
        source="diasend",
        table=table,
        time=time,
        glucose=units[0],
        readings=readings if is_named else time.filled,
        devices=table.headed(_SERIAL),
        meal_grams=table.amounts(rf"(?:{CARBOHYDRATE.pattern})\w* ?\(g\)"),
        insulin=[log_amounts(table.amounts(r"bolus ?volum.*"), RAPID)],
    )
