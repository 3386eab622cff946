"""Tell a sensor's lower limit from its upper one."""

import numpy as np

from glucopi.common.arrays import Bools, Floats

EITHER_LIMIT = "lower or upper limit"
_BETWEEN_LIMITS_MMOL_L = 5.55
"""Every sensor's lower limit is below this, and its upper limit above."""


def is_lower_limit(glucose_mmol_l: Floats | float) -> Bools:
    """For each reading at a limit, whether it is the lower one."""
    return np.asarray(glucose_mmol_l) < _BETWEEN_LIMITS_MMOL_L


def name_limits(glucose_mmol_l: Floats) -> str:
    """Say which limit some readings are at, such as ``lower limit``."""
    is_lower = is_lower_limit(glucose_mmol_l)
    if is_lower.all():
        return "lower limit"
    return EITHER_LIMIT if is_lower.any() else "upper limit"
