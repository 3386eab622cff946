"""What a user can do to the cohort. Each action returns a message, which may be empty."""

from collections.abc import Callable
from dataclasses import replace

from glucopi.cohort import as_group
from glucopi.common.errors import GlucopiError
from glucopi.web.cohort import state
from glucopi.web.cohort.state import Cohort, Labels
from glucopi.web.cohort.upload import list_unread
from glucopi.web.state.tab import Tab

_GONE = "That file is no longer in the cohort. Add it again."


def open_from_cohort(tab: Tab, file: str) -> str:
    """Open one of the files as the patient."""
    if not (patient := dict(state.load_patients(tab, [file])).get(file)):
        raise GlucopiError(_GONE)
    tab.update(lambda now: replace(now, patient=patient, unit=patient.recording.unit), upload=True)
    return ""


def set_group(tab: Tab, file: str, group: str) -> str:
    """Put a file's subject, with all of their recordings, in a group; or in none."""

    def change(cohort: Cohort) -> Labels:
        people = {one.id: entry.subject.person for one, entry in cohort.listed}
        if file not in people:
            raise GlucopiError(_GONE)
        own = {one: as_group(group) for one, person in people.items() if person == people[file]}
        return replace(cohort.labels, typed={**cohort.labels.typed, **own})

    state.relabel(tab, change)
    return ""


def set_control(tab: Tab, group: str) -> str:
    """Choose the group that the others are set against."""

    def change(cohort: Cohort) -> Labels:
        if group not in cohort.groups:
            raise GlucopiError("Nobody is in that group any more. Choose another.")
        return replace(cohort.labels, control=group)

    state.relabel(tab, change)
    return ""


def set_study(tab: Tab, study: str) -> str:
    """Compare within one study; with no name, over all."""

    def change(cohort: Cohort) -> Labels:
        if not cohort.studies or study not in ("", *cohort.studies):
            raise GlucopiError("No file is of that study any more. Choose another.")
        return replace(cohort.labels, study=study)

    state.relabel(tab, change)
    return ""


def remove_file(tab: Tab, file: str) -> str:
    """Remove one of the files."""
    state.remove_file(tab, file)
    return ""


def clear_cohort(tab: Tab) -> str:
    """Remove all of the files, and their list."""
    state.clear(tab)
    return "The cohort's files were removed from the server."


COHORT_ACTIONS: tuple[Callable[..., str], ...] = (
    *(open_from_cohort, list_unread, remove_file, clear_cohort),
    *(set_group, set_control, set_study),
)
