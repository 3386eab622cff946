"""The tables of a window, as rows of plain values. The API and the app's downloads share them."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import astuple, fields
from typing import Any, NamedTuple

from glucopi.control import Fit
from glucopi.finding import DayPart, ScoredPeriod, day_parts, peak_gain
from glucopi.metrics import DayFigures, Episode, Meal
from glucopi.peaks import Peaks

_FIT_COLUMNS = tuple(field.name for field in fields(Fit))
_EPISODE_COLUMNS = tuple(field.name for field in fields(Episode))
_PEAK_COLUMNS = (
    "start",
    "top",
    "end",
    "height_mmol_l",
    "width_minutes",
    "in_score",
    "chosen",
    "suggested",
    *_FIT_COLUMNS,
    "glucose_mmol_l",
    "gain",
    "delay",
)


class WindowTable(NamedTuple):
    """A table's columns, and how to make its rows of a period and the chosen peaks."""

    columns: Sequence[str]
    make_rows: Callable[[ScoredPeriod, Peaks], Iterable[Sequence[Any]]]

    def rows(self, period: ScoredPeriod, chosen: Peaks) -> list[dict[str, Any]]:
        """Return a dictionary for each row."""
        return [dict(zip(self.columns, row, strict=True)) for row in self.make_rows(period, chosen)]


def _readings(period: ScoredPeriod, _chosen: Peaks) -> Iterator[Sequence[Any]]:
    recording = period.recording
    columns = (recording.times, recording.glucose_mmol_l, recording.clipped)
    return zip(*(column.tolist() for column in columns), strict=True)


def _peaks(period: ScoredPeriod, chosen: Peaks) -> Iterator[Sequence[Any]]:
    """Describe every candidate and chosen peak, with its fit alone."""
    for peak in sorted({*period.candidates, *chosen}, key=lambda peak: peak.start):
        fit = period.fit_alone(peak)
        parameters = astuple(fit) if fit else [None] * len(_FIT_COLUMNS)
        readings = " ".join(f"{value:.3f}" for value in peak.glucose_mmol_l)
        yield (
            peak.start,
            peak.top,
            peak.end,
            peak.height_mmol_l,
            peak.width_minutes,
            period.roles.get(peak, ""),
            peak in chosen,
            peak in period.suggested,
            *parameters,
            readings,
            peak_gain(peak, fit) if fit else None,
            fit.i_indicator - fit.p_indicator if fit else None,
        )


def _insulin(period: ScoredPeriod, _chosen: Peaks) -> Iterator[Sequence[Any]]:
    times, kinds, units = (column.tolist() for column in period.recording.doses)
    for time, kind, amount in zip(times, kinds, units, strict=True):
        yield time, kind, None if math.isnan(amount) else amount


TABLES = {
    "readings": WindowTable(("time", "glucose_mmol_l", "clipped"), _readings),
    "peaks": WindowTable(_PEAK_COLUMNS, _peaks),
    "day_parts": WindowTable(DayPart._fields, lambda period, _chosen: day_parts(period)),
    "meals": WindowTable(Meal._fields, lambda period, _chosen: period.meals),
    "days": WindowTable(DayFigures._fields, lambda period, _chosen: period.by_day),
    "episodes": WindowTable(
        _EPISODE_COLUMNS, lambda period, _chosen: map(astuple, period.episodes)
    ),
    "insulin": WindowTable(("time", "kind", "units"), _insulin),
}
