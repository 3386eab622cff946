"""The cohort's files and their comparison, as the text of files to download."""

from glucopi.cohort import report
from glucopi.common.csv_text import to_csv
from glucopi.summary import Summary, csv_columns, summarize, to_row
from glucopi.web.cohort.state import load_cohort, load_patients
from glucopi.web.state.tab import Tab
from glucopi.web.state.workspace import Workspace

_COLUMNS = csv_columns(
    {"notices": ["error"], "sensor": ["subject", "study", "group"], "flags": ["visit"]}
)


def files_csv(tab: Tab) -> str:
    """Write each file's results, as the Analysis page gives them once the file is opened."""
    cohort, reference = load_cohort(tab), tab.load().own_reference
    results = {
        file: _results(Workspace(patient, own_reference=reference))
        for file, patient in load_patients(tab, [file.id for file in cohort.files])
    }
    rows = [
        {"file": file.origin.file, "error": file.error}
        | {key: getattr(entry.subject, key) for key in ("study", "group", "visit")}
        # A file's name is no subject: it must not reach a reference that is made of this table.
        | {"subject": entry.subject.id if entry.has_id else ""}
        | results.get(file.id, {})
        for file, entry in cohort.listed
    ]
    return to_csv(rows, _COLUMNS) if rows else ""


def comparison_text(tab: Tab, part: str) -> str:
    """Write one of the comparison's tables, or its methods."""
    comparison = load_cohort(tab).compare(tab.load().tab_reference)
    return (
        report.methods_file(comparison) if part == "methods" else report.table_csv(comparison, part)
    )


def _results(workspace: Workspace) -> Summary:
    analysis = workspace.analysis
    error = "" if analysis.fit else "These days hold no usable peak."
    return to_row(summarize(analysis)) | {"error": error}
