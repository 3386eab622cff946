from dataclasses import replace

import numpy as np
import pytest

import glucopi
from glucopi.trace import Doses
from tests.builders import at, day, joined, meal_days, moments
from tests.shared_data import EXPORTS, needs_shared


@pytest.fixture(scope="module")
def analysis():
    readings = joined(meal_days(0, 0), meal_days(2, 2))
    readings.values[4:8] = [3.5, 2.8, 2.7, 3.5]
    times = moments(at(30), at(50), at(88), at(200))
    doses = Doses(times, np.array(["rapid", "rapid", "long", ""]), np.array([4, 2.5, 21, np.nan]))
    meals = {"meals": moments(at(32), at(52)), "meal_grams": np.array([40, np.nan])}
    logged = replace(readings, insulin=times, insulin_doses=doses, **meals)
    return glucopi.analyze(logged, region=False)


def test_every_day_has_a_row_and_what_was_not_logged_is_not_zero(analysis):
    first, empty, last = analysis.to_pandas("days").itertuples()
    assert (first.date, first.hours, empty.hours) == (day(0), 24, 0)
    assert first.below_target_percent == pytest.approx(100 / 24)
    assert (first.carbohydrate_grams, first.rapid_units, first.long_units) == (40, 6.5, 21)
    assert np.isnan([empty.in_target_percent, last.rapid_units, last.other_units]).all()
    assert last.doses_without_units == 1


def test_an_episode_has_its_kind_times_and_extreme(analysis):
    table = analysis.to_pandas("episodes")[["kind", "start", "end", "extreme_mmol_l"]]
    low, very_low = table.to_numpy().tolist()
    assert (low, very_low) == (["low", at(4), at(8), 2.7], ["very_low", at(5), at(7), 2.7])


def test_a_dose_has_its_time_kind_and_units(analysis):
    table = analysis.to_pandas("insulin")
    assert table["kind"].tolist() == ["rapid", "rapid", "long", ""]
    assert np.array_equal(table["units"], [4, 2.5, 21, np.nan], equal_nan=True)
    assert table["time"][2] == at(88)


@needs_shared
def test_the_daily_totals_of_a_real_export_add_up_to_its_doses():
    readings = glucopi.read(EXPORTS / "libreview_en_mmol_dmy_resaved.csv")
    days = glucopi.analyze(readings, region=False).to_pandas("days")
    totals = days[["rapid_units", "long_units", "doses_without_units"]].sum()
    assert totals.tolist() == [149, 303, 1]
