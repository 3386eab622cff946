"""The text export of the FreeStyle Libre desktop software."""

from dataclasses import replace

from glucopi.readers.formats.libre import Record, find_columns, libre_layout
from glucopi.readers.layout import Layout
from glucopi.readers.numbers import is_number
from glucopi.readers.table import Table


def recognise(table: Table) -> Layout | None:
    """Return the layout of a desktop export; None for any other table."""
    # Each row starts with its own number, where LibreView has the device.
    first = table.columns[0]
    is_numbered = first.mostly(is_number) and 2 * len(set(first.sample)) > len(first.sample)
    columns = find_columns(table) if is_numbered else None
    if columns is None or columns.time.position != 1:
        return None
    layout = libre_layout(table, columns, "libre-desktop")
    return replace(layout, clock_changes=columns.rows_of(Record.CLOCK_CHANGE))
