"""The people whom a patient is compared with, and the paper's published figures."""

from glucopi.common.names import HEALTHY
from glucopi.reference import paper
from glucopi.reference.ellipse import Ellipse
from glucopi.reference.people import (
    BUILTIN_NAME,
    FEWEST_HEALTHY,
    FEWEST_SCORED_PEAKS,
    RANGE_SHARE,
    SIMULATED_STUDY,
    HealthyGain,
    Person,
    Reference,
    TypicalPeak,
    is_plausible_gain,
)
from glucopi.reference.table import (
    MOST_GROUPS,
    MOST_PEOPLE,
    OWN_NAME,
    builtin_reference,
    checked_reference,
    parse_reference,
    read_reference,
    write_reference,
)

__all__ = [
    "BUILTIN_NAME",
    "FEWEST_HEALTHY",
    "FEWEST_SCORED_PEAKS",
    "HEALTHY",
    "MOST_GROUPS",
    "MOST_PEOPLE",
    "OWN_NAME",
    "RANGE_SHARE",
    "SIMULATED_STUDY",
    "Ellipse",
    "HealthyGain",
    "Person",
    "Reference",
    "TypicalPeak",
    "builtin_reference",
    "checked_reference",
    "is_plausible_gain",
    "paper",
    "parse_reference",
    "read_reference",
    "write_reference",
]
