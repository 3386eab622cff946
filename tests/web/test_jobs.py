from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest

import glucopi
from glucopi.web import jobs
from tests.web.samples import EARLIER_DAYS, EXPORT, PAGES, SHORT_EXPORT, libreview, readings


@pytest.fixture
def meanwhile(monkeypatch):
    """Have the user do something after the next job has computed and before it is stored."""
    compute = jobs.compute

    def arrange(interruption):
        def interrupted(name, patient):
            change = compute(name, patient)
            interruption()
            return change

        monkeypatch.setattr(jobs, "compute", interrupted)

    return arrange


def remove_first_peak(tab):
    tab.act("remove_peak", top=tab.patient.peaks[0].top.isoformat())


def test_the_jobs_give_what_the_api_gives(placed):
    expected = glucopi.analyze(glucopi.read(EXPORT))
    assert placed.status["jobs"] == []
    assert placed.patient.fit == expected.fit
    assert np.array_equal(placed.patient.region.points, expected.region.points)


def test_the_live_fit_runs_from_the_first_iterate_to_the_last(placed):
    steps = [iterate.step for iterate in placed.patient.run.path]
    assert steps == sorted(set(steps))
    assert (steps[0], steps[-1]) == (0, placed.patient.fit.steps)


def test_a_fit_is_the_same_whether_or_not_explore_has_fitted_those_peaks(placed):
    remove_first_peak(placed)
    patient = placed.patient
    nearly = replace(patient.fits[patient.peaks], p_indicator=0.123)
    changed = replace(patient, fits={**patient.fits, patient.peaks: nearly})
    placed.state.update(lambda now: replace(now, patient=changed))
    placed.compute("fit")
    expected = glucopi.analyze(patient.recording, patient.peaks, region=False)
    assert placed.patient.fit == expected.fit


def test_a_job_that_is_not_pending_computes_nothing(placed, new_tab, monkeypatch):
    monkeypatch.delattr(jobs, "compute")
    for tab in (placed, new_tab()):
        tab.compute("fit", "region", "explore")


def test_a_job_that_had_to_wait_fits_the_peaks_as_they_are_by_then(placed, monkeypatch):
    def wait_while_the_user_moves_on(_name):
        remove_first_peak(placed)
        return nullcontext()

    remove_first_peak(placed)
    monkeypatch.setattr(jobs, "turn", wait_while_the_user_moves_on)
    placed.compute("fit")
    assert "fit" not in placed.status["jobs"]


def test_a_fit_of_peaks_that_have_since_changed_is_dropped(placed, meanwhile):
    remove_first_peak(placed)
    meanwhile(lambda: remove_first_peak(placed))
    placed.compute("fit")
    assert placed.patient.run is None
    assert "fit" in placed.status["jobs"]


def test_a_surface_of_peaks_that_have_since_changed_is_dropped(placed, meanwhile):
    remove_first_peak(placed)
    placed.compute("fit")
    meanwhile(lambda: remove_first_peak(placed))
    placed.compute("explore")
    assert placed.patient.surface is None


def test_a_region_outlives_a_change_of_peaks_and_keeps_that_change(tab, meanwhile):
    tab.upload(SHORT_EXPORT)
    meanwhile(lambda: tab.act("clear_peaks"))
    tab.compute("region")
    assert tab.patient.region is not None
    assert tab.patient.peaks == ()


@pytest.mark.parametrize("job", jobs.JOBS)
@pytest.mark.parametrize("change", ["days", "patient"])
def test_a_result_for_other_days_or_another_patient_is_dropped(tab, meanwhile, job, change):
    content = libreview(readings(140)[:200] + readings()[:200])
    tab.upload(content)
    changes = {
        "days": lambda: tab.act("set_window", **EARLIER_DAYS),
        "patient": lambda: tab.upload(content),
    }
    meanwhile(changes[change])
    tab.compute(job)
    assert (tab.patient.run, tab.patient.region, tab.patient.fits) == (None, None, {})


def test_a_late_result_does_not_bring_back_a_cleared_patient(tab, store, meanwhile):
    tab.upload(SHORT_EXPORT)
    meanwhile(lambda: tab.act("clear_patient"))
    tab.compute("fit")
    assert store.used_bytes == 0


def test_days_without_a_peak_leave_no_job_pending_and_every_page_drawable(tab):
    tab.upload(libreview([(time, 100) for time, _ in readings(140)] + readings()))
    tab.act("set_window", **EARLIER_DAYS)
    tab.compute(*tab.status["jobs"])
    assert tab.status["jobs"] == []
    assert all(map(tab.view, PAGES))


def test_every_page_can_be_drawn_before_and_after_each_job(tab):
    tab.upload(SHORT_EXPORT)
    assert all(map(tab.view, PAGES))
    for job in ("explore", "region", "fit", "explore"):
        tab.compute(job)
        assert all(map(tab.view, PAGES))
    assert tab.status["jobs"] == []
