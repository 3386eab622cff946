"""One person's visits: judged alike, and each set against the one before."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from glucopi.analysis import todays_reference
from glucopi.columns import delay_columns, metric_columns, strength_columns
from glucopi.common.csv_text import Row
from glucopi.common.wording import name_a_few
from glucopi.finding import (
    Change,
    Finding,
    ScoredPeriod,
    compare_gains,
    compare_glucose,
    compare_scores,
    reference_cautions,
    visit_cautions,
)
from glucopi.metrics import PATIENT_NAMES, Metrics, PatientKind
from glucopi.reference import Reference

_DIFFERENCES = (
    "mean_mmol_l",
    "sd_mmol_l",
    "in_range_percent",
    "below_range_percent",
    "above_range_percent",
    "in_target_percent",
    "below_target_percent",
    "above_target_percent",
)


@dataclass(frozen=True)
class NumberedVisit:
    """A visit, counted from 1. The first has none before it, and so no changes."""

    number: int
    finding: Finding
    before: ScoredPeriod | None

    @property
    def metrics(self) -> Metrics:
        """Its standard metrics."""
        return self.finding.period.metrics

    @property
    def strength_change(self) -> Change | None:
        """Its control strength over that of the visit before."""
        return compare_gains(self.before.gain, self.finding.period.gain) if self.before else None

    @property
    def delay_change(self) -> Change | None:
        """Its delay score less that of the visit before."""
        return compare_scores(self.before.score, self.finding.period.score) if self.before else None


@dataclass(frozen=True)
class FollowUp:
    """Some periods of one person.

    Attributes:
        periods: Oldest first, as they were opened or saved.
        reference: The people whom every visit is compared with.
        patient: Whose goals every visit is judged by.
    """

    periods: Sequence[ScoredPeriod]
    reference: Reference
    patient: PatientKind | None

    @cached_property
    def visits(self) -> list[Finding]:
        """The periods, all by today's method, on one reference and for one kind of patient."""
        reference = self.reference
        if not reference.has_all_peaks:
            reference = todays_reference(reference)
        alike = [period.as_of_today().for_patient(self.patient) for period in self.periods]
        return [Finding(period, reference) for period in alike]

    @property
    def reanalysed(self) -> list[int]:
        """The places of the periods that were saved with the earlier method."""
        return [at for at, period in enumerate(self.periods) if not period.is_current]

    def latest_to_compare(self, open_at: int) -> int:
        """Return the place of the latest visit, passing over a few stray days unless they are open.

        It is 0 if there is only one visit.
        """
        last = len(self.periods) - 1
        later = range(1, last + 1)
        full = [at for at in later if at == open_at or not self.periods[at].is_short]
        return max(full, default=last)

    @property
    def cautions(self) -> list[str]:
        """What changes the reading of the visits, each thing once."""
        cautions = visit_cautions([visit.period for visit in self.visits])
        if self.reanalysed:
            numbers = name_a_few([str(at + 1) for at in self.reanalysed])
            cautions.append(
                "Saved with the earlier method, and re-analysed here to compare like with like: "
                f"visit {numbers}. No saved file is changed."
            )
        for number, period in enumerate(self.periods, start=1):
            if period.patient not in (None, self.patient):
                cautions.append(
                    f"Visit {number} was saved as “{PATIENT_NAMES[period.patient]}”. Here every "
                    f"visit is judged as “{PATIENT_NAMES[self.patient]}”."
                )
        return [*cautions, *reference_cautions(self.visits[0].reference)]

    @property
    def numbered(self) -> list[NumberedVisit]:
        """Each visit with its number and the one before it."""
        before = [None, *(visit.period for visit in self.visits)]
        return [NumberedVisit(at + 1, visit, before[at]) for at, visit in enumerate(self.visits)]

    def rows(self) -> list[Row]:
        """Describe each visit, and its change from the one before."""
        return [_figures(visit) | _changes(visit) for visit in self.numbered]


def _figures(visit: NumberedVisit) -> Row:
    finding, period = visit.finding, visit.finding.period
    return {
        "visit": visit.number,
        "from": str(period.window.first),
        "to": str(period.window.last),
        "sensor": period.recording.sensor,
        "patient": period.patient,
        "verdict": finding.verdict,
        **delay_columns(finding.delay),
        **metric_columns(period.metrics),
        **strength_columns(finding.strength),
    }


def _changes(visit: NumberedVisit) -> Row:
    earlier, later = visit.before, visit.finding.period
    delay, strength = visit.delay_change, visit.strength_change
    if not (earlier and delay and strength):
        return {}
    row: Row = {}
    for metric in _DIFFERENCES:
        row[f"{metric}_change"] = getattr(later.metrics, metric) - getattr(earlier.metrics, metric)
    row["change"], row["delay_score_change"] = delay.trend, delay.size
    row["strength_change"], row["strength_ratio"] = strength.trend, strength.size

    intervals = {"change": delay.interval, "strength_ratio": strength.interval}
    for metric, change in compare_glucose(earlier, later).items():
        intervals[f"{metric}_change"] = change.interval
    for name, interval in intervals.items():
        row[f"{name}_low"], row[f"{name}_high"] = interval or (None, None)
    return row
