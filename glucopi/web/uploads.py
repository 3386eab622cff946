"""Turn an uploaded file into state. The file's bytes are not kept."""

from collections.abc import Mapping
from contextlib import suppress

from glucopi.analysis import Analysis, open_window
from glucopi.common.errors import AnalysisError
from glucopi.finding import ScoredPeriod
from glucopi.saved import Saved
from glucopi.saved.files import open_file
from glucopi.trace import Recording, Unit, wear_periods
from glucopi.web.state.patient import Patient
from glucopi.web.workers import read

_PERIODS_TRIED = 12


def read_patient(content: bytes, options: Mapping[str, str]) -> tuple[Patient, Unit, str]:
    """Open an export or a saved analysis. Also return its unit, and any word on the window."""
    opened = open_file(content, lambda export: read(export, **options))
    if isinstance(opened, Saved):
        return resume(opened.analysis), opened.unit, ""
    period, remark = _first_window(opened)
    return begin(opened, period), opened.unit, remark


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


def _first_window(recording: Recording) -> tuple[ScoredPeriod, str]:
    """Open the default window, or if it has too few readings, the latest period that will do."""
    try:
        return open_window(recording), ""
    except AnalysisError:
        for worn in wear_periods(recording)[::-1][:_PERIODS_TRIED]:
            with suppress(AnalysisError):
                period = open_window(recording, worn.first, worn.last)
                return period, f"The default days have too few readings, so {worn} is shown."
        raise
