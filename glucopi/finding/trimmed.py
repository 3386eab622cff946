"""The statistics that control strength and the delay score share: a trimmed mean over peaks.

Their constants were fixed before they were checked on other people. Do not tune them.
"""

import math
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
from scipy.special import stdtrit

from glucopi.common.arrays import Floats
from glucopi.reference import FEWEST_SCORED_PEAKS

Verdict: TypeAlias = Literal["inside", "outside", "too close to call", "too few peaks"]
Interval: TypeAlias = tuple[float, float]

CONFIDENCE = 0.9
_SET_ASIDE_ONE_IN = 5
"""At each end."""


@dataclass(frozen=True)
class Trimmed:
    """Which peaks a trimmed mean rests on, and how much they scatter.

    Attributes:
        peaks: The number of peaks, kept or set aside.
        kept: The places of the kept peaks among them.
        standard_error: Yuen's, of the mean; None with too few peaks.
    """

    peaks: int
    kept: tuple[int, ...] = field(repr=False)
    standard_error: float | None

    @property
    def degrees_of_freedom(self) -> int:
        """Those of the standard error."""
        return len(self.kept) - 1


def trim(values: Floats) -> Trimmed:
    """Set aside the lowest and the highest fifth of one or more values."""
    n = len(values)
    aside = n // _SET_ASIDE_ONE_IN
    kept = np.sort(np.argsort(values, kind="stable")[aside : n - aside])
    error, h = None, len(kept)
    if n >= FEWEST_SCORED_PEAKS:
        winsorised = np.clip(values, values[kept].min(), values[kept].max())
        error = math.sqrt((n - 1) * winsorised.var(ddof=1) / (h * (h - 1)))
    return Trimmed(n, tuple(kept.tolist()), error)


def interval_around(centre: float, *means: Trimmed, drift: float = 0.0) -> Interval | None:
    """Return the 90% interval of one mean, or of the difference of two; None with too few peaks.

    ``drift`` is a standard error that each mean has besides its own. For two means, the degrees of
    freedom are Welch's.
    """
    variances = [mean.standard_error**2 for mean in means if mean.standard_error is not None]
    if len(variances) < len(means):
        return None
    freedoms = [mean.degrees_of_freedom for mean in means]
    degrees: float = sum(freedoms)
    if len(means) > 1 and any(variances):
        parts = [variance**2 / own for variance, own in zip(variances, freedoms, strict=True)]
        degrees = sum(variances) ** 2 / sum(parts)
    error = math.sqrt(sum(variances) + len(means) * drift**2)
    reach = error * float(stdtrit(degrees, (1 + CONFIDENCE) / 2))
    return centre - reach, centre + reach


def judge(interval: Interval | None, limit: float, *, healthy_over: bool) -> Verdict:
    """Say where a whole interval lies. However far on the healthy side, it is inside."""
    if interval is None:
        return "too few peaks"
    low, high = interval
    if low <= limit <= high:
        return "too close to call"
    is_healthy = low > limit if healthy_over else high < limit
    return "inside" if is_healthy else "outside"
