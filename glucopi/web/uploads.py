"""Turn an uploaded file into state. The file's bytes are not kept."""

from collections.abc import Mapping

from glucopi.analysis import Analysis, open_window
from glucopi.entrance import open_file
from glucopi.finding import ScoredPeriod
from glucopi.saved import Saved
from glucopi.trace import Recording, Unit, wear_periods
from glucopi.web.state.patient import Patient
from glucopi.web.workers import read


def read_patient(content: bytes, options: Mapping[str, str]) -> tuple[Patient, Unit]:
    """Open an export or a saved analysis, and return the unit to show it in too."""
    opened = open_file(content, lambda export: read(export, **options))
    if isinstance(opened, Saved):
        return resume(opened.analysis), opened.unit
    return begin(opened, open_window(opened)), opened.unit


def begin(recording: Recording, period: ScoredPeriod) -> Patient:
    """Make the patient of a recording, with a window's suggested peaks."""
    worn = wear_periods(recording)
    return Patient(recording, worn, period, period.suggested, period.suggested_fit)


def resume(analysis: Analysis) -> Patient:
    """Make the patient of a finished analysis."""
    return Patient(
        analysis.recording,
        wear_periods(analysis.recording),
        analysis.period,
        analysis.peaks,
        analysis.fit,
        reopened=analysis,
        saved_reference=analysis.reference,
    )
