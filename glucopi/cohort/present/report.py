"""A comparison in words and tables, the same on the page, in a terminal and in a notebook."""

from collections import Counter

from glucopi.cohort.compare import MEAN, OF_THE_MODEL, SD, Results
from glucopi.cohort.intake import Design, Role
from glucopi.cohort.present import groups_report
from glucopi.cohort.present.change_report import change_conclusion, change_section
from glucopi.cohort.present.methods import describe_methods
from glucopi.cohort.present.words import Section, format_estimate
from glucopi.common import notebook
from glucopi.common.wording import capital, count
from glucopi.finding import reference_cautions
from glucopi.trace import Unit

_MOST_VISIT_COLUMNS = 12
_COUNTED_OUT: dict[Role, str] = {
    "missing": "missing",
    "failed": "unreadable",
    "too short": "too short",
    "unlisted": "on no list",
    "unlabelled": "without an id or a visit",
    "no group": "without a group",
    "other group": "in a second group",
    "repeat": "further ones of a visit",
}


def sections(results: Results) -> list[Section]:
    """Write every table that has something in it: the design, the changes, and the groups."""
    design = design_section(results.design, results.control.name)
    return [design, *change_sections(results, "mmol/L"), *baseline_sections(results, "mmol/L")]


def design_section(design: Design, control: str = "") -> Section:
    """Count the people by group and visit, and the recordings that are counted out."""
    visits = design.visits[:_MOST_VISIT_COLUMNS] if len(design.visits) > 1 else ()
    sizes = Counter(member.subject.group for member in design.members)
    rows = []
    for group in sorted(design.groups, key=lambda name: name != control):
        name = f"{group} (control)" if group == control and len(sizes) > 1 else group
        rows.append([name, str(sizes[group]), *(str(design.counts[group, one]) for one in visits)])

    roles = Counter(row.role for row in design.rows)
    out = [f"{roles[role]:,} {words}" for role, words in _COUNTED_OUT.items() if roles[role]]
    said = f"Counted: {count(roles['counted'], 'recording')} of {count(sizes.total(), 'subject')}."
    said += f" Counted out: {', '.join(out)}." if out else " None is counted out."
    if len(design.visits) > _MOST_VISIT_COLUMNS:
        said += f" The table design has all {len(design.visits)} visits."
    is_simulated = any(member.simulated for member in design.members)
    return Section(
        "The design (with simulated people)" if is_simulated else "The design",
        said,
        [
            "Group",
            "People",
            *(f"{visit} (baseline)" if visit == design.baseline else visit for visit in visits),
        ],
        rows,
    )


def change_sections(results: Results, unit: Unit) -> list[Section]:
    """Write each group's endpoints at each visit."""
    return [
        change_section(results, group, visit, unit)
        for group in results.compared
        for visit in results.visits_of(group)
    ]


def baseline_sections(results: Results, unit: Unit) -> list[Section]:
    """Write the tables that rest on one visit of each person."""
    optional = (
        groups_report.repeatability_section(results),
        groups_report.correlation_section(results),
    )
    return [
        *(groups_report.group_section(results, group, unit) for group in results.groups[1:]),
        groups_report.verdict_section(results),
        groups_report.flag_section(results),
        *filter(None, optional),
    ]


def cautions(results: Results) -> list[str]:
    """List all that changes the reading of a comparison."""
    said = [*results.notes, *reference_cautions(results.reference)]
    if len(results.groups) == 1 and not results.changes:
        said.insert(0, "There is only one group, so nothing is set against it.")
    return said


def in_short(results: Results) -> str:
    """Give the answer for each group: at its last visit, or else against the controls."""
    said = []
    for group in results.compared:
        visits = results.visits_of(group)
        if visits:
            said.append(f"{capital(group.name)}. {change_conclusion(results, group, visits[-1])}")
        elif group is not results.control:
            aucs = [
                f"{measure.title} {format_estimate(group.figures[measure.key].auc)}"
                for measure in (*OF_THE_MODEL, MEAN, SD)
            ]
            said.append(f"AUC of {group.name}: {', '.join(aucs)}.")
    return " ".join(said) or "There is only one group."


def section_html(section: Section) -> str:
    """Write a section's words and table as HTML."""
    return notebook.paragraph(section.text) + notebook.table(section.columns, section.rows)


def for_notebook(results: Results) -> str:
    """Write all tables, with the cautions under the design."""
    design, *others = (
        notebook.paragraph(section.title, strong=True) + section_html(section)
        for section in sections(results)
    )
    return notebook.as_html(design, notebook.bullets(cautions(results)), *others)


def methods_file(results: Results) -> str:
    """Write the methods paragraph, and under it the cautions."""
    return "\n\n".join([describe_methods(results), *cautions(results)]) + "\n"
