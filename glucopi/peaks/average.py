"""Average peaks into the one representative peak that the model is fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from glucopi.common.arrays import Bools, Floats, Indices
from glucopi.peaks.find import Peak
from glucopi.trace import STEP_MINUTES

PEAK_COUNT = 5
FEWEST_PEAKS = 3
WIDTH_RATIO = 2
"""The paper averages 3 to 5 peaks of comparable width. Here that means that the widest is at most
so many times as wide as the narrowest."""


@dataclass(frozen=True, eq=False)
class RepresentativePeak:
    """The point-by-point average of some peaks, every 15 minutes."""

    glucose_mmol_l: Floats
    top_index: int

    @property
    def set_point_mmol_l(self) -> float:
        """The level that the model's control steers toward: the average's minimum."""
        return float(self.glucose_mmol_l.min())

    @property
    def height_mmol_l(self) -> float:
        """The maximum's height over the set point."""
        return float(self.glucose_mmol_l.max()) - self.set_point_mmol_l

    @property
    def width_minutes(self) -> float:
        """The time from the first value to the last."""
        return float(self.minutes[-1] - self.minutes[0])

    @property
    def minutes(self) -> Floats:
        """The time of each value, from the maximum."""
        return (np.arange(len(self.glucose_mmol_l), dtype=float) - self.top_index) * STEP_MINUTES


def average_peaks(peaks: Sequence[Peak]) -> RepresentativePeak:
    """Line one or more peaks up at their maxima, and average them.

    The average has the median number of samples on each side. A shorter peak holds its end value.
    """
    if len(peaks) == 1:
        return RepresentativePeak(np.array(peaks[0].glucose_mmol_l), peaks[0].top_index)
    before = round(median(peak.top_index for peak in peaks))
    after = round(median(len(peak.glucose_mmol_l) - 1 - peak.top_index for peak in peaks))
    total = np.zeros(before + 1 + after)
    for peak in peaks:
        total += _around_top(peak, before, after)
    return RepresentativePeak(total / len(peaks), before)


def _around_top(peak: Peak, before: int, after: int) -> tuple[float, ...]:
    """Return a peak's maximum, with so many values before and after it."""
    values, top = peak.glucose_mmol_l, peak.top_index
    held = values[:1] * before + values + values[-1:] * after
    return held[top : top + before + 1 + after]


def are_comparable(peaks: Sequence[Peak], choices: Indices) -> Bools:
    """Say for each row of indices into ``peaks`` whether those peaks are of comparable width."""
    widths = np.array([peak.width_minutes for peak in peaks])[choices.T]
    return np.asarray(widths.max(axis=0) <= WIDTH_RATIO * widths.min(axis=0))
