"""What a window says: its glucose, control strength and recovery delay, and reasons for care.

The modules here work out the numbers. Those in ``words`` put them into sentences.
"""

from glucopi.finding import subsets
from glucopi.finding.change import Change, compare_gains, compare_glucose, compare_scores
from glucopi.finding.day_parts import DayPart, day_parts
from glucopi.finding.delay import Delay, Score
from glucopi.finding.region import REGION_SHARE, Region, estimate_region
from glucopi.finding.result import Finding
from glucopi.finding.scored import ScoredPeriod, score_period, with_suggestion
from glucopi.finding.strength import Gain, Strength, peak_gain, strength_limit
from glucopi.finding.suggest import average_target, fit_average
from glucopi.finding.trimmed import CONFIDENCE, Verdict
from glucopi.finding.words.cautions import (
    all_notices,
    choice_cautions,
    data_cautions,
    explain_distance,
    finding_cautions,
    reference_cautions,
    why_no_fit,
)
from glucopi.finding.words.headline import Mark, missed_lows_and_highs
from glucopi.finding.words.lines import Line, Standing, delay_line, model_lines, strength_line
from glucopi.finding.words.panel import Panel, make_panel
from glucopi.finding.words.placement import Direction, Placement, place
from glucopi.finding.words.progress import ComparedFigure, describe_progress
from glucopi.finding.words.typical_peak import describe_peaks
from glucopi.finding.words.visit_cautions import INTERVALS_LEAVE_OUT, pair_cautions, visit_cautions

__all__ = [
    "CONFIDENCE",
    "INTERVALS_LEAVE_OUT",
    "REGION_SHARE",
    "Change",
    "ComparedFigure",
    "DayPart",
    "Delay",
    "Direction",
    "Finding",
    "Gain",
    "Line",
    "Mark",
    "Panel",
    "Placement",
    "Region",
    "Score",
    "ScoredPeriod",
    "Standing",
    "Strength",
    "Verdict",
    "all_notices",
    "average_target",
    "choice_cautions",
    "compare_gains",
    "compare_glucose",
    "compare_scores",
    "data_cautions",
    "day_parts",
    "delay_line",
    "describe_peaks",
    "describe_progress",
    "estimate_region",
    "explain_distance",
    "finding_cautions",
    "fit_average",
    "make_panel",
    "missed_lows_and_highs",
    "model_lines",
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
