"""The time in each band against the patient's goals, and the summary figures."""

from dash import html
from dash.development.base_component import Component

from glucopi.common.wording import format_percent, format_share
from glucopi.metrics import (
    IN_RANGE,
    SHARE_BANDS,
    TIGHT_UP_TO,
    Band,
    Metrics,
    Thresholds,
    caveats,
    gmi_caution,
    thresholds_of,
    write_percent,
)
from glucopi.trace import Unit, format_glucose
from glucopi.web.components.controls import Content, attributes, facts, hint, notes
from glucopi.web.components.scales import band_block, band_class

_TOTALS = {"above_target_percent": "All above", "below_target_percent": "All below"}
_METRIC_OF_BANDS = {bands: metric for metric, bands in SHARE_BANDS.items()}
_OUTCOMES = {True: "✓ met", False: "✗ not met", None: "cannot tell"}


def bands_panel(metrics: Metrics, unit: Unit) -> list[Content]:
    """Show the bands as a column and as a table with the goals, over mean, GMI and variability."""
    column = [band_block(band) for band in reversed(metrics.shares.bands) if band.percent]
    titles = ("Band", unit, "Time", "Goal", html.Span("Result", className="visually-hidden"))
    head = html.Thead(html.Tr([html.Th(title, scope="col") for title in titles]))
    body = html.Tbody(_rows(metrics, thresholds_of(metrics.wearer, unit)))
    return [
        html.Div(
            [
                html.Div(column, className="band-column", **attributes(aria_hidden=True)),
                html.Table([head, body], className="bands"),
            ],
            className="bands-and-goals",
        ),
        facts(_figures(metrics, unit)),
    ]


def metric_remarks(metrics: Metrics) -> list[Content]:
    """Say whose goals they are, and why any figure may be off."""
    return [
        hint(f"{whose_goals(metrics)} {gmi_caution(metrics)}"),
        notes(caveats(metrics), "cautions"),
    ]


def _rows(metrics: Metrics, thresholds: Thresholds) -> list[Component]:
    """List the bands from the highest down, with each side's total next to the target range."""
    rows = []
    for band in reversed(metrics.shares.bands):
        is_target = band.first == band.last == IN_RANGE
        if is_target:
            rows += _total_row(metrics, "above_target_percent", thresholds)
        rows.append(_band_row(metrics, band, thresholds))
        if is_target:
            rows += _total_row(metrics, "below_target_percent", thresholds)
    variability = write_percent(metrics, "cv_percent")
    return [*rows, _row(metrics, "cv_percent", "Variability", "CV", variability, "apart")]


def _band_row(metrics: Metrics, band: Band, thresholds: Thresholds) -> Component:
    metric = _METRIC_OF_BANDS.get((band.first, band.last), "")
    share = write_percent(metrics, metric) if metric else format_percent(band.percent)
    swatch = html.Span(className=f"swatch {band_class(band.first, band.last)}")
    return _row(
        metrics, metric, [swatch, band.name], thresholds.limits(band.first, band.last), share
    )


def _total_row(metrics: Metrics, metric: str, thresholds: Thresholds) -> list[Component]:
    """Give a side's total, unless the sensor has made its two bands one already."""
    bands = SHARE_BANDS[metric]
    if any((band.first, band.last) == bands for band in metrics.shares.bands):
        return []
    share = write_percent(metrics, metric)
    return [_row(metrics, metric, _TOTALS[metric], thresholds.limits(*bands), share, "total")]


def _row(
    metrics: Metrics, metric: str, name: Content, limits: str, share: str, kind: str = ""
) -> Component:
    target = next((target for target in metrics.targets if target.metric == metric), None)
    if target and target.met is False:
        kind += " missed alarm" if metrics.missed_goals_alarm else " missed"
    cells = [
        html.Th(name, scope="row"),
        html.Td(limits, className="limits"),
        html.Td(share, className="number"),
        html.Td(target.goal if target else "", className="goal"),
        html.Td(html.Span(_OUTCOMES[target.met]) if target else "", className="outcome"),
    ]
    return html.Tr(cells, className=kind.strip())


def _figures(metrics: Metrics, unit: Unit) -> list[tuple[Content, Content]]:
    about = "about " if metrics.is_often_at_limit else ""
    in_mmol_mol = html.Small(f"{metrics.gmi_mmol_mol:.0f} mmol/mol")
    figures: list[tuple[Content, Content]] = [
        ("Mean", about + format_glucose(metrics.mean_mmol_l, unit)),
        ("GMI", [f"{about}{metrics.gmi_percent:.1f}% ", in_mmol_mol]),
        ("SD", about + format_glucose(metrics.sd_mmol_l, unit)),
    ]
    # In pregnancy the tight range would read as a second target range.
    if metrics.wearer.kind != "pregnancy" and metrics.shares.can_tell(IN_RANGE, IN_RANGE):
        thresholds = thresholds_of(metrics.wearer, unit)
        limits = f"{thresholds.write(thresholds.low)}–{thresholds.write(TIGHT_UP_TO[unit])}"
        figures.append((f"Tight, {limits}", format_share(metrics.tight_range_percent)))
    return figures


def whose_goals(metrics: Metrics) -> str:
    """Say for whom the goals on show were set."""
    if not metrics.wearer.has_diabetes:
        return "The goals are for diabetes, and only context without it."
    if metrics.wearer.kind == "pregnancy":
        return "The consensus's goals for type 1 in pregnancy; goals are individual."
    if metrics.wearer.kind == "high-risk":
        return "The consensus's goals for older or high-risk people; goals are individual."
    return "The consensus's goals for most adults with diabetes; goals are individual."
