"""Reasons to read a result with care, in plain words."""

import math
from collections.abc import Iterable, Iterator, Sequence

from glucopi.common.wording import capital, count, format_duration, format_time
from glucopi.control import POOR_MISMATCH, UNDEFINED, Fit
from glucopi.finding.result import Finding
from glucopi.finding.scored import ScoredPeriod
from glucopi.metrics import RECENT_INSULIN_DAYS, caveats, gmi_caution
from glucopi.peaks import FEWEST_PEAKS, PEAK_COUNT, WIDTH_RATIO, Peak
from glucopi.reference import BUILTIN_NAME, Reference
from glucopi.trace import FEWEST_DAYS, two_series_cautions

SIMULATED = "These readings are simulated. They are not a real person's."
_SENSORS_CHECKED = ("Libre", "Dexcom")
_FEW_HEALTHY = 40
_FAR_APART = 0.15
"""On the map. About nine in ten sets of suggested peaks land nearer than this."""


def finding_cautions(finding: Finding) -> tuple[str, ...]:
    """List what changes the reading of a finding: in its readings, and in its reference."""
    has_limit = finding.period.score is not None
    of_reference = reference_cautions(finding.reference, has_limit=has_limit)
    return (*data_cautions(finding.period), *of_reference)


def all_notices(period: ScoredPeriod, cautions: Iterable[str]) -> tuple[str, ...]:
    """List word of newer readings, some cautions, the metrics' caveats and the reader's notices."""
    notices = [
        period.newer.notice if period.newer else "",
        *cautions,
        *caveats(period.metrics),
        gmi_caution(period.metrics),
        *period.recording.notices,
    ]
    # A reader's notice that changes the reading is among the cautions too.
    return tuple(dict.fromkeys(filter(None, notices)))


def data_cautions(period: ScoredPeriod, *, with_figures: bool = True) -> Iterator[str]:
    """Yield what about a window's readings changes the reading of its finding.

    Without its figures, a kind of caution has the same words for every window.
    """
    recording = period.recording
    if recording.simulated:
        yield SIMULATED
    disputed = two_series_cautions(recording)
    if with_figures:
        yield from disputed
    elif disputed:
        yield "The file holds two series that disagree, and only one was read."
    yield from period.remarks
    yield from _patient_cautions(period, with_figures=with_figures)
    if clipped := period.clipped_peaks:
        peaks = count(clipped, "peak") if with_figures else "some peaks"
        yield (
            f"The sensor was at its {period.clipping_limit} in {peaks}. "
            "Leaving such peaks out may bias strength and delay."
        )
    if period.is_short:
        days = f"{period.days} days" if with_figures else f"under {FEWEST_DAYS} days"
        yield f"The readings add up to {days}, so other days may give another result."
    if recording.sensor not in ("", *_SENSORS_CHECKED):
        yield (
            f"The sensor is {recording.sensor}'s. Strength and delay were checked on Libre and "
            "Dexcom, and another sensor can shift them."
        )


def _patient_cautions(period: ScoredPeriod, *, with_figures: bool) -> Iterator[str]:
    wearer, doses = period.wearer, len(period.recording.insulin)
    logged = (
        f"insulin was logged ({count(doses, 'dose')})" if with_figures else "insulin was logged"
    )
    if wearer.is_assumed and doses:
        yield f"Diabetes is assumed, as {logged}."
    elif wearer.is_assumed:
        yield (
            f"Diabetes is assumed, as insulin was logged in the {RECENT_INSULIN_DAYS} days before "
            "these."
        )
    elif doses and not wearer.has_diabetes:
        yield (
            f"{capital(logged)}, so strength and delay mix the treatment with the body's own "
            "control."
        )
    if wearer.kind == "pregnancy":
        yield (
            "These goals are for type 1 in pregnancy; for type 2 and gestational diabetes the "
            "consensus sets only the range. The model's paper studied nobody who was pregnant."
        )


def reference_cautions(reference: Reference, *, has_limit: bool = True) -> Iterator[str]:
    """Yield what about a reference changes the reading of a finding."""
    if reference.name != BUILTIN_NAME:
        yield f"Compared with {reference.describe()}, not with the built-in reference."
    if has_limit and not reference.has_all_peaks:
        yield (
            "That reference has no all-peaks points, so its limit may be far too low. "
            "Build it again from its recordings."
        )
    healthy = len(reference.healthy_scores)
    if has_limit and healthy < _FEW_HEALTHY:
        yield f"The limit rests on only {healthy} healthy people, so it is uncertain itself."
    if has_limit and reference.healthy_gain is None:
        yield (
            "Control strength is compared with the built-in healthy people, as the saved or loaded "
            "reference has no values for it."
        )


def choice_cautions(peaks: Sequence[Peak], fit: Fit | None) -> Iterator[str]:
    """Yield cautions about the chosen peaks and their fit, on which the finding does not rest."""
    yield from peak_cautions(peaks)
    if fit:
        yield from fit_cautions(fit)


def peak_cautions(peaks: Sequence[Peak]) -> Iterator[str]:
    """Yield cautions about the number and shape of the chosen peaks."""
    usual = f"The method averages {FEWEST_PEAKS} to {PEAK_COUNT}"
    if 0 < len(peaks) < FEWEST_PEAKS:
        yield f"Only {count(len(peaks), 'peak')} chosen. {usual}; fewer leave more noise."
    if len(peaks) > PEAK_COUNT:
        yield f"{len(peaks)} peaks chosen. {usual}; more blur the peak's shape."
    widths = [peak.width_minutes for peak in peaks]
    if widths and max(widths) > WIDTH_RATIO * min(widths):
        yield (
            f"The peaks are of very unequal width ({format_duration(min(widths))} to "
            f"{format_duration(max(widths))}), so their average may resemble none of them."
        )
    if open_ended := [format_time(peak.top) for peak in peaks if not peak.returns()]:
        yield (
            f"Glucose does not end where it began at {', '.join(open_ended)}. "
            "The model assumes a return to the starting level."
        )


def fit_cautions(fit: Fit) -> Iterator[str]:
    """Yield cautions about where the descent stopped."""
    if fit.is_poor:
        yield (
            f"Poor fit: the mismatch is {fit.mismatch:.3f}, above the paper's {POOR_MISMATCH}. "
            "The model does not describe these peaks well; try peaks with a single summit."
        )
    if fit.stop_reason == "step limit":
        yield f"The fit was still improving when it reached its limit of {fit.steps:,} steps."


def why_no_fit(period: ScoredPeriod, peaks: Sequence[Peak]) -> str:
    """Say why the chosen peaks have no fit."""
    if peaks:
        return UNDEFINED
    if not period.suggested:
        return "These days hold no usable peak to fit the model to."
    return "No peaks are chosen. Choose 3 to 5, or click Suggest."


def explain_distance(fit: Fit | None, period: ScoredPeriod) -> str:
    """Say which point to go by if the chosen peaks' lies far from that of all peaks."""
    score = period.score
    if not (fit and score) or math.dist(fit.point, score.point) < _FAR_APART:
        return ""
    return "Go by the dot: it rests on all peaks, and the diamond only on the few chosen ones."
