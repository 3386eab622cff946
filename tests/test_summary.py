import json
from dataclasses import replace

import numpy as np
import pytest

from glucopi.columns import analysis_row
from glucopi.summary import summarize, summarize_recording
from tests.builders import HILL, example_analysis, hill_analysis, recording, region_of


def test_the_mean_of_a_file_leaves_out_readings_beyond_the_range_of_the_sensor():
    summary = summarize_recording(recording([5, 7, 22.2], out_of_range=np.arange(3) == 2))
    assert (summary["readings"], summary["mean_mmol_l"]) == (3, 6)
    assert (summary["first"], summary["last"]) == ("2025-03-03T00:00:00", "2025-03-03T00:30:00")


def test_a_figure_that_a_file_cannot_give_is_null():
    summary = summarize_recording(recording([2.2], out_of_range=np.array([True])))
    assert (summary["mean_mmol_l"], summary["cadence_minutes"]) == (None, None)


@pytest.mark.parametrize("build", [hill_analysis, example_analysis])
def test_a_summary_passes_through_strict_json_unchanged(build):
    summary = summarize(build())
    assert json.loads(json.dumps(summary, allow_nan=False)) == summary


def test_a_summary_has_the_window_and_peaks_in_wall_clock_time():
    summary = summarize(hill_analysis())
    assert summary["window"] == {"from": "2025-03-03", "to": "2025-03-16"}
    assert summary["representative_mmol_l"] == pytest.approx(HILL)
    assert summary["peaks"][0] == {
        "start": "2025-03-03T08:00:00",
        "top": "2025-03-03T08:45:00",
        "end": "2025-03-03T09:45:00",
        "height_mmol_l": 3.5,
        "width_minutes": 105,
    }


def test_the_range_of_each_indicator_leaves_out_five_percent_at_either_end():
    region = region_of([(n, 1000 + 2 * (n * 7 % 101)) for n in range(101)])
    summary = summarize(replace(hill_analysis(), region=region))["region"]
    assert summary["choices"] == 101
    assert summary["p_range"] == pytest.approx([5, 95])
    assert summary["i_range"] == pytest.approx([1010, 1190])


def test_with_too_few_peaks_there_is_no_region():
    assert summarize(replace(hill_analysis(), region=region_of([])))["region"] is None


def test_a_row_is_flat():
    row = analysis_row(hill_analysis())
    assert (row["from"], row["peaks"], row["verdict"]) == ("2025-03-03", 3, "inside")
    assert row["in_range_percent"] == 100
    assert not any(isinstance(value, list | dict) for value in row.values())
