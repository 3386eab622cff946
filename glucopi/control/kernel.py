"""The model and its descent, as the plain loops that ``jit`` hands to Numba.

With ē the measured excess over the set point, and t in steps of 15 minutes::

    u[t]   = A₁·ē[t] + A₂ · Σ λ·exp(−λk)·ē[t−k]        k = 1 … ceil(2/λ)
    F[t]   = a · exp(−(t−s)²/2) / √(2π)
    e[t+1] = e[t] − A₃ + F[t] − u[t]·(e[t] + e_sp)      e[0] = e₀
    E      = Σ (ē[t] − e[t])² / Σ ē[t]²

The descent stops short of the least-squares minimum, because the data barely determine λ. The
published cluster was made with it, so a better optimiser would give other indicators. It
works on E's numerator, since a constant factor changes neither a unit gradient nor a comparison.

Numba's cache notices a change only in this file, so the loops use nothing from another.
"""

import math
from typing import TypeAlias

from glucopi.common.arrays import Floats, Indices

Point: TypeAlias = tuple[float, float, float, float, float, float]
"""A₁, A₂, λ, a, s and e₀."""

BASAL_RATE = 0.005
"""A₃, the glucose used at rest in one step."""
DECAY_BOUNDS = (0.1, 10.0)
MAX_STEPS = 150_000

_SQRT_TWO_PI = math.sqrt(2 * math.pi)
_LATEST_CARRIED = 30.0
"""With a later maximum, F begins too near zero for a float to carry it."""


def run_model(measured: Floats, set_point: float, point: Point, curves: Floats | None) -> float:
    """Return Σ (ē − e)² at a point. The rows of ``curves``, if it is given, receive e, F and u.

    Exponentials would take most of the time, so F and the sum in u are each carried from one step
    to the next by multiplication.
    """
    a1, a2, decay, amplitude, shift, excess = point
    depth = math.ceil(2 / decay)
    fading, forgotten = math.exp(-decay), math.exp(-decay * depth)
    bell, growth = math.exp(-(shift**2) / 2) / _SQRT_TWO_PI, math.exp(shift - 0.5)
    past = error = 0.0
    for t in range(len(measured)):
        now = measured[t]
        control = a1 * now + a2 * decay * past
        if shift > _LATEST_CARRIED:
            bell = math.exp(-((t - shift) ** 2) / 2) / _SQRT_TWO_PI
        inflow = amplitude * bell
        if curves is not None:
            curves[0, t], curves[1, t], curves[2, t] = excess, inflow, control
        error += (now - excess) ** 2
        excess = excess * (1 - control) + (inflow - BASAL_RATE - control * set_point)
        bell, growth = bell * growth, growth * math.exp(-1)
        oldest = measured[t - depth] if t >= depth else 0.0
        past = fading * (past + (now - forgotten * oldest))
    return error


def gradient(measured: Floats, set_point: float, point: Point, error: float) -> Point:
    """Return the forward differences of the squared error, which is ``error`` at the point.

    Written out, the six runs share most of their exponentials, which saves a third of the time.
    """
    a1, a2, decay, a, s, e0 = point

    def nudge(value: float) -> float:
        return 0.01 * value or 1e-4

    def rise(nudged: Point) -> float:
        return run_model(measured, set_point, nudged, None) - error

    e0_nudge = max(0.01 * e0, 1e-4)
    return (
        rise((a1 + nudge(a1), a2, decay, a, s, e0)) / nudge(a1),
        rise((a1, a2 + nudge(a2), decay, a, s, e0)) / nudge(a2),
        rise((a1, a2, decay + nudge(decay), a, s, e0)) / nudge(decay),
        rise((a1, a2, decay, a + nudge(a), s, e0)) / nudge(a),
        rise((a1, a2, decay, a, s + nudge(s), e0)) / nudge(s),
        rise((a1, a2, decay, a, s, e0 + e0_nudge)) / e0_nudge,
    )


def step_against(slopes: Point, point: Point, size: float) -> Point:
    """Go a distance of ``size`` against the gradient, holding λ within its bounds."""
    squares = 0.0
    for slope in slopes:
        squares += slope**2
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
    error = run_model(measured, set_point, point, None)
    slopes = gradient(measured, set_point, point, error)
    size, step = 0.01, 0
    while size >= 1e-12 and step < max_steps:
        if step < len(path):
            for index, value in enumerate(point):
                path[step, index] = value
        step += 1
        trial = step_against(slopes, point, size)
        trial_error = run_model(measured, set_point, trial, None)
        if trial_error < error:
            point, error, size = trial, trial_error, size * 1.5
            slopes = gradient(measured, set_point, point, error)
        else:
            size *= 0.5
    return point, step, size < 1e-12


def descend_each(
    measured: Floats, edges: Indices, set_points: Floats, rows: Floats, max_steps: int, path: Floats
) -> None:
    """Descend on many peaks in one call, so that a thread gives up the interpreter lock only once.

    Peak n is ``measured[edges[n] : edges[n + 1]]``. Its row begins with its starting point, and
    receives what ``descend`` returns.
    """
    for n, row in enumerate(rows):
        start = (row[0], row[1], row[2], row[3], row[4], row[5])
        peak = measured[edges[n] : edges[n + 1]]
        point, row[6], row[7] = descend(peak, set_points[n], start, max_steps, path)
        for index, value in enumerate(point):
            row[index] = value
