import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from glucopi.finding import Finding, compare_gains, finding_cautions
from glucopi.finding.strength import mean_gain, peak_gain, strength_limit
from glucopi.reference import builtin_reference
from tests.builders import hill_analysis, peak, ring_reference, scored

GAINS = np.exp(np.random.default_rng(1).normal(-2.5, 0.5, 30))


def with_gains(gains, peaks=30):
    people = zip(ring_reference().people, gains, strict=False)
    own = tuple(replace(person, gain=gain, delay_peaks=peaks) for person, gain in people)
    return replace(ring_reference(), people=own)


def test_a_peaks_gain_is_the_sum_of_the_gains_over_its_maximum_and_never_under_the_floor():
    fit = hill_analysis().fit
    assert peak_gain(peak([5, 10, 5]), replace(fit, a1=0.3, a2=0.5)) == pytest.approx(0.08)
    assert peak_gain(peak([5, 10, 5]), replace(fit, a1=-0.6, a2=0.5)) == 0.001


def test_a_strength_worked_by_hand():
    # The logarithms are those of the delay score's example, over ten: mean 0.2, SE² 4/600.
    reference = with_gains(np.exp(np.linspace(-1, 1, 11)))
    strength = mean_gain(np.exp([0.3, 1.0, 0.1, 0.0, 0.2])).against(reference)
    reach = 2.919986 * math.sqrt(4 / 600 + 0.01)
    assert (strength.gain, strength.percent) == pytest.approx((math.exp(0.2), 100 * math.exp(0.2)))
    assert strength.interval == pytest.approx(100 * np.exp([0.2 - reach, 0.2 + reach]))
    assert strength.healthy_limit == pytest.approx(100 * math.exp(-0.9))


def test_the_gain_is_scipys_trimmed_mean_of_the_logarithms():
    assert mean_gain(GAINS).logarithm == pytest.approx(stats.trim_mean(np.log(GAINS), 0.2))


def test_the_verdict_is_one_sided_and_needs_five_peaks():
    def verdict(gain, peaks=30):
        return mean_gain([gain] * peaks).against(builtin_reference()).verdict

    assert [*map(verdict, (0.03, 0.052, 0.08, 4))] == [
        "outside",
        "too close to call",
        "inside",
        "inside",
    ]
    assert (verdict(0.03, peaks=4), mean_gain([])) == ("too few peaks", None)


def test_the_built_in_people_have_the_trials_median_and_limit():
    assert math.exp(builtin_reference().healthy_gain.median) == pytest.approx(0.081, abs=5e-4)
    assert strength_limit(builtin_reference()) == pytest.approx(64, abs=0.5)


@pytest.mark.parametrize(
    ("reference", "borrows"),
    [
        (ring_reference(), True),
        (with_gains([0.2] * 9 + [None] * 11), True),
        (with_gains([0.2] * 20), False),
    ],
)
def test_a_reference_without_enough_gains_borrows_the_built_in_ones_and_says_so(reference, borrows):
    own, usual = (Finding(scored(*[0] * 9), one) for one in (reference, builtin_reference()))
    assert (own.strength == usual.strength) == borrows
    assert (
        any("strength is compared with the built-in" in one for one in finding_cautions(own))
        == borrows
    )


def test_people_with_too_few_peaks_do_not_count_toward_the_limit():
    assert with_gains([0.2] * 20, peaks=4).healthy_gain is None


def test_a_change_of_strength_allows_for_the_drift_of_both_visits():
    # With no scatter, the error is √2 · 0.1, and Student's t for 34 degrees of freedom is 1.691.
    def trend(factor):
        return compare_gains(mean_gain([0.08] * 30), mean_gain([0.08 * factor] * 30)).trend

    edge = math.exp(1.691 * math.sqrt(0.02))
    assert [*map(trend, (0.99 / edge, 1.01 / edge, 0.99 * edge, 1.01 * edge))] == [
        "weaker",
        "no clear change",
        "no clear change",
        "stronger",
    ]


def test_a_change_of_strength_has_welchs_degrees_of_freedom():
    later = GAINS[:11] ** 2 * 20
    yuen = stats.ttest_ind(np.log(later), np.log(GAINS), trim=0.2, equal_var=False)
    difference = np.mean(yuen.confidence_interval(0.9))
    reach = stats.t.ppf(0.95, yuen.df) * math.sqrt((difference / yuen.statistic) ** 2 + 0.02)
    change = compare_gains(mean_gain(GAINS), mean_gain(later))
    assert change.interval == pytest.approx(np.exp([difference - reach, difference + reach]))
    assert compare_gains(mean_gain(GAINS), mean_gain(later[:4])).trend == "too few peaks"
