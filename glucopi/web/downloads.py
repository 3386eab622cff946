"""The files that a user can take away. No file name here comes from an upload."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from glucopi import saved, tables
from glucopi.analysis import Analysis
from glucopi.cohort.present import TABLES
from glucopi.columns import analysis_row
from glucopi.common.csv_text import Row, to_csv
from glucopi.common.errors import GlucopiError
from glucopi.common.wording import join_words
from glucopi.control import Fit, Iterate, Target, descent_path, mismatch_surface, simulate
from glucopi.finding import why_no_fit
from glucopi.metrics import PROFILE_PERCENTILES, daily_profile
from glucopi.reference import write_reference
from glucopi.trace import STEP_MINUTES
from glucopi.web import other_choices
from glucopi.web.cohort.tables import comparison_csv, files_csv, methods_text, report_html
from glucopi.web.open_visits import OpenVisits
from glucopi.web.state.tab import Tab
from glucopi.web.state.work import lost_work
from glucopi.web.state.workspace import Workspace

_EMPTY = "That table is empty, so there is nothing to download yet."
_BYTE_ORDER_MARK = "utf-8-sig"
"""Without the mark, Excel reads UTF-8 as a Windows code page."""


class Download(NamedTuple):
    """A file to send, and what to tell the user about it."""

    name: str
    content: bytes
    message: str = ""


def _fit(workspace: Workspace) -> tuple[Target, Fit]:
    patient = workspace.require_patient()
    if patient.fit is None:
        raise GlucopiError(why_no_fit(patient.period, patient.peaks))
    return patient.target(patient.peaks), patient.fit


def _analysis(workspace: Workspace) -> Analysis:
    """Chosen peaks need their fit. With none chosen, the result of all peaks still stands."""
    if workspace.require_patient().peaks:
        _fit(workspace)
    return workspace.analysis


def _saved_analysis(tab: Tab) -> Download:
    workspace = tab.load()
    analysis = _analysis(workspace).with_region()
    message = f"The file holds the readings and result of {analysis.window} only."
    if left_out := lost_work(workspace.patient, None):
        message += f" It leaves out {join_words(left_out)}."
    return Download(saved.file_name(analysis), saved.to_bytes(analysis, workspace.unit), message)


def _curves(workspace: Workspace) -> Iterable[Row]:
    target, fit = _fit(workspace)
    response = simulate(target, fit.parameters)
    columns = {
        "minutes": STEP_MINUTES * (np.arange(len(target.excess)) - target.excess.argmax()),
        "average_mmol_l": target.total_mmol_l(target.excess),
        "model_mmol_l": target.total_mmol_l(response.excess),
        "input_f": response.inflow,
        "control_u": response.control,
    }
    return (dict(zip(columns, row, strict=True)) for row in np.transpose([*columns.values()]))


def _profile(workspace: Workspace) -> Iterable[Row]:
    profile = daily_profile(workspace.finding.period.recording)
    names = [f"percentile_{percentile}_mmol_l" for percentile in PROFILE_PERCENTILES]
    for minute, values in zip(profile.minute_of_day, profile.percentiles_mmol_l.T, strict=True):
        yield {"minute_of_day": int(minute), **dict(zip(names, values, strict=True))}


def _region(workspace: Workspace) -> Iterable[Row]:
    region = workspace.analysis.with_region().region
    return ({"p_indicator": p, "i_indicator": i} for p, i in (region.points if region else []))


def _descent(workspace: Workspace) -> tuple[Target, list[Iterate]]:
    target, fit = _fit(workspace)
    return target, descent_path(target, fit)


def _path(workspace: Workspace) -> Iterable[Row]:
    for iterate in _descent(workspace)[1]:
        yield {"step": iterate.step, "mismatch": iterate.mismatch, **iterate.parameters._asdict()}


def _surface(workspace: Workspace) -> Iterable[Row]:
    target, path = _descent(workspace)
    surface = mismatch_surface(target, [iterate.parameters for iterate in path])
    for (row, column), mismatch in np.ndenumerate(surface.mismatch):
        yield {"a1": surface.a1[column], "a2": surface.a2[row], "mismatch": mismatch}


def _of_the_api(table: str, workspace: Workspace) -> Iterable[Row]:
    patient = workspace.require_patient()
    return tables.TABLES[table].rows(patient.period, patient.peaks)


def _of_cohort(name: str, write: Callable[[Tab], str]) -> Callable[[Tab], Download]:
    def make(tab: Tab) -> Download:
        text = write(tab)
        if not text:
            raise GlucopiError(_EMPTY)
        return Download(f"glucopi-{name}", text.encode(_BYTE_ORDER_MARK))

    return make


def _reference(tab: Tab) -> Download:
    text = write_reference(tab.load().tab_reference)
    return Download("glucopi-reference.csv", text.encode(_BYTE_ORDER_MARK))


def _patient_table(
    kind: str, make_rows: Callable[[Workspace], Iterable[Row]]
) -> Callable[[Tab], Download]:
    def make(tab: Tab) -> Download:
        workspace = tab.load()
        patient = workspace.require_patient()
        simulated, window = patient.recording.simulated, patient.period.window
        table = [{**row, "simulated": simulated} for row in make_rows(workspace)]
        if not table:
            raise GlucopiError(_EMPTY)
        prefix = "glucopi-simulated" if simulated else "glucopi"
        name = f"{prefix}-{kind}-{window.first}-to-{window.last}.csv"
        return Download(name, to_csv(table).encode(_BYTE_ORDER_MARK))

    return make


_PATIENT_TABLES: dict[str, Callable[[Workspace], Iterable[Row]]] = {
    "results": lambda workspace: [analysis_row(_analysis(workspace))],
    "curves": _curves,
    "profile": _profile,
    "episodes": partial(_of_the_api, "episodes"),
    "days": partial(_of_the_api, "days"),
    "insulin": partial(_of_the_api, "insulin"),
    "region": _region,
    "peaks": partial(_of_the_api, "peaks"),
    "influence": lambda workspace: other_choices.influence_rows(workspace.require_patient()),
    "selections": lambda workspace: other_choices.selection_rows(workspace.require_patient()),
    "path": _path,
    "surface": _surface,
    "visits": lambda workspace: OpenVisits(workspace).follow_up.rows(),
    "day-parts": partial(_of_the_api, "day_parts"),
    "meals": partial(_of_the_api, "meals"),
}
DOWNLOADS: dict[str, Callable[[Tab], Download]] = {
    "analysis": _saved_analysis,
    "cohort": _of_cohort("cohort.csv", files_csv),
    "cohort-methods": _of_cohort("cohort-methods.txt", methods_text),
    "cohort-report": _of_cohort("report.html", report_html),
    **{
        f"cohort-{table}": _of_cohort(f"cohort-{table}.csv", partial(comparison_csv, table=table))
        for table in TABLES
    },
    "reference": _reference,
    **{kind: _patient_table(kind, make_rows) for kind, make_rows in _PATIENT_TABLES.items()},
}
