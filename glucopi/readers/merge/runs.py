"""Find the runs of marked rows: those that follow each other with no unmarked row between."""

import numpy as np

from glucopi.common.arrays import Bools


def runs_of(marked: Bools) -> list[list[int]]:
    """Return the first row of each run, and the row after its last."""
    if not marked.any():
        return []
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False))
    runs: list[list[int]] = edges.reshape(-1, 2).tolist()
    return runs


def in_runs_of(length: int, marked: Bools) -> Bools:
    """Keep the marks of the runs that have at least ``length`` rows."""
    kept = np.zeros(len(marked), dtype=bool)
    for start, stop in runs_of(marked):
        if stop - start >= length:
            kept[start:stop] = True
    return kept
