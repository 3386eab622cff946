"""What the user chose about a study, and the days of a recording that follow from it."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from glucopi.analysis import open_window
from glucopi.cohort.intake.subjects import Subject
from glucopi.entrance import Opened, period_of, recording_of
from glucopi.finding import ScoredPeriod
from glucopi.metrics import PatientKind
from glucopi.trace import Recording, span_without_strays


class Cut(NamedTuple):
    """Which days of a recording are measured, and by whose goals.

    Attributes:
        all_days: Whether to take every day, where no first or last is given.
        further_pieces: The identities of the recordings that continue this one in other tables.
    """

    first: date | None = None
    last: date | None = None
    all_days: bool = False
    patient: PatientKind | None = None
    further_pieces: tuple[tuple[str, ...], ...] = ()

    @property
    def is_default(self) -> bool:
        """Whether the days are left to the default window, or to a saved analysis."""
        return not (self.first or self.last or self.all_days)

    def score(self, opened: Opened) -> ScoredPeriod:
        """Score these days, with no peaks suggested."""
        first, last, patient = self.first, self.last, self.patient
        if not isinstance(opened, Recording):
            patient = patient or opened.analysis.patient
        elif self.all_days and not (first or last):
            first = span_without_strays(opened).first
        if first or last:
            return open_window(recording_of(opened), first, last, patient=patient, suggest=False)
        return period_of(opened).for_patient(patient)


@dataclass(frozen=True)
class Choices:
    """What only the user knows about a study.

    Attributes:
        studies: Take only these. With none, all.
        baseline: The visit that the others are set against. With none, the first.
        patient: Who everyone is, unless their row says otherwise.
        all_days: Whether to measure all of a recording's days, and not its default window.
        min_days: The days of readings that a recording needs in order to count.
    """

    studies: tuple[str, ...] = ()
    baseline: str = ""
    patient: PatientKind | None = None
    all_days: bool = False
    min_days: float = 0

    def cut_for(self, subject: Subject | None) -> Cut:
        """Say how a subject's recording is measured, or that of someone who is on no list."""
        if subject is None:
            return Cut(all_days=self.all_days, patient=self.patient)
        all_days = self.all_days and not any(subject.days)
        return Cut(*subject.days, all_days, subject.patient or self.patient)
