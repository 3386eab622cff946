import pandas as pd
import pytest

import glucopi
from glucopi import GlucopiError
from glucopi.cohort.present import report
from tests.builders import as_table, ring_reference, worn
from tests.cohort.studies import LEVEL, export, long_table, study, write, zipped
from tests.shared_data import COHORTS, ROOT, needs_shared

VERSION_1 = ROOT / "tests/saved/version1.json"


def with_rows(folder, *rows, **files):
    own = study(1)
    own["subjects.csv"] += "\n".join(rows).encode()
    return write(folder, own | {f"{name}.csv": content for name, content in files.items()})


def test_each_person_has_the_score_and_verdict_of_their_own_analysis(tmp_path):
    people = glucopi.compare(with_rows(tmp_path), reference=ring_reference()).to_pandas("people")
    assert list(people.subject) == ["H0", "S0"]
    for row in people.itertuples():
        own = glucopi.analyze(
            glucopi.read(tmp_path / row.file), region=False, reference=ring_reference()
        )
        assert (row.delay_score, row.verdict) == (own.delay.score, own.placement.verdict)
        assert row.tight_range_percent == own.metrics.tight_range_percent


def test_a_zip_gives_what_its_folder_gives_whatever_the_order_of_the_rows(tmp_path):
    files = study()
    expected = glucopi.compare(write(tmp_path / "folder", files)).summarize()
    header, *rows = files["subjects.csv"].splitlines()
    files |= {"subjects.csv": b"\n".join([header, *rows[::-1]]), "notes.pdf": b"%PDF"}
    result = glucopi.compare(write(tmp_path, {"s.zip": zipped(files, "top/")}) / "s.zip")
    assert (result.summarize(), result.left_out) == (expected, ())
    assert expected[1]["delay_score"]["auc_interval"]
    assert "no row" not in " ".join(result.notes)


def test_a_row_with_no_file_a_file_with_no_row_and_a_bad_file_are_all_reported(tmp_path):
    rows = ("gone.csv,G,slow,", "bad.csv,B,slow,", "level.csv,L,slow,")
    result = glucopi.compare(with_rows(tmp_path, *rows, bad=b"", stray=LEVEL, level=LEVEL))
    assert result.notes[:2] == (
        "No recording was found for 1 row of the list: gone.csv.",
        "The list has no row for 1 file: stray.csv.",
    )
    assert [text.split(":")[0] for text in result.left_out] == ["gone.csv", "bad.csv"]
    assert [result.summarize()[1][key] for key in ("people", "answered")] == [2, 1]


def test_an_analysis_of_release_0_1_is_scored_anew_and_that_is_said(tmp_path):
    folder = with_rows(tmp_path, "old.csv,O,slow,", old=VERSION_1.read_bytes())
    result, old = glucopi.compare(folder), glucopi.load(VERSION_1)
    anew = glucopi.analyze(old.recording, start=old.window.first, end=old.window.last, region=False)
    assert result.to_pandas("people").set_index("subject").delay_score["O"] == anew.delay.score
    assert "re-analysed here" in report.methods_file(result)


@pytest.mark.parametrize(
    ("files", "options", "words"),
    [
        ({"a.csv": LEVEL}, {}, "There is no subjects.csv"),
        (
            {
                "subjects.csv": b"file,subject,group\n1.csv,A,pre\n2.csv,A,post",
                "1.csv": LEVEL,
                "2.csv": LEVEL,
            },
            {},
            "head that column visit",
        ),
        (
            {"subjects.csv": b"file,subject,group\na.csv,A,Ill", "a.csv": LEVEL},
            {},
            "Name one of 'ill' with --control",
        ),
        (
            {"subjects.csv": b"file,subject,group\na.csv,A,Ill"},
            {"control": "ILL"},
            "a.csv: There is no such file",
        ),
        ({"subjects.csv": b"file,subject,group\na.csv,A,Ill"}, {"studies": "x1"}, "no study 'x1'"),
        ({"subjects.csv": b"file,group\na.csv,ill"}, {}, r"subjects\.csv: This is not a table"),
    ],
)
def test_a_study_that_cannot_be_compared_gets_a_reason(tmp_path, files, options, words):
    with pytest.raises(GlucopiError, match=words):
        glucopi.compare(write(tmp_path, files), **options)


@needs_shared
def test_halls_study_gives_the_rank_correlation_that_a_separate_implementation_gave():
    result = glucopi.compare(COHORTS, studies=["hall2018"])
    assert [line["people"] for line in result.summarize()] == [38, 14, 5]
    assert result.correlations["hba1c_percent"].estimates["delay_score"].value == pytest.approx(
        0.46, abs=0.01
    )
    assert not [
        note
        for note in result.notes
        if ("the list" in note.lower() and "default" not in note) or "studies" in note
    ]


def test_a_missing_file_is_missed_although_old_copies_of_it_lie_about(tmp_path):
    folder = with_rows(tmp_path, "5.csv,P5,slow,", **{"old/5": LEVEL, "older/5": LEVEL})
    assert glucopi.compare(folder).left_out == ("5.csv: There is no such file.",)


def test_two_exports_that_share_their_days_are_no_repeat_even_in_another_unit(tmp_path):
    recording = glucopi.read(export("typical", 0))
    later = pd.Series((recording.values * 18.016).round(), recording.times)[96:]
    files = {"again": later.to_csv().encode(), "other": export("slow-recovery", 7)}
    rows = ("again.csv,H0,healthy,", "other.csv,S0,slow,")
    result = glucopi.compare(with_rows(tmp_path, *rows, **files))
    assert [group.members[0].second is None for group in result.groups] == [True, False]
    assert any("share days" in note and note.endswith("H0.") for note in result.notes)


def test_a_number_on_a_subjects_second_row_counts(tmp_path):
    files = {"subjects.csv": b"file,subject,group,age\na.csv,A,healthy,\ngone.csv,A,,44"}
    result = glucopi.compare(write(tmp_path, files | {"a.csv": LEVEL}))
    assert result.control.members[0].subject.numbers == {"age": 44}


def test_a_table_of_everyone_gives_what_their_own_files_give_in_every_shape(tmp_path):
    table, files = long_table(), study(2)
    expected = glucopi.compare(write(tmp_path / "files", files)).summarize()
    listed = table[["id", "group", "age"]].drop_duplicates().rename(columns={"id": "subject"})
    bare = table.drop(columns=["group", "age"]).sample(frac=1, random_state=0)
    both = {"all.csv": bare.to_csv(index=False).encode(), "Subjects.csv": listed.to_csv().encode()}
    folder = write(tmp_path / "table", both)
    for source, subjects in [
        (table, None),
        (bare, listed),
        (folder, None),
        (folder / "all.csv", None),
        (zipped(both, "top/"), None),
    ]:
        result = glucopi.compare(source, subjects=subjects)
        assert (result.summarize(), result.left_out) == (expected, ())
        assert [*result.correlations] == ["age"]


def test_a_list_and_a_table_that_disagree_say_where():
    listed = pd.DataFrame({"subject": ["h0", "H1", "X"], "group": ["healthy", "slow", "slow"]})
    result = glucopi.compare(long_table(), subjects=listed)
    assert result.left_out == ("subject X: No table has readings of this subject.",)
    assert "The list's group goes before the table's for 1 subject: H1." in result.notes


def test_a_row_for_each_recording_leads_with_the_panel_and_keeps_those_with_no_peak(tmp_path):
    more = {"high": as_table(worn(0, 1, 12.0)), "bad": b"", "stray": LEVEL}
    folder = with_rows(tmp_path, "high.csv,F,slow,", "bad.csv,B,slow,", "gone.csv,G,slow,", **more)
    table = glucopi.tabulate(folder)
    assert [*table][:4] == ["subject", "group", "visit", "mean_mmol_l"]
    assert [*table.subject] == ["H0", "S0", "F", "B", "stray.csv", "G"]
    assert (table.mean_mmol_l[2], table["flags"][2]) == (12, "high")
    assert "no usable peak" in table.error[2]
    assert [bool(error) for error in table.error] == [False, False, True, True, True, True]
    own = glucopi.analyze(glucopi.read(export("typical", 0)), region=False)
    assert (table.strength_percent[0], table.age[0]) == (own.strength.percent, 21)


def test_a_warning_names_a_few_files_and_counts_the_rest(tmp_path):
    result = glucopi.compare(with_rows(tmp_path, *(f"{n}.csv,P{n},slow," for n in range(131))))
    assert (result.notes[0].endswith("9.csv and 121 more."), len(result.left_out)) == (True, 131)
