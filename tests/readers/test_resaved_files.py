"""Exports that went through a spreadsheet or a script, or whose download broke off."""

import csv
import re
from datetime import timedelta

import pytest

from glucopi.readers import read
from tests.readers.files import (
    START,
    as_text,
    clarity,
    clarity_row,
    desktop,
    libre_readings,
    libre_row,
    libreview,
    lingo,
    pairs_of,
    plain,
    read_rows,
    said,
    series,
    wave,
)

READINGS = series(wave(60))
STEEP = series([90, 120, 160, 130] * 15)
HIGH = series([215, 220, 225])


@pytest.mark.parametrize(
    "rounded", [lambda row: "1.6143E+19", lambda row: f"1.614304731124{row // 25}e+19"]
)
def test_desktop_row_numbers_that_a_spreadsheet_rounded_are_not_people(rounded):
    *_, headings = desktop([])
    rows = [[rounded(index), *row[2:]] for index, row in enumerate(libre_readings(READINGS))]
    recording = read_rows([headings, *rows])
    assert (recording.format, pairs_of(recording)) == ("libre-desktop", READINGS)


@pytest.mark.parametrize("added", [1, 2])
def test_columns_of_row_numbers_are_not_devices(added):
    rows = desktop(libre_readings(STEEP))[2:]
    recording = read_rows([[index or ""] * added + row for index, row in enumerate(rows)])
    assert (pairs_of(recording), len(recording.breaks)) == (STEEP, 0)


def test_an_export_saved_from_r_keeps_its_format_and_meals():
    headings, *rows = libreview([*libre_readings(READINGS), libre_row(START, 40, 5, at=9)])[2:]
    dotted = [re.sub(r"\W", ".", heading) for heading in headings]
    body = [["NA" if cell == "" else cell for cell in row] for row in rows]
    recording = read_rows([dotted, *body])
    assert (recording.format, pairs_of(recording)) == ("libreview", READINGS)
    assert (recording.meal_grams.tolist(), recording.notices) == ([40], ())


def test_na_in_a_column_of_subjects_is_nobody():
    rows = [["NA" if index else "P1", *pair] for index, pair in enumerate(READINGS)]
    assert pairs_of(read_rows([["subjectid", "timestamp", "sensorglucose"], *rows])) == READINGS


def test_a_translated_clarity_export_with_columns_deleted_leaves_out_calibrations():
    readings = series(wave(60), minutes=5)
    rows = [clarity_row(time, value, "Messwert") for time, value in readings]
    rows.append(clarity_row(readings[-1][0] + timedelta(minutes=5), 180, "Abgleich"))
    recording = read_rows([[*row[:3], row[7]] for row in clarity(rows, language="de")])
    assert (recording.format, pairs_of(recording)) == ("clarity", readings)


@pytest.mark.parametrize("separator", [",", "\t"])
@pytest.mark.parametrize("rows", [plain(HIGH), libreview(libre_readings(HIGH))])
def test_a_value_that_lost_its_last_digit_is_skipped(rows, separator):
    text = as_text(rows, separator)
    recording = read(text[: text.rindex("225") + 2].encode())
    assert pairs_of(recording) == HIGH[:2]
    assert "Skipped 1 row" in said(recording)


@pytest.mark.parametrize("decimal", [".", ","])
def test_a_value_that_lost_its_decimals_is_skipped(decimal):
    readings = series([5.5, 5.7, 5.9])
    text = as_text(libreview(libre_readings(readings), "mmol/L"), decimal=decimal)
    assert pairs_of(read(text[: text.rindex(f"{decimal}9")].encode())) == readings[:2]


@pytest.mark.parametrize("separator", [",", "\t"])
@pytest.mark.parametrize("rows", [plain(HIGH), libreview(libre_readings(HIGH))])
def test_a_whole_last_line_needs_no_line_end(rows, separator):
    assert pairs_of(read(as_text(rows, separator).rstrip().encode())) == HIGH


@pytest.mark.parametrize("columns", [range(14), range(1, 14), [2, 3, 1, 7]])
@pytest.mark.parametrize(
    "headings",
    [
        ["Data e ora (AAAA-MM-GGThh:mm:ss)", "Tipo di evento", "Sottotipo di evento"],
        ["Horodatage (AAAA-MM-JJThh:mm:ss)", "Type d'événement", "Sous-type d'événement"],
        ["Tidsstämpel (ÅÅÅÅ-MM-DDThh:mm:ss)", "Händelsetyp", "Händelseundertyp"],
        ["Tijdstempel (JJJJ-MM-DDTuu:mm:ss)", "Type gebeurtenis", "Subtype gebeurtenis"],
    ],
)
def test_clarity_keeps_its_meaning_in_other_languages_with_any_of_its_columns(headings, columns):
    events = [clarity_row(*pair, "Sensor") for pair in series([390, "Boven", 395], minutes=5)]
    events[1][3] = "Boven"
    rows = clarity([*events, clarity_row(START + timedelta(hours=1), 180, "Étalonnage")])
    rows[0][1:4] = headings
    recording = read_rows([[row[at] for at in columns if at < len(row)] for row in rows])
    assert (recording.format, recording.values.tolist()) == ("clarity", [390, 400, 395])


@pytest.mark.parametrize("values", [[5.5, 5.7, 5.9], [6, 6, 6.2, 7]])
def test_lines_that_a_spreadsheet_quoted_whole_are_read_with_the_others(values):
    readings = series(values)
    meal = libre_row(START, 40, 5, at=9)
    meal[13] = "rice, beans"
    rows = libreview([*libre_readings(readings), meal, libre_row(START, record=6)], "mmol/L")
    lines = as_text(rows, decimal=",").splitlines()
    recording = read(as_text([[line] for line in lines], ";").encode())
    assert (pairs_of(recording), recording.meal_grams.tolist()) == (readings, [40])


def test_lingo_keeps_its_limits_beside_an_added_column_in_the_other_unit():
    headings, *rows = lingo(series([180, 200, 190], minutes=5))
    recording = read_rows([[*headings, "mmol/L"], *([*row, round(row[1] / 18, 1)] for row in rows)])
    assert (recording.format, recording.clipped.tolist()) == ("lingo", [False, True, False])


def test_quoted_semicolon_lines_that_were_cut_at_commas_and_saved_are_mended():
    readings = series([5.5, 5.7, 5.9], minutes=5)
    rows = clarity([clarity_row(*pair) for pair in readings], "mmol/L", "de")
    text = as_text(rows, ";", decimal=",", quoting=csv.QUOTE_ALL)
    cut = [[*cells, ""][:2] for cells in csv.reader(text.splitlines())]
    assert pairs_of(read_rows(cut)) == readings
