"""The visits that a tab has for its patient, and which two are on show."""

from dataclasses import dataclass
from functools import cached_property

from glucopi.follow_up import FollowUp
from glucopi.web.state.patient import Visit
from glucopi.web.state.status import digest
from glucopi.web.state.workspace import Workspace


@dataclass(frozen=True)
class OpenVisits:
    """The visits of a tab's patient, the open days among them, oldest first."""

    workspace: Workspace

    @cached_property
    def listed(self) -> list[Visit]:
        """The visits with their files. The open days go before a visit of the same days."""
        patient = self.workspace.require_patient()
        by_days = {visit.window: visit for visit in (*patient.visits, patient.open_visit)}
        return sorted(by_days.values(), key=lambda one: (one.window.first, one.window.last))

    @cached_property
    def follow_up(self) -> FollowUp:
        """The same visits, judged as the open days are."""
        periods = [visit.period for visit in self.listed]
        return FollowUp(periods, self.workspace.reference, self.workspace.require_patient().kind)

    @property
    def open_at(self) -> int:
        """The place of the open days."""
        return self.follow_up.periods.index(self.workspace.require_patient().period)

    def choice_of(self, at: int) -> str:
        """Name the choice to compare a visit. It lapses once a visit comes, goes or moves."""
        return f"{at} of {self._digest}"

    @cached_property
    def _digest(self) -> str:
        return digest([visit.window for visit in self.listed])

    def compared_at(self, asked: object) -> int:
        """Return the place of the later of the two visits on show, by default the latest."""
        for at in range(1, len(self.listed)):
            if asked == self.choice_of(at):
                return at
        return self.follow_up.latest_to_compare(self.open_at)
