"""The open patient's visits: which there are, which two are compared, and their rows."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from glucopi.analysis import todays_reference
from glucopi.common.wording import name_a_few
from glucopi.finding import (
    Finding,
    ScoredPeriod,
    compare_gains,
    compare_glucose,
    compare_scores,
    reference_cautions,
    visit_cautions,
)
from glucopi.metrics import PATIENT_NAMES
from glucopi.summary import (
    Summary,
    delay_columns,
    metric_columns,
    strength_columns,
    summarize_delay,
    summarize_metrics,
    summarize_strength,
)
from glucopi.web.state.patient import Visit
from glucopi.web.state.status import digest
from glucopi.web.state.workspace import Workspace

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
class FollowUp:
    """The visits of a tab's patient, the open days among them, oldest first."""

    workspace: Workspace

    @cached_property
    def listed(self) -> list[Visit]:
        """The visits with their files. The open days go before a visit of the same days."""
        patient = self.workspace.require_patient()
        by_days = {visit.window: visit for visit in (*patient.visits, patient.open_visit)}
        return sorted(by_days.values(), key=lambda one: (one.window.first, one.window.last))

    @cached_property
    def as_added(self) -> list[ScoredPeriod]:
        """Their periods as they were opened."""
        return [visit.period for visit in self.listed]

    @cached_property
    def visits(self) -> list[Finding]:
        """The same, all by today's method, on one reference and for the open patient's kind."""
        reference = self.workspace.reference
        if not reference.has_all_peaks:
            reference = todays_reference(reference)
        kind = self.workspace.require_patient().kind
        return [Finding(one.as_of_today().for_patient(kind), reference) for one in self.as_added]

    @property
    def open_at(self) -> int:
        """The place of the open days."""
        return self.as_added.index(self.workspace.require_patient().period)

    def choice_of(self, at: int) -> str:
        """Name the choice to compare a visit. It lapses once a visit comes, goes or moves."""
        return f"{at} of {self._digest}"

    @cached_property
    def _digest(self) -> str:
        return digest([visit.window for visit in self.listed])

    def compared_at(self, asked: object) -> int:
        """Return the place of the later of the two visits on show; 0 if there is only one.

        Unless one was chosen, it is the latest, but not a few stray days after the open ones.
        """
        places = range(1, len(self.visits))
        for at in places:
            if asked == self.choice_of(at):
                return at
        full = (at for at in places if at == self.open_at or not self.as_added[at].is_short)
        return max(full, default=len(places))

    @property
    def cautions(self) -> list[str]:
        """What changes the reading of the visits, each thing once."""
        cautions = visit_cautions([visit.period for visit in self.visits])
        if old := [str(at + 1) for at, one in enumerate(self.as_added) if not one.is_current]:
            cautions.append(
                "Saved with the earlier method, and re-analysed here to compare like with like: "
                f"visit {name_a_few(old)}. No saved file is changed."
            )
        patient = self.workspace.require_patient()
        for number, visit in enumerate(self.as_added, start=1):
            if visit.patient not in (None, patient.kind):
                cautions.append(
                    f"Visit {number} was saved as “{PATIENT_NAMES[visit.patient]}”. Here every "
                    f"visit is judged as “{PATIENT_NAMES[patient.kind]}”."
                )
        return [*cautions, *reference_cautions(self.visits[0].reference)]

    def rows(self) -> list[Summary]:
        """Describe each visit, and its change from the one before."""
        rows = [_row(number, visit) for number, visit in enumerate(self.visits, start=1)]
        for (before, row), (earlier, later) in zip(
            pairwise(rows), pairwise(self.visits), strict=True
        ):
            row |= {f"{column}_change": row[column] - before[column] for column in _DIFFERENCES}
            row |= _changes(earlier.period, later.period)
        return rows


def _changes(earlier: ScoredPeriod, later: ScoredPeriod) -> Summary:
    """Give the changes that have an interval."""
    delay = compare_scores(earlier.score, later.score)
    strength = compare_gains(earlier.gain, later.gain)
    row: Summary = {
        "change": delay.trend,
        "delay_score_change": delay.size,
        "strength_change": strength.trend,
        "strength_ratio": strength.size,
    }
    intervals = {"change": delay.interval, "strength_ratio": strength.interval}
    for metric, change in compare_glucose(earlier, later).items():
        intervals[f"{metric}_change"] = change.interval
    for name, interval in intervals.items():
        row[f"{name}_low"], row[f"{name}_high"] = interval or (None, None)
    return row


def _row(number: int, visit: Finding) -> Summary:
    return {
        "visit": number,
        "from": str(visit.period.window.first),
        "to": str(visit.period.window.last),
        "sensor": visit.period.recording.sensor,
        "patient": visit.period.patient,
        "verdict": visit.verdict,
        **delay_columns(summarize_delay(visit.delay)),
        **metric_columns(summarize_metrics(visit.period.metrics)),
        **strength_columns(summarize_strength(visit.strength)),
    }
