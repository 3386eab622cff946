"""An ellipse on the indicator map that holds a given share of some points."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from glucopi.common.arrays import Bools, Floats

_VARIANCE_FLOOR = 1e-6
"""Keeps the ellipse from collapsing when the points coincide or lie on a line."""

_CORNERS = 72


@dataclass(frozen=True, eq=False)
class Ellipse:
    """The points x with (x − centre)ᵀ · shape⁻¹ · (x − centre) ≤ 1."""

    centre: Floats
    shape: Floats

    @classmethod
    def around(cls, points: Floats, share: float) -> "Ellipse":
        """Take the points' mean and covariance, and grow until ``share`` of them are inside."""
        unit = cls(points.mean(axis=0), np.cov(points.T) + _VARIANCE_FLOOR * np.eye(2))
        radius = float(np.quantile(unit.reach(points), share, method="inverted_cdf"))
        # A hair wider, so that rounding cannot push the last point out.
        return cls(unit.centre, unit.shape * (max(radius, 1.0) * (1 + 1e-9)) ** 2)

    def reach(self, points: ArrayLike) -> Floats:
        """Return how far out each point is: 0 at the centre and 1 on the outline."""
        offsets = np.asarray(points, dtype=float) - self.centre
        squared = np.sum(offsets @ np.linalg.inv(self.shape) * offsets, axis=-1)
        return np.asarray(np.sqrt(squared))

    def holds(self, points: ArrayLike) -> Bools:
        """Return whether each point is inside."""
        return self.reach(points) <= 1

    def outline(self) -> Floats:
        """Return a closed line around the ellipse, a row for each point."""
        angle = np.linspace(0, 2 * np.pi, _CORNERS + 1)
        circle = np.column_stack([np.cos(angle), np.sin(angle)])
        return np.asarray(self.centre + circle @ np.linalg.cholesky(self.shape).T)
