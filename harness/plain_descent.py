"""The method's formulas written out one by one in plain Python: the baseline for fitting speed.

It shares no code with glucopi, so the tests also use it as a second opinion.
"""

import math
from collections.abc import Sequence


def run_model(
    measured: Sequence[float], set_point: float, parameters: Sequence[float]
) -> tuple[float, list[float]]:
    """Return the mismatch E and the control u."""
    a1, a2, decay, amplitude, shift, excess = parameters
    depth = math.ceil(2 / decay)
    error, controls = 0.0, []
    for t, value in enumerate(measured):
        past = sum(
            decay * math.exp(-decay * k) * measured[t - k] for k in range(1, min(depth, t) + 1)
        )
        control = a1 * value + a2 * past
        inflow = amplitude * math.exp(-((t - shift) ** 2) / 2) / math.sqrt(2 * math.pi)
        error += (value - excess) ** 2
        excess = excess - 0.005 + inflow - control * (excess + set_point)
        controls.append(control)
    return error / sum(value**2 for value in measured), controls


def fit(glucose_mmol_l: Sequence[float], sigma: float) -> tuple[float, float]:
    """Return the indicators (P, I). The gradient is computed only after an accepted step."""
    top, bottom = max(glucose_mmol_l), min(glucose_mmol_l)
    measured = [(value - bottom) / top for value in glucose_mmol_l] + [0.0, 0.0]
    set_point = bottom / top
    point = [0.1, 0.1, 0.41, 1.75, measured.index(max(measured)) - 1.0, measured[0]]
    mismatch, controls = run_model(measured, set_point, point)
    direction = _unit_gradient(measured, set_point, point, mismatch)
    size = 0.01
    for _ in range(150_000):
        trial = [value - size * slope for value, slope in zip(point, direction, strict=True)]
        trial[2] = min(max(trial[2], 0.1), 10.0)
        trial_mismatch, trial_controls = run_model(measured, set_point, trial)
        if trial_mismatch < mismatch:
            point, mismatch, controls, size = trial, trial_mismatch, trial_controls, size * 1.5
            direction = _unit_gradient(measured, set_point, point, mismatch)
        else:
            size /= 2
            if size < 1e-12:
                break
    per_gain = sigma / top / max(controls)
    return point[0] * per_gain, point[1] * per_gain


def _unit_gradient(
    measured: Sequence[float], set_point: float, point: list[float], mismatch: float
) -> list[float]:
    slopes = []
    for index, value in enumerate(point):
        nudge = max(0.01 * value, 1e-4) if index == 5 else 0.01 * value or 1e-4
        nudged = [*point[:index], value + nudge, *point[index + 1 :]]
        slopes.append((run_model(measured, set_point, nudged)[0] - mismatch) / nudge)
    length = math.hypot(*slopes)
    return [slope / length for slope in slopes]
