"""Phrases that several notices and errors share. None of them ever quotes the file."""

from typing import SupportsInt

HOW_TO_EXPORT = (
    "In LibreView, open Glucose History and choose Download glucose data; "
    "in Dexcom Clarity, choose Export. Then open the CSV file that you get."
)
EXPORT_AGAIN = "Export the readings again as CSV and open that file unchanged."


def counted(count: int, noun: str) -> str:
    """Write ``1 reading`` or ``1,200 readings``."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def notice(template: str, count: SupportsInt, noun: str = "reading") -> list[str]:
    """Put a count of ``noun`` in the template's ``{}``; say nothing when the count is zero."""
    return [template.format(counted(int(count), noun))] if count else []
