"""Put a study's visits in order: by their dates, as far as those prove one."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import combinations, pairwise
from typing import NamedTuple, TypeAlias

from glucopi.readers import NUMBER, as_number
from glucopi.trace import Window

Windows: TypeAlias = Mapping[str, Window]
"""One person's days at each of their visits."""

_PROVING_SHARE = 0.8
"""Of the people who have two visits. The rest may have had theirs mislabelled."""


class VisitOrder(NamedTuple):
    """The visits from first to last, and whether the dates prove every step."""

    visits: tuple[str, ...]
    is_proven: bool


def order_visits(as_listed: Iterable[str], people: Sequence[Windows]) -> VisitOrder:
    """Order the visits by their dates. Where those prove nothing, the labels' own order stays."""
    by_label = _by_label(as_listed)
    earlier_ones = _proven_earlier(people)
    sorter = TopologicalSorter({visit: earlier_ones[visit] for visit in by_label})
    try:
        sorter.prepare()
    except CycleError:
        return VisitOrder(tuple(by_label), is_proven=False)
    rank = {visit: place for place, visit in enumerate(by_label)}
    ordered: list[str] = []
    free: list[int] = []
    while sorter.is_active():
        for visit in sorter.get_ready():
            heapq.heappush(free, rank[visit])
        ordered.append(by_label[heapq.heappop(free)])
        sorter.done(ordered[-1])
    is_proven = all(one in earlier_ones[following] for one, following in pairwise(ordered))
    return VisitOrder(tuple(ordered), is_proven)


def is_out_of_order(windows: Windows, rank: Mapping[str, int]) -> bool:
    """Whether one of a person's visits was over before an earlier one began."""
    in_order = sorted(windows, key=rank.__getitem__)
    return any(_is_before(windows[later], windows[one]) for one, later in pairwise(in_order))


def _by_label(as_listed: Iterable[str]) -> list[str]:
    """List the visits by their first appearance or, if all are numbers, by size."""
    visits = list(dict.fromkeys(as_listed))
    return sorted(visits, key=as_number) if all(map(NUMBER.fullmatch, visits)) else visits


def _proven_earlier(people: Sequence[Windows]) -> dict[str, set[str]]:
    """For each visit, find those that nearly everyone who has both had before it."""
    have_both, had_first = Counter[frozenset[str]](), Counter[tuple[str, str]]()
    for windows in people:
        by_date = sorted(windows, key=lambda visit: windows[visit].first)
        for one, later in combinations(by_date, 2):
            have_both[frozenset((one, later))] += 1
            if _is_before(windows[one], windows[later]):
                had_first[one, later] += 1
    earlier_ones = defaultdict(set)
    for (one, later), number in had_first.items():
        if number >= _PROVING_SHARE * have_both[frozenset((one, later))]:
            earlier_ones[later].add(one)
    return earlier_ones


def _is_before(one: Window, other: Window) -> bool:
    """One sensor may come off on the day that the next goes on."""
    return one.first < other.first and one.last <= other.first
