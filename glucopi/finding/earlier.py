"""The rule of release 0.1, by which an analysis that it saved keeps its verdict.

A side was named when 80% of the region's peak choices fell on it, against the ellipse around the
healthy people's suggested peaks. Without a region, the chosen peaks' point decided.
"""

import math
from dataclasses import replace

import numpy as np

from glucopi.common.arrays import Floats
from glucopi.common.wording import capital
from glucopi.finding.lines import Line, Standing
from glucopi.finding.panel import Panel, glucose_alert, make_panel
from glucopi.finding.placement import Direction, Placement, place
from glucopi.finding.region import Region
from glucopi.finding.result import Finding
from glucopi.finding.trimmed import Verdict
from glucopi.trace import Unit

_DECISIVE_SHARE = 0.8
_TOWARD_SLOWER = np.array([-1.0, 1.0]) / math.sqrt(2)
_WITHIN_60_DEGREES = 0.5
_UNDECIDED = {"too close to call": "Too close to call", "too few peaks": "Too few peaks to tell"}


def place_as_earlier(
    finding: Finding, point: tuple[float, float], region: Region | None
) -> Placement:
    """Place a point and its region as release 0.1 did."""
    placement, healthy_range = place(finding, point), finding.reference.healthy_range
    verdict: Verdict = "inside" if placement.point_inside else "outside"
    centre, basis = np.array(point), "by this one choice of peaks"
    if region is not None and region.ellipse is None:
        verdict, basis = "too few peaks", f"the point alone lies {verdict} the healthy range"
    elif region is not None:
        centre = np.median(region.points, axis=0)
        inside = float(healthy_range.holds(region.points).mean())
        agreement = round(max(inside, 1 - inside), 9)
        verdict = "inside" if inside > 0.5 else "outside"
        basis = f"{math.floor(round(100 * agreement, 1))}% of peak choices fall {verdict}"
        verdict = verdict if agreement >= _DECISIVE_SHARE else "too close to call"
        placement = replace(
            placement,
            inside_percent=round(100 * inside, 1),
            agreement_percent=round(100 * max(inside, 1 - inside), 1),
        )
    direction = _direction(centre - healthy_range.centre) if verdict == "outside" else None
    toward = f", toward {direction}" if direction else ""
    side = f"{verdict.capitalize()} the range of the healthy reference{toward}"
    headline = _UNDECIDED.get(verdict, side)
    sentence = f"{headline}. By the earlier method: {basis}."
    return replace(placement, verdict=verdict, direction=direction, sentence=sentence)


def earlier_panel(finding: Finding, placement: Placement | None, unit: Unit) -> Panel:
    """Set today's glucose line over the earlier verdict, which earns no tick."""
    panel, alert = make_panel(finding, unit), glucose_alert(finding.period.metrics, unit)
    verdict = placement.verdict if placement else "too few peaks"
    words, _, basis = (placement.sentence if placement else "No peaks are chosen").partition(". ")
    standings: dict[Verdict, Standing] = {"inside": "inside", "outside": "outside"}
    line = Line("Earlier method", standings.get(verdict, "uncertain"), words)
    return replace(
        panel,
        headline=f"{capital(alert) or words}.",
        mark="alert" if alert or verdict == "outside" else "unsure",
        lines=(panel.lines[0], line),
        basis=basis,
        next_step=panel.next_step if alert else "Re-analyse the readings.",
    )


def _direction(offset: Floats) -> Direction | None:
    along = float(offset @ _TOWARD_SLOWER)
    if abs(along) <= _WITHIN_60_DEGREES * float(np.linalg.norm(offset)):
        return None
    return "slower recovery" if along > 0 else "faster recovery"
