"""Measure each recording of the studies: whole, in halves, and by its first days."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from glucopi import AnalysisError, GlucopiError, Recording
from glucopi.analysis import open_window
from glucopi.cohort.intake import Choices, Cut, Measured, Subject, measure, take_in
from glucopi.common.arrays import DAY, Floats
from glucopi.entrance import Opened
from glucopi.finding import Finding, Mark, ScoredPeriod, make_panel
from glucopi.metrics import Flag, PatientKind
from glucopi.reference import builtin_reference
from glucopi.trace import FEWEST_HOURS, minutes_represented, whole_span

STUDIES = ("mss2023", "hall2018", "shanghai2023", "colas2019", "type1")
MSS, HALL, SHANGHAI, COLAS, TYPE1 = STUDIES
LABORATORY = "hall2018-laboratory.csv"
FIRST_DAYS = (2, 4, 7)
_STATED: tuple[PatientKind | None, ...] = (None, "no-diabetes", "diabetes")


class Stretch(NamedTuple):
    """Some readings, measured. ``daily`` has a row of the mean and the SD for each day."""

    measured: Measured
    daily: Floats


class Judged(NamedTuple):
    """What stands before a headline, and the glucose flags."""

    mark: Mark
    flags: tuple[Flag, ...]


@dataclass(frozen=True)
class Worn:
    """One sensor's default window.

    Attributes:
        peak_area: The median area of its scored peaks over their own minimum; NaN with none.
        judged: Its result, by what is stated about the patient.
        halves: Cut at the middle reading; None if either is too short to analyse.
        first_days: By their number.
    """

    subject: Subject
    whole: Measured
    peak_area: float
    judged: Mapping[PatientKind | None, Judged]
    halves: tuple[Stretch, Stretch] | None
    first_days: Mapping[int, Measured]


def measure_studies(folder: Path) -> Sequence[Worn]:
    """Measure the folders ``cohorts``, ``colas2019`` and ``type1`` of a folder, on every core."""
    if not (folder / LABORATORY).is_file():
        raise GlucopiError(f"There is no {LABORATORY}. Add Hall's laboratory values to {folder}.")
    laboratory = pd.read_csv(folder / LABORATORY, dtype={"subject": str}).set_index("subject")
    worn = [
        replace(entry.outcome, subject=_with_all_known(entry.subject, name, laboratory))
        for name in ("cohorts", COLAS, TYPE1)
        for entry in take_in(folder / name, measure_recording, Choices(), parallel=True).entries
        if entry.outcome
    ]
    if missing := set(STUDIES) - {one.subject.study for one in worn}:
        raise GlucopiError(f"No subjects.csv lists {min(missing)}. Add that study to {folder}.")
    return worn


def measure_recording(opened: Opened, cut: Cut) -> Worn:
    """Measure a recording's default window, and its parts. Its subject is left to the caller."""
    period = cut.score(opened)
    readings = period.recording
    start, middle, last = readings.times[[0, len(readings) // 2, -1]]
    one, other = _part(readings.between(start, middle)), _part(readings.between(middle, last + DAY))
    parts = {days: _part(readings.between(start, start + days * DAY)) for days in FIRST_DAYS}
    return Worn(
        Subject("", ""),
        measure(period),
        _peak_area(period),
        {kind: _judge(period.for_patient(kind)) for kind in _STATED},
        (one, other) if one and other else None,
        {days: part.measured for days, part in parts.items() if part},
    )


def _judge(period: ScoredPeriod) -> Judged:
    panel = make_panel(Finding(period, builtin_reference()), "mmol/L")
    return Judged(panel.mark, period.metrics.flags)


def _peak_area(period: ScoredPeriod) -> float:
    peaks = [np.array(peak.glucose_mmol_l) for peak in period.fitted]
    return float(np.median([np.trapezoid(one - one.min()) for one in peaks])) if peaks else np.nan


def _with_all_known(subject: Subject, folder: str, laboratory: pd.DataFrame) -> Subject:
    subject = replace(subject, study=subject.study or folder)
    if subject.study == TYPE1:
        return replace(subject, group="type 1")  # it comes with no list
    if subject.study != HALL:
        return subject
    columns = {name: laboratory[name].dropna() for name in laboratory.columns}
    known = {name: float(own[subject.id]) for name, own in columns.items() if subject.id in own}
    return replace(subject, numbers={**subject.numbers, **known})


def _part(readings: Recording) -> Stretch | None:
    try:
        period = open_window(readings, whole_span(readings).first, suggest=False)
    except AnalysisError:
        return None
    days = readings.times.astype("datetime64[D]")
    daily = pd.Series(readings.glucose_mmol_l).groupby(days).agg(["mean", "std"])
    minutes = pd.Series(minutes_represented(readings.times)).groupby(days).sum()
    return Stretch(measure(period), daily[minutes >= FEWEST_HOURS * 60].to_numpy())
