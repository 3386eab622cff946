"""The figures by which groups and visits are compared."""

import math
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glucopi.cohort.intake import Measured
from glucopi.common.arrays import Floats
from glucopi.finding import Verdict
from glucopi.reference import Reference


class Measure(NamedTuple):
    """A figure of a recording.

    Attributes:
        sign: 1 if its higher side is the less healthy, else -1.
        is_ratio: Whether it varies in proportion, so that differences are taken of its logarithm.
    """

    key: str
    title: str
    unit: Literal["mmol/L", "%", "a week", ""] = "%"
    sign: int = 1
    is_ratio: bool = False

    def scaled(self, values: ArrayLike) -> Floats:
        """Return values on the scale on which they are subtracted."""
        return np.log(values, dtype=float) if self.is_ratio else np.asarray(values, dtype=float)


STRENGTH = Measure("strength_percent", "control strength", sign=-1, is_ratio=True)
DELAY = Measure("delay_score", "delay score", "")
MEAN = Measure("mean_mmol_l", "mean glucose", "mmol/L")
SD = Measure("sd_mmol_l", "SD of glucose", "mmol/L")
TIGHT = Measure("tight_range_percent", "time in tight range", sign=-1)
IN_RANGE = Measure("in_range_percent", "time in range", sign=-1)
BELOW = Measure("below_range_percent", "time below range")

MEASURES = (DELAY, MEAN, SD, TIGHT, STRENGTH)
"""Those by which groups are told apart, in the order of the released tables."""
OF_THE_MODEL = (STRENGTH, DELAY)
PLAIN = (MEAN, SD, TIGHT)
SHOWN = (*OF_THE_MODEL, *PLAIN)
"""In the order in which people read them."""
MAIN_ENDPOINTS = (IN_RANGE, BELOW, MEAN, SD, STRENGTH, DELAY)
"""A trial's conclusion names these, and its chart draws them, whatever they show."""
VERDICTS: tuple[Verdict, ...] = ("inside", "too close to call", "outside", "too few peaks")
ADJUSTED = {DELAY: "delay_score_adjusted", STRENGTH: "strength_percent_adjusted"}
"""The keys of the model's measures once mean glucose and its SD are regressed out."""

_OWN_RANGE = (
    Measure("in_target_percent", "time in the patient's own range", sign=-1),
    Measure("below_target_percent", "time below their own range"),
    Measure("above_target_percent", "time above their own range"),
)
_CONSENSUS = (
    IN_RANGE,
    BELOW,
    Measure("very_low_percent", "time very low"),
    Measure("above_range_percent", "time above range"),
    Measure("very_high_percent", "time very high"),
    TIGHT,
    MEAN,
    SD,
    Measure("cv_percent", "CV"),
    Measure("gmi_percent", "GMI"),
    Measure("gri", "Glycemia Risk Index", ""),
    Measure("in_range_night_percent", "time in range by night", sign=-1),
    Measure("in_range_day_percent", "time in range by day", sign=-1),
    Measure("below_range_night_percent", "time below range by night"),
    Measure("below_range_day_percent", "time below range by day"),
    Measure("low_episodes_per_week", "low episodes", "a week"),
    Measure("very_low_episodes_per_week", "very low episodes", "a week"),
    Measure("high_episodes_per_week", "high episodes", "a week"),
    Measure("extended_high_episodes_per_week", "extended high episodes", "a week"),
)
WITH_PEAKS = {
    MEAN: Measure("mean_with_peaks_mmol_l", "mean glucose, of those with peaks", "mmol/L"),
    SD: Measure("sd_with_peaks_mmol_l", "SD of glucose, of those with peaks", "mmol/L"),
}
"""These set the model's measures beside mean and SD on the same people."""


def endpoints_for(recordings: Sequence[Measured]) -> list[Measure]:
    """List a study's endpoints, in the order in which people read them."""
    endpoints = [*_CONSENSUS, *OF_THE_MODEL]
    if any(one.wearer.kind == "pregnancy" for one in recordings):
        endpoints = [*_OWN_RANGE, *endpoints]
    if not all(one.score for one in recordings):
        endpoints += WITH_PEAKS.values()
    return endpoints


def figures_of(one: Measured, reference: Reference) -> dict[str, float]:
    """Return every measure of a recording by its key; NaN where it is not known."""
    figures = dict(one.glucose)
    figures[DELAY.key] = one.score.score if one.score else math.nan
    figures[STRENGTH.key] = one.gain.percent_of(reference) if one.gain else math.nan
    for plain, with_peaks in WITH_PEAKS.items():
        figures[with_peaks.key] = figures[plain.key] if one.score else math.nan
    return figures


def values_of(recordings: Iterable[Measured], reference: Reference) -> dict[Measure, Floats]:
    """Return each of ``MEASURES`` for some recordings."""
    rows = [figures_of(one, reference) for one in recordings]
    return {measure: np.array([row[measure.key] for row in rows]) for measure in MEASURES}


def oriented(recordings: Iterable[Measured], reference: Reference) -> dict[Measure, Floats]:
    """Return the same, signed so that higher is less healthy."""
    return {one: one.sign * values for one, values in values_of(recordings, reference).items()}


def verdict_of(one: Measured, measure: Measure, reference: Reference) -> Verdict:
    """Return the verdict on one of the model's two measures."""
    result = one.strength(reference) if measure == STRENGTH else one.delay(reference)
    return result.verdict if result else "too few peaks"
