"""Choosing columns, rows and people in a plain table."""

from datetime import timedelta

import pytest

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers import read
from tests.readers.files import (
    BIRTH_DATE,
    NAME,
    START,
    pairs_of,
    plain,
    read_rows,
    said,
    series,
    wave,
)

READINGS = series(wave(30))
HIGHER = series(wave(30, level=170))
AHEAD = timedelta(hours=5)


def table(headings, make_row):
    return [headings.split(","), *(make_row(*pair) for pair in READINGS)]


@pytest.mark.parametrize(
    ("headings", "make_row"),
    [
        ("id,time,gl", lambda t, v: ["A", t, v]),
        ("id,time,sgv,noise", lambda t, v: [t.strftime("%d%H%M"), t, v, 1]),
        ("Glykämie,Zeitpunkt", lambda t, v: [v, t]),
        ("time,Real-time glucose", lambda t, v: [t, v]),
        ("date,time,half,glucose", lambda t, v: [t.date(), f"{t:%I:%M}", f"{t:%p}", v]),
        ("时间,血糖", lambda t, v: [t, v]),
        ("time,meal,glucose", lambda t, v: [t, v % 2, v]),
        ("time,meal,mg/dL,mmol/L", lambda t, v: [t, v % 2, v, round(v / 18, 1)]),
        ("time,heart_rate,glucose,glucose_rate", lambda t, v: [t, 70, v, 3]),
        ("Date,CGM (mg / dl),CBG (mg / dl)", lambda t, v: [t, v, 150]),
        ("time,cgm,value", lambda t, v: [t, "G6", v]),
        ("time,cgm_worn,glucose", lambda t, v: [t, 1, v]),
        ("InternalTime,GlucoseValue,DisplayTime", lambda t, v: [t + AHEAD, v, t]),
        ("time_utc,time_local,glucose", lambda t, v: [t + AHEAD, t, v]),
        ("a,b,glucose", lambda t, v: [f"{t + AHEAD}Z", t, v]),
        ("born,measured,glucose", lambda t, v: ["1961-04-17 06:30", t, v]),
        ("timestamp,date,time,glucose", lambda t, v: [t, t.date(), t.time(), v]),
        ("time,glucose", lambda t, v: [f"row {v}", t, v]),
    ],
)
def test_the_time_and_glucose_columns_are_found_among_others(headings, make_row):
    recording = read_rows(table(headings, make_row))
    assert (recording.format, pairs_of(recording)) == ("table", READINGS)


@pytest.mark.parametrize("top", [[], [["when", "mesure"]]])
def test_an_unnamed_glucose_column_is_taken_with_a_notice(top):
    recording = read_rows([*top, *READINGS])
    assert pairs_of(recording) == READINGS
    assert "column 2 was taken" in said(recording)


def test_titles_details_and_totals_around_the_table_are_passed_over():
    top = [["Glucose export"], ["Name", NAME], ["Born", BIRTH_DATE], ["Unit", "mg/dL"], []]
    assert pairs_of(read_rows([*top, *plain(READINGS), [], ["Mean", 110]])) == READINGS


@pytest.mark.parametrize(
    ("headings", "make_row"),
    [("time,heart rate", lambda t, v: [t, v]), ("time,glucose,other", lambda t, v: [t, "", v])],
)
def test_other_numbers_are_not_taken_for_glucose(headings, make_row):
    with pytest.raises(ReadError, match="no column of glucose"):
        read_rows(table(headings, make_row))


def test_two_glucose_columns_are_a_question_that_a_heading_or_position_settles():
    rows = table("time,Libre GL,Dexcom GL", lambda t, v: [t, v + 60, v])
    with pytest.raises(AmbiguousFileError) as caught:
        read_rows(rows)
    assert caught.value.option == "glucose_column"
    assert caught.value.choices == {
        "2": "column 2 (libre): 170, 174, 178, …",
        "3": "column 3 (dexcom): 110, 114, 118, …",
    }
    assert pairs_of(read_rows(rows, glucose_column="3")) == READINGS
    assert pairs_of(read_rows(rows, glucose_column="libre gl")) == HIGHER


def test_two_time_columns_that_differ_are_a_question():
    rows = table("time A,time B,glucose", lambda t, v: [t + AHEAD, t, v])
    with pytest.raises(AmbiguousFileError) as caught:
        read_rows(rows)
    assert (caught.value.option, list(caught.value.choices)) == ("time_column", ["1", "2"])
    assert caught.value.choices["2"] == "column 2 (time): 08:00, 08:15, 08:30, …"
    assert pairs_of(read_rows(rows, time_column="time B")) == READINGS


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"glucose_column": "sugar"}, "No column has the heading"),
        ({"glucose_column": "3"}, "from 1 to 2"),
        ({"glucose_column": "1"}, "does not hold glucose"),
        ({"time_column": "2"}, "does not hold dates"),
        ({"person": "2"}, "only one person"),
        ({"person": "first"}, "by position"),
        ({"sheet": "2"}, "only 1 sheet"),
        ({"date_order": "ydm"}, "dmy, mdy or ymd"),
        ({"unit": "g/L"}, "mg/dL or mmol/L"),
    ],
)
def test_an_option_that_is_invalid_or_does_not_fit_is_refused(options, cause):
    with pytest.raises(ReadError, match=cause):
        read_rows(plain(READINGS), **options)


@pytest.mark.parametrize(
    ("reading", "other"), [("cbg", "smbg"), ("", "scan"), ("Glucose", "Carbs")]
)
def test_rows_of_another_kind_are_skipped(reading, other):
    rows = table("time,type,value", lambda t, v: [t, reading, v])
    recording = read_rows([*rows, [START - AHEAD, other, 60]])
    assert pairs_of(recording) == READINGS
    assert "1 row of another kind" in said(recording)


@pytest.mark.parametrize(
    ("heading", "days_apart"),
    [("id", 0), ("id", 30), ("subjectId", 30), ("Patient_ID", 30), ("PtID", 30), ("kdo", 0)],
)
def test_several_people_are_never_merged(heading, days_apart):
    second = [(time + timedelta(days_apart), value) for time, value in HIGHER]
    rows = [[heading, "time", "glucose"]]
    rows += [[7, *pair] for pair in READINGS] + [[3, *pair] for pair in second]
    with pytest.raises(AmbiguousFileError) as caught:
        read_rows(rows)
    assert (caught.value.option, list(caught.value.choices)) == ("person", ["1", "2"])
    assert pairs_of(read_rows(rows, person="1")) == READINGS
    assert pairs_of(read_rows(rows, person="2")) == second
    with pytest.raises(ReadError, match="from 1 to 2"):
        read_rows(rows, person="3")


def test_a_person_named_only_on_their_first_row_owns_the_rows_below():
    rows = [["", *pair] for pair in READINGS + HIGHER]
    rows[0][0], rows[30][0] = "A", "B"
    assert pairs_of(read_rows([["subject", "time", "glucose"], *rows], person="2")) == HIGHER


def test_wear_dates_below_a_single_id_are_not_more_people():
    rows = table("subjectid,timestamp,sensorglucose", lambda t, v: ["", t, v])
    rows[1][0], rows[2][0], rows[3][0] = "S1", READINGS[0][0], READINGS[-1][0]
    assert pairs_of(read_rows(rows)) == READINGS


@pytest.mark.parametrize("heading", ["Record Type", "Tipo de registro", "Art des Eintrags"])
def test_libre_scans_in_a_merged_glucose_column_are_skipped(heading):
    rows = table(f"time,{heading},glucose", lambda t, v: [t, 0, v])
    assert pairs_of(read_rows([*rows, [START - AHEAD, 1, 60]])) == READINGS


def test_columns_may_be_parted_by_spaces():
    text = "date time glucose\n" + "".join(f"{time}  {value}\n" for time, value in READINGS)
    assert pairs_of(read(text.encode())) == READINGS


@pytest.mark.parametrize("heading", ["Glucose (15-minute mean)", "Type 0 glucose (mg/dL)"])
def test_a_glucose_heading_may_say_how_it_was_measured(heading):
    assert pairs_of(read_rows(table(f"time,{heading},x", lambda t, v: [t, v, 70]))) == READINGS


def test_a_date_written_once_a_day_holds_for_the_rows_below():
    readings = series(wave(200), START.replace(hour=0))
    rows = [["" if t.hour or t.minute else t.date(), t.time(), v] for t, v in readings]
    assert pairs_of(read_rows([["date", "time", "glucose"], *rows])) == readings


def test_a_birth_date_is_never_the_date_of_the_readings():
    with pytest.raises(ReadError, match="times of day but no dates"):
        read_rows(table("DOB,time,glucose", lambda t, v: ["04-05-1961", t.time(), v]))


def test_carbohydrate_and_doses_are_logged_but_settings_are_not():
    headings = "time,glucose,carb ratio,carbs,bolus,basal insulin dose"
    rows = table(headings, lambda t, v: [t, v, "", 0, 0, 0.1])
    rows[3][2], rows[5][3], rows[4][4] = 12, 45, 3.5
    recording = read_rows(rows)
    assert (recording.meals.tolist(), recording.meal_grams.tolist()) == ([READINGS[4][0]], [45])
    assert recording.insulin.tolist() == [READINGS[3][0]]


@pytest.mark.parametrize("count", [10, 300])
def test_without_a_header_constant_columns_are_no_glucose_and_equal_ones_are_one(count):
    readings = series(wave(count))
    rows = [
        [5, time, value, value, 5 + (at > 200), 100] for at, (time, value) in enumerate(readings)
    ]
    assert pairs_of(read_rows(rows)) == readings


def test_equal_columns_are_one_choice():
    with pytest.raises(AmbiguousFileError) as caught:
        read_rows([[time, value, value, value + 60, 5] for time, value in READINGS])
    assert list(caught.value.choices) == ["2", "4"]


def test_a_constant_column_alone_is_no_trace():
    with pytest.raises(ReadError, match="no column of glucose"):
        read_rows(series([5] * 100))


@pytest.mark.parametrize(("pricks", "raw"), [(0, "RawValue"), (2, "RAWVALUE")])
def test_values_in_a_glucose_unit_are_read_beside_an_all_but_empty_glucose_column(pricks, raw):
    rows = [[time, value - 14, value, "mg/dL", ""] for time, value in READINGS]
    rows += [[time + timedelta(minutes=2), "", "", "", 200] for time, _ in READINGS[:pricks]]
    recording = read_rows([["Date", raw, "Value", "Unit", "JournalGlucoseMgDl"], *rows])
    assert pairs_of(recording) == READINGS
    assert "column 3 (value) was taken" in said(recording)


def test_an_empty_glucose_column_does_not_give_way_to_values_in_another_unit():
    rows = [[time, value, "bpm", ""] for time, value in READINGS]
    with pytest.raises(ReadError):
        read_rows([["Date", "Value", "Unit", "Glucose"], *rows])
