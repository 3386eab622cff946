"""The statistics of a comparison. docs/compare.md gives their sources and limits.

SciPy loads ``scipy.stats`` on first use, so a command that compares nothing does not wait for it.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from glucopi.common.arrays import Floats, Indices

CONFIDENCE = 0.95
FEWEST_PEOPLE = 5
"""With fewer, a figure has no interval."""
RESAMPLES = 2000

_TAIL = (1 - CONFIDENCE) / 2
_SEED = 0
_BATCH = 200
_TINY = 1e-9


class Estimate(NamedTuple):
    """A figure, None where it is undefined, and its 95% interval, None with too few people."""

    value: float | None = None
    interval: tuple[float, float] | None = None

    def side_of(self, level: float) -> int:
        """Return 1 if the whole interval lies above a level, -1 if below, and otherwise 0."""
        low, high = self.interval or (level, level)
        return int(low > level) - int(high < level)


def auc(cases: Floats, controls: Floats) -> float:
    """Return the chance that a case's value is above a control's. A tie counts half."""
    wins = scipy.stats.mannwhitneyu(cases, controls, method="asymptotic").statistic
    return float(wins) / (len(cases) * len(controls))


def paired_aucs(cases: Floats, controls: Floats) -> tuple[list[Estimate], list[list[Estimate]]]:
    """Return each column's AUC, and for each column its AUC less every other's. A row is a person.

    People are resampled within their group, and each resample serves every column.
    """
    n, m, columns = len(cases), len(controls), cases.shape[1]
    if not (n and m):
        return [Estimate()] * columns, [[Estimate()] * columns] * columns
    values = [auc(cases[:, column], controls[:, column]) for column in range(columns)]
    if min(n, m) < FEWEST_PEOPLE:
        return [*map(Estimate, values)], [[Estimate(a - b) for b in values] for a in values]
    places = scipy.stats.rankdata(np.vstack([cases, controls]), "dense", axis=0).T.astype(int) - 1

    def statistic(drawn_cases: Indices, drawn_controls: Indices, axis: int) -> Floats:
        aucs = np.array([_aucs(place[drawn_cases], place[drawn_controls]) for place in places])
        return np.concatenate([aucs, *(own - aucs for own in aucs)])

    ends = scipy.stats.bootstrap(
        (np.arange(n), np.arange(n, n + m)),
        statistic,
        n_resamples=RESAMPLES,
        batch=_BATCH,
        confidence_level=CONFIDENCE,
        method="percentile",
        rng=np.random.default_rng(_SEED),
    ).confidence_interval
    intervals = [(low, high) for low, high in np.transpose([ends.low, ends.high]).tolist()]
    for column, value in enumerate(values):
        if value in (0, 1):
            least = _least_auc_without_overlap(n, m)
            intervals[column] = (least, 1.0) if value else (0.0, 1 - least)
    leads = [a - b for a in values for b in values]
    estimates = list(map(Estimate, (*values, *leads), intervals))
    aucs, *by_column = (estimates[at : at + columns] for at in range(0, len(estimates), columns))
    return aucs, by_column


def roc_curve(cases: Floats, controls: Floats) -> tuple[Floats, Floats]:
    """Return the shares of controls and of cases at or above each value, from the highest down."""
    cuts = np.append(np.inf, np.unique(np.concatenate([cases, controls]))[::-1])
    false, true = (
        1 - np.searchsorted(np.sort(values), cuts) / len(values) for values in (controls, cases)
    )
    return false, true


def intraclass_correlation(repeats: Floats) -> Estimate:
    """Return Shrout and Fleiss's ICC(1,1), with its F interval. A row is a person's repeats."""
    if (n := len(repeats)) < 2 or not np.ptp(repeats):
        return Estimate()
    k: int = repeats.shape[1]
    between = k * float(repeats.mean(axis=1).var(ddof=1))
    within = float(repeats.var(axis=1, ddof=1).mean())

    def correlation(ratio: float) -> float:
        return (between - ratio * within) / (between + (k - 1) * ratio * within)

    if n < FEWEST_PEOPLE:
        return Estimate(correlation(1))
    low, high = (
        correlation(float(scipy.stats.f.ppf(p, n - 1, n * (k - 1)))) for p in (1 - _TAIL, _TAIL)
    )
    return Estimate(correlation(1), (low, high))


def rank_correlation(x: Floats, y: Floats, *others: Floats) -> Estimate:
    """Return Spearman's correlation, once the ranks of ``others`` are regressed out of both.

    The interval is Fisher's, with Bonett and Wright's standard error.
    """
    # Each of the others uses up one person.
    if (n := len(x) - len(others)) < 3:
        return Estimate()
    ranks = scipy.stats.rankdata([x, y, *others], axis=1).T
    both, known = ranks[:, :2], np.column_stack([np.ones(len(x)), ranks[:, 2:]])
    rest = both - known @ np.linalg.lstsq(known, both)[0]
    if rest.std(axis=0).min() < _TINY:
        return Estimate()
    value = float(np.corrcoef(rest.T)[0, 1])
    if n < FEWEST_PEOPLE or abs(value) > 1 - _TINY:
        return Estimate(value)
    centre, reach = math.atanh(value), _z() * math.sqrt((1 + value**2 / 2) / (n - 3))
    return Estimate(value, (math.tanh(centre - reach), math.tanh(centre + reach)))


def _aucs(cases: Indices, controls: Indices) -> Floats:
    """Return each row's AUC from places in order of value. Counting is far quicker than ranking."""
    width = max(cases.max(), controls.max()) + 1
    starts = width * np.arange(len(controls))[:, None]
    level = np.bincount((starts + controls).ravel(), minlength=starts.size * width)
    level = level.reshape(-1, width)
    beaten = level.cumsum(axis=1) - level / 2
    return np.asarray(np.take_along_axis(beaten, cases, axis=1).mean(axis=1) / controls.shape[1])


def _least_auc_without_overlap(n: int, m: int) -> float:
    """Return Newcombe's score bound. Every resample of such groups has an AUC of exactly 1."""

    def excess(area: float) -> float:
        spread = 1 + ((n + m) / 2 - 1) * ((1 - area) / (2 - area) + area / (1 + area))
        return 1 - area - _z() ** 2 * area * spread / (n * m)

    return float(scipy.optimize.brentq(excess, 0, 1))


def _z() -> float:
    return float(scipy.stats.norm.ppf(1 - _TAIL))
