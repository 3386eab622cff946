"""What other choices of peaks do to the point: leaving one out, and the named selections."""

import math
from dataclasses import asdict
from typing import NamedTuple

from glucopi.common.csv_text import Row
from glucopi.control import Fit
from glucopi.finding import Score, subsets
from glucopi.peaks import Peak
from glucopi.web.state.patient import Patient


class Influence(NamedTuple):
    """What comes of leaving out one of the chosen peaks.

    Attributes:
        number: The peak's, counted from 1.
        fit: Of the other peaks' average.
        moved: How far that lies from the point of all chosen peaks; None if either has no fit.
    """

    number: int
    peak: Peak
    fit: Fit | None
    moved: float | None


def influences(patient: Patient) -> list[Influence]:
    """Leave out each chosen peak in turn."""
    found = []
    for number, (peak, others) in enumerate(subsets.leave_one_out(patient.peaks).items(), start=1):
        fit = patient.fit_of(others)
        moved = math.dist(fit.point, patient.fit.point) if fit and patient.fit else None
        found.append(Influence(number, peak, fit, moved))
    return found


def influence_rows(patient: Patient) -> list[Row]:
    """Describe the same for a download."""
    return [
        {
            "peak": one.number,
            "left_out": one.peak.top.isoformat(),
            "moved": one.moved,
            **(asdict(one.fit) if one.fit else {}),
        }
        for one in influences(patient)
    ]


def selection_rows(patient: Patient) -> list[Row]:
    """Describe the named selections for a download."""
    return [
        {
            "name": selection.name,
            "from": str(selection.days.first),
            "to": str(selection.days.last),
            "peaks": len(selection.peaks),
            "height_mmol_l": selection.average.height_mmol_l,
            "width_minutes": selection.average.width_minutes,
            **asdict(selection.fit),
            "tops": " ".join(peak.top.isoformat() for peak in selection.peaks),
            **_score_columns(selection.score),
        }
        for selection in patient.selections
    ]


def _score_columns(score: Score | None) -> Row:
    if score is None:
        return {}
    low, high = score.interval or (None, None)
    return {
        "delay_score": score.score,
        "delay_low": low,
        "delay_high": high,
        "delay_peaks": score.peaks,
    }
