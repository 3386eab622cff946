"""Results as rows of plain values. The pages' tables and the CSV downloads share them."""

import math
from dataclasses import asdict
from itertools import pairwise

from glucopi.analysis import open_window, todays_reference
from glucopi.control import Fit
from glucopi.finding import Finding, ScoredPeriod, compare_scores, peak_gain, subsets
from glucopi.metrics import compute_metrics
from glucopi.peaks import average_peaks
from glucopi.summary import (
    Summary,
    delay_columns,
    metric_columns,
    summarize_delay,
    summarize_metrics,
    summarize_peak,
)
from glucopi.web.state.patient import Patient
from glucopi.web.state.workspace import Workspace


def candidate_rows(patient: Patient) -> list[Summary]:
    """Describe every candidate and chosen peak, with its fit alone."""
    period = patient.period
    peaks = sorted({*period.candidates, *patient.peaks}, key=lambda peak: peak.start)
    fitted = period.fitted
    fits = {peak: fitted.get(peak) or patient.fit_of((peak,)) for peak in peaks}
    return [
        {
            **summarize_peak(peak),
            "in_score": period.roles.get(peak, ""),
            "chosen": peak in patient.peaks,
            "suggested": peak in period.suggested,
            **_fit_columns(fit),
            "glucose_mmol_l": " ".join(f"{value:.3f}" for value in peak.glucose_mmol_l),
            "gain": fit and peak_gain(peak, fit),
        }
        for peak, fit in fits.items()
    ]


def influence_rows(patient: Patient) -> list[Summary]:
    """Describe where the point goes when each chosen peak is left out."""
    rows = []
    for number, (peak, others) in enumerate(subsets.leave_one_out(patient.peaks).items(), start=1):
        without = patient.fit_of(others)
        moved = math.dist(without.point, patient.fit.point) if without and patient.fit else None
        rows.append(
            {
                "peak": number,
                "left_out": peak.top.isoformat(),
                "moved": moved,
                **_fit_columns(without),
            }
        )
    return rows


def selection_rows(patient: Patient) -> list[Summary]:
    """Describe the named selections."""
    rows = []
    for selection in patient.selections:
        average = average_peaks(selection.peaks)
        rows.append(
            {
                "name": selection.name,
                "from": str(selection.window.first),
                "to": str(selection.window.last),
                "peaks": len(selection.peaks),
                "height_mmol_l": float(average.glucose_mmol_l.max()) - average.set_point_mmol_l,
                "width_minutes": float(average.minutes[-1] - average.minutes[0]),
                **_fit_columns(selection.fit),
                "tops": " ".join(peak.top.isoformat() for peak in selection.peaks),
            }
        )
    return rows


def visits_in_order(workspace: Workspace) -> list[Finding]:
    """List the visits and the open days, oldest first, all by one method and on one reference."""
    reference = workspace.reference
    if not reference.has_all_peaks:
        reference = todays_reference(reference)
    return [
        Finding(open_window(period.recording, period.window.first, period.window.last), reference)
        if period.by_earlier_method
        else Finding(period, reference)
        for period in _visited(workspace.require_patient())
    ]


def reanalysed_visits(workspace: Workspace) -> list[str]:
    """Name the visits whose saved result is not the one that the follow-up shows."""
    return [
        f"Visit {number} was saved with the earlier method. To compare like with like, its "
        "readings were re-analysed here; the saved file is unchanged."
        for number, period in enumerate(_visited(workspace.require_patient()), start=1)
        if period.by_earlier_method
    ]


def visit_rows(visits: list[Finding]) -> list[Summary]:
    """Describe each visit, and its change from the one before."""
    rows = [
        {
            "visit": number,
            "from": str(visit.period.window.first),
            "to": str(visit.period.window.last),
            "sensor": visit.period.recording.sensor,
            "verdict": visit.verdict,
            **delay_columns(summarize_delay(visit.delay)),
            **metric_columns(
                summarize_metrics(compute_metrics(visit.period.recording, visit.period.window))
            ),
        }
        for number, visit in enumerate(visits, start=1)
    ]
    for (before, row), (earlier, later) in zip(pairwise(rows), pairwise(visits), strict=True):
        change = compare_scores(earlier.period.score, later.period.score)
        row["change"], row["delay_score_change"] = change.trend, change.difference
        row["change_low"], row["change_high"] = change.interval or (None, None)
        for column in ("mean_mmol_l", "sd_mmol_l", "in_range_percent"):
            row[f"{column}_change"] = row[column] - before[column]
    return rows


def _visited(patient: Patient) -> list[ScoredPeriod]:
    periods = {period.window: period for period in (*patient.visits, patient.period)}
    return sorted(periods.values(), key=lambda period: (period.window.first, period.window.last))


def _fit_columns(fit: Fit | None) -> Summary:
    return asdict(fit) if fit else {}
