"""Open a zip or gzip file in memory, within limits."""

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from glucopi.common.errors import ReadError
from glucopi.readers.containers.source import MAX_BYTES, check_size
from glucopi.readers.messages import EXPORT_AGAIN

MAX_MEMBERS = 5000
MAX_UNPACKED = 1024**3
_MAX_PACKING_RATIO = 100  # real exports and sheets shrink about 10 to 30 times
_MEGABYTE = 1024**2
_DIRECTORY_ENTRY = b"PK\x01\x02"
_ENCRYPTED, _UTF8_NAME = 0x1, 0x800

UNPACKS_TOO_FAR = (
    "The compressed file or workbook unpacks to far more than a sensor export holds. "
    "Open the file or sheet with the readings on its own, as CSV, or export a shorter period."
)
_TOO_MANY = f"The zip file holds more than {MAX_MEMBERS:,} files. Zip only those with readings."
DAMAGED = f"The workbook or zip file is damaged. {EXPORT_AGAIN}"


def is_zip(content: bytes) -> bool:
    """Tell whether a file is a zip archive, which an .xlsx workbook is too."""
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def gunzip(content: bytes, most: int) -> bytes:
    """Unpack a .gz file, up to a size and within a zip's limit on packing; return any other."""
    if not content.startswith(b"\x1f\x8b"):
        return content
    allowed = min(most, _MAX_PACKING_RATIO * len(content) + _MEGABYTE)
    try:
        with gzip.open(io.BytesIO(content)) as stream:
            unpacked = stream.read(allowed + 1)
    except (OSError, EOFError, zlib.error):
        raise ReadError(f"The .gz file is damaged or cut short. {EXPORT_AGAIN}") from None
    check_size(len(unpacked), most)
    if len(unpacked) > allowed:
        raise ReadError(UNPACKS_TOO_FAR)
    return unpacked


def zip_names(content: bytes) -> list[str]:
    """Return the paths of a zip's files, less folders and hidden ones; none if it is no zip.

    Raises:
        ReadError: The zip is damaged, encrypted or past a limit.
    """
    if not is_zip(content):
        return []
    with open_zip(content) as archive:
        return [path_of(member) for member in visible_members(archive)]


def zip_members(content: bytes, most: int = MAX_BYTES) -> Iterator[tuple[str, bytes | ReadError]]:
    """Yield the path and content of each file that ``zip_names`` lists, one at a time.

    A file that is over ``most`` bytes has the refusal in place of its content.

    Raises:
        ReadError: The zip is damaged, encrypted or past a limit.
    """
    with open_zip(content) as archive:
        for member in visible_members(archive):
            try:
                yield path_of(member), unpack(archive, member, most)
            except ReadError as refusal:
                yield path_of(member), refusal


@contextmanager
def open_zip(content: bytes) -> Iterator[zipfile.ZipFile]:
    """Open a zip whose declared sizes, beyond which nothing is ever unpacked, are within limits."""
    # Listing a million members would itself take long. Workbooks in a zip add entries of their own.
    if content.count(_DIRECTORY_ENTRY) > 20 * MAX_MEMBERS:
        raise ReadError(_TOO_MANY)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _check(archive.infolist(), len(content))
            yield archive
    except ReadError:
        raise
    except Exception:  # zipfile, zlib, the XML parser and openpyxl share no base class for damage
        raise ReadError(DAMAGED) from None


def visible_members(archive: zipfile.ZipFile) -> list[zipfile.ZipInfo]:
    """Leave out the folders, and what an operating system or Excel adds unasked."""

    def is_hidden(part: str) -> bool:
        is_added = part.lower() in ("", "__macosx", "thumbs.db", "desktop.ini")
        return is_added or (part.startswith((".", "~$")) and part not in (".", ".."))

    members = archive.infolist()
    return [one for one in members if not any(map(is_hidden, path_of(one).lstrip("/").split("/")))]


def unpack(archive: zipfile.ZipFile, member: zipfile.ZipInfo, most: int = MAX_BYTES) -> bytes:
    """Return a member's content."""
    if member.file_size > most:
        raise ReadError(UNPACKS_TOO_FAR)
    with archive.open(member) as stream:
        # Without a size, zipfile would unpack everything first and cut it short afterwards.
        return stream.read(member.file_size + 1)


def path_of(member: zipfile.ZipInfo) -> str:
    """Return a member's path with forward slashes, whichever system wrote it."""
    name = member.filename
    if not member.flag_bits & _UTF8_NAME:
        with suppress(UnicodeError):  # macOS and Linux write UTF-8 without saying so
            name = name.encode("cp437").decode()
    return name.replace("\\", "/")


def _check(members: list[zipfile.ZipInfo], size: int) -> None:
    if len(members) > MAX_MEMBERS:
        raise ReadError(_TOO_MANY)
    if any(member.flag_bits & _ENCRYPTED for member in members):
        raise ReadError("The zip file is encrypted with a password. Unpack it and open its files.")
    # zipfile cannot stop the other methods at a given size.
    if {member.compress_type for member in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
        raise ReadError("The zip file is packed in an unusual way. Unpack it and open its files.")
    allowed = min(MAX_UNPACKED, _MAX_PACKING_RATIO * size + _MEGABYTE)
    if sum(member.file_size for member in members) > allowed:
        raise ReadError(UNPACKS_TOO_FAR)
