"""Results as rows of plain values. The pages' tables and the CSV downloads share them."""

import math
from dataclasses import asdict

from glucopi.control import Fit
from glucopi.finding import Score, subsets
from glucopi.peaks import average_peaks
from glucopi.summary import (
    Summary,
)
from glucopi.web.state.patient import Patient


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
                "from": str(selection.days.first),
                "to": str(selection.days.last),
                "peaks": len(selection.peaks),
                "height_mmol_l": float(average.glucose_mmol_l.max()) - average.set_point_mmol_l,
                "width_minutes": float(average.minutes[-1] - average.minutes[0]),
                **_fit_columns(selection.fit),
                "tops": " ".join(peak.top.isoformat() for peak in selection.peaks),
                **_score_columns(selection.score),
            }
        )
    return rows


def _score_columns(score: Score | None) -> Summary:
    if score is None:
        return {}
    low, high = score.interval or (None, None)
    return {
        "delay_score": score.score,
        "delay_low": low,
        "delay_high": high,
        "delay_peaks": score.peaks,
    }


def _fit_columns(fit: Fit | None) -> Summary:
    return asdict(fit) if fit else {}
