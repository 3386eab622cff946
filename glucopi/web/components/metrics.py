"""The standard metrics, the targets for diabetes, and the episodes."""

from dash import html
from dash.development.base_component import Component

from glucopi.common.wording import format_duration, format_share, format_time
from glucopi.metrics import (
    EPISODE_BANDS,
    IN_RANGE,
    TARGETS_ARE_FOR,
    THRESHOLDS,
    Episode,
    Metrics,
    band_limits,
)
from glucopi.trace import DECIMALS, Unit, format_glucose
from glucopi.web.components.controls import Content, facts, hint, notes
from glucopi.web.components.scales import band_class

# The name, and the first and last band, of each share of time that has a target.
_SHARES = {
    "in_range_percent": ("In range", 2, 2),
    "below_range_percent": ("Below range", 0, 1),
    "very_low_percent": ("Very low", 0, 0),
    "above_range_percent": ("Above range", 3, 4),
    "very_high_percent": ("Very high", 4, 4),
}
_OUTCOMES = {True: "✓ met", False: "✗ not met", None: "cannot tell"}


def metrics_panel(metrics: Metrics, unit: Unit) -> list[Content]:
    """Show the summary figures and the time in each band, with any caveat beside them."""
    rows = [
        _row(
            band.name,
            band_limits(band.first, band.last, unit),
            html.Td(
                html.Div(
                    className=band_class(band.first, band.last),
                    style={"width": f"{band.percent:.1f}%"},
                ),
                className="bar",
            ),
            html.Td(format_share(band.percent), className="number"),
        )
        for band in reversed(metrics.bands)
    ]
    if metrics.can_tell(IN_RANGE, IN_RANGE):
        low, tight = (f"{limit:.{DECIMALS[unit]}f}" for limit in THRESHOLDS[unit][1:3])
        share = html.Td(format_share(metrics.tight_range_percent), className="number")
        rows.append(_row("Tight range", f"{low}–{tight}", html.Td(), share, kind="apart"))
    mark = "*" if metrics.limit_caveat else ""
    figures = [
        (f"Mean{mark}", format_glucose(metrics.mean_mmol_l, unit)),
        (f"SD{mark}", format_glucose(metrics.sd_mmol_l, unit)),
        (f"CV{mark}", f"{metrics.cv_percent:.1f}%"),
        (
            f"GMI{mark}",
            [f"{metrics.gmi_percent:.1f}% ", html.Small(f"{metrics.gmi_mmol_mol:.0f} mmol/mol")],
        ),
    ]
    caption = html.Caption(f"Time in each band ({unit})")
    return [
        facts(figures),
        html.Table([caption, html.Tbody(rows)], className="bands"),
        notes(
            (f"* {text}" if text == metrics.limit_caveat else text for text in metrics.caveats),
            "cautions",
        ),
    ]


def targets_panel(metrics: Metrics, unit: Unit) -> list[Content]:
    """Set the totals beside the consensus targets."""
    rows = []
    for target in metrics.diabetes_targets:
        value = getattr(metrics, target.metric)
        name, limits, shown = "Variability", "CV", f"{value:.1f}%"
        if target.metric in _SHARES:
            name, first, last = _SHARES[target.metric]
            limits = band_limits(first, last, unit)
            # A decimal, so that 3.6% is not seen to meet "< 4%" as 4%.
            shown = shown if metrics.can_tell(first, last) else "not known"
        cells = [
            html.Td(shown, className="number"),
            html.Td(f"target {target.goal}", className="goal"),
        ]
        rows.append(_row(name, limits, *cells, html.Td(_OUTCOMES[target.met])))
    caption = html.Caption(
        f"For {TARGETS_ARE_FOR}, and no norms for anyone else. Limits in {unit}."
    )
    return [html.Table([caption, html.Tbody(rows)], className="bands")]


def episodes_panel(metrics: Metrics, episodes: list[Episode], unit: Unit) -> list[Content]:
    """Count each kind of episode. A click shows when they were."""
    kinds = []
    for kind, number in metrics.known_episodes.items():
        name, (first, last) = kind.replace("_", " ").capitalize(), EPISODE_BANDS[kind]
        title: Content = [
            name,
            html.Small(f" {band_limits(first, last, unit)} {unit}"),
            html.B("not known" if number is None else number),
        ]
        times = "\n".join(
            f"{format_time(episode.start)}, "
            f"{format_duration((episode.end - episode.start).total_seconds() / 60)}"
            for episode in episodes
            if episode.kind == kind
        )
        kinds.append(html.Details([html.Summary(title), html.P(times or "None seen.")]))
    rule = "15 minutes or more beyond a threshold; extended, over 2 hours. Open a line to see when."
    return [hint(rule), html.Div(kinds, className="episodes")]


def _row(name: str, limits: str, *cells: Component, kind: str = "") -> Component:
    return html.Tr([html.Th(name, scope="row"), html.Td(limits), *cells], className=kind)
