"""Units, numbers and sensor limits."""

from datetime import date

import pytest

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers import at_narrower_limit, read
from tests.readers.files import (
    as_text,
    clarity,
    clarity_row,
    libre_readings,
    libreview,
    lingo,
    pairs_of,
    plain,
    read_rows,
    said,
    series,
)


def read_values(values, heading="mg/dL", **options):
    return read_rows(plain(series(values), heading), **options)


@pytest.mark.parametrize(
    ("written", "unit"),
    [("mmol/l", "mmol/L"), ("ммоль/л", "mmol/L"), ("мг/дл", "mg/dL"), ("mg / dl", "mg/dL")],
)
def test_the_heading_settles_the_unit_where_the_values_would_not(written, unit):
    recording = read_values([25, 26, 27], written)
    assert (recording.unit, recording.notices) == (unit, ())


@pytest.mark.parametrize(("values", "unit"), [([5.4, 6, 7.1], "mmol/L"), ([97, 108], "mg/dL")])
def test_a_missing_unit_is_inferred_and_said(values, unit):
    recording = read_values(values, "")
    assert (recording.unit, recording.values.tolist()) == (unit, values)
    assert f"{unit} was assumed" in said(recording)


def test_values_that_fit_both_units_are_a_question():
    with pytest.raises(AmbiguousFileError) as caught:
        read_values([25, 26, 27], "")
    assert (caught.value.option, list(caught.value.choices)) == ("unit", ["mmol/L", "mg/dL"])
    assert read_values([25, 26, 27], "", unit="MMOL/l").unit == "mmol/L"


def test_a_heading_that_the_values_contradict_is_a_question():
    with pytest.raises(AmbiguousFileError, match="says mg/dL"):
        read_values([5.4, 6.0])
    assert read_values([5.4, 6.0], unit="mmol/L").unit == "mmol/L"


def test_the_question_warns_that_mmol_without_decimal_marks_look_like_mg():
    with pytest.raises(AmbiguousFileError, match="into 56, open the original"):
        read_values([54, 61], "mmol/L")


@pytest.mark.parametrize(("values", "heading"), [([97, 108], ""), ([25, 26], "mg/dL")])
def test_a_unit_option_that_contradicts_the_file_is_refused(values, heading):
    with pytest.raises(ReadError, match="not in mmol/L"):
        read_values(values, heading, unit="mmol/L")


def test_the_unit_may_be_in_the_cells_or_in_a_column_or_row_of_its_own():
    readings = series([25, 26])
    for rows in (
        plain([(time, f"{value} mmol/L") for time, value in readings], ""),
        [["time", "value", "units"], *([*pair, "mmol/L"] for pair in readings)],
        [["time", "glucose"], ["local", "mmol/L"], *readings],
    ):
        recording = read_rows(rows)
        assert (recording.unit, pairs_of(recording)) == ("mmol/L", readings)


def test_two_units_in_one_column_are_refused():
    with pytest.raises(ReadError, match="one unit"):
        read_values(["5.5 mmol/L", "100 mg/dL"], "")


def test_grams_a_litre_are_refused_rather_than_taken_for_mmol():
    with pytest.raises(ReadError, match="g/L"):
        read_values([1.2, 1.45, 1.6], "g/L")


def test_decimal_commas_and_dropped_zeros_give_the_values_as_written():
    assert read_values(["4,3", "6", "7.25"], "mmol/L").values.tolist() == [4.3, 6, 7.25]


@pytest.mark.parametrize("layout", [plain, lambda p, unit: libreview(libre_readings(p), unit)])
def test_unquoted_decimal_commas_are_not_read_as_whole_numbers(layout):
    text = as_text(layout(series([5.6, 6.1, 7.8]), "mmol/L"), decimal=",").replace('"', "")
    with pytest.raises(ReadError, match="decimal commas"):
        read(text.encode())


def test_blanks_and_status_codes_are_skipped_and_counted():
    recording = read_values([100, "", "NaN", 0, 5, -1, "inf", 104, 9999, 108, 111])
    assert recording.values.tolist() == [100, 104, 108, 111]
    assert recording.notices == (
        "Skipped 3 rows without a glucose value.",
        "Skipped 4 readings with a value that glucose cannot have.",
    )


@pytest.mark.parametrize(
    ("unit", "written", "values"),
    [
        ("mg/dL", ["Low", 100, "High"], [40, 100, 400]),
        ("mg/dL", ["LO", 450, "HI"], [40, 450, 500]),
        ("mg/dL", ["<54", 100, "> 350"], [54, 100, 350]),
        ("mg/dL", ["Nivel bajo", 100, "Nivel alto"], [40, 100, 400]),
        ("mmol/L", ["Niedrig", 5.5, "Hoch"], [2.2, 5.5, 22.2]),
    ],
)
def test_low_and_high_are_kept_at_the_limit_and_marked(unit, written, values):
    recording = read_values(written, unit)
    assert recording.values.tolist() == values
    assert recording.out_of_range.tolist() == recording.clipped.tolist() == [True, False, True]
    assert "2 readings beyond the sensor's range" in said(recording)


@pytest.mark.parametrize(
    ("written", "words"),
    [
        (["Low", 60, 70], "to its lower limit."),
        (["Low", 100, "High"], "to its lower or upper limit."),
        (["Low", 100, 400, 400], "2 readings at the sensor's upper limit;"),
    ],
)
def test_a_notice_says_which_limit_was_reached(written, words):
    assert words in said(read_values(written, "mg/dL"))


@pytest.mark.parametrize(
    ("unit", "values", "clipped"),
    [
        ("mg/dL", [40, 41, 399, 400], [40, 400]),
        ("mg/dL", [41, 100, 400, 450], []),
        ("mg/dL", [32, 40, 400, 500], [500]),
        ("mg/dL", [39.6, 55, 200], [39.6]),
        ("mmol/L", [2.2, 2.3, 22.1, 22.2], [2.2, 22.2]),
        ("mmol/L", [5.0, 6.0, 22.2, 27.8], [27.8]),
    ],
)
def test_a_value_is_clipped_only_at_a_limit_that_the_file_never_passes(unit, values, clipped):
    recording = read_values(values, unit)
    assert recording.values[recording.clipped].tolist() == clipped
    assert not recording.out_of_range.any()


def test_lingo_out_of_range_takes_its_side_from_its_neighbours_or_is_skipped():
    beyond = "Out of range"
    written = [58, beyond, beyond, 57, 110, beyond, 120, 196, beyond, 200]
    recording = read_rows(lingo(series(written, minutes=5)))
    assert recording.values.tolist() == [58, 55, 55, 57, 110, 120, 196, 200, 200]
    assert (recording.out_of_range.sum(), recording.clipped.sum()) == (3, 4)
    assert "Skipped 1 reading marked out of range" in said(recording)


def test_a_trace_that_rests_at_one_sensors_limit_is_clipped_though_another_goes_past_it():
    recording = read_rows(plain(series([380, 400, 400, 400, 380, 400, 430, 400, 380])))
    assert recording.clipped.nonzero()[0].tolist() == [1, 2, 3]


@pytest.mark.parametrize("written", ["%d. %b", "%b-%d", "%d.VI", "%Y-%m-%d 00:00:00", "%d:%m:00"])
def test_values_that_a_spreadsheet_turned_into_dates_are_refused(written):
    dates = [date(2024, month, 5).strftime(written) for month in (6, 8, 9)]
    with pytest.raises(ReadError, match="turned glucose values into dates"):
        read_rows(libreview(libre_readings(series([*dates, "6.0"])), "mmol/L"))


def test_a_few_whole_numbers_among_spoilt_values_are_not_the_trace():
    with pytest.raises(ReadError, match="other characters"):
        read_values(['5,"6"', '5,"8"', 6, '6,"1"'], "mmol/L")
    assert read_values(["---", "---", 6, "---"], "mmol/L").values.tolist() == [6]


@pytest.mark.parametrize(
    ("written", "limit"),
    [
        *[(cell, 70) for cell in ("<70", "Below 70", "Unter 70", "inférieur à 70", "70未満")],
        *[(cell, 54) for cell in ("< 54 mg/dL", "less than 54", "Low (<54)", "por debajo de 54")],
        *[(cell, 250) for cell in ("Above 250", ">250", "≥ 250", "250+", "über 250 mg/dl")],
        *[(cell, 200) for cell in ("over 200", "más de 200", "boven 200", "выше 200")],
        ("<10", 20),
        ("Below range", 40),
        ("Out of range (high)", 400),
    ],
)
def test_a_reading_beyond_a_named_limit_gets_that_limit(written, limit):
    recording = read_values([110, written, 120])
    assert recording.values.tolist() == [110, limit, 120]
    assert recording.out_of_range.tolist() == recording.clipped.tolist() == [False, True, False]


@pytest.mark.parametrize(
    ("unit", "written", "values", "clipped"),
    [
        ("mg/dL", [74, "Low", 70, 150, 244, "High"], [74, 70, 70, 150, 244, 250], [1, 2, 5]),
        ("mg/dL", [58, "Low", 120, 196, "High", 200], [58, 55, 120, 196, 200, 200], [1, 4, 5]),
        ("mg/dL", [43, "Low", 70, 250, 380, "High"], [43, 40, 70, 250, 380, 400], [1, 5]),
        ("mg/dL", ["<70", 120, "Low", 120, 70], [70, 120, 70, 120, 70], [0, 2, 4]),
        ("mmol/L", [4.0, "Low", 8, 13.5, "over 13.9"], [4.0, 3.9, 8, 13.5, 13.9], [1, 4]),
        ("mg/dL", [180, 200, 200, 200, 170], [180, 200, 200, 200, 170], [1, 2, 3]),
        ("mg/dL", [70, 250, 250, 250, 200], [70, 250, 250, 250, 200], [0, 1, 2, 3]),
        ("mg/dL", [72, 71, 70, 70, 70, 71, 73], [72, 71, 70, 70, 70, 71, 73], []),
    ],
)
def test_a_narrow_range_counts_where_the_readings_show_it(unit, written, values, clipped):
    recording = read_values(written, unit)
    assert recording.values.tolist() == values
    assert recording.clipped.nonzero()[0].tolist() == clipped


def test_a_stelo_keeps_its_own_limits_after_another_dexcom():
    rows = [
        clarity_row(*pair) for pair in series([44, "Low", 300, 72, "Low", 245, "High"], minutes=5)
    ]
    for row in rows[3:]:
        row[-1] = "second sensor"
    recording = read_rows(clarity(rows))
    assert recording.values.tolist() == [44, 40, 300, 72, 70, 245, 250]
    assert (recording.source, recording.sensor) == ("clarity", "Dexcom")


@pytest.mark.parametrize(("top", "marked"), [(180, [1, 2, 3, 5]), (230, [])])
def test_a_narrower_limit_is_found_in_a_finished_recording(top, marked):
    recording = read_rows(plain(series([150, 200, 200, 200, 120, 55, 90, top])))
    assert at_narrower_limit(recording).nonzero()[0].tolist() == marked
