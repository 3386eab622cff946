"""The delay score: a trimmed mean of I − P over all of a window's peaks, each fitted alone."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtr

from glucopi.finding.trimmed import Interval, Trimmed, Verdict, interval_around, judge, trim
from glucopi.reference import Reference


@dataclass(frozen=True)
class Score(Trimmed):
    """What a window's peaks say by themselves, before anyone is compared.

    Attributes:
        point: The all-peaks point: the mean (P, I) of the kept peaks.
    """

    point: tuple[float, float]

    @property
    def score(self) -> float:
        """I − P of the all-peaks point. Higher means slower recovery."""
        return self.point[1] - self.point[0]

    @property
    def interval(self) -> Interval | None:
        """The score's 90% interval; None with too few peaks."""
        return interval_around(self.score, self)

    def against(self, reference: Reference) -> "Delay":
        """Set the score beside a reference's limit."""
        return Delay(**vars(self), healthy_limit=reference.healthy_limit)


@dataclass(frozen=True)
class Delay(Score):
    """A score beside the limit that 95% of the healthy reference stay under."""

    healthy_limit: float

    @property
    def verdict(self) -> Verdict:
        """Where the whole interval lies. Outside means slower."""
        return judge(self.interval, self.healthy_limit, healthy_over=False)

    @property
    def inside_percent(self) -> float | None:
        """The confidence that the score lies under the limit; None with too few peaks."""
        if self.standard_error is None:
            return None
        margin = self.healthy_limit - self.score
        if not self.standard_error:
            return 100.0 if margin > 0 else 0.0
        return 100 * float(stdtr(self.degrees_of_freedom, margin / self.standard_error))


def score_points(points: Sequence[tuple[float, float]]) -> Score | None:
    """Score the points (P, I) of single peaks, given in order of time; None if there are none."""
    if not len(points):
        return None
    indicators = np.array(points)
    trimmed = trim(indicators[:, 1] - indicators[:, 0])
    p, i = indicators[list(trimmed.kept)].mean(axis=0).tolist()
    return Score(**vars(trimmed), point=(p, i))
