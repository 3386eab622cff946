"""Measure the Cohort page's recordings, and open one of them as the patient."""

import time
from dataclasses import replace

from glucopi.cohort.intake import Cut, Entry, Failure, as_one, measure, work_on
from glucopi.common.errors import GlucopiError
from glucopi.entrance import Opened, recording_of
from glucopi.finding import data_cautions, with_suggestion
from glucopi.metrics import caveats
from glucopi.saved import Saved
from glucopi.web import uploads, workers
from glucopi.web.cohort.state import Shelves, add_outcomes, load_cohort
from glucopi.web.cohort.study import Cohort
from glucopi.web.faults import log_unexpected
from glucopi.web.state.patient import Patient
from glucopi.web.state.tab import Tab
from glucopi.web.state.workspace import Placed

FAILED = "glucopi failed on this file. Export it again, and report the fault if it persists."
BATCH_SECONDS = 2.0
"""A request works for about this long. The browser then asks for more."""
_REANALYSED = "For the map and the comparison, its readings were re-analysed."
_HAND_PICKED = "Its peaks were picked by hand. The result rests on all peaks, not on those."


def place(opened: Opened, cut: Cut) -> Placed:
    """Measure some days of a recording, with all that is to be said of them."""
    period = cut.score(opened)
    measured, remarks, earlier_verdict = measure(period), [], ""
    if isinstance(opened, Saved) and measured.reanalysed:
        earlier_verdict = opened.analysis.placement.verdict
        remarks.append(_REANALYSED)
    elif isinstance(opened, Saved) and opened.analysis.peaks and opened.analysis.hand_picked:
        remarks.append(_HAND_PICKED)
    if period.newer:
        remarks.append(period.newer.notice)
    notes = (*data_cautions(period), *remarks, *caveats(period.metrics), *period.recording.notices)
    return Placed(measured, earlier_verdict, tuple(dict.fromkeys(notes)))


def explain(error: Exception) -> str:
    """Say why a file failed. An unexpected error's own words might quote the file."""
    if isinstance(error, GlucopiError):
        return str(error)
    log_unexpected(error)
    return FAILED


def measure_pending(tab: Tab) -> str:
    """Spend a few seconds on the days that a list or a choice has asked for since the upload."""
    cohort, shelves = load_cohort(tab), Shelves(tab)
    outcomes: dict[str, dict[Cut, Placed | Failure]] = {}
    with workers.turn(b"", one_of_many=True):
        began = time.monotonic()
        for places, cuts in cohort.enrolment.pending.items():
            ids = [cohort.files[at].id for at in places]
            pieces = [shelves.get(file) for file in ids]
            outcomes.setdefault(ids[0], {}).update(work_on(pieces, cuts, place, explain))
            if time.monotonic() - began > BATCH_SECONDS:
                break
    if outcomes:
        add_outcomes(tab, outcomes)
    return ""


def as_patient(cohort: Cohort, entry: Entry[Placed], shelves: Shelves) -> Patient:
    """Open an entry's recording on the days that it is measured over."""
    opened = as_one([shelves.get(cohort.files[at].id) for at in entry.places])
    period = entry.cut.score(opened)
    if isinstance(opened, Saved) and not (entry.cut.first or entry.cut.last):
        # A cohort has one reference, the tab's.
        return replace(
            uploads.resume(opened.analysis.for_patient(period.patient)), saved_reference=None
        )
    return uploads.begin(recording_of(opened), with_suggestion(period))
