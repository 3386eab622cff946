from datetime import date

import pytest

from glucopi import ReadError
from glucopi.cohort.intake import Origin, find_list
from glucopi.cohort.intake.matching import match
from glucopi.cohort.intake.subjects import Subject, read_subjects
from tests.cohort.studies import long_table
from tests.readers.files import as_xlsx


def listed(*cells, separator=";"):
    rows = [f"{n}.csv;P{n};{cell}" for n, cell in enumerate(cells)]
    return read_subjects("\n".join(["file;subject;HbA1c", *rows]).encode())


def matched(rows, names, bare_names=False):
    subjects = [Subject(row, str(n)) for n, row in enumerate(rows)]
    matching = match(subjects, [*map(Origin, names)], bare_names=bare_names)
    return {names[at]: rows[int(row.id)] for at, row, _ in matching.claims}, matching


def test_groups_are_spelt_in_one_way_and_windows_paths_are_understood():
    rows = read_subjects(b"File,Subject,Group\na\\1.csv,A,Type  2\n2.csv,B,NA\n3.csv,C,").rows
    assert [(row.file, row.group) for row in rows] == [
        ("a/1.csv", "type 2"),
        ("2.csv", ""),
        ("3.csv", ""),
    ]


def test_a_numeric_column_may_have_gaps_and_decimal_commas():
    subjects = listed("5,4", "", "NA", "−1e1", "7")
    assert [row.numbers.get("hba1c") for row in subjects.rows] == [5.4, None, None, -10, 7]
    assert subjects.notes == ()


@pytest.mark.parametrize(
    ("cells", "note"),
    [
        (["5.4", "<4", "6"], "line 3 is not a number"),
        (["5.4", "inf", "6"], "line 3 is not a number"),
        (["950", "1,200", "990"], "comma on line 3 may mark thousands"),
    ],
)
def test_a_column_that_could_be_misread_is_reported_and_not_used(cells, note):
    subjects = listed(*cells)
    assert not any(row.numbers for row in subjects.rows)
    assert note in subjects.notes[0]


def test_text_columns_are_kept_and_named_as_unused_unless_they_may_identify_people():
    header = "subject,sex,Full name,Date of birth,carer,contact"
    rows = ["A,F,x,1980-01-02,Jane Doe,a@b.org", "B,M,y,1981-01-02,Jo Roe,c@d.org"]
    subjects = read_subjects("\n".join([header, *rows]).encode())
    assert [row.texts for row in subjects.rows] == [{"sex": "F"}, {"sex": "M"}]
    assert "4 columns: full_name, date_of_birth, carer and contact." in subjects.notes[0]
    assert "does not use 1 column: sex." in subjects.notes[1]


def test_a_list_may_use_the_usual_headings():
    content = b"USUBJID,SITEID,TRT01P,AVISIT,patient,period\nA,N,Drug,Week 2,High risk,1"
    (row,) = read_subjects(content).rows
    assert (row.id, row.site, row.group, row.visit) == ("A", "n", "drug", "week 2")
    assert (row.patient, row.numbers) == ("high-risk", {"period": 1})


@pytest.mark.parametrize(
    "days", ["2025-03-04,2025-03-17", "04/03/2025,17/03/2025", "3/4/25,3/17/25", "45720,45733"]
)
def test_days_are_read_however_a_spreadsheet_wrote_them(days):
    (row,) = read_subjects(f"subject,from,to\nA,{days}".encode()).rows
    assert row.days == (date(2025, 3, 4), date(2025, 3, 17))


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ("A,04/03/2025,05/03/2025,", "the day or the month could be first"),
        ("A,soon,,", "Line 2: from or to is no date"),
        ("A,2025-03-04,2025-03-01,", "from is after to"),
        ("A,,,diabetes\nB,,,type 1", "Line 3 has an unknown kind of patient"),
    ],
)
def test_a_doubtful_day_or_kind_of_patient_is_refused(lines, words):
    with pytest.raises(ReadError, match=words):
        read_subjects(f"subject,from,to,patient\n{lines}".encode())


def test_a_row_finds_its_file_without_the_folder_and_whatever_the_case():
    pairs, _ = matched(["one/A.csv", "é.csv", "b.csv"], ["e\u0301.csv", "a.CSV", "ab.csv"], True)
    assert pairs == {"a.CSV": "one/A.csv", "e\u0301.csv": "é.csv"}


def test_the_same_path_goes_before_a_path_that_ends_alike():
    assert matched(["a.csv"], ["old/a.csv", "a.csv"])[0] == {"a.csv": "a.csv"}


@pytest.mark.parametrize(
    ("rows", "names"),
    [
        (["1/a.csv", "2/a.csv"], ["a.csv"]),
        (["a.csv"], ["1/a.csv", "2/a.csv"]),
        (["a.csv"], ["a.csv"] * 2),
    ],
)
def test_where_several_would_fit_none_is_guessed(rows, names):
    pairs, matching = matched(rows, names)
    assert (pairs, len(matching.missing)) == ({}, len(rows))
    assert "Several files have this name" in matching.missing[0][1]


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("lines", "counted"),
    [
        (["a.csv,A,1", "a.csv,a,1"], ["1"]),
        (["a.csv,A,1", "a.csv,A,2", "b.csv,A,2"], ["1", "2"]),
        (["a.csv,A,1", "a.csv,A,2"], []),
    ],
)
def test_a_file_that_is_listed_twice_counts_at_most_once_whatever_the_order(lines, counted, step):
    rows = read_subjects("\n".join(["file,subject,visit", *lines[::step]]).encode()).rows
    matching = match(rows, [Origin("a.csv"), Origin("b.csv")], bare_names=False)
    assert sorted(claim.subject.visit for claim in matching.claims) == counted
    assert matching.notes or "listed for another person or visit" in matching.missing[0][1]


def test_a_copy_in_another_folder_stands_in_only_if_all_files_lie_that_far():
    rows = ["1.csv", "new/5.csv", "6.csv"]
    assert matched(rows, ["1.csv", "5.csv", "old/6.csv"])[0] == {"1.csv": "1.csv"}
    assert [*matched(rows, ["a/1.csv", "a/old/6.csv"])[0]] == ["a/1.csv"]
    assert [*matched(rows, ["a/1.csv", "b/6.csv"])[0]] == ["a/1.csv", "b/6.csv"]


def test_a_repeated_heading_is_refused_if_its_columns_differ():
    assert read_subjects(b"subject,group,group\nA,x,x").rows[0].group == "x"
    with pytest.raises(ReadError, match="headed group, and they differ on line 3"):
        read_subjects(b"subject,group,Group\nA,x,x\nB,x,y")


def test_a_studys_list_is_its_topmost():
    def found(*names):
        return find_list(dict.fromkeys(names, b"subject\nA"))[0]

    assert found("s/old/subjects.csv", "s/Subjects.csv", "subjects (1).csv") == "s/Subjects.csv"
    assert found("a.csv", "subjects (1).csv") == "subjects (1).csv"
    assert find_list({"all subjects.csv": b"subject,gl\n" + b"A,5\n" * 99})[0] == ""
    with pytest.raises(ReadError, match="Join them"):
        found("a/subjects.csv", "b/subjects.csv")


@pytest.mark.parametrize(
    ("content", "is_list"),
    [
        (b"Participant,Arm\nA,drug", True),
        (b"file;id\na.csv;A", True),
        (as_xlsx([["subject", "group"], ["A", "drug"]]), True),
        (b"id,colour\nA,red", False),
        (long_table(1).to_csv(index=False).encode(), False),
        (long_table(1)[:384].assign(id=range(384)).to_csv(index=False).encode(), False),
    ],
    ids=["usual headings", "files", "workbook", "no label", "everyone", "numbered rows"],
)
def test_a_list_is_known_by_its_columns_whatever_its_name(content, is_list):
    assert bool(find_list({"randomisation.csv": content})[1].rows) is is_list
