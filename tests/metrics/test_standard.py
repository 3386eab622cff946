from dataclasses import replace

import numpy as np
import pytest

import glucopi
from glucopi.metrics import THRESHOLDS, caveats, compute_metrics, describe_episodes
from tests.builders import at, days, joined, recording, worn

BANDS = {
    "mg/dL": {
        "Very low": (40, 53),
        "Low": (54, 55, 69),
        "In range": (70, 71, 179, 180),
        "High": (181, 249, 250),
        "Very high": (251, 400),
    },
    "mmol/L": {
        "Very low": (2.2, 2.9),
        "Low": (3.0, 3.1, 3.8),
        "In range": (3.9, 4.0, 9.9, 10.0),
        "High": (10.1, 13.8, 13.9),
        "Very high": (14.0, 22.2),
    },
}


def band_of(value, unit):
    bands = compute_metrics(recording([value, value], unit=unit), days(0, 0)).shares.bands
    return next(band.name for band in bands if band.percent == 100)


@pytest.mark.parametrize(
    ("unit", "value", "band"),
    [(u, v, band) for u, bands in BANDS.items() for band, values in bands.items() for v in values],
)
def test_a_value_below_at_or_above_a_threshold_is_in_the_consensus_band(unit, value, band):
    assert band_of(value, unit) == band


@pytest.mark.parametrize(
    ("unit", "value", "band"),
    [
        ("mmol/L", 3.84, "Low"),
        ("mmol/L", 3.85, "In range"),
        ("mmol/L", 10.04, "In range"),
        ("mmol/L", 10.06, "High"),
        ("mg/dL", 69.5, "In range"),
        ("mg/dL", 180.4, "In range"),
    ],
)
def test_a_value_between_two_bands_is_rounded_as_a_meter_would_show_it(unit, value, band):
    assert band_of(value, unit) == band


def test_mean_sd_cv_and_gmi_follow_their_formulas():
    metrics = compute_metrics(recording([100, 150, 200], unit="mg/dL"), days(0, 0))
    assert metrics.mean_mmol_l == pytest.approx(150 / 18.016)
    assert metrics.sd_mmol_l == pytest.approx(50 / 18.016)
    assert metrics.cv_percent == pytest.approx(100 / 3)
    assert metrics.gmi_percent == pytest.approx(6.898)


def test_a_day_of_five_minute_readings_weighs_the_same_as_a_day_of_fifteen():
    metrics = compute_metrics(joined(worn(0, 0, 12.0, every=5), worn(1, 1, 6.0)), days(0, 1))
    assert metrics.mean_mmol_l == pytest.approx(9)
    assert metrics.sd_mmol_l == pytest.approx(3, abs=0.005)
    assert [band.percent for band in metrics.shares.bands] == pytest.approx((0, 0, 50, 50, 0))
    assert metrics.coverage_percent == 100


def test_a_gap_after_a_high_reading_does_not_count_as_time_high():
    readings = joined(recording([6] * 95 + [15]), worn(3, 3, 6.0))
    metrics = compute_metrics(readings, days(0, 3))
    assert metrics.very_high_percent == pytest.approx(100 / 192)
    assert metrics.coverage_percent == 50


def test_readings_outside_the_window_do_not_count():
    readings = joined(worn(0, 0, 20.0), worn(1, 1, 6.0), worn(2, 2, 20.0))
    assert compute_metrics(readings, days(1, 1)).mean_mmol_l == pytest.approx(6)


@pytest.mark.parametrize(
    ("readings", "length", "enough"),
    [(940, 14, False), (941, 14, True), (1008, 15, True), (1007, 15, False), (1248, 13, False)],
)
def test_enough_data_is_14_days_with_70_percent_coverage(readings, length, enough):
    metrics = compute_metrics(recording([5] * readings), days(0, length - 1))
    assert metrics.enough_data is enough
    assert bool(caveats(metrics)) is not enough


@pytest.mark.parametrize(
    ("length", "covered", "said"),
    [
        (13, 99.0, "rest on 13 days; the consensus asks for 14 days."),
        (14, 69.9, "cover 69% of the time; the consensus asks for 70%."),
        (1, 50.0, "rest on 1 day and cover 50% of the time; the consensus asks for 14 days and"),
    ],
)
def test_the_caveat_names_only_what_falls_short_and_never_rounds_up(length, covered, said):
    metrics = compute_metrics(worn(0, 0), days(0, length - 1))
    assert said in caveats(replace(metrics, coverage_percent=covered))[0]


def test_band_limits_are_written_in_each_unit():
    def limits(unit):
        return [THRESHOLDS[unit].limits(band, band) for band in range(5)]

    assert limits("mg/dL") == ["< 54", "54–69", "70–180", "181–250", "> 250"]
    assert limits("mmol/L") == ["< 3.0", "3.0–3.8", "3.9–10.0", "10.1–13.9", "> 13.9"]
    assert (THRESHOLDS["mg/dL"].limits(0, 1), THRESHOLDS["mmol/L"].limits(3, 4)) == (
        "< 70",
        "> 10.0",
    )


@pytest.mark.parametrize(
    ("unit", "values"), [("mg/dL", [53, 69, 70, 140, 141]), ("mmol/L", [2.9, 3.8, 3.9, 7.8, 7.9])]
)
def test_the_totals_and_the_tight_range(unit, values):
    metrics = compute_metrics(recording([*values, *[values[-1] * 2] * 5], unit=unit), days(0, 0))
    totals = (metrics.below_range_percent, metrics.tight_range_percent, metrics.above_range_percent)
    assert totals == pytest.approx((20, 20, 50))


def test_the_two_scales_of_gmi_are_those_of_hba1c():
    metrics = compute_metrics(recording([8, 9]), days(0, 0))
    assert metrics.gmi_mmol_mol == pytest.approx((metrics.gmi_percent - 2.152) / 0.09148, abs=0.1)


def of_cells(*cells, unit="mg/dL", heading="time"):
    """The metrics of a table in which each cell is a fifth of the readings, or else 100 is."""
    column = [cell for cell in (*cells, *["100"] * 5)[:5] for _ in range(20)]
    rows = (f"{at(n):%Y-%m-%dT%H:%M}-06:00,{cell}" for n, cell in enumerate(column))
    readings = glucopi.read("\n".join([f"{heading}, Measurement({unit})", *rows]).encode())
    return compute_metrics(readings, days(0, 1))


@pytest.mark.parametrize(
    ("cell", "band", "unresolved"),
    [
        ("<70", "Very low or low", ("very_low_percent", "low_percent")),
        ("Below 70", "Very low or low", ("very_low_percent", "low_percent")),
        ("<54", "Very low", ()),
        ("Low", "Very low", ()),
        (">180", "High or very high", ("high_percent", "very_high_percent")),
        (">250", "Very high", ()),
        ("High", "Very high", ()),
    ],
)
def test_a_reading_beyond_a_limit_counts_on_its_right_side(cell, band, unresolved):
    metrics = of_cells(cell)
    assert {b.name: b.percent for b in metrics.shares.bands if b.percent} == {
        band: 20,
        "In range": 80,
    }
    assert metrics.unresolved == unresolved
    assert "Mean and GMI may be off" in " ".join(caveats(metrics))


def test_a_lingo_at_its_ceiling_cannot_tell_high_from_very_high():
    lingo = "Time of Glucose Reading [T=(local time) +/- (time zone offset)]"
    metrics = of_cells("200", "190", heading=lingo)
    assert (metrics.shares.bands[-1].name, metrics.shares.bands[-1].percent) == (
        "High or very high",
        40,
    )
    assert "cannot tell high from very high" in caveats(metrics)[0]
    met = {target.metric: target.met for target in metrics.diabetes_targets}
    assert (met["above_range_percent"], met["very_high_percent"]) == (False, None)
    assert of_cells("190", heading=lingo).unresolved == ()


def test_a_number_at_a_limit_that_has_a_word_of_its_own_is_that_number():
    metrics = of_cells("<70", "70")
    assert (metrics.in_range_percent, "in_range_percent" in metrics.unresolved) == (80, False)


def test_a_rare_reading_at_a_limit_brings_no_caution():
    readings = recording([22.2] + [6] * 99, clipped=np.arange(100) == 0)
    assert not compute_metrics(readings, days(0, 1)).is_often_at_limit


@pytest.mark.parametrize(("lows", "met"), [(3, True), (4, False)])
def test_a_target_is_missed_on_its_boundary(lows, met):
    metrics = compute_metrics(recording([3.5] * lows + [6] * (100 - lows)), days(0, 1))
    assert {t.metric: t.met for t in metrics.diabetes_targets}["below_range_percent"] is met


def test_numbers_that_rest_on_a_limit_at_a_bands_edge_are_beyond_it_and_a_touch_is_not():
    values = np.array([70, 70, 100, 70, 100, 250, 250, 100, 100, 100])
    readings = recording(values, unit="mg/dL", clipped=values != 100)
    metrics = compute_metrics(readings, days(0, 0))
    shares = {band.name: band.percent for band in metrics.shares.bands}
    assert shares == {"Very low or low": 20, "In range": 60, "High": 0, "Very high": 20}
    assert describe_episodes(metrics).startswith("1 low, very low not known")
