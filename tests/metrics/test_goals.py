from typing import get_args

import numpy as np
import pytest

import glucopi
from glucopi.common.names import PATIENT_KINDS
from glucopi.metrics import PatientKind, compute_metrics, gmi_caution, write_percent
from tests.builders import at, days, moments, recording
from tests.shared_data import TYPE1, needs_shared


def metrics_of(readings, patient=None, **fields):
    """A thousand readings in mg/dL, of which so many have each of some values and the rest 100."""
    values = np.repeat([*readings, 100], [*readings.values(), 1000 - sum(readings.values())])
    return compute_metrics(recording(values, unit="mg/dL", **fields), days(0, 13), patient)


def test_the_command_line_offers_every_kind_of_patient():
    assert get_args(PatientKind) == PATIENT_KINDS


@pytest.mark.parametrize(
    ("patient", "target_range", "goals"),
    [
        (None, (3.9, 10.0), "in > 70%, below < 4%, very < 1%, above < 25%, very < 5%, cv ≤ 36%"),
        ("high-risk", (3.9, 10.0), "in > 50%, below < 1%, above < 50%, very < 10%"),
        ("pregnancy", (3.5, 7.8), "in > 70%, below < 4%, very < 1%, above < 25%"),
    ],
)
def test_each_patient_has_the_consensus_range_and_goals(patient, target_range, goals):
    metrics = metrics_of({}, patient)
    assert metrics.target_range_mmol_l == target_range
    assert ", ".join(f"{one.metric.split('_')[0]} {one.goal}" for one in metrics.targets) == goals


@pytest.mark.parametrize(
    ("patient", "readings", "flags"),
    [
        ("no-diabetes", {69: 40}, ("some_low",)),
        ("diabetes", {69: 39}, ()),
        ("diabetes", {69: 40}, ("low",)),
        ("diabetes", {53: 10}, ("low",)),
        ("high-risk", {69: 9, 181: 400, 251: 99}, ()),
        ("high-risk", {69: 10}, ("low",)),
        ("high-risk", {181: 500}, ("high",)),
        ("high-risk", {251: 100}, ("high",)),
        ("pregnancy", {63: 300, 140: 300, 251: 60}, ()),
        ("pregnancy", {62: 40, 141: 250}, ("low", "high")),
    ],
)
def test_the_flags_go_by_the_patients_goals(patient, readings, flags):
    assert metrics_of(readings, patient).flags == flags


def test_the_range_in_pregnancy_is_also_right_in_mmol_l():
    metrics = compute_metrics(recording([3.4, 3.5, 7.8, 7.9]), days(0, 0), "pregnancy")
    shares = (metrics.below_target_percent, metrics.in_target_percent, metrics.above_target_percent)
    assert (shares, metrics.below_range_percent) == ((25, 50, 25), 50)


def test_what_the_user_states_overrides_logged_insulin():
    wearers = [metrics_of({}, one, insulin=moments(at(1))).wearer for one in (None, "no-diabetes")]
    assert [wearer.name for wearer in wearers] == ["Diabetes (assumed)", "No diabetes"]


def test_the_risk_index_weighs_the_bands_and_stops_at_100():
    assert metrics_of({50: 10, 60: 20, 200: 30, 300: 40}).gri == pytest.approx(3 + 4.8 + 2.4 + 6.4)
    assert metrics_of({50: 400}).gri == 100


def test_gmi_has_a_caution_in_pregnancy_and_without_diabetes():
    has_caution = [bool(gmi_caution(metrics_of({}, one))) for one in (None, *PATIENT_KINDS)]
    assert has_caution == [True, True, False, False, True]


def test_a_figure_is_never_rounded_to_the_other_side_of_its_goal():
    assert write_percent(metrics_of({200: 297}), "in_target_percent") == "70.3%"
    assert write_percent(metrics_of({200: 246}), "above_target_percent") == "24.6%"
    assert write_percent(metrics_of({200: 254}), "above_target_percent") == "25%"


@needs_shared
def test_a_real_recording_that_meets_the_usual_range_misses_that_of_pregnancy():
    readings = glucopi.read(TYPE1 / "2301.csv")
    metrics = glucopi.analyze(readings, region=False, patient="pregnancy").metrics
    assert (round(metrics.in_range_percent, 1), round(metrics.in_target_percent)) == (79.6, 52)
