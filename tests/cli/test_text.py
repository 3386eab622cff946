from dataclasses import replace

import glucopi
from glucopi.cli.text import describe_analysis, describe_recording
from tests.builders import example_analysis, hill_analysis, meal_days, recording


def described(analysis):
    return " ".join(describe_analysis(analysis).under("a.csv").split())


def test_a_file_is_described_in_its_own_unit_with_its_notices():
    readings = recording([90, 110], unit="mg/dL", notices=("Merged 2 readings.",))
    assert describe_recording(readings).under("a.csv").splitlines() == [
        "a.csv",
        "  Format            Plain table",
        "  Readings          2 in mg/dL, every 15 min",
        "  First             2025-03-03 00:00:00",
        "  Last              2025-03-03 00:15:00",
        "  Mean              100 mg/dL",
        "  Note              Merged 2 readings.",
    ]


def test_an_analysis_has_its_finding_uncertainty_and_metrics():
    text = described(hill_analysis())
    panel = hill_analysis().panel()
    lines = " ".join(f"{line.name} {line.sentence}" for line in panel.lines).replace("−", "-")
    assert text.startswith(f"a.csv Result {panel.headline} Patient Not stated. {lines}")
    assert "A typical scored peak rises 3.5 mmol/L and lasts 1 h 45 min" in text
    assert "3 picked by hand, of 42 candidates" in text
    assert "(0.25 to 0.35 for 90% of peak choices)" in text
    assert "2025-03-03 to 2025-03-16, 100% covered" in text
    assert "5.4 mmol/L on average" in text
    assert "very low 0%, low 0%, in range 100%, high 0%, very high 0%" in text
    assert max(map(len, describe_analysis(hill_analysis()).under("a.csv").splitlines())) <= 100


def test_rounding_shows_no_negative_zero_and_hides_no_short_low():
    readings = meal_days(0, 3)
    readings.values[2] = 2.5
    analysis = glucopi.analyze(readings, region=False)
    text = described(replace(analysis, fit=replace(analysis.fit, p_indicator=-0.001)))
    assert "Immediate (P) 0.00" in text
    assert "very low <1%, low 0%, in range >99%" in text
    assert "Episodes 1 low, 1 very low, 0 extended low" in text


def test_the_lows_and_the_patterns_are_named():
    readings = meal_days(0, 3)
    readings.values.reshape(4, 96)[:, 8:12] = 3.2
    text = described(glucopi.analyze(readings, region=False, patient="diabetes"))
    assert "Patient Diabetes." in text
    assert "Lows 4 lows under 3.9 mmol/L" in text
    assert "Often low from 02:00 to 03:00, on 4 of 4 nights." in text


def test_a_simulated_file_is_labelled_in_the_first_line():
    assert describe_analysis(example_analysis()).under("a.csv").startswith("a.csv (simulated)\n")
