"""A titled table with a few sentences: the unit of the validation page."""

from typing import NamedTuple


class Section(NamedTuple):
    """What the Method page shows of a section, and ``notes``, which only the docs print."""

    title: str
    text: str
    columns: list[str]
    rows: list[list[str]]
    notes: str = ""

    def markdown(self) -> str:
        """Write the section for the docs."""
        lines = [self.columns, ["---"] * len(self.columns), *self.rows]
        table = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
        return "\n\n".join(filter(None, [f"## {self.title}", self.text, table, self.notes]))

    def for_app(self) -> dict[str, object]:
        """Return the section as validation.json holds it."""
        return {"title": self.title, "text": self.text, "columns": self.columns, "rows": self.rows}


def join_words(words: list[str]) -> str:
    """Write ``a, b and c``, or ``none``."""
    *most, last = words or ["none"]
    return f"{', '.join(most)} and {last}" if most else last
