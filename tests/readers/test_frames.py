"""The types of column and index that a pandas table can have."""

from importlib.util import find_spec

import numpy as np
import pandas as pd
import pytest

from glucopi.readers import read, read_bytes, read_everyone, read_part
from tests.readers.files import wave

TIMES = pd.date_range("2025-01-14", periods=96, freq="15min")
VALUES = wave(96)
needs_pyarrow = pytest.mark.skipif(
    not find_spec("pyarrow"), reason="needs pyarrow, which make test-lowest installs"
)


def assert_read_whole(table):
    recording = read(table)
    assert np.array_equal(recording.times, TIMES)
    assert recording.values.tolist() == VALUES
    return recording


@needs_pyarrow
@pytest.mark.parametrize("kind", ["timestamp[s]", "timestamp[ns, tz=UTC]", "string"])
def test_pyarrows_types_are_read(kind):
    frame = pd.DataFrame({"time": TIMES, "glucose": VALUES, "day": TIMES.date})
    frame = frame.astype(
        {"time": f"{kind}[pyarrow]", "glucose": "float32[pyarrow]", "day": "date32[pyarrow]"}
    )
    assert_read_whole(frame)
    assert_read_whole(frame.set_index("time").rename_axis(None))


@pytest.mark.parametrize(
    "index",
    [
        TIMES.to_period("min"),
        TIMES.astype(str),
        TIMES.strftime("%d/%m/%Y %H:%M"),
        TIMES.astype(object),
        TIMES.as_unit("s").astype("int64"),
        pd.CategoricalIndex(TIMES),
        pd.MultiIndex.from_arrays([["A1"] * 96, TIMES]),
        pd.MultiIndex.from_arrays([TIMES.date, TIMES.time]),
    ],
    ids=["periods", "text", "day first", "objects", "epoch", "categories", "levels", "apart"],
)
def test_an_unnamed_index_of_times_is_the_time_column(index):
    assert_read_whole(pd.Series(VALUES, index))
    assert_read_whole(pd.DataFrame({"time": range(96), "glucose": VALUES}, index))


def test_an_index_that_only_numbers_the_rows_is_no_column():
    assert read_bytes(pd.DataFrame({"a": [1, 2]}, [170, 95])) == b"a\n1\n2\n"


@pytest.mark.parametrize("zone", ["Europe/London", "Europe/Lisbon", "Africa/Accra", "UTC"])
def test_a_place_whose_clock_agrees_with_utc_is_in_local_time(zone):
    series = pd.Series(VALUES, TIMES.tz_localize(zone))
    for table in (series, series.rename_axis("time").reset_index(name="glucose")):
        assert assert_read_whole(table).is_utc == (zone == "UTC")


def test_each_person_in_london_has_local_time_and_both_autumn_hours():
    autumn = pd.date_range("2024-10-26 12:00", periods=96, freq="15min", tz="Europe/London")
    times = autumn.append(TIMES.tz_localize("Europe/London"))
    frame = pd.DataFrame({"id": [1] * 96 + [2] * 96, "time": times, "glucose": VALUES * 2})
    parts = read_everyone(read_bytes(frame)).parts
    assert [dict(part.cells) for part in parts] == [{"subject": "1"}, {"subject": "2"}]
    first, second = map(read_part, parts)
    assert (len(first), len(first.repeated.times)) == (92, 4)
    assert (np.array_equal(second.times, TIMES), second.is_utc) == (True, False)


@pytest.mark.parametrize(
    "kind", ["category", object, pytest.param("double[pyarrow]", marks=needs_pyarrow)]
)
@pytest.mark.parametrize("index", [["time"], ["id", "time"]])
def test_whole_ids_that_are_held_as_floats_have_no_decimals(kind, index):
    ids = pd.Series([7.0] * 95 + [np.nan] + [8.0] * 96).astype(kind)
    frame = pd.DataFrame({"id": ids, "time": TIMES.append(TIMES), "glucose": VALUES * 2})
    parts = read_everyone(read_bytes(frame.set_index(index))).parts
    assert [part.cells["subject"] for part in parts if not part.why_left_out] == ["7", "8"]
