"""The finding, together with the rank of the chosen peaks' point among the healthy."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from glucopi.finding.result import Finding
from glucopi.finding.trimmed import Verdict
from glucopi.finding.words.lines import delay_sentence
from glucopi.reference import Reference, paper

Direction: TypeAlias = Literal["slower recovery", "faster recovery"]


@dataclass(frozen=True)
class Placement:
    """The first five attributes follow the delay score, and the next five the chosen peaks.

    Those five are None if no peaks are chosen.

    Attributes:
        verdict: Where the delay score's interval lies against the healthy limit.
        direction: For a verdict of outside, the side. Only the earlier method has "faster".
        agreement_percent: The larger of ``inside_percent`` and its complement.
        inside_percent: The confidence that the score is under the limit; None with too few peaks.
        sentence: The delay score and its verdict in words.
        point_inside: Whether the point is among 95% of the healthy people's suggested peaks.
        p_percentile: The share of those with a lower P indicator.
        i_percentile: The same for the I indicator.
        in_paper_range: Whether the point is within 0.3 ± 0.25 on both axes.
        in_paper_outlier_zone: Whether it has P < 0 and I > 0.5.
        reference: Who is compared with.
    """

    verdict: Verdict
    direction: Direction | None
    agreement_percent: float | None
    inside_percent: float | None
    sentence: str
    point_inside: bool | None
    p_percentile: float | None
    i_percentile: float | None
    in_paper_range: bool | None
    in_paper_outlier_zone: bool | None
    reference: str


def place(finding: Finding, point: tuple[float, float] | None) -> Placement:
    """Place a finding, and the point of the chosen peaks, in the finding's reference."""
    reference = finding.reference
    inside = finding.delay.inside_percent if finding.delay else None
    p_percentile, i_percentile = _percentiles(point, reference) if point else (None, None)
    return Placement(
        verdict=finding.verdict,
        direction="slower recovery" if finding.verdict == "outside" else None,
        agreement_percent=None if inside is None else max(inside, 100 - inside),
        inside_percent=inside,
        sentence=delay_sentence(finding.delay),
        point_inside=point and bool(reference.healthy_range.holds(point)),
        p_percentile=p_percentile,
        i_percentile=i_percentile,
        in_paper_range=point and paper.in_range(point),
        in_paper_outlier_zone=point and paper.in_outlier_zone(point),
        reference=reference.describe(),
    )


def _percentiles(point: tuple[float, float], reference: Reference) -> tuple[float, float]:
    """Rank P and I among the healthy people's. An equal value counts half."""
    healthy = reference.healthy_points
    below, up_to = (healthy < point).mean(axis=0), (healthy <= point).mean(axis=0)
    of_p, of_i = (100 * (below + up_to) / 2).tolist()
    return of_p, of_i
