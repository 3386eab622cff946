"""Who wore the sensor. A file cannot say, and the same readings mean different things for each."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from glucopi.common.arrays import DAY
from glucopi.common.errors import one_of
from glucopi.trace import Recording, Window

PatientKind: TypeAlias = Literal["no-diabetes", "diabetes", "high-risk", "pregnancy"]

PATIENT_NAMES: dict[PatientKind | None, str] = {
    None: "Not stated",
    "no-diabetes": "No diabetes",
    "diabetes": "Diabetes",
    "high-risk": "Diabetes, older or high-risk",
    "pregnancy": "Diabetes in pregnancy",
}
RECENT_INSULIN_DAYS = 30


@dataclass(frozen=True)
class Wearer:
    """What the user stated about the patient, and what the file shows.

    Attributes:
        stated: None if the user has not said.
        has_recent_insulin: Whether insulin is logged in the window or the 30 days before it.
    """

    stated: PatientKind | None = None
    has_recent_insulin: bool = False

    @property
    def is_assumed(self) -> bool:
        """Whether diabetes is taken from the logged insulin, as nothing is stated."""
        return self.stated is None and self.has_recent_insulin

    @property
    def kind(self) -> PatientKind | None:
        """What is stated or assumed; None if neither."""
        return "diabetes" if self.is_assumed else self.stated

    @property
    def has_diabetes(self) -> bool:
        """Whether diabetes of any kind is stated or assumed."""
        return self.kind not in (None, "no-diabetes")

    @property
    def name(self) -> str:
        """Such as ``No diabetes`` or ``Diabetes (assumed)``."""
        return "Diabetes (assumed)" if self.is_assumed else PATIENT_NAMES[self.stated]


def find_wearer(recording: Recording, window: Window, stated: PatientKind | None) -> Wearer:
    """Set what the user stated beside the insulin that is logged in and before a window."""
    readings = recording.between(window.start, window.stop)
    last_dose = readings.insulin[-1] if len(readings.insulin) else readings.earlier_insulin
    is_recent = last_dose is not None and last_dose >= window.start - RECENT_INSULIN_DAYS * DAY
    return Wearer(stated, bool(is_recent))


def as_patient_kind(patient: str | None) -> PatientKind | None:
    """Check the kind of patient that a caller asked for."""
    kinds: dict[str, PatientKind] = {kind: kind for kind in get_args(PatientKind)}
    return None if patient is None else one_of(kinds, patient, "patient")
