"""Real exports and study recordings, against figures that were worked out without these readers."""

import numpy as np
import pandas as pd
import pytest

from glucopi.common.errors import ReadError
from glucopi.readers import read
from glucopi.trace import default_window
from tests.shared_data import COHORTS, EXPORTS, SHARED, needs_shared

pytestmark = needs_shared

ANSWERS = list(pd.read_csv(EXPORTS / "answers.csv").itertuples()) if EXPORTS.is_dir() else []
LAYOUTS = SHARED / "layouts"
LAYOUT_ANSWERS = list(pd.read_csv(LAYOUTS / "answers.csv").itertuples()) if ANSWERS else []
MORE_ANSWERS = list(pd.read_csv(LAYOUTS / "more/answers.csv").itertuples()) if ANSWERS else []
LATEST_ANSWERS = list(pd.read_csv(LAYOUTS / "latest/answers.csv").itertuples()) if ANSWERS else []
FURTHER = {f"more/{answer.file}": answer for answer in MORE_ANSWERS}
FURTHER |= {f"latest/{answer.file}": answer for answer in LATEST_ANSWERS}


@pytest.mark.parametrize("answer", ANSWERS, ids=[answer.file for answer in ANSWERS])
def test_an_export_gives_its_known_answers(answer):
    if not answer.readings:
        with pytest.raises(ReadError, match="no sensor readings"):
            read(EXPORTS / answer.file)
        return
    recording = read(EXPORTS / answer.file)
    assert recording.format.replace("-", "") == answer.file.split("_")[0]
    assert recording.unit == answer.unit
    assert len(recording) == pytest.approx(answer.distinct_times, rel=0.02)
    assert [str(time)[:16] for time in recording.times[[0, -1]]] == [answer.first, answer.last]
    mean = recording.glucose_mmol_l[~recording.out_of_range].mean()
    assert mean == pytest.approx(answer.mean_mmol_l, abs=0.05)
    assert (np.diff(recording.times) >= np.timedelta64(30, "s")).all()


def test_every_cohort_file_is_read_exactly_as_written():
    files = pd.read_csv(COHORTS / "subjects.csv")["file"]
    assert len(files) == 188
    for file in files:
        written = pd.read_csv(COHORTS / file, dtype=str).sort_values("timestamp")
        times, cells = written.to_numpy().T
        recording = read(COHORTS / file)
        assert recording.unit == ("mmol/L" if "mmol" in written.columns[1] else "mg/dL"), file
        assert np.array_equal(recording.times, times.astype("datetime64[s]")), file
        assert np.array_equal(recording.out_of_range, cells == "Low"), file
        assert np.array_equal(recording.values, np.where(cells == "Low", 40, cells).astype(float))
        assert not len(recording.breaks), file


@pytest.mark.parametrize("answer", LAYOUT_ANSWERS, ids=[answer.file for answer in LAYOUT_ANSWERS])
def test_a_vendors_layout_gives_its_known_answers(answer):
    if not answer.readings or "split" in answer.file:
        with pytest.raises(ReadError, match="shifted" if answer.readings else "no sensor readings"):
            read(LAYOUTS / answer.file)
        return
    recording = read(LAYOUTS / answer.file)
    assert (recording.unit, len(recording), len(recording.breaks)) == (
        answer.unit,
        answer.readings,
        0,
    )
    assert [str(time)[:16] for time in recording.times[[0, -1]]] == [answer.first, answer.last]
    mean = recording.glucose_mmol_l[~recording.out_of_range].mean()
    assert mean == pytest.approx(answer.mean_mmol_l, abs=0.001)


def test_spot_readings_leave_a_real_trace_as_it_was():
    clean = pd.read_csv(COHORTS / "mss2023/MSS01-1.csv", parse_dates=["timestamp"])
    chance = np.random.default_rng(0)
    spots = clean[:-1].sample(90, random_state=0)
    spots["timestamp"] += pd.to_timedelta(chance.integers(3, 13, 90), unit="min")
    spots[clean.columns[1]] += chance.uniform(-1, 1, 90).round(1)
    recording = read(
        pd.concat([clean, spots]).sort_values("timestamp").to_csv(index=False).encode()
    )
    assert np.array_equal(recording.values, clean.iloc[:, 1])
    assert not len(recording.breaks)


@pytest.mark.parametrize("file", FURTHER)
def test_a_further_layout_gives_its_known_answers(file):
    recording, answer = read(LAYOUTS / file), FURTHER[file]
    assert (len(recording), len(recording.breaks)) == (answer.readings, 0)
    assert [str(time)[:16] for time in recording.times[[0, -1]]] == [answer.first, answer.last]
    assert recording.glucose_mmol_l.mean() == pytest.approx(answer.mean_mmol_l, abs=0.001)


def test_of_two_real_series_a_minute_apart_one_is_read_throughout():
    recording = read(SHARED / "type1/2304.csv")
    written = pd.read_csv(SHARED / "type1/2304.csv", parse_dates=["timestamp"], index_col=0)
    first_series = written[written.index.minute % 5 == 3].iloc[:, 0]
    assert np.isin(recording.times, first_series.index).mean() > 0.999
    assert len(recording) == pytest.approx(len(first_series), rel=0.001)
    assert f"read has a mean of {first_series.mean():.0f} mg/dL" in recording.notices[0]


def units_of(doses, kind):
    return np.nansum(doses.units[doses.kinds == kind])


def test_the_default_days_of_a_libreview_export_have_their_known_insulin():
    recording = read(EXPORTS / "libreview_en_mmol_dmy_resaved.csv")
    window = default_window(recording)
    doses = recording.between(window.start, window.stop).doses
    assert (units_of(doses, "rapid"), units_of(doses, "long")) == (149, 303)
    assert np.isnan(doses.units).sum() == 1


def test_a_whole_clarity_export_has_its_known_insulin():
    doses = read(EXPORTS / "clarity_en_mgdl_high_low_dst.csv").doses
    assert (units_of(doses, "rapid"), units_of(doses, "long")) == (447, 350)
