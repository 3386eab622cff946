"""Suggest the few peaks whose average is fitted nearest to the all-peaks point.

The live fit then starts as a fair picture of the person. That holds by construction, and is no
evidence for either method.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import combinations

import numpy as np

from glucopi.common.arrays import Indices
from glucopi.control import Fit, Target, fit_targets, scale_peak
from glucopi.finding.delay import score_points
from glucopi.peaks import FEWEST_PEAKS, PEAK_COUNT, Peak, Peaks, are_comparable, average_peaks

_NEAREST_PEAKS = 16
_SETS_FITTED = 50


def average_target(peaks: Sequence[Peak], sigma_mmol_l: float) -> Target:
    """Return the average of some peaks, scaled for the model."""
    return scale_peak(average_peaks(peaks).glucose_mmol_l, sigma_mmol_l)


def fit_average(peaks: Sequence[Peak], sigma_mmol_l: float) -> Fit | None:
    """Fit the average of some peaks; None with no peaks, or if the indicators are undefined."""
    return fit_averages([peaks], sigma_mmol_l)[0] if peaks else None


def fit_averages(choices: Iterable[Sequence[Peak]], sigma_mmol_l: float) -> list[Fit | None]:
    """Fit the average of each of many choices of peaks."""
    return fit_targets([average_target(peaks, sigma_mmol_l) for peaks in choices])


def suggest_peaks(fits: Mapping[Peak, Fit | None], sigma_mmol_l: float) -> Peaks:
    """Choose among candidates, given in order of time with their fits alone."""
    points = {peak: fit.point for peak, fit in fits.items() if fit}
    aim = score_points(list(points.values()))
    if aim is None:
        return ()
    nearest = sorted(points, key=lambda peak: math.dist(points[peak], aim.point))
    pool = sorted(nearest[:_NEAREST_PEAKS], key=lambda peak: peak.start)
    sets = [tuple(fits if len(fits) <= FEWEST_PEAKS else pool)]
    if len(pool) > FEWEST_PEAKS:
        choices = _largest_comparable_choices(pool)
        means = np.array([points[peak] for peak in pool])[choices].mean(axis=1)
        order = np.argsort(np.linalg.norm(means - aim.point, axis=1), kind="stable")
        sets = [tuple(pool[index] for index in choice) for choice in choices[order[:_SETS_FITTED]]]
    merits = {
        peaks: (fit.is_poor, math.dist(fit.point, aim.point))
        for peaks, fit in zip(sets, fit_averages(sets, sigma_mmol_l), strict=True)
        if fit
    }
    return min(merits, key=merits.__getitem__, default=(nearest[0],))


def _largest_comparable_choices(peaks: Sequence[Peak]) -> Indices:
    for size in range(min(PEAK_COUNT, len(peaks)), FEWEST_PEAKS - 1, -1):
        choices = _all_choices(len(peaks), size)
        comparable = are_comparable(peaks, choices)
        if comparable.any():
            return choices[comparable]
    return _all_choices(len(peaks), FEWEST_PEAKS)


@cache
def _all_choices(count: int, size: int) -> Indices:
    return np.array(list(combinations(range(count), size)))
