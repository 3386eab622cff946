"""The paper's steepest descent, one iterate at a time.

It stops short of the least-squares minimum, because the data barely determine λ. The published
cluster was made with it, so it is part of the method: a better optimiser gives other indicators.
"""

import math
from collections.abc import Iterator
from typing import Literal, NamedTuple, TypeAlias

from glucopi.model import DECAY_BOUNDS, Parameters, Target, simulate

StopReason: TypeAlias = Literal["converged", "step limit"]

FIRST_STEP_SIZE = 0.01
SMALLEST_STEP_SIZE = 1e-12
MAX_STEPS = 150_000


class Iterate(NamedTuple):
    """The best point after ``step`` trial steps. Only the last iterate has a stop reason."""

    step: int
    parameters: Parameters
    mismatch: float
    stop_reason: StopReason | None = None


def start_parameters(target: Target) -> Parameters:
    """Return the point at which every descent begins."""
    top = int(target.excess.argmax())
    return Parameters(0.1, 0.1, 0.41, 1.75, top - 1.0, float(target.excess[0]))


def descend(target: Target, max_steps: int = MAX_STEPS) -> Iterator[Iterate]:
    """Yield the start, every accepted step, and last the final point with its stop reason."""
    point = start_parameters(target)
    mismatch = simulate(target, point).mismatch
    yield Iterate(0, point, mismatch)
    direction = _direction(target, point, mismatch)
    size, step = FIRST_STEP_SIZE, 0
    while size >= SMALLEST_STEP_SIZE and step < max_steps:
        step += 1
        trial = Parameters(
            *(value - size * slope for value, slope in zip(point, direction, strict=True))
        )
        trial = trial._replace(decay=min(max(trial.decay, DECAY_BOUNDS[0]), DECAY_BOUNDS[1]))
        trial_mismatch = simulate(target, trial).mismatch
        if trial_mismatch < mismatch:
            point, mismatch, size = trial, trial_mismatch, size * 1.5
            yield Iterate(step, point, mismatch)
            direction = _direction(target, point, mismatch)
        else:
            size /= 2
    yield Iterate(step, point, mismatch, "converged" if size < SMALLEST_STEP_SIZE else "step limit")


def _direction(target: Target, point: Parameters, mismatch: float) -> list[float]:
    slopes = []
    for name, value in point._asdict().items():
        nudge = 0.01 * value or 1e-4
        if name == "e0":
            nudge = max(nudge, 1e-4)
        nudged = point._replace(**{name: value + nudge})
        slopes.append((simulate(target, nudged).mismatch - mismatch) / nudge)
    length = math.hypot(*slopes) or 1.0
    return [slope / length for slope in slopes]
