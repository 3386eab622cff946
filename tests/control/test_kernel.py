import math
from itertools import pairwise

import numpy as np
import pytest

from glucopi.control import kernel
from glucopi.control.fit import descent_path, fit_target
from glucopi.control.jit import compiled
from glucopi.control.model import scale_peak, simulate
from tests.builders import HILL, example_analysis

TARGET = scale_peak(HILL, 1)
FIT = fit_target(TARGET)
EVERY_ITERATE = descent_path(TARGET, FIT, most=100_000)


def test_the_descent_starts_at_the_published_values():
    assert EVERY_ITERATE[0][:2] == (0, (0.1, 0.1, 0.41, 1.75, 2, 0))


def test_steps_begin_at_a_hundredth_and_grow_by_half_while_accepted():
    points = [iterate.parameters for iterate in EVERY_ITERATE[:4]]
    assert [math.dist(*pair) for pair in pairwise(points)] == pytest.approx([0.01, 0.015, 0.0225])


def test_each_iterate_lowers_the_mismatch_and_the_last_is_the_fit():
    *path, last = EVERY_ITERATE
    assert all(b.mismatch <= a.mismatch and b.step > a.step for a, b in pairwise(path))
    assert path[-1].parameters == last.parameters == FIT.parameters
    assert last.mismatch == simulate(TARGET, last.parameters).mismatch


def test_the_live_fit_gets_a_sample_of_the_real_iterates():
    sample = descent_path(TARGET, FIT)
    assert 30 < len(sample) <= 90
    real = {(one.step, one.parameters, one.mismatch) for one in EVERY_ITERATE}
    assert {(one.step, one.parameters, one.mismatch) for one in sample} < real
    assert (sample[0].step, sample[-1].step) == (0, FIT.steps)


def test_a_descent_that_runs_out_of_steps_says_so():
    fit = fit_target(TARGET, max_steps=20)
    assert (fit.steps, fit.stop_reason, FIT.stop_reason) == (20, "step limit", "converged")


@pytest.mark.parametrize(("slope", "bound"), [(1, 0.1), (-1, 10)])
def test_decay_is_held_on_its_bound_when_a_step_would_cross_it(slope, bound):
    assert kernel.step_against((0, 0, slope, 0, 0, 0), (0, 0, 5, 0, 0, 0), 20)[2] == bound


@pytest.mark.parametrize(("decay", "shift"), [(0.41, 2), (0.499, 29.9), (3, 31)])
def test_the_lanes_give_exactly_what_six_runs_with_one_nudge_each_give(decay, shift):
    target = scale_peak(np.random.default_rng(2).uniform(3, 15, 40), 1)
    point = (0.2, 0.0, decay, 1.5, shift, -0.1)

    def run(at):
        return compiled().run_model(target.excess, target.set_point, at, np.empty((3, 42)))

    error, slopes = run(point)
    for n, nudge in enumerate(kernel.nudges_at(point)):
        assert (
            slopes[n] == (run((*point[:n], point[n] + nudge, *point[n + 1 :]))[0] - error) / nudge
        )


def test_compiling_changes_nothing():
    steps = 0
    for peak in example_analysis().period.candidates[:5]:
        target = scale_peak(peak.glucose_mmol_l, 1)
        start = (0.1, 0.1, 0.41, 1.75, target.excess.argmax() - 1.0, target.excess[0])
        as_python = kernel.descend(
            target.excess, target.set_point, start, kernel.MAX_STEPS, np.empty((0, 6))
        )
        fit = fit_target(target)
        assert as_python == (fit.parameters, fit.steps, True)
        steps += fit.steps
    assert steps > 2000
