"""What a user can do to a tab as a whole: open things, clear them, and change settings.

Each action returns a message for the user, which may be empty.
"""

import secrets
from collections.abc import Callable, Mapping
from dataclasses import replace

from glucopi import entrance
from glucopi.common.errors import AmbiguousFileError, GlucopiError
from glucopi.common.wording import count
from glucopi.examples import EXAMPLES, example_export
from glucopi.reference import HEALTHY, Reference, parse_reference
from glucopi.trace import UNITS
from glucopi.web import uploads, workers
from glucopi.web.cohort.actions import COHORT_ACTIONS
from glucopi.web.remarks import remark
from glucopi.web.state.patient import Patient, Visit
from glucopi.web.state.tab import Tab
from glucopi.web.state.workspace import Workspace
from glucopi.web.visit_actions import CHECK_WHOSE, with_visit


def change_patient(tab: Tab, change: Callable[[Patient], Patient], *, upload: bool = False) -> str:
    """Apply a change to the open patient."""
    message = ""

    def apply(now: Workspace) -> Workspace:
        nonlocal message
        changed = change(now.require_patient())
        message = remark(now.require_patient(), changed)
        return replace(now, patient=changed)

    tab.update(apply, upload=upload)
    return message


def open_file(tab: Tab, content: bytes, options: Mapping[str, str]) -> str:
    """Open an export or a saved analysis in place of the open patient."""
    patient, unit = uploads.read_patient(content, options)
    tab.update(lambda now: replace(now, patient=patient, unit=unit), upload=True)
    return ""


def add_visit(tab: Tab, content: bytes, options: Mapping[str, str]) -> str:
    """Add a saved analysis, or an export's default window, to the follow-up."""
    tab.load().require_patient()
    opened = entrance.open_file(content, lambda export: workers.read(export, **options))
    visit = Visit(entrance.period_of(opened), file=secrets.token_hex(8))
    change_patient(tab, lambda patient: with_visit(patient, visit), upload=True)
    return f"Added {visit.window}. {CHECK_WHOSE}"


def load_reference(tab: Tab, content: bytes, answers: Mapping[str, str]) -> str:
    """Use a reference table in place of the built-in one."""
    reference, has_groups, repeats = parse_reference(content)
    if not has_groups and answers.get("unlabelled") != HEALTHY:
        raise AmbiguousFileError(
            f"This table gives its {len(reference.people):,} people no group. Are they all "
            "healthy? They would set the healthy limit for every patient in this tab. If some are "
            "not, cancel and fill in a column named group.",
            "unlabelled",
            {HEALTHY: "Yes, they are all healthy"},
        )
    tab.update(lambda now: _with_reference(now, reference), upload=True)
    return f"This tab now compares with {reference.describe()}. {repeats}".strip()


def open_example(tab: Tab, name: str) -> str:
    """Open a simulated example, through the same reader as any file."""
    if name not in EXAMPLES:
        raise GlucopiError("There is no such example. Reload the page.")
    return open_file(tab, example_export(name), {})


def clear_patient(tab: Tab) -> str:
    """Remove the open patient, with the follow-up and the report's text."""
    left = tab.update(lambda now: replace(now, patient=None, unit=Workspace.unit)).cohort_size
    remaining = f" The Cohort page still holds {count(left, 'file')}." if left else ""
    return "The patient's data was removed from the server." + remaining


def use_builtin_reference(tab: Tab) -> str:
    """Go back to the built-in reference."""
    tab.update(lambda now: _with_reference(now, None))
    return ""


def set_unit(tab: Tab, unit: str) -> str:
    """Show glucose in this unit."""
    if unit not in UNITS:
        raise GlucopiError("There is no such unit. Choose mmol/L or mg/dL.")
    tab.update(lambda now: replace(now, unit=unit))
    return ""


def toggle_layer(tab: Tab, group: str) -> str:
    """Show or hide one of the reference's other groups."""

    def toggle(now: Workspace) -> Workspace:
        if group not in now.reference.groups:
            return now
        return replace(now, layers=now.layers ^ {group})

    tab.update(toggle)
    return ""


def _with_reference(workspace: Workspace, reference: Reference | None) -> Workspace:
    patient = workspace.patient and replace(workspace.patient, saved_reference=None)
    return replace(workspace, own_reference=reference, patient=patient, layers=frozenset())


_ALL: tuple[Callable[..., str], ...] = (
    open_example,
    clear_patient,
    use_builtin_reference,
    set_unit,
    toggle_layer,
    *COHORT_ACTIONS,
)
TAB_ACTIONS = {action.__name__: action for action in _ALL}
UPLOADS = {"patient": open_file, "visit": add_visit, "reference": load_reference}
