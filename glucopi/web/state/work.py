"""What the user has added to a patient, which no change may erase without asking."""

from glucopi.common.wording import count
from glucopi.web.state.patient import Patient, Selection


def lost_work(before: Patient | None, after: Patient | None) -> list[str]:
    """Name the work that a change would erase. With no patient after it, that is all there is."""
    if before is None:
        return []
    if after is None or after.id != before.id:
        visits = sum(visit.window != before.period.window for visit in before.visits)
        return _name(visits, len(before.selections), before.label, before.comment)
    kept = [_choice(selection) for selection in after.selections]
    selections = sum(_choice(selection) not in kept for selection in before.selections)
    return _name(len(before.visits) - len(after.visits), selections)


def _choice(selection: Selection) -> tuple[object, ...]:
    return selection.name, selection.window, selection.peaks


def _name(visits: int, selections: int, label: str = "", comment: str = "") -> list[str]:
    names = []
    if visits > 0:
        names.append(count(visits, "follow-up visit"))
    if selections:
        names.append(count(selections, "named selection"))
    if label:
        names.append("the report’s label")
    if comment.strip():
        names.append("the report’s comment")
    return names
