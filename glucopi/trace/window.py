"""The days of a recording that are analysed."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from itertools import compress
from typing import NamedTuple, TypeAlias

import numpy as np

from glucopi.common.arrays import DAY, Floats, Indices, Times
from glucopi.common.errors import AnalysisError
from glucopi.common.wording import format_duration
from glucopi.trace.coverage import (
    MINUTES_A_DAY,
    days_of_readings,
    minutes_represented,
    total_minutes,
)
from glucopi.trace.grid import LONGEST_BRIDGE, break_indices
from glucopi.trace.recording import Recording

Day: TypeAlias = date | str

STANDARD_DAYS = 14
ENOUGH_COVERAGE = 0.7
FEWEST_HOURS = 12
"""A window with fewer hours of readings is not analysed."""
FEWEST_DAYS = 5
"""With fewer days of readings, other days might well give another result."""
_DAYS_WITHOUT_SENSOR = 2
"""This many days in a row with no reading end a wear period."""
_LONGEST_REMAINDER_DAYS = 2


@dataclass(frozen=True)
class Window:
    """Whole calendar days, from ``first`` to ``last`` inclusive."""

    first: date
    last: date

    def __str__(self) -> str:
        end = f"{self.last.day} {self.last:%b %Y}"
        if self.first == self.last:
            return end
        year = "" if self.first.year == self.last.year else f" {self.first.year}"
        return f"{self.first.day} {self.first:%b}{year} to {end}"

    @property
    def days(self) -> int:
        """The number of days."""
        return (self.last - self.first).days + 1

    @property
    def start(self) -> np.datetime64:
        """The midnight at which the window begins."""
        return np.datetime64(self.first, "s")

    @property
    def stop(self) -> np.datetime64:
        """The midnight at which the window has ended."""
        return np.datetime64(self.last, "s") + DAY

    def days_shared_with(self, other: "Window") -> int:
        """Count the days that are in both windows."""
        return max((min(self.last, other.last) - max(self.first, other.first)).days + 1, 0)

    def holds(self, other: "Window") -> bool:
        """Whether every day of another window is in this one."""
        return self.first <= other.first and other.last <= self.last


class NewerReadings(NamedTuple):
    """The readings that a default window leaves behind it.

    Attributes:
        last: The day of the last of them.
        window: Their latest wear period that can be analysed; None if none can.
    """

    minutes: float
    last: date
    window: Window | None

    @property
    def amount(self) -> str:
        """Such as ``3.5 days`` or ``14 hours``."""
        if self.minutes < 2 * MINUTES_A_DAY:
            return f"{self.minutes / 60:.0f} hours"
        return f"{round(self.minutes / MINUTES_A_DAY, 1):g} days"

    @property
    def notice(self) -> str:
        """That they are there, and which days to ask for."""
        there = f"{self.amount} of readings, up to {Window(self.last, self.last)}"
        way = f"The latest are {self.window}." if self.window else "They are too sparse to analyse."
        return f"The file has newer readings than these days: {there}. {way}"


def whole_span(recording: Recording) -> Window:
    """Return the days from the first reading to the last."""
    return _spanning(recording.times)


def default_window(recording: Recording) -> Window:
    """Return the days that are analysed unless the user asks for others.

    1. Start with the best fortnight. If it cannot be analysed, take the latest period that can.
    2. While the best fortnight of the later readings has five days of them, move on to it.
    """
    window = _best_fortnight(recording)
    if why_unusable(recording, window):
        window = _latest_usable_period(recording) or window
    while later := _after(recording, window):
        newer = _best_fortnight(later)
        days = days_of_readings(later.between(newer.start, newer.stop).times)
        if days < FEWEST_DAYS or why_unusable(later, newer):
            break
        window = newer
    return window


def newer_readings(recording: Recording, window: Window) -> NewerReadings | None:
    """Describe the readings after a window; None if they come to under 12 hours."""
    later = _after(recording, window)
    minutes = total_minutes(later.times)
    if minutes < FEWEST_HOURS * 60:
        return None
    return NewerReadings(minutes, span_without_strays(later).last, _latest_usable_period(later))


def why_unusable(recording: Recording, window: Window) -> str:
    """Say why a window cannot be analysed, and what to do; nothing if it can."""
    readings = recording.between(window.start, window.stop)
    if len(readings) > 10 and len(break_indices(readings)) > len(readings) / 2:
        return (
            f"Most readings are more than {LONGEST_BRIDGE.astype('m8[m]')} apart, too sparse to "
            "show a peak's shape. Use a sensor's own export, with a reading every 5 or 15 minutes."
        )
    minutes = total_minutes(readings.times)
    if minutes < FEWEST_HOURS * 60:
        return (
            f"There is too little data: {format_duration(minutes)} of readings in {window}. "
            f"At least {FEWEST_HOURS} hours are needed and 14 days are best. "
            "Choose more days, or export a longer period."
        )
    return ""


def window_holding(recording: Recording, needed: Window) -> Window:
    """Return a window that holds the ``needed`` days.

    It is the default window or a wear period if one will do, else the fullest 14 days that do, else
    the needed days themselves.
    """
    for usual in (choose_window(recording), *wear_periods(recording)):
        if usual.holds(needed):
            return usual
    days, firsts, held = _fortnights(recording.times)
    fitting = (days[firsts] <= needed.start) & (days + DAY >= needed.stop)
    if not fitting.any():
        return choose_window(recording, needed.first, needed.last)
    last = np.flatnonzero(fitting & (held == held[fitting].max()))[-1]
    return _spanning(days[firsts[last] : last + 1])


def choose_window(recording: Recording, start: Day | None = None, end: Day | None = None) -> Window:
    """Return the window from ``start`` to ``end``, less any empty days at its ends.

    With neither, it is the default window. With one, it runs to the other end of the recording,
    short of any stray readings.
    """
    if not len(recording):
        raise AnalysisError("The recording holds no readings. Open another file.")
    if start is None and end is None:
        return default_window(recording)
    whole = span_without_strays(recording)
    asked = Window(
        whole.first if start is None else parse_day(start),
        whole.last if end is None else parse_day(end),
    )
    if start is not None and end is not None and asked.first > asked.last:
        raise AnalysisError("The first day is after the last day. Swap the two dates.")
    times = recording.between(asked.start, asked.stop).times
    if not len(times):
        raise AnalysisError(
            f"There are no readings on those days. The file runs from {whole}; "
            "choose days on which the sensor was worn."
        )
    return _spanning(times)


def wear_periods(recording: Recording) -> tuple[Window, ...]:
    """List the stretches of sensor wear, oldest first, as windows of up to 14 days.

    Continuous wear is cut into fortnights from its end, as the default window is. One sensor's
    14 days touch 15 calendar days, so a remainder of a day or two is left off. So is a stretch too
    short to analyse, such as a stray reading, unless there is no other.
    """
    days, minutes = _minutes_by_day(recording.times)
    pauses = np.flatnonzero(np.diff(days) > _DAYS_WITHOUT_SENSOR * DAY) + 1
    parts = [part for run in np.split(days, pauses) for part in _cut_from_end(run)]
    periods = map(_spanning, _long_enough(parts, days, minutes))
    return tuple(sorted(periods, key=lambda period: period.first))


def coverage(recording: Recording, window: Window) -> float:
    """Return the share of the window's time, from 0 to 1, that has readings."""
    minutes = total_minutes(recording.between(window.start, window.stop).times)
    return min(1.0, minutes / (window.days * MINUTES_A_DAY))


def parse_day(day: Day) -> date:
    """Read a day given as a date or as YYYY-MM-DD. A time of day is ignored."""
    try:
        return datetime.fromisoformat(str(day).strip()).date()
    except ValueError:
        raise AnalysisError(
            f"{str(day)[:30]!r} is not a date. Write it as YYYY-MM-DD, such as 2024-03-31."
        ) from None


def _best_fortnight(recording: Recording) -> Window:
    """Return the latest 14 days that are 70% covered, or else the 14 with the most data.

    Days with no reading at either end are left off, so the result can be shorter.
    """
    days, firsts, held = _fortnights(recording.times)
    enough = held >= ENOUGH_COVERAGE * STANDARD_DAYS * MINUTES_A_DAY
    last = np.flatnonzero(enough if enough.any() else held == held.max())[-1]
    return _spanning(days[firsts[last] : last + 1])


def _latest_usable_period(recording: Recording) -> Window | None:
    latest_first = reversed(wear_periods(recording))
    return next((period for period in latest_first if not why_unusable(recording, period)), None)


def _after(recording: Recording, window: Window) -> Recording:
    return recording.between(window.stop, whole_span(recording).stop)


def span_without_strays(recording: Recording) -> Window:
    """Leave off the few readings that a wrong clock put weeks or decades away."""
    days, minutes = _minutes_by_day(recording.times)
    runs = np.split(days, np.flatnonzero(np.diff(days) > STANDARD_DAYS * DAY) + 1)
    return _spanning(np.concatenate(_long_enough(runs, days, minutes)))


def _long_enough(parts: list[Times], days: Times, minutes: Floats) -> list[Times]:
    """Keep the runs of days with enough readings to analyse, or all if none has."""
    held = [minutes[np.searchsorted(days, part)].sum() for part in parts]
    return list(compress(parts, [total >= FEWEST_HOURS * 60 for total in held])) or parts


def _cut_from_end(days: Times) -> Iterator[Times]:
    while len(days):
        first = int(np.searchsorted(days, days[-1] - (STANDARD_DAYS - 1) * DAY))
        yield days[first:]
        days = days[: first if first > _LONGEST_REMAINDER_DAYS else 0]


def _fortnights(times: Times) -> tuple[Times, Indices, Floats]:
    """Return the days with readings, and the first day and minutes of the 14 days up to each."""
    days, minutes = _minutes_by_day(times)
    firsts = np.searchsorted(days, days - (STANDARD_DAYS - 1) * DAY)
    running = np.append(0.0, np.cumsum(minutes))
    return days, firsts, running[1:] - running[firsts]


def _minutes_by_day(times: Times) -> tuple[Times, Floats]:
    days, which = np.unique(times.astype("datetime64[D]"), return_inverse=True)
    return days, np.bincount(which, weights=minutes_represented(times)).astype(float)


def _spanning(times: Times) -> Window:
    first, last = times[[0, -1]].astype("datetime64[D]").tolist()
    return Window(first, last)
