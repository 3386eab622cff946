"""Each calendar day's glucose, and the carbohydrate and insulin that were logged on it."""

from datetime import date
from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import DAY, Floats
from glucopi.metrics.bands import thresholds_of
from glucopi.metrics.shares import TimedReadings
from glucopi.metrics.wearer import Wearer
from glucopi.trace import LONG, RAPID, UNKNOWN_KIND, Recording, Window


class DayFigures(NamedTuple):
    """One day. Glucose is None with no reading, and an amount is None if none was logged.

    Attributes:
        hours: The number of clock hours that have a reading.
        other_units: Insulin whose kind the export does not give.
        doses_without_units: Doses that were logged with no amount, and so are in no total.
    """

    date: date
    hours: int
    mean_mmol_l: float | None
    in_target_percent: float | None
    below_target_percent: float | None
    very_low_percent: float | None
    above_target_percent: float | None
    carbohydrate_grams: float | None
    rapid_units: float | None
    long_units: float | None
    other_units: float | None
    doses_without_units: int


def figures_by_day(recording: Recording, window: Window, wearer: Wearer) -> list[DayFigures]:
    """Describe every day of a window, by the patient's target range."""
    readings, thresholds = TimedReadings.of(recording), thresholds_of(wearer, recording.unit)
    dates, doses = readings.dates, recording.doses
    days = []
    for midnight in np.arange(window.start, window.stop, DAY):
        own = readings.where(dates == midnight)
        shares = own.shares(thresholds) if len(own.clock) else None
        has_meal = (recording.meals >= midnight) & (recording.meals < midnight + DAY)
        given = doses.take((doses.times >= midnight) & (doses.times < midnight + DAY))
        days.append(
            DayFigures(
                date=midnight.item().date(),
                hours=len(np.unique(own.hours)),
                mean_mmol_l=own.mean_mmol_l if shares else None,
                in_target_percent=shares.of("in_target_percent") if shares else None,
                below_target_percent=shares.of("below_target_percent") if shares else None,
                very_low_percent=shares.of("very_low_percent") if shares else None,
                above_target_percent=shares.of("above_target_percent") if shares else None,
                carbohydrate_grams=_total(recording.meal_grams[has_meal]),
                rapid_units=_total(given.units[given.kinds == RAPID]),
                long_units=_total(given.units[given.kinds == LONG]),
                other_units=_total(given.units[given.kinds == UNKNOWN_KIND]),
                doses_without_units=int(np.isnan(given.units).sum()),
            )
        )
    return days


def _total(amounts: Floats) -> float | None:
    known = amounts[~np.isnan(amounts)]
    return round(float(known.sum()), 6) if len(known) else None
