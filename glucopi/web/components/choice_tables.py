"""The Explore page's tables: each chosen peak left out, and the named selections."""

from collections.abc import Sequence

from dash.development.base_component import Component

from glucopi.common.wording import format_number, format_time
from glucopi.trace import Unit
from glucopi.web.components import tables
from glucopi.web.components.controls import action_button, hint
from glucopi.web.other_choices import Influence
from glucopi.web.state.patient import Selection


def influence_table(influences: Sequence[Influence]) -> Component:
    """Say where the point goes without each chosen peak."""
    if not influences:
        return hint("Choose at least two peaks.")
    columns = [
        tables.number_column("Without peak", "number", ".0f"),
        tables.ShownColumn("Its summit", lambda influence: format_time(influence.peak.top)),
        *_fit_columns(),
        tables.number_column("Point moves by", "moved"),
    ]
    return tables.table("Influence of each peak", columns, influences)


def selections_table(selections: Sequence[Selection], unit: Unit) -> Component | None:
    """Set the named selections side by side; nothing if there are none."""
    if not selections:
        return None
    columns = [
        tables.text_column("Selection", "name"),
        tables.ShownColumn("Days", lambda one: f"{one.days.first} to {one.days.last}"),
        tables.figure_column("Peaks", "peaks", lambda peaks: str(len(peaks))),
        tables.glucose_column("Height", "average.height_mmol_l", unit),
        tables.number_column("Width (min)", "average.width_minutes", ".0f"),
        *_fit_columns(),
        tables.ShownColumn("Delay score of all its peaks (90% interval)", _score_of_part),
        tables.ShownColumn("Actions", _buttons),
    ]
    return tables.table("Selections", columns, selections)


def _fit_columns() -> list[tables.ShownColumn]:
    def column(title: str, figure: str, spec: str) -> tables.ShownColumn:
        return tables.figure_column(
            title, "fit", lambda fit: format_number(getattr(fit, figure), spec)
        )

    return [
        column("Immediate (P)", "p_indicator", "z.2f"),
        column("Delayed (I)", "i_indicator", "z.2f"),
        column("Mismatch", "mismatch", ".3f"),
    ]


def _score_of_part(selection: Selection) -> str:
    score = selection.score
    if score is None:
        return "–"
    spread = " to ".join(map(format_number, score.interval)) if score.interval else "too few peaks"
    return f"{format_number(score.score)} ({spread})"


def _buttons(selection: Selection) -> list[Component]:
    name, arguments = selection.name, {"name": selection.name}
    return [
        action_button("Use", "use_selection", arguments, "quiet", aria_label=f"Use {name}"),
        action_button(
            "Remove", "remove_selection", arguments, "quiet", aria_label=f"Remove {name}"
        ),
    ]
