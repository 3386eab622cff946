"""Many people at once: taking them in, a reference made of them, and their groups compared."""

from glucopi.cohort import figures, report, statistics
from glucopi.cohort.api import compare, compare_study, tabulate
from glucopi.cohort.build_reference import build_reference
from glucopi.cohort.comparison import (
    TABLES,
    Comparison,
    Group,
    compare_members,
    repeatability,
)
from glucopi.cohort.intake import Bundle, Item, as_list, naming, open_item
from glucopi.cohort.matching import Origin
from glucopi.cohort.measures import (
    ADJUSTED,
    DELAY,
    MEAN,
    OF_THE_MODEL,
    SD,
    STRENGTH,
    Measured,
    measure,
)
from glucopi.cohort.people import USE_VISIT, Member, gather, in_several_groups
from glucopi.cohort.report import Section, format_estimate
from glucopi.cohort.study import Entry, Failure, Study, enrol, take_in, work_through
from glucopi.cohort.subjects import Subject, SubjectList, as_group, name_some

__all__ = [
    "ADJUSTED",
    "DELAY",
    "MEAN",
    "OF_THE_MODEL",
    "SD",
    "STRENGTH",
    "TABLES",
    "USE_VISIT",
    "Bundle",
    "Comparison",
    "Entry",
    "Failure",
    "Group",
    "Item",
    "Measured",
    "Member",
    "Origin",
    "Section",
    "Study",
    "Subject",
    "SubjectList",
    "as_group",
    "as_list",
    "build_reference",
    "compare",
    "compare_members",
    "compare_study",
    "enrol",
    "figures",
    "format_estimate",
    "gather",
    "in_several_groups",
    "measure",
    "name_some",
    "naming",
    "open_item",
    "repeatability",
    "report",
    "statistics",
    "tabulate",
    "take_in",
    "work_through",
]
