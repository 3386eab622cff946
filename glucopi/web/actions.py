"""What a user can do to the open patient. Each action returns the changed patient, or raises.

The browser sends an action's name and its arguments as text, so each action parses its own.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

from glucopi.analysis import open_window, require_suggestion, score_anew
from glucopi.common.errors import AnalysisError, GlucopiError
from glucopi.control import UNDEFINED
from glucopi.finding import Score, ScoredPeriod, subsets
from glucopi.metrics import as_patient_kind
from glucopi.peaks import Peak, Peaks, brush_peak, parse_time
from glucopi.trace import (
    STEP,
    Recording,
    Window,
    choose_window,
    default_window,
    find_time_zone,
    in_time_zone,
    wear_periods,
)
from glucopi.web.state.patient import Patient, Selection, Visit

MOST_DAYS = 92
MOST_PEAKS = 60
MOST_SELECTIONS = 6
LONGEST_NAME = 40
LONGEST_LABEL = 80
LONGEST_COMMENT = 4000

_GONE = "That is no longer there. Reload the page to see the current state."


def add_peak(patient: Patient, start: str, end: str, exact: str = "") -> Patient:
    """Add the peak in a span: snapped to its feet, unless ``exact`` is set."""
    peak = brush_peak(patient.period, start, end, exact=bool(exact), chosen=patient.peaks)
    return _with_peak(patient, peak)


def toggle_candidate(patient: Patient, top: str) -> Patient:
    """Include the candidate with this summit, or leave it out if it is included."""
    if any(peak.top.isoformat() == top for peak in patient.peaks):
        return remove_peak(patient, top)
    candidate = _peak_at(patient.period.candidates, top)
    return add_peak(patient, str(candidate.start), str(candidate.end), exact="yes")


def remove_peak(patient: Patient, top: str) -> Patient:
    """Remove the chosen peak with this summit."""
    removed = _peak_at(patient.peaks, top)
    return patient.choose(peak for peak in patient.peaks if peak != removed)


def adjust_peak(patient: Patient, top: str, edge: str, toward: str) -> Patient:
    """Move a chosen peak's start or end by 15 minutes, earlier or later."""
    if edge not in ("start", "end") or toward not in ("earlier", "later"):
        raise GlucopiError("A peak's start or end moves earlier or later. Reload the page.")
    peak = _peak_at(patient.peaks, top)
    others = [other for other in patient.peaks if other != peak]
    step = (STEP if toward == "later" else -STEP).item()
    start, end = (peak.start + step, peak.end) if edge == "start" else (peak.start, peak.end + step)
    adjusted = brush_peak(patient.period, start, end, exact=True, chosen=others)
    if adjusted == peak:
        raise GlucopiError("The readings stop there, so the peak cannot reach any further.")
    return patient.choose([*others, adjusted])


def clear_peaks(patient: Patient) -> Patient:
    """Choose no peaks."""
    return patient.choose(())


def suggest_peaks(patient: Patient) -> Patient:
    """Choose the suggested peaks."""
    return patient.choose(require_suggestion(patient.period))


def undo(patient: Patient) -> Patient:
    """Go back to the days and peaks before the last change."""
    if not patient.history:
        return patient
    window, peaks = patient.history[-1]
    return replace(patient.choose(peaks, patient.period_of(window)), history=patient.history[:-1])


def set_window(patient: Patient, first: str, last: str) -> Patient:
    """Analyse other days."""
    return _moved_to(patient, patient.period_of(drawable_window(patient, first, last)))


def reset_window(patient: Patient) -> Patient:
    """Analyse the default days."""
    window = default_window(patient.recording)
    return set_window(patient, str(window.first), str(window.last))


def reanalyze(patient: Patient) -> Patient:
    """Score the readings of a saved analysis anew."""
    period = score_anew(patient.period)
    return replace(_moved_to(replace(patient, reopened=None), period), history=())


def set_patient(patient: Patient, kind: str) -> Patient:
    """Say who the patient is; with no kind, leave that unstated."""
    return patient.stated_as(as_patient_kind(kind or None))


def set_time_zone(patient: Patient, zone: str) -> Patient:
    """Turn UTC into the wearer's own time, for the open days and the same file's visits."""
    zone, in_utc = find_time_zone(zone).key, patient.in_utc or patient.recording
    if zone == patient.time_zone or not in_utc.is_utc:
        return patient
    recording = in_time_zone(in_utc, zone)
    period = patient.score_days(patient.period.window, recording)
    return replace(
        patient,
        recording=recording,
        wear_periods=wear_periods(recording),
        time_zone=zone,
        in_utc=in_utc,
        period=period,
        peaks=period.suggested,
        fit=period.suggested_fit,
        visits=_visits_cut_from(recording, patient),
        # All of these hold times by the earlier clock.
        history=(),
        previous=None,
        reopened=None,
        selections=(),
    )


def keep_selection(patient: Patient, name: str) -> Patient:
    """Keep the chosen peaks under a name."""
    if not patient.peaks:
        raise GlucopiError("No peaks are chosen. Choose some, then keep them under a name.")
    name = _within(_one_line(name), LONGEST_NAME, "name")
    if not name:
        raise GlucopiError("Type a name for this selection, such as “Weekend lunches”.")
    if any(selection.name == name for selection in patient.selections):
        raise GlucopiError("A selection has that name already. Use another, or remove that one.")
    return _with_selections(
        patient, _selection(patient, name, patient.period.window, patient.peaks)
    )


def compare_halves(patient: Patient) -> Patient:
    """Keep a selection from each half of the window."""
    halves = [_selection(patient, *half) for half in subsets.by_half(patient.period)]
    return _with_selections(patient, *halves)


def use_selection(patient: Patient, name: str) -> Patient:
    """Choose a kept selection's days and peaks."""
    for selection in patient.selections:
        if selection.name == name:
            return patient.choose(selection.peaks, patient.period_of(selection.window))
    raise GlucopiError(_GONE)


def remove_selection(patient: Patient, name: str) -> Patient:
    """Forget a kept selection."""
    return replace(patient, selections=tuple(s for s in patient.selections if s.name != name))


def annotate(patient: Patient, label: str, comment: str) -> Patient:
    """Keep the label and comment that were typed for the report."""
    label = _within(_one_line(label), LONGEST_LABEL, "label")
    comment = _within("\n".join(map(_one_line, comment.splitlines())), LONGEST_COMMENT, "comment")
    return replace(patient, label=label, comment=comment)


def drawable_window(patient: Patient, first: str, last: str) -> Window:
    """Return the typed days, if the page can draw that many."""
    if not (first and last):
        raise GlucopiError("Give both the first and the last day.")
    window = choose_window(patient.recording, first, last)
    if window.days > MOST_DAYS:
        raise GlucopiError(
            f"That is {window.days} days, and the page draws at most {MOST_DAYS}. "
            "Choose fewer; the method is made for about 14."
        )
    return window


def _visits_cut_from(recording: Recording, patient: Patient) -> tuple[Visit, ...]:
    """Cut the open file's visits anew from its readings by another clock. Other files' stay."""
    visits = []
    for visit in patient.visits:
        if visit.file != patient.id:
            visits.append(visit)
            continue
        with suppress(AnalysisError):  # too few of its readings are left, so the user is asked
            moved = open_window(recording, visit.window.first, visit.window.last, suggest=False)
            visits.append(Visit(moved, visit.file))
    return tuple(visits)


def _moved_to(patient: Patient, period: ScoredPeriod) -> Patient:
    """Keep the hand-picked peaks that lie in a period, or else take its suggested ones."""
    if period is patient.period:
        return patient
    picked = patient.peaks if patient.hand_picked else ()
    kept: list[Peak] = []
    for peak in picked:
        with suppress(AnalysisError):
            if period.window.holds(Window(peak.start.date(), peak.end.date())):
                kept.append(brush_peak(period, peak.start, peak.end, exact=True, chosen=kept))
    return patient.choose(kept or period.suggested, period)


def _with_peak(patient: Patient, peak: Peak) -> Patient:
    if len(patient.peaks) >= MOST_PEAKS:
        raise GlucopiError(f"At most {MOST_PEAKS} peaks can be chosen. Remove one first.")
    return patient.choose([*patient.peaks, peak])


def _selection(
    patient: Patient, name: str, days: Window, peaks: Peaks, score: Score | None = None
) -> Selection:
    fit = patient.fit_of(peaks)
    if fit is None:
        raise GlucopiError(UNDEFINED)
    return Selection(name, patient.period.window, days, peaks, fit, score)


def _with_selections(patient: Patient, *new: Selection) -> Patient:
    names = {selection.name for selection in new}
    kept = [selection for selection in patient.selections if selection.name not in names]
    if len(kept) + len(new) > MOST_SELECTIONS:
        raise GlucopiError(f"At most {MOST_SELECTIONS} selections are kept. Remove one first.")
    return replace(patient, selections=(*kept, *new))


def _peak_at(peaks: Peaks, time: str) -> Peak:
    moment = parse_time(time).astype(datetime)
    for peak in peaks:
        if peak.start < moment < peak.end:
            return peak
    raise GlucopiError(_GONE)


def _one_line(text: str) -> str:
    return " ".join(text.encode(errors="replace").decode().split())


def _within(text: str, longest: int, what: str) -> str:
    """Refuse a text that is too long. Cut short, it might say something else."""
    if len(text) > longest:
        raise GlucopiError(
            f"The {what} has {len(text):,} characters, and at most {longest:,} fit. "
            "Nothing more is kept until you shorten it."
        )
    return text


_ALL: tuple[Callable[..., Patient], ...] = (
    add_peak,
    toggle_candidate,
    remove_peak,
    adjust_peak,
    clear_peaks,
    suggest_peaks,
    undo,
    set_window,
    reset_window,
    reanalyze,
    set_patient,
    set_time_zone,
    keep_selection,
    compare_halves,
    use_selection,
    remove_selection,
    annotate,
)
PATIENT_ACTIONS = {action.__name__: action for action in _ALL}
