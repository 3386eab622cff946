"""Simulated people, written as LibreView exports so that they go through the real reader.

The traces are drawn from meal-shaped curves and noise, not from the PI model, so that fitting the
model to them is not circular.
"""

from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from glucopi.common.arrays import Floats
from glucopi.common.csv_text import csv_line
from glucopi.common.errors import GlucopiError
from glucopi.common.names import EXAMPLE_NAMES
from glucopi.trace import MINUTES_A_DAY, STEP_MINUTES


@dataclass(frozen=True)
class Example:
    """How a simulated person responds to a 60 g meal.

    ``dip`` is how far their control overshoots afterwards, as a share of the rise.
    """

    title: str
    seed: int
    fasting_mmol_l: float
    rise_mmol_l: float
    minutes_to_top: float
    dip: float


_PEOPLE = (
    Example("Typical person", 1, 5.2, 2.0, 39, 0.5),
    Example("Slow recovery", 2, 6.3, 4.6, 85, 0.0),
)
EXAMPLES = dict(zip(EXAMPLE_NAMES, _PEOPLE, strict=True))

_START = datetime(2025, 3, 17)
_DAYS = 14
_GAP_MINUTES = (8 * MINUTES_A_DAY + 90, 8 * MINUTES_A_DAY + 390)
# Usual hour, usual grams of carbohydrate, and the chance that it is eaten on a given day.
_MEALS = ((7.5, 55, 0.95), (12.6, 62, 1.0), (16.2, 32, 0.6), (19.2, 72, 1.0))
_SHARE_LOGGED = 0.8
_DIP_TIME = 2.3
"""When the dip is deepest, in multiples of the time to the top."""
_HEADER = (
    "Device,Serial Number,Device Timestamp,Record Type,Historic Glucose mmol/L,"
    "Scan Glucose mmol/L,Non-numeric Rapid-Acting Insulin,Rapid-Acting Insulin (units),"
    "Non-numeric Food,Carbohydrates (grams),Carbohydrates (servings),"
    "Non-numeric Long-Acting Insulin,Long-Acting Insulin (units),Notes,Strip Glucose mmol/L,"
    "Ketone mmol/L,Meal Insulin (units),Correction Insulin (units),User Change Insulin (units)\n"
)


def example_export(name: str, seed: int | None = None) -> bytes:
    """Return 14 simulated days as a LibreView CSV.

    Args:
        name: ``"typical"`` or ``"slow-recovery"``.
        seed: Any whole number, for another person of that kind.

    Example:
        >>> import glucopi
        >>> glucopi.read(glucopi.example_export("slow-recovery", seed=1)).simulated
        True
    """
    if name not in EXAMPLES:
        raise GlucopiError(f"There is no such example. Choose {' or '.join(EXAMPLES)}.")
    person = EXAMPLES[name]
    random = np.random.default_rng(person.seed if seed is None else seed)
    minutes = np.arange(7, _DAYS * MINUTES_A_DAY, STEP_MINUTES, dtype=float)
    meals = [
        (day * MINUTES_A_DAY + 60 * random.normal(hour, 0.5), grams * random.lognormal(0, 0.25))
        for day in range(_DAYS)
        for hour, grams, chance in _MEALS
        if random.random() < chance
    ]
    glucose = _background(person, minutes, random)
    for eaten, grams in meals:
        glucose += _meal_response(person, minutes - eaten, grams, random)
    worn = (minutes < _GAP_MINUTES[0]) | (minutes > _GAP_MINUTES[1])
    lines = ["Simulated glucose data from glucopi: not a real person\n", _HEADER]
    lines += [
        _line(minute, {3: 0, 4: f"{value:.1f}"})
        for minute, value in zip(minutes[worn], glucose[worn], strict=True)
    ]
    lines += [
        _line(eaten, {3: 5, 9: 5 * round(grams / 5)})
        for eaten, grams in meals
        if random.random() < _SHARE_LOGGED
    ]
    return "".join(lines).encode()


def _background(person: Example, minutes: Floats, random: np.random.Generator) -> Floats:
    """Glucose without meals: lowest at night, drifting over hours, and read with noise."""
    night = -0.5 * np.cos(2 * np.pi * (minutes - 180) / MINUTES_A_DAY)
    drift = np.convolve(random.normal(0, 0.1, len(minutes)), 0.96 ** np.arange(96), mode="same")
    return np.asarray(person.fasting_mmol_l + night + drift + random.normal(0, 0.08, len(minutes)))


def _meal_response(
    person: Example, since: Floats, grams: float, random: np.random.Generator
) -> Floats:
    progress = np.maximum(since, 0) / (person.minutes_to_top * random.lognormal(0, 0.15))
    shape = _pulse(progress) ** 3 - person.dip * _pulse(progress / _DIP_TIME) ** 12
    return np.asarray(person.rise_mmol_l * grams / 60 * shape)


def _pulse(time: Floats) -> Floats:
    """Rise from 0 to 1 at time 1, and fall back. Its powers are narrower."""
    return time * np.exp(1 - time)


def _line(minute: float, cells: dict[int, object]) -> str:
    time = _START + timedelta(minutes=round(minute))
    row = {0: "Simulated sensor", 1: "simulated", 2: f"{time:%Y-%m-%d %H:%M}", **cells}
    return csv_line(row.get(column) for column in range(_HEADER.count(",") + 1))
