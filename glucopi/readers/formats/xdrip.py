"""xDrip's export in SiDiary's format."""

from glucopi.readers.cells.table import Table
from glucopi.readers.formats.nightscout import LOWEST_READING, without_codes
from glucopi.readers.insulin import log_amounts
from glucopi.readers.layout import Layout
from glucopi.trace import RAPID


def recognise(table: Table) -> Layout | None:
    """Return the layout of an xDrip export; None for any other table."""
    day, clock, sensor = table.column("day"), table.column("time"), table.column("udt cgms")
    if not (day and clock and sensor):
        return None
    glucose, unit = without_codes(sensor)
    return Layout(
        source="xdrip",
        table=table,
        time=day,
        clock=clock,
        date_order="dmy",
        glucose=glucose,
        unit=unit,
        lowest_mg_dl=LOWEST_READING,
        readings=glucose.filled,
        has_bursts=True,
        meal_grams=table.amounts("ch gr"),
        insulin=[log_amounts(table.amounts("bolus"), RAPID)],
    )
