from dataclasses import replace

import glucopi
from glucopi.cli.text import describe_analysis, describe_recording
from glucopi.summary import summarize_recording
from tests.builders import example_analysis, hill_analysis, recording


def described(analysis, unit="mmol/L"):
    return describe_analysis({"file": "a.csv", "unit": unit, **glucopi.summarize(analysis)})


def test_a_file_is_described_in_its_own_unit_with_its_notices():
    readings = recording([90, 110], unit="mg/dL", notices=("Merged 2 readings.",))
    assert describe_recording({"file": "a.csv", **summarize_recording(readings)}).splitlines() == [
        "a.csv",
        "  Format         Plain table",
        "  Readings       2 in mg/dL, every 15 min",
        "  First          2025-03-03 00:00:00",
        "  Last           2025-03-03 00:15:00",
        "  Mean           100 mg/dL",
        "  Note           Merged 2 readings.",
    ]


def test_an_analysis_has_its_finding_uncertainty_and_metrics():
    text = described(hill_analysis(), "mg/dL")
    assert "Inside the range of the healthy reference (100% of peak choices agree)" in text
    assert "(0.25 to 0.35 for 90% of peak choices)" in text
    assert "2025-03-03 to 2025-03-16, 100% covered" in text
    assert "mean 96 mg/dL" in text
    assert "very low 0%, low 0%, in range 100%, high 0%, very high 0%" in text
    assert max(map(len, text.splitlines())) <= 100


def test_rounding_shows_no_negative_zero_and_hides_no_short_low():
    summary = {"file": "a.csv", "unit": "mmol/L", **glucopi.summarize(hill_analysis())}
    summary["p_indicator"] = -0.001
    summary["metrics"] |= {"very_low_percent": 0.3, "in_range_percent": 99.7}
    text = describe_analysis(summary)
    assert "Immediate (P)  0.00" in text
    assert "very low <1%, low 0%, in range >99%" in text


def test_hand_picked_peaks_show_the_suggested_point_too():
    suggested = replace(hill_analysis().fit, p_indicator=0.12, i_indicator=0.34)
    text = described(replace(hill_analysis(), suggested_fit=suggested))
    assert "3 picked by hand, of 42 candidates" in text
    assert "the suggested peaks give P 0.12 and I 0.34" in text
    assert "the suggested peaks give" not in described(example_analysis())


def test_a_simulated_file_is_labelled_in_the_first_line():
    assert described(example_analysis()).startswith("a.csv (simulated)\n")
