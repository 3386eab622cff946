"""Take a file's bytes apart into tables, or tell the user what the file is instead."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import Table
from glucopi.readers.containers.archive import (
    UNPACKS_TOO_FAR,
    is_zip,
    open_zip,
    path_of,
    unpack,
    visible_members,
)
from glucopi.readers.containers.encoding import to_utf8
from glucopi.readers.containers.records import (
    JSON_START,
    XML_EXPORT,
    table_from_json,
    table_from_xml,
)
from glucopi.readers.containers.source import MAX_BYTES
from glucopi.readers.containers.text import table_from_text
from glucopi.readers.containers.workbook import (
    MAX_WORKBOOK_BYTES,
    is_workbook,
    tables_from_workbook,
)
from glucopi.readers.messages import HOW_TO_EXPORT

_MOST_FILES = 200
_PIECE = 1024 * 1024
# Apple Health's root element follows a long list of declarations.
_START = 64 * 1024
_BINARY_KINDS = {
    rb".{0,1024}?%PDF-\d": f"This is a PDF report, which holds no readings. {HOW_TO_EXPORT}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\0|MM\0\*|BM.{4}\0{4}|RIFF.{4}WEBP|\0\0\0.ftyp": (
        f"This is an image, and readings cannot be taken from a picture. {HOW_TO_EXPORT}"
    ),
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": (
        "This is a compressed archive other than a .zip or .gz file. Unpack it and open the file "
        "in it."
    ),
}
_TEXT_KINDS = {
    rb"\s*\Z": f"The file is empty. {HOW_TO_EXPORT}",
    rb'\s*\{(?:.*?[,\s])?"format"\s*:\s*"glucopi-analysis"': (
        "This is a saved analysis, not a sensor export. Open it with glucopi.load."
    ),
    rb"\s*<(?i:!doctype html|html|table|svg|head|body|meta)|\{\\rtf": (
        f"This is a web page or a formatted document, not a table. {HOW_TO_EXPORT}"
    ),
    rb"\s*<(?:[?!]|[\w:]+(?:\s[^<>]*)?>\s*<)": (
        "This is an XML file, and of those only Apple Health and Dexcom Studio exports are read. "
        "Export or save the readings as CSV and open that."
    ),
}
_OTHER_ZIPS = {
    r"word/|ppt/": f"This is a Word or PowerPoint document, not a table. {HOW_TO_EXPORT}",
    r"content\.xml$|Index/Document\.iwa$|xl/workbook\.bin$": (
        "This is an OpenDocument, Numbers or .xlsb file. Save it as .xlsx or CSV and open that."
    ),
}
_CONTROL_CHARACTERS = re.compile(rb"[\x01-\x08\x0e-\x19]")


def tables_of(content: bytes) -> list[Table]:
    """Return the one table of a text file, or those of a workbook's sheets or a zip's files."""
    if is_workbook(content):
        return tables_from_workbook(content)
    if is_zip(content):
        with open_zip(content) as archive:
            return _tables_from_zip(archive)
    _refuse(content, _BINARY_KINDS)
    text = to_utf8(content)
    if XML_EXPORT.match(text[:_START]):
        return [table_from_xml(text[at : at + _PIECE] for at in range(0, len(text), _PIECE))]
    _refuse(text, _TEXT_KINDS)
    if JSON_START.match(text):
        return [table_from_json(text)]
    start = text[:4096]
    if len(_CONTROL_CHARACTERS.findall(start)) > len(start) / 50:
        raise ReadError(f"This is neither a text file nor a workbook. {HOW_TO_EXPORT}")
    return [table_from_text(text)]


def _tables_from_zip(archive: zipfile.ZipFile) -> list[Table]:
    members = visible_members(archive)
    for names, message in _OTHER_ZIPS.items():
        if any(re.match(names, member.filename) for member in members):
            raise ReadError(message)
    # Apple Health's XML is far larger than any other file, and has hundreds of others beside it.
    tables = list(_xml_exports(archive, members))
    if tables:
        return tables
    failure = ReadError(f"The zip file holds no table of readings. {HOW_TO_EXPORT}")
    for path, content in _files(archive, members):
        try:
            found = tables_of(content)
        except ReadError as error:  # such as a report beside the readings
            failure = error if len(members) == 1 else failure
            continue
        name = path.rpartition("/")[2]
        tables += [replace(table.called(table.name or name), file=path) for table in found]
    if not tables:
        raise failure
    return tables


def _files(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo]) -> Iterator[tuple[str, bytes]]:
    """Unpack files that together are within the limits of one."""
    if len(members) > _MOST_FILES:
        raise ReadError(
            f"The zip file holds {len(members):,} files, which is no single export. "
            "Unpack it and open one recording."
        )
    if sum(member.file_size for member in members) > MAX_BYTES:
        raise ReadError(UNPACKS_TOO_FAR)
    unpacked = 0
    for member in members:
        content = unpack(archive, member)
        if is_zip(content):
            with open_zip(content) as inner:
                unpacked += sum(part.file_size for part in inner.infolist())
                if "[Content_Types].xml" not in inner.namelist():  # as a workbook has
                    raise ReadError("This is a zip inside a zip. Unpack it and open the inner one.")
            if unpacked > MAX_WORKBOOK_BYTES:
                raise ReadError(UNPACKS_TOO_FAR)
            if not is_workbook(content):
                continue
        yield path_of(member), content


def _xml_exports(archive: zipfile.ZipFile, members: list[zipfile.ZipInfo]) -> Iterator[Table]:
    for member in members:
        with archive.open(member) as stream:
            if XML_EXPORT.match(stream.read(_START)):
                stream.seek(0)
                table = table_from_xml(iter(partial(stream.read, _PIECE), b""))
                yield replace(table, file=path_of(member))


def _refuse(content: bytes, kinds: dict[bytes, str]) -> None:
    for start, message in kinds.items():
        if re.match(start, content, re.DOTALL):
            raise ReadError(message)
