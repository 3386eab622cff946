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

_Point = tuple[float, float]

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
    if len(fits) <= FEWEST_PEAKS:
        sets = [tuple(fits)]
    elif len(pool) <= FEWEST_PEAKS:
        sets = [tuple(pool)]
    else:
        sets = _promising_sets({peak: points[peak] for peak in pool}, aim.point)

    set_fits = fit_averages(sets, sigma_mmol_l)
    fitted = [(peaks, fit) for peaks, fit in zip(sets, set_fits, strict=True) if fit]
    if not fitted:
        return (nearest[0],)
    # A good fit goes before a poor one, however near that is.
    best, _ = min(fitted, key=lambda pair: (pair[1].is_poor, math.dist(pair[1].point, aim.point)))
    return best


def _promising_sets(points: Mapping[Peak, _Point], aim: _Point) -> list[Peaks]:
    """List the sets worth fitting: those whose peaks' own points have a mean nearest the aim."""
    pool = list(points)
    choices = _largest_comparable_choices(pool)
    means = np.array(list(points.values()))[choices].mean(axis=1)
    nearest_first = np.argsort(np.linalg.norm(means - aim, axis=1), kind="stable")
    promising = choices[nearest_first[:_SETS_FITTED]].tolist()
    return [tuple(pool[index] for index in choice) for choice in promising]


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
