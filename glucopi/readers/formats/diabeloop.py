"""Diabeloop's YourLoops: a zip with a file for each kind of entry, or its cbg.csv on its own."""

import re

import numpy as np

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import Table
from glucopi.readers.cells.vocabulary import any_of
from glucopi.readers.insulin import log_amounts
from glucopi.readers.layout import Layout
from glucopi.readers.messages import NO_READINGS
from glucopi.trace import RAPID

_OFFSET = "time ?zone ?off ?set"
_FILE = re.compile(r"(?:cbg|smbg|basal|bolus|meals|rescuecarbs|alarms|settings-.*)\.csv")


def export_of(table: Table) -> str | None:
    """Return the same text for the files of one folder."""
    is_own = table.column("timezone off set") or table.name.startswith("settings-")
    if not (is_own and _FILE.fullmatch(table.name)):
        return None
    folder, _, _ = table.file.rpartition("/")
    return f"diabeloop {folder}"


def recognise(table: Table) -> Layout | None:
    """Return the layout of a Diabeloop export; None for any other table."""
    time, glucose = table.column("timestamp"), table.column("value")
    is_own = table.column("timezone off set") or (glucose and table.column("units"))
    if not (time and is_own and table.column(_OFFSET)):
        return None
    is_zipped = len(table.parts) > 1
    # A single file with a column of types holds other entries beside the readings, unlike cbg.csv.
    if table.column("type") and not is_zipped:
        return None
    if glucose is None or (not is_zipped and "smbg" in table.name):
        raise ReadError(f"{NO_READINGS} Diabeloop keeps them in cbg.csv.")
    boluses = np.where(table.rows_from(re.compile("^basal")), np.nan, table.amounts("delivered"))
    return Layout(
        source="diabeloop",
        table=table,
        time=time,
        offsets=table.amounts(_OFFSET),
        glucose=glucose,
        units=table.column("units"),
        readings=table.rows_from(re.compile("^cbg")) if is_zipped else time.filled,
        devices=table.headed(any_of("^cgm~model$")),
        meal_grams=table.amounts("carbs value", "confirmed carbs"),
        insulin=[log_amounts(boluses, RAPID)],
    )
