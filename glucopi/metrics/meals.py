"""What glucose did after each logged meal. A figure that something spoils is left out."""

import math
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import MINUTE, Floats
from glucopi.common.wording import format_duration
from glucopi.metrics.episodes import Episode
from glucopi.trace import LOW_BELOW, Recording, break_indices, name_limits

RISE_MINUTES = 180
BACK_WITHIN_MMOL_L = 0.5
"""Glucose is back once it is this near its start, which is about a sensor's noise."""
_CLEAR_RISE_MMOL_L = 1.0
_LONGEST_WAIT_MINUTES = 480
_ONE_MEAL_MINUTES = 15
"""Entries this close together are courses of one meal."""
_TIME_TO_RISE_MINUTES = 90
"""Sooner after a meal, glucose may be at its start because it has not yet risen."""


class Meal(NamedTuple):
    """A logged meal. A figure is None where it is not known, and ``remark`` then says why.

    Attributes:
        start_mmol_l: Glucose when it was logged.
        rise_mmol_l: The highest rise over that within three hours.
        back_minutes: From the meal until glucose is back within 0.5 mmol/L of its start.
        treats_low: Whether it was taken during a low. Going back to that would be no recovery.
    """

    time: datetime
    grams: float | None
    start_mmol_l: float | None = None
    rise_mmol_l: float | None = None
    back_minutes: float | None = None
    remark: str = ""
    treats_low: bool = False


def find_meals(recording: Recording, episodes: Iterable[Episode]) -> list[Meal]:
    """Describe each logged meal, in order of time. ``episodes`` are those of the same readings."""
    cuts = break_indices(recording)
    firsts, stops = np.append(0, cuts), np.append(cuts, len(recording))
    lows = [episode for episode in episodes if episode.kind == "low"]
    meals = []
    for time, grams in zip(recording.meals, recording.meal_grams.tolist(), strict=True):
        meal = Meal(time.item(), None if math.isnan(grams) else grams)
        line = np.searchsorted(recording.times[firsts], time, side="right") - 1
        if line < 0 or time > recording.times[stops[line] - 1]:
            meals.append(meal._replace(remark="No readings at that time"))
            continue
        unbroken = slice(firsts[line], stops[line])
        trace = _Trace(
            (recording.times[unbroken] - time) / MINUTE,
            recording.glucose_mmol_l[unbroken],
            recording.clipped[unbroken].astype(float),
        )
        meal = meal._replace(treats_low=_is_during_low(meal, trace, lows))
        meal = _follow(meal, trace, (recording.meals - time) / MINUTE)
        if meal.treats_low:
            meal = meal._replace(remark=". ".join(filter(None, ("Treating a low", meal.remark))))
        meals.append(meal)
    return meals


class _Trace(NamedTuple):
    """The unbroken readings around a meal, by their minutes since it."""

    minutes: Floats
    glucose: Floats
    clipped: Floats

    def at(self, minute: float) -> float:
        """Return glucose at a time; NaN beyond the readings, or beside one at a sensor limit."""
        if np.interp(minute, self.minutes, self.clipped):
            return math.nan
        return float(np.interp(minute, self.minutes, self.glucose, left=np.nan, right=np.nan))

    def overlap(self, first: float, second: float) -> bool:
        """Whether a meal may still be raising glucose when the next is eaten."""
        is_back = self.at(second) <= self.at(first) + BACK_WITHIN_MMOL_L
        return second - first < (_TIME_TO_RISE_MINUTES if is_back else RISE_MINUTES)


def _is_during_low(meal: Meal, trace: _Trace, lows: list[Episode]) -> bool:
    """Whether a meal lies in a low episode, or in a dip too short to be one."""
    glucose = round(float(np.interp(0, trace.minutes, trace.glucose)), 1)
    return glucose < LOW_BELOW["mmol/L"] or any(low.start <= meal.time < low.end for low in lows)


def _follow(meal: Meal, trace: _Trace, logged: Floats) -> Meal:
    """Fill in a meal's figures. ``logged`` has the minutes from it to every meal."""
    start = trace.at(0)
    if math.isnan(start):
        limit = name_limits(np.interp([0.0], trace.minutes, trace.glucose))
        return meal._replace(remark=f"The sensor was at its {limit} at the start")
    meal = meal._replace(start_mmol_l=start)
    previous = logged[logged < -_ONE_MEAL_MINUTES].max(initial=-np.inf)
    following = logged[logged > _ONE_MEAL_MINUTES].min(initial=np.inf)
    if trace.overlap(previous, 0):
        return meal._replace(remark=f"Another meal {format_duration(-previous)} earlier")
    if trace.overlap(0, following):
        return meal._replace(remark=f"Another meal {format_duration(following)} later")
    if trace.minutes[-1] < min(following, RISE_MINUTES):
        return meal._replace(remark="The readings break off within 3 h")
    meal = _rise_and_return(meal, start, trace, following)
    if np.sum(np.abs(logged) <= _ONE_MEAL_MINUTES) > 1:
        shared = "Logged in several entries, which share these figures"
        return meal._replace(remark=". ".join(filter(None, (shared, meal.remark))))
    return meal


def _end_of_watch(trace: _Trace, next_meal: float) -> tuple[float, str]:
    """Return for how many minutes a meal is followed, and what to say if it is not back by then."""
    minutes = min(next_meal, trace.minutes[-1], _LONGEST_WAIT_MINUTES)
    duration = format_duration(minutes)
    if minutes == _LONGEST_WAIT_MINUTES:
        return minutes, f"Not back after {duration}"
    if minutes == trace.minutes[-1]:
        return minutes, f"Not back when the readings break off, {duration} later"
    return minutes, f"Not back before the next meal, {duration} later"


def _rise_and_return(meal: Meal, start: float, trace: _Trace, following: float) -> Meal:
    last_minute, if_not_back = _end_of_watch(trace, following)
    watched = (trace.minutes >= 0) & (trace.minutes <= last_minute)
    minutes, excess = trace.minutes[watched], trace.glucose[watched] - start
    top = int(excess[minutes <= RISE_MINUTES].argmax())
    rise, remarks = max(float(excess[top]), 0.0), []
    if trace.clipped[watched][top]:
        remarks.append(f"The sensor was at its {name_limits(start + excess[[top]])} at the top")
    else:
        meal = meal._replace(rise_mmol_l=rise)
    if meal.treats_low:
        return meal._replace(remark=". ".join(remarks))

    back = minutes[top:][excess[top:].round(9) <= BACK_WITHIN_MMOL_L]
    names_next_meal = False
    if round(rise, 9) < _CLEAR_RISE_MMOL_L:
        remarks = remarks or ["No clear rise"]
    elif len(back):
        meal = meal._replace(back_minutes=float(back[0]))
    else:
        remarks.append(if_not_back)
        names_next_meal = following < trace.minutes[-1]
    if following < RISE_MINUTES and not names_next_meal:
        remarks.append(f"Followed until the next meal, {format_duration(following)} later")
    return meal._replace(remark=". ".join(remarks))
