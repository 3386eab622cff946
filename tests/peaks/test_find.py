from itertools import combinations

import numpy as np
import pytest

from glucopi.peaks.find import find_rises
from glucopi.trace.grid import to_grid
from tests.builders import HILL, at, peak, recording, trace


def find_candidates(segments, sigma):
    return tuple(peak for peak, obstacle in find_rises(segments, sigma) if not obstacle)


def candidates(shapes, sigma=0.5, **options):
    return find_candidates(to_grid(trace(shapes, **options)), sigma)


def tent(steps, height=3.0):
    return 5 + np.interp(np.arange(steps + 1), [0, steps // 2, steps], [0, height, 0])


def test_a_peak_knows_its_top_height_and_width():
    hill = peak(HILL, first=4)
    assert (hill.top, hill.height_mmol_l, hill.width_minutes) == (at(7), 3.5, 105)


def test_peaks_that_share_only_a_foot_do_not_overlap():
    assert not peak().overlaps(peak(first=7))
    assert peak().overlaps(peak(first=6))


def test_a_candidate_runs_from_foot_to_foot_with_unsmoothed_values():
    assert candidates({10: HILL, 40: HILL}) == (peak(HILL, 10), peak(HILL, 40))


def test_a_slow_lead_in_and_tail_within_a_twentieth_of_the_height_are_trimmed():
    (found,) = candidates({10: (5.05, 5.1, 7, 9, 7, 6, 5.15, 5.1, 5.05)})
    assert found.glucose_mmol_l == (5.1, 7, 9, 7, 6, 5.15)


@pytest.mark.parametrize(
    ("height", "sigma", "kept"), [(0.9, 0.5, 0), (1, 0.5, 1), (1.9, 2, 0), (2, 2, 1)]
)
def test_a_candidate_rises_by_one_mmol_and_by_sigma(height, sigma, kept):
    assert len(candidates({10: tent(8, height)}, sigma)) == kept


@pytest.mark.parametrize(("steps", "kept"), [(3, 0), (4, 1), (32, 1), (33, 0)])
def test_a_candidate_lasts_one_to_eight_hours(steps, kept):
    assert len(candidates({10: tent(steps)})) == kept


@pytest.mark.parametrize(("end", "kept"), [(6.9, 1), (7.1, 0)])
def test_a_candidate_ends_near_where_it_began(end, kept):
    assert len(candidates({10: (5, 7, 9, 8, 7.5, *[end] * 81)})) == kept


def test_no_candidate_crosses_a_gap_or_touches_a_sensor_limit():
    assert len(candidates({10: HILL}, missing=[12])) == 1
    assert candidates({10: HILL}, missing=[12, 13]) == ()
    assert candidates({10: HILL}, clipped=[13]) == ()


def test_candidates_of_any_trace_have_a_summit_and_never_overlap():
    chance = np.random.default_rng(0)
    traces_with_several = 0
    for length in range(1, 81):
        values = chance.integers(4, 10, length).tolist()
        found = find_candidates(to_grid(recording(values)), 1.0)
        assert all(0 < one.top_index < len(one.glucose_mmol_l) - 1 for one in found)
        assert not any(one.overlaps(other) for one, other in combinations(found, 2))
        if len(found) > 1:
            traces_with_several += 1
    assert traces_with_several > 40


@pytest.mark.parametrize(
    ("shape", "options", "reason"),
    [
        ([5, 6, 6.4, 6, 5], {}, "smaller than this person's usual swing"),
        (HILL, {"clipped": [13]}, "sensor was at its upper limit"),
        (HILL, {"missing": range(15, 30)}, "readings stop"),
        ([5, 6, 7, 8, 9], {"missing": range(15, 30)}, "readings stop"),
        ([5, 7, 9, 10, 9.5, 9, 8.6, 8.5, 8.5, 8.6, 8.8, 9, 9.1, 8, 7, 6], {}, "less than halfway"),
        ([5, 8, 5], {}, "under 1 hour"),
        (tent(40), {}, "over 8 hours"),
    ],
)
def test_a_rise_that_is_no_candidate_has_its_reason(shape, options, reason):
    (rise,) = find_rises(to_grid(trace({10: shape}, **options)), 1.5)
    assert reason in rise.obstacle
