"""Episodes of low and high glucose (Battelino et al. 2023, doi:10.1016/S2213-8587(22)00319-9).

One begins with 15 minutes in a row beyond a threshold, and ends with 15 minutes back within it.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np

from glucopi.common.arrays import MINUTE, Bools, Floats
from glucopi.metrics.bands import HIGH, LOW, THRESHOLDS, VERY_HIGH, VERY_LOW, possible_values
from glucopi.trace import Recording, in_real_time, minutes_represented

EPISODE_BANDS = {
    "low": (VERY_LOW, LOW),
    "very_low": (VERY_LOW, VERY_LOW),
    "extended_low": (VERY_LOW, LOW),
    "high": (HIGH, VERY_HIGH),
    "very_high": (VERY_HIGH, VERY_HIGH),
}
"""The first and last band of each kind."""

_WORST_FIRST = ("very_low", "extended_low", "low", "very_high", "high")
_LEAST_MINUTES = 15
_EXTENDED_MINUTES = 120
_LONGEST_GAP_MINUTES = 45
"""As in iglu, a longer gap ends an episode."""


@dataclass(frozen=True)
class Episode:
    """One episode. Its ``kind`` is an attribute of ``EpisodeCounts``.

    Both times are on the clock as it stood at the start, so that they are its duration apart.

    Attributes:
        extreme_mmol_l: The lowest reading of a low, or the highest of a high.
        at_limit: Whether that reading is at the sensor's limit, so that glucose may have gone on.
    """

    kind: str
    start: datetime
    end: datetime
    extreme_mmol_l: float
    at_limit: bool

    @property
    def minutes(self) -> float:
        """The duration."""
        return (self.end - self.start).total_seconds() / 60


@dataclass(frozen=True)
class EpisodeCounts:
    """The very low and extended ones also count as low, and the very high ones as high."""

    low: int = 0
    very_low: int = 0
    extended_low: int = 0
    high: int = 0
    very_high: int = 0


def find_episodes(recording: Recording) -> list[Episode]:
    """List the episodes of every kind, in order of their start."""
    recording, wall_clock = in_real_time(recording)
    band = THRESHOLDS[recording.unit].band_of(possible_values(recording)[0])
    steps = np.diff(recording.times, prepend=recording.times[0]) / MINUTE
    # Where a device logs a change of its clock but not by how much, a skipped hour is no gap.
    minute = np.cumsum(steps - 60 * (np.isin(recording.times, recording.breaks) & (steps > 60)))
    cadence = minutes_represented(recording.times)
    # Clocks jitter, so a duration counts to the nearest whole reading.
    usual, extended = _LEAST_MINUTES - cadence / 2, _EXTENDED_MINUTES + cadence / 2
    kinds = {
        kind: ((first <= band) & (band <= last), extended if kind == "extended_low" else usual)
        for kind, (first, last) in EPISODE_BANDS.items()
    }
    episodes, glucose = [], recording.glucose_mmol_l
    for kind, (beyond, to_begin) in kinds.items():
        for first, last in _spans(beyond, minute, cadence, to_begin, usual):
            start = wall_clock[first].item()
            elapsed = (recording.times[last] - recording.times[first]).item()
            end = start + elapsed + timedelta(minutes=cadence[last])
            during = slice(first, last + 1)
            extreme = glucose[during].min() if kind.endswith("low") else glucose[during].max()
            at_limit = recording.clipped[during][glucose[during] == extreme].any()
            episodes.append(Episode(kind, start, end, float(extreme), bool(at_limit)))
    return sorted(episodes, key=lambda episode: episode.start)


def by_severity(episodes: Iterable[Episode]) -> list[Episode]:
    """Put episodes in the order in which they matter: by kind, and of a kind the longest first."""
    return sorted(episodes, key=lambda one: (_WORST_FIRST.index(one.kind), -one.minutes))


def _spans(
    beyond: Bools, minute: Floats, cadence: Floats, to_begin: Floats, to_end: Floats
) -> Iterator[tuple[int, int]]:
    """Yield the first and last reading of each episode."""
    if not beyond.any():
        return
    after_gap = np.diff(minute, prepend=-np.inf) > _LONGEST_GAP_MINUTES
    runs = np.flatnonzero(after_gap | np.diff(beyond, prepend=False))
    span = None
    for first, stop in pairwise([*runs.tolist(), len(beyond)]):
        last = stop - 1
        lasts = minute[last] - minute[first] + cadence[last]
        if span and (after_gap[first] or (not beyond[first] and lasts > to_end[last])):
            yield span
            span = None
        if beyond[first] and (span or lasts > to_begin[last]):
            span = (span[0] if span else first, last)
    if span:
        yield span
