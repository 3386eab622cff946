"""What the user has typed or added survives any other action, or the action asks first."""

from datetime import date
from urllib.parse import unquote

import pytest

import glucopi
from glucopi.web.cohort.state import load_cohort
from glucopi.web.open_visits import OpenVisits
from glucopi.web.other_choices import selection_rows
from tests.web.samples import EARLIER_DAYS, SHORT_EXPORT, readings, refused

ALL_WORK = "1 follow-up visit, 1 named selection, the report’s label and the report’s comment"
TWO_DAYS = {"first": "2024-10-28", "last": "2024-10-29"}


def first_days(tab):
    return [str(visit.window.first) for visit in OpenVisits(tab.state.load()).listed]


@pytest.fixture
def worked(placed):
    placed.act("add_period", **TWO_DAYS)
    placed.act("keep_selection", name="Lunches")
    placed.act("annotate", label="Room B", comment="Well.")
    return placed


def test_every_way_to_another_patient_asks_and_names_the_work(worked):
    worked.upload(SHORT_EXPORT, "cohort", name="a.csv")
    (file,) = worked.state.load_cohort()
    with refused(worked, f"erase {ALL_WORK}"):
        worked.upload(SHORT_EXPORT)
    for action, arguments in [
        ("clear_patient", {}),
        ("open_example", {"name": "typical"}),
        ("open_from_cohort", {"file": file.id}),
    ]:
        with refused(worked, f"erase {ALL_WORK}"):
            worked.act(action, **arguments)


def test_consent_covers_only_the_work_that_was_named(worked):
    with refused(worked, "This will erase"):
        worked.agree("1 follow-up visit", "clear_patient")
    worked.agree(ALL_WORK, "clear_patient")
    assert worked.patient is None


def test_work_that_is_removed_piece_by_piece_raises_no_question(worked):
    worked.act("remove_visit", days="28 Oct to 29 Oct 2024")
    worked.act("remove_selection", name="Lunches")
    worked.act("annotate", label="", comment="")
    worked.act("clear_patient")
    assert worked.patient is None


def test_saving_says_what_it_leaves_out(worked):
    headers = worked.post("_glucopi/download/analysis", {}).headers
    assert unquote(headers["X-Glucopi-Message"]).endswith(f"It leaves out {ALL_WORK}.")


def test_removing_a_whole_cohort_asks_about_its_typed_groups(tab):
    tab.upload(SHORT_EXPORT, "cohort", name="a.csv")
    tab.act("set_group", file=tab.state.load_cohort()[0].id, group="treated")
    with refused(tab, "erase 1 typed group"):
        tab.act("clear_cohort")
    tab.agree("1 typed group", "clear_cohort")
    assert load_cohort(tab.state).files == ()


def test_the_halves_ask_before_replacing_a_selection_and_have_their_own_days(placed):
    placed.act("keep_selection", name="Week 1")
    with refused(placed, "erase 1 named selection"):
        placed.act("compare_halves")
    placed.agree("1 named selection", "compare_halves")
    rows = selection_rows(placed.patient)
    days = [(row["from"], row["to"]) for row in rows]
    assert days == [("2025-03-17", "2025-03-23"), ("2025-03-24", "2025-03-30")]
    for row in rows:
        tops = [str(peak.top.date()) for peak in placed.patient.period.usable]
        assert row["delay_peaks"] == sum(row["from"] <= top <= row["to"] for top in tops)
    placed.act("use_selection", name="Week 2")
    assert placed.patient.period.window.days == 14


def test_the_open_visit_stays_in_a_follow_up_when_other_days_are_opened(placed):
    placed.act("add_all_periods")
    reply = placed.act("set_window", **EARLIER_DAYS)
    assert reply["message"] == "17 Mar to 30 Mar 2025 stays in Follow-up as a visit."
    assert first_days(placed) == ["2024-10-28", "2025-03-17"]
    placed.act("undo")
    assert first_days(placed) == ["2024-10-28", "2025-03-17"]
    with refused(placed, "erase 1 follow-up visit[.]"):
        placed.act("clear_patient")


def test_adjusting_the_open_days_or_browsing_with_no_follow_up_adds_no_visit(placed):
    placed.act("set_window", **TWO_DAYS)
    placed.act("reset_window")
    assert placed.patient.visits == ()
    placed.act("add_period", **TWO_DAYS)
    placed.act("set_window", first="2025-03-27", last="2025-03-30")
    assert first_days(placed) == ["2024-10-28", "2025-03-27"]


def test_a_choice_to_compare_lapses_when_a_visit_is_added(placed):
    placed.upload(SHORT_EXPORT, "visit")
    placed.act("add_period", **TWO_DAYS)
    choice = OpenVisits(placed.state.load()).choice_of(1)
    assert OpenVisits(placed.state.load()).compared_at(choice) == 1
    placed.act("add_period", first="2024-11-01", last="2024-11-02")
    assert OpenVisits(placed.state.load()).compared_at(choice) == 3


def test_a_named_time_zone_is_shown_and_changed_for_the_visits_too(tab):
    rows = (f"{time:%Y-%m-%dT%H:%M}Z,{value}" for time, value in readings()[:700])
    content = "\n".join(["time,glucose mg/dL", *rows]).encode()
    tab.upload(content)
    tab.act("set_window", first="2025-03-21", last="2025-03-22")
    tab.act("add_period", first="2025-03-18", last="2025-03-19")
    before = tab.act("set_time_zone", zone="asia/tokyo")["status"]["digests"]
    assert b'"children":"Asia\\u002fTokyo"' in tab.view("/glucose")
    tab.act("keep_selection", name="Lunches")
    with refused(tab, "erase 1 named selection"):
        tab.act("set_time_zone", zone="America/Lima")
    after = tab.agree("1 named selection", "set_time_zone", zone="America/Lima")["status"]
    assert after["digests"]["window"] != before["window"]
    in_lima = glucopi.read(content, time_zone="America/Lima")
    for period, first in ((tab.patient.period, 21), (tab.patient.visits[0].period, 18)):
        start, end = date(2025, 3, first), date(2025, 3, first + 1)
        expected = glucopi.analyze(in_lima, start=start, end=end, region=False)
        assert period.candidates == expected.candidates
