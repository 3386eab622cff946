"""A window's glucose as doctors read it: bands, goals, episodes, days, patterns and meals."""

from glucopi.metrics.bands import (
    BAND_KEYS,
    HIGH,
    IN_RANGE,
    LOW,
    THRESHOLDS,
    TIGHT_UP_TO,
    VERY_HIGH,
    VERY_LOW,
    Thresholds,
    possible_values,
    thresholds_of,
)
from glucopi.metrics.days import DayFigures, figures_by_day
from glucopi.metrics.episodes import (
    EPISODE_BANDS,
    Episode,
    by_severity,
    find_episodes,
)
from glucopi.metrics.goals import (
    HIGH_GOALS,
    LOW_GOALS,
    USUAL_GOALS,
    Flag,
    is_serious,
    name_flags,
)
from glucopi.metrics.lows import NIGHT_HOURS
from glucopi.metrics.meals import BACK_WITHIN_MMOL_L, RISE_MINUTES, Meal, find_meals
from glucopi.metrics.patterns import Pattern, find_patterns, largest_patterns
from glucopi.metrics.profile import PROFILE_PERCENTILES, DailyProfile, daily_profile
from glucopi.metrics.shares import SHARE_BANDS, Band, Shares, TimedReadings
from glucopi.metrics.standard import TARGET_KEYS, Metrics, compute_metrics
from glucopi.metrics.wearer import (
    PATIENT_NAMES,
    RECENT_INSULIN_DAYS,
    PatientKind,
    Wearer,
    as_patient_kind,
)
from glucopi.metrics.words import (
    GOAL_NAMES,
    caveats,
    describe_episodes,
    describe_lows,
    gmi_caution,
    write_extreme,
    write_percent,
)

__all__ = [
    "BACK_WITHIN_MMOL_L",
    "BAND_KEYS",
    "EPISODE_BANDS",
    "GOAL_NAMES",
    "HIGH",
    "HIGH_GOALS",
    "IN_RANGE",
    "LOW",
    "LOW_GOALS",
    "NIGHT_HOURS",
    "PATIENT_NAMES",
    "PROFILE_PERCENTILES",
    "RECENT_INSULIN_DAYS",
    "RISE_MINUTES",
    "SHARE_BANDS",
    "TARGET_KEYS",
    "THRESHOLDS",
    "TIGHT_UP_TO",
    "USUAL_GOALS",
    "VERY_HIGH",
    "VERY_LOW",
    "Band",
    "DailyProfile",
    "DayFigures",
    "Episode",
    "Flag",
    "Meal",
    "Metrics",
    "PatientKind",
    "Pattern",
    "Shares",
    "Thresholds",
    "TimedReadings",
    "Wearer",
    "as_patient_kind",
    "by_severity",
    "caveats",
    "compute_metrics",
    "daily_profile",
    "describe_episodes",
    "describe_lows",
    "figures_by_day",
    "find_episodes",
    "find_meals",
    "find_patterns",
    "gmi_caution",
    "is_serious",
    "largest_patterns",
    "name_flags",
    "possible_values",
    "thresholds_of",
    "write_extreme",
    "write_percent",
]
