"""A comparison in words and tables, the same on the page, in a terminal and in the validation."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from glucopi.cohort.measures import ADJUSTED, DELAY, OF_THE_MODEL, PLAIN, SHOWN, VERDICTS, Measure
from glucopi.cohort.statistics import FEWEST_PEOPLE, Estimate
from glucopi.common import notebook
from glucopi.common.csv_text import to_csv
from glucopi.common.wording import capital, format_number, join_words
from glucopi.finding import reference_cautions, strength_limit
from glucopi.trace import DECIMALS, Unit, from_mmol_l

if TYPE_CHECKING:
    from glucopi.cohort.comparison import Comparison, Group

AUC_MEANS = (
    "An AUC is the chance that a member of the group lies on the less healthy side of a control: "
    "0.5 is chance, and 1 is no overlap."
)
CHANGE_MEANS = (
    "Brackets hold 95% intervals, so one figure in twenty looks clear by chance alone. Strength "
    "changes in percent of its baseline value."
)
LEAD_MEANS = "A lead is how much higher the AUC of strength or of delay is than the row's."
_SEPARATIONS = {
    1: "separates these groups better than chance",
    0: "does not clearly separate these groups",
    -1: "separates these groups the wrong way round: the controls are on its less healthy side",
}
_SMALL_GROUP = 15


class Section(NamedTuple):
    """A table of texts, under a title and what it says."""

    title: str
    text: str
    columns: list[str]
    rows: list[list[str]]


def sections(comparison: Comparison, unit: Unit = "mmol/L") -> list[Section]:
    """Write every table that has something in it."""
    return [
        *(change_section(comparison, group, unit) for group in changed_groups(comparison)),
        *(group_section(comparison, group, unit) for group in comparison.groups[1:]),
        verdict_section(comparison),
        flag_section(comparison),
        *filter(None, (repeatability_section(comparison), correlation_section(comparison))),
    ]


def cautions(comparison: Comparison) -> list[str]:
    """List all that changes the reading of a comparison."""
    alone = ["There is only one group, so nothing is set against it."]
    return [
        *(alone if len(comparison.groups) == 1 and not comparison.changes else []),
        *comparison.notes,
        *reference_cautions(comparison.reference),
    ]


def in_short(comparison: Comparison) -> str:
    """Give the answer in a sentence or two for each group."""
    said = [
        f"{capital(g.name)}. {change_conclusion(comparison, g)}" for g in changed_groups(comparison)
    ]
    for group in () if said else comparison.groups[1:]:
        aucs = (f"{m.title} {format_estimate(group.figures[m.key].auc)}" for m in SHOWN[:4])
        said.append(f"AUC of {group.name}: {', '.join(aucs)}.")
    return " ".join(said) or "There is only one group."


def as_html(comparison: Comparison) -> str:
    """Write all tables and cautions for a notebook."""
    parts = (
        notebook.paragraph(title, strong=True)
        + notebook.paragraph(text)
        + notebook.table(columns, rows)
        for title, text, columns, rows in sections(comparison)
    )
    return notebook.as_html(*parts, notebook.bullets(cautions(comparison)))


def table_csv(comparison: Comparison, table: str) -> str:
    """Write one of the tables as CSV; nothing if it is empty."""
    return to_csv(rows) if (rows := comparison.rows(table)) else ""


def methods_file(comparison: Comparison) -> str:
    """Write the methods paragraph, and under it the cautions."""
    return "\n\n".join([comparison.methods, *cautions(comparison)]) + "\n"


def group_section(comparison: Comparison, group: Group, unit: Unit = "mmol/L") -> Section:
    """Set one group beside the control group, measure by measure."""
    control = comparison.control
    rows = [
        [
            _title(measure, unit),
            *(_quartiles(side, measure, unit) for side in (group, control)),
            format_estimate(group.figures[measure.key].auc),
            *(
                format_estimate(group.figures[measure.key].lead_of(own), "+z.2f")
                for own in OF_THE_MODEL
            ),
        ]
        for measure in SHOWN
    ]
    return Section(
        f"{capital(group.label)}, against {control.label}",
        f"{conclusion(group)} {basis(group, control)}",
        [
            "Measure",
            *(f"{capital(side.name)} ({len(side.scored)})" for side in (group, control)),
            "AUC (95% interval)",
            "Lead of strength",
            "Lead of delay",
        ],
        rows,
    )


def changed_groups(comparison: Comparison) -> list[Group]:
    """List the groups whose change is shown: those beside the control, or else the only one."""
    return [*(comparison.groups[1:] or comparison.groups)] if comparison.changes else []


def change_section(comparison: Comparison, group: Group, unit: Unit = "mmol/L") -> Section:
    """Show how a group changed from the baseline, beside the control group if it is another."""
    control, changes = (
        comparison.control,
        {(c.group, c.visit, c.measure): c for c in comparison.changes},
    )
    sides = [group] if group is control else [group, control]
    rows = []
    for visit in comparison.visits[1:]:
        for measure in SHOWN:
            own = [changes[side.name, visit, measure] for side in sides]
            estimates = [*(one.change for one in own), *[own[0].effect] * (len(sides) - 1)]
            people = " / ".join(str(one.people) for one in own)
            figures = (_format_change(one, measure, unit) for one in estimates)
            rows.append([visit, _title(measure, unit), people, *figures])
    return Section(
        f"{capital(group.label)}: change from “{comparison.visits[0]}”",
        f"{change_conclusion(comparison, group)} {CHANGE_MEANS}",
        [
            *("Visit", "Measure", "People"),
            *(f"Change in {side.name}" for side in sides),
            *["Effect, adjusted for the baseline"] * (len(sides) - 1),
        ],
        rows,
    )


def change_conclusion(comparison: Comparison, group: Group) -> str:
    """Say which measures clearly moved by each visit: against the controls, if there are any."""
    said = []
    for visit in comparison.visits[1:]:
        own = {
            one.measure: one.change if group is comparison.control else one.effect
            for one in comparison.changes
            if (one.group, one.visit) == (group.name, visit)
        }
        against = "the baseline" if group is comparison.control else comparison.control.name
        sides = {side: [m.title for m in SHOWN if own[m].side_of(0) == side] for side in (1, -1, 0)}
        words = {1: "higher", -1: "lower", 0: "no clear difference in"}
        found = [f"{words[side]} {join_words(names)}" for side, names in sides.items() if names]
        if own[DELAY].interval is None:
            found = [
                f"too few people to tell, as an interval needs {FEWEST_PEOPLE} with both visits"
            ]
        said.append(f"At “{visit}”, against {against}: {'; '.join(found)}.")
    if group is comparison.control:
        said.append("With no control group, a change may have other causes than the treatment.")
    return " ".join(said)


def verdict_section(comparison: Comparison) -> Section:
    """Count each group's verdicts on strength and on delay."""
    reference = comparison.reference
    return Section(
        "Verdicts",
        f"Against {reference.describe()}. Outside means a strength under "
        f"{strength_limit(reference):.0f}%, or a delay score over "
        f"{format_number(reference.healthy_limit)}. A verdict needs five usable peaks.",
        ["Group", "People", "Measure", *map(capital, VERDICTS)],
        [
            [group.label, str(len(group.members)), capital(own.title), *map(str, counts.values())]
            for group in comparison.groups
            for own, counts in group.verdicts.items()
        ],
    )


def flag_section(comparison: Comparison) -> Section:
    """Count each group's glucose flags."""
    return Section(
        "Glucose flags",
        "They follow the consensus targets for diabetes. Some time low is common without it.",
        ["Group", "People", "Too much time low", "Too much time high", "Some time low"],
        [
            [group.label, *map(str, (len(group.members), *group.flags.values()))]
            for group in comparison.groups
        ],
    )


def repeatability_section(comparison: Comparison) -> Section | None:
    """Show how well each measure repeats; None if nobody has two recordings."""
    people, estimates = comparison.repeatability
    if not people:
        return None
    return Section(
        "Repeatability" + _mark(comparison),
        "The intraclass correlation between two recordings of one subject, over all groups: 1 if "
        f"they always agree, 0 if no better than strangers do.{_too_few(people)}",
        ["Subjects", *(capital(measure.title) for measure in SHOWN)],
        [[str(people), *(format_estimate(estimates[measure.key]) for measure in SHOWN)]],
    )


def correlation_section(comparison: Comparison) -> Section | None:
    """Show each numeric column's rank correlations; None if there is no such column."""
    if not (correlations := comparison.correlations):
        return None
    keys = (*(measure.key for measure in SHOWN), *(ADJUSTED[own] for own in OF_THE_MODEL))
    return Section(
        "Rank correlations" + _mark(comparison),
        "Over all groups, with 95% intervals. The last two columns show what the model adds: the "
        "correlation that is left once mean glucose and SD are allowed for."
        + _too_few(min(agreement.people for agreement in correlations.values())),
        [
            *("Column", "People", *(capital(measure.title) for measure in SHOWN)),
            *("Strength, adjusted", "Delay, adjusted"),
        ],
        [
            [column, str(people), *(format_estimate(estimates[key]) for key in keys)]
            for column, (people, estimates) in correlations.items()
        ],
    )


def conclusion(group: Group) -> str:
    """Say whether strength and delay separate a group from the controls, and how well."""
    if any(group.figures[own.key].auc.interval is None for own in OF_THE_MODEL):
        return (
            f"Too few people to tell: an interval needs {FEWEST_PEOPLE} with a usable peak in each "
            "group."
        )
    return " ".join(_conclusion_on(own, group) for own in OF_THE_MODEL)


def _conclusion_on(own: Measure, group: Group) -> str:
    auc = group.figures[own.key].auc
    name = "The delay score" if own == DELAY else capital(own.title)
    said = [f"{name} {_SEPARATIONS[auc.side_of(0.5)]} (AUC {auc.value:.2f})."]
    for side, words in (
        (-1, "does worse than"),
        (1, "does better than"),
        (0, "is not clearly different from"),
    ):
        if names := [
            m.title for m in PLAIN if group.figures[m.key].lead_of(own).side_of(0) == side
        ]:
            said.append(f"It {words} {join_words(names, 'or' if side == 0 else 'and')}.")
    return " ".join(said)


def format_estimate(estimate: Estimate, spec: str = "z.2f") -> str:
    """Write a figure with its interval, such as ``0.82 (0.70 to 0.93)``."""
    if estimate.value is None:
        return "–"
    ends = estimate.interval or ()
    if any(end and not round(end, 2) for end in ends):
        # Otherwise an interval that excludes zero would seem to end at it.
        spec = spec.replace(".2f", ".3f")
    spread = " to ".join(format_number(end, spec.lstrip("+")) for end in ends)
    return format_number(estimate.value, spec) + (f" ({spread})" if ends else "")


def basis(group: Group, control: Group) -> str:
    """Say what a group's table holds, and who is too few or missing in it."""
    said = [f"Each group has its median and quartiles. {LEAD_MEANS}"]
    if FEWEST_PEOPLE <= (fewest := min(len(group.scored), len(control.scored))) < _SMALL_GROUP:
        said.append(f"With only {fewest} people in a group, the intervals are likely too narrow.")
    if unscored := sum(len(side.members) - len(side.scored) for side in (group, control)):
        aucs = [f"{group.figures[m.key].auc_of_all:.2f} for {m.title}" for m in PLAIN]
        said.append(
            f"Every row leaves out the {unscored} with no usable peak; with them, the AUC is "
            f"{join_words(aucs)}."
        )
    return " ".join(said)


def _title(measure: Measure, unit: Unit) -> str:
    units = {"l": f" ({unit})", "percent": " (%)"}
    return capital(measure.title) + units.get(measure.key.rpartition("_")[2], "")


def _format_change(estimate: Estimate, measure: Measure, unit: Unit) -> str:
    """Write a change in the unit on show, and that of a ratio in percent of the baseline."""
    if estimate.value is None:
        return "–"
    values = np.array([estimate.value, *(estimate.interval or ())])
    if measure.is_ratio:
        values = 100 * np.expm1(values)
    elif measure.key.endswith("mmol_l"):
        values = from_mmol_l(values, unit)
    is_fine = measure == DELAY or (measure.key.endswith("mmol_l") and unit == "mmol/L")
    value, *ends = values.tolist()
    shown = Estimate(value, (ends[0], ends[1]) if ends else None)
    return format_estimate(shown, "+z.2f" if is_fine else "+z.1f")


def _quartiles(group: Group, measure: Measure, unit: Unit) -> str:
    if not (quartiles := group.figures[measure.key].quartiles):
        return "–"
    scale, decimals = 1.0, 0 if measure.key.endswith("percent") else 2
    if measure.key.endswith("mmol_l"):
        scale, decimals = from_mmol_l(1.0, unit), DECIMALS[unit] + 1
    lower, median, upper = (format_number(scale * one, f"z.{decimals}f") for one in quartiles)
    return f"{median} ({lower} to {upper})"


def _too_few(people: int) -> str:
    few = f" With fewer than {FEWEST_PEOPLE} people, too few, there is no interval."
    return few if people < FEWEST_PEOPLE else ""


def _mark(comparison: Comparison) -> str:
    return " (with simulated people)" if comparison.simulated else ""
