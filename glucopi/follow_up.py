"""One person's visits: judged alike, and each set against the one before."""

from collections.abc import Sequence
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
from glucopi.metrics import PATIENT_NAMES, PatientKind
from glucopi.reference import Reference
from glucopi.summary import (
    Summary,
    delay_columns,
    metric_columns,
    strength_columns,
    summarize_delay,
    summarize_metrics,
    summarize_strength,
)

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
        later = range(1, len(self.periods))
        full = [at for at in later if at == open_at or not self.periods[at].is_short]
        return max(full, default=len(later))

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
