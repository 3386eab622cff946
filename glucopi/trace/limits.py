"""Tell a sensor's lower limit from its upper one."""

from glucopi.common.arrays import Bools, Floats

_BETWEEN_LIMITS_MMOL_L = 5.55
"""Every sensor's lower limit is below this, and its upper limit above."""


def is_lower_limit(glucose_mmol_l: Floats) -> Bools:
    """For each reading at a limit, whether it is the lower one."""
    return glucose_mmol_l < _BETWEEN_LIMITS_MMOL_L


def name_limits(glucose_mmol_l: Floats) -> str:
    """Say which limit some readings are at, such as ``lower limit``."""
    is_lower = is_lower_limit(glucose_mmol_l)
    if is_lower.all():
        return "lower limit"
    return "lower or upper limit" if is_lower.any() else "upper limit"
