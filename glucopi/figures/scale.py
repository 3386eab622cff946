"""What every glucose chart shares: its axis, the patient's range, and the colours beyond that."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from glucopi.common.arrays import MINUTE, Bools, Floats
from glucopi.figures import style
from glucopi.figures.style import Part
from glucopi.metrics import (
    HIGH,
    IN_RANGE,
    LOW,
    VERY_HIGH,
    VERY_LOW,
    Thresholds,
    Wearer,
    possible_values,
    thresholds_of,
)
from glucopi.trace import DECIMALS, Recording, Unit, break_indices, from_mmol_l, to_mmol_l

_LEAST_VIEW_MMOL_L = (2.0, 11.0)
"""Always in view, so that a flat trace looks flat, and a low has room under the range."""
_HEADROOM = 0.06
_ROUND_TICKS: dict[Unit, float] = {"mg/dL": 50, "mmol/L": 2}
_LEAST_TICK_GAP = 0.14
"""As a share of the axis."""


class Excursion(NamedTuple):
    """The outline of the area between the trace and the edge of a band that it enters."""

    band: int
    minutes: Floats
    glucose: Floats


@dataclass(frozen=True)
class GlucoseScale:
    """A glucose axis in the unit on show, from ``bottom`` to ``top``."""

    thresholds: Thresholds
    bottom: float
    top: float

    @classmethod
    def around(cls, values_mmol_l: ArrayLike, wearer: Wearer, unit: Unit) -> "GlucoseScale":
        """Make a scale that holds some values, the target range and the low range."""
        everything = np.append(np.ravel(values_mmol_l), _LEAST_VIEW_MMOL_L)
        bottom, top = from_mmol_l(np.nanquantile(everything, [0, 1]), unit).tolist()
        return cls(thresholds_of(wearer, unit), bottom, top + _HEADROOM * (top - bottom))

    @property
    def unit(self) -> Unit:
        """The unit on show."""
        return self.thresholds.unit

    @property
    def span(self) -> float:
        """The length of the axis."""
        return self.top - self.bottom

    def edges(self, band: int) -> tuple[float, float]:
        """Return where on the axis a band begins and ends."""
        _unit, *inner = self.thresholds
        edges = np.clip([self.bottom, *inner, self.top], self.bottom, self.top).tolist()
        return edges[band], edges[band + 1]

    def axis(self, title: str, **options: object) -> Part:
        """Label the target range's ends, and such round values as have room beside them."""
        ticks = [self.thresholds.low, self.thresholds.high]
        step = _ROUND_TICKS[self.unit]
        for value in (self.thresholds.very_high, *np.arange(step, self.top, step).tolist()):
            has_room = all(abs(value - tick) >= _LEAST_TICK_GAP * self.span for tick in ticks)
            if has_room and self.thresholds.low < value < self.top:
                ticks.append(value)
        texts = [self.thresholds.write(tick) for tick in ticks]
        texts[:2] = [f"<b>{text}</b>" for text in texts[:2]]
        limits = [self.bottom, self.top]
        return style.axis(title, range=limits, tickvals=ticks, ticktext=texts, **options)

    def shapes(self) -> list[Part]:
        """Shade the target range, and draw the line under which glucose is very low."""
        across = {"xref": "x domain", "x0": 0, "x1": 1, "yref": "y", "layer": "below"}
        low, high = self.edges(IN_RANGE)
        edge = {"color": style.tint(style.GREEN, 0.6), "width": 0.8}
        very_low = self.thresholds.very_low
        dashes = {"color": style.BAND_COLORS[VERY_LOW], "width": 1, "dash": "3px,3px"}
        shaded = {"type": "rect", "fillcolor": style.TARGET_BAND, "line": edge}
        return [
            across | shaded | {"y0": low, "y1": high},
            across | {"type": "line", "y0": very_low, "y1": very_low, "line": dashes},
        ]

    def tints(self) -> list[Part]:
        """Tint the bands outside the range, for a chart whose curves have colours of their own."""
        across = {"type": "rect", "xref": "x domain", "x0": 0, "x1": 1, "yref": "y"}
        tints = []
        for band in (VERY_LOW, LOW, HIGH, VERY_HIGH):
            bottom, top = self.edges(band)
            look = {"fillcolor": style.tint(style.BAND_COLORS[band], 0.13), "line": {"width": 0}}
            tints.append(across | look | {"y0": bottom, "y1": top, "layer": "below"})
        return tints

    def very_low_label(self) -> Part:
        """Name that line in the right margin, as it lies too near the range for a tick."""
        level = self.thresholds.very_low
        font = {"size": 11, "color": style.BAND_COLORS[VERY_LOW]}
        text = self.thresholds.write(level)
        return style.label(1, level, text, xref="paper", xanchor="left", yref="y", font=font)

    def excursions(self, recording: Recording, origin: np.datetime64) -> Iterator[Excursion]:
        """Outline each stay outside the range, in minutes from ``origin``; milder bands first."""
        # A reading such as "<70" lies beyond the number that stands for it.
        nearest = to_mmol_l(possible_values(recording)[0], recording.unit)
        glucose, minutes = from_mmol_l(nearest, self.unit), (recording.times - origin) / MINUTE
        bands = self.thresholds.band_of(glucose.round(DECIMALS[self.unit]))
        # Place n says whether a line joins readings n − 1 and n. There is one more than readings.
        continues = np.full(len(glucose) + 1, True)
        continues[[0, *break_indices(recording), -1]] = False
        beyond = {
            HIGH: (bands >= HIGH, self.thresholds.high),
            VERY_HIGH: (bands == VERY_HIGH, self.thresholds.very_high),
            LOW: (bands <= LOW, self.thresholds.low),
            VERY_LOW: (bands == VERY_LOW, self.thresholds.very_low),
        }
        for band, (is_beyond, level) in beyond.items():
            for first, last in _stays(is_beyond, continues):
                before = first - 1 if continues[first] else first
                after = last + 1 if continues[last + 1] else last
                enters = _crossing(minutes, glucose, first, before, level)
                leaves = _crossing(minutes, glucose, last, after, level)
                yield Excursion(
                    band,
                    np.array([enters, *minutes[first : last + 1], leaves]),
                    np.array([level, *glucose[first : last + 1], level]),
                )


def _stays(is_beyond: Bools, continues: Bools) -> Iterator[tuple[int, int]]:
    """Yield the first and the last reading of each unbroken stay beyond a level."""
    joins_previous = np.append(False, is_beyond) & np.append(is_beyond, False) & continues
    firsts = np.flatnonzero(is_beyond & ~joins_previous[:-1])
    lasts = np.flatnonzero(is_beyond & ~joins_previous[1:])
    return zip(firsts.tolist(), lasts.tolist(), strict=True)


def _crossing(minutes: Floats, glucose: Floats, beyond: int, within: int, level: float) -> float:
    """Return when the line between two readings passes a level. They may be the same reading."""
    if glucose[within] == glucose[beyond]:
        return float(minutes[beyond])
    share = min((level - glucose[beyond]) / (glucose[within] - glucose[beyond]), 1)
    return float(minutes[beyond] + share * (minutes[within] - minutes[beyond]))
