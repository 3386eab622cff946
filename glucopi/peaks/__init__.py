"""Find, brush and average the glucose peaks of a window."""

from glucopi.peaks.average import (
    FEWEST_PEAKS,
    PEAK_COUNT,
    WIDTH_RATIO,
    RepresentativePeak,
    are_comparable,
    average_peaks,
)
from glucopi.peaks.brush import Time, brush_peak, parse_time
from glucopi.peaks.find import Peak, Peaks, Rise, find_rises
from glucopi.peaks.period import Period, cut_period

__all__ = [
    "FEWEST_PEAKS",
    "PEAK_COUNT",
    "WIDTH_RATIO",
    "Peak",
    "Peaks",
    "Period",
    "RepresentativePeak",
    "Rise",
    "Time",
    "are_comparable",
    "average_peaks",
    "brush_peak",
    "cut_period",
    "find_rises",
    "parse_time",
]
