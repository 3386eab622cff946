"""Assemble the validation page for the docs, and its main figures for the app."""

import hashlib
import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from glucopi.cohort.present import Section
from glucopi.common.errors import GlucopiError
from glucopi.reference import Reference, builtin_reference, write_reference
from validation import sections
from validation.measure import Worn

ROOT = Path(__file__).resolve().parents[1]
PAGE, FIGURES = ROOT / "docs/validation.md", ROOT / "glucopi/data/validation.json"

_ROUNDING_TOLERANCE = 0.01
"""How far another machine's rounding may move an all-peaks point."""
_INTRODUCTION = """\
# Validation

How [control strength and the delay score](method.md) behave on {recordings} recordings of \
{people} people from [five open studies](method.md#credits). This is no clinical validation: the \
groups are small, and the labels are the studies' own. The delay score was chosen on the first \
three studies. Strength was the best of about 25 summaries tried on the first four, and its drift \
was set on them too. **So these figures flatter both.**

    python -m validation STUDIES

That command writes this page and `glucopi/data/validation.json`. `STUDIES` holds the folders \
`cohorts` and `colas2019`, each with its `subjects.csv`, `type1`, and `hall2018-laboratory.csv`. \
The statistics are those of [`glucopi compare`](compare.md). Each person counts once, by their \
first recording, and a row's measures are on the same people, however few their peaks. Halves are \
cut at the middle reading. Brackets hold 95% intervals."""


class Report(NamedTuple):
    """The text of docs/validation.md and of glucopi/data/validation.json."""

    markdown: str
    json: str


def fingerprint(reference: Reference) -> str:
    """Return a short digest that changes whenever the reference table does."""
    return hashlib.sha256(write_reference(reference).encode()).hexdigest()[:12]


def require_current(reference: Reference, worn: Sequence[Worn]) -> None:
    """Refuse a reference that the code no longer gives: the page would mix two methods."""
    scores = {(one.subject.study, one.subject.id): one.whole.score for one in reversed(worn)}
    for person in reference.people:
        score, point = scores.get((person.study, person.id)), person.delay_point
        if not (score and point) or math.dist(score.point, point) > _ROUNDING_TOLERANCE:
            raise GlucopiError(
                f"These recordings do not give the shipped reference's point for {person.id}. "
                "Check the folder, or rebuild the reference first with `glucopi reference`."
            )


def build_report(worn: Sequence[Worn]) -> Report:
    """Compute every section."""
    require_current(builtin_reference(), worn)
    main = [
        sections.laboratory_section(worn),
        *sections.separation_sections(worn),
        sections.repeatability_section(worn),
        sections.failure_section(worn),
        sections.answered_section(worn),
    ]
    further = [
        sections.interval_section(worn),
        sections.days_section(worn),
        sections.limit_section(),
        sections.paper_section(),
    ]
    people = len({one.subject.person for one in worn})
    page = [
        _INTRODUCTION.format(recordings=len(worn), people=people),
        *map(markdown, main + further),
    ]
    figures = {
        "reference": fingerprint(builtin_reference()),
        "sections": [section._asdict() for section in main],
    }
    return Report(
        "\n\n".join(page) + "\n", json.dumps(figures, ensure_ascii=False, indent=2) + "\n"
    )


def markdown(section: Section) -> str:
    """Write a section for the docs."""
    lines = [section.columns, ["---"] * len(section.columns), *section.rows]
    table = "\n".join(f"| {' | '.join(cells)} |" for cells in lines)
    return f"## {section.title}\n\n{section.text}\n\n{table}"
