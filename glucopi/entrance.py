"""Take whatever file a user has, an export or a saved analysis, through the pipeline."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias, TypeVar

from glucopi import saved
from glucopi.analysis import (
    Analysis,
    analyze_period,
    open_window,
    resolve_peaks,
    score_anew,
    todays_reference,
)
from glucopi.finding import ScoredPeriod
from glucopi.metrics import PatientKind
from glucopi.reference import Reference
from glucopi.trace import Day, Recording, choose_window

Opened: TypeAlias = saved.Saved | Recording
_Read = TypeVar("_Read")


def open_file(content: bytes, read: Callable[[bytes], _Read]) -> saved.Saved | _Read:
    """Open a saved analysis, and leave any other file to a reader. Only this tells them apart."""
    return saved.from_bytes(content) if saved.is_saved(content) else read(content)


def recording_of(opened: Opened) -> Recording:
    """Return the readings."""
    return opened if isinstance(opened, Recording) else opened.analysis.recording


def period_of(opened: Opened) -> ScoredPeriod:
    """Return the days of a saved analysis, or an export's default days with no peaks suggested."""
    if isinstance(opened, Recording):
        return open_window(opened, suggest=False)
    return opened.analysis.period


def analysis_of(
    opened: Opened,
    *,
    start: Day | None = None,
    end: Day | None = None,
    region: bool = True,
    reference: Reference | None = None,
    reanalyze: bool = False,
    patient: PatientKind | None = None,
) -> Analysis:
    """Analyse an export, usable peaks or not. A saved analysis stays as it was, unless asked."""
    if isinstance(opened, Recording):
        period = open_window(opened, start, end, patient=patient)
        analysis = analyze_period(period, period.suggested, reference)
    else:
        kept = opened.analysis.for_patient(patient or opened.analysis.patient)
        analysis = _reopened(kept, start, end, reference, reanalyze)
    return analysis.with_region() if region else analysis


def _reopened(
    kept: Analysis, start: Day | None, end: Day | None, reference: Reference | None, anew: bool
) -> Analysis:
    window = choose_window(kept.recording, start, end) if start or end else kept.window
    if window == kept.window and not anew:
        return replace(kept, reference=reference or kept.reference)
    reference = reference or todays_reference(kept.reference)
    if window != kept.window:
        period = open_window(kept.recording, window.first, window.last, patient=kept.patient)
        return analyze_period(period, period.suggested, reference)
    period = score_anew(kept.period)
    has_own_peaks = kept.hand_picked and kept.peaks
    chosen = resolve_peaks(period, kept.peaks) if has_own_peaks else period.suggested
    return analyze_period(period, chosen, reference)
