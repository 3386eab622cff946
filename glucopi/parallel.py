"""Run one function over many inputs on every core."""

import multiprocessing
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from typing import TypeVar

from tqdm import tqdm

_Input = TypeVar("_Input")
_Output = TypeVar("_Output")

_FEWEST_FOR_WORKERS = 4
"""Starting the worker processes takes longer than analysing fewer files than this."""


def core_count() -> int:
    """Return the number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, 61)  # the most workers that Windows allows


def map_with_progress(
    function: Callable[[_Input], _Output], inputs: Sequence[_Input]
) -> Iterator[_Output]:
    """Yield the results in order, with a progress bar on standard error."""
    if len(inputs) < _FEWEST_FOR_WORKERS:
        yield from map(function, inputs)
        return
    pool = ProcessPoolExecutor(
        min(core_count(), len(inputs)), mp_context=multiprocessing.get_context("spawn")
    )
    try:
        yield from tqdm(
            pool.map(function, inputs),
            total=len(inputs),
            unit="file",
            leave=False,
            mininterval=0.1 if sys.stderr.isatty() else 5,
        )
    finally:
        pool.shutdown(cancel_futures=True)
