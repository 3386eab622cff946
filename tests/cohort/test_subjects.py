import pytest

from glucopi import ReadError
from glucopi.cohort.intake import find_list
from glucopi.cohort.matching import Origin, match
from glucopi.cohort.subjects import Subject, read_subjects


def listed(*cells, separator=";"):
    rows = [f"{n}.csv;P{n};{cell}" for n, cell in enumerate(cells)]
    return read_subjects("\n".join(["file;subject;HbA1c", *rows]).encode())


def matched(rows, names, bare_names=False):
    subjects = [Subject(row, str(n)) for n, row in enumerate(rows)]
    matching = match(subjects, [*map(Origin, names)], bare_names=bare_names)
    return {names[at]: rows[int(row.id)] for at, row in matching.subjects.items()}, matching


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


def test_a_column_of_words_is_not_kept():
    assert "Jane" not in repr(listed("Jane Doe", "1980-01-02", "3"))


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
    assert "is not known" in matching.notes[0]


def test_a_file_that_is_listed_twice_is_one_recording():
    _, matching = matched(["a.csv", "a.csv", "gone.csv"], ["a.csv"])
    assert [row.id for row in (*matching.subjects.values(), matching.missing[0][0])] == ["0", "2"]
    assert "more than once: a.csv" in matching.notes[0]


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
