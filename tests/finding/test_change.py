import numpy as np
import pytest
from scipy import stats

from glucopi.finding.change import compare_scores, sensor_change
from tests.builders import recording
from tests.finding.test_delay import score_of

RANDOM = np.random.default_rng(3)
EARLIER, LATER = RANDOM.normal(0, 0.2, 43), RANDOM.normal(0, 0.5, 12)


def test_the_interval_is_that_of_yuens_test_in_scipy():
    expected = stats.ttest_ind(LATER, EARLIER, trim=0.2, equal_var=False).confidence_interval(0.9)
    assert compare_scores(score_of(EARLIER), score_of(LATER)).interval == pytest.approx(expected)


@pytest.mark.parametrize(
    ("shift", "trend"), [(0.5, "slower"), (0.03, "no clear change"), (-0.5, "faster")]
)
def test_a_change_is_named_when_its_interval_leaves_out_zero(shift, trend):
    change = compare_scores(score_of(EARLIER), score_of(EARLIER + shift))
    assert (change.trend, change.size) == (trend, pytest.approx(shift))


def test_two_scores_without_scatter_can_be_compared():
    assert compare_scores(score_of([1] * 5), score_of([1] * 5)).trend == "no clear change"


@pytest.mark.parametrize("few", [[], [1, 2, 3, 4]])
def test_both_visits_need_five_peaks(few):
    assert compare_scores(score_of(EARLIER), score_of(few)).trend == "too few peaks"
    assert compare_scores(score_of(few), score_of(EARLIER)).trend == "too few peaks"


@pytest.mark.parametrize(
    ("earlier", "later", "differ"),
    [
        (("Libre", 15), ("Libre", 5), False),
        (("Libre", 5), ("Dexcom", 5), True),
        (("", 15), ("Dexcom", 5), True),
        (("", 15), ("Libre", 15), False),
    ],
)
def test_kinds_of_sensor_are_told_by_name_or_else_by_cadence(earlier, later, differ):
    visits = (recording([5] * 9, sensor=name, every=every) for name, every in (earlier, later))
    assert sensor_change(*visits) == differ
