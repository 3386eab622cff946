"""Subsets of a window's peaks that are worth comparing."""

from datetime import timedelta
from typing import NamedTuple

from glucopi.common.errors import AnalysisError
from glucopi.finding.delay import Score, score_points
from glucopi.finding.scored import ScoredPeriod
from glucopi.finding.suggest import suggest_peaks
from glucopi.peaks import Peak, Peaks, Period
from glucopi.trace import Window


def leave_one_out(peaks: Peaks) -> dict[Peak, Peaks]:
    """Map each peak to the others. A single peak cannot be left out."""
    if len(peaks) < 2:
        return {}
    return {peak: tuple(other for other in peaks if other != peak) for peak in peaks}


class Half(NamedTuple):
    """Half of a window: its days, its suggested peaks, and the delay score of all its peaks."""

    name: str
    days: Window
    peaks: Peaks
    score: Score


def by_half(period: ScoredPeriod) -> list[Half]:
    """Score each half of the window. A peak is in the half that has its summit."""
    window = period.window
    middle = window.first + timedelta(days=window.days // 2)
    parts = Window(window.first, middle - timedelta(days=1)), Window(middle, window.last)
    halves = []
    for name, days in zip(half_names(period), parts, strict=True):
        own = [peak for peak in period.candidates if days.first <= peak.top.date() <= days.last]
        fits = {peak: period.fit_alone(peak) for peak in own}
        score = score_points([fit.point for fit in fits.values() if fit])
        if score is None:
            raise AnalysisError(
                f"These days have no candidate peak for “{name}”. "
                "Choose other days, or pick peaks yourself and name the selection."
            )
        halves.append(Half(name, days, suggest_peaks(fits, period.sigma_mmol_l), score))
    return halves


def half_names(period: Period) -> tuple[str, str]:
    """Name the two halves of the window."""
    return ("Week 1", "Week 2") if period.window.days in (14, 15) else ("First half", "Second half")
