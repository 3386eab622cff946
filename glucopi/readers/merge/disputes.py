"""Keep the trace with one sensor where two disagree for days, as two people's readings do.

A gap ends a series, and the other series would take its place for good. So within a *dispute* the
series are joined into *strands*, one for each sensor, and only one strand may enter the trace.
Times are in seconds and in order, and glucose is in mmol/L.
"""

from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import Bools, Floats, Indices
from glucopi.readers.cells.timestamps import SECONDS_A_DAY
from glucopi.readers.merge.left_out import LeftOut, Rows
from glucopi.readers.merge.steps import BEAT_SLACK, FAR, SLOWEST_INTERVAL, nearest, off_beat

"""A clock that is put back repeats less than this, and so does a change of sensors."""
_MOST_DIFFERENCE = 0.1
"""As a share of the glucose, on average. Sensors are about this far from a laboratory's values."""
_LONGEST_TAIL = 0.25
"""A strand that outlasts a dispute by a larger share of it is the next sensor, and takes over."""
_MOST_ALIKE = 3
"""A sensor that starts again may send a few rows at any time, and so at the other's."""
_REPEATED_HOUR = 3600
_NEAR_BEAT = 60
"""Where a file gives only minutes, a beat that drifts moves by so much at once."""


class Dispute(NamedTuple):
    """A stretch of time in which the trace and the rows beside it disagree.

    Attributes:
        read: The rows of the trace.
        rivals: The left-out rows.
        may_mix: Whether at times only their values tell the two apart, which may cross.
    """

    read: Rows
    rivals: Rows
    may_mix: bool


def find_disputes(left: LeftOut, trace: Rows) -> list[Dispute]:
    """Return the stretches in which another series disagrees for a day, or for most of the file."""
    is_beside = left.is_rival & (left.lag <= SLOWEST_INTERVAL)
    rivals, distance = left.rows.take(is_beside), left.distance[is_beside]
    is_alike = ((left.lag <= BEAT_SLACK) & ~left.is_other_device)[is_beside]
    long_enough = min(SECONDS_A_DAY, _duration(trace.time) / 2)
    disputes = []
    for stretch in _stretches(rivals):
        own = rivals.take(stretch)
        disagrees = distance[stretch].sum() > _MOST_DIFFERENCE * own.glucose.sum()
        if disagrees and _duration(own.time) >= long_enough:
            first, last = nearest(trace.time, own.time[[0, -1]])
            read = trace.take(np.arange(first, last + 1))
            disputes.append(Dispute(read, own, bool(is_alike[stretch].sum() > _MOST_ALIKE)))
    return disputes


def of_other_strands(dispute: Dispute, rows: Rows) -> Bools:
    """Mark the rows that must not enter the trace, which follows the strand that it began with."""
    start = dispute.rivals.time[0]
    reach = dispute.rivals.time[-1] + _LONGEST_TAIL * _duration(dispute.rivals.time)
    first_series = dispute.read.series[0]
    is_in_reach = (rows.time >= start) & (rows.time <= reach)
    strand = _join_series(rows, np.union1d(rows.series[is_in_reach], [first_series]))
    is_followed = strand[rows.series] == strand[first_series]
    is_rival = np.isin(strand[rows.series], strand[dispute.rivals.series])

    until = rows.time[is_followed][-1]
    rivals_stop = rows.time[is_rival][-1]
    if rivals_stop <= reach:
        until = max(until, rivals_stop)
    marked: Bools = ~is_followed & (rows.time >= start) & (rows.time <= until)
    return marked


def _duration(times: Floats) -> float:
    """Return the time that some rows cover, less their gaps."""
    return float(np.minimum(np.diff(times), SLOWEST_INTERVAL).sum())


def _stretches(rivals: Rows) -> list[Indices]:
    """Part the rows at each pause that is longer than a day, and than the stretch before it."""
    pauses = np.diff(rivals.time)
    cuts = [0]
    for after in np.flatnonzero(pauses > SECONDS_A_DAY) + 1:
        if pauses[after - 1] > _duration(rivals.time[cuts[-1] : after]):
            cuts.append(int(after))
    return np.split(np.arange(len(rivals.time)), cuts[1:])


def _join_series(rows: Rows, numbers: Indices) -> Indices:
    """Return, for each series, the first of its strand. Only those of ``numbers`` are joined."""
    strand = np.arange(rows.series.max() + 1)
    chosen = np.flatnonzero(np.isin(rows.series, numbers))
    chosen = chosen[np.argsort(rows.series[chosen], kind="stable")]
    parts = np.split(chosen, np.flatnonzero(np.diff(rows.series[chosen])) + 1)
    latest: dict[int, Rows] = {}
    for part in sorted(parts, key=min):
        # A lone row may be a scan, or of either sensor.
        if len(part) == 1:
            continue
        series = rows.take(part)
        first = _strand_of(series, latest)
        if first is not None:
            strand[series.series[0]] = first
            latest[first] = series
    return strand


def _strand_of(series: Rows, latest: dict[int, Rows]) -> int | None:
    """Return the strand that a series continues or begins, given the latest series of each.

    A device has two strands at most. A third would split one sensor's readings, and the trace
    would then bar the later ones as another sensor's.
    """
    own = [first for first, last in latest.items() if last.device[0] == series.device[0]]
    outlasted = [first for first in own if latest[first].time[-1] < series.time[-1]]
    free = [first for first in outlasted if _can_follow(latest[first], series)]
    if free:
        return min(free, key=lambda first: _misfit(latest[first], series))
    if len(own) < 2:
        return int(series.series[0])
    return min(outlasted, key=lambda first: latest[first].time[-1], default=None)


def _can_follow(earlier: Rows, later: Rows) -> bool:
    """Tell whether one sensor can have given both series. In autumn it passes an hour twice."""
    pause = later.time[0] - earlier.time[-1]
    is_on_beat = off_beat(pause, later.interval[0]) <= BEAT_SLACK
    return bool(pause > 0 or (is_on_beat and pause > -_REPEATED_HOUR))


def _misfit(earlier: Rows, later: Rows) -> tuple[float, ...]:
    """Rank a series as the one before another: by its place in the file, its beat and its level."""
    pause = later.time[0] - earlier.time[-1]
    shift = off_beat(pause, later.interval[0])
    return (
        earlier.source[0] != later.source[0],
        shift // BEAT_SLACK if shift <= _NEAR_BEAT else FAR,
        pause <= 0,
        abs(later.glucose.mean() - earlier.glucose.mean()),
    )
