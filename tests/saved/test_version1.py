"""version1.json is the simulated slow-recovery example with four hand-picked peaks.

It stands for the files that users have on their disks. Never write it again: if it stops opening,
fix the code.
"""

import json
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import glucopi
from glucopi import saved
from glucopi.reference.table import builtin_reference
from tests.builders import analyze_content
from tests.saved.test_saved import sealed

FROZEN = Path(__file__).with_name("version1.json")
STORED = json.loads(FROZEN.read_bytes())
SUMMARY = STORED["results"]["summary"]


@pytest.fixture
def analysis():
    return glucopi.load(FROZEN)


def test_the_readings_are_all_there(analysis):
    readings = analysis.recording
    assert STORED["version"] == 1
    assert (len(readings), readings.unit, readings.simulated) == (1324, "mmol/L", True)
    assert readings.values.tolist() == STORED["recording"]["values"]
    assert readings.times.astype(str).tolist() == STORED["recording"]["times"]
    assert readings.meals.astype(str).tolist() == STORED["recording"]["meals"]
    assert str(analysis.window) == "17 Mar to 30 Mar 2025"


def test_the_peaks_are_the_stored_ones_whatever_the_rule_now_suggests(analysis):
    def plain(peaks):
        return [
            {"start": peak.start.isoformat(), "glucose_mmol_l": list(peak.glucose_mmol_l)}
            for peak in peaks
        ]

    assert (len(analysis.peaks), analysis.hand_picked) == (4, True)
    assert plain(analysis.peaks) == STORED["peaks"]["chosen"]
    assert plain(analysis.period.suggested) == STORED["peaks"]["suggested"]
    assert plain(analysis.candidates) == STORED["peaks"]["candidates"]


def test_the_fits_region_and_reference_are_the_stored_ones(analysis):
    results, reference = STORED["results"], STORED["settings"]["reference"]
    assert analysis.sigma_mmol_l == results["sigma_mmol_l"]
    assert asdict(analysis.fit) == results["fit"]
    assert asdict(analysis.suggested_fit) == results["suggested_fit"]
    assert analysis.region.points.tolist() == results["region_points"]
    assert analysis.reference.healthy_points.tolist() == reference["healthy_points"]


def test_what_is_worked_out_again_is_what_it_was(analysis):
    summary = glucopi.summarize(analysis)
    finding = {key: value for key, value in SUMMARY["placement"].items() if key != "sentence"}
    assert {key: summary["placement"][key] for key in finding} == pytest.approx(finding)
    assert {key: summary["metrics"][key] for key in SUMMARY["metrics"]} == pytest.approx(
        SUMMARY["metrics"]
    )
    assert summary["representative_mmol_l"] == pytest.approx(SUMMARY["representative_mmol_l"])


def test_it_has_no_score_and_says_which_method_it_is_by(analysis):
    assert analysis.delay is glucopi.summarize(analysis)["delay"] is None
    assert "earlier method" in analysis.placement.sentence
    assert "earlier method" in analysis.cautions[1]


def test_saved_again_it_is_still_as_it_was(analysis):
    assert glucopi.summarize(glucopi.load(saved.to_bytes(analysis))) == glucopi.summarize(analysis)


def test_no_region_is_added_that_would_change_its_verdict(analysis):
    bare = replace(analysis, region=None)
    assert analyze_content(saved.to_bytes(bare), {}).placement == bare.placement


def test_reanalysed_it_keeps_its_peaks_and_gets_todays_score_and_reference(analysis):
    again = analyze_content(FROZEN.read_bytes(), {}, reanalyze=True, region=False)
    assert (again.peaks, again.reference) == (analysis.peaks, builtin_reference())
    assert again.delay == glucopi.analyze(analysis.recording, region=False).delay
    assert again.delay.verdict == "outside"


def test_a_narrow_sensors_limit_that_release_0_1_overlooked_is_found():
    values = [min(value, 11.1) for value in STORED["recording"]["values"]]
    readings = STORED["recording"] | {"format": "table", "values": values}
    reopened = glucopi.load(sealed(STORED | {"recording": readings}))
    assert reopened.metrics.unresolved == ("high_percent", "very_high_percent")
    assert reopened.placement == glucopi.load(FROZEN).placement
