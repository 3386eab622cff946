import csv
import io
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from glucopi import ReadError, read_reference
from glucopi.control.model import Parameters
from glucopi.reference.people import Person
from glucopi.reference.table import builtin_reference, write_reference
from tests.builders import HILL, ring_reference
from tests.shared_data import ROOT

FULL = Person("A", "trial", "type 2", -0.25, 0.75, 0.01, 1.5, Parameters(1, 2, 3, 4, 5, 6), HILL)


def table(*last_rows, header="p_indicator,i_indicator", extra="", count=10):
    rows = [f"0.{n},0.5{extra}" for n in range(count)]
    return "\n".join([header, *rows, *last_rows]).encode()


def written():
    reference = ring_reference()
    return write_reference(replace(reference, people=(FULL, *reference.people)))


def test_two_columns_are_enough():
    reference = read_reference(table())
    assert reference.people[3] == Person("4", "", "healthy", 0.3, 0.5)
    assert reference.describe() == "10 healthy people of your own reference table"


def test_a_written_table_reads_back():
    reference = read_reference(written().encode())
    assert reference.people[0] == FULL
    assert reference.healthy_points == pytest.approx(ring_reference().healthy_points, abs=1e-6)


def test_a_table_saved_by_a_european_spreadsheet_reads_the_same():
    text = written().replace(",", ";").replace(".", ",").replace("-", "−").replace("\n", "\r\n")
    assert read_reference(text.encode("utf-8-sig")) == read_reference(written().encode())


def test_a_table_saved_as_a_workbook_reads_the_same():
    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in csv.reader(io.StringIO(written())):
        book.active.append([typed(cell) for cell in row])
    book.save(file)
    assert read_reference(file.getvalue()) == read_reference(written().encode())


def test_what_r_writes_for_a_missing_value_is_empty():
    content = table(header="p_indicator,i_indicator,mismatch,peak_mmol_l", extra=",NA,NA")
    assert read_reference(content).people[0] == Person("1", "", "healthy", 0, 0.5)


def test_rows_marked_as_simulated_stay_so():
    content = table(header="p_indicator,i_indicator,simulated", extra=",True")
    assert read_reference(content).describe().endswith("all of them simulated")


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (",0.5,healthy", "p_indicator is not a number"),
        ("0.1,inf,healthy", "i_indicator is not a number"),
        ("0.1,330741,healthy", "an indicator is far too large"),
        ("0.1,0.5,", "the group is empty"),
        ("0.1,0.5,healthy,5 6", "A peak needs at least 3"),
        ("0.1,0.5,healthy,5 x 5", "peak_mmol_l is not a number"),
        ("0.1,0.5,healthy," + "5 6 " * 51, "peak_mmol_l has over 100"),
        ("0.1,0.5,healthy,,1,1,0,1,1,1", "the parameters are out of range"),
    ],
)
def test_a_wrong_cell_is_reported_with_its_line(row, reason):
    header = "p_indicator,i_indicator,group,peak_mmol_l,a1,a2,decay,amplitude,shift,e0"
    with pytest.raises(ReadError, match=f"Line 12 of the reference table: {reason}"):
        read_reference(table(row, header=header, extra=",Healthy"))


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        (table(count=9), "has 9 healthy people"),
        (table(count=0), "has 0 healthy people"),
        (table(header="p_indicator,i_indicator,group", extra=",control"), 'group is "healthy"'),
        (table(count=5001), "at most 5,000 people"),
    ],
    ids=["nine", "none", "no healthy group", "too many"],
)
def test_a_table_of_the_wrong_size_gets_a_reason(content, reason):
    with pytest.raises(ReadError, match=reason):
        read_reference(content)


def test_the_built_in_reference_holds_real_people_of_the_two_open_studies_once_each():
    people = builtin_reference().people
    assert {person.study for person in people} == {"mss2023", "hall2018"}
    assert len({person.id for person in people}) == len(people)
    assert builtin_reference().groups == ("healthy", "prediabetes", "type 2")
    assert np.isfinite(builtin_reference().healthy_range.outline()).all()


def test_a_table_of_release_0_1_loads_and_takes_its_limit_from_the_suggested_peaks():
    reference = read_reference(ROOT / "tests/data/reference-0.1.csv")
    assert (reference.has_all_peaks, round(reference.healthy_limit, 3)) == (False, 0.245)


def with_all_peaks(*peaks):
    rows = (f"9,9,0,{number},{n}" for number, n in enumerate(peaks))
    return "\n".join(["p_indicator,i_indicator,delay_p,delay_i,delay_peaks", *rows]).encode()


def test_the_limit_is_the_95th_percentile_of_those_with_five_peaks():
    reference = read_reference(with_all_peaks(*[5] * 11, 4) + b"\n9,9,,,")
    assert (len(reference.people), reference.healthy_limit) == (13, pytest.approx(9.5))


def test_a_limit_needs_ten_such_people():
    with pytest.raises(ReadError, match="Only 9 healthy people"):
        read_reference(with_all_peaks(*[5] * 9, 4))


@pytest.mark.parametrize("header", ["p_indicator,i_indicator", "p_indicator,i_indicator,group"])
def test_a_table_with_no_groups_loads_and_says_that_all_are_taken_as_healthy(header, caplog):
    assert len(read_reference(table(header=header)).healthy_people) == 10
    assert "all 10 people in it are taken as healthy" in caplog.text


def test_a_table_of_results_gives_each_subject_once_and_no_failed_file(caplog):
    header = "p_indicator,i_indicator,group,subject,error"
    rows = ("1,1,healthy,A", "2,2,healthy,a", "3,3,other,A", ",,,,The file is empty.")
    people = read_reference(table(*rows, header=header, extra=",healthy")).people
    assert [(person.id, person.point) for person in people[10:]] == [("A", (1, 1)), ("A", (3, 3))]
    assert "repeats 1 subject: a. Only each subject's first row is used." in caplog.text


def test_rows_pasted_twice_count_once_and_doubled_ids_and_a_mistyped_group_are_named(caplog):
    header, *rows = write_reference(builtin_reference()).splitlines()
    assert read_reference("\n".join([header, *rows]).encode()).people
    assert caplog.messages == []
    twice = read_reference("\n".join([header, *rows, *rows[:10]]).encode())
    assert twice.healthy_limit == builtin_reference().healthy_limit
    assert "repeats 10 subjects: MSS01" in caplog.text
    slips = [rows[0].replace("healthy", "helthy"), rows[1].replace("healthy", "helthy")]
    read_reference("\n".join([header, *rows, *slips]).encode())
    assert "2 doubled ids: MSS01 and MSS02" in caplog.text
    assert "spelling of 1 group: “helthy” (MSS01 and MSS02)" in caplog.text


def test_a_table_that_needs_its_repeats_to_reach_ten_loads_and_says_so(caplog):
    content = table(header="p_indicator,i_indicator,group,subject", extra=",healthy,A")
    assert len(read_reference(content).people) == 10
    assert "each row counts as a person" in caplog.text
