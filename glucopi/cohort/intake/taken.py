"""Do some work on a recording's days, and keep only what came of it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from typing import Generic, NamedTuple, TypeAlias, TypeVar

import numpy as np

from glucopi.cohort.intake.choices import Cut
from glucopi.cohort.intake.matching import Origin
from glucopi.common.parallel import explain
from glucopi.entrance import Opened, recording_of
from glucopi.trace import days_of_readings, join_recordings, two_series_cautions

Outcome = TypeVar("Outcome")
Work: TypeAlias = Callable[[Opened, Cut], Outcome]

LONGEST_SEAM = timedelta(days=2)
"""A person's rows of one visit in two tables are one recording, if no more lies between them."""


class Failure(NamedTuple):
    """Why some work gave nothing."""

    reason: str


@dataclass(frozen=True)
class Taken(Generic[Outcome]):
    """A recording that has been opened, or that could not be.

    Attributes:
        outcomes: Of the work, for each way of cutting the recording that was asked for so far.
        span: The times of its first and last reading.
        days: That all its readings add up to.
        is_uneven: Whether it has a gap of days, or two series that disagree.
        error: Why it could not be read.
        why_left_out: For rows of a table that lack an id or a visit, that in words.
    """

    origin: Origin
    outcomes: Mapping[Cut, Outcome | Failure] = field(default_factory=dict)
    span: tuple[datetime, datetime] | None = None
    days: float = 0.0
    is_uneven: bool = False
    error: str = ""
    why_left_out: str = ""

    def with_outcomes(self, more: Mapping[Cut, Outcome | Failure]) -> "Taken[Outcome]":
        """Add the outcomes of further cuts."""
        return replace(self, outcomes={**self.outcomes, **more})


def take(
    origin: Origin,
    opened: Opened,
    cuts: Iterable[Cut],
    work: Work[Outcome],
    explain: Callable[[Exception], str] = explain,
) -> Taken[Outcome]:
    """Do the work for each cut of a recording."""
    recording = recording_of(opened)
    times = recording.times
    span = times[0].item(), times[-1].item()
    has_long_gap = bool((np.diff(times) > np.timedelta64(LONGEST_SEAM)).any())
    is_uneven = has_long_gap or bool(two_series_cautions(recording))
    outcomes = work_on([opened], cuts, work, explain)
    return Taken(origin, outcomes, span, days_of_readings(times), is_uneven)


def work_on(
    pieces: Sequence[Opened],
    cuts: Iterable[Cut],
    work: Work[Outcome],
    explain: Callable[[Exception], str] = explain,
) -> dict[Cut, Outcome | Failure]:
    """Do the work for each cut of a recording that may be in several pieces."""
    outcomes: dict[Cut, Outcome | Failure] = {}
    for cut in cuts:
        try:
            outcomes[cut] = work(as_one(pieces), cut)
        except Exception as error:  # one recording must not cost the rest their results
            outcomes[cut] = Failure(explain(error))
    return outcomes


def as_one(pieces: Sequence[Opened]) -> Opened:
    """Join the pieces of a recording."""
    return pieces[0] if len(pieces) == 1 else join_recordings([*map(recording_of, pieces)])
