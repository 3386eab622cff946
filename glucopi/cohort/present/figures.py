"""A comparison's charts: strips along strength and delay, ROC curves, and each person's visits."""

import textwrap
from collections.abc import Sequence

import numpy as np

from glucopi.cohort.compare import (
    DELAY,
    MAIN_ENDPOINTS,
    OF_THE_MODEL,
    SHOWN,
    STRENGTH,
    Group,
    Measure,
    Results,
    figures_of,
    oriented,
    statistics,
    values_of,
)
from glucopi.cohort.present.words import in_unit, title_of
from glucopi.common.arrays import Floats
from glucopi.common.wording import capital
from glucopi.figures import style
from glucopi.figures.indicator_map import map_figure, points
from glucopi.figures.style import Figure, Part
from glucopi.finding import strength_limit
from glucopi.trace import Unit

_SYMBOLS = ("diamond", "triangle-up", "square", "triangle-down", "pentagon", "star", "x", "cross")
_COLORS = (style.INK, style.PATIENT, style.SERIES[1], style.GREEN, *style.SERIES[4:], style.OCHRE)
_CURVE_COLORS = (style.INK, style.PATIENT, style.BLUE, style.GREEN, style.OCHRE)
_STRIP_WIDTH = 0.5
_LABEL_LETTERS = 14
_ROWS = ([0.56, 1], [0, 0.44])
_COLUMNS = ([0, 0.26], [0.37, 0.63], [0.74, 1])
"""Where the panes of the chart of visits lie, as shares of its height and width."""


def group_marker(rank: int, *, simulated: bool, people: int) -> Part:
    """Return how a group's people look on a map of so many."""
    symbol = _SYMBOLS[rank % len(_SYMBOLS)] + ("-open" if simulated else "")
    return {"color": _color(rank), "symbol": symbol, "size": 10 if people < 50 else 7}


def groups_map(results: Results) -> Figure:
    """Draw each person's all-peaks point among the healthy."""
    people = sum(len(group.scored) for group in results.groups)
    placed = [
        points(
            [member.first.score.point for member in group.members if member.first.score],
            f"Your {group.label} ({len(group.scored)})",
            group_marker(rank, simulated=group.simulated, people=people),
            [member.subject.id for member in group.scored],
            legendrank=1,
        )
        for rank, group in enumerate(results.groups)
    ]
    return map_figure(results.reference, (), placed)


def strips_figure(results: Results) -> Figure:
    """Draw each person's strength and delay in a strip for their group, with its quartiles."""
    reference = results.reference
    panes = [(STRENGTH, "x", strength_limit(reference)), (DELAY, "x2", reference.healthy_limit)]
    data, shapes, labels = [], [], []
    for measure, x_axis, limit in panes:
        for rank, group in enumerate(results.groups):
            values = values_of(group.scored_recordings, reference)[measure]
            data.append(_strip(group, rank, values) | {"xaxis": x_axis})
            shapes += _box(rank, group.figures[measure.key].quartiles, x_axis)
        shapes.append(_limit_line(limit, x_axis))
        # On a logarithmic axis Plotly places a label, unlike a shape, by its logarithm.
        labels.append(_limit_label(np.log10(limit) if measure.is_ratio else limit, x_axis))
    names = ["<br>".join(map(style.as_text, _strip_label(group))) for group in results.groups]
    return style.figure(
        data,
        simulated=results.simulated,
        mark=_mark(*results.groups),
        margin={"l": 48, "r": 10, "t": 20, "b": 38},
        xaxis=style.strength_axis(domain=[0, 0.47]),
        xaxis2=style.axis("Delay score", domain=[0.53, 1], anchor="y"),
        yaxis=style.axis(
            "",
            tickvals=list(range(len(names))),
            ticktext=names,
            range=[len(names) - 0.5, -0.6],
            showgrid=False,
            automargin=True,
        ),
        shapes=shapes,
        annotations=labels,
    )


def _strip(group: Group, rank: int, values: Floats) -> Part:
    members = group.scored
    spread = np.random.default_rng(0).uniform(-0.5, 0.5, len(members)) * _STRIP_WIDTH
    symbols = ["circle-open" if one.first.simulated else "circle" for one in members]
    return style.markers(
        style.numbers(values),
        style.numbers(rank + spread),
        {"color": _color(rank), "size": 6, "opacity": 0.65, "symbol": symbols},
        text=[style.as_text(one.subject.id) for one in members],
        hovertemplate="%{text}: %{x:.3~r}<extra></extra>",
    )


def _box(rank: int, quartiles: tuple[float, float, float] | None, x_axis: str) -> list[Part]:
    if quartiles is None:
        return []
    lower, median, upper = quartiles
    color = _color(rank)
    in_strip = {"xref": x_axis, "y0": rank - 0.34, "y1": rank + 0.34}
    fill = {"fillcolor": style.tint(color, 0.12), "line": {"width": 0}, "layer": "below"}
    return [
        {"type": "rect", "x0": lower, "x1": upper, **in_strip, **fill},
        {"type": "line", "x0": median, "x1": median, **in_strip, "line": {"color": color}},
    ]


def _limit_line(limit: float, x_axis: str) -> Part:
    place = {"xref": x_axis, "x0": limit, "x1": limit, "yref": "paper", "y0": 0, "y1": 1}
    return {"type": "line", "line": {"color": style.BLUE, "width": 1.6}, **place}


def _limit_label(x: float, x_axis: str) -> Part:
    font = {"size": 11, "color": style.BLUE}
    return style.label(
        x, 1, "healthy limit", xref=x_axis, yref="paper", yanchor="bottom", font=font
    )


def roc_figure(results: Results, group: Group) -> Figure:
    """Draw every measure's ROC curve for one group against the controls."""
    control = results.control
    if group is control:
        return style.blank("There is only one group.")
    if not (group.scored and control.scored):
        return style.blank("One of the groups has nobody with a delay score.")
    data = [style.line([0, 100], [0, 100], style.GREY, 1, showlegend=False)]
    cases = oriented(group.scored_recordings, results.reference)
    controls = oriented(control.scored_recordings, results.reference)
    for at, measure in enumerate(SHOWN):
        of_controls, of_cases = statistics.roc_curve(cases[measure], controls[measure])
        x, y = style.numbers(100 * of_controls, 2), style.numbers(100 * of_cases, 2)
        width = 2.6 if measure in OF_THE_MODEL else 1.6
        name = f"{capital(measure.title)}, AUC {group.figures[measure.key].auc.value:.2f}"
        data.append(style.line(x, y, _CURVE_COLORS[at], width, style.DASHES[at], name=name))
    return style.figure(
        data,
        simulated=group.simulated or control.simulated,
        mark=_mark(group, control) | {"y": 0, "yanchor": "bottom"},
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        xaxis=_roc_axis(control),
        yaxis=_roc_axis(group),
    )


def _roc_axis(group: Group) -> Part:
    title = style.as_text(f"{capital(group.name[:24])} past the cut (%)")
    return style.axis(title, range=[-2, 102])


def change_figure(results: Results, shown: Group, unit: Unit) -> Figure:
    """Draw each person's line over the visits, and the means, for a group and the control."""
    if not results.changes:
        return style.blank("Nobody has the baseline and another visit.")
    groups = [one for one in results.groups if one is shown or one is results.control]
    attended = {visit for group in groups for member in group.members for visit in member.visits}
    visits = [visit for visit in results.design.visits if visit in attended]
    data, layout = [], {}
    for pane, measure in enumerate(MAIN_ENDPOINTS):
        number = str(pane + 1) if pane else ""
        on = {"xaxis": f"x{number}", "yaxis": f"y{number}"}
        for group in groups:
            values = _by_visit(results, group, visits, measure) * in_unit(1, measure, unit)
            data += [trace | on for trace in _lines(results, group, values, in_legend=pane == 0)]
        row, column = divmod(pane, len(_COLUMNS))
        axis = style.strength_axis() if measure == STRENGTH else style.axis(title_of(measure, unit))
        layout[f"yaxis{number}"] = axis | {"anchor": on["xaxis"], "domain": _ROWS[row]}
        layout[f"xaxis{number}"] = style.axis(
            "",
            anchor=on["yaxis"],
            domain=_COLUMNS[column],
            range=[-0.25, len(visits) - 0.75],
            tickvals=list(range(len(visits))),
            ticktext=[style.as_text(visit[:_LABEL_LETTERS]) for visit in visits],
        )
    return style.figure(
        data,
        simulated=any(group.simulated for group in groups),
        mark=_mark(*groups) | {"yanchor": "bottom"},
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        **layout,
    )


def _by_visit(results: Results, group: Group, visits: Sequence[str], measure: Measure) -> Floats:
    """Return a row for each person and a column for each visit.

    As in the table of effects, only those count who have the baseline and another visit.
    """
    values = np.full((len(group.members), len(visits)), np.nan)
    for row, member in enumerate(group.members):
        is_paired = results.design.baseline in member.visits and len(member.visits) > 1
        for column, visit in enumerate(visits):
            if is_paired and visit in member.visits:
                figures = figures_of(member.visits[visit], results.reference)
                values[row, column] = figures[measure.key]
    return values


def _lines(results: Results, group: Group, values: Floats, *, in_legend: bool) -> list[Part]:
    color, visits = _color(results.groups.index(group)), [*range(values.shape[1])]
    means = [np.nan if np.isnan(own).all() else np.nanmean(own) for own in values.T]
    # One trace holds everyone, with a gap after each person.
    with_gaps = np.column_stack([values, np.full(len(values), np.nan)])
    everyone = style.line(
        [*visits, None] * len(values),
        style.numbers(with_gaps.ravel()),
        style.tint(color, 0.3),
        1,
        mode="lines+markers",
        marker={"size": 4},
        text=[style.as_text(one.subject.name) for one in group.members for _ in (*visits, None)],
        hovertemplate="%{text}: %{y:.3~r}<extra></extra>",
        showlegend=False,
    )
    name = style.as_text(f"{capital(group.name[:24])}, mean")
    dash = "dash" if group is results.control and len(results.groups) > 1 else "solid"
    mean = style.line(
        visits, style.numbers(means), color, 3.5, dash, name=name, showlegend=in_legend
    )
    return [everyone, mean]


def _color(rank: int) -> str:
    """Return the colour of a group, by its place. The control is first."""
    return _COLORS[rank % len(_COLORS)]


def _strip_label(group: Group) -> list[str]:
    """Return the lines of a group's name, whether it is simulated, and its size."""
    lines = textwrap.wrap(group.name, _LABEL_LETTERS, max_lines=2, placeholder="…")
    if group.simulated:
        lines.append(group.label.removeprefix(group.name).strip())
    return [*lines, f"n = {len(group.scored)}"]


def _mark(*groups: Group) -> Part:
    every = all(member.simulated for group in groups for member in group.members)
    return {"text": "simulated" if every else "simulated, in part"}
