"""Fit the model to representative peaks."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from glucopi.common.arrays import Floats
from glucopi.common.errors import AnalysisError
from glucopi.common.wording import count
from glucopi.control.jit import compiled
from glucopi.control.kernel import DECAY_BOUNDS, MAX_STEPS
from glucopi.control.model import Parameters, Target, scale_peak, simulate

StopReason: TypeAlias = Literal["converged", "step limit"]

POOR_MISMATCH = 0.06
"""No subject of the paper had a larger mismatch."""
UNDEFINED = (
    "The fitted control never acts to lower glucose, so the indicators are undefined. "
    "Choose peaks that rise and then return to where they began."
)


class Iterate(NamedTuple):
    """The best point after ``step`` trial steps."""

    step: int
    parameters: Parameters
    mismatch: float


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


class _Ending(NamedTuple):
    point: Parameters
    steps: int
    converged: bool


def fit_peak(glucose_mmol_l: ArrayLike, sigma: float) -> Fit:
    """Fit one representative peak.

    Args:
        glucose_mmol_l: Total glucose, 15 minutes apart.
        sigma: The standard deviation of the person's readings, in mmol/L.

    Raises:
        AnalysisError: The peak is not usable, or its indicators are undefined.
    """
    if fit := fit_target(scale_peak(glucose_mmol_l, sigma)):
        return fit
    raise AnalysisError(UNDEFINED)


def fit_peaks(list_of_peaks: Iterable[ArrayLike], sigmas: Iterable[float]) -> list[Fit]:
    """Fit many representative peaks. Each gets the result that ``fit_peak`` gives it.

    Args:
        list_of_peaks: Peaks in total glucose, 15 minutes apart. Their lengths may differ.
        sigmas: One standard deviation for each peak, in mmol/L.

    Raises:
        AnalysisError: The lists differ in length, or a peak is not usable or has undefined
            indicators. The message names the peak, counting from 1.
    """
    try:
        peaks, sigmas = list(list_of_peaks), list(sigmas)
    except TypeError:
        raise AnalysisError("Give a list of peaks, and a list with a sigma for each.") from None
    if len(peaks) != len(sigmas):
        raise AnalysisError(
            f"Got {count(len(peaks), 'peak')} and {count(len(sigmas), 'sigma')}. "
            "Give one sigma for each peak."
        )
    fits = []
    for number, (peak, sigma) in enumerate(zip(peaks, sigmas, strict=True), start=1):
        try:
            fits.append(fit_peak(peak, sigma))
        except AnalysisError as error:
            raise AnalysisError(f"Peak {number} of {len(peaks)}: {error}") from None
    return fits


def fit_target(target: Target, max_steps: int = MAX_STEPS) -> Fit | None:
    """Fit a scaled peak; None if its indicators are undefined."""
    return fit_targets([target], max_steps)[0]


def fit_targets(targets: Sequence[Target], max_steps: int = MAX_STEPS) -> list[Fit | None]:
    """Fit each of many scaled peaks. Beside other threads, this is much quicker than a loop."""
    return list(map(_to_fit, targets, _descend(targets, max_steps, np.empty((0, 6)))))


def descent_path(target: Target, fit: Fit, most: int = 90) -> list[Iterate]:
    """Sample the iterates on the way to a fit, densest early, where the descent moves most.

    The last is the fit itself, also if that was saved on a machine that rounds differently.
    """
    points = np.empty((min(max(fit.steps, 1), MAX_STEPS), 6))
    points = points[: _descend([target], len(points), points)[0].steps]
    moves = np.flatnonzero(np.diff(points, axis=0, prepend=np.nan).any(axis=1))
    ranks = np.unique(np.geomspace(1, len(moves), most - 1).round().astype(int))
    sample = {step: Parameters(*points[step].tolist()) for step in moves[ranks - 1].tolist()}
    return [
        *(Iterate(step, at, simulate(target, at).mismatch) for step, at in sample.items()),
        Iterate(fit.steps, fit.parameters, fit.mismatch),
    ]


def _descend(targets: Sequence[Target], max_steps: int, path: Floats) -> list[_Ending]:
    if not targets:
        return []
    peaks = [target.excess for target in targets]
    rows = np.array([(0.1, 0.1, 0.41, 1.75, peak.argmax() - 1.0, peak[0], 0, 0) for peak in peaks])
    edges = np.cumsum([0, *map(len, peaks)], dtype=np.intp)
    set_points = np.array([target.set_point for target in targets])
    compiled().descend_each(np.concatenate(peaks), edges, set_points, rows, max_steps, path)
    return [_Ending(Parameters(*row[:6]), int(row[6]), bool(row[7])) for row in rows.tolist()]


def _to_fit(target: Target, ending: _Ending) -> Fit | None:
    response = simulate(target, ending.point)
    if math.isnan(response.p_indicator):
        return None
    reason: StopReason = "converged" if ending.converged else "step limit"
    indicators = response.p_indicator, response.i_indicator
    return Fit(*indicators, response.mismatch, *ending.point, ending.steps, reason)
