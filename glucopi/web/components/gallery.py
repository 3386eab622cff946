"""Every candidate peak as a small picture that includes it or leaves it out."""

from collections.abc import Callable
from typing import Any

from dash import html
from dash.development.base_component import Component

from glucopi.common.wording import format_number, format_time
from glucopi.control import Fit
from glucopi.figures import style
from glucopi.figures.sketch import Stroke, sketch
from glucopi.finding import peak_gain
from glucopi.peaks import Peak
from glucopi.trace import Unit
from glucopi.web.components.controls import Content, action_button, group, hint, set_button
from glucopi.web.components.peak_list import describe_peak
from glucopi.web.state.patient import Patient

_ORDERS: dict[str, Callable[[Peak], Any]] = {
    "Date": lambda peak: peak.top,
    "Height": lambda peak: -peak.height_mmol_l,
    "Width": lambda peak: -peak.width_minutes,
    "Time of day": lambda peak: peak.top.time(),
}


def order_switch(store: str, order: object) -> Component:
    """Make the buttons that sort the pictures."""
    buttons = [
        set_button(name, store, name, aria_pressed=name == _known(order)) for name in _ORDERS
    ]
    return group("Sort the peaks by", *buttons, kind="segments")


def gallery(patient: Patient, unit: Unit, order: object) -> Content:
    """Draw the peaks, all to one scale."""
    by_date = sorted({*patient.period.candidates, *patient.peaks}, key=lambda peak: peak.start)
    peaks = sorted(by_date, key=_ORDERS[_known(order)])
    if not peaks:
        return hint("These days have no candidate peak. Choose other days, or drag on the trace.")
    steps = (
        -max(peak.top_index for peak in peaks),
        max(len(peak.glucose_mmol_l) - 1 - peak.top_index for peak in peaks),
    )
    values = [value for peak in peaks for value in peak.glucose_mmol_l]
    fitted, roles = patient.period.fitted, patient.period.roles
    pictures = []
    for peak in peaks:
        is_chosen = peak in patient.peaks
        stroke = Stroke(
            peak.glucose_mmol_l, style.PATIENT if is_chosen else style.INK, -peak.top_index
        )
        picture = html.Img(src=sketch([stroke], steps, (min(values), max(values))), alt="")
        pictures.append(
            action_button(
                [
                    picture,
                    format_time(peak.top),
                    html.Small(describe_peak(peak, unit)),
                    *map(html.Small, _figures(peak, fitted.get(peak), roles.get(peak))),
                ],
                "toggle_candidate",
                {"top": peak.top.isoformat()},
                "candidate" if roles.get(peak) == "kept" else "candidate aside",
                repeats=True,
                aria_pressed=is_chosen,
                data_peak=peak.top.isoformat(),
                data_span=f"{peak.start.isoformat()} {peak.end.isoformat()}",
            )
        )
    return pictures


def _figures(peak: Peak, fit: Fit | None, role: str | None) -> list[str]:
    if fit is None:
        return ["not scored"]
    delay = format_number(fit.i_indicator - fit.p_indicator)
    return [f"gain {peak_gain(peak, fit):.3f}", f"delay {delay}, {role}"]


def _known(order: object) -> str:
    return next((name for name in _ORDERS if name == order), "Date")
