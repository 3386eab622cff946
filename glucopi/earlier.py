"""The method of release 0.1, by which an analysis that it saved keeps its verdict.

A side was named when 80% of the region's peak choices fell on it, against the ellipse around the
healthy people's suggested peaks. Without a region, the chosen peaks' point decided.

That method is in the two subclasses here. Whatever compares periods, as a follow-up or a study
does, first asks each for ``as_of_today``, and tells the user of those that are not ``is_current``.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from glucopi.analysis import Analysis, score_anew
from glucopi.common.arrays import Floats
from glucopi.common.wording import capital
from glucopi.figures.patient import patient_figure
from glucopi.figures.style import Figure, Part
from glucopi.finding import (
    Direction,
    Finding,
    Line,
    Panel,
    Placement,
    Region,
    ScoredPeriod,
    Standing,
    Verdict,
    missed_lows_and_highs,
    place,
)
from glucopi.metrics import is_serious
from glucopi.peaks import Peaks, Rise
from glucopi.trace import Unit

_DECISIVE_SHARE = 0.8
_TOWARD_SLOWER = np.array([-1.0, 1.0]) / math.sqrt(2)
_WITHIN_60_DEGREES = 0.5
_UNDECIDED = {"too close to call": "Too close to call", "too few peaks": "Too few peaks to tell"}
_STANDINGS: dict[Verdict, Standing] = {"inside": "inside", "outside": "outside"}


@dataclass(frozen=True, eq=False)
class EarlierPeriod(ScoredPeriod):
    """A period as release 0.1 saved it: no peak was fitted alone, so there is no score."""

    is_current = False
    remarks = (
        "This result is by the earlier method of release 0.1, which rests on a few peaks and does "
        "not repeat from week to week.",
    )

    @property
    def usable(self) -> Peaks:
        """Its candidates stand in for scored peaks."""
        return self.candidates

    @cached_property
    def left_out(self) -> tuple[Rise, ...]:
        """Nothing is scored, so nothing is left out."""
        return ()

    def as_of_today(self) -> ScoredPeriod:
        """Score the same days anew."""
        return score_anew(self, suggest=False)


@dataclass(frozen=True, eq=False, repr=False)
class EarlierAnalysis(Analysis):
    """An analysis of such a period. Its verdict follows its region, or else the chosen peaks."""

    @cached_property
    def placement(self) -> Placement:
        """The verdict of release 0.1."""
        if self.fit is None:
            return replace(place(self.finding, None), sentence="No peaks are chosen")
        return place_as_earlier(self.finding, self.fit.point, self.region)

    def panel(self, unit: Unit | None = None) -> Panel:
        """Set today's glucose line over that verdict, which never earns a tick."""
        panel = super().panel(unit)
        words, _, basis = self.placement.sentence.partition(". ")
        standing = _STANDINGS.get(self.placement.verdict, "uncertain")
        lines = (panel.lines[0], Line("Earlier method", standing, words))
        panel = replace(panel, lines=lines, basis=basis, can_reanalyze=True)
        if self.period.wearer.has_diabetes:
            unjudged = lines[1]._replace(standing="not judged", words=f"As saved: {words}")
            return replace(panel, lines=(lines[0], unjudged))
        glucose = missed_lows_and_highs(self.metrics, unit or self.recording.unit)
        is_alert = is_serious(self.metrics.flags) or standing == "outside"
        return replace(
            panel,
            headline=" ".join(f"{capital(clause)}." for clause in (glucose, words) if clause),
            mark="alert" if is_alert else "unsure",
            next_step=panel.next_step if glucose else "Re-analyse the readings.",
            wants_more_days=False,
        )

    def on_the_map(
        self, layers: Collection[str] = (), beneath: Collection[Part] = (), *, region: bool = False
    ) -> Figure:
        """Draw the region and the ellipse, on which the verdict rests, whatever is asked."""
        return patient_figure(self.finding, self.fit, self.region, layers, beneath, in_ellipse=True)

    def with_region(self) -> "EarlierAnalysis":
        """Add none, since the verdict would follow it."""
        return self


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


def _direction(offset: Floats) -> Direction | None:
    along = float(offset @ _TOWARD_SLOWER)
    if abs(along) <= _WITHIN_60_DEGREES * float(np.linalg.norm(offset)):
        return None
    return "slower recovery" if along > 0 else "faster recovery"
