"""What a study keeps of one recording: a few numbers, and none of its readings."""

import hashlib
import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from glucopi.finding import Delay, Gain, Score, ScoredPeriod, Strength
from glucopi.metrics import (
    NIGHT_HOURS,
    SHARE_BANDS,
    THRESHOLDS,
    Flag,
    Shares,
    TimedReadings,
    Wearer,
)
from glucopi.reference import Reference
from glucopi.trace import Recording, Window, days_of_readings

_EPISODES_COUNTED = ("low", "very_low", "high", "extended_high")


@dataclass(frozen=True)
class Measured:
    """One window of one recording.

    Attributes:
        score: None with no usable peak.
        gain: None likewise.
        glucose: Each glucose endpoint by its key; NaN where the sensor cannot tell.
        days: Of readings, without the gaps.
        digest: The same for two copies of the same readings.
        day_marks: The same for each day that two exports of one sensor share, in whichever unit.
        is_bounded: Whether many readings are at the sensor's limit.
        reanalysed: Whether release 0.1 saved it, so that the score is not the file's own result.
    """

    window: Window
    score: Score | None
    gain: Gain | None
    glucose: Mapping[str, float]
    days: float
    digest: bytes
    day_marks: frozenset[int] = frozenset()
    flags: tuple[Flag, ...] = ()
    wearer: Wearer = field(default_factory=Wearer)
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


def measure(period: ScoredPeriod) -> Measured:
    """Measure a window. One that release 0.1 saved is scored anew, to compare like with like."""
    recording, metrics, scored = period.recording, period.metrics, period.as_of_today()
    return Measured(
        period.window,
        scored.score,
        scored.gain,
        _glucose_endpoints(period),
        days=period.days,
        digest=hashlib.blake2s(recording.values.tobytes(), digest_size=8).digest(),
        day_marks=_day_marks(recording),
        flags=metrics.flags,
        wearer=metrics.wearer,
        simulated=recording.simulated,
        has_insulin=bool(len(recording.insulin)),
        is_bounded=metrics.is_often_at_limit,
        reanalysed=not period.is_current,
    )


def find_copies(recordings: Sequence[Measured]) -> dict[int, int]:
    """Map each recording that repeats an earlier one's readings, or a third of its days, to it."""
    copies: dict[int, int] = {}
    first_with_digest: dict[bytes, int] = {}
    originals_by_day: dict[int, list[int]] = defaultdict(list)
    for at, one in enumerate(recordings):
        shared_days = Counter(other for mark in one.day_marks for other in originals_by_day[mark])
        likeliest = max(shared_days, key=shared_days.__getitem__, default=None)
        first_with_digest.setdefault(one.digest, at)
        if first_with_digest[one.digest] != at:
            copies[at] = first_with_digest[one.digest]
        elif likeliest is not None and _share_many_days(one, recordings[likeliest]):
            copies[at] = likeliest
        else:
            for mark in one.day_marks:
                originals_by_day[mark].append(at)
    return copies


def _share_many_days(one: Measured, other: Measured) -> bool:
    shared = len(one.day_marks & other.day_marks)
    fewer_days = min(len(one.day_marks), len(other.day_marks))
    # Two strangers can agree on one day by chance.
    return shared > 1 and shared > fewer_days / 3


def _glucose_endpoints(period: ScoredPeriod) -> dict[str, float]:
    """Work out the consensus's endpoints for trials (Battelino et al. 2023)."""
    recording, metrics = period.recording, period.metrics
    plain = ("mean_mmol_l", "sd_mmol_l", "tight_range_percent", "cv_percent", "gmi_percent", "gri")
    endpoints: dict[str, float] = {key: getattr(metrics, key) for key in plain}
    for metric in SHARE_BANDS:
        endpoints[metric] = _share(metrics.shares, metric)
        standard = _share(metrics.workings.standard_shares, metric)
        endpoints[metric.replace("_target_", "_range_")] = standard

    readings = TimedReadings.of(recording)
    is_night = readings.hours < NIGHT_HOURS
    for part, is_in_part in (("night", is_night), ("day", ~is_night)):
        own = readings.where(is_in_part)
        shares = own.shares(THRESHOLDS[recording.unit]) if len(own.clock) else None
        endpoints[f"in_range_{part}_percent"] = _share(shares, "in_target_percent")
        endpoints[f"below_range_{part}_percent"] = _share(shares, "below_target_percent")

    weeks, counts = days_of_readings(recording.times) / 7, metrics.known_episodes
    for kind in _EPISODES_COUNTED:
        number = counts[kind]
        endpoints[f"{kind}_episodes_per_week"] = math.nan if number is None else number / weeks
    return endpoints


def _share(shares: Shares | None, metric: str) -> float:
    return shares.of(metric) if shares and shares.can_tell(*SHARE_BANDS[metric]) else math.nan


def _day_marks(recording: Recording) -> frozenset[int]:
    """Mark each day by its date, and its mean and SD to a fiftieth of a mmol/L."""
    days, which = np.unique(recording.times.astype("datetime64[D]"), return_inverse=True)
    glucose, counts = recording.glucose_mmol_l, np.bincount(which)
    means = np.bincount(which, glucose) / counts
    sds = np.sqrt(np.bincount(which, (glucose - means[which]) ** 2) / counts)
    marks = np.column_stack([days.astype(int), np.round(50 * means), np.round(50 * sds)])
    return frozenset(hash(tuple(mark)) for mark in marks.astype(int).tolist())
