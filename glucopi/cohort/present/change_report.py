"""A group's endpoints at one visit: its means, and its effect against the controls."""

from collections.abc import Mapping

from glucopi.cohort.compare import (
    FEWEST_PEOPLE,
    MAIN_ENDPOINTS,
    WITH_PEAKS,
    Estimate,
    Group,
    GroupChange,
    Level,
    Measure,
    Results,
)
from glucopi.cohort.present.tables import in_percent
from glucopi.cohort.present.words import Section, decimals_of, format_estimate, in_unit, title_of
from glucopi.common.wording import capital, format_number, join_words
from glucopi.trace import Unit

CHANGE_MEANS = (
    "Each visit has its mean and SD, among the people who have both. An effect is adjusted for the "
    "baseline, and has its 95% interval, so one in twenty looks clear by chance alone. Shares of "
    "time change in percentage points, and strength in percent of itself."
)


def change_section(results: Results, group: Group, visit: str, unit: Unit = "mmol/L") -> Section:
    """Show how a group changed from the baseline, beside the control group if it is another."""
    is_alone, baseline = group is results.control, results.design.baseline
    sides = [group] if is_alone else [group, results.control]
    rows = []
    for measure, estimate in _estimates(results, group, visit).items():
        changes = [results.changes_of(side, visit).get(measure) for side in sides]
        people = " / ".join(str(change.people if change else 0) for change in changes)
        levels = [text for change in changes for text in _levels(change, unit)]
        effect = _format_change(estimate, measure, unit)
        rows.append([title_of(measure, unit), people, *levels, effect, _format_p(estimate)])
    return Section(
        f"{capital(group.label)}: from “{baseline}” to “{visit}”",
        f"{change_conclusion(results, group, visit, unit)} {CHANGE_MEANS}",
        [
            "Endpoint",
            "People",
            *(f"{capital(side.name)}, {at}" for side in sides for at in (baseline, visit)),
            "Change" if is_alone else "Effect",
            "p",
        ],
        rows,
    )


def change_conclusion(results: Results, group: Group, visit: str, unit: Unit = "mmol/L") -> str:
    """Give the main endpoints whatever they show, and name the others that clearly moved."""
    estimates, is_alone = _estimates(results, group, visit), group is results.control
    opening = f"At “{visit}”, against {'the baseline' if is_alone else results.control.name}"
    if not any(estimate.interval for estimate in estimates.values()):
        return (
            f"{opening}: too few people to tell, as an interval needs {FEWEST_PEOPLE} in each "
            "group with both visits."
        )
    clear = [measure for measure in MAIN_ENDPOINTS if estimates[measure].side_of(0)]
    unclear = [m.title for m in MAIN_ENDPOINTS if m not in clear and estimates[m].interval]
    verdicts = [_with_size(measure, estimates[measure], unit) for measure in clear]
    if unclear:
        verdicts.append(f"no clear difference in {join_words(unclear, 'or')}")
    said = [f"{opening}: {'; '.join(verdicts)}."]
    others = [m for m in estimates if m not in (*MAIN_ENDPOINTS, *WITH_PEAKS.values())]
    for side, word in ((1, "higher"), (-1, "lower")):
        moved = [measure.title for measure in others if estimates[measure].side_of(0) == side]
        if moved:
            said.append(f"Also clearly {word}: {join_words(moved)}.")
    if is_alone:
        said.append("With no control group, a change may have other causes than the treatment.")
    return " ".join(said)


def _estimates(results: Results, group: Group, visit: str) -> Mapping[Measure, Estimate]:
    """Return each endpoint's effect or, with no control group, its plain change."""
    changes = results.changes_of(group, visit)
    is_alone = group is results.control
    return {measure: one.change if is_alone else one.effect for measure, one in changes.items()}


def _with_size(measure: Measure, estimate: Estimate, unit: Unit) -> str:
    size, _, interval = _format_change(estimate, measure, unit).partition(" ")
    units = {"mmol/L": f" {unit}", "%": "%" if measure.is_ratio else " points"}
    return f"{measure.title} {size}{units.get(measure.unit, '')} {interval}"


def _levels(change: GroupChange | None, unit: Unit) -> list[str]:
    if change is None:
        return ["–", "–"]
    return [_format_level(level, change.measure, unit) for level in (change.before, change.after)]


def _format_level(level: Level, measure: Measure, unit: Unit) -> str:
    spec = f"z.{decimals_of(measure, unit)}f"
    if level.mean is None:
        return "–"
    mean = format_number(in_unit(level.mean, measure, unit), spec)
    if level.sd is None:
        return mean
    return f"{mean} ({format_number(in_unit(level.sd, measure, unit), spec)})"


def _format_change(estimate: Estimate, measure: Measure, unit: Unit) -> str:
    """Write a change in the unit on show, and that of a ratio in percent of the baseline."""
    if measure.is_ratio:
        shown = in_percent(estimate)
    else:
        shown = estimate.converted(lambda value: in_unit(value, measure, unit))
    return format_estimate(shown, f"+z.{decimals_of(measure, unit)}f")


def _format_p(estimate: Estimate) -> str:
    if estimate.p_value is None:
        return "–"
    return "< 0.001" if estimate.p_value < 0.001 else f"{estimate.p_value:.3f}"
