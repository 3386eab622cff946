"""Who, which visit and which days: from a study's files to its design."""

from glucopi.cohort.intake.choices import Choices, Cut
from glucopi.cohort.intake.design import (
    EVERYONE,
    Design,
    DesignRow,
    Member,
    Role,
    design_of,
    make_design,
    require_baseline,
)
from glucopi.cohort.intake.design_notes import design_notes, in_several_groups, people_notes
from glucopi.cohort.intake.enrolment import Enrolment, Entry, enrol
from glucopi.cohort.intake.files import Content, as_list, find_list, naming
from glucopi.cohort.intake.matching import Origin
from glucopi.cohort.intake.measured import Measured, find_copies, measure
from glucopi.cohort.intake.paths import file_name
from glucopi.cohort.intake.sources import Bundle, Item, OpenedItem, open_item
from glucopi.cohort.intake.subjects import SUBJECT_LIST, Subject, SubjectList
from glucopi.cohort.intake.taken import Failure, Taken, as_one, take, work_on
from glucopi.cohort.intake.walk import Place, Step, Task, take_in, walk

__all__ = [
    "EVERYONE",
    "SUBJECT_LIST",
    "Bundle",
    "Choices",
    "Content",
    "Cut",
    "Design",
    "DesignRow",
    "Enrolment",
    "Entry",
    "Failure",
    "Item",
    "Measured",
    "Member",
    "OpenedItem",
    "Origin",
    "Place",
    "Role",
    "Step",
    "Subject",
    "SubjectList",
    "Taken",
    "Task",
    "as_list",
    "as_one",
    "design_notes",
    "design_of",
    "enrol",
    "file_name",
    "find_copies",
    "find_list",
    "in_several_groups",
    "make_design",
    "measure",
    "naming",
    "open_item",
    "people_notes",
    "require_baseline",
    "take",
    "take_in",
    "walk",
    "work_on",
]
