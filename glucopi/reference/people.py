"""The people on the indicator map, and the limit of the healthy among them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from glucopi.common.arrays import Floats
from glucopi.common.names import HEALTHY
from glucopi.control import Parameters
from glucopi.reference.ellipse import Ellipse

BUILTIN_NAME = "mss2023 and hall2018"
SIMULATED_STUDY = "simulated"
RANGE_SHARE = 0.95
FEWEST_HEALTHY = 10
FEWEST_SCORED_PEAKS = 5
"""With fewer, a score has no interval, and does not count toward the limit."""


class TypicalPeak(NamedTuple):
    """A median rise and a median duration."""

    rise_mmol_l: float
    minutes: float


class HealthyGain(NamedTuple):
    """The healthy people's ln gain: its median, and the limit that 95% of them stay over."""

    median: float
    limit: float


def is_plausible_gain(gain: float) -> bool:
    """Whether a value from a file could be a person's gain, and not, say, a percentage."""
    return 0.0005 < gain < 5


@dataclass(frozen=True)
class Person:
    """One person of a reference, with as much as its table has.

    The indicators, the parameters and the peak are those of the person's suggested peaks.
    ``delay_point`` is their all-peaks point, and ``gain`` their gain, from ``delay_peaks`` peaks.
    """

    id: str
    study: str
    group: str
    p_indicator: float
    i_indicator: float
    mismatch: float | None = None
    sigma_mmol_l: float | None = None
    parameters: Parameters | None = None
    peak_mmol_l: tuple[float, ...] = ()
    delay_point: tuple[float, float] | None = None
    delay_peaks: int | None = None
    typical_peak: TypicalPeak | None = None
    gain: float | None = None

    @property
    def point(self) -> tuple[float, float]:
        """(P, I) of the suggested peaks."""
        return self.p_indicator, self.i_indicator

    @property
    def simulated(self) -> bool:
        """Whether the point comes from a simulated example, not from a real person."""
        return self.study.lower() == SIMULATED_STUDY


@dataclass(frozen=True)
class Reference:
    """People to compare with. Only the group ``"healthy"`` counts toward a placement."""

    name: str
    people: tuple[Person, ...] = field(repr=False)

    @property
    def groups(self) -> tuple[str, ...]:
        """The groups, the healthy first."""
        return (HEALTHY, *sorted({person.group for person in self.people} - {HEALTHY}))

    @property
    def healthy_people(self) -> tuple[Person, ...]:
        """The people who count toward a placement."""
        return tuple(person for person in self.people if person.group == HEALTHY)

    @property
    def healthy_points(self) -> Floats:
        """(P, I) of each healthy person's suggested peaks, a row each."""
        return np.array([person.point for person in self.healthy_people]).reshape(-1, 2)

    @cached_property
    def healthy_range(self) -> Ellipse:
        """The ellipse that holds 95% of ``healthy_points``."""
        return Ellipse.around(self.healthy_points, RANGE_SHARE)

    @cached_property
    def has_all_peaks(self) -> bool:
        """Whether the table has all-peaks points, which the paper's and release 0.1's lack."""
        return any(person.delay_point for person in self.healthy_people)

    def point_of(self, person: Person) -> tuple[float, float] | None:
        """Return where a person is on the map; None if others have an all-peaks point."""
        return person.delay_point if self.has_all_peaks else person.point

    @cached_property
    def healthy_scores(self) -> Floats:
        """I − P of each healthy person who has enough peaks."""
        return np.array([i - p for p, i in filter(None, map(self.point_of, self._counted))])

    @cached_property
    def healthy_limit(self) -> float:
        """The score that 95% of the healthy people stay under."""
        return float(np.quantile(self.healthy_scores, RANGE_SHARE))

    @cached_property
    def healthy_gain(self) -> HealthyGain | None:
        """None unless the table has the gains of enough healthy people."""
        gains = [person.gain for person in self._counted if person.gain]
        if len(gains) < FEWEST_HEALTHY:
            return None
        return HealthyGain(*np.quantile(np.log(gains), [0.5, 1 - RANGE_SHARE]).tolist())

    @cached_property
    def typical_peak(self) -> TypicalPeak | None:
        """The median of the healthy people's typical peaks, if the table has those."""
        peaks = [person.typical_peak for person in self.healthy_people if person.typical_peak]
        return TypicalPeak(*np.median(peaks, axis=0).tolist()) if peaks else None

    def describe(self) -> str:
        """Name the reference and its size, and say if anyone in it is simulated."""
        healthy = self.healthy_people
        simulated = sum(person.simulated for person in healthy)
        share = "all" if simulated == len(healthy) else simulated
        remark = f", {share} of them simulated" if simulated else ""
        return f"{len(healthy)} healthy people of {self.name}{remark}"

    @property
    def _counted(self) -> list[Person]:
        """The healthy people who are not known to have too few peaks."""
        return [
            person
            for person in self.healthy_people
            if person.delay_peaks is None or person.delay_peaks >= FEWEST_SCORED_PEAKS
        ]
