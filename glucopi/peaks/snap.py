"""Find the whole peak that someone meant by a rough span.

The trace is cut at its valleys into *hills*: hill n runs from ``cuts[n]`` to ``cuts[n + 1]``.
"""

from collections.abc import Container, Iterator
from itertools import pairwise
from typing import NamedTuple

from glucopi.common.arrays import Floats
from glucopi.peaks.find import DURATION_MINUTES, cut_peak, find_feet, valleys
from glucopi.trace import STEP_MINUTES, Segment

LONGEST_MINUTES = DURATION_MINUTES[1]

# Narrower than a candidate's limits: a rough span more likely means one clean peak than a slow one.
_USUAL_MINUTES = 5 * 60
_RETURN_SHARE = 0.3


class _Summit(NamedTuple):
    """The top of a hill. Of two summits, the more prominent compares as greater.

    Attributes:
        prominence: How far it stands above the higher of ``left`` and ``right``.
        glucose: Its value.
        top: Its index in the segment.
        left: The index of the lowest marked sample before it, back to where the trace is higher.
        right: The same after it.
    """

    prominence: float
    glucose: float
    top: int
    left: int
    right: int


def snap(segment: Segment, first: int, last: int) -> tuple[int, int] | None:
    """Return the feet of the peak that stands out most in a span; None if it holds no summit.

    A taller neighbour whose summit is only just in the span stands out little, and so loses.
    """
    glucose, cuts = segment.glucose_mmol_l, valleys(segment)
    tops = dict(_marked_hills(segment, cuts, first, last))
    if not tops:
        return None
    summits = {hill: _measure(glucose, top, first, last) for hill, top in tops.items()}
    main_hill = max(summits, key=lambda hill: summits[hill])
    summit = summits[main_hill]

    first_hill, last_hill = _hills_across_notches(glucose, cuts, main_hill, summit)
    feet = _feet_of_meal(segment, cuts, first_hill, last_hill, marked_hills=tops)
    marked_feet = find_feet(segment, summit.left, summit.right)
    if feet is None:
        return marked_feet
    if marked_feet and _trails_off(segment, feet, marked_feet):
        return marked_feet
    return feet


def _hills_across_notches(
    glucose: Floats, cuts: list[int], hill: int, summit: _Summit
) -> tuple[int, int]:
    """Return the first and the last hill of the peak around a summit.

    A dip that stays in the upper half of what was marked is a notch in the peak, not its foot.
    """
    halfway = summit.glucose - summit.prominence / 2
    first = last = hill
    while cuts[first] > summit.left and _floor(glucose, cuts[first], summit.top) > halfway:
        first -= 1
    while cuts[last + 1] < summit.right and _floor(glucose, summit.top, cuts[last + 1]) > halfway:
        last += 1
    return first, last


def _feet_of_meal(
    segment: Segment, cuts: list[int], first_hill: int, last_hill: int, marked_hills: Container[int]
) -> tuple[int, int] | None:
    """Return the feet of some hills, adding marked neighbours until the peak ends where it began.

    A meal can give two summits with a deep dip between. If both were marked, both are meant.
    """
    feet = _feet(segment, cuts[first_hill], cuts[last_hill + 1])
    while feet:
        peak = cut_peak(segment, *feet)
        if peak.returns(_RETURN_SHARE):
            break
        ends_high = peak.glucose_mmol_l[-1] > peak.glucose_mmol_l[0]
        neighbour = last_hill + 1 if ends_high else first_hill - 1
        if neighbour not in marked_hills:
            break
        first_hill, last_hill = min(first_hill, neighbour), max(last_hill, neighbour)
        wider = _feet(segment, cuts[first_hill], cuts[last_hill + 1])
        if wider is None:
            break
        feet = wider
    return feet


def _trails_off(segment: Segment, feet: tuple[int, int], marked: tuple[int, int]) -> bool:
    """Whether the feet lie hours away on a gentle slope, while the marked part is a whole peak."""
    whole, part = cut_peak(segment, *feet), cut_peak(segment, *marked)
    is_most_of_it = (
        part.returns(_RETURN_SHARE) and part.height_mmol_l >= whole.height_mmol_l * 2 / 3
    )
    return whole.width_minutes > _USUAL_MINUTES and is_most_of_it


def _marked_hills(
    segment: Segment, cuts: list[int], first: int, last: int
) -> Iterator[tuple[int, int]]:
    """Yield the number and summit of each stretch between valleys whose summit is in the span."""
    for hill, (left, right) in enumerate(pairwise(cuts)):
        top = left + int(segment.glucose_mmol_l[left : right + 1].argmax())
        if left < top < right and first <= top <= last:
            yield hill, top


def _measure(glucose: Floats, top: int, first: int, last: int) -> _Summit:
    left = _base(glucose, range(top, first - 1, -1))
    right = _base(glucose, range(top, last + 1))
    return _Summit(
        glucose[top] - max(glucose[left], glucose[right]), glucose[top], top, left, right
    )


def _base(glucose: Floats, outward: range) -> int:
    """Walk away from a summit until the trace is higher, and return the lowest sample passed."""
    lowest = top = outward[0]
    for index in outward:
        if glucose[index] > glucose[top]:
            break
        if glucose[index] < glucose[lowest]:
            lowest = index
    return lowest


def _floor(glucose: Floats, left: int, right: int) -> float:
    return float(glucose[left : right + 1].min())


def _feet(segment: Segment, left: int, right: int) -> tuple[int, int] | None:
    feet = find_feet(segment, left, right)
    return feet if feet and (feet[1] - feet[0]) * STEP_MINUTES <= LONGEST_MINUTES else None
