from dataclasses import replace
from datetime import date

import numpy as np
import pytest

import glucopi
from glucopi import AnalysisError, analyze
from glucopi.common.names import PATIENT_KINDS
from tests.builders import (
    HILL,
    at,
    day,
    days,
    example_analysis,
    hill_analysis,
    joined,
    meal_days,
    moments,
    peak,
    recording,
    trace,
    worn,
)
from tests.shared_data import COHORTS, needs_shared


def breakfast(number):
    return at(96 * number + 32), at(96 * number + 39)


def test_the_fit_is_that_of_the_average_peak_with_the_sigma_of_the_window():
    analysis = hill_analysis()
    sigma = np.std(meal_days(0, 13).values, ddof=1)
    assert analysis.representative.glucose_mmol_l == pytest.approx(HILL)
    assert analysis.sigma_mmol_l == pytest.approx(sigma)
    assert analysis.fit.point == pytest.approx(glucopi.fit_peak(HILL, sigma).point, abs=0.01)


def test_by_default_three_to_five_candidates_are_used():
    analysis = example_analysis()
    assert 3 <= len(analysis.peaks) <= 5
    assert set(analysis.peaks) <= set(analysis.candidates)
    assert not analysis.hand_picked
    assert analysis.suggested_fit == analysis.fit


def test_passing_the_suggested_peaks_back_in_any_order_changes_nothing():
    first = example_analysis()
    again = analyze(first.recording, reversed(first.peaks), region=False)
    assert (again.peaks, again.fit, again.hand_picked) == (first.peaks, first.fit, False)


def test_hand_picked_peaks_keep_the_suggested_point_beside_theirs():
    suggested = example_analysis()
    analysis = analyze(suggested.recording, suggested.candidates[:1], region=False)
    assert analysis.hand_picked
    assert analysis.suggested_fit == suggested.fit != analysis.fit
    assert any("Only 1 peak" in caution for caution in analysis.cautions)


def test_no_choice_of_peaks_changes_the_score_or_the_verdict():
    suggested = example_analysis()
    slowest = max(suggested.candidates, key=lambda peak: peak.width_minutes)
    picked = analyze(suggested.recording, [slowest], region=False)
    assert (picked.delay, picked.placement.sentence) == (
        suggested.delay,
        suggested.placement.sentence,
    )
    assert "Go by the dot" in picked.cautions[-1]


def test_the_region_is_computed_unless_it_is_turned_off():
    without = example_analysis()
    analysis = analyze(without.recording)
    assert without.region is None
    assert len(analysis.region.points) > 100
    assert analysis.placement == without.placement
    assert analysis.fit == without.fit


def test_two_peaks_are_fitted_but_are_too_few_to_tell():
    analysis = analyze(trace({10: HILL, 40: HILL}), [peak(HILL, 10), peak(HILL, 40)])
    assert analysis.placement.verdict == "too few peaks"


def test_the_unit_of_the_file_does_not_move_the_point():
    in_mmol = example_analysis()
    in_mg = replace(in_mmol.recording, values=in_mmol.recording.values * 18.016, unit="mg/dL")
    analysis = analyze(in_mg, in_mmol.peaks, region=False)
    assert analysis.fit.point == pytest.approx(in_mmol.fit.point, abs=0.01)


def test_peaks_outside_the_default_window_bring_their_own_days():
    readings = joined(meal_days(0, 9), meal_days(100, 113))
    analysis = analyze(readings, [breakfast(1), breakfast(4)], region=False)
    assert analysis.window == days(0, 9)
    assert analysis.peaks == (peak(HILL, 128), peak(HILL, 416))


def test_given_days_are_never_changed_to_reach_a_peak():
    with pytest.raises(AnalysisError, match="Peak 2: That span is outside the analysed days"):
        analyze(meal_days(0, 9), [breakfast(6), breakfast(1)], start=day(5))


@pytest.mark.parametrize(
    ("peaks", "reason"),
    [
        ([], "No peaks were given"),
        ([3], "Peak 1: give a Peak or a"),
        (breakfast(0), "Peak 1: give a Peak or a"),
        ([breakfast(0), ("noon", "later")], "Peak 2: 'noon' is not a time"),
        ([breakfast(0), breakfast(0)], "Peak 2: That overlaps"),
        ([(at(2), at(9))], "Peak 1: Glucose barely rises"),
        ([breakfast(400)], "no readings on those days"),
    ],
)
def test_an_unusable_choice_of_peaks_gets_a_reason(peaks, reason):
    with pytest.raises(AnalysisError, match=reason):
        analyze(meal_days(0, 1), peaks)


@pytest.mark.parametrize(
    ("readings", "reason"),
    [
        (recording([5]), "too little data: 15 min"),
        (trace({10: HILL}, length=47), "too little data: 11 h 45 min"),
        (worn(0, 13), "no usable peak in 3 Mar to 16 Mar 2025"),
        (recording([5, 8] * 200, every=60), "more than 36 minutes apart"),
    ],
)
def test_readings_that_cannot_be_analysed_get_a_reason(readings, reason):
    with pytest.raises(AnalysisError, match=reason):
        analyze(readings)


def test_a_peak_too_small_to_be_suggested_can_be_fitted_by_hand():
    analysis = analyze(trace({10: (5, 5.4, 5.8, 5.4, 5)}), [(at(10), at(14))])
    assert analysis.suggested_fit is None
    assert analysis.peaks[0].height_mmol_l == pytest.approx(0.8)


def test_a_path_in_place_of_what_it_holds_names_the_function_to_call():
    with pytest.raises(TypeError, match=r"glucopi\.read\."):
        analyze("export.csv", [breakfast(0)])
    with pytest.raises(TypeError, match=r"glucopi\.read_reference"):
        analyze(meal_days(0, 1), reference="people.csv")


@pytest.mark.parametrize(("first", "is_assumed"), [(0, True), (30, True), (31, False)])
def test_insulin_in_the_window_or_the_30_days_before_it_means_diabetes(first, is_assumed):
    readings = replace(meal_days(0, 33), insulin=moments(at(5)))
    analysis = analyze(readings, start=day(first), end=day(first + 1), region=False)
    assert ("Diabetes is assumed" in " ".join(analysis.cautions)) is is_assumed
    assert analysis.patient is None


@pytest.mark.parametrize("patient", PATIENT_KINDS)
def test_who_the_patient_is_changes_no_figure_of_the_model_and_no_released_metric(patient):
    unstated = glucopi.summarize(example_analysis("slow-recovery"))
    readings = glucopi.read(glucopi.example_export("slow-recovery"))
    stated = glucopi.summarize(analyze(readings, region=False, patient=patient))
    changed = {key for key in stated if stated[key] != unstated[key]}
    assert "patient" in changed
    assert changed <= {"patient", "headline", "mark", "metrics", "notices", "patterns"}
    for key, value in stated["metrics"].items():
        if key == "diabetes_targets" or ("target" not in key and key != "flags"):
            assert value == unstated["metrics"][key], key


def test_an_unknown_kind_of_patient_is_refused_with_the_known_ones():
    with pytest.raises(glucopi.GlucopiError, match="high-risk"):
        analyze(meal_days(0, 1), patient="type 1")


def test_notices_gather_cautions_the_caveat_and_what_the_reader_said():
    readings = replace(meal_days(0, 5), notices=("From the reader.",))
    notices = analyze(readings, [breakfast(0)], region=False).notices
    assert notices[0].startswith("Only 1 peak")
    assert notices[1].startswith("The figures rest on 6 days")
    assert notices[-1] == "From the reader."


@needs_shared
def test_days_spread_over_a_year_open_on_the_fullest_stretch():
    analysis = analyze(glucopi.read(COHORTS / "hall2018/1636-69-053.csv"), region=False)
    assert (analysis.window.first, analysis.window.last) == (date(2015, 5, 7), date(2015, 5, 14))
    assert not analysis.metrics.enough_data
