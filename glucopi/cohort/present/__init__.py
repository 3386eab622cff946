"""A comparison for people and for programs: tables, words, charts and the report."""

from glucopi.cohort.present import change_report, figures, groups_report, report
from glucopi.cohort.present.methods import describe_methods
from glucopi.cohort.present.report_page import report_page
from glucopi.cohort.present.tables import TABLES, summarize_groups, table_csv, table_rows
from glucopi.cohort.present.words import Section, format_estimate

__all__ = [
    "TABLES",
    "Section",
    "change_report",
    "describe_methods",
    "figures",
    "format_estimate",
    "groups_report",
    "report",
    "report_page",
    "summarize_groups",
    "table_csv",
    "table_rows",
]
