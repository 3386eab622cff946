"""Build a reference from a folder of recordings, by the pipeline and defaults of a patient."""

from collections.abc import Collection
from functools import partial
from pathlib import Path

from glucopi.analysis import analyze
from glucopi.cohort.folder import list_recordings, of_studies
from glucopi.cohort.subjects import Subject
from glucopi.common.errors import ReadError
from glucopi.common.parallel import explain, map_with_progress
from glucopi.readers import read_bytes
from glucopi.reference import OWN_NAME, SIMULATED_STUDY, Person, Reference
from glucopi.saved.files import read_recording


def build_reference(folder: Path, studies: Collection[str] = ()) -> tuple[Reference, list[str]]:
    """Fit each person's first recording. Also return why any person was left out."""
    first: dict[tuple[str, str], Subject] = {}
    for subject in of_studies(list_recordings(folder), studies):
        first.setdefault(subject.person, subject)
    if not first:
        raise ReadError(f"{folder} holds no recordings. Give a folder of CGM exports.")
    results = list(map_with_progress(partial(_fit_subject, folder), list(first.values())))
    people = tuple(result for result in results if isinstance(result, Person))
    return Reference(OWN_NAME, people), [result for result in results if isinstance(result, str)]


def _fit_subject(folder: Path, subject: Subject) -> Person | str:
    path = folder / subject.file
    try:
        analysis = analyze(read_recording(read_bytes(path), {}), region=False)
    except Exception as error:  # one recording must not cost the rest their results
        return f"{path}: {explain(error)}"
    fit, average, delay = analysis.fit, analysis.representative, analysis.delay
    assert fit
    assert average
    return Person(
        subject.id,
        SIMULATED_STUDY if analysis.recording.simulated else subject.study,
        subject.group,
        *fit.point,
        mismatch=fit.mismatch,
        sigma_mmol_l=analysis.sigma_mmol_l,
        parameters=fit.parameters,
        peak_mmol_l=tuple(average.glucose_mmol_l.tolist()),
        delay_point=delay.point if delay else None,
        delay_peaks=delay.peaks if delay else None,
        typical_peak=analysis.period.typical_peak,
        gain=gain.gain if (gain := analysis.period.gain) else None,
    )
