from dataclasses import replace

import pytest

from glucopi.finding.words import cautions
from glucopi.reference import builtin_reference, read_reference
from tests.builders import (
    HILL,
    at,
    example_analysis,
    hill_analysis,
    moments,
    peak,
    period_of,
    ring_reference,
)
from tests.shared_data import ROOT


def about_data(hours=120, **fields):
    period = period_of({40: HILL}, length=4 * hours)
    changed = replace(period, recording=replace(period.recording, **fields))
    return " ".join(cautions.data_cautions(changed))


def about_peaks(*peaks):
    return " ".join(cautions.peak_cautions(peaks))


def about_fit(**fields):
    sound = replace(hill_analysis().fit, mismatch=0.01, stop_reason="converged")
    return " ".join(cautions.fit_cautions(replace(sound, **fields)))


def about_reference(reference):
    return " ".join(cautions.reference_cautions(reference))


def test_ordinary_readings_need_no_caution():
    assert about_data() == ""


def test_under_five_days_of_readings_get_a_caution():
    assert "add up to 4.9 days" in about_data(hours=118)


def test_a_sensor_known_to_be_neither_libre_nor_dexcom_gets_a_caution():
    assert "Medtronic" in about_data(sensor="Medtronic")
    assert about_data(sensor="Libre") == about_data(sensor="Dexcom") == ""


def test_clipped_peaks_are_counted_and_a_clipped_night_is_none():
    period = period_of({40: HILL, 60: HILL, 80: HILL}, length=480, clipped=[5, 43, 63])
    assert "at its upper limit in 2 peaks" in " ".join(cautions.data_cautions(period))


def test_a_reference_of_ones_own_is_named_with_what_it_lacks():
    assert about_reference(builtin_reference()) == ""
    assert "20 healthy people of the ring" in about_reference(ring_reference())
    assert "only 20 healthy people" in about_reference(ring_reference())
    assert "all-peaks" not in about_reference(ring_reference())
    earlier = about_reference(read_reference(ROOT / "tests/data/reference-0.1.csv"))
    assert "no all-peaks points" in earlier
    assert "only" not in earlier


def test_simulated_readings_are_called_so():
    assert "simulated" in about_data(simulated=True)


def test_each_kind_of_patient_gets_the_caution_that_changes_their_reading():
    def about(patient):
        period = period_of({40: HILL}, length=480)
        treated = replace(period.recording, insulin=moments(at(3), at(9)))
        return " ".join(cautions.data_cautions(replace(period, recording=treated, patient=patient)))

    assert about(None) == "Diabetes is assumed, as insulin was logged (2 doses)."
    assert "body's own control" in about("no-diabetes")
    assert about("diabetes") == ""
    assert "nobody who was pregnant" in about("pregnancy")


@pytest.mark.parametrize(
    ("number", "start"),
    [
        (0, ""),
        (1, "Only 1 peak chosen"),
        (2, "Only 2 peaks chosen"),
        (3, ""),
        (5, ""),
        (6, "6 peaks chosen"),
    ],
)
def test_fewer_than_three_or_more_than_five_peaks_get_a_caution(number, start):
    assert about_peaks(*[peak()] * number).split(".")[0] == start


def test_widths_are_very_unequal_beyond_twice():
    hour = peak((5, 7, 9, 7, 5))
    assert about_peaks(hour, hour, peak((*HILL, 5))) == ""
    assert "unequal width (1 h to 2 h 15 min)" in about_peaks(hour, hour, peak((*HILL, 5, 5)))


def test_a_peak_that_does_not_return_is_named():
    text = about_peaks(peak(), peak(), peak((5, 7, 9, 8.5, 8), first=30))
    assert "does not end where it began at Mon 3 Mar 08:00." in text


def test_a_fit_is_poor_above_the_largest_mismatch_of_the_paper():
    assert about_fit(mismatch=0.06) == ""
    assert about_fit(mismatch=0.061).startswith("Poor fit: the mismatch is 0.061")


def test_a_fit_that_ran_out_of_steps_says_so():
    assert "limit of 150,000 steps" in about_fit(stop_reason="step limit", steps=150_000)


def test_a_point_far_from_the_all_peaks_point_says_which_to_go_by():
    period = example_analysis().period
    slowest = max(period.fitted.values(), key=lambda fit: fit.i_indicator - fit.p_indicator)
    assert cautions.explain_distance(slowest, period).startswith("Go by the dot")
    assert cautions.explain_distance(period.suggested_fit, period) == ""
