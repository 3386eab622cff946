from datetime import timedelta

import pytest

import glucopi
from glucopi.reference import builtin_reference
from glucopi.web import actions, visit_actions
from glucopi.web.open_visits import OpenVisits
from tests.builders import analyze_content
from tests.saved.test_version1 import FROZEN
from tests.web.samples import (
    EARLIER_DAYS,
    EXPORT,
    PAGES,
    SHORT_EXPORT,
    libreview,
    readings,
    reference_table,
    refused,
    span,
    unchosen,
)

QUARTER = timedelta(minutes=15)


def top(peak):
    return {"top": peak.top.isoformat()}


def test_a_rough_brush_snaps_to_the_peak(placed):
    peak = max(unchosen(placed.patient), key=lambda peak: peak.height_mmol_l)
    placed.act("add_peak", start=str(peak.top - 2 * QUARTER), end=str(peak.top + 2 * QUARTER))
    assert peak in placed.patient.peaks


def test_an_exact_brush_keeps_its_span(placed):
    peak = max(unchosen(placed.patient), key=lambda peak: peak.height_mmol_l)
    start, end = peak.top - 2 * QUARTER, peak.top + 2 * QUARTER
    placed.act("add_peak", start=str(start), end=str(end), exact="yes")
    assert (start, end) in [(chosen.start, chosen.end) for chosen in placed.patient.peaks]


def test_a_brush_changes_only_the_digests_that_depend_on_the_peaks(placed):
    before = placed.status["digests"]
    status = placed.act("add_peak", **span(unchosen(placed.patient)[0]))["status"]
    changed = {topic for topic, digest in status["digests"].items() if digest != before[topic]}
    assert changed == {"peaks", "result"}


def test_a_brush_over_a_chosen_peak_is_refused(placed):
    with refused(placed, "overlaps the peak already chosen"):
        placed.act("add_peak", **span(placed.patient.peaks[0]))


def test_the_number_of_peaks_is_limited(placed, monkeypatch):
    monkeypatch.setattr(actions, "MOST_PEAKS", len(placed.patient.peaks))
    with refused(placed, "Remove one first"):
        placed.act("add_peak", **span(unchosen(placed.patient)[0]))


def test_a_candidate_is_toggled_in_and_out(placed):
    before, peak = placed.patient.peaks, unchosen(placed.patient)[0]
    placed.act("toggle_candidate", **top(peak))
    assert set(placed.patient.peaks) == {*before, peak}
    placed.act("toggle_candidate", **top(peak))
    assert placed.patient.peaks == before


def test_a_peak_is_removed_once(placed):
    first, *rest = placed.patient.peaks
    placed.act("remove_peak", **top(first))
    assert list(placed.patient.peaks) == rest
    with refused(placed, "no longer there"):
        placed.act("remove_peak", **top(first))


@pytest.mark.parametrize("edge", ["start", "end"])
@pytest.mark.parametrize(("toward", "step"), [("earlier", -QUARTER), ("later", QUARTER)])
def test_an_edge_moves_by_one_sample(placed, edge, toward, step):
    peak = placed.patient.peaks[0]
    placed.act("adjust_peak", **top(peak), edge=edge, toward=toward)
    assert getattr(placed.patient.peaks[0], edge) == getattr(peak, edge) + step


def test_peaks_are_cleared_and_suggested_again(placed):
    suggested = placed.patient.peaks
    placed.act("clear_peaks")
    assert placed.patient.peaks == ()
    assert placed.patient.fit is None
    placed.act("suggest_peaks")
    assert placed.patient.peaks == suggested


def test_undo_goes_back_through_peaks_and_days_and_stops_at_the_beginning(placed):
    def choice():
        return placed.patient.period.window, placed.patient.peaks

    choices = []
    for action, arguments in [
        ("clear_peaks", {}),
        ("set_window", EARLIER_DAYS),
        ("clear_peaks", {}),
    ]:
        choices.append(choice())
        placed.act(action, **arguments)
    for expected in [*reversed(choices), choices[0]]:
        placed.act("undo")
        assert choice() == expected


def test_other_days_get_their_own_peaks_and_results(placed):
    default = placed.patient.period.window
    placed.act("set_window", **EARLIER_DAYS)
    assert {peak.top.year for peak in placed.patient.peaks} == {2024}
    assert placed.patient.fit == glucopi.analyze(placed.patient.period.recording).fit
    placed.act("reset_window")
    assert placed.patient.period.window == default


def test_choosing_the_same_days_keeps_hand_picked_peaks(placed):
    placed.act("remove_peak", **top(placed.patient.peaks[0]))
    picked = placed.patient.peaks
    placed.act("reset_window")
    assert placed.patient.peaks == picked


def test_a_selection_is_kept_used_from_other_days_and_removed(placed):
    kept = placed.patient
    placed.act("keep_selection", name="  Weekend \n lunches ")
    assert placed.patient.selections[0].fit == kept.fit
    placed.act("set_window", **EARLIER_DAYS)
    placed.act("use_selection", name="Weekend lunches")
    assert (placed.patient.peaks, placed.patient.period.window) == (kept.peaks, kept.period.window)
    placed.act("remove_selection", name="Weekend lunches")
    assert placed.patient.selections == ()


def test_a_selection_needs_a_new_name_and_some_peaks(placed):
    placed.act("keep_selection", name="A")
    with refused(placed, "has that name already"):
        placed.act("keep_selection", name="A")
    placed.act("clear_peaks")
    with refused(placed, "No peaks are chosen"):
        placed.act("keep_selection", name="B")


def test_comparisons_replace_their_own_selections_and_stop_at_the_limit(placed, monkeypatch):
    monkeypatch.setattr(actions, "MOST_SELECTIONS", 2)
    for action in ("compare_halves", "compare_halves"):
        placed.act(action)
    names = [selection.name.split(" (")[0] for selection in placed.patient.selections]
    assert names == ["Week 1", "Week 2"]
    with refused(placed, "At most 2 selections"):
        placed.act("keep_selection", name="A")


def test_another_period_joins_the_follow_up_once_and_leaves_it(placed, monkeypatch):
    days = {"first": "2024-10-28", "last": "2024-10-29"}
    placed.act("add_period", **days)
    (visit,) = placed.patient.visits
    assert str(visit.window) == "28 Oct to 29 Oct 2024"
    with refused(placed, "already in the follow-up"):
        placed.act("add_period", **days)
    monkeypatch.setattr("glucopi.web.state.patient.MOST_VISITS", 1)
    with refused(placed, "Remove one first"):
        placed.act("add_period", **EARLIER_DAYS)
    placed.act("remove_visit", days=str(visit.window))
    assert placed.patient.visits == ()


def test_the_reports_text_is_made_printable_and_is_kept_whole_or_refused(placed):
    longest = "c" * actions.LONGEST_COMMENT
    placed.act("annotate", label="a\ud800\nb", comment=longest)
    assert (placed.patient.label, placed.patient.comment) == ("a? b", longest)
    with refused(placed, "comment has 4,001 characters"):
        placed.act("annotate", label="", comment=longest + "c")
    with refused(placed, "label has 81 characters"):
        placed.act("annotate", label="l" * 81, comment="")


def test_the_unit_follows_the_file_until_it_is_switched(placed):
    assert placed.status["unit"] == "mg/dL"
    assert placed.act("set_unit", unit="mmol/L")["status"]["unit"] == "mmol/L"


def test_only_the_references_own_groups_become_layers(tab):
    tab.act("toggle_layer", group="prediabetes")
    tab.act("toggle_layer", group="no such group")
    assert tab.state.load().layers == {"prediabetes"}
    tab.act("toggle_layer", group="prediabetes")
    assert tab.state.load().layers == set()


def test_an_example_opens_as_a_simulated_patient_and_can_be_downloaded(tab):
    tab.act("open_example", name="slow-recovery")
    assert tab.patient.recording.simulated
    opened = tab.patient.peaks
    tab.upload(tab.get("examples/simulated-slow-recovery.csv").body)
    assert tab.patient.peaks == opened


@pytest.mark.parametrize(
    ("action", "arguments", "words"),
    [
        ("add_peak", {"start": "noon", "end": "2025-03-18"}, "is not a time"),
        ("add_peak", {"start": "2025-03-25 02:00", "end": "2025-03-25 05:00"}, "gap"),
        ("toggle_candidate", {"top": "2020-01-01"}, "no longer there"),
        ("adjust_peak", {"top": "2020-01-01", "edge": "end", "toward": "later"}, "no longer there"),
        ("adjust_peak", {"top": "2020-01-01", "edge": "top", "toward": "later"}, "start or end"),
        ("set_window", {"first": "", "last": "2025-03-20"}, "Give both"),
        ("set_window", {"first": "2025-03-22", "last": "2025-03-20"}, "Swap"),
        ("set_window", {"first": "2020-01-01", "last": "2020-01-14"}, "no readings"),
        ("set_window", {"first": "2020-01-01", "last": "2030-01-01"}, "at most 92"),
        ("add_period", {"first": "2025-03-17", "last": "2025-03-30"}, "already in the follow-up"),
        ("keep_selection", {"name": " "}, "Type a name"),
        ("use_selection", {"name": "none"}, "no longer there"),
        ("set_unit", {"unit": "g/L"}, "no such unit"),
        ("open_example", {"name": "../typical"}, "no such example"),
        ("open_from_cohort", {"file": "0"}, "no longer in the cohort"),
        ("add_peak", {"start": "2025-03-18"}, "not understood"),
        ("clear_peaks", {"patient": "other"}, "not understood"),
        ("clear_patient", {"tab": "other"}, "not understood"),
        ("with_visit", {"visit": "x"}, "not understood"),
    ],
)
def test_a_wrong_action_gets_a_reason_and_changes_nothing(placed, action, arguments, words):
    with refused(placed, words):
        placed.act(action, **arguments)


def test_an_action_with_no_patient_says_to_open_one(tab):
    with refused(tab, "No patient is open"):
        tab.act("undo")


def test_the_page_has_what_the_api_gives(placed):
    peaks = placed.patient.peaks
    assert placed.patient.fit == glucopi.analyze(glucopi.read(EXPORT)).fit
    placed.act("remove_peak", **top(peaks[0]))
    assert placed.patient.fit == glucopi.analyze(glucopi.read(EXPORT), peaks[1:]).fit


def test_days_without_a_peak_leave_every_page_drawable(tab):
    tab.upload(libreview([(time, 100) for time, _ in readings(140)] + readings()))
    tab.act("set_window", **EARLIER_DAYS)
    assert all(map(tab.view, PAGES))


def test_other_days_keep_the_hand_picked_peaks_among_them_and_say_so(placed):
    placed.act("remove_peak", **top(placed.patient.peaks[1]))
    picked = placed.patient.peaks
    first = picked[-1].start.date()
    within = [peak for peak in picked if peak.start.date() >= first]
    reply = placed.act("set_window", first=str(first), last="2025-03-30")
    assert list(placed.patient.peaks) == within
    assert reply["message"].startswith(f"Kept {len(within)} of the 4 peaks that you picked. Undo")
    assert "replaced" in placed.act("set_window", **EARLIER_DAYS)["message"]
    assert [placed.act("undo")["message"] for _ in range(2)] == ["", ""]
    assert placed.patient.peaks == picked


def test_a_comment_keeps_its_line_breaks(placed):
    placed.act("annotate", label="", comment="One\r\n\r\nTwo")
    assert placed.patient.comment == "One\n\nTwo"


def test_an_analysis_of_release_0_1_stays_as_it_was_until_it_is_reanalysed(tab):
    def shown():
        return glucopi.summarize(tab.state.load().analysis)

    tab.upload(FROZEN.read_bytes())
    tab.upload(reference_table(), "reference")
    tab.act("use_builtin_reference")
    tab.act("set_window", first="2025-03-17", last="2025-03-24")
    assert shown()["delay"]["healthy_limit"] == builtin_reference().healthy_limit
    tab.act("undo")
    assert shown() == glucopi.summarize(glucopi.load(FROZEN))
    assert all(map(tab.view, PAGES))
    tab.act("reanalyze")
    again = analyze_content(FROZEN.read_bytes(), {}, reanalyze=True, region=False)
    assert shown() == glucopi.summarize(again)


def test_a_visit_saved_by_release_0_1_is_compared_like_with_like(tab):
    tab.act("open_example", name="typical")
    tab.act("set_window", first="2025-03-24", last="2025-03-30")
    tab.upload(FROZEN.read_bytes(), "visit")
    page = tab.view("/follow-up")
    assert b"Control is stronger, and recovery is faster" in page
    assert b"re-analysed here to compare like with like: visit 1" in page


def test_naming_the_time_zone_of_a_utc_file_gives_what_the_reader_would(tab):
    rows = (f"{time:%Y-%m-%dT%H:%M}Z,{value}" for time, value in readings())
    content = "\n".join(["time,glucose mg/dL", *rows]).encode()
    tab.upload(content)
    assert b"Times are in UTC" in tab.view("/")
    with refused(tab, "time zone"):
        tab.act("set_time_zone", zone="Mars/Olympus")
    tab.act("set_time_zone", zone="Asia/Tokyo")
    assert tab.patient.peaks == glucopi.analyze(glucopi.read(content, time_zone="Asia/Tokyo")).peaks
    assert b"Times are in UTC" not in tab.view("/")


def test_the_report_has_the_cautions_of_an_earlier_visit(placed):
    placed.upload(SHORT_EXPORT, "visit")
    assert b"The visit before: The readings add up to under 5 days" in placed.view("/report")


def test_a_report_compares_its_own_visit_with_the_one_before_and_no_later_one(placed):
    placed.act("set_window", **EARLIER_DAYS)
    placed.act("add_all_periods")
    assert b"Since the visit" not in placed.view("/report")
    placed.upload(SHORT_EXPORT, "visit")
    sheet = placed.view("/report")
    assert b"Since the visit before, 10 Jun to 12 Jun 2024" in sheet
    assert b"Since the visit before, 17 Mar" not in sheet
    assert b"A later visit has been added, 17 Mar to 30 Mar 2025" in sheet


def test_the_kind_of_patient_holds_for_other_days_and_visits_and_not_for_the_next_file(placed):
    placed.upload(SHORT_EXPORT, "visit")
    placed.act("set_patient", kind="pregnancy")
    placed.act("set_window", **EARLIER_DAYS)
    assert {visit.period.patient for visit in OpenVisits(placed.state.load()).follow_up.visits} == {
        "pregnancy"
    }
    for page in ("/", "/glucose", "/report"):
        assert b"Patient: Diabetes in pregnancy" in placed.view(page), page
    assert glucopi.load(placed.download("analysis")).patient == "pregnancy"
    with refused(placed, "patient"):
        placed.act("set_patient", kind="type 3")
    placed.upload(SHORT_EXPORT, erase="2 follow-up visits")
    assert placed.patient.period.patient is None


def test_one_action_adds_every_wear_period_as_far_as_there_is_room(tab, monkeypatch):
    tab.upload(libreview(readings(0, 30, 60, 90)))
    tab.act("set_window", first="2025-03-18", last="2025-03-30")
    monkeypatch.setattr(visit_actions, "MOST_VISITS", 2)
    monkeypatch.setattr("glucopi.web.state.patient.MOST_VISITS", 2)
    tab.act("add_all_periods")
    assert [visit.window.last.month for visit in tab.patient.visits] == [2, 1]
    with refused(tab, "Remove one first"):
        tab.act("add_all_periods")
