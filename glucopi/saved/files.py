"""Take whatever file a user has, an export or a saved analysis, through the pipeline."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from glucopi import saved
from glucopi.analysis import Analysis, analyze, analyze_period, open_window, todays_reference
from glucopi.finding import ScoredPeriod
from glucopi.readers import read
from glucopi.reference import Reference
from glucopi.trace import Day, Recording, choose_window


def read_recording(content: bytes, options: Mapping[str, str]) -> Recording:
    """Return the readings of an export, or of a saved analysis."""
    return saved.load(content).recording if saved.is_saved(content) else read(content, **options)


def read_period(
    content: bytes, options: Mapping[str, str], read: Callable[..., Recording] = read
) -> ScoredPeriod:
    """Return the days of a saved analysis, or an export's default days with no peaks suggested."""
    if saved.is_saved(content):
        return saved.load(content).period
    return open_window(read(content, **options), suggest=False)


def analyze_content(
    content: bytes,
    options: Mapping[str, str],
    *,
    start: Day | None = None,
    end: Day | None = None,
    region: bool = True,
    reference: Reference | None = None,
    reanalyze: bool = False,
) -> Analysis:
    """Analyse an export, usable peaks or not. A saved analysis stays as it was, unless asked."""
    if not saved.is_saved(content):
        period = open_window(read(content, **options), start, end)
        analysis = analyze_period(period, period.suggested, reference)
    else:
        analysis = _reopened(saved.load(content), start, end, reference, reanalyze)
    return analysis.with_region() if region else analysis


def _reopened(
    kept: Analysis, start: Day | None, end: Day | None, reference: Reference | None, anew: bool
) -> Analysis:
    window = choose_window(kept.recording, start, end) if start or end else kept.window
    if window == kept.window and not anew:
        return replace(kept, reference=reference or kept.reference)
    reference = reference or todays_reference(kept.reference)
    if kept.hand_picked and window == kept.window:
        first, last = window.first, window.last
        return analyze(
            kept.recording, kept.peaks, start=first, end=last, region=False, reference=reference
        )
    period = open_window(kept.recording, window.first, window.last)
    return analyze_period(period, period.suggested, reference)
