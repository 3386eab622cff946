"""Fetch a file's bytes, up to the size limit."""

import io
import os
from pathlib import Path
from typing import IO, TypeAlias, cast

import pandas as pd

from glucopi.common.errors import ReadError
from glucopi.readers.containers.frames import frame_as_text

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | pd.DataFrame | pd.Series

MAX_BYTES = 50 * 1024 * 1024
TOO_LARGE = "The file is larger than 50 MB. Export a shorter period and open that."
STUDY_BYTES = 500 * 1024 * 1024
"""For a study's table or zip on disk: about 15 million rows. Each million takes 0.15 GB to read."""
_STUDY_TOO_LARGE = (
    "The file is larger than 500 MB, or unpacks to that. Keep only the columns that are needed, or "
    "save a file for each person in one folder and give the folder."
)

_PIECE = 1024 * 1024


def read_bytes(source: Source, most: int = MAX_BYTES) -> bytes:
    """Return the content of a path, bytes, an open file or a pandas table. Text is in UTF-8.

    Raises:
        ReadError: There is no such file, it cannot be opened, or it is over ``most`` bytes.
    """
    # The system's errors are dropped because they hold the file's name, often the patient's.
    try:
        return _fetch(source, most)
    except ReadError:
        raise
    except (FileNotFoundError, NotADirectoryError):
        raise ReadError("There is no such file. Check its name and folder.") from None
    except PermissionError:
        raise ReadError(
            "There is no permission to read the file. Close it in other programs, "
            "or copy it to a folder of your own."
        ) from None
    except UnicodeError:
        raise ReadError(
            "The file was opened as text in the wrong encoding. Pass its path, "
            'or open it with mode "rb".'
        ) from None
    except Exception:  # a file object may raise anything, as a broken archive member does
        raise ReadError(
            "The file cannot be read. Check that it is complete and, if it is passed as an "
            "object, open for reading."
        ) from None


def check_size(size: int, most: int) -> None:
    """Refuse a file that is past its limit, which is ``MAX_BYTES`` or ``STUDY_BYTES``."""
    if size > most:
        raise ReadError(TOO_LARGE if most == MAX_BYTES else _STUDY_TOO_LARGE)


def _fetch(source: Source, most: int) -> bytes:
    if isinstance(source, pd.DataFrame | pd.Series):
        source = frame_as_text(source)
    if isinstance(source, bytes | bytearray | memoryview):
        check_size(len(source), most)
        return bytes(source)
    if isinstance(source, str | os.PathLike):
        return _read_path(Path(source), most)
    if not hasattr(source, "read"):
        raise ReadError("This is not a file. Pass a path, bytes, an open file or a DataFrame.")
    return _read_stream(cast(IO[bytes], source), most)


def _read_path(path: Path, most: int) -> bytes:
    if path.is_dir():
        raise ReadError("This is a folder. Choose one of the files in it.")
    check_size(path.stat().st_size, most)
    with path.open("rb") as file:
        return _read_stream(file, most)


def _read_stream(stream: IO[bytes] | IO[str], most: int) -> bytes:
    """Read piece by piece: a pipe has no size to check, and may give less than was asked for."""
    content = io.BytesIO()
    while piece := stream.read(_PIECE):
        content.write(piece.encode(errors="replace") if isinstance(piece, str) else piece)
        check_size(content.tell(), most)
    return content.getvalue()
