"""A peak in the scaled units that the model is fitted in, and the model's response to it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glucopi.common.arrays import Floats
from glucopi.common.errors import AnalysisError
from glucopi.control.jit import compiled
from glucopi.control.kernel import DECAY_BOUNDS

ADDED_POINTS = 2
"""Every peak is fitted with this many values at the set point after it."""
MOST_PEAK_VALUES = 100
"""A peak in a file may have this many: a day's worth, three times the longest usable peak."""

_SURFACE_SAMPLES = 41
_SURFACE_MARGIN = 0.25


class Parameters(NamedTuple):
    """The six fitted parameters: A₁, A₂, λ, a, s and e₀."""

    a1: float
    a2: float
    decay: float
    amplitude: float
    shift: float
    e0: float

    def is_plausible(self) -> bool:
        """Whether values from a file are ones that a fit could have given."""
        return DECAY_BOUNDS[0] <= self.decay <= DECAY_BOUNDS[1] and all(abs(v) < 1e3 for v in self)


@dataclass(frozen=True, eq=False)
class Target:
    """A representative peak as the model sees it: divided by its maximum, ``scale_mmol_l``.

    ``excess`` is ē: the peak less its set point, followed by two zeros.
    """

    excess: Floats
    set_point: float
    sigma: float
    scale_mmol_l: float

    def total_mmol_l(self, excess: Floats) -> Floats:
        """Turn a scaled excess back into total glucose."""
        return (excess + self.set_point) * self.scale_mmol_l


@dataclass(frozen=True, eq=False)
class Response:
    """What the model does with one set of parameters: e, F, u and E, and the indicators.

    The indicators are NaN where the control never rises above zero.
    """

    excess: Floats
    inflow: Floats
    control: Floats
    mismatch: float
    p_indicator: float
    i_indicator: float


@dataclass(frozen=True, eq=False)
class Surface:
    """The mismatch on a grid: a row for each A₂ and a column for each A₁."""

    a1: Floats
    a2: Floats
    mismatch: Floats


def scale_peak(glucose_mmol_l: ArrayLike, sigma: float) -> Target:
    """Check a representative peak, given in total glucose, and scale it for the model."""
    try:
        glucose = np.asarray(glucose_mmol_l, dtype=float)
        sigma = float(sigma)
    except (TypeError, ValueError):
        raise AnalysisError("Give the peak as a list of numbers and sigma as a number.") from None
    if glucose.ndim != 1 or len(glucose) < 3:
        raise AnalysisError("A peak needs at least 3 glucose values, 15 minutes apart.")
    top, set_point = float(glucose.max()), float(glucose.min())
    if not 0 < set_point <= top < math.inf:
        raise AnalysisError("Give the peak as total glucose in mmol/L: positive, none missing.")
    if not (math.isfinite(sigma) and sigma > 0):
        raise AnalysisError("Give sigma, the standard deviation in mmol/L, as a positive number.")
    if top == set_point:
        raise AnalysisError("The peak is flat, so there is nothing to fit. Choose one that rises.")
    excess = np.concatenate([(glucose - set_point) / top, np.zeros(ADDED_POINTS)])
    return Target(excess, set_point / top, sigma / top, top)


def simulate(target: Target, parameters: Parameters) -> Response:
    """Run the model. The control is driven by the measured ē, not by the model's own e."""
    measured, curves = target.excess, np.empty((3, len(target.excess)))
    error, _ = compiled().run_model(measured, target.set_point, tuple(parameters), curves)
    excess, inflow, control = curves[0], curves[1], curves[2]
    strongest = float(control.max())
    per_gain = target.sigma / strongest if strongest > 0 else math.nan
    mismatch = error / math.fsum((measured * measured).tolist())
    return Response(
        excess, inflow, control, mismatch, parameters.a1 * per_gain, parameters.a2 * per_gain
    )


def mismatch_surface(target: Target, path: Sequence[Parameters]) -> Surface:
    """Map the mismatch around a descent's path, with the other parameters as they ended."""
    gains = np.array([(point.a1, point.a2) for point in path])
    low, high = gains.min(axis=0) - _SURFACE_MARGIN, gains.max(axis=0) + _SURFACE_MARGIN
    a1_values, a2_values = np.linspace(low, high, _SURFACE_SAMPLES).T
    mismatch = [
        [simulate(target, path[-1]._replace(a1=a1, a2=a2)).mismatch for a1 in a1_values]
        for a2 in a2_values
    ]
    return Surface(a1_values, a2_values, np.array(mismatch))
