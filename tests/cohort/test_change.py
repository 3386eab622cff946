import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import glucopi
from glucopi.cohort.compare import statistics
from glucopi.cohort.intake import Subject
from glucopi.cohort.present import report
from tests.cohort.studies import compared, measured
from tests.shared_data import COHORTS, needs_shared

# Snedecor and Cochran's leprosy trial, the example of analysis of covariance in SAS's PROC GLM.
LEPROSY = {
    "f": ([16, 13, 11, 9, 21, 16, 12, 12, 7, 12], [13, 10, 18, 5, 23, 12, 5, 16, 1, 20]),
    "a": ([11, 8, 5, 14, 19, 6, 10, 6, 11, 3], [6, 0, 2, 8, 11, 4, 13, 1, 8, 0]),
    "d": ([6, 6, 7, 8, 18, 8, 19, 8, 5, 15], [0, 2, 3, 1, 18, 4, 14, 9, 1, 9]),
}


def trial(arms, *more, control="f"):
    """People whose mean glucose, and ten times their delay score, go from one value to another."""
    rows = [
        (
            Subject("", f"{group}{n}", "", group, visit=visit),
            measured(value / 10, value, first_day=day),
        )
        for group, (before, after) in arms.items()
        for visit, day, values in (("before", 0, before), ("after", 90, after))
        for n, value in enumerate(values)
    ]
    return compared([*rows, *more], control)


def of_measure(comparison, measure="mean_mmol_l"):
    return comparison.to_pandas("change").query(f"measure == '{measure}'").set_index("group")


def test_the_effects_are_those_that_sas_prints():
    table = of_measure(trial(LEPROSY))
    for group, effect, error in (("a", -3.446138, 1.886781), ("d", -3.337167, 1.853866)):
        reach = stats.t.ppf(0.975, 26) * error
        row = table.loc[group, ["effect", "effect_low", "effect_high"]]
        assert row.tolist() == pytest.approx([effect, effect - reach, effect + reach], abs=1e-5)
    assert table.p_value[["a", "d"]].tolist() == pytest.approx([0.0793, 0.0835], abs=1e-4)
    assert table.loc["f", ["baseline_mean", "visit_mean"]].tolist() == pytest.approx([12.9, 12.3])
    assert table.baseline_sd["a"] == pytest.approx(np.std(LEPROSY["a"][0], ddof=1))
    assert math.isnan(table.effect["f"])


def test_a_single_arm_has_students_mean_change_and_needs_no_control():
    # Student's sleep data, for which R's t.test gives 1.58 (0.7001142 to 2.4598858).
    one = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
    other = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
    comparison = trial({"drug": (one, other)}, control="")
    row = of_measure(comparison).loc["drug", ["people", "change", "change_low", "change_high"]]
    assert row.tolist() == pytest.approx([10, 1.58, 0.7001142, 2.4598858])
    assert "With no control group" in report.sections(comparison)[1].text


def test_strength_changes_by_its_logarithm_and_is_shown_in_percent():
    comparison = trial({"f": ([0] * 5, [1] * 5)})
    assert of_measure(comparison, "strength_percent").change["f"] == pytest.approx(-0.1)
    assert of_measure(comparison, "strength_percent").change_percent["f"] == pytest.approx(
        -9.516, abs=1e-3
    )
    assert report.sections(comparison)[1].rows[-2][-2].startswith("−9.5 ")


def test_glucose_endpoints_keep_those_with_no_peak_and_whoever_lacks_a_visit_is_named():
    extra = [
        (Subject("", "lost", "", "a", visit="before"), measured(1, 99)),
        (Subject("", "flat", "", "a", visit="before"), measured(1)),
        (Subject("", "flat", "", "a", visit="after"), measured(None, first_day=90)),
    ]
    comparison = trial(LEPROSY, *extra)
    measures = ("mean_mmol_l", "delay_score", "mean_with_peaks_mmol_l")
    assert [of_measure(comparison, one).people["a"] for one in measures] == [11, 10, 10]
    assert comparison.repeatability.people == 0
    notes = " ".join(comparison.notes)
    for words in ("The baseline is “before”", "1 subject: lost at “after”", ": flat at “after”"):
        assert words in notes


def test_a_subjects_baseline_is_compared_wherever_its_row_stands():
    row, early, late = Subject("", "A", "", "x", visit="2"), measured(0), measured(1)
    (member,) = compared([(row, late), (replace(row, visit="1"), early)]).control.members
    assert (member.first, member.second) == (early, None)


def test_an_effect_needs_controls_and_an_interval_five_people():
    before, arms = np.arange(8.0), np.array([0, 1] * 4)
    effects = statistics.adjusted_effects(before, before + arms, arms, control=0)
    assert effects == {1: (pytest.approx(1), None, None)}
    assert statistics.adjusted_effects(before, before, arms * 0 + 1, control=0) == {}
    assert statistics.adjusted_effects(before[:0], before[:0], arms[:0], control=0) == {}


def test_an_endpoint_that_is_zero_for_everyone_has_no_p_value():
    row = of_measure(trial(LEPROSY), "very_low_percent").loc["a"]
    assert (row.effect, math.isnan(row.p_value)) == (0, True)


@needs_shared
def test_in_the_halves_of_mss2023_about_one_effect_in_twenty_is_called_clear():
    listed = pd.read_csv(COHORTS / "subjects.csv").query("study == 'mss2023'")
    halves = []
    for row in listed.drop_duplicates("subject").itertuples():
        own = pd.read_csv(COHORTS / row.file).set_axis(["time", "gl"], axis=1)
        halves.append(own.assign(id=row.subject, visit=1 + (own.index >= len(own) // 2)))
    visits = glucopi.compare(pd.concat(halves)).to_pandas("visits")
    random, clear = np.random.default_rng(0), []
    for measure in ("delay_score", "mean_mmol_l", "sd_mmol_l", "in_range_percent", "cv_percent"):
        before, after = visits.pivot(index="person", columns="visit", values=measure).to_numpy().T
        for _ in range(100):
            arms = random.permutation([0, 1] * 12)
            clear.append(statistics.adjusted_effects(before, after, arms, 0)[1].side_of(0) != 0)
    assert 0.02 < np.mean(clear) < 0.09
