import datetime
import pickle
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from glucopi import saved
from glucopi.web.state import tab as tab_module
from glucopi.web.state.backends import REVISION_BYTES, MemoryBackend
from glucopi.web.state.packing import unpack
from glucopi.web.state.tab import Tab
from harness.visitor import VisitError
from tests.web.samples import EXPORT, SHORT_EXPORT, refused


@pytest.fixture
def crowd(new_tab, use_store):
    """Tabs that have opened a file each, until the store had no room for another."""
    use_store(MemoryBackend(1800, 250_000))
    tabs = [new_tab() for _ in range(40)]
    with pytest.raises(VisitError, match="The server is full"):
        [tab.upload(SHORT_EXPORT) for tab in tabs]
    return [tab for tab in tabs if tab.status]


@pytest.mark.parametrize("kind", ["patient", "cohort"])
def test_a_full_store_refuses_a_newcomer_and_drops_nobody(crowd, new_tab, kind):
    newcomer = new_tab()
    with refused(newcomer, "The server is full"):
        newcomer.upload(EXPORT, kind)
    assert all(tab.refresh()["holdsData"] for tab in crowd)


def test_work_in_progress_is_finished_in_a_full_store(crowd):
    assert saved.is_saved(crowd[0].download("analysis"))


def test_a_larger_file_that_does_not_fit_leaves_the_open_one(crowd):
    with refused(crowd[0], "The server is full"):
        crowd[0].upload(EXPORT)


def test_clearing_a_patient_makes_room(crowd, new_tab):
    crowd[0].act("clear_patient")
    assert new_tab().upload(SHORT_EXPORT)["status"]["holdsData"]


def test_tiny_entries_count_against_the_limit_too():
    backend = MemoryBackend(1800, 10_000)
    with pytest.raises(ValueError, match="The server is full"):
        [backend.commit({str(key): b"x"}, b"", 1) for key in range(100)]


def test_one_tab_cannot_take_the_whole_store(tab, monkeypatch):
    monkeypatch.setattr(tab_module, "_MOST_BYTES", 30_000)
    tab.upload(SHORT_EXPORT)
    with refused(tab, "as much data as it may"):
        tab.upload(EXPORT)


def test_simultaneous_changes_to_one_tab_are_all_kept(tab):
    names = [f"{number}.csv" for number in range(60)]
    with ThreadPoolExecutor(8) as threads:
        list(threads.map(lambda name: tab.act("list_unread", file=name, reason="size"), names))
    cohort = tab.state.load_cohort()
    assert sorted(file.origin.file for file in cohort) == sorted(names)
    assert tab.state.load().cohort_size == len(names)


def test_a_change_that_another_overtakes_is_made_again_on_top_of_it(tab):
    overtaking = [lambda now: replace(now, layers=frozenset({"prediabetes"}))]

    def change(now):
        if overtaking:
            tab.state.update(overtaking.pop())
        return replace(now, unit="mg/dL")

    tab.state.update(change)
    assert (tab.state.load().unit, tab.state.load().layers) == ("mg/dL", {"prediabetes"})


@pytest.mark.parametrize("value", [print, saved.save, Tab, datetime.timezone, pickle.Pickler])
def test_stored_bytes_cannot_name_a_function_or_a_class_that_is_not_a_record(value):
    with pytest.raises(pickle.UnpicklingError):
        unpack(pickle.dumps(value))


@pytest.fixture(params=["another release", "a record that is gone", "damage"])
def unreadable(request, placed, store, monkeypatch):
    """A tab with a patient and a cohort, whose stored workspace this server cannot read."""
    placed.upload(SHORT_EXPORT, "cohort", name="a.csv")
    if request.param == "another release":
        monkeypatch.setattr(tab_module, "RELEASE", "the next")
    elif request.param == "damage":
        before = placed.state._fetch("workspace")
        store.commit({placed.state._key_of("workspace"): before[:-9]}, before[:REVISION_BYTES], 0)
    else:
        with monkeypatch.context() as patch:
            patch.setattr(tab_module, "pack", lambda _: b"cglucopi.survey\nSurvey\n.")
            placed.state.update(lambda now: now)
    return placed


@pytest.mark.parametrize("route", ["status", "action/clear_patient"])
def test_a_tab_that_cannot_be_read_is_told_so_once_and_starts_afresh(
    unreadable, store, route, caplog
):
    assert unreadable.view("/") == b""
    reply = unreadable.send(route, {})
    assert "starts afresh" in reply["message"]
    assert not reply["status"]["holdsData"]
    assert store.used_bytes == 0
    assert unreadable.upload(SHORT_EXPORT)["message"] == ""
    assert caplog.text == ""


def test_a_file_opened_in_a_tab_that_cannot_be_read_is_kept(unreadable):
    assert unreadable.upload(SHORT_EXPORT)["status"]["digests"]["patient"]
    assert unreadable.state.load_cohort() == ()


def test_a_windows_figures_are_worked_out_at_the_upload_and_not_by_each_callback(tab, monkeypatch):
    tab.upload(SHORT_EXPORT)
    monkeypatch.setattr("glucopi.finding.scored.compute_metrics", None)
    monkeypatch.setattr("glucopi.finding.scored.score_points", None)
    monkeypatch.setattr("glucopi.metrics.episodes._Timeline", None)
    monkeypatch.setattr("glucopi.peaks.find.valleys", None)
    assert b"Control strength" in tab.view("/")
    assert b"In range" in tab.view("/glucose")
