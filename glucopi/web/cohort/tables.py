"""The cohort's files and their comparison, as the text of files to download."""

from glucopi.cohort.compare import Results
from glucopi.cohort.present import report, report_page, table_csv
from glucopi.columns import analysis_row, csv_columns
from glucopi.common.csv_text import Row, to_csv
from glucopi.web.cohort.placing import as_patient
from glucopi.web.cohort.state import Shelves, load_cohort
from glucopi.web.state.tab import Tab
from glucopi.web.state.workspace import Workspace

_OWN_COLUMNS = {"notices": ["error"], "sensor": ["subject", "study", "group"], "flags": ["visit"]}
_COLUMNS = [*csv_columns(_OWN_COLUMNS), "site"]


def files_csv(tab: Tab) -> str:
    """Write each file's results, as the Analysis page gives them once the file is opened."""
    cohort, reference, shelves = load_cohort(tab), tab.load().own_reference, Shelves(tab)
    cohort.require_measured()
    rows = []
    for entry in cohort.enrolment.entries:
        subject = entry.subject
        row: Row = {key: getattr(subject, key) for key in ("study", "group", "visit", "site")}
        # A file's name is no subject: it must not reach a reference that is made of this table.
        row["subject"] = subject.id if entry.has_id else ""
        row["file"], row["error"] = subject.file, entry.error or entry.why_left_out
        if entry.outcome:
            row |= _results(Workspace(as_patient(cohort, entry, shelves), own_reference=reference))
        rows.append(row)
    return to_csv(rows, _COLUMNS) if rows else ""


def comparison_csv(tab: Tab, table: str) -> str:
    """Write one of the comparison's tables."""
    return table_csv(_comparison(tab), table)


def methods_text(tab: Tab) -> str:
    """Write the comparison's methods and cautions."""
    return report.methods_file(_comparison(tab))


def report_html(tab: Tab) -> str:
    """Write the whole report, in the unit on show."""
    return report_page(_comparison(tab), tab.load().unit)


def _comparison(tab: Tab) -> Results:
    return load_cohort(tab).compare(tab.load().tab_reference)


def _results(workspace: Workspace) -> Row:
    analysis = workspace.analysis
    error = "" if analysis.period.usable else "These days hold no usable peak."
    return analysis_row(analysis) | {"error": error}
