"""Files of several sections, and columns that change their unit."""

from datetime import timedelta

import pytest

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers import read
from tests.readers.files import START, as_xlsx, pairs_of, plain, read_rows, said, series, wave

ALL = series([round(value / 18, 1) for value in wave(200)], minutes=5)
READINGS = ALL[:60] + ALL[100:]
BASAL = series([1.7, 2.4, 3.1, 2.6] * 25, START + timedelta(minutes=2), minutes=10)
MEALS = [(START + timedelta(hours=1), 45), (START + timedelta(hours=6), 60)]
BOLUSES = [(START + timedelta(hours=1), 4.5), (START + timedelta(hours=3), 0)]


def starred(sections, separator="\t"):
    lines = []
    for title, heading, unit, pairs in sections:
        lines += ["", f"{title} {'*' * 44}", f"Time{' ' * 24}{heading}"]
        lines += [f"(dd/mm/yyyy hh:mm){' ' * 10}({unit})"]
        lines += [f"{time:%d/%m/%Y %H:%M}{separator}{value}" for time, value in pairs]
    return "\n".join([*lines, ""]).encode()


CAMAPS = [
    ("Meal", "CHO", "g", MEALS),
    ("Insulin_bolus", "Bolus", "U", BOLUSES),
    ("Insulin_infusion", "Rate", "U/h", BASAL),
    ("Fingerstick_glucose_concentration", "conc", "mmol/L", [(ALL[80][0], 3.0)]),
    ("Glucose_concentration", "conc", "mmol/L", READINGS),
]


@pytest.mark.parametrize("first", range(len(CAMAPS)))
@pytest.mark.parametrize("empty", [0, 12])
def test_camaps_gives_its_glucose_meals_and_boluses_in_any_order(first, empty):
    sections = [("Exercise", "Duration", "min", [])] * empty + CAMAPS[first:] + CAMAPS[:first]
    recording = read(starred(sections))
    assert (pairs_of(recording), recording.unit, recording.notices) == (READINGS, "mmol/L", ())
    assert list(zip(recording.meals.tolist(), recording.meal_grams, strict=True)) == MEALS
    assert (recording.insulin.tolist(), recording.source_name) == ([BOLUSES[0][0]], "CamAPS FX")


def test_camaps_without_a_sensor_is_refused():
    with pytest.raises(ReadError, match="no sensor readings"):
        read(starred(CAMAPS[:-1]))


@pytest.mark.parametrize("order", [1, -1])
def test_unknown_sections_with_headings_lined_up_by_spaces(order):
    sections = [("Pumpe", "Menge", "IE/h", BASAL), ("Glukose", "Wert", "mmol/L", READINGS)]
    recording = read(starred(sections[::order]))
    assert (pairs_of(recording), recording.unit) == (READINGS, "mmol/L")
    assert "names no unit" not in said(recording)


GLUCOSE_HEADS = [
    [["time", "glucose (mmol/L)"]],
    [["Sensor glucose"], ["time", "value"]],
    [["Glucose"], ["time", "value"], ["(local)", "(mmol/L)"]],
]
OTHER_HEADS = [
    [["time", "basal rate (U/h)"]],
    [["time", "value"]],
    [["kello", "annos"]],
    [["Basal"], ["time", "value"]],
    [["Blood ketones"], ["time", "mmol/L"]],
    [["Finger pricks"], ["time", "glucose (mmol/L)"]],
    [["Insulin"]],
    [["Pumppu"]],
]


@pytest.mark.parametrize("glucose_head", GLUCOSE_HEADS)
@pytest.mark.parametrize("other_head", OTHER_HEADS)
@pytest.mark.parametrize("order", [1, -1])
def test_only_the_section_that_is_glucose_is_read(glucose_head, other_head, order):
    first, second = [[*glucose_head, *READINGS], [*other_head, *BASAL]][::order]
    recording = read_rows([*first, [], *second])
    assert pairs_of(recording) == READINGS
    assert "2 sections" in said(recording)


def test_sections_may_have_their_columns_in_different_places_and_be_in_a_workbook():
    rows = [["time", "basal"], *BASAL, ["no", "glucose (mmol/L)", "time"]]
    rows += [[number, value, time] for number, (time, value) in enumerate(READINGS)]
    assert pairs_of(read(as_xlsx(rows))) == READINGS


def test_an_empty_glucose_section_does_not_head_the_next():
    with pytest.raises(ReadError, match="no column of glucose"):
        read_rows([["time", "glucose (mmol/L)"], ["time", "basal"], *BASAL])


@pytest.mark.parametrize("head", [["time", "glucose (mg/dL)"], ["Now in mg/dL"]])
def test_glucose_sections_in_two_units_are_a_question(head):
    later = series(wave(50), START + timedelta(days=3))
    rows = [*plain(READINGS, "mmol/L"), head, *later]
    with pytest.raises(AmbiguousFileError) as caught:
        read_rows(rows)
    assert (caught.value.option, list(caught.value.choices)) == ("glucose_column", ["1:2", "2:2"])
    assert pairs_of(read_rows(rows, glucose_column="1:2")) == READINGS
    assert pairs_of(read_rows(rows, glucose_column="2:2")) == later
    with pytest.raises(ReadError, match="only 2 sections"):
        read_rows(rows, glucose_column="3:2")


def test_sections_that_name_no_glucose_are_a_question_that_quotes_no_title():
    rows = [["Zelda"], ["time", "x"], *READINGS, ["Quill"], ["time", "y"], *BASAL]
    with pytest.raises(AmbiguousFileError) as caught:
        read_rows(rows)
    assert caught.value.choices["1:2"] == "section 1 with 160 rows, column 2: 6.1, 6.3, 6.6, …"


def test_a_column_given_by_position_is_still_read_in_one_section_only():
    rows = [["time", "basal"], *BASAL, *plain(READINGS, "mmol/L")]
    assert pairs_of(read_rows(rows, glucose_column="2")) == READINGS


@pytest.mark.parametrize(
    "between",
    [
        [["time", "glucose (mmol/L)"]],
        [["Page 2"], ["time", "glucose (mmol/L)"]],
        [["New sensor"]],
        [["-----", "-----"]],
        [["", "", "Calibration", "by hand"]],
    ],
)
def test_a_repeated_header_or_a_remark_begins_no_section(between):
    recording = read_rows([*plain(READINGS[:30], "mmol/L"), *between, *READINGS[30:]])
    assert (pairs_of(recording), recording.notices) == (READINGS, ())


def test_details_right_below_the_header_do_not_replace_it():
    header, *rows = plain(READINGS, "mmol/L")
    recording = read_rows([header, ["Details"], ["First name", "Zelda"], *rows])
    assert (pairs_of(recording), recording.notices) == (READINGS, ())


@pytest.mark.parametrize("heading", ["unit", "mitta"])
def test_rows_in_a_unit_that_glucose_cannot_have_are_skipped(heading):
    rows = [(*pair, "mmol/L") for pair in READINGS] + [(*pair, "U/h") for pair in BASAL]
    assert pairs_of(read_rows([["time", "value", heading], *sorted(rows)])) == READINGS


@pytest.mark.parametrize("in_mmol", [30, 170])
def test_a_change_of_unit_that_nothing_announces_is_refused(in_mmol):
    rows = ALL[:in_mmol] + [(time, round(18 * value)) for time, value in ALL[in_mmol:]]
    with pytest.raises(ReadError, match="one unit"):
        read_rows(plain(rows, ""))


def test_a_run_of_status_codes_is_no_change_of_unit():
    values = wave(50) + [1, 2, 3, 5, 6, 9, 10, 12] * 3 + wave(50)
    assert len(read_rows(plain(series(values)))) == 100


def test_a_file_of_very_many_sections_is_refused():
    rows = [row for at in range(60) for row in (["time", f"value {at}"], *ALL[3 * at :][:3])]
    with pytest.raises(ReadError, match="very many headings"):
        read_rows(rows)
