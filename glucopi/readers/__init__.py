"""Turn a CGM export into a Recording.

The ``containers`` take bytes apart into tables of ``cells``, one of the ``formats`` says which
columns and rows hold what, and ``assemble`` makes one trace of them.
"""

from glucopi.common.names import READ_OPTIONS
from glucopi.readers.containers.archive import zip_members, zip_names
from glucopi.readers.containers.source import MAX_BYTES, STUDY_BYTES, TOO_LARGE, Source, read_bytes
from glucopi.readers.containers.workbook import is_workbook
from glucopi.readers.limits import at_narrower_limit
from glucopi.readers.long_table import Part
from glucopi.readers.reading import read, read_everyone, read_part
from glucopi.readers.small_table import MISSING, read_rows

__all__ = [
    "MAX_BYTES",
    "MISSING",
    "READ_OPTIONS",
    "STUDY_BYTES",
    "TOO_LARGE",
    "Part",
    "Source",
    "at_narrower_limit",
    "is_workbook",
    "read",
    "read_bytes",
    "read_everyone",
    "read_part",
    "read_rows",
    "zip_members",
    "zip_names",
]
