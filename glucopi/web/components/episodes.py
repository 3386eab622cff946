"""The patterns in words, and the episodes as one list."""

from dataclasses import dataclass
from typing import Any

from dash import html
from dash.development.base_component import Component

from glucopi.common.wording import capital
from glucopi.finding import ScoredPeriod
from glucopi.metrics import (
    EPISODE_BANDS,
    IN_RANGE,
    THRESHOLDS,
    Episode,
    by_severity,
    describe_episodes,
    largest_patterns,
    write_extreme,
)
from glucopi.trace import Unit
from glucopi.web.components import tables
from glucopi.web.components.controls import Content, hint
from glucopi.web.components.days import show_on_its_day
from glucopi.web.components.scales import band_class


@dataclass(frozen=True)
class _Ranked(Episode):
    """An episode with its place among the others, the worst first."""

    rank: int


def patterns_list(period: ScoredPeriod) -> Component | None:
    """Name the largest patterns, each after the colour that marks its hours on the profile."""
    items = [
        html.Li([html.Span(className=f"swatch {pattern.side}"), pattern.sentence])
        for pattern in largest_patterns(period.patterns)
    ]
    return html.Ul(items, className="patterns") if items else None


def about_patterns(period: ScoredPeriod) -> str:
    """Say what a pattern may be taken for, or that there is none."""
    if any(pattern.side == "low" for pattern in period.patterns):
        return "A low pattern tells where these days' lows were, and is no forecast."
    if period.patterns or period.window.days < 3:
        return ""
    return "No hour of the day is often low, or usually high."


def episodes_panel(period: ScoredPeriod, unit: Unit, store: str, order: Any) -> list[Content]:
    """List the episodes, at first the worst on top. A click on one shows it on its day."""
    thresholds = THRESHOLDS[unit]
    # An extended episode is in the list already, as the low or high that it is part of.
    listed = [episode for episode in period.episodes if not episode.kind.startswith("extended")]
    if not listed:
        standard_range = thresholds.in_words(IN_RANGE, IN_RANGE)
        return [hint(f"None: glucose was never outside {standard_range} for 15 minutes.")]

    def kind(episode: Episode) -> Content:
        bands = EPISODE_BANDS[episode.kind]
        swatch = html.Span(className=f"swatch {band_class(*bands)}")
        name = capital(episode.kind.replace("_", " "))
        return [swatch, name, html.Small(f" {thresholds.limits(*bands)}")]

    def extreme(episode: Episode) -> str:
        return write_extreme(episode.extreme_mmol_l, unit, at_limit=episode.at_limit)

    columns = [
        tables.ShownColumn("Kind", kind, "rank"),
        tables.ShownColumn("Start", lambda one: show_on_its_day(one.start, one.end), "start"),
        tables.duration_column("Duration", "minutes")._replace(largest_first=True),
        tables.ShownColumn(
            f"Lowest or highest ({unit})", extreme, "extreme_mmol_l", is_number=True
        ),
    ]
    rows = [_Ranked(**vars(one), rank=rank) for rank, one in enumerate(by_severity(listed))]
    rule = (
        "An episode is 15 minutes or more beyond a threshold, and an extended one 2 hours. "
        "A very low or very high one lies within a low or high one. The thresholds are the same "
        "for every patient."
    )
    return [
        html.P(f"{describe_episodes(period.metrics)}."),
        *tables.sortable_table("episodes", columns, rows, store, order),
        hint(rule),
    ]
