"""The measured recordings, grouped by study and by person."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import combinations

from numpy.typing import ArrayLike

from glucopi.reference import HEALTHY
from validation.estimates import Sample
from validation.measure import Measured

MSS, HALL, SHANGHAI = "mss2023", "hall2018", "shanghai2023"
TYPE_2, PREDIABETES = "type 2", "prediabetes"


@dataclass(frozen=True)
class Cohorts:
    """Every recording, in the order of subjects.csv."""

    recordings: tuple[Measured, ...]

    def sensors(self, study: str | None = None, group: str | None = None) -> list[Measured]:
        """List the recordings of a study, a group, or both."""
        return [
            measured
            for measured in self.recordings
            if study in (None, measured.subject.study) and group in (None, measured.subject.group)
        ]

    def people(self, study: str | None = None, group: str | None = None) -> list[Measured]:
        """List each person's first recording."""
        first: dict[tuple[str, str], Measured] = {}
        for measured in self.sensors(study, group):
            first.setdefault(measured.person, measured)
        return list(first.values())

    @property
    def healthy(self) -> list[Measured]:
        """The people of the healthy reference."""
        return self.people(group=HEALTHY)

    @property
    def groups(self) -> dict[str, list[Measured]]:
        """The people of each group, by a name for a table."""
        return {
            f"Healthy, {MSS}": self.people(MSS),
            f"Healthy, {HALL}": self.people(HALL, HEALTHY),
            f"Prediabetes, {HALL}": self.people(HALL, PREDIABETES),
            f"Type 2, {HALL}": self.people(HALL, TYPE_2),
            f"Type 2, {SHANGHAI}": self.people(SHANGHAI),
        }

    @property
    def worn_together(self) -> list[tuple[Measured, Measured]]:
        """Pairs of sensors that one person wore at the same time."""
        return [
            (first, second)
            for first, second in combinations(self.sensors(MSS), 2)
            if first.person == second.person and _overlap(first, second)
        ]


def sample(recordings: Iterable[Measured], value: Callable[[Measured], ArrayLike]) -> Sample:
    """Take a value from each recording, remembering whose it is."""
    return Sample.of((measured.person, value(measured)) for measured in recordings)


def _overlap(first: Measured, second: Measured) -> bool:
    """Whether the two windows share most of the shorter one."""
    if not (first.analysis and second.analysis):
        return False
    one, other = first.analysis.window, second.analysis.window
    shared_days = (min(one.last, other.last) - max(one.first, other.first)).days + 1
    return shared_days > min(one.days, other.days) / 2
