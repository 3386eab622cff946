"""The finding: a window's glucose, control strength and recovery delay, beside a reference."""

from dataclasses import dataclass
from functools import cached_property

from glucopi.finding.delay import Delay
from glucopi.finding.scored import ScoredPeriod
from glucopi.finding.strength import Strength
from glucopi.finding.trimmed import Verdict
from glucopi.reference import Reference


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
