from dataclasses import replace

import pytest

import glucopi
from glucopi import saved
from glucopi.entrance import open_file, recording_of
from glucopi.readers import read
from tests.builders import (
    analyze_content,
    as_table,
    day,
    days,
    example_analysis,
    hill_analysis,
    meal_days,
    ring_reference,
)


def test_an_export_and_a_saved_analysis_both_give_their_readings():
    readings = meal_days(0, 13)
    for content in (as_table(readings), saved.to_bytes(hill_analysis())):
        assert recording_of(open_file(content, read)).values.tolist() == readings.values.tolist()


def test_reading_options_and_days_reach_an_export():
    content = as_table(meal_days(0, 5)).replace(b"glucose mmol/L", b"first,second", 1)
    content = b"\n".join([content.split(b"\n")[0], *(r + b",9" for r in content.split(b"\n")[1:])])
    options = {"glucose_column": "first", "unit": "mmol/L"}
    analysis = analyze_content(content, options, start=day(1), end=day(2), region=False)
    assert analysis.window == days(1, 2)
    assert analysis.recording.values.max() == 8.5


def test_a_saved_analysis_keeps_its_peaks_and_reference_for_the_same_days():
    earlier = hill_analysis()
    analysis = analyze_content(saved.to_bytes(earlier), {}, start=day(-5))
    assert (analysis.peaks, analysis.placement) == (earlier.peaks, earlier.placement)


def test_other_days_of_a_saved_analysis_get_suggested_peaks():
    analysis = analyze_content(saved.to_bytes(hill_analysis()), {}, start=day(7), region=False)
    assert (analysis.window, analysis.hand_picked) == (days(7, 13), False)
    assert analysis.reference.name == "the ring"


def test_a_saved_analysis_can_be_placed_in_another_reference():
    other = replace(ring_reference(), name="another")
    analysis = analyze_content(saved.to_bytes(hill_analysis()), {}, reference=other)
    assert analysis.fit == hill_analysis().fit
    assert analysis.placement.reference == "20 healthy people of another"


def test_a_region_that_was_skipped_is_added_unless_it_is_skipped_again():
    content = saved.to_bytes(replace(hill_analysis(), region=None))
    assert analyze_content(content, {}, region=False).region is None
    assert analyze_content(content, {}).region is not None


def test_an_analysis_is_saved_over_an_earlier_one_but_never_over_another_file(tmp_path):
    export, earlier = tmp_path / "export.csv", tmp_path / "visit.json"
    export.write_text("time,glucose")
    with pytest.raises(glucopi.GlucopiError, match="did not write it"):
        glucopi.save(hill_analysis(), export)
    glucopi.save(example_analysis(), earlier)
    earlier.chmod(0o600)
    glucopi.save(hill_analysis(), earlier)
    assert (export.read_text(), glucopi.load(earlier).hand_picked) == ("time,glucose", True)
    assert earlier.stat().st_mode & 0o777 == 0o600
