"""Turn a span of time that someone marked into a peak, or say why it is not one."""

from collections.abc import Sequence
from datetime import datetime
from typing import TypeAlias

import numpy as np

from glucopi.common.errors import AnalysisError
from glucopi.common.wording import format_time
from glucopi.peaks.find import Peak, cut_peak, limit_reached
from glucopi.peaks.period import Period
from glucopi.peaks.snap import LONGEST_MINUTES, snap
from glucopi.trace import LONGEST_BRIDGE, STEP, Segment

Time: TypeAlias = datetime | np.datetime64 | str

FLAT_MMOL_L = 0.5
"""A smaller rise than this is within a sensor's noise."""

_FLAT = "Glucose barely rises there, so there is no peak to fit. Choose a clear rise and fall."
_NO_SUMMIT = "That span holds a slope but no summit. Include both the rise and the fall of a peak."
_GAP = (
    "That span runs into a gap in the readings, so the peak's shape is unknown. "
    "Choose a peak where the line is unbroken."
)


def brush_peak(
    period: Period, start: Time, end: Time, *, exact: bool = False, chosen: Sequence[Peak] = ()
) -> Peak:
    """Return the peak in a span, snapped to its feet.

    The span is kept as marked if ``exact`` is set, or if it is already that of a candidate.

    Raises:
        AnalysisError: The span has a gap or no peak, or the peak is clipped or meets a chosen one.
    """
    begin, finish = sorted((parse_time(start), parse_time(end)))
    segment = _segment_under(period, begin, finish)
    first, last = segment.nearest(begin), segment.nearest(finish)
    overshoot = max(segment.times[0] - begin, finish - segment.times[-1])
    if overshoot > LONGEST_BRIDGE:
        # A drag that only slips off the end of the line still shows which peak was meant.
        only_slipped = not exact and overshoot < (finish - begin) / 2
        if not (only_slipped and _snaps_to_candidate(period, segment, first, last)):
            raise _off_the_line(period, begin, finish)
    keeps_span = exact or cut_peak(segment, first, last) in period.candidates
    if not keeps_span:
        first, last = _snap(segment, first, last)
    if last - first < 2:
        raise AnalysisError("That span is too short for a peak. Mark at least half an hour.")
    peak = cut_peak(segment, first, last)
    for other in chosen:
        if peak.overlaps(other):
            raise AnalysisError(
                f"That overlaps the peak already chosen at {format_time(other.top)}. "
                "Adjust or remove that peak, or choose another."
            )
    _check_shape(peak)
    if limit := limit_reached(segment, first, last):
        raise AnalysisError(
            f"The sensor was at its {limit} during that peak, so its true shape is unknown. "
            "Choose another."
        )
    return peak


def parse_time(time: Time) -> np.datetime64:
    """Read a wall-clock time given as a datetime or in ISO 8601. A time zone is ignored."""
    try:
        moment = time if isinstance(time, datetime) else datetime.fromisoformat(str(time))
        return np.datetime64(moment.replace(tzinfo=None), "s")
    except (TypeError, ValueError):
        raise AnalysisError(
            f"{str(time)[:30]!r} is not a time. Write it like 2024-03-31 08:15."
        ) from None


def _segment_under(period: Period, begin: np.datetime64, finish: np.datetime64) -> Segment:
    touched = [
        segment
        for segment in period.segments
        if segment.times[0] - STEP / 2 <= finish and begin <= segment.times[-1] + STEP / 2
    ]
    if len(touched) != 1:
        raise _off_the_line(period, begin, finish)
    return touched[0]


def _off_the_line(period: Period, begin: np.datetime64, finish: np.datetime64) -> AnalysisError:
    if period.window.start <= begin and finish <= period.window.stop:
        return AnalysisError(_GAP)
    return AnalysisError(
        f"That span is outside the analysed days, {period.window}. "
        "Choose a peak that lies wholly within them, or change the dates."
    )


def _snaps_to_candidate(period: Period, segment: Segment, first: int, last: int) -> bool:
    feet = snap(segment, first, last)
    return feet is not None and cut_peak(segment, *feet) in period.candidates


def _snap(segment: Segment, first: int, last: int) -> tuple[int, int]:
    if feet := snap(segment, first, last):
        return feet
    spread = np.ptp(segment.glucose_mmol_l[first : last + 1])
    raise AnalysisError(_FLAT if spread < FLAT_MMOL_L and last - first >= 2 else _NO_SUMMIT)


def _check_shape(peak: Peak) -> None:
    if peak.width_minutes > LONGEST_MINUTES:
        raise AnalysisError(
            f"That span is longer than {LONGEST_MINUTES // 60} hours. Mark a single rise and fall."
        )
    if np.ptp(peak.glucose_mmol_l) < FLAT_MMOL_L:
        raise AnalysisError(_FLAT)
    if max(peak.glucose_mmol_l) in (peak.glucose_mmol_l[0], peak.glucose_mmol_l[-1]):
        raise AnalysisError(_NO_SUMMIT)
    if peak.height_mmol_l < FLAT_MMOL_L:
        raise AnalysisError(_FLAT)
