"""Find the file that each row of a list names."""

import math
import posixpath
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import PurePosixPath

from glucopi.cohort.intake.subjects import Subject


def path_of(row: Subject) -> str:
    """Return the path of a row's file from the top of its study."""
    return posixpath.normpath(posixpath.join(row.folder, row.file))


def file_name(path: str) -> str:
    """Return the last part of a path, in the spelling by which files are compared."""
    parts = _parts(path)
    return parts[0] if parts else ""


def fitting_files(
    rows: Iterable[Subject], files: Mapping[int, str], *, bare_names: bool
) -> dict[str, list[int]]:
    """List the files that each row's path could mean. A browser gives ``bare_names``.

    Each list accepts only matches as good as the best that any of its rows has. Otherwise an old
    copy in a subfolder would stand in for a file that is missing.
    """
    by_name = defaultdict(list)
    for place, file in files.items():
        by_name[file_name(file)].append(place)
    by_path = {path_of(row): row for row in rows}

    distances: dict[str, dict[int, float]] = {}
    nearest: dict[str, float] = defaultdict(lambda: math.inf)
    for path, row in by_path.items():
        alike = by_name[file_name(row.file)]
        # Where case matters to a system, it may be all that tells two files apart.
        exact = {place: 0.0 for place in alike if files[place] == path}
        distances[path] = exact or {at: _distance(row, files[at], bare_names) for at in alike}
        nearest[row.folder] = min([nearest[row.folder], *distances[path].values()])

    fitting = {}
    for path, row in by_path.items():
        possible = {at: far for at, far in distances[path].items() if far < math.inf}
        fitting[path] = [at for at, far in possible.items() if far == nearest[row.folder]]
    return fitting


def _distance(row: Subject, file: str, bare_names: bool) -> float:
    """Count the folders by which a file's path differs from a row's; infinite for another file."""
    given, wanted = _parts(file), _parts(row.file)
    if given == _parts(path_of(row)) or (bare_names and len(given) == 1 and not row.folder):
        return 0
    if given[: len(wanted)] != wanted[: len(given)]:
        return math.inf
    # With the half added, a partial match never ties with an exact one.
    return 0.5 + abs(len(given) - len(wanted))


def _parts(path: str) -> tuple[str, ...]:
    """Split a path from its end. macOS composes accents in its own way, and ignores case."""
    return PurePosixPath(unicodedata.normalize("NFC", path).casefold()).parts[::-1]
