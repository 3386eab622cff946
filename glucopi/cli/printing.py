"""Print results, and say plainly if standard output cannot take them."""

import sys
from collections.abc import Iterable


class OutputError(Exception):
    """Standard output is full or closed.

    Attributes:
        is_unwanted: Whether its reader, such as ``head``, has just had all that it wants.
    """

    def __init__(self, cause: str, *, is_unwanted: bool = False) -> None:
        super().__init__(f"Cannot print the results: {cause}. Send them somewhere else.")
        self.is_unwanted = is_unwanted


def print_result(text: str, end: str = "\n") -> None:
    """Print at once. A pipe would hold results back, and put errors out of order in a log."""
    if sys.stdout is None or sys.stdout.closed:
        raise OutputError("standard output is closed")
    try:
        sys.stdout.write(text + end)
        sys.stdout.flush()
    except OSError as error:
        raise OutputError(
            str(error.strerror), is_unwanted=isinstance(error, BrokenPipeError)
        ) from None


def print_remarks(left_out: Iterable[str], notes: Iterable[str]) -> None:
    """Say on standard error what was left out, and what else the reader should know."""
    for reason in left_out:
        print(f"Left out: {reason}", file=sys.stderr)
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
