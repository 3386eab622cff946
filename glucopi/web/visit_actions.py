"""What a user can do to the open patient's follow-up."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from glucopi.analysis import open_window
from glucopi.common.errors import AnalysisError, GlucopiError
from glucopi.trace import Window
from glucopi.web.actions import drawable_window
from glucopi.web.state.patient import MOST_VISITS, Patient, Visit

CHECK_WHOSE = "glucopi keeps no names, so check that each file is this patient's."


def add_period(patient: Patient, first: str, last: str) -> Patient:
    """Add other days of the same export."""
    return with_visit(patient, _visit(patient, drawable_window(patient, first, last)))


def add_all_periods(patient: Patient) -> Patient:
    """Add the export's other wear periods, from the latest back, as far as there is room."""
    visits, periods = list(patient.visits), other_periods(patient)
    for window in periods:
        with suppress(AnalysisError):  # it stays on offer, and gives its reason when it is clicked
            if len(visits) < MOST_VISITS:
                visits.append(_visit(patient, window))
    if periods and len(visits) == len(patient.visits):
        # None could be added. Trying the latest again raises the error that says why.
        return add_period(patient, str(periods[0].first), str(periods[0].last))
    return replace(patient, visits=tuple(visits))


def remove_visit(patient: Patient, days: str) -> Patient:
    """Take a visit out."""
    return replace(patient, visits=tuple(v for v in patient.visits if str(v.window) != days))


def with_visit(patient: Patient, visit: Visit) -> Patient:
    """Add a period to the follow-up."""
    if visit.period.recording.simulated != patient.recording.simulated:
        raise GlucopiError(
            "One of these is simulated and the other is real, so they are not the same person. "
            "Add an analysis of the open patient."
        )
    if visit.window in _shown(patient):
        raise GlucopiError(
            f"{visit.window} is already in the follow-up. Add a visit with other days."
        )
    return patient.with_visit(visit)


def other_periods(patient: Patient) -> list[Window]:
    """List the wear periods that are not mostly in the follow-up already, the latest first."""
    shown = _shown(patient)
    return [
        period
        for period in reversed(patient.wear_periods)
        if all(period.days_shared_with(other) <= period.days / 2 for other in shown)
    ]


def _shown(patient: Patient) -> list[Window]:
    return [visit.window for visit in (patient.open_visit, *patient.visits)]


def _visit(patient: Patient, window: Window) -> Visit:
    period = open_window(patient.recording, window.first, window.last, suggest=False)
    return Visit(period, patient.id)


_ALL: tuple[Callable[..., Patient], ...] = (add_period, add_all_periods, remove_visit)
VISIT_ACTIONS = {action.__name__: action for action in _ALL}
