"""The one rule that picks peaks, for a patient and for everyone in the reference."""

from collections.abc import Sequence

import numpy as np

from glucopi.peaks import Peak
from glucopi.representative import align

PEAK_COUNT = 5


def suggest_peaks(candidates: Sequence[Peak]) -> tuple[Peak, ...]:
    """Of the taller half, take the five whose average is closest to that half's average."""
    pool = taller_half(candidates)
    if len(pool) <= PEAK_COUNT:
        return tuple(sorted(pool, key=lambda peak: peak.start))
    rows, _ = align(pool)
    goal = rows.mean(axis=0)
    chosen: list[int] = []
    while len(chosen) < PEAK_COUNT:
        distance = (((rows[chosen].sum(axis=0) + rows) / (len(chosen) + 1) - goal) ** 2).sum(axis=1)
        distance[chosen] = np.inf
        chosen.append(int(distance.argmin()))
    return tuple(sorted((pool[index] for index in chosen), key=lambda peak: peak.start))


def taller_half(candidates: Sequence[Peak]) -> list[Peak]:
    """Return the taller half of the candidates, and at least five where there are that many."""
    by_height = sorted(candidates, key=lambda peak: -peak.height_mmol_l)
    return by_height[: max(PEAK_COUNT, len(candidates) // 2)]
