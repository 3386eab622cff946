"""JSON whose readings lie within wrappers, or have their times and values nested."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from glucopi.readers import read
from tests.readers.files import pairs_of, series, wave
from tests.readers.vendors import as_json

READINGS = series(wave(60), minutes=5)


def moment(time):
    return {"date_time": f"{time.isoformat()}Z"}


def span(time):
    end = time + timedelta(minutes=5)
    ends = {"end_date_time": f"{end.isoformat()}Z", "start_date_time": f"{time.isoformat()}Z"}
    return {"time_interval": ends}


@pytest.mark.parametrize("time_frame", [moment, span])
@pytest.mark.parametrize("unit", ["mg/dL", "mmol/L"])
def test_open_mhealth_has_its_time_value_and_unit_nested(time_frame, unit):
    # Either unit could have these values, so only the nested one settles it.
    readings = [(time, value // 4) for time, value in READINGS]
    records = [
        {
            "effective_time_frame": time_frame(time),
            "event_type": "EGV",
            "blood_glucose": {"unit": unit, "value": value},
            "transmitter_time": {"unit": "long integer", "value": 7000 + 300 * at},
        }
        for at, (time, value) in enumerate(readings)
    ]
    body = {"period": span(READINGS[0][0]), "cgm": records}
    recording = read(as_json({"header": {"patient_id": "1"}, "body": body}))
    assert (pairs_of(recording), recording.unit, recording.is_utc) == (readings, unit, True)
    assert len(recording.notices) == 1


def test_librelinkup_is_read_in_local_time_and_counted_by_its_factory_time():
    readings = series(wave(60), datetime(2025, 10, 25, 22, tzinfo=UTC), 5)
    records = [
        {
            "FactoryTimestamp": f"{time:%m/%d/%Y %I:%M:%S %p}",
            "Timestamp": f"{time.astimezone(ZoneInfo('Europe/Berlin')):%m/%d/%Y %I:%M:%S %p}",
            "type": 0,
            "ValueInMgPerDl": value,
            "MeasurementColor": 1,
            "GlucoseUnits": 0,
            "Value": round(value / 18, 1),
            "isLow": False,
        }
        for time, value in readings
    ]
    recording = read(as_json({"status": 0, "data": {"graphData": records}}))
    assert (recording.times[0].item(), recording.is_utc) == (datetime(2025, 10, 26), False)
    assert recording.values.tolist() == wave(60)[:36] + wave(60)[48:]
    assert recording.repeated.values.tolist() == wave(60)[36:48]
