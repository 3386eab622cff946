"""A comparison as rows of plain values: the JSON keys and CSV columns that we publish."""

import math
from collections.abc import Callable

from glucopi.cohort.compare import (
    DELAY,
    MEASURES,
    STRENGTH,
    Agreement,
    Estimate,
    Group,
    GroupChange,
    Results,
    Separation,
    figures_of,
    verdict_of,
)
from glucopi.cohort.intake import DesignRow, Member, Subject
from glucopi.columns import strength_columns
from glucopi.common.csv_text import Row, to_csv
from glucopi.common.errors import one_of
from glucopi.summary import Summary


def summarize_groups(results: Results) -> list[Summary]:
    """Describe each group with only the types that JSON has."""
    return [
        _counts(results, group)
        | {key: _describe(one) for key, one in group.figures.items()}
        | _panel_counts(group)
        for group in results.groups
    ]


def table_rows(results: Results, table: str) -> list[Row]:
    """List the rows of one of ``TABLES``."""
    return one_of(TABLES, table, "table")(results)


def table_csv(results: Results, table: str) -> str:
    """Write one of the tables as CSV; nothing if it is empty."""
    rows = table_rows(results, table)
    return to_csv(rows) if rows else ""


def _design(results: Results) -> list[Row]:
    return [
        {
            **_whose(row.subject),
            "file": row.subject.file,
            "role": row.role,
            "reason": row.reason,
            **_days(row),
            "simulated": row.measured.simulated if row.measured else None,
        }
        for row in results.design.rows
    ]


def _visits(results: Results) -> list[Row]:
    """Give each person and visit. Those in a second group are there for a crossover's sake."""
    design, rows = results.design, []
    numbers: dict[object, int] = {}
    for row in design.having("counted", "other group"):
        if row.measured is None:
            continue
        subject, figures = row.subject, figures_of(row.measured, results.reference)
        own = {
            "person": numbers.setdefault(subject.person, len(numbers) + 1),
            **_whose(subject),
            "is_baseline": subject.visit == design.baseline,
            "counted": row.role == "counted",
            "file": subject.file,
            **_days(row),
            "simulated": row.measured.simulated,
            "patient": row.measured.wearer.stated,
            "flags": " ".join(row.measured.flags),
            **{measure.key: figures[measure.key] for measure in results.endpoints},
        }
        listed: Row = {}
        for column, cell in [*subject.numbers.items(), *subject.texts.items()]:
            is_ours_too = column in own
            listed[f"{column}_listed" if is_ours_too else column] = cell
        rows.append(own | listed)
    return rows


def _whose(subject: Subject) -> Row:
    labels = ("study", "site", "group", "visit")
    return {"subject": subject.id} | {label: getattr(subject, label) for label in labels}


def _days(row: DesignRow) -> Row:
    if row.measured is None:
        return dict.fromkeys(("from", "to", "days_used", "days_available"))
    window = row.measured.window
    return {
        "from": str(window.first),
        "to": str(window.last),
        "days_used": row.measured.days,
        "days_available": row.days_available,
    }


def _groups(results: Results) -> list[Row]:
    return [
        _flatten(_counts(results, group) | {"measure": key} | _describe(one)) | _panel_counts(group)
        for group in results.groups
        for key, one in group.figures.items()
    ]


def _people(results: Results) -> list[Row]:
    return [_person(results, member) for group in results.groups for member in group.members]


def _person(results: Results, member: Member) -> Row:
    subject, first, reference = member.subject, member.first, results.reference
    figures = figures_of(first, reference)
    return {
        "subject": subject.id,
        "study": subject.study,
        "group": subject.group,
        "file": subject.file,
        "simulated": first.simulated,
        "reanalysed": first.reanalysed,
        "verdict": verdict_of(first, DELAY, reference),
        "delay_peaks": first.score.peaks if first.score else 0,
        **{measure.key: figures[measure.key] for measure in MEASURES},
        **strength_columns(first.strength(reference)),
        "flags": " ".join(first.flags),
        "visit": subject.visit,
        "site": subject.site,
    }


def _changes(results: Results) -> list[Row]:
    """Give each group and visit its released measures first, and then the other endpoints."""
    in_order = dict.fromkeys((*MEASURES, *results.endpoints))
    return [
        _change(results, results.changes_of(group, visit)[measure])
        for group in results.groups
        for visit in results.visits_of(group)
        for measure in in_order
    ]


def _change(results: Results, change: GroupChange) -> Row:
    is_ratio = change.measure.is_ratio
    return _flatten(
        {
            "group": change.group,
            "visit": change.visit,
            "measure": change.measure.key,
            "people": change.people,
            **_estimate("change", change.change),
            **_estimate("effect", change.effect),
            "baseline": results.design.baseline,
            "simulated": results.simulated,
            "p_value": change.effect.p_value,
            "change_p_value": change.change.p_value,
            "baseline_mean": change.before.mean,
            "baseline_sd": change.before.sd,
            "visit_mean": change.after.mean,
            "visit_sd": change.after.sd,
            **_estimate("change_percent", in_percent(change.change) if is_ratio else Estimate()),
            **_estimate("effect_percent", in_percent(change.effect) if is_ratio else Estimate()),
        }
    )


def in_percent(of_logarithm: Estimate) -> Estimate:
    """Turn a difference of logarithms into a change in percent."""
    return of_logarithm.converted(lambda difference: 100 * math.expm1(difference))


def _repeatability(results: Results) -> list[Row]:
    return _agreement_rows(results, "icc", results.repeatability)


def _correlations(results: Results) -> list[Row]:
    return [
        {"column": column} | row
        for column, agreement in results.correlations.items()
        for row in _agreement_rows(results, "rho", agreement)
    ]


def _agreement_rows(results: Results, name: str, agreement: Agreement) -> list[Row]:
    shared = {"simulated": results.simulated, "people": agreement.people}
    return [
        _flatten({"measure": key, **shared, **_estimate(name, estimate)})
        for key, estimate in agreement.estimates.items()
        if agreement.people
    ]


def _counts(results: Results, group: Group) -> Row:
    return {
        "group": group.name,
        "control": results.control.name,
        "simulated": group.simulated or results.control.simulated,
        "people": len(group.members),
        "compared": len(group.scored),
        "answered": group.answered,
        **{key.replace(" ", "_"): number for key, number in group.verdicts[DELAY].items()},
    }


def _estimate(name: str, one: Estimate) -> Row:
    return {name: one.value, f"{name}_interval": one.interval and list(one.interval)}


def _describe(own: Separation) -> Row:
    lower, median, upper = own.quartiles or (None, None, None)
    return {
        "median": median,
        "lower_quartile": lower,
        "upper_quartile": upper,
        **_estimate("auc", own.auc),
        **_estimate("difference", own.lead_of(DELAY)),
        "auc_of_all": own.auc_of_all,
        **_estimate("strength_difference", own.lead_of(STRENGTH)),
    }


def _panel_counts(group: Group) -> Row:
    verdicts = group.verdicts[STRENGTH].items()
    return {
        **{f"strength_{verdict.replace(' ', '_')}": number for verdict, number in verdicts},
        **{f"{flag}_flags": number for flag, number in group.flags.items()},
    }


def _flatten(row: Row) -> Row:
    """Give each interval a column for each of its ends."""
    flat: Row = {}
    for key, value in row.items():
        if key.endswith("_interval"):
            name = key.removesuffix("_interval")
            flat[f"{name}_low"], flat[f"{name}_high"] = value or (None, None)
        else:
            flat[key] = value
    return flat


TABLES: dict[str, Callable[[Results], list[Row]]] = {
    "groups": _groups,
    "repeatability": _repeatability,
    "correlations": _correlations,
    "people": _people,
    "change": _changes,
    "design": _design,
    "visits": _visits,
}
