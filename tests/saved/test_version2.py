"""version2.json is a week of the simulated slow-recovery example, with four hand-picked peaks.

It stands for the files that users have on their disks. Never write it again: if it stops opening,
fix the code.
"""

import json
from dataclasses import asdict, replace
from pathlib import Path

import pytest

import glucopi
from glucopi.reference import builtin_reference
from glucopi.saved import document
from tests.builders import ring_reference

FROZEN = Path(__file__).with_name("version2.json")
STORED = json.loads(FROZEN.read_bytes())
RESULTS = STORED["results"]


@pytest.fixture
def analysis(monkeypatch):
    """The file as a release opens it whose reference has the same name and other people."""
    revised = replace(ring_reference(), name=builtin_reference().name)
    monkeypatch.setattr(document, "builtin_reference", lambda: revised)
    return glucopi.load(FROZEN)


def test_the_readings_peaks_and_fits_are_the_stored_ones(analysis):
    assert (STORED["version"], analysis.recording.sensor) == (2, "Libre")
    assert analysis.recording.values.tolist() == STORED["recording"]["values"]
    assert (len(analysis.peaks), analysis.hand_picked) == (4, True)
    assert asdict(analysis.fit) == RESULTS["fit"]
    assert [asdict(fit) for fit in analysis.period.fits] == RESULTS["candidate_fits"]
    assert analysis.region.points.tolist() == RESULTS["region_points"]


def test_the_score_and_the_verdict_are_what_they_were(analysis):
    now, then = glucopi.summarize(analysis), RESULTS["summary"]
    for key, value in then["delay"].items():
        assert now["delay"][key] == pytest.approx(value), key
    assert now["placement"]["verdict"] == then["placement"]["verdict"] == "outside"
    assert analysis.reference.typical_peak.minutes == 120


def test_it_gains_a_strength_from_the_built_in_people_and_says_so():
    analysis = glucopi.load(FROZEN)
    anew = glucopi.analyze(analysis.recording, region=False)
    assert analysis.strength.percent == pytest.approx(anew.strength.percent, rel=0.02)
    assert "strength is compared with the built-in healthy people" in analysis.cautions[1]
    assert "prediabetes" in analysis.reference.groups
