"""The consensus CGM metrics of a window: bands, episodes and the daily profile; and its meals."""

from glucopi.metrics.bands import BAND_KEYS, IN_RANGE, THRESHOLDS, VERY_HIGH, VERY_LOW, band_limits
from glucopi.metrics.episodes import EPISODE_BANDS, Episode, EpisodeCounts, find_episodes
from glucopi.metrics.meals import BACK_WITHIN_MMOL_L, RISE_MINUTES, Meal, find_meals
from glucopi.metrics.profile import PROFILE_PERCENTILES, DailyProfile, daily_profile
from glucopi.metrics.standard import (
    TARGET_KEYS,
    TARGETS_ARE_FOR,
    Flag,
    Metrics,
    compute_metrics,
    is_serious,
    name_flags,
    shares_out_of_range,
)

__all__ = [
    "BACK_WITHIN_MMOL_L",
    "BAND_KEYS",
    "EPISODE_BANDS",
    "IN_RANGE",
    "PROFILE_PERCENTILES",
    "RISE_MINUTES",
    "TARGETS_ARE_FOR",
    "TARGET_KEYS",
    "THRESHOLDS",
    "VERY_HIGH",
    "VERY_LOW",
    "DailyProfile",
    "Episode",
    "EpisodeCounts",
    "Flag",
    "Meal",
    "Metrics",
    "band_limits",
    "compute_metrics",
    "daily_profile",
    "find_episodes",
    "find_meals",
    "is_serious",
    "name_flags",
    "shares_out_of_range",
]
