"""The model against the representative peak, and the frames of its descent."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from glucopi.control import (
    ADDED_POINTS,
    POOR_MISMATCH,
    Iterate,
    Parameters,
    Response,
    Surface,
    Target,
    simulate,
)
from glucopi.figures import style
from glucopi.figures.peaks import MINUTES_TITLE
from glucopi.figures.style import Figure, Part
from glucopi.trace import STEP_MINUTES, Unit

_USUAL_VIEW = (-0.2, 1.3)
_WIDEST_VIEW = (-1.0, 4.0)
"""The glucose axis, in heights of the peak above its set point."""


def curve_figure(target: Target, parameters: Parameters, unit: Unit, *, simulated: bool) -> Figure:
    """Draw the model's curve over the average peak, with room for it unless it runs away."""
    response = simulate(target, parameters)
    model = response.excess / target.excess.max()
    view = np.clip(
        [min(model.min() - 0.1, _USUAL_VIEW[0]), max(model.max() + 0.1, _USUAL_VIEW[1])],
        *_WIDEST_VIEW,
    )
    return style.figure(
        _curves(target, response, unit),
        simulated=simulated,
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        margin={"l": 48, "r": 10, "t": 24, "b": 38},
        xaxis=style.axis(MINUTES_TITLE),
        yaxis=_glucose_axis(target, unit, view),
    )


def descent_figure(
    target: Target, path: Sequence[Iterate], unit: Unit, *, simulated: bool
) -> Figure:
    """Draw the last iterate's curve over the average peak, and beside it the falling mismatch."""
    history: Part = {"xaxis": "x2", "yaxis": "y2", "showlegend": False}
    # A logarithmic axis has no zero, so the start is drawn as the first step.
    steps = [max(iterate.step, 1) for iterate in path]
    mismatches = [iterate.mismatch for iterate in path]
    low, high = np.log10([min(*mismatches, 0.03), max(*mismatches, 0.1)]).tolist()
    minutes = _minutes(target)
    log_axis = {"type": "log", "dtick": 1, "exponentformat": "none", "tickangle": 0}
    return style.figure(
        [
            *_curves(target, path[-1].response, unit),
            style.line(steps, mismatches, style.PATIENT, 2, uid="mismatch", **history),
            style.line([1, steps[-1]], [POOR_MISMATCH] * 2, style.GREY, 1, "dash", **history),
        ],
        simulated=simulated,
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        margin={"l": 48, "r": 12, "t": 22, "b": 38, "autoexpand": False},
        xaxis=style.axis(MINUTES_TITLE, range=[minutes[0] - 6, minutes[-1] + 6], domain=[0, 0.63]),
        # Fixed, so that it is the model that is seen to move and not the peak.
        yaxis=_glucose_axis(target, unit, _USUAL_VIEW),
        xaxis2=style.axis(
            "Step",
            domain=[0.79, 1],
            anchor="y2",
            range=[0, np.log10(max(steps[-1], 10)) + 0.3],
            **log_axis | {"dtick": 2},
        ),
        yaxis2=style.axis("Mismatch", anchor="x2", range=[low - 0.2, high + 0.1], **log_axis),
    )


def drive_figure(target: Target, parameters: Parameters, *, simulated: bool) -> Figure:
    """Draw the glucose that enters the model, and the control that removes it."""
    response, minutes = simulate(target, parameters), _minutes(target)
    return style.figure(
        [
            style.line(
                minutes, style.numbers(response.inflow), style.GREEN, 2, "dot", name="Input F"
            ),
            style.line(minutes, style.numbers(response.control), style.BLUE, name="Control u"),
        ],
        simulated=simulated,
        showlegend=True,
        legend=style.LEGEND_ABOVE,
        xaxis=style.axis(MINUTES_TITLE),
        yaxis=style.axis("Scaled units per 15 min"),
    )


def descent_frames(target: Target, path: Sequence[Iterate], unit: Unit) -> list[Part]:
    """Give the browser what changes from one iterate to the next."""
    responses = [iterate.response for iterate in path]
    points = style.numbers([(one.p_indicator, one.i_indicator) for one in responses])
    models = style.glucose(target.total_mmol_l(np.array([one.excess for one in responses])), unit)
    return [
        {
            "step": iterate.step,
            "mismatch": iterate.mismatch,
            "a1": iterate.parameters.a1,
            "a2": iterate.parameters.a2,
            "point": point,
            "model": model,
        }
        for iterate, point, model in zip(path, points, models, strict=True)
    ]


def surface_figure(surface: Surface, path: Sequence[Iterate], *, simulated: bool) -> Figure:
    """Draw the mismatch over A₁ and A₂, with the descent's path."""
    a1 = [iterate.parameters.a1 for iterate in path]
    a2 = [iterate.parameters.a2 for iterate in path]
    ticks = [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10]
    colorbar = {
        "title": {"text": "Mismatch"},
        "thickness": 10,
        "outlinewidth": 0,
        "tickvals": np.log10(ticks).tolist(),
        "ticktext": [f"{tick:g}" for tick in ticks],
    }
    contours = {
        "type": "contour",
        "x": style.numbers(surface.a1),
        "y": style.numbers(surface.a2),
        "z": style.numbers(np.log10(surface.mismatch), 3),
        "customdata": style.numbers(surface.mismatch),
        "colorscale": [[0, "#ffffff"], [1, "#7fa9d2"]],
        "line": {"color": style.tint(style.BLUE, 0.5), "width": 0.6},
        "colorbar": colorbar,
        "hovertemplate": "A₁ %{x:.2f}, A₂ %{y:.2f}<br>mismatch %{customdata:.3f}<extra></extra>",
    }
    ends = style.markers(
        [a1[0], a1[-1]],
        [a2[0], a2[-1]],
        {"color": [style.INK, style.PATIENT], "symbol": ["circle", "diamond"], "size": [8, 13]},
        mode="markers+text",
        text=["start", "end"],
        textposition=["bottom center", "top center"],
        textfont={"color": style.INK},
    )
    return style.figure(
        [contours, style.line(a1, a2, style.PATIENT), ends],
        simulated=simulated,
        xaxis=style.axis("Proportional gain A₁ (scaled units)"),
        yaxis=style.axis("Integral gain A₂ (scaled units)"),
    )


def _curves(target: Target, response: Response, unit: Unit) -> list[Part]:
    minutes = _minutes(target)
    measured = style.glucose(target.total_mmol_l(target.excess), unit)
    model = style.glucose(target.total_mmol_l(response.excess), unit)
    is_added = [index >= len(minutes) - ADDED_POINTS for index in range(len(minutes))]
    average = style.line(
        minutes,
        measured,
        style.INK,
        1,
        name="Average",
        mode="lines+markers",
        marker={"size": 6, "symbol": ["circle-open" if added else "circle" for added in is_added]},
        text=["Set point, added for the fit" if added else "Average peak" for added in is_added],
        hovertemplate=style.glucose_hover(unit, "%{text}"),
    )
    return [average, style.line(minutes, model, style.PATIENT, 2.5, uid="model", name="Model")]


def _minutes(target: Target) -> list[int]:
    top = int(target.excess.argmax())
    return [(index - top) * STEP_MINUTES for index in range(len(target.excess))]


def _glucose_axis(target: Target, unit: Unit, view: ArrayLike) -> Part:
    limits = target.total_mmol_l(target.excess.max() * np.asarray(view))
    return style.axis(f"Glucose ({unit})", range=style.glucose(limits, unit))
