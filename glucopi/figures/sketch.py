"""Small pictures of peaks, as SVG. Fifty of them cost less than one Plotly chart."""

from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import quote

import numpy as np
from numpy.typing import ArrayLike

_WIDTH, _HEIGHT, _INSET = 120, 56, 3


class Stroke(NamedTuple):
    """A curve with one value a step, whose first value is at step ``first``."""

    values: ArrayLike
    color: str
    first: int = 0
    dashes: str = "none"


def sketch(strokes: Sequence[Stroke], steps: tuple[int, int], levels: tuple[float, float]) -> str:
    """Return the address of a picture of curves, drawn between these steps and levels."""
    lines = []
    for stroke in strokes:
        values = np.nan_to_num(np.asarray(stroke.values, dtype=float))
        x = np.interp(stroke.first + np.arange(len(values)), steps, (_INSET, _WIDTH - _INSET))
        y = np.interp(values, levels, (_HEIGHT - _INSET, _INSET))
        corners = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(x, y, strict=True))
        look = f"stroke='{stroke.color}' stroke-dasharray='{stroke.dashes}'"
        lines.append(f"<polyline points='{corners}' {look}/>")
    svg = (
        f"<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {_WIDTH} {_HEIGHT}' fill='none' "
        f"stroke-width='1.6' stroke-linejoin='round'>{''.join(lines)}</svg>"
    )
    return "data:image/svg+xml," + quote(svg, safe="=:/,'")
