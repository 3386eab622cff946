"""Save an analysis as versioned JSON and open it again. The format is in docs/saved-analyses.md."""

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any, NamedTuple

from glucopi._version import __version__
from glucopi.analysis import Analysis, require_analysis
from glucopi.common.errors import ReadError
from glucopi.common.outputs import not_ours, write_whole
from glucopi.readers import Source, read_bytes
from glucopi.saved.document import decode, encode, upgrade_version1
from glucopi.trace import UNITS, Unit

FORMAT = "glucopi-analysis"
VERSION = 4

_DECODERS = {
    1: lambda document: decode(upgrade_version1(document)),
    2: decode,
    3: decode,
    4: decode,
}
"""Every version that was ever released stays here. Versions 3 and 4 add what may be absent."""

_OWN_WORDS = re.compile(
    rb'"format"\s*:\s*"glucopi-|"glucopi_version"\s*:|"checksum"\s*:\s*"[0-9a-f]{64}"'
)

_DAMAGED = (
    "This saved analysis is damaged or was edited, so its results cannot be trusted. "
    "Open another copy, or analyse the original export again."
)


class Saved(NamedTuple):
    """A reopened analysis, and the unit in which it was shown."""

    analysis: Analysis
    unit: Unit


def save(analysis: Analysis, path: str | os.PathLike[str]) -> None:
    """Write an analysis to a file that holds no name, birth date, serial, note or file name.

    An earlier saved analysis at that path is replaced, whole or not at all.

    Args:
        analysis: What ``glucopi.analyze`` or ``glucopi.load`` returned.
        path: The file to write.

    Raises:
        GlucopiError: Some other file is there, such as the export itself.
        OSError: The file cannot be written.

    Example:
        >>> import glucopi
        >>> analysis = glucopi.analyze(glucopi.read(glucopi.example_export("typical")))
        >>> glucopi.save(analysis, "visit.json")
        >>> glucopi.load("visit.json").fit == analysis.fit
        True
    """
    require_analysis(analysis)
    target = Path(path)
    if target.is_file() and target.stat().st_size and not is_saved(target.read_bytes()):
        raise not_ours(target)
    write_whole({target: to_bytes(analysis)})


def load(source: Source) -> Analysis:
    """Open a saved analysis, with the peaks and fit as they were. ``save`` has an example.

    Args:
        source: A path, an open file or bytes, as any release saved it.

    Raises:
        ReadError: The file is not a saved analysis, is damaged, or is from a newer glucopi.
    """
    return from_bytes(read_bytes(source)).analysis


def is_saved(content: bytes) -> bool:
    """Whether a file is meant to be a saved analysis, damaged or not."""
    # Without its zero bytes, the ASCII of a file re-saved as UTF-16 matches too.
    head, tail = (part.replace(b"\0", b"") for part in (content[:4096], content[-4096:]))
    # Either end is enough, so that a file that lost the other is still reported as damaged.
    return bool(_OWN_WORDS.search(head) or _OWN_WORDS.search(tail))


def file_name(analysis: Analysis) -> str:
    """Suggest a file name from the dates, and a digest that tells two patients apart."""
    digest = _checksum(encode(analysis))[:8]
    kind = "simulated-" if analysis.recording.simulated else ""
    return f"glucopi-{kind}{analysis.window.first}-to-{analysis.window.last}-{digest}.json"


def to_bytes(analysis: Analysis, unit: Unit | None = None) -> bytes:
    """Return the content of a saved analysis."""
    document = {
        "format": FORMAT,
        "version": VERSION,
        "glucopi_version": __version__,
        "display_unit": unit or analysis.recording.unit,
        **encode(analysis),
    }
    document["checksum"] = _checksum(document)
    return json.dumps(document, separators=(",", ":"), allow_nan=False).encode()


def from_bytes(content: bytes) -> Saved:
    """Read the content of a saved analysis."""
    if not is_saved(content):
        raise ReadError(
            "This is not a saved analysis. Choose a .json file that glucopi saved, or read an "
            "export with glucopi.read."
        )
    try:
        document = json.loads(content)
        if document["format"] != FORMAT:
            raise ReadError(_DAMAGED)
        version = document["version"]
        if isinstance(version, int) and version > VERSION:
            raise ReadError(
                f"This analysis was saved by a newer glucopi (format version {version}; this one "
                f"reads up to {VERSION}). Update glucopi to open it."
            )
        if document.pop("checksum") != _checksum(document):
            raise ReadError(_DAMAGED)
        return Saved(_DECODERS[version](document), UNITS[UNITS.index(document["display_unit"])])
    except ReadError:
        raise
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError):
        raise ReadError(_DAMAGED) from None


def _checksum(document: dict[str, Any]) -> str:
    # Other programs reorder keys and write 5.0 as 5 and -0.0 as 0; none of that is damage.
    plain = json.loads(json.dumps(document), parse_int=_plain_number, parse_float=_plain_number)
    text = json.dumps(plain, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def _plain_number(text: str) -> float:
    return float(text) + 0.0
