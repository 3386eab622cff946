"""Control strength: the model's total gain, A₁ + A₂, against the typical healthy person's.

The delay score is the balance between the two gains. This is their size, which it discards.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from glucopi.control import Fit
from glucopi.finding.trimmed import Interval, Trimmed, Verdict, interval_around, judge, trim
from glucopi.peaks import Peak
from glucopi.reference import HealthyGain, Reference, builtin_reference

DRIFT = 0.1
"""How far a person's ln gain moves from week to week, which more peaks do not average away."""
_SMALLEST_GAIN = 0.001
"""A fit's gains can sum to zero or less, which has no logarithm."""


@dataclass(frozen=True)
class Strength:
    """A gain as a percentage of the typical healthy person's.

    Attributes:
        percent: Lower means weaker control.
        interval: Its 90% interval; None with too few peaks.
        gain: In litre/(15 min · mmol).
        healthy_limit: The percentage that 95% of the healthy reference stay over.
    """

    percent: float
    interval: Interval | None
    gain: float
    healthy_limit: float

    @property
    def verdict(self) -> Verdict:
        """Where the whole interval lies. Outside means weaker."""
        return judge(self.interval, self.healthy_limit, healthy_over=True)


@dataclass(frozen=True)
class Gain(Trimmed):
    """The trimmed mean of the logarithms of a window's gains, before anyone is compared."""

    logarithm: float

    @property
    def gain(self) -> float:
        """In litre/(15 min · mmol)."""
        return math.exp(self.logarithm)

    def percent_of(self, reference: Reference) -> float:
        """Return the gain as a percentage of a reference's median."""
        return _percent(self.logarithm, reference)

    def against(self, reference: Reference) -> Strength:
        """Set the gain beside a reference's."""
        ends = interval_around(self.logarithm, self, drift=DRIFT)
        return Strength(
            self.percent_of(reference),
            ends and (_percent(ends[0], reference), _percent(ends[1], reference)),
            self.gain,
            strength_limit(reference),
        )


def peak_gain(peak: Peak, fit: Fit) -> float:
    """Return A₁ + A₂ of one peak's fit, in litre/(15 min · mmol)."""
    return max((fit.a1 + fit.a2) / max(peak.glucose_mmol_l), _SMALLEST_GAIN)


def mean_gain(gains: Sequence[float]) -> Gain | None:
    """Sum up the gains of single peaks; None if there are none."""
    if not len(gains):
        return None
    logarithms = np.log(gains)
    trimmed = trim(logarithms)
    return Gain(**vars(trimmed), logarithm=float(logarithms[list(trimmed.kept)].mean()))


def strength_limit(reference: Reference) -> float:
    """Return the percentage that 95% of a reference's healthy people stay over."""
    return _percent(_healthy_gain(reference).limit, reference)


def _percent(logarithm: float, reference: Reference) -> float:
    return 100 * math.exp(logarithm - _healthy_gain(reference).median)


def _healthy_gain(reference: Reference) -> HealthyGain:
    """A reference that has no gains borrows those of the built-in people."""
    healthy = reference.healthy_gain or builtin_reference().healthy_gain
    assert healthy
    return healthy
