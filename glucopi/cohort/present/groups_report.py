"""The groups side by side at one time: their AUCs, verdicts, repeatability and correlations."""

from glucopi.cohort.compare import (
    ADJUSTED,
    DELAY,
    FEWEST_PEOPLE,
    OF_THE_MODEL,
    PLAIN,
    SHOWN,
    VERDICTS,
    Group,
    Measure,
    Results,
)
from glucopi.cohort.present.words import Section, decimals_of, format_estimate, in_unit, title_of
from glucopi.common.wording import capital, format_number, join_words
from glucopi.finding import strength_limit
from glucopi.trace import Unit

AUC_MEANS = (
    "An AUC is the chance that a member of the group lies on the less healthy side of a control: "
    "0.5 is chance, and 1 is no overlap."
)
LEAD_MEANS = "A lead is how much higher the AUC of strength or of delay is than the row's."
_SEPARATIONS = {
    1: "separates these groups better than chance",
    0: "does not clearly separate these groups",
    -1: "separates these groups the wrong way round: the controls are on its less healthy side",
}
"""By the side of 0.5 on which the interval of an AUC lies."""
_LEADS = {-1: "does worse than", 1: "does better than", 0: "is not clearly different from"}
"""By the side of 0 on which the interval of a lead lies."""
_SMALL_GROUP = 15


def group_section(results: Results, group: Group, unit: Unit = "mmol/L") -> Section:
    """Set one group beside the control group, measure by measure."""
    control = results.control
    rows = []
    for measure in SHOWN:
        separation = group.figures[measure.key]
        levels = [_quartiles(side, measure, unit) for side in (group, control)]
        leads = [format_estimate(separation.lead_of(own), "+z.2f") for own in OF_THE_MODEL]
        rows.append([title_of(measure, unit), *levels, format_estimate(separation.auc), *leads])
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


def verdict_section(results: Results) -> Section:
    """Count each group's verdicts on strength and on delay."""
    reference = results.reference
    return Section(
        "Verdicts",
        f"Against {reference.describe()}. Outside means a strength under "
        f"{strength_limit(reference):.0f}%, or a delay score over "
        f"{format_number(reference.healthy_limit)}. A verdict needs five usable peaks.",
        ["Group", "People", "Measure", *map(capital, VERDICTS)],
        [
            [group.label, str(len(group.members)), capital(own.title), *map(str, counts.values())]
            for group in results.groups
            for own, counts in group.verdicts.items()
        ],
    )


def flag_section(results: Results) -> Section:
    """Count each group's glucose flags."""
    return Section(
        "Glucose flags",
        "They follow the consensus's goals for each kind of patient. Some time low is common "
        "without diabetes.",
        ["Group", "People", "Too much time low", "Too much time high", "Some time low"],
        [
            [group.label, *map(str, (len(group.members), *group.flags.values()))]
            for group in results.groups
        ],
    )


def repeatability_section(results: Results) -> Section | None:
    """Show how well each measure repeats; None if nobody has two recordings."""
    people, estimates = results.repeatability
    if not people:
        return None
    return Section(
        "Repeatability" + _mark(results),
        "The intraclass correlation between two recordings of one subject, over all groups: 1 if "
        f"they always agree, 0 if no better than strangers do.{_too_few(people)}",
        ["Subjects", *(capital(measure.title) for measure in SHOWN)],
        [[str(people), *(format_estimate(estimates[measure.key]) for measure in SHOWN)]],
    )


def correlation_section(results: Results) -> Section | None:
    """Show each numeric column's rank correlations; None if there is no such column."""
    correlations = results.correlations
    if not correlations:
        return None
    keys = (*(measure.key for measure in SHOWN), *(ADJUSTED[own] for own in OF_THE_MODEL))
    return Section(
        "Rank correlations" + _mark(results),
        "Over all groups, with 95% intervals. The last two columns show what the model adds: the "
        "correlation that is left once mean glucose and SD are allowed for."
        + _too_few(min(agreement.people for agreement in correlations.values())),
        [
            "Column",
            "People",
            *(capital(measure.title) for measure in SHOWN),
            "Strength, adjusted",
            "Delay, adjusted",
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
    side_of_lead = {plain: group.figures[plain.key].lead_of(own).side_of(0) for plain in PLAIN}
    for side, words in _LEADS.items():
        names = [plain.title for plain in PLAIN if side_of_lead[plain] == side]
        if names:
            said.append(f"It {words} {join_words(names, 'or' if side == 0 else 'and')}.")
    return " ".join(said)


def basis(group: Group, control: Group) -> str:
    """Say what a group's table holds, and who is too few or missing in it."""
    said = [f"Each group has its median and quartiles. {LEAD_MEANS}"]
    fewest = min(len(group.scored), len(control.scored))
    if FEWEST_PEOPLE <= fewest < _SMALL_GROUP:
        said.append(f"With only {fewest} people in a group, the intervals are likely too narrow.")
    unscored = sum(len(side.members) - len(side.scored) for side in (group, control))
    if unscored:
        aucs = [f"{group.figures[m.key].auc_of_all:.2f} for {m.title}" for m in PLAIN]
        said.append(
            f"Every row leaves out the {unscored} with no usable peak; with them, the AUC is "
            f"{join_words(aucs)}."
        )
    return " ".join(said)


def _quartiles(group: Group, measure: Measure, unit: Unit) -> str:
    quartiles = group.figures[measure.key].quartiles
    if not quartiles:
        return "–"
    spec = "z.0f" if measure.unit == "%" else f"z.{decimals_of(measure, unit)}f"
    lower, median, upper = (format_number(in_unit(one, measure, unit), spec) for one in quartiles)
    return f"{median} ({lower} to {upper})"


def _too_few(people: int) -> str:
    few = f" With fewer than {FEWEST_PEOPLE} people, too few, there is no interval."
    return few if people < FEWEST_PEOPLE else ""


def _mark(results: Results) -> str:
    return " (with simulated people)" if results.simulated else ""
