"""Subsets of a window's peaks that are worth comparing."""

from datetime import timedelta

from glucopi.common.errors import AnalysisError
from glucopi.finding.delay import Score, score_points
from glucopi.finding.scored import ScoredPeriod
from glucopi.finding.suggest import suggest_peaks
from glucopi.peaks import Peak, Peaks, Period


def leave_one_out(peaks: Peaks) -> dict[Peak, Peaks]:
    """Map each peak to the others. A single peak cannot be left out."""
    if len(peaks) < 2:
        return {}
    return {peak: tuple(other for other in peaks if other != peak) for peak in peaks}


def by_half(period: ScoredPeriod) -> dict[str, tuple[Peaks, Score]]:
    """Give each half of the window its suggested peaks, and the delay score of all its peaks."""
    middle = period.window.first + timedelta(days=period.window.days // 2)
    halves, sigma = {}, period.sigma_mmol_l
    for name, is_later in zip(half_names(period), (False, True), strict=True):
        own = [peak for peak in period.candidates if (peak.top.date() >= middle) == is_later]
        fits = {peak: period.fit_alone(peak) for peak in own}
        if (score := score_points([fit.point for fit in fits.values() if fit])) is None:
            raise AnalysisError(
                f"These days have no candidate peak for “{name}”. "
                "Choose other days, or pick peaks yourself and name the selection."
            )
        halves[name] = suggest_peaks(fits, sigma), score
    return halves


def half_names(period: Period) -> tuple[str, str]:
    """Name the two halves of the window."""
    return ("Week 1", "Week 2") if period.window.days in (14, 15) else ("First half", "Second half")
