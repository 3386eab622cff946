"""Set each group beside the control group, by the model's measures and by the usual ones."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple, get_args

import numpy as np
import pandas as pd

from glucopi.cohort import figures, report, statistics
from glucopi.cohort.change import GroupChange, find_changes, visit_notes
from glucopi.cohort.measures import (
    ADJUSTED,
    DELAY,
    MEAN,
    MEASURES,
    OF_THE_MODEL,
    PLAIN,
    SD,
    STRENGTH,
    VERDICTS,
    Measure,
    Measured,
)
from glucopi.cohort.methods import describe_methods
from glucopi.cohort.people import USE_VISIT, Member, in_several_groups, oriented, values_of
from glucopi.cohort.statistics import Estimate
from glucopi.cohort.subjects import Subject, as_group
from glucopi.common.errors import GlucopiError, one_of
from glucopi.figures.style import Figure, as_unit, to_plotly
from glucopi.finding import Verdict
from glucopi.metrics import Flag
from glucopi.reference import Reference
from glucopi.summary import Summary, strength_columns, summarize_strength
from glucopi.trace import Unit

if TYPE_CHECKING:
    import plotly.graph_objects as go

EVERYONE = "all"
"""The one group of a study that gives none."""
TABLES = ("groups", "repeatability", "correlations", "people", "change")


class Figures(NamedTuple):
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
    figures: Mapping[str, Figures] = field(repr=False)

    @property
    def scored(self) -> list[Member]:
        """The members who have at least one usable peak."""
        return [member for member in self.members if member.first.score]

    @property
    def answered(self) -> int:
        """The number who have enough peaks for a verdict."""
        return len(self.members) - self.verdicts[DELAY]["too few peaks"]

    @property
    def flags(self) -> dict[Flag, int]:
        """The number who have each glucose flag."""
        raised = Counter(flag for member in self.members for flag in member.first.flags)
        return {flag: raised[flag] for flag in get_args(Flag)}

    @property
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
class Comparison:
    """Groups compared.

    Attributes:
        groups: The control group, then the others by name.
        repeatability: Between the two recordings of those who have two.
        correlations: With each numeric column of subjects.csv.
        reference: The people whose limit gives the verdicts.
        notes: Who was left out and why, and what changes the reading.
        left_out: Each listed file that is missing or could not be read, with the reason.
        visits: In order. The first is the baseline.
        changes: From the baseline to each later visit.
    """

    groups: tuple[Group, ...]
    repeatability: Agreement
    correlations: Mapping[str, Agreement]
    reference: Reference
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    visits: tuple[str, ...] = ()
    changes: tuple[GroupChange, ...] = ()

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(group.members)} {group.label}" for group in self.groups)
        return f"<Comparison: {sizes}. {report.in_short(self)}>"

    def _repr_html_(self) -> str:
        return report.as_html(self)

    @property
    def control(self) -> Group:
        """The group that the others are set against."""
        return self.groups[0]

    @property
    def simulated(self) -> bool:
        """Whether anyone is."""
        return any(group.simulated for group in self.groups)

    @property
    def methods(self) -> str:
        """A paragraph for a paper, which names the release and the reference."""
        return describe_methods(self.reference, self.control.name, self.visits, self.simulated)

    def summarize(self) -> list[Summary]:
        """Describe each group with only the types that JSON has."""
        return [
            self._counts(group)
            | {key: _describe(one) for key, one in group.figures.items()}
            | _panel_counts(group)
            for group in self.groups
        ]

    def rows(self, table: str = "groups") -> list[Summary]:
        """List the rows of one of ``TABLES``."""
        one_of(dict.fromkeys(TABLES), table, "table")
        if table == "groups":
            return [
                _flatten(self._counts(group) | {"measure": key} | _describe(one))
                | _panel_counts(group)
                for group in self.groups
                for key, one in group.figures.items()
            ]
        if table == "people":
            return [self._person(member) for group in self.groups for member in group.members]
        if table == "change":
            return [self._change(change) for change in self.changes]
        if table == "repeatability":
            return self._agreement_rows("icc", self.repeatability)
        return [
            {"column": column} | row
            for column, agreement in self.correlations.items()
            for row in self._agreement_rows("rho", agreement)
        ]

    def to_pandas(self, table: str = "groups") -> pd.DataFrame:
        """Return one of ``TABLES``: groups, repeatability, correlations, people or change."""
        return pd.DataFrame(self.rows(table))

    def plot(
        self, chart: str = "strips", *, group: str | None = None, unit: Unit = "mmol/L"
    ) -> "go.Figure":
        """Return one of the app's charts: ``"strips"``, ``"roc"``, ``"change"`` or ``"map"``.

        The ROC curves and the change are those of a ``group``; by default, the first after the
        control.
        """
        groups = {one.name: one for one in self.groups[1:] or self.groups}
        own = one_of(groups, as_group(group or next(iter(groups))), "group")
        charts: dict[str, Callable[[], Figure]] = {
            "strips": lambda: figures.strips_figure(self),
            "roc": lambda: figures.roc_figure(self, own),
            "change": lambda: figures.change_figure(self, own, as_unit(unit)),
            "map": lambda: figures.groups_map(self),
        }
        return to_plotly(one_of(charts, chart, "chart")())

    def _counts(self, group: Group) -> Summary:
        return {
            "group": group.name,
            "control": self.control.name,
            "simulated": group.simulated or self.control.simulated,
            "people": len(group.members),
            "compared": len(group.scored),
            "answered": group.answered,
            **{key.replace(" ", "_"): number for key, number in group.verdicts[DELAY].items()},
        }

    def _person(self, member: Member) -> Summary:
        subject, first, score = member.subject, member.first, member.first.score
        return {
            "subject": subject.id,
            "study": subject.study,
            "group": subject.group,
            "file": subject.file,
            "simulated": first.simulated,
            "reanalysed": first.reanalysed,
            "verdict": first.verdict(DELAY, self.reference),
            "delay_peaks": score.peaks if score else 0,
            **first.values(self.reference),
            **strength_columns(summarize_strength(first.strength(self.reference))),
            "flags": " ".join(first.flags),
            "visit": subject.visit,
        }

    def _change(self, change: GroupChange) -> Summary:
        row = {"group": change.group, "visit": change.visit, "measure": change.measure.key}
        return _flatten(
            {
                **row,
                "people": change.people,
                **_estimate("change", change.change),
                **_estimate("effect", change.effect),
                "baseline": self.visits[0],
                "simulated": self.simulated,
            }
        )

    def _agreement_rows(self, name: str, agreement: Agreement) -> list[Summary]:
        shared = {"simulated": self.simulated, "people": agreement.people}
        return [
            _flatten({"measure": key, **shared, name: value, f"{name}_interval": interval})
            for key, (value, interval) in agreement.estimates.items()
            if agreement.people
        ]


def compare_members(
    members: Sequence[Member],
    control: str,
    reference: Reference,
    notes: Iterable[str] = (),
    visits: Sequence[str] = (),
) -> Comparison:
    """Compare each group with the control group."""
    names = order_groups([member.subject for member in members], control, visits)
    grouped = {name: [one for one in members if one.subject.group == name] for name in names}
    groups = tuple(_group(name, own, grouped[names[0]], reference) for name, own in grouped.items())
    columns = dict.fromkeys(column for member in members for column in member.subject.numbers)
    return Comparison(
        groups,
        repeatability(((one.first, one.second) for one in members if one.second), reference),
        {column: _correlate(members, column, reference) for column in columns},
        reference,
        (*notes, *_study_notes(groups), *visit_notes(members, visits)),
        visits=tuple(visits),
        changes=tuple(find_changes(members, names, visits, reference)),
    )


def order_groups(rows: Sequence[Subject], control: str, visits: Sequence[str] = ()) -> list[str]:
    """List the groups, the control first, or say why they cannot be compared.

    A study with one arm needs no control.
    """
    if not (groups := sorted({row.group for row in rows} - {""})):
        raise GlucopiError("No recording can be read. Add some exports.")
    if control not in groups and not (len(groups) == 1 and (visits[1:] or groups == [EVERYONE])):
        raise GlucopiError(
            f"Nobody with a readable recording is in the control group {control!r}. Name one of "
            f"{', '.join(map(repr, groups))} with --control (in Python, control=)."
            + f" Some subjects are in two groups. {USE_VISIT}"
            * bool(in_several_groups(rows))
        )
    return sorted(groups, key=lambda name: name != control)


def repeatability(pairs: Iterable[tuple[Measured, Measured]], reference: Reference) -> Agreement:
    """Correlate two recordings of each person, among those who have a usable peak in both."""
    both = [pair for pair in pairs if all(one.score for one in pair)]
    estimates = {}
    for measure in MEASURES:
        values = [[one.values(reference)[measure.key] for one in pair] for pair in both]
        estimates[measure.key] = statistics.intraclass_correlation(measure.scaled(values))
    return Agreement(len(both), estimates)


def _group(
    name: str, members: Sequence[Member], controls: Sequence[Member], reference: Reference
) -> Group:
    against = [] if members is controls else controls
    scored, others = ([one for one in side if one.first.score] for side in (members, against))
    aucs, leads = statistics.paired_aucs(
        *(np.column_stack([*oriented(side, reference).values()]) for side in (scored, others))
    )
    everyone, every_control = oriented(members, reference), oriented(against, reference)
    by_measure = {}
    for at, (measure, values) in enumerate(values_of(scored, reference).items()):
        of_all = None
        if against and measure in PLAIN:
            of_all = statistics.auc(everyone[measure], every_control[measure])
        by_measure[measure.key] = Figures(
            tuple(np.quantile(values, [0.25, 0.5, 0.75]).tolist()) if scored else None,
            aucs[at],
            {own: leads[MEASURES.index(own)][at] for own in OF_THE_MODEL if own != measure},
            of_all,
        )
    verdicts = {own: _count_verdicts(members, own, reference) for own in OF_THE_MODEL}
    return Group(name, tuple(members), verdicts, by_measure)


def _count_verdicts(
    members: Sequence[Member], measure: Measure, reference: Reference
) -> dict[Verdict, int]:
    counts = Counter(member.first.verdict(measure, reference) for member in members)
    return {verdict: counts[verdict] for verdict in VERDICTS}


def _correlate(members: Sequence[Member], column: str, reference: Reference) -> Agreement:
    known = [one for one in members if one.first.score and column in one.subject.numbers]
    numbers = np.array([one.subject.numbers[column] for one in known])
    values = values_of(known, reference)
    estimates = {one.key: statistics.rank_correlation(numbers, values[one]) for one in MEASURES}
    for measure, key in ADJUSTED.items():
        own = values[measure]
        estimates[key] = statistics.rank_correlation(numbers, own, values[MEAN], values[SD])
    return Agreement(len(known), estimates)


def _study_notes(groups: Sequence[Group]) -> list[str]:
    studies = {frozenset(member.subject.study for member in group.members) for group in groups}
    mixed = (
        "The groups do not come from the same studies, so sensor, place or treatment may be what "
        "separates them. Compare within one study too."
    )
    return [mixed] if len(studies) > 1 else []


def _estimate(name: str, one: Estimate) -> Summary:
    return {name: one.value, f"{name}_interval": one.interval and list(one.interval)}


def _describe(own: Figures) -> Summary:
    lower, median, upper = own.quartiles or (None, None, None)
    return {
        "median": median,
        "lower_quartile": lower,
        "upper_quartile": upper,
        **_estimate("auc", own.auc),
        **_estimate("difference", own.lead_of(DELAY)),
        "auc_of_all": own.auc_of_all,
        **_estimate("strength_difference", own.lead_of(STRENGTH)),
    }


def _panel_counts(group: Group) -> Summary:
    verdicts = group.verdicts[STRENGTH].items()
    return {
        **{f"strength_{verdict.replace(' ', '_')}": number for verdict, number in verdicts},
        **{f"{flag}_flags": number for flag, number in group.flags.items()},
    }


def _flatten(row: Summary) -> Summary:
    flat: Summary = {}
    for key, value in row.items():
        if (name := key.removesuffix("_interval")) == key:
            flat[key] = value
        else:
            flat[f"{name}_low"], flat[f"{name}_high"] = value or (None, None)
    return flat
