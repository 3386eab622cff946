"""One patient on the indicator map, and the model's fit to their chosen peaks."""

from collections.abc import Collection

from glucopi.control import Fit
from glucopi.figures import style
from glucopi.figures.fit import curve_figure
from glucopi.figures.indicator_map import map_figure, outline, points, score_traces
from glucopi.figures.style import Figure, Part
from glucopi.finding import REGION_SHARE, Finding, Region, ScoredPeriod, average_target, why_no_fit
from glucopi.peaks import Peaks
from glucopi.trace import Unit


def patient_figure(
    finding: Finding,
    fit: Fit | None,
    region: Region | None,
    layers: Collection[str] = (),
    beneath: Collection[Part] = (),
    *,
    in_ellipse: bool = False,
) -> Figure:
    """Draw the all-peaks point and the chosen peaks' point, over a region and other traces."""
    placed = [*region_outline(region), *beneath, *score_traces(finding.period.score, "All peaks")]
    if fit:
        marker = {"symbol": "diamond", "size": 8, "color": "white"}
        marker["line"] = {"color": style.INK, "width": 1.6}
        placed.append(points([fit.point], "Chosen peaks", marker, uid="patient", legendrank=2))
    return map_figure(
        finding.reference,
        layers,
        placed,
        simulated=finding.period.recording.simulated,
        in_ellipse=in_ellipse,
    )


def region_outline(region: Region | None) -> list[Part]:
    """Draw where other peak choices land, if there are enough."""
    ellipse = region.ellipse if region else None
    if ellipse is None:
        return []
    name = f"{REGION_SHARE:.0%} of peak choices"
    return [outline(ellipse, style.PATIENT, "dot", name=name, uid="region", legendrank=3)]


def fit_figure(period: ScoredPeriod, peaks: Peaks, fit: Fit | None, unit: Unit) -> Figure:
    """Draw the model over the chosen peaks' average, or say why there is no fit."""
    if fit is None:
        return style.blank(why_no_fit(period, peaks))
    target = average_target(peaks, period.sigma_mmol_l)
    return curve_figure(target, fit.parameters, unit, simulated=period.recording.simulated)
