import json
from dataclasses import replace

import pytest

import glucopi
from glucopi.cohort.intake import Choices, Subject
from glucopi.cohort.present import TABLES, groups_report, report, table_csv
from tests.builders import ring_reference
from tests.cohort.studies import compared, measured, person


def compare(*people):
    return compared([row for rows in people for row in rows], "healthy")


def two_groups(score, mean, n=20):
    """Groups that lie so many tenths of their width apart, in the score and in mean glucose."""
    return compare(
        *(person("healthy", k / n, 5 + k / n) for k in range(n)),
        *(person("ill", k / n + score / 10, 5 + k / n + mean / 10) for k in range(n)),
    )


def test_each_measure_counts_toward_its_less_healthy_side():
    result = compare(person("ill", 1.0, 7, 0.5, 60), person("healthy", 0.0, 5, 1, 90))
    control, ill = result.summarize()
    keys = ("delay_score", "mean_mmol_l", "sd_mmol_l", "tight_range_percent")
    assert [(ill[key]["median"], ill[key]["auc"]) for key in keys] == [
        (1, 1),
        (7, 1),
        (0.5, 0),
        (60, 1),
    ]
    assert (ill["strength_percent"]["auc"], ill["strength_outside"]) == (1, 1)
    assert ill["strength_percent"]["median"] == pytest.approx(37, abs=0.5)
    assert ill["sd_mmol_l"]["strength_difference"] == 1
    assert (control["group"], control["delay_score"]["auc"]) == ("healthy", None)


def test_a_person_with_no_peak_is_counted_as_unanswered_and_is_in_no_measures_row():
    result = compare(
        person("healthy", 0.0, 5),
        person("ill", 1.0, 7),
        person("ill", 2.0, 9, peaks=4),
        person("ill", None, 3),
    )
    ill = result.summarize()[1]
    counts = [ill[key] for key in ("people", "compared", "answered", "outside", "too_few_peaks")]
    assert counts == [3, 2, 1, 1, 2]
    assert [ill["mean_mmol_l"][key] for key in ("median", "auc", "auc_of_all")] == [8, 1, 2 / 3]
    assert "leaves out the 1 with no usable peak" in report.sections(result)[1].text


def test_a_group_with_no_score_at_all_is_still_described():
    result = compare(
        person("healthy", None, numbers={"age": 3}), person("ill", None, second=measured(1))
    )
    assert (
        json.loads(json.dumps(result.summarize(), allow_nan=False))[1]["delay_score"]["auc"] is None
    )
    assert report.sections(result)[1].text.startswith("Too few people")


@pytest.mark.parametrize(
    ("score", "mean", "words"),
    [
        (8, 0, ["better than chance", "better than mean glucose"]),
        (0, 8, ["does not clearly separate", "worse than mean glucose"]),
        (-8, 0, ["wrong way round", "worse than mean glucose"]),
        (5, 5, ["not clearly different from mean glucose"]),
    ],
)
def test_the_conclusion_is_as_plain_against_the_score_as_for_it(score, mean, words):
    conclusion = groups_report.conclusion(two_groups(score, mean).groups[1])
    assert [phrase for phrase in words if phrase not in conclusion] == []


def test_small_groups_are_told_that_their_intervals_are_too_narrow_or_absent():
    assert "likely too narrow" in report.sections(two_groups(3, 3, n=5))[1].text
    assert two_groups(3, 3, n=4).summarize()[1]["delay_score"]["auc_interval"] is None


def test_two_recordings_are_one_person_and_give_the_repeatability():
    rows = [
        (
            Subject(f"{n}-{visit}.csv", "pP"[visit] + str(n), "", "healthy"),
            measured(n + visit / 100, 5 + (n + visit) % 2),
        )
        for visit in (0, 1)
        for n in range(6)
    ]
    result = compare(rows)
    assert [one.first.score.score for one in result.control.members] == [0, 1, 2, 3, 4, 5]
    assert "counted, for 6 subjects" in result.notes[0]
    people, estimates = result.repeatability
    assert (people, estimates["mean_mmol_l"].value) == (6, -1)
    assert estimates["delay_score"].value > 0.99
    # The logarithm of these people's strength is their score, upside down.
    assert estimates["strength_percent"].value == pytest.approx(estimates["delay_score"].value)


def test_a_copy_or_a_recording_in_another_group_is_no_repeat():
    first, row = measured(0), Subject("a.csv", "A", "", "before")
    later = replace(row, group="after"), measured(1, first_day=30)
    result = compared([later, (row, first), (row, first)], "before")
    (one,) = result.control.members
    assert (one.subject.group, one.second) == ("before", None)
    assert "first recording, 1 subject: A. If the groups are times" in result.notes[0]


def test_people_who_may_be_one_or_have_no_group_or_are_alone_in_theirs_are_named():
    same = measured(0)
    result = compare(
        [
            (Subject("1", "A", "x", "healthy"), same),
            (Subject("2", "A", "y", "healthy"), measured(0)),
            (Subject("3", "B", "x", "healthy"), same),
            (Subject("4", "C"), measured(0)),
            (Subject("5", "D", "x", "helthy"), measured(0)),
        ]
    )
    assert len(result.control.members) == 3
    named = [note.rpartition(": ")[2] for note in result.notes[:4]]
    assert named == ["C.", "A and B.", "A.", "helthy (D)."]


def test_a_score_that_only_repeats_the_mean_adds_nothing_to_it():
    members = [
        person(
            "healthy", n + 9 * (n * 7 % 5), 5 + n, 1 + n % 3, numbers={"hba1c": n + 3 * (n * n % 7)}
        )
        for n in range(200)
    ]
    people, estimates = compare(*members, person("healthy", 0)).correlations["hba1c"]
    assert people == 200
    assert estimates["delay_score"].value > 0.9
    assert estimates["delay_score_adjusted"].side_of(0) == 0


def test_simulated_people_are_marked_in_every_table_and_in_the_methods():
    result = compare(
        person("healthy", 0.0, simulated=True, numbers={"age": 1}, second=measured(0.1)),
        person("healthy", 0.1),
        person("ill", 1.0, simulated=True),
    )
    assert [group.label for group in result.groups] == [
        "healthy (partly simulated)",
        "ill (simulated)",
    ]
    assert all(result.to_pandas(table)["simulated"].any() for table in set(TABLES) - {"change"})
    assert all("simulated" in str((one.title, one.rows)) for one in report.sections(result))
    assert "simulated" in result.methods


def test_the_methods_name_the_release_and_the_reference():
    methods = two_groups(1, 1, n=1).methods
    assert f"glucopi {glucopi.__version__}" in methods
    limit = ring_reference().healthy_limit
    assert f"20 healthy people of the ring: {limit:.2f} for delay" in methods
    assert "For strength, the built-in people stood in" in methods


def test_a_groups_name_never_becomes_a_formula():
    result = compare(person("healthy", 0.0, numbers={"@x": 1}), person("=1+1", 1.0))
    assert "\n'=1+1,healthy," in table_csv(result, "groups")
    assert "\n'@x," in table_csv(result, "correlations")


def test_flags_are_counted_for_each_group_and_listed_for_each_person():
    result = compare(person("healthy", 0.0), person("ill", None, flags=("high", "some_low")))
    ill = result.summarize()[1]
    assert [ill[f"{flag}_flags"] for flag in ("low", "high", "some_low")] == [0, 1, 1]
    assert result.to_pandas("people")["flags"].tolist() == ["", "high some_low"]


def test_the_released_columns_of_each_table_keep_their_places():
    result = compare(person("healthy", 0.0), person("ill", 1.0))
    released = {
        "groups": """group control simulated people compared answered inside too_close_to_call
            outside too_few_peaks measure median lower_quartile upper_quartile auc auc_low auc_high
            difference difference_low difference_high auc_of_all""",
        "people": """subject study group file simulated reanalysed verdict delay_peaks delay_score
            mean_mmol_l sd_mmol_l tight_range_percent""",
    }
    for table, columns in released.items():
        assert list(result.to_pandas(table))[: len(columns.split())] == columns.split()


def test_the_methods_name_the_studies_that_were_taken():
    result = two_groups(1, 1, n=1)

    def methods(*studies):
        design = replace(result.design, choices=Choices(studies=studies))
        return replace(result, design=design).methods

    assert "Only “a” was taken." in methods("a")
    assert "Only “a” and “b” were taken." in methods("a", "b")
