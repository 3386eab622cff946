"""A person's readings: their units, the days that are analysed, and the 15-minute grid."""

from glucopi.trace.clock import in_real_time, minus_offsets, on_wall_clock, repeated_notice
from glucopi.trace.coverage import (
    MINUTES_A_DAY,
    days_of_readings,
    minutes_represented,
    total_minutes,
)
from glucopi.trace.doses import DOSE_KINDS, LONG, RAPID, UNKNOWN_KIND, Doses
from glucopi.trace.grid import LONGEST_BRIDGE, STEP, STEP_MINUTES, Segment, break_indices, to_grid
from glucopi.trace.limits import is_lower_limit, name_limits
from glucopi.trace.recording import FORMAT_NAMES, Recording, Repeated
from glucopi.trace.time_zone import UTC_NOTICE, find_time_zone, in_time_zone
from glucopi.trace.units import (
    DECIMALS,
    LOW_BELOW,
    PER_MMOL_L,
    UNITS,
    Unit,
    format_glucose,
    from_mmol_l,
    to_mmol_l,
)
from glucopi.trace.window import (
    ENOUGH_COVERAGE,
    FEWEST_HOURS,
    STANDARD_DAYS,
    Day,
    Window,
    choose_window,
    coverage,
    default_window,
    parse_day,
    wear_periods,
    whole_span,
    window_holding,
)

__all__ = [
    "DECIMALS",
    "DOSE_KINDS",
    "ENOUGH_COVERAGE",
    "FEWEST_HOURS",
    "FORMAT_NAMES",
    "LONG",
    "LONGEST_BRIDGE",
    "LOW_BELOW",
    "MINUTES_A_DAY",
    "PER_MMOL_L",
    "RAPID",
    "STANDARD_DAYS",
    "STEP",
    "STEP_MINUTES",
    "UNITS",
    "UNKNOWN_KIND",
    "UTC_NOTICE",
    "Day",
    "Doses",
    "Recording",
    "Repeated",
    "Segment",
    "Unit",
    "Window",
    "break_indices",
    "choose_window",
    "coverage",
    "days_of_readings",
    "default_window",
    "find_time_zone",
    "format_glucose",
    "from_mmol_l",
    "in_real_time",
    "in_time_zone",
    "is_lower_limit",
    "minus_offsets",
    "minutes_represented",
    "name_limits",
    "on_wall_clock",
    "parse_day",
    "repeated_notice",
    "to_grid",
    "to_mmol_l",
    "total_minutes",
    "wear_periods",
    "whole_span",
    "window_holding",
]
