"""What every glucose chart promises: its colours, its lines and its scale."""

import json
import re
from urllib.parse import unquote

import numpy as np
import pytest

from glucopi.analysis import open_window
from glucopi.figures import style
from glucopi.figures.days import day_pictures
from glucopi.figures.one_day import day_figure
from glucopi.figures.profile import profile_figure
from glucopi.figures.scale import GlucoseScale
from glucopi.figures.trace import trace_figure
from glucopi.figures.visits import profiles_figure
from glucopi.metrics import LOW, VERY_LOW, Wearer
from tests.builders import START, day, meal_days, recording

CHARTS = {
    "trace": lambda period: trace_figure(period, period.suggested, "mg/dL", key="", days_in_view=3),
    "profile": lambda period: profile_figure(period, "mg/dL"),
    "day": lambda period: day_figure(period, day(0), "mg/dL"),
    "visits": lambda period: profiles_figure([period, period], "mg/dL"),
}


@pytest.fixture(scope="module")
def with_lows():
    readings = meal_days(0, 3)
    readings.values.reshape(4, 96)[:3, 8:12] = [3.5, 2.5, 2.5, 3.5]
    return open_window(readings)


@pytest.mark.parametrize("chart", CHARTS)
@pytest.mark.parametrize(("patient", "ends"), [(None, [70, 180]), ("pregnancy", [63, 140])])
def test_the_axis_holds_the_low_range_and_names_the_patients_range_and_54(chart, patient, ends):
    layout = CHARTS[chart](open_window(meal_days(0, 3), patient=patient))["layout"]
    bottom, top = layout["yaxis"]["range"]
    assert bottom < 40
    assert top > 200
    assert layout["yaxis"]["tickvals"][:2] == ends
    assert "54" in [note["text"] for note in layout["annotations"]]


@pytest.mark.parametrize("chart", ["trace", "day"])
def test_red_is_drawn_only_for_lows(chart, with_lows):
    def has_red(period):
        return style.BAND_COLORS[LOW] in json.dumps(CHARTS[chart](period)["data"])

    assert (has_red(with_lows), has_red(open_window(meal_days(0, 3)))) == (True, False)


def test_a_low_is_filled_from_where_the_line_crosses_the_threshold():
    readings = recording([90, 50, 90], unit="mg/dL")
    scale = GlucoseScale.around(readings.glucose_mmol_l, Wearer(), "mg/dL")
    low, very_low = scale.excursions(readings, np.datetime64(START, "s"))
    assert (low.band, very_low.band) == (LOW, VERY_LOW)
    assert low.minutes == pytest.approx([7.5, 15, 22.5])
    assert very_low.glucose == pytest.approx([54, 50, 54])


def test_the_profile_marks_a_patterns_hours(with_lows):
    shapes = profile_figure(with_lows, "mg/dL")["layout"]["shapes"]
    assert [(one["x0"], one["x1"]) for one in shapes if one.get("name") == "Often low"] == [(2, 3)]


def test_each_day_has_a_picture_with_its_own_lows(with_lows):
    fills = [re.findall("fill='(.*?)'", unquote(one)) for one in day_pictures(with_lows)]
    assert [style.BAND_COLORS[VERY_LOW] in one for one in fills] == [True, True, True, False]
