"""The bar over a page, with the choice of days and of patient, and the account of the file."""

from functools import cache
from typing import Any
from zoneinfo import available_timezones

from dash import Output, callback, html
from dash.development.base_component import Component

from glucopi.common.wording import count
from glucopi.metrics import IN_RANGE, PATIENT_NAMES, Wearer, thresholds_of
from glucopi.trace import Unit, Window, coverage, whole_span
from glucopi.web.components.controls import (
    Content,
    action_button,
    action_form,
    changed,
    facts,
    field,
    file_name,
    group,
    hint,
    menu,
    notes,
    select,
)
from glucopi.web.state.patient import Patient
from glucopi.web.state.tab import open_patient
from glucopi.web.state.workspace import Workspace


def patient_bar_slot(page: str, *controls: Content) -> Component:
    """Lay out a page's bar, with its own controls on the right."""
    return html.Div(
        [html.Div(id=f"{page}-patient", className="row grow"), *controls],
        className="row patient-bar",
    )


def connect_patient_bar(page: str) -> None:
    """Register the callback that fills a page's bar."""

    @callback(Output(f"{page}-patient", "children"), changed("window"))
    def show_patient(_digest: str) -> list[Content]:
        return _describe(*open_patient())


def _describe(workspace: Workspace, patient: Patient) -> list[Content]:
    recording, window = patient.recording, patient.period.window
    cadence = patient.period.recording.cadence_minutes
    summary = (
        f"{recording.source_name} · {recording.unit} · every {cadence:.0f} min · "
        f"{int(100 * coverage(recording, window))}% covered"
    )
    notices = count(len(recording.notices), "note") + " on the file"
    return [
        html.Span("Simulated", className="badge") if recording.simulated else None,
        file_name(patient.id, "file-name"),
        _days_menu(patient),
        _newer_readings(patient),
        _patient_menu(patient.period.wearer, workspace.unit),
        html.Span(summary, className="hint summary", title=summary),
        _time_zone_menu(patient),
        menu(notices, notes(recording.notices), kind="quiet") if recording.notices else None,
    ]


def what_was_read(patient: Patient) -> list[Content]:
    """Describe the whole file, and anything that the reader merged, skipped, clipped or assumed."""
    recording = patient.recording
    whole = whole_span(recording)
    kind = recording.source_name
    return [
        facts(
            [
                ("Source", f"Simulated, in the layout of {kind}" if recording.simulated else kind),
                ("Readings", f"{len(recording):,} in {recording.unit}"),
                ("Cadence", f"Every {recording.cadence_minutes:.0f} min"),
                ("Dates", str(whole)),
                ("Coverage", f"{int(100 * coverage(recording, whole))}% of those dates"),
                (
                    "Logged",
                    f"{count(len(recording.meals), 'meal')}, "
                    f"{count(len(recording.insulin), 'insulin dose')}",
                ),
            ],
            "facts lines",
        ),
        notes(recording.notices) or hint("Nothing was merged, skipped, clipped or assumed."),
    ]


def period_button(period: Window, action: str, **named: Any) -> Component:
    """Make a button that sends a wear period's days with an action."""
    label = [str(period), html.Small(count(period.days, "day"))]
    days = {"first": str(period.first), "last": str(period.last)}
    return action_button(label, action, days, "period", **named)


def days_form(action: str, submit: str, patient: Patient, shown: Window | None) -> Component:
    """Make a form for a first and a last day."""
    whole = whole_span(patient.recording)
    limits = {"min": str(whole.first), "max": str(whole.last), "required": True}
    first, last = (str(shown.first), str(shown.last)) if shown else ("", "")
    fields = [
        field("First day", "first", "date", value=first, **limits),
        field("Last day", "last", "date", value=last, **limits),
    ]
    return action_form(action, fields, submit)


def _days_menu(patient: Patient) -> Component:
    window = patient.period.window
    periods = [
        period_button(period, "set_window", aria_pressed=period == window)
        for period in reversed(patient.wear_periods)
    ]
    return menu(
        [html.Span("Days analysed: ", className="visually-hidden"), str(window)],
        html.Strong("Wear periods"),
        group("Wear periods", *periods, kind="periods"),
        days_form("set_window", "Use these days", patient, window),
        action_button("Back to the default days", "reset_window", kind="quiet"),
        kind="days",
    )


def _newer_readings(patient: Patient) -> Component | None:
    """Say that the default days are not the file's latest, and lead to those."""
    newer = patient.period.newer
    if newer is None:
        return None
    said = f"{newer.amount} of newer readings"
    # A saved analysis knows of them, but does not hold them.
    if newer.window is None or not whole_span(patient.recording).holds(newer.window):
        return html.Span(f"The export has {said}", className="badge", title=newer.notice)
    days = {"first": str(newer.window.first), "last": str(newer.window.last)}
    return action_button(f"{said}: show", "set_window", days, "warning", title=newer.notice)


def _patient_menu(wearer: Wearer, unit: Unit) -> Component:
    choices = []
    for kind, name in PATIENT_NAMES.items():
        limits = thresholds_of(Wearer(kind), unit).limits(IN_RANGE, IN_RANGE)
        choices.append(
            action_button(
                [name, html.Small(f"{limits} {unit}")],
                "set_patient",
                {"kind": kind or ""},
                "period",
                aria_pressed=kind == wearer.stated,
            )
        )
    assumed = "Diabetes is assumed from the logged insulin. " if wearer.is_assumed else ""
    return menu(
        f"Patient: {wearer.name}",
        group("Who the patient is", *choices, kind="choices"),
        hint(f"{assumed}This sets the target range, the goals and what raises an alert."),
        kind="patient-kind",
    )


def _time_zone_menu(patient: Patient) -> Component | None:
    """Ask for the zone of a file in UTC, or show the one that was named and offer others."""
    zone = patient.time_zone
    if not (zone or patient.recording.is_utc):
        return None
    zones = select("Time zone", "zone", [(zone, zone or "Choose…"), *_places()])
    form = action_form("set_time_zone", [zones], "Use this time zone")
    if zone:
        return menu(zone, hint("The file’s UTC times are shown in this zone."), form, kind="quiet")
    advice = hint("Meals and nights may be shifted. Name where the sensor was worn.")
    return menu("Times are in UTC", advice, form, kind="warning")


@cache
def _places() -> list[tuple[str, str]]:
    names = sorted(name for name in available_timezones() if "/" in name and "Etc/" not in name)
    return [(name, name) for name in names]
