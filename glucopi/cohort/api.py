"""A study in one call: its groups and visits compared, or a row for each recording."""

import math
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from numbers import Real
from typing import TYPE_CHECKING

import pandas as pd

from glucopi.analysis import why_no_peak
from glucopi.cohort.compare import Results, choose_control, compare_design
from glucopi.cohort.intake import (
    SUBJECT_LIST,
    Choices,
    Cut,
    Enrolment,
    Measured,
    Subject,
    make_design,
    measure,
    require_baseline,
    take_in,
)
from glucopi.cohort.present import (
    describe_methods,
    figures,
    report,
    report_page,
    summarize_groups,
    table_rows,
)
from glucopi.columns import FINDING_COLUMNS, LATEST_COLUMNS, finding_row
from glucopi.common.csv_text import Row
from glucopi.common.errors import GlucopiError, ReadError, one_of
from glucopi.entrance import Opened
from glucopi.figures.style import Figure, as_unit, to_plotly
from glucopi.finding import Finding
from glucopi.metrics import PatientKind, as_patient_kind
from glucopi.readers import Source, as_label, as_visit
from glucopi.reference import Reference, checked_reference
from glucopi.summary import Summary
from glucopi.trace import Unit

if TYPE_CHECKING:
    import plotly.graph_objects as go


class Comparison(Results):
    """A study's groups and visits compared, as ``compare`` returns it."""

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(group.members)} {group.label}" for group in self.groups)
        return f"<Comparison: {sizes}. {report.in_short(self)}>"

    def _repr_html_(self) -> str:
        return report.for_notebook(self)

    @property
    def methods(self) -> str:
        """A paragraph for a paper, which names the release, the reference and your choices."""
        return describe_methods(self)

    def summarize(self) -> list[Summary]:
        """Describe each group with only the types that JSON has."""
        return summarize_groups(self)

    def to_pandas(self, table: str = "groups") -> pd.DataFrame:
        """Return one of the tables.

        Args:
            table: ``"design"``, ``"visits"``, ``"change"``, ``"groups"``, ``"people"``,
                ``"repeatability"`` or ``"correlations"``.
        """
        return pd.DataFrame(table_rows(self, table))

    def to_html(self, *, unit: Unit = "mmol/L") -> str:
        """Return the report, as one page that needs no other file."""
        return report_page(self, as_unit(unit))

    def plot(
        self, chart: str = "strips", *, group: str | None = None, unit: Unit = "mmol/L"
    ) -> "go.Figure":
        """Return one of the app's charts.

        Args:
            chart: ``"strips"``, ``"roc"``, ``"change"`` or ``"map"``.
            group: Whose ROC curves or change. By default, the first after the control.
            unit: Of glucose.
        """
        groups = {one.name: one for one in self.compared}
        own = one_of(groups, _as_group(group) or next(iter(groups)), "group")
        charts: dict[str, Callable[[], Figure]] = {
            "strips": lambda: figures.strips_figure(self),
            "roc": lambda: figures.roc_figure(self, own),
            "change": lambda: figures.change_figure(self, own, as_unit(unit)),
            "map": lambda: figures.groups_map(self),
        }
        return to_plotly(one_of(charts, chart, "chart")())


def compare(
    folder: Source,
    *,
    control: str | int | None = None,
    studies: Collection[str] = (),
    reference: Reference | None = None,
    read_options: Mapping[str, str] | None = None,
    parallel: bool = False,
    subjects: Source | None = None,
    baseline: str | int | None = None,
    patient: PatientKind | None = None,
    all_days: bool = False,
    min_days: float = 0,
) -> Comparison:
    """Compare each group of a study with the control group, and each visit with the baseline.

    Args:
        folder: A folder or a zip of recordings with their list; or one table of everyone's
            readings, as a file or a DataFrame.
        control: The group that the others are set against. By default, ``"healthy"``.
        studies: Take only these of the list's studies. By default, all.
        reference: Whose limits give the verdicts. By default, the built-in reference.
        read_options: Options of ``glucopi.read``, for every file.
        parallel: Use every core, and show progress. A script must then keep its work under
            ``if __name__ == "__main__":``, because each worker imports it.
        subjects: The list of subjects, as a file or a DataFrame, in place of the study's own.
        baseline: The visit that the others are set against. By default, the earliest.
        patient: Who everyone is, as for ``analyze``, unless the list says otherwise.
        all_days: Measure all of each recording's days, and not its default window.
        min_days: Count only the recordings that have so many days of readings.

    Raises:
        GlucopiError: The list cannot be read, or the control group or the baseline is not there.

    Example:
        Two arms, each with a visit before and after::

            comparison = glucopi.compare("my-trial", control="placebo", min_days=10)
            comparison.to_pandas("change")
    """
    reference, control = checked_reference(reference), _as_group(control)
    choices = Choices(
        studies=(studies,) if isinstance(studies, str) else tuple(studies),
        baseline="" if baseline is None else as_visit(str(baseline)),
        patient=as_patient_kind(patient),
        all_days=all_days,
        min_days=checked_min_days(min_days),
    )
    enrolment = take_in(
        folder,
        _measure,
        choices,
        subjects=subjects,
        options=read_options,
        parallel=parallel,
        check=partial(_check_names, control, choices.baseline),
    )
    _require_subjects(enrolment)
    results = compare_design(make_design(enrolment, choices), control, reference)
    return Comparison(**vars(results))


def tabulate(
    study: Source,
    *,
    subjects: Source | None = None,
    reference: Reference | None = None,
    read_options: Mapping[str, str] | None = None,
    parallel: bool = False,
    patient: PatientKind | None = None,
    all_days: bool = False,
) -> pd.DataFrame:
    """Return a row for each recording of a study: whose it is, the panel's numbers, the metrics.

    The arguments are those of ``compare``, but no list is needed. A recording with no usable peak
    keeps its metrics, one that cannot be read keeps its row, and ``error`` says why.

    Example:
        Everyone's time in range::

            glucopi.tabulate("exports")[["subject", "in_range_percent"]]
    """
    work = partial(_describe, checked_reference(reference))
    choices = Choices(patient=as_patient_kind(patient), all_days=all_days)
    taken = take_in(
        study, work, choices, subjects=subjects, options=read_options, parallel=parallel
    )
    rows = []
    for entry in taken.entries:
        error = {"error": entry.error or entry.why_left_out}
        rows.append({**entry.subject.numbers, **_whose(entry.subject), **(entry.outcome or error)})
    rows += [{**_whose(row), "error": why} for row, why in taken.missing]
    numbers = dict.fromkeys(name for entry in taken.entries for name in entry.subject.numbers)
    released = [column for column in FINDING_COLUMNS if column not in LATEST_COLUMNS]
    columns = ["subject", "group", "visit", *released, "study", "file", "error", *numbers]
    columns += [*LATEST_COLUMNS, "site"]
    return pd.DataFrame(rows, columns=list(dict.fromkeys(columns)))


def checked_min_days(min_days: object) -> float:
    """Refuse anything but a finite number of 0 or more."""
    if not (isinstance(min_days, Real) and 0 <= float(min_days) < math.inf):
        raise GlucopiError("The least number of days must be a number of 0 or more, such as 10.")
    return float(min_days)


def _as_group(name: object) -> str:
    """Spell a group as a table's cells are. In a DataFrame, groups may well be 0 and 1."""
    if isinstance(name, float) and name.is_integer():
        name = int(name)
    return "" if name is None else as_label(str(name))


def _check_names(control: str, baseline: str, rows: Sequence[Subject]) -> None:
    """Say that a name is wrong before the wait, not after it."""
    groups = {row.group for row in rows} - {""}
    visits = list(dict.fromkeys(row.visit for row in rows if row.visit))
    if visits:
        require_baseline(baseline, visits)
    # The whole design explains it better if someone is in two groups.
    people = {row.person for row in rows if row.group}
    has_one_group_each = len({(row.person, row.group) for row in rows if row.group}) == len(people)
    if len(groups) > 1 and has_one_group_each:
        choose_control(groups, control, has_visits=len(visits) > 1)


def _require_subjects(enrolment: Enrolment[Measured]) -> None:
    entries = enrolment.entries
    if enrolment.has_list or any(entry.has_id for entry in entries):
        return
    is_one_failure = len(entries) == 1 and entries[0].error
    failure = f" {entries[0].name}: {entries[0].error}" if is_one_failure else ""
    raise ReadError(
        f"There is no {SUBJECT_LIST} here. Give a folder or a zip that holds the recordings "
        "and a list of them, with the columns file, subject and group; or one table of "
        f"everyone, with the columns id, time and glucose.{failure}"
    )


def _measure(opened: Opened, cut: Cut) -> Measured:
    return measure(cut.score(opened))


def _describe(reference: Reference, opened: Opened, cut: Cut) -> Row:
    period = cut.score(opened).as_of_today()
    error = "" if period.score else why_no_peak(period)
    return finding_row(Finding(period, reference)) | {"error": error}


def _whose(row: Subject) -> Row:
    labels = ("group", "visit", "study", "site", "file")
    return {"subject": row.id} | {label: getattr(row, label) for label in labels}
