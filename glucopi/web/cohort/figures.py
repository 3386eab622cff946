"""A cohort's groups on the map, as strips along strength and delay, and as ROC curves."""

import textwrap
from collections import defaultdict

import numpy as np

from glucopi.cohort import (
    DELAY,
    OF_THE_MODEL,
    SHOWN,
    STRENGTH,
    Comparison,
    Group,
    oriented,
    statistics,
    values_of,
)
from glucopi.common.arrays import Floats
from glucopi.common.wording import capital
from glucopi.finding import strength_limit
from glucopi.web.cohort.state import Cohort
from glucopi.web.figures import style
from glucopi.web.figures.indicator_map import points
from glucopi.web.figures.style import Figure, Part

_COLORS = (style.INK, style.PATIENT, style.PURPLE, style.GREEN, *style.SERIES[4:], style.SERIES[0])
_SYMBOLS = ("diamond", "triangle-up", "square", "triangle-down", "pentagon", "star", "x", "cross")
_CURVE_COLORS = (style.INK, style.PATIENT, style.BLUE, style.GREEN, style.PURPLE)
_STRIP_WIDTH = 0.5
_LABEL_LETTERS = 14


def cohort_points(cohort: Cohort) -> list[Part]:
    """Draw each subject's first recording by group, the simulated ones apart."""
    groups = cohort.groups[: len(_COLORS)]
    group_of = {member.subject.person: member.subject.group for member in cohort.people[0]}
    firsts = {subject.person: file for file, subject in reversed(cohort.chosen)}
    kinds = defaultdict(list)
    for person, file in firsts.items():
        if file.measured and file.measured.score:
            rank = groups.index(group) if (group := group_of.get(person)) in groups else len(groups)
            kinds[rank, file.measured.simulated].append((file, file.measured.score.point))
    traces = []
    for (rank, simulated), own in sorted(kinds.items()):
        name, marker = "Your files", {"color": style.PATIENT, "symbol": "diamond"}
        if rank < len(groups):
            name = f"Your {groups[rank][:20]}"
            marker = {"color": _COLORS[rank], "symbol": _SYMBOLS[rank]}
        elif groups:
            name, marker = "Your other files", {"color": style.MUTED, "symbol": "hexagon"}
        marker["symbol"] += "-open" * simulated
        traces.append(
            points(
                [point for _, point in own],
                f"{name} ({len(own)}{' simulated' * simulated})",
                {**marker, "size": 10 if len(firsts) < 50 else 7, "opacity": 0.8},
                [file.name for file, _ in own],
                customdata=[f"file {file.id}" for file, _ in own],
                legendrank=1,
            )
        )
    return traces


def strips_figure(comparison: Comparison) -> Figure:
    """Draw each person's strength and delay in a strip for their group, with its quartiles."""
    reference, data, shapes, labels = comparison.reference, [], [], []
    panes = {STRENGTH: ("x", strength_limit(reference)), DELAY: ("x2", reference.healthy_limit)}
    for measure, (x, limit) in panes.items():
        for rank, group in enumerate(comparison.groups):
            values = values_of(group.scored, reference)[measure]
            data.append(_strip(group, rank, values) | {"xaxis": x})
            quartiles = group.figures[measure.key].quartiles
            shapes += [box | {"xref": x} for box in (_box(rank, *quartiles) if quartiles else ())]
        top: Part = {"xref": x, "yref": "paper"}
        line = {"type": "line", "line": {"color": style.BLUE, "width": 1.6}}
        shapes.append(line | top | {"x0": limit, "x1": limit, "y0": 0, "y1": 1})
        # On a logarithmic axis Plotly places a label, unlike a shape, by its logarithm.
        at, font = np.log10(limit) if measure.is_ratio else limit, {"size": 11, "color": style.BLUE}
        labels.append(style.label(at, 1, "healthy limit", yanchor="bottom", font=font, **top))
    names = ["<br>".join(map(style.as_text, _wrapped(group))) for group in comparison.groups]
    return style.figure(
        data,
        simulated=comparison.simulated,
        mark=_mark(*comparison.groups),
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
        {"color": _COLORS[rank], "size": 6, "opacity": 0.65, "symbol": symbols},
        text=[style.as_text(one.subject.id) for one in members],
        hovertemplate="%{text}: %{x:.3~r}<extra></extra>",
    )


def _box(rank: int, lower: float, median: float, upper: float) -> list[Part]:
    color, band = _COLORS[rank], {"y0": rank - 0.34, "y1": rank + 0.34}
    fill = {"fillcolor": style.tint(color, 0.12), "line": {"width": 0}, "layer": "below"}
    return [
        {"type": "rect", "x0": lower, "x1": upper, **band, **fill},
        {"type": "line", "x0": median, "x1": median, **band, "line": {"color": color}},
    ]


def roc_figure(comparison: Comparison, group: Group) -> Figure:
    """Draw every measure's ROC curve for one group against the controls."""
    control = comparison.control
    if not (group.scored and control.scored):
        return style.blank("One of the groups has nobody with a delay score.")
    data = [style.line([0, 100], [0, 100], style.GREY, 1, showlegend=False)]
    cases, controls = (oriented(side.scored, comparison.reference) for side in (group, control))
    for at, measure in enumerate(SHOWN):
        curve = statistics.roc_curve(cases[measure], controls[measure])
        x, y = (style.numbers(100 * share, 2) for share in curve)
        width = 2.6 if measure in OF_THE_MODEL else 1.6
        name = f"{capital(measure.title)}, AUC {group.figures[measure.key].auc.value:.2f}"
        data.append(style.line(x, y, _CURVE_COLORS[at], width, style.DASHES[at], name=name))
    x_title, y_title = (
        style.as_text(f"{capital(side.name[:24])} past the cut (%)") for side in (control, group)
    )
    return style.figure(
        data,
        simulated=group.simulated or control.simulated,
        mark=_mark(group, control) | {"y": 0, "yanchor": "bottom"},
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        xaxis=style.axis(x_title, range=[-2, 102]),
        yaxis=style.axis(y_title, range=[-2, 102]),
    )


def _wrapped(group: Group) -> list[str]:
    lines = textwrap.wrap(group.name, _LABEL_LETTERS, max_lines=2, placeholder="…")
    return [
        *lines,
        *filter(None, [group.label.removeprefix(group.name).strip()]),
        f"n = {len(group.scored)}",
    ]


def _mark(*groups: Group) -> Part:
    every = all(member.simulated for group in groups for member in group.members)
    return {"text": "simulated" if every else "simulated, in part"}
