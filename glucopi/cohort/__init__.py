"""Many people at once: their list, a reference made of them, and their groups compared."""

from glucopi.cohort import report, statistics, subjects
from glucopi.cohort.build_reference import build_reference
from glucopi.cohort.comparison import (
    TABLES,
    Comparison,
    Group,
    compare_members,
    oriented,
    repeatability,
    values_of,
)
from glucopi.cohort.folder import compare, is_recording, list_recordings, naming
from glucopi.cohort.measures import (
    DELAY,
    MEAN,
    MEASURES,
    OF_THE_MODEL,
    SD,
    SHOWN,
    STRENGTH,
    Measure,
    Measured,
    measure,
)
from glucopi.cohort.people import Member, gather
from glucopi.cohort.subjects import Subject, SubjectList

__all__ = [
    "DELAY",
    "MEAN",
    "MEASURES",
    "OF_THE_MODEL",
    "SD",
    "SHOWN",
    "STRENGTH",
    "TABLES",
    "Comparison",
    "Group",
    "Measure",
    "Measured",
    "Member",
    "Subject",
    "SubjectList",
    "build_reference",
    "compare",
    "compare_members",
    "gather",
    "is_recording",
    "list_recordings",
    "measure",
    "naming",
    "oriented",
    "repeatability",
    "report",
    "statistics",
    "subjects",
    "values_of",
]
