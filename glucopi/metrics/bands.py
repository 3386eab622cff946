"""The five consensus bands, and which of them a reading is in, as far as its sensor can tell."""

from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import Floats, Indices
from glucopi.trace import DECIMALS, LOW_BELOW, Recording, Unit


class Thresholds(NamedTuple):
    """Very low and low lie below their thresholds; high and very high lie above theirs."""

    very_low: float
    low: float
    tight: float
    high: float
    very_high: float


THRESHOLDS: dict[Unit, Thresholds] = {
    "mg/dL": Thresholds(54, LOW_BELOW["mg/dL"], 140, 180, 250),
    "mmol/L": Thresholds(3.0, LOW_BELOW["mmol/L"], 7.8, 10.0, 13.9),
}
BAND_NAMES = ("Very low", "Low", "In range", "High", "Very high")
BAND_KEYS = tuple(f"{name.lower().replace(' ', '_')}_percent" for name in BAND_NAMES)
VERY_LOW, LOW, IN_RANGE, HIGH, VERY_HIGH = range(5)

_BETWEEN_LIMITS_MMOL_L = 5.55
"""Every sensor's floor is below this, and its ceiling above."""


def possible_values(recording: Recording) -> tuple[Floats, Floats]:
    """Return the nearest and the farthest that each reading can truly be, in the file's unit.

    They differ only at a sensor's limit. Values are rounded as a meter shows them, since the bands
    are defined so: 10.0 mmol/L is in range although it converts to 180.2 mg/dL.
    """
    scale = 10 ** DECIMALS[recording.unit]
    outward = np.where(recording.glucose_mmol_l < _BETWEEN_LIMITS_MMOL_L, -1, 1)
    shown, clipped = np.floor(recording.values * scale + 0.5), recording.clipped
    # A number at a limit stands for anything beyond it. It means itself where the file has a word
    # for beyond that limit, and where the trace only touches a limit that is a band's edge.
    is_worded = np.isin(outward, outward[recording.out_of_range])
    is_lone = ~(np.append(clipped[1:], False) | np.append(False, clipped[:-1]))
    touches_edge = is_lone & np.isin(shown / scale, THRESHOLDS[recording.unit])
    is_beyond = recording.out_of_range | (clipped & ~is_worded & ~touches_edge)
    nearest = (shown + outward * is_beyond) / scale
    return nearest, np.where(is_beyond, outward * np.inf, nearest)


def band_of(values: Floats, unit: Unit) -> Indices:
    """Return the band of each value, from ``VERY_LOW`` to ``VERY_HIGH``."""
    very_low, low, _, high, very_high = THRESHOLDS[unit]
    passed = [values >= very_low, values >= low, values > high, values > very_high]
    return np.asarray(np.sum(passed, axis=0))


def band_limits(first: int, last: int, unit: Unit) -> str:
    """Write the limits of the bands from ``first`` to ``last`` together."""
    very_low, low, _, high, very_high = THRESHOLDS[unit]
    digits = DECIMALS[unit]
    step = 10**-digits
    bottom = (0, very_low, low, high + step, very_high + step)[first]
    top = (very_low - step, low - step, high, very_high, np.inf)[last]
    if first == VERY_LOW and last == VERY_HIGH:
        return "all"
    if first == VERY_LOW:
        return f"< {top + step:.{digits}f}"
    return (
        f"> {bottom - step:.{digits}f}"
        if last == VERY_HIGH
        else f"{bottom:.{digits}f}–{top:.{digits}f}"
    )
