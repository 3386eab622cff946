"""The tables in glucopi/data must be what the code computes.

If one of these fails after a deliberate change, run `glucopi reference` as docs/reference.md
says, and then `python -m validation`.
"""

from collections import Counter

import numpy as np
import pytest

from glucopi import fit_peaks
from glucopi.cohort.build_reference import build_reference
from glucopi.reference.table import builtin_reference
from tests.shared_data import COHORTS, needs_shared

PEOPLE = builtin_reference().people
ROUNDING_TOLERANCE = 0.05


def assert_at_shipped_points(fitted):
    misses = np.abs(np.array([one.point for one in fitted]) - [one.point for one in PEOPLE])
    assert np.mean(misses.max(axis=1) <= 0.01) >= 0.9
    assert misses.max() <= ROUNDING_TOLERANCE


def test_the_reference_holds_each_person_of_the_two_open_studies_once():
    assert len({(person.study, person.id) for person in PEOPLE}) == len(PEOPLE)
    assert Counter((person.study, person.group) for person in PEOPLE) == {
        ("mss2023", "healthy"): 24,
        ("hall2018", "healthy"): 38,
        ("hall2018", "prediabetes"): 14,
        ("hall2018", "type 2"): 5,
    }


def test_refitting_the_shipped_peaks_gives_the_shipped_points():
    peaks, sigmas = zip(*((one.peak_mmol_l, one.sigma_mmol_l) for one in PEOPLE), strict=True)
    assert_at_shipped_points(fit_peaks(peaks, sigmas))


@needs_shared
@pytest.mark.slow
def test_the_recordings_give_the_shipped_reference():
    rebuilt, left_out, _ = build_reference(COHORTS, ["mss2023", "hall2018"])
    assert left_out == []
    for new, shipped in zip(rebuilt.people, PEOPLE, strict=True):
        assert (new.id, new.group) == (shipped.id, shipped.group)
        assert new.peak_mmol_l == pytest.approx(shipped.peak_mmol_l, abs=1e-4)
        assert new.sigma_mmol_l == pytest.approx(shipped.sigma_mmol_l, abs=1e-4)
        assert new.delay_peaks == shipped.delay_peaks
        assert new.delay_point == pytest.approx(shipped.delay_point, abs=0.01)
        assert new.gain == pytest.approx(shipped.gain, rel=0.01)
    assert_at_shipped_points(rebuilt.people)
