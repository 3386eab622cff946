"""The consensus CGM metrics (Battelino et al. 2019, doi:10.2337/dci19-0028).

Each reading counts for the time it stands for, so gaps and mixed cadences do not bias them.
"""

import operator
from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from glucopi.common.arrays import Floats, Indices
from glucopi.common.wording import count, format_share
from glucopi.metrics.bands import (
    BAND_KEYS,
    BAND_NAMES,
    IN_RANGE,
    THRESHOLDS,
    band_of,
    possible_values,
)
from glucopi.metrics.episodes import EPISODE_BANDS, EpisodeCounts, find_episodes
from glucopi.trace import (
    ENOUGH_COVERAGE,
    STANDARD_DAYS,
    Recording,
    Window,
    coverage,
    from_mmol_l,
    in_real_time,
    minutes_represented,
)

Flag: TypeAlias = Literal["low", "high", "some_low"]

TARGETS_ARE_FOR = "most adults with type 1 or type 2 diabetes"
_TARGETS = {
    "in_range_percent": (">", 70),
    "below_range_percent": ("<", 4),
    "very_low_percent": ("<", 1),
    "above_range_percent": ("<", 25),
    "very_high_percent": ("<", 5),
    "cv_percent": ("≤", 36),
}
_SIGNS = {">": operator.gt, "<": operator.lt, "≤": operator.le}
TARGET_KEYS = tuple(_TARGETS)
_MANY_BEYOND_PERCENT = 2
_MUCH_VERY_LOW_PERCENT = 5
"""Sensors often read low in healthy people, but seldom very low for this much of the time."""


@dataclass(frozen=True)
class Target:
    """A consensus target for diabetes. ``met`` is None where the sensor cannot tell."""

    metric: str
    goal: str
    met: bool | None


class Band(NamedTuple):
    """One band, or several that the sensor cannot tell apart, from ``first`` to ``last``."""

    first: int
    last: int
    percent: float

    @property
    def name(self) -> str:
        """Such as ``High`` or ``High or very high``."""
        return " or ".join(BAND_NAMES[self.first : self.last + 1]).capitalize()


@dataclass(frozen=True)
class Metrics:
    """The standard metrics of a window, as docs/api.md defines them.

    A reading beyond a sensor's limit counts in the nearest band that it can be in. If it could be
    in others too, all their keys are ``unresolved``, and only their sum is known.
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
    diabetes_targets: tuple[Target, ...]
    coverage_percent: float
    days: int
    enough_data: bool
    flags: tuple[Flag, ...]

    def misses(self, metric: str) -> bool:
        """Whether the target for a metric is known to be missed."""
        return any(one.metric == metric and one.met is False for one in self.diabetes_targets)

    @property
    def bands(self) -> list[Band]:
        """The time in each band from the lowest up, with the unresolved ones summed."""
        bands: list[Band] = []
        for number, key in enumerate(BAND_KEYS):
            band = Band(number, number, getattr(self, key))
            if number and {BAND_KEYS[number - 1], key} <= set(self.unresolved):
                below = bands.pop()
                band = Band(below.first, number, below.percent + band.percent)
            bands.append(band)
        return bands

    def can_tell(self, first: int, last: int) -> bool:
        """Whether the sensor can tell the bands from ``first`` to ``last`` from the others."""
        bands = self.bands
        return first in [band.first for band in bands] and last in [band.last for band in bands]

    @property
    def known_episodes(self) -> dict[str, int | None]:
        """The count of each kind of episode; None where the sensor cannot tell."""
        return {
            kind: getattr(self.episodes, kind) if self.can_tell(*bands) else None
            for kind, bands in EPISODE_BANDS.items()
        }

    def describe_episodes(self) -> str:
        """Count every kind of episode in one line."""
        counts = {kind.replace("_", " "): number for kind, number in self.known_episodes.items()}
        return ", ".join(
            f"{name} not known" if number is None else f"{number} {name}"
            for name, number in counts.items()
        )

    @property
    def limit_caveat(self) -> str:
        """Why mean, GMI, SD and CV may be off; empty unless many readings are at a limit."""
        if self.beyond_limit_percent < _MANY_BEYOND_PERCENT:
            return ""
        beyond = format_share(self.beyond_limit_percent)
        return (
            f"Glucose was at or beyond the sensor's limit {beyond} of the time, and counts as "
            "that limit. Mean and GMI may be off, and SD and CV too low."
        )

    @property
    def caveats(self) -> list[str]:
        """Why the figures may be off, or not typical of the person."""
        caveats = [
            f"The sensor cannot tell {band.name.lower().replace(' or ', ' from ')} beyond its "
            f"limit, so only their sum, {format_share(band.percent)}, is known."
            for band in self.bands
            if band.first != band.last
        ]
        if self.limit_caveat:
            caveats.append(self.limit_caveat)
        if not self.enough_data:
            # Coverage is rounded down everywhere, so that 69.8% never reads as the 70% it misses.
            caveats.append(
                "Too little data for these figures to be typical: "
                f"{count(self.days, 'day')}, {int(self.coverage_percent)}% covered. "
                f"The consensus asks for {STANDARD_DAYS} days and {ENOUGH_COVERAGE:.0%}."
            )
        return caveats


def compute_metrics(recording: Recording, window: Window) -> Metrics:
    """Compute the metrics of a window that holds at least two readings."""
    trace, unit = recording.between(window.start, window.stop), recording.unit
    readings, _ = in_real_time(trace)
    glucose, weights = readings.glucose_mmol_l, minutes_represented(readings.times)
    mean = float(np.average(glucose, weights=weights))
    variance = np.average((glucose - mean) ** 2, weights=weights)
    sd = float(np.sqrt(variance * len(glucose) / (len(glucose) - 1)))
    nearest, farthest = possible_values(readings)
    near, far = band_of(nearest, unit), band_of(farthest, unit)
    is_tight = (near == IN_RANGE) & (nearest <= THRESHOLDS[unit].tight)
    beyond = 100 * float(np.average(nearest != farthest, weights=weights))
    figures = _shares(near, weights) | {"cv_percent": 100 * sd / mean}
    at_most = figures | _shares(far, weights)
    if beyond >= _MANY_BEYOND_PERCENT:
        at_most["cv_percent"] = np.inf
    lowest, highest = np.sort([near, far], axis=0)[:, near != far]
    covered = coverage(trace, window)
    metrics = Metrics(
        mean_mmol_l=mean,
        sd_mmol_l=sd,
        gmi_percent=3.31 + 0.02392 * from_mmol_l(mean, "mg/dL"),
        gmi_mmol_mol=12.71 + 4.70587 * mean,
        tight_range_percent=100 * float(np.average(is_tight, weights=weights)),
        beyond_limit_percent=beyond,
        unresolved=tuple(
            key
            for band, key in enumerate(BAND_KEYS)
            if ((lowest <= band) & (band <= highest)).any()
        ),
        episodes=EpisodeCounts(**Counter(episode.kind for episode in find_episodes(readings))),
        diabetes_targets=tuple(_target(key, figures[key], at_most[key]) for key in _TARGETS),
        coverage_percent=100 * covered,
        days=window.days,
        enough_data=window.days >= STANDARD_DAYS and covered >= ENOUGH_COVERAGE,
        flags=(),
        **figures,
    )
    return replace(metrics, flags=_flags(metrics, has_insulin=bool(len(readings.insulin))))


def is_serious(flags: Collection[Flag]) -> bool:
    """Whether any of some flags is an alert."""
    return "low" in flags or "high" in flags


def name_flags(flags: Collection[Flag]) -> str:
    """List some flags for a table's cell."""
    return ", ".join(flags).replace("_", " ") or "none"


def shares_out_of_range(recording: Recording, parts: Indices) -> dict[int, tuple[float, float]]:
    """Return each part's percent of time below range and above, given each reading's part."""
    readings, wall_clock = in_real_time(recording)
    if recording.repeated:
        # A repeated reading goes with the one that the trace has for its time of day.
        parts = parts[np.searchsorted(recording.times[1:], wall_clock, side="right")]
    band = band_of(possible_values(readings)[0], recording.unit)
    weights = minutes_represented(readings.times)
    shares = {
        part: _shares(band[parts == part], weights[parts == part]) for part in set(parts.tolist())
    }
    return {
        part: (own["below_range_percent"], own["above_range_percent"])
        for part, own in shares.items()
    }


def _flags(metrics: Metrics, *, has_insulin: bool) -> tuple[Flag, ...]:
    """Flag the missed targets. Lows are serious only with a further sign that they are real."""
    any_low = metrics.misses("below_range_percent") or metrics.misses("very_low_percent")
    has_further_sign = (
        has_insulin
        or metrics.misses("cv_percent")
        or round(metrics.very_low_percent, 9) >= _MUCH_VERY_LOW_PERCENT
    )
    holds: dict[Flag, bool] = {
        "low": any_low and has_further_sign,
        "high": metrics.misses("above_range_percent") or metrics.misses("very_high_percent"),
        "some_low": any_low and not has_further_sign,
    }
    return tuple(flag for flag, is_raised in holds.items() if is_raised)


def _shares(band: Indices, weights: Floats) -> dict[str, float]:
    minutes = np.bincount(band, weights=weights, minlength=len(BAND_KEYS))
    shares = (100 * minutes / minutes.sum()).tolist()
    return {
        **dict(zip(BAND_KEYS, shares, strict=True)),
        "below_range_percent": sum(shares[:IN_RANGE]),
        "above_range_percent": sum(shares[IN_RANGE + 1 :]),
    }


def _target(metric: str, *possible: float) -> Target:
    sign, limit = _TARGETS[metric]
    outcomes = {_SIGNS[sign](round(value, 9), limit) for value in possible}
    return Target(metric, f"{sign} {limit}%", outcomes.pop() if len(outcomes) == 1 else None)
