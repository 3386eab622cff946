"""Episodes of low and high glucose (Battelino et al. 2023, doi:10.1016/S2213-8587(22)00319-9).

One begins with 15 minutes in a row beyond a threshold, and ends with 15 minutes back within it.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from glucopi.common.arrays import MINUTE, Bools, Floats
from glucopi.metrics.bands import HIGH, LOW, THRESHOLDS, VERY_HIGH, VERY_LOW, possible_values
from glucopi.trace import Recording, in_real_time, minutes_represented

_Span: TypeAlias = tuple[int, int]

EPISODE_BANDS = {
    "low": (VERY_LOW, LOW),
    "very_low": (VERY_LOW, VERY_LOW),
    "extended_low": (VERY_LOW, LOW),
    "high": (HIGH, VERY_HIGH),
    "very_high": (VERY_HIGH, VERY_HIGH),
    "extended_high": (VERY_HIGH, VERY_HIGH),
}
"""The first and last band of each kind."""

_WORST_FIRST = ("very_low", "extended_low", "low", "very_high", "extended_high", "high")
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
    """Very low and extended lows also count as low, and likewise for the highs."""

    low: int = 0
    very_low: int = 0
    extended_low: int = 0
    high: int = 0
    very_high: int = 0
    extended_high: int = 0


def find_episodes(recording: Recording) -> list[Episode]:
    """List the episodes of every kind, in order of their start."""
    recording, wall_clock = in_real_time(recording)
    band = THRESHOLDS[recording.unit].band_of(possible_values(recording)[0])
    steps = np.diff(recording.times, prepend=recording.times[0]) / MINUTE
    # Where a device logs a change of its clock but not by how much, a skipped hour is no gap.
    skips_an_hour = np.isin(recording.times, recording.breaks) & (steps > 60)
    minute = np.cumsum(np.where(skips_an_hour, steps - 60, steps))
    cadence = minutes_represented(recording.times)
    timeline = _Timeline(minute, cadence)
    beyond = {kind: (low <= band) & (band <= high) for kind, (low, high) in EPISODE_BANDS.items()}
    # Clocks jitter, so a duration counts to the nearest whole reading.
    usual = _LEAST_MINUTES - cadence / 2
    plain_kinds = ("low", "very_low", "high", "very_high")
    spans = {kind: timeline.spans(beyond[kind], usual) for kind in plain_kinds}
    over_two_hours, two_hours = _EXTENDED_MINUTES + cadence / 2, _EXTENDED_MINUTES - cadence / 2
    spans["extended_low"] = timeline.spans(beyond["low"], over_two_hours)
    spans["extended_high"] = _until_back_in_range(
        timeline.spans(beyond["very_high"], two_hours), spans["high"]
    )

    episodes, glucose = [], recording.glucose_mmol_l
    for kind, own_spans in spans.items():
        for first, last in own_spans:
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


class _Timeline(NamedTuple):
    """For each reading, the minutes since the first, and the minutes that it stands for."""

    minute: Floats
    cadence: Floats

    def spans(self, beyond: Bools, minutes_to_begin: Floats) -> list[_Span]:
        """Return the first and last reading of each episode beyond a threshold."""
        if not beyond.any():
            return []
        minutes_to_end = _LEAST_MINUTES - self.cadence / 2
        after_gap = np.diff(self.minute, prepend=-np.inf) > _LONGEST_GAP_MINUTES
        run_starts = np.flatnonzero(after_gap | np.diff(beyond, prepend=False))
        spans: list[_Span] = []
        is_open = False
        for first, stop in pairwise([*run_starts.tolist(), len(beyond)]):
            last = stop - 1
            lasts = self.minute[last] - self.minute[first] + self.cadence[last]
            is_back = not beyond[first] and lasts > minutes_to_end[last]
            if after_gap[first] or is_back:
                is_open = False
            if beyond[first] and is_open:
                spans[-1] = (spans[-1][0], last)
            elif beyond[first] and lasts > minutes_to_begin[last]:
                spans.append((first, last))
                is_open = True
        return spans


def _until_back_in_range(very_long: list[_Span], highs: list[_Span]) -> list[_Span]:
    """An extended high begins with two hours very high, and ends only with the high around it."""
    extended = []
    for high_first, high_last in highs:
        starts = [first for first, _ in very_long if high_first <= first <= high_last]
        if starts:
            extended.append((starts[0], high_last))
    return extended
