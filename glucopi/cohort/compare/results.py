"""What came of a comparison, as plain records."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, get_args

from glucopi.cohort.compare.change import GroupChange
from glucopi.cohort.compare.measures import DELAY, Measure
from glucopi.cohort.compare.statistics import Estimate
from glucopi.cohort.intake import Design, Measured, Member
from glucopi.finding import Verdict
from glucopi.metrics import Flag
from glucopi.reference import Reference


class Separation(NamedTuple):
    """One measure in one group.

    Attributes:
        quartiles: The lower, the median and the upper; None if nobody has a score.
        auc: Against the control group.
        leads: For each of the model's other measures, its AUC less this one's.
        auc_of_all: The AUC with the people who have no usable peak, too; None for the model's.
    """

    quartiles: tuple[float, float, float] | None
    auc: Estimate
    leads: Mapping[Measure, Estimate]
    auc_of_all: float | None

    def lead_of(self, measure: Measure) -> Estimate:
        """Return how far one of the model's measures is ahead of this one."""
        return self.leads.get(measure, Estimate())


@dataclass(frozen=True)
class Group:
    """One group. ``figures`` rest on the ``scored`` members, for every measure alike."""

    name: str
    members: tuple[Member, ...] = field(repr=False)
    verdicts: Mapping[Measure, Mapping[Verdict, int]]
    figures: Mapping[str, Separation] = field(repr=False)

    @property
    def scored(self) -> list[Member]:
        """The members who have at least one usable peak."""
        return [member for member in self.members if member.first.score]

    @property
    def scored_recordings(self) -> list[Measured]:
        """Their recordings by which groups are compared."""
        return [member.first for member in self.scored]

    @property
    def answered(self) -> int:
        """The number who have enough peaks for a verdict."""
        return len(self.members) - self.verdicts[DELAY]["too few peaks"]

    @property
    def flags(self) -> dict[Flag, int]:
        """The number who have each glucose flag."""
        raised = Counter(flag for member in self.members for flag in member.first.flags)
        return {flag: raised[flag] for flag in get_args(Flag)}

    @cached_property
    def simulated(self) -> bool:
        """Whether any member is."""
        return any(member.simulated for member in self.members)

    @property
    def label(self) -> str:
        """The name, marked if any member is simulated."""
        if not self.simulated:
            return self.name
        every = all(member.simulated for member in self.members)
        return f"{self.name} ({'' if every else 'partly '}simulated)"


class Agreement(NamedTuple):
    """A correlation for each measure, all on the same number of people."""

    people: int
    estimates: Mapping[str, Estimate]


@dataclass(frozen=True, eq=False, repr=False)
class Results:
    """Groups and visits compared.

    Attributes:
        groups: The control group, then the others by name.
        repeatability: Between the two recordings of those who have two.
        correlations: With each numeric column of the list.
        reference: The people whose limit gives the verdicts.
        notes: Who was left out and why, and what changes the reading.
        changes: From the baseline to each other visit, for each of the ``endpoints``.
    """

    design: Design
    groups: tuple[Group, ...]
    repeatability: Agreement
    correlations: Mapping[str, Agreement]
    reference: Reference
    notes: tuple[str, ...] = ()
    endpoints: tuple[Measure, ...] = ()
    changes: tuple[GroupChange, ...] = ()

    @property
    def control(self) -> Group:
        """The group that the others are set against."""
        return self.groups[0]

    @property
    def compared(self) -> tuple[Group, ...]:
        """The groups beside the control, or else the only one."""
        return self.groups[1:] or self.groups

    @property
    def left_out(self) -> tuple[str, ...]:
        """Each listed recording that is missing or could not be read, with the reason."""
        return self.design.left_out

    @cached_property
    def simulated(self) -> bool:
        """Whether anyone is."""
        return any(group.simulated for group in self.groups)

    def visits_of(self, group: Group) -> list[str]:
        """List the visits at which a group has a change from the baseline."""
        return list(self._changes_by_group.get(group.name, {}))

    def changes_of(self, group: Group, visit: str) -> Mapping[Measure, GroupChange]:
        """Return a group's changes at one visit; none if nobody of it has both visits."""
        return self._changes_by_group.get(group.name, {}).get(visit, {})

    @cached_property
    def _changes_by_group(self) -> dict[str, dict[str, dict[Measure, GroupChange]]]:
        nested: dict[str, dict[str, dict[Measure, GroupChange]]] = {}
        for change in self.changes:
            by_visit = nested.setdefault(change.group, {})
            by_measure = by_visit.setdefault(change.visit, {})
            by_measure[change.measure] = change
        return nested
