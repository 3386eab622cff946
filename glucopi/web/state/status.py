"""Tell the browser what has changed.

Each topic has a digest that changes when its data does. The browser copies the digests into stores,
and each page's callbacks listen only to the topics that they draw.
"""

import hashlib
from typing import Any

from glucopi.web.state.packing import RELEASE
from glucopi.web.state.workspace import Workspace

_PATIENT_TOPICS = ("patient", "window", "peaks", "finding", "result", "selections", "visits")
TOPICS = ("reference", "cohort", *_PATIENT_TOPICS)


def digests(workspace: Workspace) -> dict[str, str]:
    """Return the digest of each topic."""
    people = workspace.own_reference and workspace.own_reference.people
    reference = digest(people, sorted(workspace.layers), workspace.unit)
    cohort = digest(reference, workspace.cohort_revision)
    of_tab = {"reference": reference, "cohort": cohort}
    patient = workspace.patient
    if not patient:
        return of_tab | dict.fromkeys(_PATIENT_TOPICS, "")
    period = patient.period
    days = (patient.id, period.window, period.is_current, patient.time_zone)
    peaks = digest(days, patient.peaks)
    backdrop = (days, reference, patient.saved_reference is None)
    result = digest(backdrop, peaks)
    # Only by the earlier method does the verdict follow the chosen peaks.
    peaks_behind_verdict = "" if period.is_current else peaks
    return of_tab | {
        "patient": patient.id,
        "window": digest(days, workspace.unit, patient.kind),
        "peaks": peaks,
        "finding": digest(backdrop, patient.kind, peaks_behind_verdict),
        "result": result,
        "selections": digest(backdrop, patient.selections),
        "visits": digest(backdrop, patient.kind, [visit.window for visit in patient.visits]),
    }


def status(workspace: Workspace) -> dict[str, Any]:
    """Return all that the browser's scripts need to know."""
    return {
        "digests": digests(workspace),
        "holdsData": bool(
            workspace.patient or workspace.cohort_revision or workspace.own_reference
        ),
        "files": _files(workspace),
        "unit": workspace.unit,
        "release": RELEASE,
    }


def _files(workspace: Workspace) -> list[str]:
    """List the ids of the files whose names the browser may keep, the latest last."""
    if workspace.patient is None:
        return []
    return [workspace.patient.id, *(visit.file for visit in workspace.patient.visits)]


def digest(*parts: object) -> str:
    """Return a short text that changes when any of these values does."""
    return hashlib.blake2s(repr(parts).encode(), digest_size=8).hexdigest()
