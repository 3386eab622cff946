"""The measures, the statistics, and plain records of their results."""

from glucopi.cohort.compare import statistics
from glucopi.cohort.compare.change import GroupChange, Level
from glucopi.cohort.compare.groups import (
    NoControlError,
    choose_control,
    compare_design,
    repeatability,
)
from glucopi.cohort.compare.measures import (
    ADJUSTED,
    DELAY,
    MAIN_ENDPOINTS,
    MEAN,
    MEASURES,
    OF_THE_MODEL,
    PLAIN,
    SD,
    SHOWN,
    STRENGTH,
    VERDICTS,
    WITH_PEAKS,
    Measure,
    figures_of,
    oriented,
    values_of,
    verdict_of,
)
from glucopi.cohort.compare.results import Agreement, Group, Results, Separation
from glucopi.cohort.compare.statistics import FEWEST_PEOPLE, RESAMPLES, Estimate

__all__ = [
    "ADJUSTED",
    "DELAY",
    "FEWEST_PEOPLE",
    "MAIN_ENDPOINTS",
    "MEAN",
    "MEASURES",
    "OF_THE_MODEL",
    "PLAIN",
    "RESAMPLES",
    "SD",
    "SHOWN",
    "STRENGTH",
    "VERDICTS",
    "WITH_PEAKS",
    "Agreement",
    "Estimate",
    "Group",
    "GroupChange",
    "Level",
    "Measure",
    "NoControlError",
    "Results",
    "Separation",
    "choose_control",
    "compare_design",
    "figures_of",
    "oriented",
    "repeatability",
    "statistics",
    "values_of",
    "verdict_of",
]
