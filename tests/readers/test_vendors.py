"""The exports of pumps, clinic platforms and apps, as they are downloaded."""

import pickle
from datetime import datetime, timedelta

import pytest

from glucopi.common.errors import AmbiguousFileError, ReadError
from glucopi.readers import read
from tests.readers import vendors
from tests.readers.files import (
    NAME,
    SERIAL,
    START,
    as_csv,
    as_xls,
    as_zip,
    pairs_of,
    plain,
    read_rows,
    said,
    series,
    wave,
)
from tests.readers.vendors import AHEAD, EXPORTS, MEAL, PRICKS, WITHOUT_LOGS, as_json

READINGS = series(wave(260), minutes=5)
ALL = EXPORTS | WITHOUT_LOGS


@pytest.mark.parametrize("export", ALL)
def test_an_export_gives_its_sensor_readings_in_local_time_and_nothing_personal(export):
    recording = read(ALL[export](READINGS))
    assert (pairs_of(recording), recording.unit) == (READINGS, "mg/dL")
    assert (recording.format, recording.source) == ("table", export.split()[0])
    assert recording.source_name != "Plain table"
    assert (len(recording.breaks), recording.is_utc) == (0, False)
    logged = [MEAL] if export in EXPORTS else []
    assert recording.meals.tolist() == recording.insulin.tolist() == logged
    assert recording.meal_grams.tolist() == [45] * len(logged)
    for secret in (*NAME.split(), SERIAL, "cgm_data"):
        assert secret.lower().encode() not in pickle.dumps(recording).lower()


@pytest.mark.parametrize("export", [name for name in ALL if not name.endswith(("dump", "loop"))])
def test_without_a_sensor_the_finger_pricks_are_not_offered_instead(export):
    with pytest.raises(ReadError, match=r"no (sensor )?readings") as caught:
        read(ALL[export]([]))
    assert not isinstance(caught.value, AmbiguousFileError)


@pytest.mark.parametrize(
    "rows",
    [
        vendors.glooko_files([])["bg_data_1.csv"],
        vendors.diasend([])["Name and glucose"],
        vendors.tidepool_sheets([])["SMBG"],
        vendors.tandem_files([])["BG"],
        vendors.tandem_files([])["Bolus"],
        plain(PRICKS),
        plain(sorted((t + timedelta(seconds=s), v) for t, v in PRICKS for s in (0, 40, 90, 150))),
        [["time", "CGM", "BG"], *([time, "", value] for time, value in PRICKS)],
        [["time", "Fingerstick glucose"], *READINGS],
        [["time", "glucose", "type"], *([*pair, "smbg"] for pair in READINGS)],
    ],
)
def test_finger_pricks_on_their_own_never_pass_for_a_trace(rows):
    with pytest.raises(ReadError, match="no sensor readings"):
        read_rows(rows)


def test_a_vendors_name_is_spelt_from_its_key():
    assert read(ALL["apple-health"](READINGS)).source_name == "Apple Health"


def test_a_carelink_meter_column_cannot_be_asked_for():
    with pytest.raises(ReadError, match="sensor's glucose is in column 11"):
        read_rows(vendors.carelink(READINGS), glucose_column="5")


@pytest.mark.parametrize(
    ("export", "sensor"),
    [
        ("carelink", "Medtronic"),
        ("tidepool", "Dexcom"),
        ("nightscout", "Dexcom"),
        ("glucometerutils", "Libre"),
        ("tandem", ""),
        ("glooko", ""),
    ],
)
def test_the_sensor_is_named_only_where_the_file_shows_it(export, sensor):
    assert read(ALL[export](READINGS)).sensor == sensor


def tidepool_with_notes(pairs):
    entries = vendors.tidepool(pairs)
    for entry, side in ((entries[1], "low"), (entries[4], "high")):
        entry["annotations"] = [{"code": "bg/out-of-range", "value": side}]
    return as_json(entries)


@pytest.mark.parametrize(
    ("write", "low", "high"),
    [
        (EXPORTS["glooko"], 1, 2001),
        (EXPORTS["carelink"], "SENSOR_READING_LOW", "SENSOR_READING_HIGH"),
        (EXPORTS["xdrip"], 39, 401),
        (WITHOUT_LOGS["nightscout"], 39, 401),
        (tidepool_with_notes, 39, 401),
    ],
)
def test_a_vendors_codes_for_low_and_high_are_readings_beyond_the_range(write, low, high):
    recording = read(write(series([44, low, 111.0, 390, high, 380], minutes=5)))
    assert recording.values.tolist() == [44, 40, 111, 390, 400, 380]
    assert recording.out_of_range.nonzero()[0].tolist() == [1, 4]


@pytest.mark.parametrize("language", vendors.GLOOKO_HEADINGS)
def test_one_glooko_file_in_mmol_has_codes_of_its_own(language):
    files = vendors.glooko_files(series([5, 5, 5, 2.4, 0.1, 111.1]), "mmol/l", language)
    recording = read_rows(files["cgm_data_1.csv"])
    assert (recording.source, recording.values.tolist()) == ("glooko", [2.4, 2.2, 22.2])


@pytest.mark.parametrize("second", [{"folder": "other/"}, {"name": "Someone Else"}])
def test_two_patients_glooko_exports_in_one_zip_are_not_joined(second):
    higher = series(wave(260, 160), minutes=5)
    files = {
        k.replace("_1", "_3").replace("_2", "_4"): v
        for k, v in vendors.glooko(higher, **second).items()
    }
    content = as_zip(vendors.glooko(READINGS) | files)
    with pytest.raises(AmbiguousFileError) as caught:
        read(content)
    assert [pairs_of(read(content, sheet=at)) for at in caught.value.choices] == [READINGS, higher]


def test_two_patients_diabeloop_files_in_one_zip_are_not_joined():
    content = as_csv(vendors.diabeloop(READINGS))
    with pytest.raises(AmbiguousFileError, match="2 files"):
        read(as_zip({"one-cbg.csv": content, "two-cbg.csv": content}))


def test_an_ipros_logbook_gives_meals():
    headings = ["Index", "Timestamp", "ISIG Value", "Sensor Glucose (mg/dL)", "Meal", "Raw-Type"]
    rows = [[at, time, 13.1, value, "", "SGReceived"] for at, (time, value) in enumerate(READINGS)]
    recording = read_rows([headings, *rows, [999, MEAL, "", "", "Meal", "LogbookDatum"]])
    assert (pairs_of(recording), recording.meals.tolist()) == (READINGS, [MEAL])


def test_an_exporters_table_of_sgv_entries_has_nightscouts_codes():
    entries = ([*pair, "sgv"] for pair in series([44, 39, 38, 45, 50, 60, 70], minutes=5))
    treatments = [["Time", "Event Type", "Insulin (U)"], [MEAL, "Temp Basal", ""]]
    recording = read_rows([["Time", "Glucose (mg/dL)", "Type"], *entries, *treatments])
    assert (recording.source, recording.values.tolist()) == ("nightscout", [44, 40, 45, 50, 60, 70])


def test_a_diasend_file_that_ends_short_of_its_last_sector_is_read():
    assert pairs_of(read(as_xls(vendors.diasend(READINGS))[:-100])) == READINGS


CODED_EXPORTS = [lambda pairs: as_csv(vendors.nightscout_api(pairs)), vendors.xdrip]


@pytest.mark.parametrize("write", CODED_EXPORTS)
def test_values_of_13_to_37_are_real_lows(write):
    low = [44, 41, 39, 37, 30, 21, 19, 13, 16, 25, 33, 39, 42]
    recording = read(write(series([60, 50, *low, 38, 12, 70], minutes=5)))
    assert (recording.unit, recording.values.tolist()) == ("mg/dL", [60, 50, *low, 70])
    assert not recording.out_of_range.any()


@pytest.mark.parametrize("write", CODED_EXPORTS)
def test_resting_at_39_is_the_usual_floor_even_if_another_sensor_goes_lower(write):
    recording = read(write(series([50, 39, 39, 39, 50, 40, 20, 45], minutes=5)))
    assert recording.values.tolist() == [50, 40, 40, 40, 50, 40, 20, 45]
    assert recording.out_of_range.nonzero()[0].tolist() == [1, 2, 3]


def test_a_file_of_mostly_codes_is_not_taken_for_mmol():
    recording = read_rows(vendors.nightscout_api(series([10] * 40 + wave(20), minutes=5)))
    assert (recording.unit, recording.values.tolist()) == ("mg/dL", wave(20))


def test_highs_that_an_uploader_wrote_in_mmol_are_no_lows():
    written = series([*wave(20), 12.4, 13.0, 14.6, 15.1], minutes=5)
    assert read_rows(vendors.nightscout_api(written)).values.tolist() == wave(20)


@pytest.mark.parametrize("code", [5, 10, 12, 38])
def test_nightscout_status_codes_are_not_hypoglycaemia(code):
    written = [(time, code if 50 <= at < 62 else v) for at, (time, v) in enumerate(READINGS)]
    recording = read_rows(vendors.nightscout_api(written), time_zone="Africa/Cairo")
    assert pairs_of(recording) == READINGS[:50] + READINGS[62:]


@pytest.mark.parametrize(
    "content",
    [
        as_csv(vendors.nightscout_api(READINGS)),
        as_json(vendors.nightscout(READINGS, utcOffset=0)),
        as_csv([["time (UTC)", "glucose"], *([time - AHEAD, value] for time, value in READINGS)]),
    ],
    ids=["api", "json", "heading"],
)
def test_times_with_no_offset_stay_in_utc_until_a_zone_is_named(content):
    recording = read(content)
    assert (recording.is_utc, recording.times[0].item()) == (True, START - AHEAD)
    assert pairs_of(read(content, time_zone="Africa/Cairo")) == READINGS


@pytest.mark.parametrize("offset", [0, None])
def test_an_uploader_without_an_offset_takes_that_of_the_other(offset):
    second = vendors.nightscout(READINGS[100:], utcOffset=offset, device="loop")
    recording = read(as_json(second + vendors.nightscout(READINGS[:150])))
    assert (pairs_of(recording), len(recording.breaks)) == (READINGS, 0)
    assert "160 readings with only a UTC time" in said(recording)


def test_nightscout_takes_the_offset_from_a_written_local_time():
    entries = vendors.nightscout(READINGS, utcOffset=None)[: len(READINGS)]
    for entry, (time, _) in zip(entries, READINGS[::-1], strict=True):
        entry["dateString"] = f"{time:%Y-%m-%dT%H:%M:%S}.000+0200"
    assert pairs_of(read(as_json(entries))) == READINGS


def test_every_nightscout_row_is_a_reading_however_short_its_burst():
    times = [
        START + timedelta(minutes=15 * at + extra)
        for at in range(90)
        for extra in (0, 1)[: 1 + (at % 9 == 4)]
    ]
    recording = read_rows(vendors.nightscout_api([(time, 100) for time in times]))
    assert len(recording) == len(times) == 100


def test_one_day_of_xdrip_needs_no_question_about_its_dates():
    readings = series(wave(20), datetime(2024, 3, 4, 8), 5)
    lines = vendors.xdrip(readings).splitlines()[:21]
    assert pairs_of(read(b"\n".join([*lines, b""]))) == readings


@pytest.mark.parametrize(
    "rows",
    [
        vendors.carelink(READINGS),
        vendors.tandem(READINGS),
        vendors.diasend(READINGS)["CGM"],
        vendors.glooko_files(READINGS * 2)["cgm_data_1.csv"],
        vendors.nightscout_dump(READINGS),
    ],
    ids=["carelink", "tandem", "diasend", "glooko", "nightscout"],
)
def test_columns_in_another_order_change_nothing(rows):
    width = max(map(len, rows))
    moved = read_rows([[*row, *[""] * (width - len(row))][::-1] for row in rows])
    original = read_rows(rows)
    assert (moved.source, pairs_of(moved)) == (original.source, READINGS)
    assert moved.meals.tolist() == original.meals.tolist()
