"""Set each group beside the control group, by the model's measures and by the usual ones."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, get_args

import numpy as np
import pandas as pd

from glucopi._version import __version__
from glucopi.cohort import statistics
from glucopi.cohort.measures import (
    DELAY,
    MEAN,
    MEASURES,
    OF_THE_MODEL,
    PLAIN,
    SD,
    STRENGTH,
    Measure,
    Measured,
)
from glucopi.cohort.people import Member
from glucopi.cohort.statistics import FEWEST_PEOPLE, Estimate
from glucopi.common.arrays import Floats
from glucopi.common.errors import GlucopiError
from glucopi.finding import Verdict, strength_limit
from glucopi.metrics import Flag
from glucopi.reference import Reference
from glucopi.summary import Summary, strength_columns, summarize_strength

VERDICTS: tuple[Verdict, ...] = ("inside", "too close to call", "outside", "too few peaks")
ADJUSTED = {DELAY: "delay_score_adjusted", STRENGTH: "strength_percent_adjusted"}
"""The keys of the model's measures once mean glucose and its SD are regressed out."""
TABLES = ("groups", "repeatability", "correlations", "people")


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
    """

    groups: tuple[Group, ...]
    repeatability: Agreement
    correlations: Mapping[str, Agreement]
    reference: Reference
    notes: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(group.members)} {group.label}" for group in self.groups)
        return f"<Comparison: {sizes}>"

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
        borrowed = (
            "" if self.reference.healthy_gain else "For strength, the built-in people stood in. "
        )
        return (
            f"{'Some or all of these recordings are simulated. ' * self.simulated}"
            f"Recordings were analysed with glucopi {__version__}, each over its default window of "
            "up to 14 days, or the days that it was saved with. The delay score is the 20% trimmed "
            "mean of I − P over all glucose peaks, each fitted alone with the control model of van "
            "Veen et al. (2020). Control strength is the 20% trimmed geometric mean of the same "
            "fits' total gain, A₁ + A₂, as a percentage of the healthy median. A verdict needs "
            "five peaks, and sets a 90% interval against the limit of "
            f"{self.reference.describe()}: {self.reference.healthy_limit:.2f} for delay, their "
            f"95th percentile, and {strength_limit(self.reference):.0f}% for strength, their 5th. "
            f"{borrowed}Each "
            "subject entered once, by their first readable recording. All measures were compared "
            "on the same people: those with at least one usable peak. An AUC is the chance that a "
            "member of a group has a higher delay score, mean or SD of glucose, or less strength "
            "or time in tight range (3.9 to 7.8 mmol/L), than a member of the group "
            f"“{self.control.name}”. AUCs and their paired differences have 95% percentile "
            f"intervals from {statistics.RESAMPLES:,} seeded bootstrap resamples of people within "
            "groups, or Newcombe's score interval for an AUC of 0 or 1. Repeatability is ICC(1,1) "
            "with its F interval, for strength of its logarithm. Correlations are Spearman's, "
            "plain or partial, with Bonett and Wright's interval. Both pool all groups. No "
            f"interval is given for fewer than {FEWEST_PEOPLE} people, and none is adjusted for "
            "the number of comparisons."
        )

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
        if table not in TABLES:
            raise GlucopiError(f"There is no such table. Choose one of {', '.join(TABLES)}.")
        if table == "groups":
            return [
                _flatten(self._counts(group) | {"measure": key} | _describe(figures))
                | _panel_counts(group)
                for group in self.groups
                for key, figures in group.figures.items()
            ]
        if table == "people":
            return [self._person(member) for group in self.groups for member in group.members]
        if table == "repeatability":
            return self._agreement_rows("icc", self.repeatability)
        return [
            {"column": column} | row
            for column, agreement in self.correlations.items()
            for row in self._agreement_rows("rho", agreement)
        ]

    def to_pandas(self, table: str = "groups") -> pd.DataFrame:
        """Return ``"groups"``, ``"repeatability"``, ``"correlations"`` or ``"people"``."""
        return pd.DataFrame(self.rows(table))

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
        }

    def _agreement_rows(self, name: str, agreement: Agreement) -> list[Summary]:
        shared = {"simulated": self.simulated, "people": agreement.people}
        return [
            _flatten({"measure": key, **shared, name: value, f"{name}_interval": interval})
            for key, (value, interval) in agreement.estimates.items()
            if agreement.people
        ]


def compare_members(
    members: Sequence[Member], control: str, reference: Reference, notes: Iterable[str] = ()
) -> Comparison:
    """Compare each group with the control group."""
    names = order_groups((member.subject.group for member in members), control)
    grouped = {name: [one for one in members if one.subject.group == name] for name in names}
    groups = tuple(_group(name, own, grouped[control], reference) for name, own in grouped.items())
    columns = dict.fromkeys(column for member in members for column in member.subject.numbers)
    return Comparison(
        groups,
        repeatability(((one.first, one.second) for one in members if one.second), reference),
        {column: _correlate(members, column, reference) for column in columns},
        reference,
        (*notes, *_study_notes(groups)),
    )


def order_groups(names: Iterable[str], control: str) -> list[str]:
    """List the groups, the control first, or say why they cannot be compared."""
    if not (groups := sorted(set(names) - {""})):
        raise GlucopiError(
            "No recording that can be read has a group. Give each one in subjects.csv, with the "
            "columns file, subject and group."
        )
    if control not in groups:
        raise GlucopiError(
            f"Nobody with a readable recording is in the control group {control!r}. Name one of "
            f"{', '.join(map(repr, groups))} with --control (in Python, control=)."
        )
    return sorted(groups, key=lambda name: name != control)


def repeatability(pairs: Iterable[tuple[Measured, Measured]], reference: Reference) -> Agreement:
    """Correlate two recordings of each person, among those who have a usable peak in both."""
    both = [pair for pair in pairs if all(one.score for one in pair)]
    estimates = {}
    for measure in MEASURES:
        values = np.array([[one.values(reference)[measure.key] for one in pair] for pair in both])
        scaled = np.log(values) if measure.is_ratio else values
        estimates[measure.key] = statistics.intraclass_correlation(scaled)
    return Agreement(len(both), estimates)


def values_of(members: Iterable[Member], reference: Reference) -> dict[Measure, Floats]:
    """Return each measure of the members' first recordings."""
    rows = [member.first.values(reference) for member in members]
    return {measure: np.array([row[measure.key] for row in rows]) for measure in MEASURES}


def oriented(members: Iterable[Member], reference: Reference) -> dict[Measure, Floats]:
    """Return the same, signed so that higher is less healthy."""
    return {one: one.sign * values for one, values in values_of(members, reference).items()}


def _group(
    name: str, members: Sequence[Member], controls: Sequence[Member], reference: Reference
) -> Group:
    against = [] if members is controls else controls
    scored, others = ([one for one in side if one.first.score] for side in (members, against))
    aucs, leads = statistics.paired_aucs(
        *(np.column_stack([*oriented(side, reference).values()]) for side in (scored, others))
    )
    everyone, every_control = oriented(members, reference), oriented(against, reference)
    figures = {}
    for at, (measure, values) in enumerate(values_of(scored, reference).items()):
        of_all = None
        if against and measure in PLAIN:
            of_all = statistics.auc(everyone[measure], every_control[measure])
        figures[measure.key] = Figures(
            tuple(np.quantile(values, [0.25, 0.5, 0.75]).tolist()) if scored else None,
            aucs[at],
            {own: leads[MEASURES.index(own)][at] for own in OF_THE_MODEL if own != measure},
            of_all,
        )
    verdicts = {own: _count_verdicts(members, own, reference) for own in OF_THE_MODEL}
    return Group(name, tuple(members), verdicts, figures)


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


def _describe(figures: Figures) -> Summary:
    def estimate(name: str, one: Estimate) -> Summary:
        return {name: one.value, f"{name}_interval": one.interval and list(one.interval)}

    lower, median, upper = figures.quartiles or (None, None, None)
    return {
        "median": median,
        "lower_quartile": lower,
        "upper_quartile": upper,
        **estimate("auc", figures.auc),
        **estimate("difference", figures.lead_of(DELAY)),
        "auc_of_all": figures.auc_of_all,
        **estimate("strength_difference", figures.lead_of(STRENGTH)),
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
