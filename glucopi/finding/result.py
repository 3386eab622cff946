"""The finding: a window's glucose, control strength and recovery delay, beside a reference."""

from dataclasses import dataclass
from functools import cached_property

from glucopi.common.wording import format_duration
from glucopi.finding.cautions import data_cautions, reference_cautions
from glucopi.finding.delay import Delay
from glucopi.finding.scored import ScoredPeriod
from glucopi.finding.strength import Strength
from glucopi.finding.trimmed import Verdict
from glucopi.reference import Reference, TypicalPeak
from glucopi.trace import Unit, format_glucose


@dataclass(frozen=True, eq=False)
class Finding:
    """All of a window's peaks, set beside a reference. The chosen peaks play no part."""

    period: ScoredPeriod
    reference: Reference

    @cached_property
    def delay(self) -> Delay | None:
        """The delay score and its limit; None if no peak has a fit."""
        score = self.period.score
        return score.against(self.reference) if score else None

    @cached_property
    def strength(self) -> Strength | None:
        """Control strength and its limit; None if no peak has a fit."""
        gain = self.period.gain
        return gain.against(self.reference) if gain else None

    @property
    def verdict(self) -> Verdict:
        """The delay score's verdict, which is the one that the map draws."""
        return self.delay.verdict if self.delay else "too few peaks"

    @property
    def cautions(self) -> tuple[str, ...]:
        """What changes the reading of this finding."""
        compared = reference_cautions(self.reference, has_limit=self.period.score is not None)
        return (*data_cautions(self.period), *compared)

    def describe_peaks(self, unit: Unit) -> str:
        """Say how high a typical peak rises and how long it lasts, beside the healthy.

        Nothing is said where the peaks are too few, or too often clipped, to be typical.
        """

        def figures(peak: TypicalPeak) -> tuple[str, str]:
            minutes = 5 * round(peak.minutes / 5)
            return format_glucose(peak.rise_mmol_l, unit), format_duration(minutes)

        own = self.period.typical_peak
        if own is None or self.verdict == "too few peaks" or self.period.is_mostly_clipped:
            return ""
        sentence = "A typical scored peak rises {} and lasts {}".format(*figures(own))
        if healthy := self.reference.typical_peak:
            sentence += ", against {} and {} in healthy people".format(*figures(healthy))
        return f"{sentence}."
