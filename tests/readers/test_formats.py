"""The makers' layouts."""

import csv
from datetime import timedelta

import numpy as np
import pytest

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers import read
from tests.readers.files import (
    CLARITY_HEADINGS,
    LIBRE_HEADINGS,
    START,
    as_csv,
    as_text,
    clarity,
    clarity_row,
    desktop,
    libre_readings,
    libre_row,
    libreview,
    lingo,
    pairs_of,
    read_rows,
    said,
    series,
)

READINGS = series([101, 108, 126, 119])
LUNCH = START + timedelta(minutes=20)


@pytest.mark.parametrize("language", LIBRE_HEADINGS)
def test_libreview_is_recognised_in_any_language(language):
    recording = read_rows(libreview(libre_readings(READINGS), language=language))
    assert (recording.format, recording.unit, recording.notices) == ("libreview", "mg/dL", ())
    assert pairs_of(recording) == READINGS
    assert recording.times.dtype == "datetime64[s]"


@pytest.mark.parametrize("lines_left_out", [0, 1, 2])
def test_the_header_may_be_on_any_of_the_first_lines(lines_left_out):
    assert pairs_of(read_rows(libreview(libre_readings(READINGS))[lines_left_out:])) == READINGS


def test_a_study_number_in_the_title_does_not_make_it_a_reading():
    rows = libreview(libre_readings(READINGS))
    rows[0][4] = 104
    del rows[1]
    recording = read_rows(rows)
    assert (pairs_of(recording), recording.notices) == (READINGS, ())


def test_scans_strips_and_notes_are_not_readings():
    others = [
        libre_row(LUNCH, 190, record=1, at=5),
        libre_row(LUNCH, 200, record=2, at=14),
        libre_row(LUNCH, 'a, "b"\nc', record=6, at=13),
    ]
    assert pairs_of(read_rows(libreview(others + libre_readings(READINGS)))) == READINGS


def test_the_historic_ketone_column_gives_neither_values_nor_unit():
    rows = libreview([[*row, 0.4, ""] for row in libre_readings(READINGS)])
    rows[2] += ["Historic Ketone mmol/L", "Scan Ketone mmol/L"]
    recording = read_rows(rows)
    assert (pairs_of(recording), recording.unit) == (READINGS, "mg/dL")


def test_an_edited_export_with_its_readings_marked_as_scans_is_read():
    rows = [row[2:] for row in libreview(libre_readings(READINGS, record=1))[2:]]
    recording = read_rows(rows)
    assert (recording.format, pairs_of(recording)) == ("libreview", READINGS)
    assert "marked as scans" in said(recording)


def test_headings_turned_into_question_marks_leave_the_structure():
    rows = libreview([*libre_readings(READINGS), libre_row(LUNCH, 190, 1, at=5)], "мг/дл", "ru")
    recording = read(as_text(rows).encode("ascii", "replace"))
    assert (recording.format, pairs_of(recording)) == ("libreview", READINGS)


def test_libreview_meals_and_insulin_are_kept_once_and_in_order():
    events = [
        libre_row(LUNCH, 45, record=5, at=9),
        libre_row(LUNCH, 45, record=5, at=9, serial="second phone"),
        libre_row(START, 1, record=5, at=8),
        libre_row(LUNCH, 4.5, record=4, at=7),
    ]
    recording = read_rows(libreview(libre_readings(READINGS) + events))
    assert recording.meals.tolist() == [START, LUNCH]
    np.testing.assert_array_equal(recording.meal_grams, [np.nan, 45])
    assert recording.insulin.tolist() == [LUNCH]


@pytest.mark.parametrize(("device", "simulated"), [("Simulated sensor", True), ("Libre 3", False)])
def test_only_the_simulated_sensor_marks_a_recording_as_simulated(device, simulated):
    assert read_rows(libreview(libre_readings(READINGS, device=device))).simulated is simulated


@pytest.mark.parametrize(
    ("heading", "grams"), [("Carbohydrates (grams)", 3), ("Carbohidratos (raciones)", np.nan)]
)
def test_desktop_carbohydrate_counts_only_in_grams(heading, grams):
    rows = desktop([*libre_readings(READINGS), libre_row(LUNCH, 3, 5, at=9)], carbohydrate=heading)
    recording = read(as_csv(rows, separator="\t", dates="%Y/%m/%d %H:%M"))
    assert (recording.format, pairs_of(recording)) == ("libre-desktop", READINGS)
    np.testing.assert_array_equal(recording.meal_grams, [grams])


def test_record_type_6_is_a_clock_change_only_in_desktop_files():
    rows = [*libre_readings(READINGS), libre_row(LUNCH, record=6)]
    assert read_rows(desktop(rows)).breaks.tolist() == [READINGS[2][0]]
    assert read_rows(libreview(rows)).breaks.tolist() == []


@pytest.mark.parametrize("language", CLARITY_HEADINGS)
def test_clarity_gives_only_its_sensor_rows_with_meals_and_insulin(language):
    readings = series([5.5, 6.0, 6.4], minutes=5)
    rows = [clarity_row(*pair) for pair in readings] + [
        clarity_row(LUNCH, 9.9, "Calibration"),
        clarity_row(LUNCH, 30, "Carbs", at=9),
        clarity_row(START, 2.5, "Insulin", "Fast-Acting", at=8),
    ]
    style = {"separator": ";", "decimal": ",", "quoting": csv.QUOTE_ALL}
    recording = read(as_csv(clarity(rows, "mmol/L", language), **style))
    assert (recording.format, recording.unit) == ("clarity", "mmol/L")
    assert pairs_of(recording) == readings
    assert (recording.meals.tolist(), recording.meal_grams.tolist()) == ([LUNCH], [30])
    assert recording.insulin.tolist() == [START]


def test_clarity_is_read_when_its_keywords_are_in_an_unknown_language():
    rows = [clarity_row(*pair, event="VGE") for pair in series([390, "Üst", 395], minutes=5)]
    rows[1][3] = "Üst"
    recording = read_rows(clarity([*rows, clarity_row(LUNCH, 100, "Étalonnage")]))
    assert recording.values.tolist() == [390, 400, 395]
    assert recording.out_of_range.tolist() == [False, True, False]


def test_clarity_calibrations_alone_are_not_readings():
    rows = [clarity_row(*pair, event="Calibration") for pair in series([99, 120], minutes=600)]
    with pytest.raises(ReadError, match="no sensor readings"):
        read_rows(clarity(rows))


def test_lingo_keeps_local_time_and_is_put_in_order():
    recording = read(as_csv(lingo(READINGS), dates="%Y-%m-%dT%H:%M-06:00"))
    assert (recording.format, pairs_of(recording), recording.notices) == ("lingo", READINGS, ())


@pytest.mark.parametrize("layout", [libreview, desktop])
def test_a_libre_export_is_read_with_its_columns_moved(layout):
    rows = layout([*libre_readings(READINGS), libre_row(LUNCH, 190, record=1, at=5)])[2:]
    assert pairs_of(read_rows([row[::-1] for row in rows])) == READINGS


def test_a_column_option_must_agree_with_a_known_layout():
    rows = libreview(libre_readings(READINGS))
    assert pairs_of(read_rows(rows, glucose_column="5")) == READINGS
    with pytest.raises(ReadError, match="glucose is in column 5"):
        read_rows(rows, glucose_column="6")


def test_exports_pasted_together_are_one_person_only_if_they_share_a_device():
    next_week = series([150, 160], START + timedelta(days=7))
    first = libreview(libre_readings(READINGS))
    assert pairs_of(read_rows(first + libreview(libre_readings(next_week)))) == READINGS + next_week
    strangers = first + libreview(libre_readings(next_week, serial="another"))
    with pytest.raises(AmbiguousFileError, match="2 people"):
        read_rows(strangers)
    assert pairs_of(read_rows(strangers, person="2")) == next_week


def test_a_column_put_into_a_libre_export_does_not_turn_scans_into_insulin():
    *top, header = libreview([])
    rows = [header, *libre_readings(READINGS), libre_row(START, 120, record=1, at=5)]
    recording = read_rows([*top, *([*row[:5], "checked", *row[5:]] for row in rows)])
    assert (pairs_of(recording), len(recording.insulin)) == (READINGS, 0)


def test_two_phones_are_told_apart_wherever_their_serial_numbers_stand():
    rows = libre_readings(READINGS[:2]) + libre_readings(
        series([170, 180], READINGS[2][0]), serial="b"
    )
    recording = read_rows([row[::-1] for row in [libreview([], language="de")[-1], *rows]])
    assert recording.breaks.tolist() == [READINGS[2][0]]
