"""What a comparison keeps of one recording: a few numbers, and none of its readings."""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glucopi.common.arrays import Floats
from glucopi.finding import Delay, Gain, Score, ScoredPeriod, Strength, Verdict
from glucopi.metrics import Flag
from glucopi.reference import Reference
from glucopi.trace import Recording, Window


class Measure(NamedTuple):
    """A figure of a recording.

    Attributes:
        sign: 1 if its higher side is the less healthy, else -1.
        is_ratio: Whether it varies in proportion, so that differences are taken of its logarithm.
    """

    key: str
    title: str
    sign: int = 1
    is_ratio: bool = False

    def scaled(self, values: ArrayLike) -> Floats:
        """Return values on the scale on which they are subtracted."""
        return np.log(values, dtype=float) if self.is_ratio else np.asarray(values, dtype=float)


STRENGTH = Measure("strength_percent", "control strength", -1, is_ratio=True)
DELAY = Measure("delay_score", "delay score")
MEAN = Measure("mean_mmol_l", "mean glucose")
SD = Measure("sd_mmol_l", "SD of glucose")
TIGHT = Measure("tight_range_percent", "time in tight range", -1)

MEASURES = (DELAY, MEAN, SD, TIGHT, STRENGTH)
"""In the order of the released tables."""
OF_THE_MODEL = (STRENGTH, DELAY)
PLAIN = (MEAN, SD, TIGHT)
SHOWN = (*OF_THE_MODEL, *PLAIN)
"""In the order in which people read them."""
VERDICTS: tuple[Verdict, ...] = ("inside", "too close to call", "outside", "too few peaks")
ADJUSTED = {DELAY: "delay_score_adjusted", STRENGTH: "strength_percent_adjusted"}
"""The keys of the model's measures once mean glucose and its SD are regressed out."""


@dataclass(frozen=True)
class Measured:
    """One window of one recording.

    Attributes:
        score: None with no usable peak.
        gain: None likewise.
        days: Of readings, without the gaps.
        digest: The same for two copies of the same readings.
        day_marks: The same for each day that two exports of one sensor share, in whichever unit.
        is_bounded: Whether many readings are at the sensor's limit.
        reanalysed: Whether release 0.1 saved it, so that the score is not the file's own result.
    """

    window: Window
    score: Score | None
    gain: Gain | None
    mean_mmol_l: float
    sd_mmol_l: float
    tight_range_percent: float
    days: float
    digest: bytes
    day_marks: frozenset[int] = frozenset()
    flags: tuple[Flag, ...] = ()
    simulated: bool = False
    has_insulin: bool = False
    is_bounded: bool = False
    reanalysed: bool = False

    def delay(self, reference: Reference) -> Delay | None:
        """Set the delay score beside a reference."""
        return self.score.against(reference) if self.score else None

    def strength(self, reference: Reference) -> Strength | None:
        """Set the gain beside a reference."""
        return self.gain.against(reference) if self.gain else None

    def verdict(self, measure: Measure, reference: Reference) -> Verdict:
        """Return the verdict on one of the model's two measures."""
        result = self.strength(reference) if measure == STRENGTH else self.delay(reference)
        return result.verdict if result else "too few peaks"

    def values(self, reference: Reference) -> dict[str, float]:
        """Return each of ``MEASURES`` by its key. The model's are NaN with no usable peak."""
        return {
            DELAY.key: self.score.score if self.score else math.nan,
            **{one.key: getattr(self, one.key) for one in PLAIN},
            STRENGTH.key: self.gain.percent_of(reference) if self.gain else math.nan,
        }


def measure(period: ScoredPeriod) -> Measured:
    """Measure a window. One that release 0.1 saved is scored anew, to compare like with like."""
    recording, metrics, scored = period.recording, period.metrics, period.as_of_today()
    return Measured(
        period.window,
        scored.score,
        scored.gain,
        metrics.mean_mmol_l,
        metrics.sd_mmol_l,
        metrics.tight_range_percent,
        days=period.days,
        digest=hashlib.blake2s(recording.values.tobytes(), digest_size=8).digest(),
        day_marks=_day_marks(recording),
        flags=metrics.flags,
        simulated=recording.simulated,
        has_insulin=bool(len(recording.insulin)),
        is_bounded=metrics.is_often_at_limit,
        reanalysed=not period.is_current,
    )


def find_copies(recordings: Sequence[Measured]) -> dict[int, int]:
    """Map each recording that repeats an earlier one's readings, or a third of its days, to it."""
    copies, by_digest, by_day = {}, dict[bytes, int](), defaultdict[int, list[int]](list)
    for at, one in enumerate(recordings):
        shared = Counter(other for mark in one.day_marks for other in by_day[mark])
        for other, days in shared.most_common(1):
            # Two strangers can agree on one day by chance.
            if days > max(1, min(len(one.day_marks), len(recordings[other].day_marks)) / 3):
                copies[at] = other
        if by_digest.setdefault(one.digest, at) != at:
            copies[at] = by_digest[one.digest]
        for mark in () if at in copies else one.day_marks:
            by_day[mark].append(at)
    return copies


def _day_marks(recording: Recording) -> frozenset[int]:
    """Mark each day by its date, and its mean and SD to a fiftieth of a mmol/L."""
    days, which = np.unique(recording.times.astype("datetime64[D]"), return_inverse=True)
    glucose, counts = recording.glucose_mmol_l, np.bincount(which)
    means = np.bincount(which, glucose) / counts
    sds = np.sqrt(np.bincount(which, (glucose - means[which]) ** 2) / counts)
    marks = np.column_stack([days.astype(int), np.round(50 * means), np.round(50 * sds)])
    return frozenset(hash(tuple(mark)) for mark in marks.astype(int).tolist())
