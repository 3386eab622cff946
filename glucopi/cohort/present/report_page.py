"""A comparison as one HTML file that needs nothing else, and prints well."""

import json
from html import escape
from importlib.resources import files

from glucopi.cohort.compare import Results
from glucopi.cohort.present import figures, report
from glucopi.cohort.present.change_report import change_section
from glucopi.cohort.present.methods import describe_methods
from glucopi.cohort.present.words import Section
from glucopi.common import notebook
from glucopi.common.outputs import REPORT_OPENING
from glucopi.figures.style import Figure
from glucopi.trace import Unit

_NOTHING_FROM_OUTSIDE = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
)
_MOST_CHARTED_GROUPS = 8
_DRAW = """
for (const place of document.querySelectorAll("[data-figure]")) {
  const { data, layout } = JSON.parse(place.dataset.figure);
  Plotly.newPlot(place, data, layout, { staticPlot: true });
}
"""


def report_page(results: Results, unit: Unit = "mmol/L") -> str:
    """Write who was counted, the endpoints, the charts and the methods."""
    # Imported here, since most commands draw nothing.
    from plotly.offline import get_plotlyjs

    title = "Study report (with simulated people)" if results.simulated else "Study report"
    styles = (files("glucopi") / "data/report.css").read_text("utf-8")
    design = report.design_section(results.design, results.control.name)
    parts = [
        REPORT_OPENING,
        f'<meta http-equiv="Content-Security-Policy" content="{_NOTHING_FROM_OUTSIDE}">',
        '<meta name="viewport" content="width=device-width">',
        f'<html lang="en"><title>{title}</title><style>{styles}</style><main><h1>{title}</h1>',
        _section(design),
        notebook.bullets(report.cautions(results)),
        *_changes(results, unit),
        _baseline(results, unit),
        f"<h2>Methods</h2>{notebook.paragraph(describe_methods(results))}",
        notebook.paragraph("Control strength and the delay score are a research method."),
        f"</main><script>{get_plotlyjs()}</script><script>{_DRAW}</script></html>",
    ]
    return "".join(parts) + "\n"


def _changes(results: Results, unit: Unit) -> list[str]:
    parts = []
    for number, group in enumerate(results.compared):
        visits = results.visits_of(group)
        parts += [_section(change_section(results, group, visit, unit)) for visit in visits]
        if visits and number < _MOST_CHARTED_GROUPS:
            lines = figures.change_figure(results, group, unit)
            parts.append(_chart(lines, "Each person from visit to visit, and each group's mean."))
    return parts


def _baseline(results: Results, unit: Unit) -> str:
    """Tell the groups apart. With visits that is of less interest, so it is folded away."""
    parts = [_section(section) for section in report.baseline_sections(results, unit)]
    if len(results.groups) <= _MOST_CHARTED_GROUPS:
        parts.append(_chart(figures.strips_figure(results), "Each person's strength and delay."))
        for group in results.groups[1:]:
            caption = f"ROC curves of {group.name} against {results.control.name}."
            parts.append(_chart(figures.roc_figure(results, group), caption))
    if not results.changes:
        return "".join(parts)
    return f"<details><summary>The groups at the baseline</summary>{''.join(parts)}</details>"


def _section(section: Section) -> str:
    return f"<section><h2>{escape(section.title)}</h2>{report.section_html(section)}</section>"


def _chart(figure: Figure, caption: str) -> str:
    """Place a chart at a fixed size, so that it is the same folded, open and on paper."""
    sized = figure | {"layout": figure["layout"] | {"width": 700, "height": 400}}
    place = f'<div data-figure="{escape(json.dumps(sized))}"></div>'
    return f"<figure>{place}<figcaption>{escape(caption)}</figcaption></figure>"
