"""What a user can do to the cohort. Each action returns a message, which may be empty."""

from collections.abc import Callable
from dataclasses import replace

from glucopi.cohort.api import checked_min_days
from glucopi.cohort.intake import Choices
from glucopi.common.errors import GlucopiError
from glucopi.common.wording import count
from glucopi.metrics import as_patient_kind
from glucopi.readers import NUMBER, as_label, as_number
from glucopi.web.cohort import state
from glucopi.web.cohort.placing import as_patient, measure_pending
from glucopi.web.cohort.study import Cohort, Labels
from glucopi.web.cohort.upload import list_unread
from glucopi.web.state.tab import Tab


def open_from_cohort(tab: Tab, file: str) -> str:
    """Open one of the files as the patient."""
    cohort = state.load_cohort(tab)
    if file not in cohort.entries:
        raise GlucopiError(state.GONE)
    patient = as_patient(cohort, cohort.entries[file], state.Shelves(tab))
    tab.update(lambda now: replace(now, patient=patient, unit=patient.recording.unit), upload=True)
    return ""


def set_group(tab: Tab, file: str, group: str) -> str:
    """Put a file's subject, with all of their recordings, in a group; or in none."""

    def change(cohort: Cohort) -> Labels:
        if file not in cohort.entries:
            raise GlucopiError(state.GONE)
        person, typed = cohort.entries[file].subject.person, dict(cohort.labels.typed)
        for entry in cohort.entries.values():
            if entry.subject.person == person:
                typed[cohort.file_of(entry).label] = as_label(group)
        return replace(cohort.labels, typed=typed)

    state.relabel(tab, change)
    return ""


def set_control(tab: Tab, group: str) -> str:
    """Choose the group that the others are set against."""

    def change(cohort: Cohort) -> Labels:
        if group not in cohort.design.groups:
            raise GlucopiError("Nobody is in that group any more. Choose another.")
        return replace(cohort.labels, control=group)

    state.relabel(tab, change)
    return ""


def set_baseline(tab: Tab, visit: str) -> str:
    """Choose the visit that the others are set against; with no name, the earliest."""

    def choose(cohort: Cohort) -> Choices:
        if visit and visit not in cohort.design.visits:
            raise GlucopiError("No file is of that visit any more. Choose another.")
        return replace(cohort.labels.choices, baseline=visit)

    return _choose(tab, choose)


def set_study(tab: Tab, study: str) -> str:
    """Compare within one study; with no name, over all."""

    def choose(cohort: Cohort) -> Choices:
        if study and study not in cohort.studies:
            raise GlucopiError("No file is of that study any more. Choose another.")
        return replace(cohort.labels.choices, studies=(study,) if study else ())

    return _choose(tab, choose)


def set_days(tab: Tab, days: str) -> str:
    """Measure ``all`` of each recording's days, or else its default window."""
    return _choose(tab, lambda cohort: replace(cohort.labels.choices, all_days=days == "all"))


def set_min_days(tab: Tab, days: str) -> str:
    """Count only the recordings that have so many days of readings."""
    typed = days.strip() or "0"
    least = checked_min_days(as_number(typed) if NUMBER.fullmatch(typed) else None)
    return _choose(tab, lambda cohort: replace(cohort.labels.choices, min_days=least))


def set_everyone(tab: Tab, kind: str) -> str:
    """Say who all the patients are, unless the list says otherwise."""
    patient = as_patient_kind(kind or None)
    return _choose(tab, lambda cohort: replace(cohort.labels.choices, patient=patient))


def _choose(tab: Tab, choose: Callable[[Cohort], Choices]) -> str:
    def change(cohort: Cohort) -> Labels:
        if not cohort.files:
            raise GlucopiError("The cohort holds no files any more. Add them again.")
        return replace(cohort.labels, choices=choose(cohort))

    state.relabel(tab, change)
    return ""


def remove_file(tab: Tab, file: str) -> str:
    """Remove one of the files."""
    state.remove_file(tab, file)
    return ""


def clear_cohort(tab: Tab) -> str:
    """Remove all of the files, and their list."""
    if typed := sum(map(bool, state.load_cohort(tab).labels.typed.values())):
        tab.ask_before_erasing([count(typed, "typed group")])
    state.clear(tab)
    return "The cohort's files were removed from the server."


COHORT_ACTIONS: tuple[Callable[..., str], ...] = (
    open_from_cohort,
    list_unread,
    measure_pending,
    remove_file,
    clear_cohort,
    set_group,
    set_control,
    set_baseline,
    set_study,
    set_days,
    set_min_days,
    set_everyone,
)
