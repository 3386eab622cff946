"""The headline's rules, as properties of any readings, any model lines and any patient."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from glucopi.common.names import PATIENT_KINDS
from glucopi.finding import make_panel
from glucopi.finding.words.headline import RULES
from tests.builders import at, moments, recording
from tests.finding.test_panel import LIMIT, finding
from tests.shared_data import ROOT

GOALS = {"high-risk": (70, 1), "pregnancy": (63, 4)}
"""The bottom of the range and the goal for time below it, where they are not 70 and 4."""

with_model = cache(finding)


@st.composite
def findings(draw, patients=(None, *PATIENT_KINDS), may_take_insulin=True):
    """Stretches at a few levels in mg/dL, and 100 for the rest, beside some model lines."""
    stretches = draw(
        st.dictionaries(
            st.sampled_from([45, 53, 54, 62, 63, 69, 141, 180, 181, 251]),
            st.one_of(st.integers(1, 25), st.integers(1, 300)),
            max_size=4,
        )
    )
    usual = [100] * draw(st.sampled_from([100, 500, 1344]))
    values = [*np.repeat(list(stretches), list(stretches.values())), *usual][:1344]
    insulin = moments(at(3)) if may_take_insulin and draw(st.booleans()) else moments()
    model = with_model(draw(st.sampled_from([0, LIMIT, 1])), draw(st.sampled_from([100, 64, 30])))
    readings = recording(values, unit="mg/dL", insulin=insulin)
    period = replace(model.period, recording=readings, patient=draw(st.sampled_from(patients)))
    return replace(model, period=period)


def missed_low_goals(period):
    """Whether the time below range and the time very low are too much, counted afresh."""
    bottom, goal = GOALS.get(period.patient, (70, 4))
    below, very_low = (100 * np.mean(period.recording.values < edge) for edge in (bottom, 54))
    return round(below, 9) >= goal, round(very_low, 9) >= 1


@settings(max_examples=300)
@given(findings())
def test_a_missed_low_goal_is_in_the_headline_and_beside_an_alert_it_comes_first(one):
    panel = make_panel(one, "mg/dL")
    misses_below, misses_very_low = missed_low_goals(one.period)
    assert ("Glucose is low" in panel.headline) == misses_below
    assert ("under 54 mg/dL" in panel.headline) == misses_very_low
    if (misses_below or misses_very_low) and panel.mark != "tick":
        assert panel.headline.startswith(("Glucose is low", "Glucose is very low"))
    if (misses_below or misses_very_low) and panel.mark == "tick":
        assert one.period.patient == "no-diabetes"


@pytest.mark.parametrize("patient", [None, *PATIENT_KINDS])
def test_a_missed_low_goal_stands_beside_a_tick_only_without_diabetes(patient):
    sensor_low = recording([60] * 100 + [100] * 1244, unit="mg/dL")
    period = replace(finding().period, patient=patient, recording=sensor_low)
    panel = make_panel(replace(finding(), period=period), "mg/dL")
    assert "Glucose is low" in panel.headline
    assert (panel.mark == "tick") == (patient == "no-diabetes")


@settings(max_examples=200)
@given(findings(patients=("diabetes", "high-risk", "pregnancy")))
def test_with_diabetes_glucose_alone_decides_and_the_model_is_never_called_healthy(one):
    panel, metrics = make_panel(one, "mg/dL"), one.period.metrics
    assert "some_low" not in metrics.flags
    assert (panel.mark == "alert") == bool(metrics.flags)
    assert (panel.mark == "tick") == (not metrics.missed and one.period.days >= 5)
    assert ("range of" in panel.headline) == ("in_target_percent" in metrics.missed)
    assert ("(CV)" in panel.headline) == ("cv_percent" in metrics.missed)
    if metrics.episodes.very_low and panel.mark == "tick":
        assert "very low episode" in panel.headline
    assert "health" not in " ".join([panel.headline, *(line.sentence for line in panel.lines)])


@settings(max_examples=200)
@given(findings(patients=(None, "no-diabetes"), may_take_insulin=False))
def test_without_diabetes_a_tick_needs_both_lines_inside_and_either_outside_alerts(one):
    mark, flags = make_panel(one, "mg/dL").mark, set(one.period.metrics.flags)
    verdicts = {one.verdict, one.strength.verdict}
    assert (mark == "alert") == bool(flags & {"low", "high"} or "outside" in verdicts)
    allowed = {"some_low"} if one.period.patient else set()
    is_well = verdicts == {"inside"} and flags <= allowed
    assert (mark == "tick") == (is_well and one.period.days >= 5)


@given(findings())
def test_there_is_a_line_on_lows_wherever_there_is_a_low_episode(one):
    assert bool(make_panel(one, "mg/dL").lows) == (one.period.metrics.episodes.low > 0)


def test_the_manual_has_the_table_of_rules_as_it_is_applied():
    method = (ROOT / "docs/method.md").read_text("utf-8").replace("`", "").lower()
    for patient, rule in RULES.items():
        cells = [patient, ", ".join(rule.alert_from), ", ".join(rule.tick_needs)]
        assert f"| {' | '.join(cells)} |" in method
