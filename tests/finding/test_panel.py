from dataclasses import replace

import numpy as np
import pytest

import glucopi
from glucopi.finding import Finding, describe_peaks, make_panel
from glucopi.finding.words.lines import delay_sentence
from glucopi.reference import builtin_reference
from tests.builders import HILL, at, moments, period_of, ring_reference, scored
from tests.shared_data import COHORTS, EXPORTS, TYPE1, needs_shared

REFERENCE = builtin_reference()
LIMIT = REFERENCE.healthy_limit


def finding(delay=0.0, strength=100, peaks=42, spread=0.6, low=0, high=0, patient=None, **logged):
    """Peaks around a delay and a strength, with so many percent of the time low and high."""
    gain = np.exp(REFERENCE.healthy_gain.median) * strength / 100
    period = scored(*(delay + spread * np.linspace(-1, 1, peaks)), gain=gain)
    values = period.recording.values.copy()
    values[: len(values) * low // 100] = 3.5
    values[len(values) - len(values) * high // 100 :] = 10.5
    readings = replace(period.recording, values=values, **logged)
    return Finding(replace(period, recording=readings, patient=patient), REFERENCE)


def panel(*figures, **more):
    return make_panel(finding(*figures, **more), "mmol/L")


INSULIN = {"insulin": moments(at(5))}


@pytest.mark.parametrize(
    ("figures", "mark", "words"),
    [
        ({}, "tick", "both within the healthy range."),
        ({"low": 10}, "unsure", "Glucose is low 10% of the time. Control strength"),
        ({"low": 10, "patient": "no-diabetes"}, "tick", "range. Glucose is low 10% of the time."),
        ({"low": 10, "patient": "diabetes"}, "alert", "Glucose is low 10% of the time."),
        ({"low": 2, "patient": "high-risk"}, "alert", "Glucose is low 1.9% of the time."),
        ({"high": 30, "patient": "high-risk"}, "tick", "Every glucose goal is met."),
        ({"delay": 1, "strength": 30, "patient": "diabetes"}, "tick", "Every glucose goal is met."),
        ({"low": 2, "patient": "diabetes"}, "tick", "is met, but with 1 low of over 2 hours."),
        ({"peaks": 12, "patient": "diabetes"}, "unsure", "Too few days"),
        ({"low": 10, **INSULIN}, "alert", "Glucose is low 10% of the time."),
        ({"high": 30}, "alert", "Glucose is high 30% of the time."),
        ({"delay": 1, "strength": 30}, "alert", "Control is weaker and slower than in healthy"),
        ({"strength": 30}, "alert", "weaker than in healthy people, but not slower: the two"),
        ({"delay": 1}, "alert", "slower than in healthy people, but not weaker: the two"),
        ({"delay": 1, "strength": 64}, "alert", "slower than in healthy people, but not clearly"),
        ({"delay": LIMIT}, "unsure", "within the healthy range; recovery delay is near its limit"),
        ({"delay": LIMIT, "strength": 64}, "unsure", "both near the healthy limit"),
        ({"delay": 1, "spread": 4}, "unsure", "leans slower, but is too close to call"),
        ({"spread": 4}, "unsure", "recovery delay is too close to call"),
        ({"peaks": 12}, "unsure", "Too few days"),
        ({"peaks": 12, "delay": 2}, "alert", "slower"),
    ],
)
def test_the_headline_and_its_mark(figures, mark, words):
    shown = panel(**figures)
    assert (shown.mark, words in shown.headline) == (mark, True), shown.headline


def test_lows_come_first_then_highs_then_control():
    shown = panel(1, 30, low=10, high=30)
    assert shown.headline == (
        "Glucose is low 10% of the time and high 30%. Control is weaker and slower than in "
        "healthy people."
    )
    assert "symptoms" in shown.next_step


def test_a_tick_needs_five_days():
    assert [panel(peaks=peaks, spread=0.1).mark for peaks in (12, 15)] == ["unsure", "tick"]


def test_disease_is_mentioned_only_beside_a_result_that_could_reassure():
    panels = [panel(), panel(LIMIT), panel(1), panel(high=30), panel(peaks=3)]
    assert ["rule out" in one.disclaimer for one in panels] == [True, True, False, False, False]


def test_diabetes_is_asked_about_only_where_the_result_turns_on_it():
    assert "have diabetes?" in panel(low=10).question
    for figures in ({}, {"low": 30}, {"low": 10, **INSULIN}, {"low": 10, "patient": "no-diabetes"}):
        assert panel(**figures).question == ""


@pytest.mark.parametrize("patient", [None, "no-diabetes"])
@pytest.mark.parametrize("figures", [{"low": 10}, {"low": 30}, {"low": 10, "peaks": 9}])
def test_long_lows_without_diabetes_are_to_be_checked_by_finger_prick(patient, figures):
    step = panel(patient=patient, **figures).next_step
    assert "finger-prick and confirm in a laboratory" in step
    assert "sensor that reads low" in step


def test_the_sensor_is_not_blamed_for_lows_beside_too_much_time_high():
    assert "reads low" not in panel(low=10, high=30).next_step


def test_a_wide_interval_and_a_narrow_one_are_too_close_to_call_for_different_reasons():
    wide = finding(3 * LIMIT, peaks=5, spread=2)
    assert wide.verdict == "too close to call"
    assert make_panel(wide, "mg/dL").lines[2].words == "Too close to call: leans slower"
    assert panel(LIMIT).lines[2].words == "Too close to call: near the limit"


def test_the_sentence_has_the_score_its_interval_and_the_limit():
    assert delay_sentence(finding(0.1).delay).endswith(
        "of 42 peaks is 0.10 (90% interval −0.02 to 0.22); healthy: under 0.47."
    )


def test_an_interval_that_just_clears_the_limit_is_seen_to():
    line = panel(LIMIT - finding(0).delay.interval[1] - 0.002).lines[2]
    assert (line.spread[-9:], line.range) == ("to 0.471)", "healthy: under 0.473")


def test_a_typical_peak_is_given_in_the_unit_on_show_and_beside_the_healthy_if_known():
    assert describe_peaks(finding(), "mg/dL") == (
        "A typical scored peak rises 63 mg/dL and lasts 1 h 45 min, "
        "against 33 mg/dL and 2 h in healthy people."
    )
    own = replace(finding(), reference=ring_reference())
    assert describe_peaks(own, "mmol/L").endswith("45 min.")


def test_the_days_that_would_settle_a_close_call_do_settle_it():
    days = int(panel(LIMIT - 0.08).next_step.split("about ")[1].split()[0])
    assert finding(LIMIT - 0.08, peaks=42 + 3 * days).verdict == "inside"
    assert finding(LIMIT - 0.08, peaks=42 + days).verdict == "too close to call"


def test_more_wear_is_not_advised_beside_an_alert():
    for shown in (panel(LIMIT - 0.08, high=30), panel(LIMIT - 0.08, 30)):
        assert "laboratory" in shown.next_step
        assert "wear" not in shown.next_step


def test_no_number_of_days_is_promised_at_the_limit_or_for_strength():
    assert "unlikely to settle it" in panel(LIMIT).next_step
    assert "unlikely to settle it" in panel(strength=70).next_step
    assert "may not settle it" in panel(LIMIT, peaks=15).next_step


def test_the_page_is_told_to_offer_more_days_only_where_they_would_help():
    assert panel(LIMIT - 0.08).wants_more_days
    assert not panel(LIMIT).wants_more_days


def test_too_few_peaks_says_how_many_there_are_and_how_long_more_would_take():
    few = make_panel(Finding(period_of({40: HILL, 140: HILL}, length=576), REFERENCE), "mg/dL")
    assert few.basis.endswith("need 5 usable peaks, and these days hold 2.")
    assert "about 9 more days of wear" in few.next_step
    none = Finding(period_of({}, length=576), REFERENCE)
    assert (none.delay, none.strength, describe_peaks(none, "mg/dL")) == (None, None, "")
    assert make_panel(none, "mg/dL").lines[0].value == "90 mg/dL"
    assert "other days" in make_panel(none, "mg/dL").next_step


def test_the_rises_that_were_left_out_are_counted_and_the_largest_is_named():
    shapes = dict.fromkeys(range(10, 110, 20), HILL)

    def basis(rise):
        period = period_of({**shapes, 150: rise}, length=192, clipped=[152])
        return make_panel(Finding(period, REFERENCE), "mg/dL").basis

    assert "5 peaks (1 rise left out)" in basis([5, 6, 7, 6, 5])
    assert "5 peaks (1 rise left out, which is the largest)" in basis([5, 8, 12, 8, 5])


def test_more_wear_is_not_advised_where_the_sensor_clips_most_peaks():
    period = period_of({10: HILL, 40: HILL, 70: HILL}, clipped=[13, 43])
    assert "wider range" in make_panel(Finding(period, REFERENCE), "mg/dL").next_step


def test_the_few_peaks_that_a_sensor_did_not_clip_are_not_called_typical():
    def words(clipped):
        shapes = dict.fromkeys(range(10, 250, 20), HILL)
        period = period_of(shapes, length=288, clipped=[first + 3 for first in shapes][:clipped])
        return describe_peaks(Finding(period, REFERENCE), "mmol/L")

    assert words(1).startswith("A typical scored peak")
    assert words(7) == describe_peaks(finding(peaks=4), "mmol/L") == ""


@needs_shared
@pytest.mark.parametrize(
    ("path", "mark", "start"),
    [
        (COHORTS / "shanghai2023/2041.csv", "alert", "Glucose is high 55% of the time"),
        (COHORTS / "shanghai2023/2004.csv", "alert", "Glucose is high"),
        (COHORTS / "shanghai2023/2066.csv", "alert", "Glucose is low 13% of the time (1.6% under"),
        (TYPE1 / "2301.csv", "alert", "Glucose is very high (over 250 mg/dL) 5.3% of the time."),
        (EXPORTS / "libreview_en_mmol_dmy_resaved.csv", "alert", "Glucose is low 24%"),
        (EXPORTS / "libredesktop_en_mmol_healthy_volunteer.txt", "tick", "Control strength"),
    ],
    ids=lambda value: getattr(value, "name", ""),
)
def test_real_people_get_the_headline_that_matters(path, mark, start):
    shown = glucopi.analyze(glucopi.read(path), region=False).panel()
    assert (shown.mark, shown.headline[: len(start)]) == (mark, start)
