"""The statistics of a comparison. docs/compare.md gives their sources and limits.

SciPy loads ``scipy.stats`` on first use, so a command that compares nothing does not wait for it.
"""

import math
from collections.abc import Callable
from functools import cache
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
_TINY = 1e-9


class Estimate(NamedTuple):
    """A figure, None where it is undefined, and its 95% interval, None with too few people.

    A figure with Student's interval also has the two-sided p-value of its being zero.
    """

    value: float | None = None
    interval: tuple[float, float] | None = None
    p_value: float | None = None

    def side_of(self, level: float) -> int:
        """Return 1 if the whole interval lies above a level, -1 if below, and otherwise 0."""
        low, high = self.interval or (level, level)
        if low > level:
            return 1
        return -1 if high < level else 0

    def converted(self, convert: Callable[[float], float]) -> "Estimate":
        """Put the figure and its interval on another scale, by a function that only rises."""
        if self.value is None:
            return self
        ends = self.interval and (convert(self.interval[0]), convert(self.interval[1]))
        return Estimate(convert(self.value), ends, self.p_value)


class PairedAucs(NamedTuple):
    """Each measure's AUC. ``leads[one][other]`` is the AUC of one less that of the other."""

    aucs: list[Estimate]
    leads: list[list[Estimate]]


class _Bounded(NamedTuple):
    """A figure that is known to have an interval."""

    value: float
    low: float
    high: float


def auc(cases: Floats, controls: Floats) -> float:
    """Return the chance that a case's value is above a control's. A tie counts half."""
    wins = scipy.stats.mannwhitneyu(cases, controls, method="asymptotic").statistic
    return float(wins) / (len(cases) * len(controls))


def paired_aucs(cases: Floats, controls: Floats) -> PairedAucs:
    """Compare some measures on the same people. A row is a person, and a column a measure.

    An AUC's interval is a bootstrap's, of people within their group. A difference's is combined
    from the two score intervals, since resamples hardly vary where groups hardly overlap.
    """
    n, m, columns = len(cases), len(controls), range(cases.shape[1])
    if not (n and m):
        unknown = [Estimate() for _ in columns]
        return PairedAucs(unknown, [unknown for _ in columns])
    values = [auc(cases[:, column], controls[:, column]) for column in columns]
    if min(n, m) < FEWEST_PEOPLE:
        leads = [[Estimate(value - other) for other in values] for value in values]
        return PairedAucs([Estimate(value) for value in values], leads)

    resampled = _resampled_aucs(cases, controls)
    scores = [_Bounded(value, *_score_interval(value, n, m)) for value in values]
    aucs = [_with_bootstrap_interval(scores[column], resampled[column]) for column in columns]

    def lead(one: int, other: int) -> Estimate:
        return _difference(scores[one], scores[other], _correlation(resampled[[one, other]]))

    return PairedAucs(aucs, [[lead(one, other) for other in columns] for one in columns])


def mean_of(values: Floats) -> Estimate:
    """Return a mean, with Student's interval."""
    if len(values) < FEWEST_PEOPLE:
        return Estimate(float(values.mean())) if len(values) else Estimate()
    error = float(values.std(ddof=1)) / math.sqrt(len(values))
    return _students(float(values.mean()), error, len(values) - 1)


def adjusted_effects(
    before: Floats, after: Floats, arms: Indices, control: int
) -> dict[int, Estimate]:
    """Return how far each arm lies from the control arm, by one analysis of covariance.

    That is the regression of ``after`` on the arms and on ``before``. With x for before, y for
    after, and b the slope of y on x within the arms, arm g's effect and its variance are

        ȳ_g − ȳ_c − b·(x̄_g − x̄_c)
        s²·(1/n_g + 1/n_c + (x̄_g − x̄_c)² / Σ(x − x̄_arm)²)
    """
    present, arm_of, sizes = np.unique(arms, return_inverse=True, return_counts=True)
    if control not in present:
        return {}
    means_before = np.bincount(arm_of, before) / sizes
    means_after = np.bincount(arm_of, after) / sizes
    x, y = before - means_before[arm_of], after - means_after[arm_of]
    spread, degrees = float(x @ x), len(arms) - len(present) - 1
    if not np.ptp(before):
        # A baseline that is the same for everyone has nothing to adjust for.
        spread, degrees = math.inf, degrees + 1
    elif spread < _TINY * np.ptp(before) ** 2:
        return {}  # the baseline differs only between the arms, so it cannot be told from them
    slope = float(x @ y) / spread
    variance = float(np.sum((y - slope * x) ** 2)) / max(degrees, 1)

    base, effects = int(np.searchsorted(present, control)), {}
    for at, arm in enumerate(present.tolist()):
        if arm == control:
            continue
        head_start = float(means_before[at] - means_before[base])
        effect = float(means_after[at] - means_after[base]) - slope * head_start
        error = math.sqrt(variance * (1 / sizes[at] + 1 / sizes[base] + head_start**2 / spread))
        is_enough = min(sizes[at], sizes[base]) >= FEWEST_PEOPLE
        effects[arm] = _students(effect, error, degrees) if is_enough else Estimate(effect)
    return effects


def roc_curve(cases: Floats, controls: Floats) -> tuple[Floats, Floats]:
    """Return the shares of controls and of cases at or above each value, from the highest down."""
    cuts = np.append(np.inf, np.unique(np.concatenate([cases, controls]))[::-1])

    def shares_at_or_above(values: Floats) -> Floats:
        return 1 - np.searchsorted(np.sort(values), cuts) / len(values)

    return shares_at_or_above(controls), shares_at_or_above(cases)


def intraclass_correlation(repeats: Floats) -> Estimate:
    """Return Shrout and Fleiss's ICC(1,1), with its F interval. A row is a person's repeats."""
    n = len(repeats)
    if n < 2 or not np.ptp(repeats):
        return Estimate()
    k: int = repeats.shape[1]
    between = k * float(repeats.mean(axis=1).var(ddof=1))
    within = float(repeats.var(axis=1, ddof=1).mean())

    def correlation(ratio: float) -> float:
        return (between - ratio * within) / (between + (k - 1) * ratio * within)

    if n < FEWEST_PEOPLE:
        return Estimate(correlation(1))
    largest_f = float(scipy.stats.f.ppf(1 - _TAIL, n - 1, n * (k - 1)))
    smallest_f = float(scipy.stats.f.ppf(_TAIL, n - 1, n * (k - 1)))
    return Estimate(correlation(1), (correlation(largest_f), correlation(smallest_f)))


def rank_correlation(x: Floats, y: Floats, *others: Floats) -> Estimate:
    """Return Spearman's correlation, once the ranks of ``others`` are regressed out of both.

    The interval is Fisher's, with Bonett and Wright's standard error.
    """
    # Each of the others uses up one person.
    n = len(x) - len(others)
    if n < 3:
        return Estimate()
    ranks = scipy.stats.rankdata([x, y, *others], axis=1).T
    of_x_and_y = ranks[:, :2]
    predictors = np.column_stack([np.ones(len(x)), ranks[:, 2:]])
    residuals = of_x_and_y - predictors @ np.linalg.lstsq(predictors, of_x_and_y)[0]
    if residuals.std(axis=0).min() < _TINY:
        return Estimate()
    value = float(np.corrcoef(residuals.T)[0, 1])
    if n < FEWEST_PEOPLE or abs(value) > 1 - _TINY:
        return Estimate(value)
    centre, reach = math.atanh(value), _z() * math.sqrt((1 + value**2 / 2) / (n - 3))
    return Estimate(value, (math.tanh(centre - reach), math.tanh(centre + reach)))


def _resampled_aucs(cases: Floats, controls: Floats) -> Floats:
    """Return a row for each measure, with its AUC in each resample. All share the resamples."""
    n, m = len(cases), len(controls)
    random = np.random.default_rng(_SEED)
    drawn_cases = random.integers(n, size=(RESAMPLES, n))
    drawn_controls = random.integers(n, n + m, size=(RESAMPLES, m))
    everyone = np.vstack([cases, controls])
    ranks_by_measure = scipy.stats.rankdata(everyone, "dense", axis=0).T.astype(int) - 1
    return np.array(
        [_aucs(ranks[drawn_cases], ranks[drawn_controls]) for ranks in ranks_by_measure]
    )


def _aucs(cases: Indices, controls: Indices) -> Floats:
    """Return the AUC of each row of ranks, which count from 0 and are equal for equal values.

    Counting the controls at each rank is far quicker than ranking each row anew.
    """
    # Each row gets its own range of bins, so that one count serves all rows.
    bins_a_row = max(cases.max(), controls.max()) + 1
    first_bins = bins_a_row * np.arange(len(controls))[:, None]
    counts = np.bincount((first_bins + controls).ravel(), minlength=len(controls) * bins_a_row)
    at_rank = counts.reshape(-1, bins_a_row)
    up_to_rank = at_rank.cumsum(axis=1)

    case_bins = first_bins + cases
    beaten = up_to_rank.take(case_bins) - at_rank.take(case_bins) / 2  # a tie counts half
    return np.asarray(beaten.mean(axis=1) / controls.shape[1])


def _with_bootstrap_interval(score: _Bounded, resampled: Floats) -> Estimate:
    """Groups that do not overlap never do so in a resample, and keep their score interval."""
    if score.value in (0, 1):
        return Estimate(score.value, (score.low, score.high))
    low, high = np.quantile(resampled, [_TAIL, 1 - _TAIL]).tolist()
    return Estimate(score.value, (low, high))


def _score_interval(value: float, n: int, m: int) -> tuple[float, float]:
    """Return Newcombe's score interval for an AUC, which keeps its width at 0 and 1."""

    def excess(area: float) -> float:
        spread = 1 + ((n + m) / 2 - 1) * ((1 - area) / (2 - area) + area / (1 + area))
        return abs(area - value) - _z() * math.sqrt(area * (1 - area) * spread / (n * m))

    inside = min(max(value, _TINY), 1 - _TINY)
    low = scipy.optimize.brentq(excess, 0, inside) if value > 0 else 0.0
    high = scipy.optimize.brentq(excess, inside, 1) if value < 1 else 1.0
    return float(low), float(high)


def _correlation(resampled: Floats) -> float:
    """Return the correlation of two AUCs over the resamples; 0 if one of them never varies."""
    if not np.ptp(resampled, axis=1).all():
        return 0.0
    return float(np.asarray(np.corrcoef(resampled))[0, 1])


def _difference(a: _Bounded, b: _Bounded, correlation: float) -> Estimate:
    """Subtract two correlated figures, by Zou and Donner's MOVER."""

    def reach(x: float, y: float) -> float:
        return math.sqrt(max(x**2 + y**2 - 2 * correlation * x * y, 0))

    difference = a.value - b.value
    low = difference - reach(a.value - a.low, b.high - b.value)
    high = difference + reach(a.high - a.value, b.value - b.low)
    return Estimate(difference, (low, high))


def _students(value: float, error: float, degrees: int) -> Estimate:
    reach = error * float(scipy.special.stdtrit(degrees, 1 - _TAIL))
    if max(abs(value), error) < _TINY:
        # Nobody varies, as when nobody is ever very low, so there is nothing to test.
        return Estimate(0.0, (0.0, 0.0))
    p_value = 2 * float(scipy.special.stdtr(degrees, -abs(value) / max(error, _TINY**2)))
    return Estimate(value, (value - reach, value + reach), p_value)


@cache
def _z() -> float:
    return float(scipy.stats.norm.ppf(1 - _TAIL))
