"""Logged insulin: when it was given, and its kind and amount where the export has them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from glucopi.common.arrays import Bools, Floats, Indices, Times

RAPID, LONG, UNKNOWN_KIND = "rapid", "long", ""
DOSE_KINDS = (RAPID, LONG, UNKNOWN_KIND)


class Doses(NamedTuple):
    """Doses in order of time. Two of different kinds may share a time.

    Attributes:
        kinds: Each one of ``DOSE_KINDS``.
        units: NaN where the log has no amount.
    """

    times: Times
    kinds: NDArray[np.str_]
    units: Floats

    @classmethod
    def at(cls, times: Times) -> "Doses":
        """Make doses of which only the times are known."""
        return cls(times, np.full(len(times), UNKNOWN_KIND), np.full(len(times), np.nan))

    def take(self, which: Bools | Indices) -> "Doses":
        """Return some of the doses."""
        return Doses(self.times[which], self.kinds[which], self.units[which])
