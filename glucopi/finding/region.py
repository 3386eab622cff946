"""How far the point moves when other peaks are chosen.

The alternatives are drawn at random from every choice that the method allows: 3 to 5 candidates
of comparable width. The region plays no part in the finding.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, zip_longest

import numpy as np

from glucopi.common.arrays import Floats
from glucopi.finding.suggest import fit_averages
from glucopi.finding.trimmed import Interval
from glucopi.peaks import FEWEST_PEAKS, PEAK_COUNT, Peak, Period, are_comparable
from glucopi.reference import Ellipse

CHOICES = 200
REGION_SHARE = 0.9
FEWEST_CANDIDATES = 8
"""Twice the usual choice of four. With fewer, the choices share so many peaks that they scatter
less than the average of all candidates would from one recording to the next."""
FEWEST_CHOICES = 30
"""With fewer different choices, the outer tenth of them is only a point or two."""

_DRAWS = 5000
"""For each size of choice. Enough to find nearly all there are when they are few."""


@dataclass(frozen=True, eq=False)
class Region:
    """The points (P, I) that other peak choices give, a row each; none with too few peaks."""

    points: Floats

    @property
    def ellipse(self) -> Ellipse | None:
        """The ellipse that holds 90% of the points, or None with too few peaks to tell."""
        return Ellipse.around(self.points, REGION_SHARE) if len(self.points) > 2 else None

    @property
    def ranges(self) -> tuple[Interval, Interval]:
        """The middle 90% of the points' P, and of their I. There must be some points."""
        tail = (1 - REGION_SHARE) / 2
        lowest, highest = np.quantile(self.points, [tail, 1 - tail], axis=0).tolist()
        return (lowest[0], highest[0]), (lowest[1], highest[1])


def estimate_region(period: Period) -> Region:
    """Refit seeded alternative choices of the window's peaks."""
    enough = len(period.candidates) >= FEWEST_CANDIDATES
    choices = alternative_choices(period.candidates) if enough else []
    points = [fit.point for fit in fit_averages(choices, period.sigma_mmol_l) if fit]
    return Region(np.array(points if len(points) >= FEWEST_CHOICES else []).reshape(-1, 2))


def alternative_choices(candidates: Sequence[Peak], seed: int = 0) -> list[tuple[Peak, ...]]:
    """Draw up to 200 different choices of comparable width, of 3, 4 and 5 peaks in turn."""
    if len(candidates) < FEWEST_PEAKS:
        return []
    random = np.random.default_rng(seed)
    by_size = [_draw(candidates, size, random) for size in range(FEWEST_PEAKS, PEAK_COUNT + 1)]
    in_turn = [choice for choice in chain.from_iterable(zip_longest(*by_size)) if choice]
    return [tuple(candidates[index] for index in choice) for choice in in_turn[:CHOICES]]


def _draw(
    candidates: Sequence[Peak], size: int, random: np.random.Generator
) -> list[tuple[int, ...]]:
    draws = np.sort(random.integers(len(candidates), size=(_DRAWS, size)))
    allowed = draws[np.diff(draws).all(axis=1) & are_comparable(candidates, draws)]
    return list(dict.fromkeys(map(tuple, allowed.tolist())))
