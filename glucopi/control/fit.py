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
from glucopi.control.model import Parameters, Response, Target, scale_peak, simulate

StopReason: TypeAlias = Literal["converged", "step limit"]

POOR_MISMATCH = 0.06
"""No subject of the paper had a larger mismatch."""
UNDEFINED = (
    "The fitted control never acts to lower glucose, so the indicators are undefined. "
    "Choose peaks that rise and then return to where they began."
)


class Iterate(NamedTuple):
    """The best point after ``step`` trial steps, and what the model does there."""

    step: int
    parameters: Parameters
    mismatch: float
    response: Response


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
    """Fit the control model to one representative peak.

    Args:
        glucose_mmol_l: Total glucose, 15 minutes apart, from the foot of the rise to the end of
            the fall. At least 3 values are needed, and the lowest is taken as the set point.
        sigma: The standard deviation of the person's readings, in mmol/L. It scales the two
            indicators, and changes nothing else.

    Returns:
        The indicators, the mismatch and the fitted parameters.

    Raises:
        AnalysisError: The peak is not usable, or its indicators are undefined.

    Example:
        >>> import glucopi
        >>> fit = glucopi.fit_peak([5.0, 6.5, 8.4, 9.0, 8.1, 6.8, 5.7, 5.1], sigma=1.2)
        >>> round(fit.p_indicator, 1), round(fit.i_indicator, 1)
        (0.1, 0.4)
        >>> fit.is_poor
        False
    """
    if fit := fit_target(scale_peak(glucose_mmol_l, sigma)):
        return fit
    raise AnalysisError(UNDEFINED)


def fit_peaks(list_of_peaks: Iterable[ArrayLike], sigmas: Iterable[float]) -> list[Fit]:
    """Fit many representative peaks. Each gets the result that ``fit_peak`` gives it.

    Args:
        list_of_peaks: Peaks in total glucose, 15 minutes apart. Their lengths may differ.
        sigmas: One standard deviation for each peak, in mmol/L.

    Returns:
        A fit for each peak, in the same order.

    Raises:
        AnalysisError: The lists differ in length, or a peak is not usable or has undefined
            indicators. The message names the peak, counting from 1.

    Example:
        >>> import glucopi
        >>> brief = [5.0, 6.5, 8.4, 9.0, 8.1, 6.8, 5.7, 5.1]
        >>> long = [5.2, 7.0, 9.6, 10.8, 10.5, 9.4, 8.0, 6.7, 5.8, 5.3]
        >>> fits = glucopi.fit_peaks([brief, long], sigmas=[1.2, 1.6])
        >>> [round(fit.i_indicator, 1) for fit in fits]
        [0.4, 0.5]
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
    """Fit each of many scaled peaks.

    While other threads run, this is much quicker than a loop over ``fit_target``, which would wait
    for the interpreter lock after each peak.
    """
    endings = _descend(targets, max_steps, path=np.empty((0, 6)))
    return [_to_fit(target, ending) for target, ending in zip(targets, endings, strict=True)]


def descent_path(target: Target, fit: Fit, most: int = 90) -> list[Iterate]:
    """Sample the iterates on the way to a fit, densest early, where the descent moves most.

    The last is the fit itself, also if that was saved on a machine that rounds differently.
    """
    # A fit does not keep its path, so the descent is made again with a row for each step.
    most_steps = min(max(fit.steps, 1), MAX_STEPS)
    path = np.empty((most_steps, 6))
    (ending,) = _descend([target], most_steps, path)
    path = path[: ending.steps]

    # A step that was rejected leaves the point where it was, and so has nothing to show.
    has_moved = np.diff(path, axis=0, prepend=np.nan).any(axis=1)
    moves = np.flatnonzero(has_moved)
    ranks = np.unique(np.geomspace(1, len(moves), most - 1).round().astype(int))
    iterates = []
    for step in moves[ranks - 1].tolist():
        point = Parameters(*path[step].tolist())
        response = simulate(target, point)
        iterates.append(Iterate(step, point, response.mismatch, response))
    iterates.append(
        Iterate(fit.steps, fit.parameters, fit.mismatch, simulate(target, fit.parameters))
    )
    return iterates


def _descend(targets: Sequence[Target], max_steps: int, path: Floats) -> list[_Ending]:
    """Pack the targets into the arrays that ``kernel.descend_each`` takes, and unpack its rows."""
    if not targets:
        return []
    peaks = [target.excess for target in targets]
    rows = np.zeros((len(peaks), 8))
    rows[:, :6] = [_starting_point(peak.tolist()) for peak in peaks]
    edges = np.cumsum([0, *map(len, peaks)], dtype=np.intp)
    set_points = np.array([target.set_point for target in targets])
    compiled().descend_each(np.concatenate(peaks), edges, set_points, rows, max_steps, path)
    return [_Ending(Parameters(*row[:6]), int(row[6]), bool(row[7])) for row in rows.tolist()]


def _starting_point(excess: list[float]) -> Parameters:
    """Return the published starting values. The input is largest one step before the peak is."""
    shift = excess.index(max(excess)) - 1.0
    return Parameters(a1=0.1, a2=0.1, decay=0.41, amplitude=1.75, shift=shift, e0=excess[0])


def _to_fit(target: Target, ending: _Ending) -> Fit | None:
    response = simulate(target, ending.point)
    if math.isnan(response.p_indicator):
        return None
    return Fit(
        p_indicator=response.p_indicator,
        i_indicator=response.i_indicator,
        mismatch=response.mismatch,
        **ending.point._asdict(),
        steps=ending.steps,
        stop_reason="converged" if ending.converged else "step limit",
    )
