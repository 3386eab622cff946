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
    compare_scores,
    reference_cautions,
    visit_cautions,
)
from glucopi.summary import (
    Summary,
    delay_columns,
    metric_columns,
    strength_columns,
    summarize_delay,
    summarize_metrics,
    summarize_strength,
)
from glucopi.web.state.workspace import Workspace

_DIFFERENCES = (
    *("mean_mmol_l", "sd_mmol_l"),
    *("in_range_percent", "below_range_percent", "above_range_percent"),
)


@dataclass(frozen=True)
class FollowUp:
    """The visits of a tab's patient, the open days among them, oldest first."""

    workspace: Workspace

    @cached_property
    def as_added(self) -> list[ScoredPeriod]:
        """The visits as they were opened."""
        patient = self.workspace.require_patient()
        periods = {period.window: period for period in (*patient.visits, patient.period)}
        return sorted(periods.values(), key=lambda one: (one.window.first, one.window.last))

    @cached_property
    def visits(self) -> list[Finding]:
        """The same, all by today's method and on one reference."""
        reference = self.workspace.reference
        if not reference.has_all_peaks:
            reference = todays_reference(reference)
        return [Finding(period.as_of_today(), reference) for period in self.as_added]

    @property
    def open_at(self) -> int:
        """The place of the open days."""
        return self.as_added.index(self.workspace.require_patient().period)

    def compared_at(self, asked: object) -> int:
        """Return the place of the later of the two visits on show; 0 if there is only one.

        Unless days were asked for, it is the latest, but not a few stray days after the open ones.
        """
        places = range(1, len(self.visits))
        if wanted := [at for at in places if str(self.as_added[at].window) == asked]:
            return wanted[0]
        full = (at for at in places if at == self.open_at or not self.as_added[at].is_short)
        return max(full, default=len(places))

    @property
    def cautions(self) -> list[str]:
        """What changes the reading of the visits, each thing once."""
        old = [str(at + 1) for at, one in enumerate(self.as_added) if not one.is_current]
        reanalysed = (
            f"Saved with the earlier method, and re-analysed here to compare like with like: visit "
            f"{name_a_few(old)}. No saved file is changed."
        )
        return [
            *visit_cautions([visit.period for visit in self.visits]),
            *[reanalysed] * bool(old),
            *reference_cautions(self.visits[0].reference),
        ]

    def rows(self) -> list[Summary]:
        """Describe each visit, and its change from the one before."""
        rows = [_row(number, visit) for number, visit in enumerate(self.visits, start=1)]
        for (before, row), visits in zip(pairwise(rows), pairwise(self.visits), strict=True):
            earlier, later = (visit.period for visit in visits)
            delay = compare_scores(earlier.score, later.score)
            row["change"], row["delay_score_change"] = delay.trend, delay.size
            row["change_low"], row["change_high"] = delay.interval or (None, None)
            row |= {f"{column}_change": row[column] - before[column] for column in _DIFFERENCES}
            strength = compare_gains(earlier.gain, later.gain)
            row["strength_change"], row["strength_ratio"] = strength.trend, strength.size
            row["strength_ratio_low"], row["strength_ratio_high"] = strength.interval or (
                None,
                None,
            )
        return rows


def _row(number: int, visit: Finding) -> Summary:
    return {
        "visit": number,
        "from": str(visit.period.window.first),
        "to": str(visit.period.window.last),
        "sensor": visit.period.recording.sensor,
        "verdict": visit.verdict,
        **delay_columns(summarize_delay(visit.delay)),
        **metric_columns(summarize_metrics(visit.period.metrics)),
        **strength_columns(summarize_strength(visit.strength)),
    }
