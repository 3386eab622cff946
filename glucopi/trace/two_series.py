"""Begin the notice on two series that disagree, and find it again for the days that it is about.

The notice carries its own days, so it needs no other field to outlast a saved analysis.
"""

import re

import numpy as np

from glucopi.common.arrays import Times
from glucopi.trace.recording import Recording

_DAYS = re.compile(r"From (\d{4}-\d\d-\d\d) to (\d{4}-\d\d-\d\d) the file holds two series")


def two_series_opening(times: Times) -> str:
    """Return the first sentence of the notice on two series that disagree at these times."""
    days = times.astype("datetime64[D]")
    return f"From {days.min()} to {days.max()} the file holds two series that disagree."


def two_series_cautions(recording: Recording) -> list[str]:
    """Return the notices on two series that are about some of a recording's own days."""
    cautions = []
    for notice in recording.notices:
        named = _DAYS.match(notice)
        if named is None:
            continue
        first_day, last_day = np.array(named.groups(), dtype="datetime64[D]")
        days = recording.times.astype("datetime64[D]")
        if ((days >= first_day) & (days <= last_day)).any():
            cautions.append(notice)
    return cautions
