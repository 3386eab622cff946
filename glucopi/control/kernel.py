"""The model and its descent, as the plain loops that ``jit`` hands to Numba.

With ē the measured excess over the set point, and t in steps of 15 minutes::

    u[t]   = A₁·ē[t] + A₂ · Σ λ·exp(−λk)·ē[t−k]        k = 1 … ceil(2/λ)
    F[t]   = a · exp(−(t−s)²/2) / √(2π)
    e[t+1] = e[t] − A₃ + F[t] − u[t]·(e[t] + e_sp)      e[0] = e₀
    E      = Σ (ē[t] − e[t])² / Σ ē[t]²

The descent stops short of the least-squares minimum, because the data barely determine λ. The
published cluster was made with it, so a better optimiser would give other indicators. It
works on E's numerator, since a constant factor changes neither a unit gradient nor a comparison.

The gradient is taken by forward differences, which needs seven runs of the model: one at the point,
and one with each parameter nudged. The runs are made side by side, each in a *lane* of one vector.

Numba's cache notices a change only in this file, so after changing ``lanes.py``, touch this one.
"""

import math
from typing import TypeAlias

import numpy as np

from glucopi.common.arrays import Floats, Indices

Point: TypeAlias = tuple[float, float, float, float, float, float]
"""A₁, A₂, λ, a, s and e₀."""
Lanes: TypeAlias = Floats
"""One quantity of the model, such as u[t], with a value for each of the runs."""

A1, A2, DECAY, AMPLITUDE, SHIFT, E0, OWN = range(7)
"""Each parameter is nudged in the lane of its name. The lane ``OWN`` runs the point itself."""
LANES = 8
"""One is spare, to fill the processor's vectors."""

BASAL_RATE = 0.005
"""A₃, the glucose used at rest in one step."""
DECAY_BOUNDS = (0.1, 10.0)
MAX_STEPS = 150_000

_SQRT_TWO_PI = math.sqrt(2 * math.pi)
_LATEST_CARRIED = 30.0
"""If s is larger, F[0] is so near zero that multiplying it up from step to step would lose
precision. F is then worked out afresh at each step."""


def one_apart(common: float, lane: int, other: float) -> Lanes:
    """Return lanes that all hold ``common``, but for one that holds ``other``."""
    return np.where(np.arange(LANES) == lane, other, float(common))


def exp_apart(powers: Lanes, lane: int) -> Lanes:
    """Return the exponential of each lane of ``powers``, in which all but ``lane`` are equal.

    Exponentials are slow, so only two are taken: one for ``lane``, and one for all the others.
    """
    return one_apart(math.exp(powers[OWN]), lane, math.exp(powers[lane]))


def nudges_at(point: Point) -> Point:
    """Return how far a forward difference moves each parameter."""

    def nudge(value: float) -> float:
        return 0.01 * value or 1e-4

    a1, a2, decay, a, s, e0 = point
    return nudge(a1), nudge(a2), nudge(decay), nudge(a), nudge(s), max(0.01 * e0, 1e-4)


def run_model(
    measured: Floats, set_point: float, point: Point, curves: Floats | None
) -> tuple[float, Point]:
    """Return Σ (ē − e)² at a point, and its gradient by forward differences.

    The rows of ``curves``, if it is given, receive e, F and u. Exponentials would take most of the
    time, so F and the sum in u are each carried from one step to the next by multiplication:

    - ``bell`` is F[t] / a. It grows by ``growth``, exp(s − t − ½), which shrinks by exp(−1).
    - ``past`` is Σ exp(−λk)·ē[t−k] over the last ``depth`` values. At each step the newest value
      joins it, the oldest leaves with its weight ``forgotten``, and all fade by exp(−λ).
    """
    nudges = nudges_at(point)

    def nudged(lane: int) -> Lanes:
        return one_apart(point[lane], lane, point[lane] + nudges[lane])

    a1, a2, decay = nudged(A1), nudged(A2), nudged(DECAY)
    amplitude, shift, excess = nudged(AMPLITUDE), nudged(SHIFT), nudged(E0)
    depth, nudged_depth = math.ceil(2 / decay[OWN]), math.ceil(2 / decay[DECAY])
    fading = exp_apart(-1 * decay, DECAY)
    forgotten = exp_apart(decay * one_apart(-depth, DECAY, -nudged_depth), DECAY)
    growth = exp_apart(shift - 0.5, SHIFT)

    def bell_at(t: int) -> Lanes:
        return exp_apart(-0.5 * ((t - shift) * (t - shift)), SHIFT) / _SQRT_TWO_PI

    def earlier(t: int) -> float:
        return measured[t] if t >= 0 else 0.0

    bell = bell_at(0)
    past = errors = one_apart(0, OWN, 0)
    for t in range(len(measured)):
        now = measured[t]
        control = a1 * now + a2 * decay * past
        if shift[SHIFT] > _LATEST_CARRIED:
            afresh = bell_at(t)
            own = afresh[OWN] if shift[OWN] > _LATEST_CARRIED else bell[OWN]
            bell = one_apart(own, SHIFT, afresh[SHIFT])
        inflow = amplitude * bell
        if curves is not None:
            curves[0, t], curves[1, t], curves[2, t] = excess[OWN], inflow[OWN], control[OWN]
        errors = errors + (now - excess) * (now - excess)
        excess = excess * (1 - control) + (inflow - BASAL_RATE - control * set_point)
        bell, growth = bell * growth, growth * math.exp(-1)
        oldest = one_apart(earlier(t - depth), DECAY, earlier(t - nudged_depth))
        past = fading * (past + (now - forgotten * oldest))

    def slope(lane: int) -> float:
        return float(errors[lane] - errors[OWN]) / nudges[lane]

    slopes = slope(A1), slope(A2), slope(DECAY), slope(AMPLITUDE), slope(SHIFT), slope(E0)
    return errors[OWN], slopes


def step_against(slopes: Point, point: Point, size: float) -> Point:
    """Go a distance of ``size`` against the gradient, holding λ within its bounds."""
    squares = 0.0
    for slope in slopes:
        squares += slope * slope  # as Numba squares; Python's ** may round otherwise
    by = size / (math.sqrt(squares) or 1.0)
    return (
        point[0] - by * slopes[0],
        point[1] - by * slopes[1],
        min(max(point[2] - by * slopes[2], DECAY_BOUNDS[0]), DECAY_BOUNDS[1]),
        point[3] - by * slopes[3],
        point[4] - by * slopes[4],
        point[5] - by * slopes[5],
    )


def descend(
    measured: Floats, set_point: float, point: Point, max_steps: int, path: Floats
) -> tuple[Point, int, bool]:
    """Return where the descent stops, the steps that it tried, and whether it converged.

    For as long as ``path`` has rows, row n receives the best point after n steps.
    """
    error, slopes = run_model(measured, set_point, point, None)
    size, step = 0.01, 0
    while size >= 1e-12 and step < max_steps:
        if step < len(path):
            for index, value in enumerate(point):
                path[step, index] = value
        step += 1
        trial = step_against(slopes, point, size)
        trial_error, trial_slopes = run_model(measured, set_point, trial, None)
        if trial_error < error:
            point, error, slopes, size = trial, trial_error, trial_slopes, size * 1.5
        else:
            size *= 0.5
    return point, step, size < 1e-12


def descend_each(
    measured: Floats, edges: Indices, set_points: Floats, rows: Floats, max_steps: int, path: Floats
) -> None:
    """Descend on many peaks in one call, so that a thread gives up the interpreter lock only once.

    Peak n is ``measured[edges[n] : edges[n + 1]]``. Row n of ``rows`` has eight places. On entry
    the first six hold the starting point. On return they hold the last point, and the other two
    hold the number of steps and whether the descent converged.
    """
    for n, row in enumerate(rows):
        start = (row[0], row[1], row[2], row[3], row[4], row[5])
        peak = measured[edges[n] : edges[n + 1]]
        point, row[6], row[7] = descend(peak, set_points[n], start, max_steps, path)
        for index, value in enumerate(point):
            row[index] = value
