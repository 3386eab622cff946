"""A person's sensor readings, with nothing that identifies the person."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from glucopi.common.arrays import MINUTE, Bools, Floats, Times, no_times
from glucopi.common.errors import ReadError
from glucopi.trace.doses import Doses
from glucopi.trace.units import Unit, to_mmol_l

FORMAT_NAMES = {
    "libreview": "FreeStyle Libre (LibreView)",
    "libre-desktop": "FreeStyle Libre (desktop software)",
    "lingo": "Lingo",
    "clarity": "Dexcom (Clarity)",
    "table": "Plain table",
}
# Any other source is spelt as its key is, so that a new vendor needs no line here.
_SOURCE_NAMES = {
    **FORMAT_NAMES,
    "camaps": "CamAPS FX",
    "carelink": "Medtronic (CareLink)",
    "dexcom-studio": "Dexcom (Studio)",
    "glucometerutils": "glucometerutils",
    "xdrip": "xDrip",
}


class Repeated(NamedTuple):
    """Readings at times of day that had been passed once already, as the clock was put back.

    They are in the order in which they were taken, and the fields are those of a ``Recording``.
    """

    times: Times
    clock_offsets: Floats
    values: Floats
    out_of_range: Bools
    clipped: Bools


@dataclass(frozen=True, eq=False, repr=False)
class Recording:
    """The automatic readings of one export, as one trace.

    Attributes:
        times: Wall-clock times, strictly increasing.
        values: Glucose in ``unit``, the file's own.
        format: A key of ``FORMAT_NAMES``.
        out_of_range: Readings given as "Low" or ">250". Their value is the limit that they passed.
        clipped: Readings at a sensor limit, those out of range included.
        breaks: Times of readings that do not continue the one before, however close the two
            are: the clock was changed, or another sensor took over.
        meals: Times of logged meals, in order.
        meal_grams: Carbohydrate of each meal, NaN where the log has none.
        insulin: Times of logged insulin doses, in order.
        notices: What the reader merged, skipped, clipped or assumed, in plain words.
        simulated: Whether the file is one of glucopi's simulated examples.
        source: A key for the vendor or app that wrote the file; empty for a plain table.
        sensor: The kind of sensor, such as ``"Libre"`` or ``"Dexcom"``; empty if it is not known.
        is_utc: Whether the times are UTC, as the file has no others and no time zone was named.
        clock_offsets: For each reading, the minutes by which the clock stood ahead of a steady
            one. Empty unless the clock is known to have changed.
        repeated: The readings that ``times`` has no room for, if the file says when they were.
        insulin_doses: The kind and amount of the doses at the times of ``insulin``, if the reader
            looked for them. ``doses`` has them in either case.
        earlier_insulin: If this is a part of a recording, the time of the last dose before it.
    """

    times: Times
    values: Floats
    unit: Unit
    format: str
    out_of_range: Bools
    clipped: Bools
    breaks: Times = field(default_factory=no_times)
    meals: Times = field(default_factory=no_times)
    meal_grams: Floats = field(default_factory=lambda: np.array([]))
    insulin: Times = field(default_factory=no_times)
    notices: tuple[str, ...] = ()
    simulated: bool = False
    source: str = ""
    sensor: str = ""
    is_utc: bool = False
    clock_offsets: Floats = field(default_factory=lambda: np.array([]))
    repeated: Repeated | None = None
    insulin_doses: Doses | None = None
    earlier_insulin: np.datetime64 | None = None

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        span = f", {self.times[0]} to {self.times[-1]}" if len(self) else ""
        kind = f"simulated {self.format}" if self.simulated else self.format
        return f"<Recording: {kind}, {len(self)} readings in {self.unit}{span}>"

    @property
    def source_name(self) -> str:
        """The vendor or app in words for people, or else the format."""
        key = self.source or self.format
        return _SOURCE_NAMES.get(key) or key.replace("-", " ").title()

    @property
    def glucose_mmol_l(self) -> Floats:
        """The readings in mmol/L."""
        return to_mmol_l(self.values, self.unit)

    @property
    def measured_mean_mmol_l(self) -> float | None:
        """The plain mean, without readings given only as "Low" or "High"; None if all are."""
        measured = self.glucose_mmol_l[~self.out_of_range]
        return float(measured.mean()) if len(measured) else None

    @property
    def cadence_minutes(self) -> float:
        """The usual time between two readings; NaN for a single reading."""
        if len(self) < 2:
            return float("nan")
        return float(np.median(np.diff(self.times) / MINUTE))

    @property
    def doses(self) -> Doses:
        """Each logged dose of insulin, with its kind and amount where they are known."""
        return self.insulin_doses or Doses.at(self.insulin)

    def between(self, start: np.datetime64, stop: np.datetime64) -> "Recording":
        """Return the part from ``start`` up to, but not including, ``stop``."""

        def within(times: Times) -> Bools:
            return (times >= start) & (times < stop)

        readings, meals = within(self.times), within(self.meals)
        repeated = None
        if self.repeated:
            inside = within(self.repeated.times)
            if inside.any():
                repeated = Repeated._make(column[inside] for column in self.repeated)
        earlier_doses = self.insulin[self.insulin < start]
        return replace(
            self,
            times=self.times[readings],
            values=self.values[readings],
            out_of_range=self.out_of_range[readings],
            clipped=self.clipped[readings],
            breaks=self.breaks[within(self.breaks)],
            meals=self.meals[meals],
            meal_grams=self.meal_grams[meals],
            insulin=self.insulin[within(self.insulin)],
            insulin_doses=self.doses.take(within(self.doses.times)),
            earlier_insulin=earlier_doses[-1] if len(earlier_doses) else self.earlier_insulin,
            clock_offsets=self.clock_offsets[readings if len(self.clock_offsets) else slice(0)],
            repeated=repeated,
        )


def join_recordings(pieces: Sequence[Recording]) -> Recording:
    """Make one recording of some that follow each other in time.

    Raises:
        ReadError: Their units differ, or a clock was changed within one.
    """
    if len({piece.unit for piece in pieces}) > 1 or any(len(one.clock_offsets) for one in pieces):
        raise ReadError(
            "This recording is spread over tables that differ in unit or clock. Put its rows in "
            "one table."
        )
    arrays = (
        "times",
        "values",
        "out_of_range",
        "clipped",
        "breaks",
        "meals",
        "meal_grams",
        "insulin",
    )
    columns: dict[str, Any] = {}
    for name in arrays:
        columns[name] = np.concatenate([getattr(piece, name) for piece in pieces])
    doses = Doses(
        times=np.concatenate([piece.doses.times for piece in pieces]),
        kinds=np.concatenate([piece.doses.kinds for piece in pieces]),
        units=np.concatenate([piece.doses.units for piece in pieces]),
    )
    return replace(
        pieces[0],
        **columns,
        insulin_doses=doses,
        notices=tuple(dict.fromkeys(notice for piece in pieces for notice in piece.notices)),
        simulated=any(piece.simulated for piece in pieces),
    )
