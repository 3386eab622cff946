"""What a format knows about a table: which columns and rows hold what."""

from dataclasses import dataclass, field

from glucopi.common.arrays import Bools, Floats
from glucopi.readers.cells.table import Column, Table
from glucopi.readers.insulin import InsulinLog
from glucopi.readers.limits import ANY_SENSOR, SensorRange
from glucopi.trace import Unit


@dataclass(frozen=True, eq=False)
class Layout:
    """The parts of one table. Arrays have one entry for each of its rows.

    Attributes:
        source: The key of the vendor or app; empty for a plain table.
        time: The timestamps, or only the dates if there is a ``clock`` column.
        readings: The rows that are automatic readings.
        format: A key of ``FORMAT_NAMES``.
        sensor: The kind of sensor, where the device columns need not be asked.
        lowest_mg_dl: The lowest number that is a reading, if that is lower than usual.
        offsets: The minutes by which local time is ahead, or NaN, if ``time`` is in UTC.
        date_order: The vendor's own, for dates that would fit several.
        unit: The vendor's own, if the file names none.
        units: Each row's unit, if values were converted and so have to be rounded.
        row_number: A column that numbers the rows, although its heading may be "ID".
        devices: Columns that together tell one device from another.
        has_meters: Whether some of those devices may be meters.
        has_bursts: Whether rows between the regular ones are the sensor's too, and not scans.
        out_of_range: Rows known to be beyond the sensor's range, whatever word they use for it.
        meal_grams: Carbohydrate. A row that has some is a meal, like those in ``meals``.
        insulin: The doses, in a log for each column or part that holds some.
        clock_changes: Rows that log a change of the device's clock.
    """

    source: str
    table: Table
    time: Column
    glucose: Column
    readings: Bools
    format: str = "table"
    sensor: str = ""
    limits: SensorRange = ANY_SENSOR
    lowest_mg_dl: float | None = None
    clock: Column | None = None
    offsets: Floats | None = None
    date_order: str | None = None
    unit: Unit | None = None
    units: Column | None = None
    row_number: Column | None = None
    devices: list[Column] = field(default_factory=list)
    has_meters: bool = False
    has_bursts: bool = False
    out_of_range: Bools | None = None
    meals: Bools | None = None
    meal_grams: Floats | None = None
    insulin: list[InsulinLog] = field(default_factory=list)
    clock_changes: Bools | None = None
    notices: tuple[str, ...] = ()
    simulated: bool = False
