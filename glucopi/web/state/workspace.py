"""What one browser tab has open."""

from dataclasses import dataclass
from typing import NamedTuple

from glucopi.analysis import Analysis
from glucopi.cohort.intake import Measured, Origin, Taken, find_copies
from glucopi.common.errors import GlucopiError
from glucopi.finding import Finding
from glucopi.reference import Reference, builtin_reference
from glucopi.trace import Unit
from glucopi.web.state.patient import Patient


@dataclass(frozen=True)
class Workspace:
    """The open patient and the tab's settings.

    Attributes:
        unit: The unit on show. Opening a file sets it to the file's.
        own_reference: A reference that the user loaded in place of the built-in one.
        layers: The reference's other groups that are switched on.
        cohort_size: The number of the cohort's files, which are stored apart, being large.
        cohort_revision: Changes with the cohort's files and labels; empty if there are none.
    """

    patient: Patient | None = None
    unit: Unit = "mmol/L"
    own_reference: Reference | None = None
    layers: frozenset[str] = frozenset()
    cohort_size: int = 0
    cohort_revision: str = ""

    @property
    def tab_reference(self) -> Reference:
        """The reference for new files."""
        return self.own_reference or builtin_reference()

    @property
    def reference(self) -> Reference:
        """The reference for the open patient."""
        return (self.patient and self.patient.reference) or self.tab_reference

    @property
    def finding(self) -> Finding:
        """What all of the open patient's peaks say."""
        return Finding(self.require_patient().period, self.reference)

    @property
    def analysis(self) -> Analysis:
        """The open patient's analysis, with no region but a saved one."""
        return self.require_patient().analysis(self.reference)

    def require_patient(self) -> Patient:
        """Return the open patient, or say that there is none."""
        if self.patient is None:
            raise GlucopiError("No patient is open. Open an export or an example first.")
        return self.patient


class Placed(NamedTuple):
    """What the Cohort page keeps of some days of a recording.

    Attributes:
        earlier_verdict: The one that release 0.1 saved it with, which no reference changes.
    """

    measured: Measured
    earlier_verdict: str
    notes: tuple[str, ...]


@dataclass(frozen=True)
class CohortFile:
    """One of many recordings: its figures, or why it failed. Its id begins with its shelf."""

    taken: Taken[Placed]
    id: str = ""

    @property
    def origin(self) -> Origin:
        """Its file and, in a table of several people, whose it is."""
        return self.taken.origin

    @property
    def label(self) -> str:
        """What a typed group goes by. It outlasts dropping the same zip or table again."""
        is_loose = len(self.origin.identity) == 1 and "/" not in self.origin.file
        return self.id if is_loose else repr(self.origin.identity)

    def shares_readings_with(self, other: "CohortFile") -> bool:
        """Whether both are exports of the same sensor."""
        own, others = (
            [one.measured for one in file.taken.outcomes.values() if isinstance(one, Placed)]
            for file in (self, other)
        )
        return bool(own and others and find_copies([own[0], others[0]]))
