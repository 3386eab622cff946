"""Turn a CGM export into a Recording.

The ``containers`` take bytes apart into tables of ``cells``, one of the ``formats`` says which
columns and rows hold what, and ``assemble`` makes a Recording of them. On the way, ``people``
tells whose each row is, and ``merge`` chooses the rows that make one trace.
"""

from glucopi.common.names import READ_OPTIONS
from glucopi.readers.cells.dates import read_days
from glucopi.readers.cells.table import MISSING
from glucopi.readers.cells.vocabulary import fold_heading
from glucopi.readers.containers.archive import zip_members, zip_names
from glucopi.readers.containers.source import MAX_BYTES, STUDY_BYTES, TOO_LARGE, Source, read_bytes
from glucopi.readers.containers.workbook import is_workbook
from glucopi.readers.limits import at_narrower_limit
from glucopi.readers.people.headings import (
    as_kind_of_patient,
    find_label_columns,
    holds_names,
    is_about_people,
    may_identify,
)
from glucopi.readers.people.labels import (
    LONGEST_LABEL,
    NUMBER,
    as_label,
    as_number,
    as_visit,
    key_of,
)
from glucopi.readers.people.long_table import People, TablePart
from glucopi.readers.reading import read, read_everyone, read_part
from glucopi.readers.small_table import MOST_LIST_BYTES, first_words, read_rows

__all__ = [
    "LONGEST_LABEL",
    "MAX_BYTES",
    "MISSING",
    "MOST_LIST_BYTES",
    "NUMBER",
    "READ_OPTIONS",
    "STUDY_BYTES",
    "TOO_LARGE",
    "People",
    "Source",
    "TablePart",
    "as_kind_of_patient",
    "as_label",
    "as_number",
    "as_visit",
    "at_narrower_limit",
    "find_label_columns",
    "first_words",
    "fold_heading",
    "holds_names",
    "is_about_people",
    "is_workbook",
    "key_of",
    "may_identify",
    "read",
    "read_bytes",
    "read_days",
    "read_everyone",
    "read_part",
    "read_rows",
    "zip_members",
    "zip_names",
]
