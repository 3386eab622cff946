import pytest

import glucopi
from glucopi import ReadError
from glucopi.cohort.build_reference import build_reference
from glucopi.cohort.intake.sources import open_folder
from tests.builders import as_table, example_analysis, meal_days
from tests.cohort.studies import long_table, write


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "a.csv").write_bytes(as_table(meal_days(0, 2)))
    (tmp_path / "b.csv").write_bytes(glucopi.example_export("typical"))
    return tmp_path


def list_subjects(folder, *rows):
    (folder / "subjects.csv").write_text("\n".join(["file,study,subject,group", *rows]))


def test_a_person_gets_the_point_that_the_same_file_gets_as_a_patient(folder):
    reference, failures, _ = build_reference(folder)
    patient, person = example_analysis(), reference.people[1]
    assert failures == []
    assert person.point == patient.fit.point
    assert person.peak_mmol_l == tuple(patient.representative.glucose_mmol_l)


def test_without_a_list_people_are_numbered_so_that_no_file_name_is_kept(folder):
    reference, *_ = build_reference(folder)
    assert [(p.id, p.group) for p in reference.people] == [("1", "healthy"), ("2", "healthy")]


def test_a_simulated_file_is_called_so_whatever_the_list_says(folder):
    list_subjects(folder, "a.csv,trial,A,healthy", "b.csv,trial,B,healthy")
    reference, *_ = build_reference(folder)
    assert [person.study for person in reference.people] == ["trial", "simulated"]
    assert reference.describe().endswith("1 of them simulated")


def test_hidden_copies_and_other_files_are_not_people(folder):
    for name in (
        "._a.csv",
        "~$a.xlsx",
        ".ipynb_checkpoints/a.csv",
        "notes.pdf",
        "more/C.CSV",
        "d.zip",
    ):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).touch()
    assert [item.origin.file for item in open_folder(folder).items] == [
        "a.csv",
        "b.csv",
        "d.zip",
        "more/C.CSV",
    ]


def test_each_person_of_the_chosen_studies_counts_once_by_their_first_recording(folder):
    list_subjects(folder, "a.csv,one,A,Type 2", "b.csv,one,A,Type 2", "b.csv,two,B,healthy")
    reference, *_ = build_reference(folder, ["one"])
    assert [(p.id, p.study, p.group) for p in reference.people] == [("A", "one", "type 2")]


def test_a_recording_that_fails_is_left_out_with_its_reason(folder):
    list_subjects(folder, "gone.csv,one,A,healthy", "a.csv,one,B,healthy")
    reference, (failure,), _ = build_reference(folder)
    assert [person.id for person in reference.people] == ["B"]
    assert "gone.csv: There is no such file" in failure


@pytest.mark.parametrize(
    ("row", "studies", "reason"),
    [
        ("a.csv,one,,healthy", [], r"subjects\.csv: Line 2 has no subject"),
        ("a.csv,one,A,healthy", ["onw"], "no study 'onw'"),
        ("", [], "list has no rows"),
    ],
)
def test_a_faulty_list_gets_a_reason(folder, row, studies, reason):
    list_subjects(folder, row)
    with pytest.raises(ReadError, match=reason):
        build_reference(folder, studies)


def test_without_groups_it_is_said_that_all_are_taken_as_healthy(folder):
    assert "all 2 recordings are taken as healthy" in build_reference(folder).notes[-1]
    list_subjects(folder, "a.csv,,A,healthy", "b.csv,,B,")
    assert build_reference(folder)[1:] == (["B: It has no group."], [])


@pytest.mark.parametrize("name", ["Subjects.CSV", "lists/subjects.csv"])
def test_the_list_is_used_in_any_case_and_one_folder_down(folder, name):
    write(folder, {name: b"file,subject,group\na.csv,A,healthy\nb.csv,B,type 2"})
    assert [one.group for one in build_reference(folder).reference.people] == ["healthy", "type 2"]


def test_copies_of_a_file_are_one_person(folder):
    (folder / "c.csv").write_bytes((folder / "a.csv").read_bytes())
    reference, left_out, _ = build_reference(folder)
    assert (len(reference.people), left_out) == (2, ["c.csv: It has the same readings as a.csv."])


@pytest.mark.slow
def test_a_table_of_everyone_gives_each_persons_baseline():
    table = long_table(1, visits=2)
    reference = build_reference(table.iloc[::-1]).reference
    assert reference.people[::-1] == build_reference(table.query("visit == 0")).reference.people
