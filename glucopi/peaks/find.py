"""Find the glucose peaks in a trace, and the candidates among them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from itertools import pairwise
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.ndimage import gaussian_filter1d

from glucopi.trace import STEP_MINUTES, Segment, name_limits

SMALLEST_RISE_MMOL_L = 1.0
DURATION_MINUTES = (60, 480)
FOOT_SHARE = 0.05
"""The trace is at a peak's foot when it is within this share of the peak's height."""
RETURN_SHARE = 0.5
"""A candidate ends within this share of its height of where it began."""
CLIPPED = "the sensor was at its"
"""The first words of a clipped rise's obstacle. The name of the limit follows them."""


@dataclass(frozen=True)
class Peak:
    """A rise and fall of glucose, with its values every 15 minutes from ``start`` to ``end``."""

    start: datetime
    end: datetime
    glucose_mmol_l: tuple[float, ...] = field(repr=False)

    @property
    def top_index(self) -> int:
        """The index of the maximum."""
        return self.glucose_mmol_l.index(max(self.glucose_mmol_l))

    @property
    def top(self) -> datetime:
        """The time of the maximum."""
        return self.start + (self.end - self.start) * self.top_index / self._steps

    @property
    def height_mmol_l(self) -> float:
        """The rise from the lowest point before the maximum to the maximum."""
        return max(self.glucose_mmol_l) - min(self.glucose_mmol_l[: self.top_index + 1])

    @property
    def width_minutes(self) -> int:
        """The time from start to end."""
        return self._steps * STEP_MINUTES

    @property
    def _steps(self) -> int:
        return len(self.glucose_mmol_l) - 1

    def returns(self, share: float = RETURN_SHARE) -> bool:
        """Whether the peak ends within a share of its height of where it began."""
        return abs(self.glucose_mmol_l[-1] - self.glucose_mmol_l[0]) <= share * self.height_mmol_l

    def overlaps(self, other: "Peak") -> bool:
        """Whether the two share more than a foot."""
        return self.start < other.end and other.start < self.end


Peaks: TypeAlias = tuple[Peak, ...]


class Rise(NamedTuple):
    """A rise of glucose, and in words what keeps it from being scored, if anything does."""

    peak: Peak
    obstacle: str


def cut_peak(segment: Segment, first: int, last: int) -> Peak:
    """Return the samples from ``first`` to ``last``, inclusive, as a peak."""
    start, end = segment.times[first].item(), segment.times[last].item()
    return Peak(start, end, tuple(segment.glucose_mmol_l[first : last + 1].tolist()))


def limit_reached(segment: Segment, first: int, last: int) -> str:
    """Name the sensor's limit that is reached from ``first`` to ``last``; nothing if none is."""
    during = slice(first, last + 1)
    at_limit = segment.glucose_mmol_l[during][segment.clipped[during]]
    return name_limits(at_limit) if len(at_limit) else ""


def valleys(segment: Segment) -> list[int]:
    """Return the minima of the smoothed trace, with the segment's two ends."""
    slope = np.diff(gaussian_filter1d(segment.glucose_mmol_l, 1.0, mode="nearest"))
    minima = np.flatnonzero((slope[:-1] <= 0) & (slope[1:] > 0)) + 1
    return [0, *minima.tolist(), len(segment.times) - 1]


def find_feet(segment: Segment, left: int, right: int) -> tuple[int, int] | None:
    """Find where the peak between two valleys begins and ends; None if it has no summit."""
    # So few values are handled faster as a list than as an array.
    glucose = segment.glucose_mmol_l[left : right + 1].tolist()
    top = glucose.index(max(glucose))
    if top in (0, len(glucose) - 1):
        return None
    lowest = min(glucose[:top])
    foot = lowest + FOOT_SHARE * (glucose[top] - lowest)
    end_level = max(foot, min(glucose[top + 1 :]))
    first = next(at for at in range(top - 1, -1, -1) if glucose[at] <= foot)
    last = next(at for at in range(top + 1, len(glucose)) if glucose[at] <= end_level)
    return left + first, left + last


def find_rises(segments: Iterable[Segment], sigma_mmol_l: float) -> Iterator[Rise]:
    """Yield every rise of 1 mmol/L or more. Those with no obstacle are the candidates."""
    for segment in segments:
        for first, last in _feet_of_rises(segment):
            peak = cut_peak(segment, first, last)
            if peak.height_mmol_l >= SMALLEST_RISE_MMOL_L:
                limit = limit_reached(segment, first, last)
                at_gap = last == len(segment.times) - 1
                yield Rise(peak, _obstacle(peak, sigma_mmol_l, limit, at_gap))


def _feet_of_rises(segment: Segment) -> Iterator[tuple[int, int]]:
    """Yield the first and last sample of what rises between each valley and the next."""
    glucose = segment.glucose_mmol_l.tolist()
    end = len(glucose) - 1
    for left, right in pairwise(valleys(segment)):
        piece = glucose[left : right + 1]
        if max(piece) - min(piece) < SMALLEST_RISE_MMOL_L:
            continue
        stops_on_the_way_up = right == end and piece.index(max(piece)) == len(piece) - 1
        if stops_on_the_way_up:
            yield left + piece.index(min(piece)), end
        elif feet := find_feet(segment, left, right):
            yield feet


def _obstacle(peak: Peak, sigma_mmol_l: float, limit: str, at_gap: bool) -> str:
    shortest, longest = DURATION_MINUTES
    returns = peak.returns()
    ends_high = not returns and peak.glucose_mmol_l[-1] > peak.glucose_mmol_l[0]
    obstacles = {
        "it is smaller than this person's usual swing (SD)": peak.height_mmol_l < sigma_mmol_l,
        f"{CLIPPED} {limit}": bool(limit) and peak.top < peak.end,
        "the readings stop before it comes back down": ends_high and at_gap,
        "it comes less than halfway back before the next rise": ends_high,
        "it ends far below where it began": not returns,
        f"it lasts under {shortest // 60} hour": peak.width_minutes < shortest,
        f"it lasts over {longest // 60} hours": peak.width_minutes > longest,
    }
    return next((reason for reason, holds in obstacles.items() if holds), "")
