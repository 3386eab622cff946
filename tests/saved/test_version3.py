"""version3.json is a week of the simulated slow-recovery example, with four hand-picked peaks.

It stands for the files that users have on their disks. Never write it again: if it stops opening,
fix the code.
"""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import glucopi
from glucopi import saved
from glucopi.finding import strength
from glucopi.reference import builtin_reference
from glucopi.saved import document
from tests.builders import analyze_content, as_table, ring_reference, worn

FROZEN = Path(__file__).with_name("version3.json")
STORED = json.loads(FROZEN.read_bytes())


def test_all_three_lines_are_what_they_were_whoever_the_built_in_people_are(monkeypatch):
    revised = replace(ring_reference(), name=builtin_reference().name)
    for module in (document, strength):
        monkeypatch.setattr(module, "builtin_reference", lambda: revised)
    now, then = glucopi.summarize(glucopi.load(FROZEN)), STORED["results"]["summary"]
    assert (STORED["version"], then["strength"]["verdict"]) == (3, "outside")
    for line in ("strength", "delay"):
        for key, value in then[line].items():
            assert now[line][key] == pytest.approx(value), key
    assert now["metrics"]["flags"] == then["metrics"]["flags"]


def test_a_recording_with_no_usable_peak_is_saved_and_opens_with_its_glucose():
    analysis = analyze_content(as_table(worn(0, 6, 12.0)), {})
    opened = glucopi.load(saved.to_bytes(analysis))
    assert (opened.fit, opened.peaks, opened.strength) == (None, (), None)
    assert opened.metrics.flags == ("high",)
    assert glucopi.summarize(opened) == glucopi.summarize(analysis)
    assert "high 100% of the time" in repr(opened)
