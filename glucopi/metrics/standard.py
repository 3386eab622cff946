"""The consensus CGM metrics (Battelino et al. 2019, doi:10.2337/dci19-0028).

Each reading counts for the time it stands for, so gaps and mixed cadences do not bias them.
"""

import math
from collections import Counter
from dataclasses import dataclass, field

import numpy as np

from glucopi.metrics.bands import BAND_KEYS, IN_RANGE, THRESHOLDS, TIGHT_UP_TO, thresholds_of
from glucopi.metrics.episodes import EPISODE_BANDS, Episode, EpisodeCounts, find_episodes
from glucopi.metrics.goals import (
    LOW_GOALS,
    MUCH_BELOW,
    MUCH_VERY_LOW,
    USUAL_GOALS,
    Flag,
    Goal,
    GoalCheck,
    check_goal,
    goals_of,
    is_serious,
    raise_flags,
)
from glucopi.metrics.lows import Lows, sum_up_lows
from glucopi.metrics.shares import SHARE_BANDS, Shares, TimedReadings
from glucopi.metrics.wearer import PatientKind, Wearer, find_wearer
from glucopi.trace import (
    ENOUGH_COVERAGE,
    STANDARD_DAYS,
    Recording,
    Window,
    coverage,
    from_mmol_l,
    name_limits,
)

TARGET_KEYS = tuple(metric.replace("_target_", "_range_") for metric in USUAL_GOALS)
"""The metrics of ``diabetes_targets``, which go by the standard range for every patient."""
MANY_BEYOND_PERCENT = 2
"""With this much of the time beyond a sensor's limit, mean and SD cannot be trusted."""

_GRI_WEIGHTS = (3.0, 2.4, 0.0, 0.8, 1.6)
"""Of the five bands (Klonoff et al. 2022, doi:10.1177/19322968221085273)."""


@dataclass(frozen=True)
class Workings:
    """What the pages draw and word, beyond the published figures.

    Attributes:
        shares: The time in each band, by the patient's own range.
        standard_shares: The same by the standard range.
        limit: Which of the sensor's limits some readings are beyond, in words.
    """

    wearer: Wearer
    shares: Shares
    standard_shares: Shares
    episodes: tuple[Episode, ...]
    lows: Lows
    limit: str


@dataclass(frozen=True)
class Metrics:
    """The standard metrics of a window, as docs/api.md defines them.

    Those with "range" in their name go by the standard range, and those with "target" by the
    patient's. A reading beyond a sensor's limit counts in the nearest band that it can be in.
    """

    mean_mmol_l: float
    sd_mmol_l: float
    cv_percent: float
    gmi_percent: float
    gmi_mmol_mol: float
    very_low_percent: float
    low_percent: float
    in_range_percent: float
    high_percent: float
    very_high_percent: float
    below_range_percent: float
    above_range_percent: float
    tight_range_percent: float
    beyond_limit_percent: float
    unresolved: tuple[str, ...]
    episodes: EpisodeCounts
    diabetes_targets: tuple[GoalCheck, ...]
    coverage_percent: float
    days: int
    enough_data: bool
    flags: tuple[Flag, ...]
    target_range_mmol_l: tuple[float, float]
    in_target_percent: float
    below_target_percent: float
    above_target_percent: float
    targets: tuple[GoalCheck, ...]
    gri: float
    nights_with_low: int
    nights: int
    longest_low_minutes: float
    workings: Workings = field(repr=False)

    @property
    def wearer(self) -> Wearer:
        """Whose range and goals these are."""
        return self.workings.wearer

    @property
    def shares(self) -> Shares:
        """The time in each band, by the patient's range."""
        return self.workings.shares

    @property
    def missed(self) -> list[str]:
        """The metrics whose goals the patient is known to miss."""
        return [target.metric for target in self.targets if target.met is False]

    @property
    def missed_goals_alarm(self) -> bool:
        """Whether a miss matters. Without diabetes, it does only beside a serious flag."""
        return self.wearer.has_diabetes or is_serious(self.flags)

    @property
    def misses_low_goal(self) -> bool:
        """Whether there is too much time below range, or very low."""
        return any(metric in LOW_GOALS for metric in self.missed)

    @property
    def has_severe_low_with_diabetes(self) -> bool:
        """Whether someone with diabetes has a very low or extended episode, goals met or not."""
        return self.wearer.has_diabetes and self.episodes.very_low + self.episodes.extended_low > 0

    @property
    def is_often_at_limit(self) -> bool:
        """Whether so many readings are beyond the sensor's limit that mean and SD may be off."""
        return self.beyond_limit_percent >= MANY_BEYOND_PERCENT

    @property
    def known_episodes(self) -> dict[str, int | None]:
        """The count of each kind of episode; None where the sensor cannot tell."""
        can_tell = self.workings.standard_shares.can_tell
        return {
            kind: getattr(self.episodes, kind) if can_tell(*bands) else None
            for kind, bands in EPISODE_BANDS.items()
        }


def compute_metrics(
    recording: Recording, window: Window, patient: PatientKind | None = None
) -> Metrics:
    """Compute the metrics of a window that holds at least two readings."""
    trace, unit = recording.between(window.start, window.stop), recording.unit
    wearer = find_wearer(trace, window, patient)
    readings, episodes = TimedReadings.of(trace), find_episodes(trace)

    mean, sd = readings.mean_mmol_l, _standard_deviation(readings)
    cv = 100 * sd / mean
    is_beyond = readings.nearest != readings.farthest
    beyond = readings.percent_of_time(is_beyond)
    possible_cv = (cv, math.inf if beyond >= MANY_BEYOND_PERCENT else cv)

    standard = readings.shares(THRESHOLDS[unit])
    own_thresholds = thresholds_of(wearer, unit)
    own = standard if own_thresholds == THRESHOLDS[unit] else readings.shares(own_thresholds)
    is_in_range = THRESHOLDS[unit].band_of(readings.nearest) == IN_RANGE
    is_tight = is_in_range & (readings.nearest <= TIGHT_UP_TO[unit])

    usual_targets = _check_goals(USUAL_GOALS, standard, possible_cv)
    targets = _check_goals(goals_of(wearer), own, possible_cv)
    missed = [target.metric for target in targets if target.met is False]
    lows_are_serious = wearer.has_diabetes or _has_further_sign(trace, own, missed)

    lows, covered = sum_up_lows(readings, episodes), coverage(trace, window)
    very_low, low, in_range, high, very_high = standard.percents
    target_range = thresholds_of(wearer, "mmol/L")
    return Metrics(
        mean_mmol_l=mean,
        sd_mmol_l=sd,
        cv_percent=cv,
        gmi_percent=3.31 + 0.02392 * from_mmol_l(mean, "mg/dL"),
        gmi_mmol_mol=12.71 + 4.70587 * mean,
        very_low_percent=very_low,
        low_percent=low,
        in_range_percent=in_range,
        high_percent=high,
        very_high_percent=very_high,
        below_range_percent=very_low + low,
        above_range_percent=high + very_high,
        tight_range_percent=readings.percent_of_time(is_tight),
        beyond_limit_percent=beyond,
        unresolved=tuple(BAND_KEYS[band] for band in standard.unresolved),
        episodes=EpisodeCounts(**Counter(episode.kind for episode in episodes)),
        diabetes_targets=tuple(
            GoalCheck(key, target.goal, target.met)
            for key, target in zip(TARGET_KEYS, usual_targets, strict=True)
        ),
        coverage_percent=100 * covered,
        days=window.days,
        enough_data=window.days >= STANDARD_DAYS and covered >= ENOUGH_COVERAGE,
        flags=raise_flags(missed, lows_are_serious=lows_are_serious),
        target_range_mmol_l=(target_range.low, target_range.high),
        in_target_percent=own.of("in_target_percent"),
        below_target_percent=own.of("below_target_percent"),
        above_target_percent=own.of("above_target_percent"),
        targets=targets,
        gri=min(float(np.dot(_GRI_WEIGHTS, standard.percents)), 100.0),
        nights_with_low=lows.nights_with_low,
        nights=lows.nights,
        longest_low_minutes=lows.longest_minutes,
        workings=Workings(
            wearer=wearer,
            shares=own,
            standard_shares=standard,
            episodes=tuple(episodes),
            lows=lows,
            limit=name_limits(readings.glucose_mmol_l[is_beyond]),
        ),
    )


def _standard_deviation(readings: TimedReadings) -> float:
    deviations, n = readings.glucose_mmol_l - readings.mean_mmol_l, len(readings.minutes)
    variance = np.average(deviations**2, weights=readings.minutes)
    return float(np.sqrt(variance * n / (n - 1)))


def _check_goals(
    goals: dict[str, Goal], shares: Shares, possible_cv: tuple[float, float]
) -> tuple[GoalCheck, ...]:
    return tuple(
        check_goal(metric, goal, shares.possible(metric) if metric in SHARE_BANDS else possible_cv)
        for metric, goal in goals.items()
    )


def _has_further_sign(trace: Recording, shares: Shares, missed: list[str]) -> bool:
    """Whether lows in someone without known diabetes are likely to be real."""
    return (
        len(trace.insulin) > 0
        or "cv_percent" in missed
        or not MUCH_VERY_LOW.is_met_by(shares.of("very_low_percent"))
        or not MUCH_BELOW.is_met_by(shares.of("below_target_percent"))
    )
