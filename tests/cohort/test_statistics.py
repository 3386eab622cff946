"""Against values that others have published, and against SciPy's own slower ways."""

import numpy as np
import pytest
from scipy import stats

from glucopi.cohort.compare.statistics import (
    RESAMPLES,
    Estimate,
    intraclass_correlation,
    paired_aucs,
    rank_correlation,
    roc_curve,
)
from validation.coverage import Setting, coverage

# Hanley and McNeil, Radiology 1982: 109 CT images, rated from 1 to 5.
NORMAL = np.repeat([1.0, 2, 3, 4, 5], [33, 6, 6, 11, 2])
ABNORMAL = np.repeat([1.0, 2, 3, 4, 5], [3, 2, 2, 11, 33])


def column(*values):
    return np.array(values, dtype=float)[:, None]


def test_the_auc_is_hanley_and_mcneils():
    (auc,), _ = paired_aucs(ABNORMAL[:, None], NORMAL[:, None])
    assert auc.value == pytest.approx(0.8932, abs=5e-5)
    # Stata's roctab gives these ends by DeLong's method, which a bootstrap only approaches.
    assert auc.interval == pytest.approx((0.83295, 0.95339), abs=0.008)


def test_the_roc_curve_steps_through_the_ratings_and_encloses_the_auc():
    false, true = roc_curve(ABNORMAL, NORMAL)
    assert 58 * false == pytest.approx([0, 2, 13, 19, 25, 58])
    assert 51 * true == pytest.approx([0, 33, 44, 46, 48, 51])
    assert np.trapezoid(true, false) == pytest.approx(0.8932, abs=5e-5)


def test_the_paired_difference_is_that_of_a_plain_bootstrap_of_mann_and_whitneys_u():
    random = np.random.default_rng(1)
    cases, controls = (
        np.round(random.normal(shift, 1, (n, 1)) + random.normal([shift, 0], 0.5, (n, 2)), 1)
        for shift, n in ((0.5, 30), (0, 40))
    )

    def lead(a, b, axis):
        u = stats.mannwhitneyu(cases[a], controls[b], axis=-2).statistic / (30 * 40)
        return u[..., 0] - u[..., 1]

    people = np.arange(30), np.arange(40)
    plain = stats.bootstrap(people, lead, n_resamples=RESAMPLES, method="percentile", rng=random)
    _, ((_, ours), _) = paired_aucs(cases, controls)
    assert ours.value == pytest.approx(lead(*people, -1))
    assert ours.interval == pytest.approx(tuple(plain.confidence_interval), abs=0.012)
    assert paired_aucs(cases, controls)[1][0][1] == ours


def test_two_measures_in_the_same_order_hardly_differ():
    _, ((_, lead), _) = paired_aucs(*(np.column_stack([x, x**2]) for x in (ABNORMAL, NORMAL)))
    assert (lead.value, lead.interval) == (0, pytest.approx((0, 0), abs=0.04))


def test_two_measures_that_both_part_five_from_five_may_still_differ_much():
    values = np.random.default_rng(0).normal(size=(2, 5, 2))
    _, ((_, lead), _) = paired_aucs(values[0] + 100, values[1])
    assert (lead.value, lead.interval) == (0, pytest.approx((-0.36, 0.36), abs=0.01))


def test_near_an_auc_of_1_the_differences_interval_holds_the_truth():
    assert coverage(Setting(20, (0.99, 0.97)), studies=100)[1] >= 0.93


def test_groups_that_do_not_overlap_keep_some_doubt_which_shrinks_with_their_size():
    def interval(n, shift):
        return paired_aucs(column(*range(n)) + shift, column(*range(n)))[0][0].interval

    assert 0.6 < interval(5, 100)[0] < 0.7 < 0.95 < interval(50, 100)[0] < interval(50, 100)[1] == 1
    assert interval(5, -100) == pytest.approx((0, 1 - interval(5, 100)[0]))


def test_under_five_people_have_a_figure_and_no_interval():
    assert paired_aucs(column(2, 3, 4, 9), column(1, 2, 3, 4, 5))[0] == [Estimate(12.5 / 20)]
    assert paired_aucs(column(), column(1))[0] == [Estimate()]
    assert intraclass_correlation(np.array([[1.0, 1], [2, 2]])) == Estimate(1)
    assert rank_correlation(np.arange(4.0), np.array([1.0, 0, 2, 3])) == (
        pytest.approx(0.8),
        None,
        None,
    )


def test_the_intraclass_correlation_is_shrout_and_fleisss():
    # Their six targets and four judges, Psychological Bulletin 1979, and R's psych::ICC.
    judges = [[9, 6, 8, 7, 10, 6], [2, 1, 4, 1, 5, 2], [5, 3, 6, 2, 6, 4], [8, 2, 8, 6, 9, 7]]
    value, (low, high), _ = intraclass_correlation(np.array(judges, dtype=float).T)
    assert (round(value, 2), round(low, 3), round(high, 2)) == (0.17, -0.133, 0.72)


def test_the_partial_rank_correlation_is_that_of_the_ppcor_example():
    # The example of R's ppcor package: hl and disp, given deg and BC.
    hl = [7, 15, 19, 15, 21, 22, 57, 15, 20, 18]
    disp = [0, 0.964, 0, 0, 0.921, 0, 0, 1.006, 0, 1.011]
    deg = [9, 2, 3, 4, 1, 3, 1, 3, 6, 1]
    bc = [1.78e-2, 1.05e-6, 1.37e-5, 7.18e-3, 0, 0, 0, 4.48e-3, 2.1e-6, 0]
    assert rank_correlation(*np.array([hl, disp, deg, bc])).value == pytest.approx(
        -0.7647345, abs=1e-7
    )


def test_the_rank_correlation_is_scipys_and_its_interval_holds_the_truth_95_times_in_100():
    random, truth = np.random.default_rng(2), 6 / np.pi * np.arcsin(0.6 / 2)
    samples = random.multivariate_normal([0, 0], [[1, 0.6], [0.6, 1]], (600, 40))
    estimates = [rank_correlation(*sample.T) for sample in samples]
    assert estimates[0].value == pytest.approx(stats.spearmanr(*samples[0].T).statistic)
    assert 0.93 <= np.mean([one.side_of(truth) == 0 for one in estimates]) <= 0.98


def test_what_does_not_vary_has_no_correlation():
    rising = np.arange(9.0)
    assert rank_correlation(rising, np.ones(9)) == Estimate()
    assert rank_correlation(rising % 4, rising, 2 * rising) == Estimate()
    assert intraclass_correlation(np.ones((9, 2))) == Estimate()
