"""Fit the model to representative peaks."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

from numpy.typing import ArrayLike

from glucopi.descent import Iterate, StopReason, descend
from glucopi.errors import AnalysisError
from glucopi.model import DECAY_BOUNDS, Parameters, Target, scale_peak, simulate

POOR_MISMATCH = 0.06
"""No subject of the paper had a larger mismatch."""


@dataclass(frozen=True)
class Fit:
    """Where the descent stopped. Parameters are in the model's scaled units.

    Attributes:
        p_indicator: σ·A₁ / max(u), the response to the present glucose level.
        i_indicator: σ·A₂ / max(u), the response to the recent past.
        mismatch: E, the squared error as a share of the peak's own square.
        a1: A₁, the proportional gain.
        a2: A₂, the integral gain.
        decay: λ, the rate at which the past is forgotten, per 15 minutes.
        amplitude: a, the size of the glucose input.
        shift: s, the time of the input's maximum, in steps of 15 minutes.
        e0: The model's first excess over the set point.
        steps: Trial steps taken, accepted or not.
        stop_reason: ``"converged"`` or ``"step limit"``.
    """

    p_indicator: float
    i_indicator: float
    mismatch: float
    a1: float
    a2: float
    decay: float
    amplitude: float
    shift: float
    e0: float
    steps: int
    stop_reason: StopReason

    @property
    def point(self) -> tuple[float, float]:
        """The position on the indicator map, (P, I)."""
        return self.p_indicator, self.i_indicator

    @property
    def parameters(self) -> Parameters:
        """The six fitted parameters."""
        return Parameters(self.a1, self.a2, self.decay, self.amplitude, self.shift, self.e0)

    @property
    def is_poor(self) -> bool:
        """Whether the mismatch is above any in the paper."""
        return self.mismatch > POOR_MISMATCH

    @property
    def decay_on_bound(self) -> bool:
        """Whether λ ended on a limit of its range."""
        return self.decay in DECAY_BOUNDS


def fit_peak(glucose_mmol_l: ArrayLike, sigma: float) -> Fit:
    """Fit one representative peak.

    Args:
        glucose_mmol_l: Total glucose, 15 minutes apart.
        sigma: The standard deviation of the person's readings, in mmol/L.

    Raises:
        AnalysisError: The peak is not usable, or its indicators are undefined.
    """
    target = scale_peak(glucose_mmol_l, sigma)
    return conclude(target, deque(descend(target), maxlen=1).pop())


def fit_peaks(list_of_peaks: Sequence[ArrayLike], sigmas: Sequence[float]) -> list[Fit]:
    """Fit many representative peaks together, each with its own sigma."""
    return [fit_peak(peak, sigma) for peak, sigma in zip(list_of_peaks, sigmas, strict=True)]


def fit_targets(targets: Sequence[Target]) -> list[Fit | None]:
    """Fit many scaled peaks together, with None where the indicators are undefined."""
    fits: list[Fit | None] = []
    for target in targets:
        try:
            fits.append(conclude(target, deque(descend(target), maxlen=1).pop()))
        except AnalysisError:
            fits.append(None)
    return fits


def conclude(target: Target, last: Iterate) -> Fit:
    """Turn a descent's last iterate into a Fit."""
    response = simulate(target, last.parameters)
    if math.isnan(response.p_indicator):
        raise AnalysisError(
            "The fitted control never acts to lower glucose, so the indicators are undefined. "
            "Choose peaks that rise and then return to where they began."
        )
    return Fit(
        response.p_indicator,
        response.i_indicator,
        last.mismatch,
        *last.parameters,
        steps=last.step,
        stop_reason=last.stop_reason or "step limit",
    )
