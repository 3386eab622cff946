"""version4.json is a week of the simulated slow-recovery example, with made-up doses, as pregnant.

It stands for the files that users have on their disks. Never write it again: if it stops opening,
fix the code.
"""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import glucopi
from glucopi import saved
from glucopi.analysis import analyze
from tests.builders import at, day, joined, meal_days, moments

FROZEN = Path(__file__).with_name("version4.json")
STORED = json.loads(FROZEN.read_bytes())


def reopened(analysis):
    return glucopi.load(saved.to_bytes(analysis))


def test_the_patient_the_result_and_the_doses_are_what_they_were():
    opened = glucopi.load(FROZEN)
    now, then = glucopi.summarize(opened), STORED["results"]["summary"]
    assert (STORED["version"], now["patient"]) == (4, "pregnancy")
    assert (now["mark"], now["patterns"]) == (then["mark"], then["patterns"])
    assert now["metrics"]["targets"] == then["metrics"]["targets"]
    for key in ("in_target_percent", "gri", "flags"):
        assert now["metrics"][key] == pytest.approx(then["metrics"][key]), key
    doses = opened.to_pandas("insulin").fillna(-1)
    assert doses[["kind", "units"]].to_numpy().tolist() == [["rapid", 4.5], ["long", 21], ["", -1]]


@pytest.mark.parametrize("version", [1, 2, 3])
def test_an_earlier_format_opens_with_the_patient_not_stated(version):
    assert glucopi.load(FROZEN.with_name(f"version{version}.json")).patient is None


def test_insulin_before_the_saved_days_still_means_diabetes():
    readings = replace(meal_days(0, 9), insulin=moments(at(5)))
    opened = reopened(analyze(readings, start=day(5), region=False))
    assert (len(opened.recording.insulin), opened.period.wearer.is_assumed) == (0, True)


def test_newer_readings_are_still_said_though_they_are_not_saved():
    analysis = analyze(joined(meal_days(0, 9), meal_days(40, 41)), region=False)
    assert "newer readings" in analysis.notices[0]
    assert reopened(analysis).notices == analysis.notices


def test_saved_flags_stand_until_the_patient_changes():
    readings = meal_days(0, 3)
    readings.values[:100] = 3.7
    analysis = analyze(readings, region=False)
    by_an_older_rule = replace(analysis.period, saved_flags=("some_low",))
    opened = reopened(replace(analysis, period=by_an_older_rule))
    assert opened.metrics.flags == ("some_low",)
    assert opened.for_patient("no-diabetes").metrics.flags == ("low",)
