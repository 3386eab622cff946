import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import glucopi
from glucopi.cohort import Subject, compare_members, gather, report, statistics
from glucopi.cohort.change import find_changes
from glucopi.cohort.subjects import order_visits, read_subjects
from glucopi.reference import builtin_reference
from tests.cohort.studies import measured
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
        (Subject("", f"{group}{n}", "", group, visit=visit), measured(value / 10, value))
        for group, (before, after) in arms.items()
        for visit, values in (("before", before), ("after", after))
        for n, value in enumerate(values)
    ]
    members, notes = gather([*rows, *more], visits := ("before", "after"))
    return compare_members(members, control, builtin_reference(), notes, visits)


def of_measure(comparison, measure="mean_mmol_l"):
    return comparison.to_pandas("change").query(f"measure == '{measure}'").set_index("group")


def test_the_effects_are_those_that_sas_prints():
    table = of_measure(trial(LEPROSY))
    for group, effect, error in (("a", -3.446138, 1.886781), ("d", -3.337167, 1.853866)):
        reach = stats.t.ppf(0.975, 26) * error
        row = table.loc[group, ["effect", "effect_low", "effect_high"]]
        assert row.tolist() == pytest.approx([effect, effect - reach, effect + reach], abs=1e-5)
    assert math.isnan(table.effect["f"])


def test_a_single_arm_has_students_mean_change_and_needs_no_control():
    # Student's sleep data, for which R's t.test gives 1.58 (0.7001142 to 2.4598858).
    one = [0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0]
    other = [1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4]
    comparison = trial({"drug": (one, other)}, control="healthy")
    row = of_measure(comparison).loc["drug", ["people", "change", "change_low", "change_high"]]
    assert row.tolist() == pytest.approx([10, 1.58, 0.7001142, 2.4598858])
    assert "With no control group" in report.sections(comparison)[0].text


def test_strength_changes_by_its_logarithm_and_is_shown_in_percent():
    comparison = trial({"f": ([0] * 5, [1] * 5)})
    assert of_measure(comparison, "strength_percent").change["f"] == pytest.approx(-0.1)
    assert report.sections(comparison)[0].rows[0][-1].startswith("−9.5 ")


def test_visits_are_no_repeats_and_whoever_lacks_one_is_named():
    extra = [
        (Subject("", "lost", "", "a", visit="before"), measured(1, 99)),
        (Subject("", "flat", "", "a", visit="before"), measured(1)),
        (Subject("", "flat", "", "a", visit="after"), measured(None)),
    ]
    comparison = trial(LEPROSY, *extra)
    notes = " ".join(comparison.notes)
    assert (comparison.repeatability.people, of_measure(comparison).people["a"]) == (0, 10)
    for words in ("baseline is the visit “before”", "“after” for 1 subject: lost", "subject: flat"):
        assert words in notes


def test_a_subjects_baseline_is_compared_wherever_its_row_stands():
    row, early, late = Subject("", "A", "", "x", visit="2"), measured(0), measured(1)
    (member,), _ = gather([(row, late), (replace(row, visit="1"), early)], ("1", "2"))
    assert (member.first, member.second) == (early, None)


@pytest.mark.parametrize(
    ("cells", "order"),
    [("pre post Pre", ("pre", "post")), ("12 2.0 0 2", ("0", "2", "12")), ("9 end", ("9", "end"))],
)
def test_visits_keep_their_order_unless_they_are_numbers(cells, order):
    lines = ["subject,visit", *(f"A,{cell}" for cell in cells.split())]
    assert order_visits(read_subjects("\n".join(lines).encode()).rows) == order


def test_an_effect_needs_controls_and_an_interval_five_people():
    before, arms = np.arange(8.0), np.array([0, 1] * 4)
    assert statistics.adjusted_effects(before, before + arms, arms, 2)[1] == (
        pytest.approx(1),
        None,
    )
    assert statistics.adjusted_effects(before, before, arms * 0 + 1, 2)[1] == (None, None)
    assert statistics.adjusted_effects(before[:0], before[:0], arms[:0], 2)[1] == (None, None)


@needs_shared
def test_in_the_halves_of_mss2023_about_one_effect_in_twenty_is_called_clear():
    listed = pd.read_csv(COHORTS / "subjects.csv").query("study == 'mss2023'")
    halves = []
    for row in listed.drop_duplicates("subject").itertuples():
        own = pd.read_csv(COHORTS / row.file).set_axis(["time", "gl"], axis=1)
        halves.append(own.assign(id=row.subject, visit=1 + (own.index >= len(own) // 2)))
    comparison = glucopi.compare(pd.concat(halves))
    assert [one.change.side_of(0) for one in comparison.changes] == [0] * 5
    members, random, clear = comparison.control.members, np.random.default_rng(0), []
    for _ in range(100):
        arms = zip(members, random.permutation(["a", "b"] * 12).tolist(), strict=True)
        drawn = [replace(one, subject=replace(one.subject, group=arm)) for one, arm in arms]
        changes = find_changes(drawn, ["a", "b"], ("1", "2"), comparison.reference)
        clear += [one.effect.side_of(0) != 0 for one in changes if one.group == "b"]
    assert 0.02 < np.mean(clear) < 0.09
