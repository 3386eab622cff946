"""Find how the wearer's clock was changed, so that durations can be counted in real time.

An *offset* is the minutes by which that clock stood ahead of a steady one, such as UTC.
"""

from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime, timedelta
from functools import cache
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from glucopi.common.arrays import HOUR, MINUTE, Bools, Floats, Indices, Times
from glucopi.common.errors import ReadError
from glucopi.readers.cells.date_patterns import pattern_of
from glucopi.readers.cells.table import Column
from glucopi.readers.cells.time_columns import holds_timestamps, offsets_between, sampled
from glucopi.readers.cells.timestamps import parse_timestamps
from glucopi.readers.cells.vocabulary import any_of
from glucopi.readers.layout import Layout
from glucopi.readers.merge.steps import nearest
from glucopi.trace import LONGEST_BRIDGE, find_time_zone, minus_offsets

MOST_MINUTES_AHEAD = 14 * 60

_UTC_HEADING = any_of(r"utc gmt zulu system internal factory")
ZONE_HEADING = any_of(r"zone offset \btz\b")
_ZONES_WITH_SUMMER_TIME = (
    "Europe/London",
    "Europe/Berlin",
    "Europe/Athens",
    "America/New_York",
    "America/Mexico_City",
    "America/Santiago",
    "America/Sao_Paulo",
    "Asia/Jerusalem",
    "Africa/Cairo",
    "Australia/Sydney",
    "Pacific/Auckland",
)
"""One zone for each of the widespread rules on when clocks go forward."""
_COMMONEST_ZONES = ("Europe/Berlin", "America/New_York")
"""Most wearers' clocks go forward on these days. On another zone's, a gap is likelier."""
_SHORTEST_STAY = 3 * HOUR
"""Nobody is in another time zone and back sooner."""
_JITTER = MINUTE


def given_offsets(
    layout: Layout, rows: Indices, times: Times, written: NDArray[np.float32]
) -> Floats | None:
    """Return the offset of each of ``rows``, or None if the file gives none.

    Args:
        layout: Its table may have a column of UTC times, offsets or time zones.
        rows: The readings, in the file's order.
        times: Their wall-clock times.
        written: The offsets that those times are written with, NaN where they have none.
    """
    if np.isfinite(written).any():
        return filled_from_nearest(written.astype(float), times)
    for offsets in _from_other_columns(layout, rows, times):
        offsets = np.where(np.abs(offsets) <= MOST_MINUTES_AHEAD, offsets, np.nan)
        if np.isfinite(offsets).any():
            offsets = filled_from_nearest(offsets, times)
            # What such a column means is a guess, which holds if it mends the sensor's step.
            if _even_steps(minus_offsets(times, offsets)) > _even_steps(times):
                return offsets
    return None


def filled_from_nearest(offsets: Floats, times: Times) -> Floats:
    """Give each NaN the offset of the row that is nearest in time and has one."""
    is_known = np.isfinite(offsets)
    if is_known.all():
        return offsets
    seconds = times.astype(np.int64).astype(float)
    known = np.flatnonzero(is_known)[np.argsort(seconds[is_known])]
    return np.where(is_known, offsets, offsets[known[nearest(seconds[known], seconds)]])


def without_brief_changes(offsets: Floats, steady_times: Times) -> Floats:
    """Keep a trace on its clock where a device that is set to another zone fills a short gap."""
    offsets = offsets.copy()
    for start, stop in pairwise(np.flatnonzero(np.diff(offsets)) + 1):
        is_brief = steady_times[stop] - steady_times[start] < _SHORTEST_STAY
        if is_brief and offsets[start - 1] == offsets[stop]:
            offsets[start:stop] = offsets[stop]
    return offsets


def spring_offsets(times: Times, is_low: Bools) -> Floats | None:
    """Return the offsets of a trace in local time, if it skips an hour when summer time begins."""
    steps = np.diff(times)
    offsets, changed_on = None, None
    for at in np.flatnonzero((steps > HOUR) & (steps <= HOUR + LONGEST_BRIDGE)):
        before, after = times[at : at + 2].tolist()
        # A phone skips the very hour.
        is_spring = _summer_begins(before, after, _ZONES_WITH_SUMMER_TIME)
        # A pump or a reader is put forward by hand later that day, which looks just like missed
        # readings. It is assumed only where a gap would cut a low in two.
        is_an_hour_longer = at > 0 and abs(steps[at] - HOUR - steps[at - 1]) <= _JITTER
        if is_an_hour_longer and is_low[at] and is_low[at + 1]:
            is_spring |= _summer_begins(before - timedelta(days=1), after, _COMMONEST_ZONES)
        if is_spring and after.date() != changed_on:
            offsets = np.zeros(len(times)) if offsets is None else offsets
            offsets[at + 1 :] += 60
            changed_on = after.date()
    return offsets


def _summer_begins(before: datetime, after: datetime, zones: tuple[str, ...]) -> bool:
    """Tell whether summer time begins between two local times, in any of the zones."""
    return any(zone.dst(after) and not zone.dst(before) for zone in _zones(zones))


@cache
def _zones(names: tuple[str, ...]) -> list[ZoneInfo]:
    return [ZoneInfo(name) for name in names]


def _from_other_columns(layout: Layout, rows: Indices, times: Times) -> Iterator[Floats]:
    """Yield each thing that the other columns of a plain table could say about the offsets."""
    for column in [] if layout.source else layout.table.columns:
        if column in (layout.time, layout.clock, layout.glucose):
            continue
        if holds_timestamps(column):
            if _UTC_HEADING.search(column.heading) or (sampled(column).offset == 0).all():
                yield offsets_between(column, layout.clock or layout.time)[rows]
        elif ZONE_HEADING.search(column.heading):
            yield _from_written_offsets(column)[rows]
            yield _from_zone_names(column, rows, times)
            # A bare number may count minutes, hours or seconds, and ahead or behind.
            for minutes in (1, 60, 1 / 60, -1):
                offsets = np.round(minutes * column.numbers[rows])
                yield np.where(offsets % 15 == 0, offsets, np.nan)


def _from_written_offsets(column: Column) -> Floats:
    """Read cells such as ``+02:00`` or ``UTC-5`` as the end of a time of day."""
    times = [f"00:00 {label}" for label in column.labels]
    times = [time if pattern_of(time) else "" for time in times]
    return parse_timestamps(Column(column.position, "", times, column.codes)).offset.astype(float)


def _from_zone_names(column: Column, rows: Indices, times: Times) -> Floats:
    """Read cells such as ``Europe/Berlin``. The order of the rows parts a repeated hour."""
    order = np.arange(len(rows))[:: 1 if times[0] <= times[-1] else -1]
    offsets = np.full(len(rows), np.nan)
    for code in np.unique(column.codes[rows]):
        with suppress(ReadError):
            zone = find_time_zone(column.labels[code])
            own = order[column.codes[rows[order]] == code]
            local = times[own]
            is_first_pass = np.append(True, local[1:] > np.maximum.accumulate(local)[:-1])
            aware = pd.DatetimeIndex(local).tz_localize(zone, is_first_pass, nonexistent="NaT")
            offsets[own] = (local - aware.tz_convert(None).to_numpy()) / MINUTE
    return offsets


def _even_steps(times: Times) -> int:
    """Count the steps between readings that are as long as they usually are."""
    steps = np.diff(np.unique(times))
    return int((np.abs(steps - np.median(steps)) <= _JITTER).sum()) if len(steps) else 0
