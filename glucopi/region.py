"""How far the point moves when other peaks are chosen."""

from dataclasses import dataclass

import numpy as np

from glucopi.arrays import Floats
from glucopi.ellipse import Ellipse
from glucopi.fit import fit_targets
from glucopi.model import scale_peak
from glucopi.representative import average_peaks
from glucopi.suggest import PEAK_COUNT, taller_half
from glucopi.survey import Survey

CHOICES = 200
REGION_SHARE = 0.9
FEWEST_CANDIDATES = 8
"""With fewer candidates the choices are too much alike to show how sure the point is."""


@dataclass(frozen=True, eq=False)
class Region:
    """The points (P, I) that other peak choices give, a row each; none with too few peaks."""

    points: Floats

    @property
    def ellipse(self) -> Ellipse | None:
        """The ellipse that holds 90% of the points, or None with too few peaks to tell."""
        return Ellipse.around(self.points, REGION_SHARE) if len(self.points) > 2 else None


def estimate_region(survey: Survey, seed: int = 0) -> Region:
    """Refit seeded alternative choices of the window's peaks."""
    if len(survey.candidates) < FEWEST_CANDIDATES:
        return Region(np.empty((0, 2)))
    pool = taller_half(survey.candidates)
    random = np.random.default_rng(seed)
    targets = []
    for _ in range(CHOICES):
        chosen = random.choice(len(pool), random.integers(3, PEAK_COUNT + 1), replace=False)
        average = average_peaks([pool[index] for index in chosen])
        targets.append(scale_peak(average.glucose_mmol_l, survey.sigma_mmol_l))
    return Region(np.array([fit.point for fit in fit_targets(targets) if fit]).reshape(-1, 2))
