"""What one browser tab has open."""

from dataclasses import dataclass

from glucopi.analysis import Analysis
from glucopi.cohort import Measured, Origin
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


@dataclass(frozen=True)
class CohortFile:
    """One of many files: its figures, or why it failed.

    Attributes:
        earlier_verdict: The one that release 0.1 saved it with, which no reference changes.
    """

    origin: Origin
    measured: Measured | None = None
    earlier_verdict: str = ""
    notes: tuple[str, ...] = ()
    error: str = ""
    id: str = ""

    @property
    def name(self) -> str:
        """The file's name and, for a table of several people, whose recording this is."""
        return self.origin.name

    def replaces(self, other: "CohortFile") -> bool:
        """Whether this is another try at a file that failed, or the same file again."""
        if self.origin != other.origin or other.measured is None:
            return self.origin == other.origin
        return self.measured is not None and self.measured.digest == other.measured.digest
