"""Parse a table that is too large for memory a piece at a time."""

from itertools import pairwise

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import Table
from glucopi.readers.containers import tables_of
from glucopi.readers.containers.archive import is_zip
from glucopi.readers.containers.encoding import to_utf8
from glucopi.readers.people.owners import named_people

_PIECE_BYTES = 16 * 2**20
_NO_IDS = (
    "A table over 50 MB must be text, with its header on the first line and a column named id or "
    "subject. Save it that way, or as a file for each person."
)


def tables_in_pieces(content: bytes) -> list[Table]:
    """Parse a large table of several people a piece at a time, each under the same header."""
    text = to_utf8(content)
    header, cuts = text[: text.find(b"\n") + 1], [0]
    while cuts[-1] < len(text):
        stop = text.find(b"\n", cuts[-1] + _PIECE_BYTES) + 1 or len(text)
        # A short last piece might not be known for a table, so it joins the one before.
        cuts.append(len(text) if len(text) - stop < _PIECE_BYTES // 16 else stop)
    pieces: list[Table] = []
    for start, stop in pairwise(cuts):
        if is_zip(content) or text.count(b'"', start, stop) % 2:  # a cut within a quoted cell
            raise ReadError(_NO_IDS)
        pieces += tables_of(header + text[start:stop] if start else text[:stop])
        headings = [[column.heading for column in one.columns] for one in (pieces[0], pieces[-1])]
        if headings[0] != headings[1] or not named_people(pieces[0]):
            raise ReadError(_NO_IDS)
    return pieces
