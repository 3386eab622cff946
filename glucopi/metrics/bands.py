"""The five consensus bands, and which of them a reading is in, as far as its sensor can tell."""

from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import Floats, Indices
from glucopi.metrics.wearer import Wearer
from glucopi.trace import DECIMALS, LOW_BELOW, Recording, Unit, is_lower_limit

BAND_NAMES = ("Very low", "Low", "In range", "High", "Very high")
BAND_KEYS = tuple(f"{name.lower().replace(' ', '_')}_percent" for name in BAND_NAMES)
VERY_LOW, LOW, IN_RANGE, HIGH, VERY_HIGH = range(5)


class Thresholds(NamedTuple):
    """The edges between the five bands. The target range is from ``low`` to ``high``."""

    unit: Unit
    very_low: float
    low: float
    high: float
    very_high: float

    def band_of(self, values: Floats) -> Indices:
        """Return the band of each value, from ``VERY_LOW`` to ``VERY_HIGH``."""
        passed = [
            values >= self.very_low,
            values >= self.low,
            values > self.high,
            values > self.very_high,
        ]
        return np.asarray(np.sum(passed, axis=0))

    def write(self, value: float) -> str:
        """Write a value in this unit as a meter would, without the unit."""
        return f"{value:.{DECIMALS[self.unit]}f}"

    def limits(self, first: int, last: int) -> str:
        """Write the limits of the bands from ``first`` to ``last``, such as ``54–69``."""
        step = 10 ** -DECIMALS[self.unit]
        bottom = (0, self.very_low, self.low, self.high + step, self.very_high + step)[first]
        top = (self.very_low - step, self.low - step, self.high, self.very_high, np.inf)[last]
        if first == VERY_LOW and last == VERY_HIGH:
            return "all"
        if first == VERY_LOW:
            return f"< {self.write(top + step)}"
        if last == VERY_HIGH:
            return f"> {self.write(bottom - step)}"
        return f"{self.write(bottom)}–{self.write(top)}"

    def in_words(self, first: int, last: int) -> str:
        """Write the same for a sentence, such as ``under 54 mg/dL``."""
        limits = self.limits(first, last).replace("<", "under").replace(">", "over")
        return f"{limits} {self.unit}"


THRESHOLDS: dict[Unit, Thresholds] = {
    "mg/dL": Thresholds("mg/dL", 54, LOW_BELOW["mg/dL"], 180, 250),
    "mmol/L": Thresholds("mmol/L", 3.0, LOW_BELOW["mmol/L"], 10.0, 13.9),
}
"""The standard ones. Episodes go by these for every patient."""
_IN_PREGNANCY: dict[Unit, Thresholds] = {
    "mg/dL": THRESHOLDS["mg/dL"]._replace(low=63, high=140),
    "mmol/L": THRESHOLDS["mmol/L"]._replace(low=3.5, high=7.8),
}
TIGHT_UP_TO: dict[Unit, float] = {"mg/dL": 140, "mmol/L": 7.8}


def thresholds_of(wearer: Wearer, unit: Unit) -> Thresholds:
    """Return the thresholds with a patient's own target range."""
    return (_IN_PREGNANCY if wearer.kind == "pregnancy" else THRESHOLDS)[unit]


def possible_values(recording: Recording) -> tuple[Floats, Floats]:
    """Return the nearest and the farthest that each reading can truly be, in the file's unit.

    They differ only at a sensor's limit. Values are rounded as a meter shows them, since the bands
    are defined so: 10.0 mmol/L is in range although it converts to 180.2 mg/dL.
    """
    unit = recording.unit
    scale = 10 ** DECIMALS[unit]
    is_lower = is_lower_limit(recording.glucose_mmol_l)
    outward = np.where(is_lower, -1, 1)
    shown, clipped = np.floor(recording.values * scale + 0.5), recording.clipped
    # A number at a limit stands for anything beyond it. It means itself where the file has a word
    # for beyond that limit, and where the trace only touches a limit that is a band's edge.
    has_word_for_low = (recording.out_of_range & is_lower).any()
    has_word_for_high = (recording.out_of_range & ~is_lower).any()
    is_worded = np.where(is_lower, has_word_for_low, has_word_for_high)
    is_lone = ~(np.append(clipped[1:], False) | np.append(False, clipped[:-1]))
    edges = [*THRESHOLDS[unit][1:], TIGHT_UP_TO[unit]]
    touches_edge = is_lone & np.isin(shown / scale, edges)
    is_beyond = recording.out_of_range | (clipped & ~is_worded & ~touches_edge)
    nearest = np.where(is_beyond, shown + outward, shown) / scale
    return nearest, np.where(is_beyond, outward * np.inf, nearest)
