"""The kind and the amount of each dose, in every export that logs insulin."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from glucopi.readers import read, read_everyone, read_part
from tests.readers import vendors
from tests.readers.files import (
    as_csv,
    as_named_xlsx,
    as_zip,
    clarity,
    clarity_row,
    desktop,
    libre_readings,
    libre_row,
    libreview,
    read_rows,
    said,
    series,
    wave,
)
from tests.readers.vendors import AHEAD, EXPORTS, MEAL, as_json

READINGS = series(wave(260), minutes=5)
LATER = MEAL + timedelta(hours=1)
RAPID_FLAG_AT, RAPID_AT, LONG_FLAG_AT, LONG_AT, MEAL_PART_AT = 6, 7, 11, 12, 16


def doses_of(recording):
    """Return each dose's kind and units, with None where it has no amount."""
    times, kinds, units = recording.doses
    assert (np.diff(times) >= np.timedelta64(0)).all()
    assert np.array_equal(recording.insulin, np.unique(times))
    amounts = [None if np.isnan(amount) else amount for amount in units.tolist()]
    return list(zip(kinds.tolist(), amounts, strict=True))


def libre_entry(cells, time=MEAL, record=4, **details):
    row = libre_row(time, record=record, **details)
    for at, cell in cells.items():
        row[at] = cell
    return row


def libre_with(*entries):
    return libreview([*libre_readings(READINGS), *entries])


def plain_with(headings, *entries):
    """Put each entry's cells beside a reading, an hour after those of the one before."""
    blank = [""] * len(headings)
    rows = [[*pair, *blank] for pair in READINGS]
    for number, cells in enumerate(entries, start=1):
        rows[12 * number][2:] = cells
    return [["time", "glucose", *headings], *rows]


@pytest.mark.parametrize("export", EXPORTS)
def test_every_vendors_bolus_is_rapid_unless_the_file_leaves_that_open(export):
    without_kind = {"carelink with markers": 4, "apple-health": 4.5, "apple-health zipped": 4.5}
    expected = ("", without_kind[export]) if export in without_kind else ("rapid", 4.5)
    assert doses_of(read(EXPORTS[export](READINGS))) == [expected]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({RAPID_AT: 4.5, LONG_AT: 11}, [("rapid", 4.5), ("long", 11)]),
        ({RAPID_AT: 4.5, LONG_AT: 0, LONG_FLAG_AT: 0}, [("rapid", 4.5)]),
        ({RAPID_FLAG_AT: 1}, [("rapid", None)]),
        ({LONG_FLAG_AT: 1}, [("long", None)]),
        ({RAPID_FLAG_AT: 1, RAPID_AT: 3}, [("rapid", 3)]),
        ({RAPID_AT: "04. Mai"}, [("rapid", None)]),
        ({RAPID_AT: 6, MEAL_PART_AT: 5, MEAL_PART_AT + 1: 2}, [("rapid", 6)]),
        ({MEAL_PART_AT: 5, MEAL_PART_AT + 1: 2, MEAL_PART_AT + 2: -0.5}, [("rapid", 6.5)]),
        ({}, [("", None)]),
    ],
)
def test_a_libreview_entry_is_read_by_position_with_decimal_commas(cells, expected):
    content = as_csv(libre_with(libre_entry(cells)), separator=";", decimal=",")
    assert doses_of(read(content)) == expected


@pytest.mark.parametrize(
    "headings",
    [
        "Non-numeric Long-Acting Insulin|Long-Acting Insulin Value (units)|Notes|Strip",
        "Nicht numerisches Depotinsulin|Depotinsulin (Einheiten)|Notizen|Teststreifen",
        "非數值長效胰島素|長效胰島素(單位)|備註|葡萄糖試紙",
        "???|???|???|??? mg/dL",
    ],
)
def test_long_insulin_is_found_behind_a_further_column_of_food(headings):
    rows = libre_with(libre_entry({LONG_AT: 11}), libre_entry({LONG_FLAG_AT: 1}, LATER))
    rows[2][LONG_FLAG_AT : LONG_FLAG_AT + 4] = headings.split("|")
    for row in rows[2:]:
        row.insert(LONG_FLAG_AT, "Per serving" if row is rows[2] else "")
    assert doses_of(read_rows(rows)) == [("long", 11), ("long", None)]


def test_a_libre_export_cut_down_to_a_few_columns_keeps_its_kinds():
    rows = libre_with(libre_entry({LONG_AT: 11}))[2:]
    rows[0][LONG_AT] = "Long-Acting Insulin (units)"
    assert doses_of(read_rows([[*row[:5], row[LONG_AT]] for row in rows])) == [("long", 11)]


def test_somebodys_own_column_behind_a_libre_export_is_no_insulin():
    rows = libre_with(libre_entry({5: 120}, record=1), libre_entry({LONG_AT: 11}))[2:]
    rows = [[*row[:MEAL_PART_AT], "Week" if row is rows[0] else 3] for row in rows]
    assert doses_of(read_rows(rows)) == [("long", 11)]


def test_the_desktop_export_has_doses_on_scans_and_its_long_insulin_a_column_sooner():
    scan = libre_entry({5: 120, RAPID_AT: 2, LONG_AT - 1: 9}, record=1)
    rows = desktop([*libre_readings(READINGS), scan])
    assert doses_of(read_rows(rows)) == [("rapid", 2), ("long", 9)]


@pytest.mark.parametrize(
    ("second", "units"),
    [
        (libre_entry({RAPID_AT: 4}), [4]),
        (libre_entry({RAPID_AT: 4}, serial="other phone"), [4]),
        (libre_entry({RAPID_AT: 4}, MEAL + timedelta(minutes=1), serial="other phone"), [4]),
        (libre_entry({RAPID_AT: 4}, MEAL + timedelta(minutes=1)), [4, 4]),
        (libre_entry({RAPID_AT: 4}, MEAL + timedelta(minutes=5), serial="other phone"), [4, 4]),
        (libre_entry({RAPID_AT: 2}), [4, 2]),
        (libre_entry({LONG_AT: 4}), [4, 4]),
    ],
)
def test_a_dose_that_is_logged_twice_counts_once_and_two_doses_count_both(second, units):
    recording = read_rows(libre_with(libre_entry({RAPID_AT: 4}), second))
    assert [amount for _, amount in doses_of(recording)] == units
    assert ("Merged 1 insulin dose" in said(recording)) == (len(units) == 1)


def test_an_amount_that_nobody_injects_is_left_out_with_a_notice():
    recording = read_rows(libre_with(libre_entry({LONG_AT: 1200})))
    assert doses_of(recording) == [("long", None)]
    assert "over 300 units" in said(recording)


@pytest.mark.parametrize(
    ("rapid", "long"),
    [
        ("Fast-Acting", "Long-Acting"),
        ("Schnell wirkend", "Lang wirkend"),
        ("Action rapide", "Action prolongée"),
        ("Acción rápida", "Acción lenta"),
        ("Snelwerkend", "Langwerkend"),
        ("Snabbverkande", "Långverkande"),
        ("Szybkodziałająca", "Długodziałająca"),
        ("Быстрого действия", "Длительного действия"),
    ],
)
def test_claritys_subtype_is_the_kind(rapid, long):
    entries = [(2.5, rapid), (20, long), (3, ""), (4, "Unheard of"), ("", long), (0, rapid)]
    rows = [clarity_row(*pair) for pair in READINGS]
    rows += [clarity_row(MEAL, units, "Insulin", subtype, at=8) for units, subtype in entries]
    expected = [("rapid", 2.5), ("long", 20), ("", 3), ("", 4), ("long", None)]
    assert doses_of(read_rows(clarity(rows))) == expected


def test_a_dump_of_a_libre_reader_has_both_kinds_in_one_comment():
    comment = "(Scan); Food (45 g); Long-acting insulin; Rapid-acting insulin (2.0)"
    rows = [*vendors.glucometerutils(READINGS), [LATER, 150, "", "CGM", comment]]
    assert doses_of(read_rows(rows)) == [("rapid", 4.5), ("long", None), ("rapid", 2)]


def test_carelink_counts_both_halves_of_a_dual_bolus_as_delivered_and_no_priming():
    headings = "Index|Date|Time|New Device Time|Sensor Glucose (mg/dL)|Basal Rate (U/h)|Bolus Type|"
    headings += "Bolus Volume Selected (U)|Bolus Volume Delivered (U)|Prime Volume Delivered (U)"
    entries = [
        *((time, [value]) for time, value in READINGS),
        (MEAL, ["", "", "Dual (normal part)", 2, 2]),
        (MEAL, ["", "", "Dual (square part)", 3, 2]),
        (LATER, ["", "", "Normal", 5, ""]),
        (LATER, ["", 0.8, "", "", "", 11]),
    ]
    rows = [[1, f"{time:%Y/%m/%d}", f"{time:%H:%M:%S}", "", *cells] for time, cells in entries]
    assert doses_of(read_rows([headings.split("|"), *rows])) == [("rapid", 2), ("rapid", 2)]


@pytest.mark.parametrize(("heading", "delivered"), [("BolusRequestID", 3), ("BolusID", 5)])
def test_tandems_extended_part_counts_once(heading, delivered):
    rows = vendors.tandem(READINGS)
    rows[-2][4], rows[-1][6] = heading, delivered
    rows[-2].append("BolexInsulinDelivered")
    rows[-1].append(2)
    assert doses_of(read_rows(rows)) == [("rapid", 5)]


def test_glooko_gives_a_bolus_whole_and_the_kind_of_what_was_typed_in():
    files = vendors.glooko_files(READINGS)
    title, header, bolus = files["Insulin data/bolus_data_1.csv"]
    header += ["Initial Delivery (U)", "Extended Delivery (U)"]
    bolus += [2, 6]
    files["Manual data/manual_insulin_data_1.csv"] = [
        title,
        ["Timestamp", "Name", "Value", "Insulin Type"],
        [LATER, "Tresiba", 18, ""],
        [LATER, "Pen", 2.5, "Fast-acting"],
        [LATER, "Humalog Mix 25", 12, "Premixed"],
    ]
    recording = read(as_zip({name: as_csv(rows) for name, rows in files.items()}))
    assert doses_of(recording) == [("rapid", 4.5), ("long", 18), ("rapid", 2.5), ("", 12)]


def test_tidepool_gives_what_a_bolus_delivered_and_each_injections_kind():
    def entry(kind, **fields):
        return {"type": kind, "time": vendors.in_utc(LATER), "timezoneOffset": 120, **fields}

    def injection(units, acting):
        dose = {"total": units, "units": "Units"}
        return entry("insulin", dose=dose, formulation={"simple": {"actingType": acting}})

    entries = [
        entry("bolus", normal=1.1, extended=2.2, expectedExtended=4),
        entry("basal", rate=0.8, duration=1800000),
        injection(18, "long"),
        injection(9, "intermediate"),
    ]
    recording = read(as_json([*vendors.tidepool(READINGS), *entries]))
    assert doses_of(recording) == [("rapid", 4.5), ("rapid", 3.3), ("long", 18), ("", 9)]


def test_tidepools_workbook_has_injections_on_a_sheet_of_their_own():
    sheets = vendors.tidepool_sheets(READINGS)
    sheets["Insulin"] = [
        ["Zulu Time", "Local Time", "Tidepool Data Type", "Dose Total", "Formulation"],
        [LATER - AHEAD, LATER, "insulin", 18, '{"simple":{"actingType":"long"}}'],
    ]
    assert doses_of(read(as_named_xlsx(sheets))) == [("rapid", 4.5), ("long", 18)]


def test_apple_healths_basal_insulin_is_a_dose_only_from_a_pen():
    def record(source, units, reason, minutes=0):
        dates = f'startDate="{LATER} +0200" endDate="{LATER + timedelta(minutes=minutes)} +0200"'
        return (
            f'<Record type="HKQuantityTypeIdentifierInsulinDelivery" sourceName="{source}" '
            f'unit="IU" {dates} value="{units}">\n <MetadataEntry key="HasOrigin" value="1"/>\n'
            f' <MetadataEntry key="HKInsulinDeliveryReason" value="{reason}"/>\n</Record>\n'
        )

    records = [
        record("Loop", 3, reason=1, minutes=180),
        record("Loop", 0.05, reason=1),
        record("Loop", 1.25, reason=2, minutes=2),
        record("Pen", 18, reason=1),
    ]
    end = b"</HealthData>"
    content = vendors.apple_health(READINGS).replace(end, "".join(records).encode() + end)
    assert doses_of(read(content)) == [("", 4.5), ("rapid", 1.25), ("long", 18)]


def test_nightscouts_treatments_have_the_kind_that_their_type_names():
    treatments = [("Meal Bolus", 4), ("Temp Basal", 0.4), ("<none>", 6)]
    entries = [
        {"date": vendors.since_1970(MEAL), "eventType": event, "insulin": units}
        for event, units in treatments
    ]
    recording = read(as_json([*vendors.nightscout(READINGS), *entries]))
    assert doses_of(recording) == [("rapid", 4), ("", 6)]


@pytest.mark.parametrize(
    ("heading", "kind"),
    [
        ("bolus", "rapid"),
        ("fast_insulin", "rapid"),
        ("Rapid (U)", "rapid"),
        ("CSII - bolus insulin (Novolin R, IU)", "rapid"),
        ("LongActingInsulin", "long"),
        ("basal insulin dose", "long"),
        ("Lantus", "long"),
        ("insulin", ""),
        ("Breakfast insulin (U)", ""),
        ("Humalog Mix 25 (U)", ""),
        ("NPH insulin units", ""),
    ],
)
def test_a_plain_tables_heading_gives_the_kind(heading, kind):
    assert doses_of(read_rows(plain_with([heading], [12]))) == [(kind, 12)]


@pytest.mark.parametrize(
    "heading",
    [
        "basal rate",
        "basal insulin (U/h)",
        "CSII - basal insulin (Novolin R, IU / H)",
        "insulin on board (U)",
        "fasting insulin",
        "insulin (pmol/L)",
        "bolus requested",
        "bolus carbs",
        "bolus duration",
        "total daily insulin dose",
        "long",
    ],
)
def test_other_numbers_about_insulin_are_no_doses(heading):
    assert doses_of(read_rows(plain_with([heading], [12]), glucose_column="glucose")) == []


def test_a_basal_column_with_a_pumps_amounts_is_left_out_with_a_notice():
    recording = read_rows(plain_with(["basal insulin (U)"], [0.85], [1]))
    assert doses_of(recording) == []
    assert "Left out 2 amounts of insulin" in said(recording)


@pytest.mark.parametrize(
    ("headings", "entries", "expected"),
    [
        (["meal bolus", "correction bolus"], [[2, 2]], [("rapid", 2), ("rapid", 2)]),
        (["bolus", "meal bolus", "correction bolus"], [[5, 3, 2]], [("rapid", 3), ("rapid", 2)]),
        (["insulin", "bolus", "long insulin"], [[8, 4, 4]], [("rapid", 4), ("long", 4)]),
        (["bolus", "bolus (U)"], [[4, 4]], [("rapid", 4)]),
        (["insulin", "bolus"], [[4, 4]], [("rapid", 4)]),
        (["bolus"], [[1], [1]], [("rapid", None), ("rapid", None)]),
        (
            ["insulin (U)", "insulin type"],
            [[4, "Fiasp"], [18, "Basal"], [2, "Prime"], [0.7, "Temp basal"], [9, "70/30"]],
            [("rapid", 4), ("long", 18), ("", 9)],
        ),
        (
            ["Insulin dose - s.c."],
            [["Humalog 30 IU; insulin degludec, 10 IU"], ["insulin aspart 70/30, 8 IU"], [3]],
            [("rapid", 30), ("long", 10), ("", 8), ("", 3)],
        ),
    ],
)
def test_a_plain_table_counts_each_unit_once(headings, entries, expected):
    assert doses_of(read_rows(plain_with(headings, *entries))) == expected


def test_a_data_frames_doses_move_to_the_wearers_time_and_both_autumn_hours_count():
    times = pd.date_range("2024-10-26 20:00", periods=120, freq="5min", tz="UTC")
    frame = pd.DataFrame({"time": times, "glucose": wave(120), "bolus": np.nan})
    frame.loc[[54, 66], "bolus"] = 2.5
    local = frame.assign(time=times.tz_convert("Europe/Berlin"))
    for recording in (read(frame, time_zone="Europe/Berlin"), read(local)):
        assert recording.doses.times.astype(str).tolist() == ["2024-10-27T02:30:00"] * 2
        assert recording.doses.units.tolist() == [2.5, 2.5]


def test_each_person_keeps_their_own_doses_even_if_they_never_change():
    rows = [["id", "time", "glucose", "long insulin (U)"]]
    for person, units in ((1, 12), (2, 20)):
        rows += [[person, *row] for row in plain_with(["dose"], [units], [units])[1:]]
    expected = [[("long", 12)] * 2, [("long", 20)] * 2]
    assert [doses_of(read_part(part)) for part in read_everyone(as_csv(rows)).parts] == expected
    assert [doses_of(read_rows(rows, person=person)) for person in "12"] == expected
