import doctest
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import glucopi.control.fit
from glucopi import AnalysisError, fit_peak, fit_peaks
from glucopi.control.fit import fit_target
from glucopi.control.model import scale_peak
from harness import plain_descent
from tests.builders import HILL
from tests.control.test_model import VECTORS

PEAKS = [vector["glucose_mmol_l"] for vector in VECTORS]
SIGMAS = [vector["sigma_mmol_l"] for vector in VECTORS]
NEVER_LOWERED = [5.0] + [5.1] * 16
"""A plateau: only a control that adds glucose can offset the basal rate for so long."""


@pytest.fixture(scope="module")
def fits():
    return list(map(fit_peak, PEAKS, SIGMAS))


def test_the_indicators_land_where_the_authors_program_puts_them(fits):
    published = [(vector["p_indicator"], vector["i_indicator"]) for vector in VECTORS]
    misses = np.abs(np.array([fit.point for fit in fits]) - published).max(axis=1)
    assert np.mean(misses <= 0.01) >= 0.9
    assert misses.max() <= 0.03


def test_the_benchmarks_baseline_is_the_same_method(fits):
    for peak, sigma, fit in zip(PEAKS[:3], SIGMAS, fits, strict=False):
        assert plain_descent.fit(peak, sigma) == pytest.approx(fit.point, abs=0.03)


def test_fitting_together_gives_each_peak_its_own_fit_in_order(fits):
    assert fit_peaks(PEAKS, SIGMAS) == fits


def test_a_fit_depends_on_neither_the_order_nor_the_threads(fits):
    assert fit_peaks(PEAKS[::-1], SIGMAS[::-1]) == fits[::-1]
    with ThreadPoolExecutor(8) as threads:
        assert list(threads.map(fit_peak, PEAKS * 8, SIGMAS * 8)) == fits * 8


def test_sigma_scales_the_indicators_and_nothing_else():
    once, twice = fit_peaks(np.array([HILL, HILL]), np.array([1.0, 2.0]))
    assert twice == replace(
        once, p_indicator=2 * once.p_indicator, i_indicator=2 * once.i_indicator
    )


def test_the_examples_in_the_docstrings_are_true():
    results = doctest.testmod(glucopi.control.fit)
    assert results.attempted
    assert not results.failed


def test_no_peaks_give_no_fits():
    assert fit_peaks([], []) == []


@pytest.mark.parametrize(
    ("peaks", "sigmas", "reason"),
    [
        ([HILL, HILL], [1], "2 peaks and 1 sigma"),
        ([HILL], 1, "a sigma for each"),
        ([HILL, [5, 5, 5], HILL], [1, 1, 1], "Peak 2 of 3: The peak is flat"),
        ([HILL, HILL], [1, -1], "Peak 2 of 2: Give sigma"),
        ([NEVER_LOWERED, HILL], [1, 1], "Peak 1 of 2: .* undefined"),
    ],
)
def test_a_bad_list_is_refused_and_the_bad_peak_named(peaks, sigmas, reason):
    with pytest.raises(AnalysisError, match=reason):
        fit_peaks(peaks, sigmas)


def test_undefined_indicators_are_an_error_for_the_user_and_none_for_the_pipeline():
    with pytest.raises(AnalysisError, match="undefined"):
        fit_peak(NEVER_LOWERED, 1)
    assert fit_target(scale_peak(NEVER_LOWERED, 1)) is None


def test_a_fit_is_poor_only_above_the_papers_largest_mismatch(fits):
    assert [replace(fits[0], mismatch=e).is_poor for e in (0.06, 0.061)] == [False, True]


def test_a_fit_says_when_decay_sits_on_a_bound(fits):
    on_bound = [replace(fits[0], decay=decay).decay_on_bound for decay in (0.1, 0.4, 10)]
    assert on_bound == [True, False, True]
