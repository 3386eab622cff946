"""What a window says: its glucose, control strength and recovery delay, and reasons for care."""

from glucopi.finding import subsets
from glucopi.finding.cautions import (
    SIMULATED,
    choice_cautions,
    data_cautions,
    explain_distance,
    reference_cautions,
    why_no_fit,
)
from glucopi.finding.day_parts import DayPart, day_parts, name_largest_rises
from glucopi.finding.delay import Delay, Score
from glucopi.finding.followup import Change, compare_gains, compare_scores
from glucopi.finding.lines import Line, Standing, delay_line, strength_line
from glucopi.finding.panel import Panel, glucose_alert, make_panel
from glucopi.finding.placement import Direction, Placement, place
from glucopi.finding.progress import describe_progress, pair_cautions, visit_cautions
from glucopi.finding.region import REGION_SHARE, Region, estimate_region
from glucopi.finding.result import Finding
from glucopi.finding.scored import FEWEST_DAYS, ScoredPeriod, score_period, with_suggestion
from glucopi.finding.strength import Gain, Strength, peak_gain, strength_limit
from glucopi.finding.suggest import average_target, fit_average
from glucopi.finding.trimmed import CONFIDENCE, Verdict

__all__ = [
    "CONFIDENCE",
    "FEWEST_DAYS",
    "REGION_SHARE",
    "SIMULATED",
    "Change",
    "DayPart",
    "Delay",
    "Direction",
    "Finding",
    "Gain",
    "Line",
    "Panel",
    "Placement",
    "Region",
    "Score",
    "ScoredPeriod",
    "Standing",
    "Strength",
    "Verdict",
    "average_target",
    "choice_cautions",
    "compare_gains",
    "compare_scores",
    "data_cautions",
    "day_parts",
    "delay_line",
    "describe_progress",
    "estimate_region",
    "explain_distance",
    "fit_average",
    "glucose_alert",
    "make_panel",
    "name_largest_rises",
    "pair_cautions",
    "peak_gain",
    "place",
    "reference_cautions",
    "score_period",
    "strength_limit",
    "strength_line",
    "subsets",
    "visit_cautions",
    "why_no_fit",
    "with_suggestion",
]
