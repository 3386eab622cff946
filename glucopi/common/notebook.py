"""Plain HTML, by which a result shows itself in a notebook. All text is escaped."""

from collections.abc import Iterable, Sequence
from html import escape


def as_html(*parts: str) -> str:
    """Put parts together. Jupyter would take text between dollar signs for a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def paragraph(text: str, *, strong: bool = False) -> str:
    """Write a paragraph; nothing if there is no text."""
    content = f"<strong>{escape(text)}</strong>" if strong else escape(text)
    return f"<p>{content}</p>" if text else ""


def bullets(texts: Iterable[str]) -> str:
    """Write a list; nothing if it is empty."""
    items = "".join(f"<li>{escape(text)}</li>" for text in texts)
    return f"<ul>{items}</ul>" if items else ""


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Write a table."""

    def line(tag: str, cells: Sequence[str]) -> str:
        written = (f'<{tag} style="text-align: left">{escape(cell)}</{tag}>' for cell in cells)
        return f"<tr>{''.join(written)}</tr>"

    body = "".join(line("td", row) for row in rows)
    return f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>"
