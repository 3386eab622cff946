from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import stats

from glucopi.analysis import open_window
from glucopi.common.arrays import DAY
from glucopi.common.names import PATIENT_KINDS
from glucopi.finding import compare_glucose, describe_progress, visit_cautions
from tests.builders import at, day, days, moments, recording, scored
from tests.finding.test_panel import INSULIN, finding


def headline(before, after):
    return describe_progress(finding(**before), finding(**after), "mmol/L").headline


def test_lasting_lows_come_before_an_improvement_and_with_diabetes_glucose_leads():
    lows = {"low": 23, **INSULIN}
    assert headline({"delay": 1, **lows}, lows) == (
        "Glucose is still low 23% of the time (23% before). "
        "Time in range is 77% (77% before), no clear change. "
        "Recovery is faster, with no clear change in control strength."
    )


@pytest.mark.parametrize("patient", [None, *PATIENT_KINDS])
@pytest.mark.parametrize(
    ("then", "now", "start"),
    [
        (0, 16, "Glucose is now low 16% of the time (0% before)."),
        (10, 16, "Glucose is still low 16% of the time (10% before)."),
        (10, 0, "Glucose is low 0% of the time (10% before), which now meets the goal."),
    ],
)
def test_a_low_goal_that_is_or_was_missed_leads_with_both_figures(patient, then, now, start):
    def visit(low, strength):
        one = finding(strength=strength, low=low, patient=patient)
        one.period.recording.values[one.period.recording.values == 3.5] = 3.2
        return one

    said = describe_progress(visit(then, 50), visit(now, 200), "mmol/L").headline
    assert said.startswith(start)
    assert "stronger" in said


def test_very_low_episodes_are_named_though_no_goal_is_missed():
    later = finding()
    later.period.recording.values[[100, 101, 300, 301]] = 2.5
    said = describe_progress(finding(), later, "mmol/L").headline
    assert said.startswith("2 very low episodes (none before).")


def test_with_diabetes_weaker_control_is_no_alert():
    before, after = (finding(strength=one, patient="diabetes") for one in (100, 40))
    assert describe_progress(before, after, "mmol/L").mark is None


def of_daily_levels(levels, more=()):
    values = np.append(np.repeat(levels, 96), more)
    return open_window(recording(values), start=day(0), suggest=False)


def test_the_change_in_the_mean_has_welchs_interval_over_the_full_days():
    before, after = [6.0, 6.5, 7.0, 8.0, 7.2], [8.0, 9.5, 7.0, 10.0, 9.0, 8.8]
    # Sixteen hours count toward the visit's mean, but are no observation.
    later = of_daily_levels(after, more=[12.0] * 64)
    change = compare_glucose(of_daily_levels(before), later)["mean_mmol_l"]
    low, high = stats.ttest_ind(after, before, equal_var=False).confidence_interval(0.9)
    size = later.metrics.mean_mmol_l - np.mean(before)
    assert change.interval == pytest.approx((size - (high - low) / 2, size + (high - low) / 2))
    assert change.trend == "higher"


def test_four_full_days_give_no_interval():
    change = compare_glucose(of_daily_levels([6, 7, 8, 7]), of_daily_levels([9, 9, 8, 9, 8]))
    assert {one.trend for one in change.values()} == {"too few days"}


@pytest.mark.parametrize(("delay", "strength"), [*product((-1, 0, 1), (50, 100, 200))])
def test_a_headline_speaks_of_all_three_lines_and_only_a_worsening_is_an_alert(delay, strength):
    progress = describe_progress(finding(), finding(delay, strength), "mmol/L")
    said = progress.headline.lower()
    assert all(line in said for line in ("control", "recovery", "mean glucose"))
    directions = [word in said for word in ("faster", "slower", "weaker", "stronger")]
    assert directions == [delay < 0, delay > 0, strength < 100, strength > 100]
    assert (progress.mark == "alert") == (delay > 0 or strength < 100)


def test_with_too_few_peaks_the_glucose_is_still_compared():
    assert headline({"peaks": 0}, {"high": 30}).startswith("Glucose is now high")
    assert "Too few peaks to compare" in headline({"peaks": 3}, {})


def test_a_difference_is_that_of_the_values_beside_it():
    def visit(mean, delay, strength):
        one = finding(delay, strength)
        one.period.recording.values[:] = mean / 18.016
        return one

    progress = describe_progress(visit(203.6, 0.104, 99.6), visit(196.4, 0.206, 101.4), "mg/dL")
    *_, mean, strength, delay = progress.tested
    assert (mean.before, mean.after) == ("204", "196")
    changes = [row.change.split(" (")[0] for row in (mean, strength, delay)]
    assert changes == ["Lower: −8", "No clear change: +1", "No clear change: +0.11"]


def test_each_kind_of_caution_is_said_once_whatever_its_figures():
    def visit(number, doses):
        period, first = scored(*[0] * 15), 20 * number * 96
        readings = replace(
            period.recording,
            times=period.recording.times + 20 * number * DAY,
            insulin=moments(*[at(first + n) for n in range(doses)]),
        )
        return replace(period, recording=readings, window=days(20 * number, 20 * number + 4))

    (both,) = visit_cautions([visit(0, 1), visit(1, 2)])
    assert both.startswith("Both visits: Diabetes is assumed")
    (many,) = visit_cautions([visit(number, number) for number in range(14)])
    assert many.startswith("Visits 2, 3, 4, 5, 6, 7, 8, 9, 10, 11 and 3 more: Diabetes")
