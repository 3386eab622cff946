"""Read and write a reference as a table, in the format of docs/reference.md."""

import logging
import math
from collections import Counter, defaultdict
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from importlib.resources import files

from glucopi.common.csv_text import to_csv
from glucopi.common.errors import AnalysisError, ReadError
from glucopi.common.names import HEALTHY
from glucopi.common.wording import name_a_few, name_some
from glucopi.control import MOST_PEAK_VALUES, Parameters, scale_peak
from glucopi.readers import MISSING, Source, read_bytes, read_rows
from glucopi.reference.people import (
    BUILTIN_NAME,
    FEWEST_HEALTHY,
    FEWEST_SCORED_PEAKS,
    SIMULATED_STUDY,
    Person,
    Reference,
    TypicalPeak,
    is_plausible_gain,
)

OWN_NAME = "your own reference table"

MOST_PEOPLE = 5000
MOST_GROUPS = 8
_LONGEST_TEXT = 60
_LARGEST_INDICATOR = 100.0
_REQUIRED = ("p_indicator", "i_indicator")
_DELAY = ("delay_p", "delay_i")
_TYPICAL = ("typical_rise_mmol_l", "typical_minutes")


@cache
def builtin_reference() -> Reference:
    """Return the reference that ships with glucopi."""
    return read_reference((files("glucopi") / "data/reference.csv").read_bytes(), BUILTIN_NAME)


def checked_reference(reference: Reference | None) -> Reference:
    """Return the reference that a caller gave, or else the built-in one."""
    if not isinstance(reference, Reference | None):
        raise TypeError("Expected a Reference. Read the table first, with glucopi.read_reference.")
    return reference or builtin_reference()


def read_reference(source: Source, name: str = OWN_NAME) -> Reference:
    """Read a CSV or .xlsx table with a row for each person and at least the two indicators.

    The logger ``glucopi`` warns if everyone is taken as healthy, a subject has several rows,
    or a group may be mistyped.

    Args:
        source: A path, an open file or bytes, such as the output of ``glucopi reference``.
        name: What results call these people.

    Raises:
        ReadError: A column is missing, a value is wrong, or there are too few healthy people.

    Example:
        Compare a patient with a clinic's own healthy volunteers::

            volunteers = glucopi.read_reference("volunteers.csv", "our volunteers")
            glucopi.analyze(recording, reference=volunteers)
    """
    reference, has_groups, remark = parse_reference(read_bytes(source), name)
    log = logging.getLogger("glucopi")
    if not has_groups:
        log.warning(
            f"The reference table gives no groups, so all {len(reference.people)} people in it are "
            "taken as healthy. If some are not, say so in a column named group."
        )
    if remark:
        log.warning(remark)
    return reference


def parse_reference(content: bytes, name: str = OWN_NAME) -> tuple[Reference, bool, str]:
    """Read a table. Also return whether it gives groups, and any word on its ids and groups."""
    rows = {
        line: {column: "" if cell in MISSING else cell for column, cell in row.items()}
        for line, row in read_rows(content, _REQUIRED)
        # A table of results has a row for each file that failed, too.
        if not row.get("error") or row[_REQUIRED[0]] not in MISSING
    }
    has_groups = any(row.get("group") for row in rows.values())
    people: list[Person] = []
    firsts: dict[object, Person] = {}
    repeated = []
    for line, row in rows.items():
        try:
            person = _to_person(row if has_groups else row | {"group": HEALTHY}, len(people) + 1)
        except (ReadError, AnalysisError) as error:
            raise ReadError(f"Line {line} of the reference table: {error}") from None
        people.append(person)
        identity = _identity(row, person)
        if identity in firsts:
            repeated.append(person.id)
        else:
            firsts[identity] = person

    every_row = _checked(Reference(name, tuple(people)))
    once = Reference(name, tuple(firsts.values()))
    # Release 0.1 took a table that is too small without its repeats, so it is not refused.
    reference = once if len(once.healthy_scores) >= FEWEST_HEALTHY else every_row
    remarks = name_some("The reference table repeats {}", "subject", list(dict.fromkeys(repeated)))
    if repeated and reference is once:
        remarks.append("Only each subject's first row is used.")
    elif repeated:
        remarks.append(
            "Too few people would remain without those, so each row counts as a person. "
            "Add more people."
        )
    remarks += [*_shared_ids(once), *_doubtful_groups(reference)]
    return reference, has_groups, " ".join(remarks)


def _identity(row: Mapping[str, str], person: Person) -> tuple[object, ...]:
    """Return what two rows of one person share: the subject or, with none, every cell."""
    if not row.get("subject"):
        return tuple(row.values())
    return row.get("study"), row.get("site"), person.group, row["subject"].casefold()


def _shared_ids(reference: Reference) -> list[str]:
    """Name the ids that stand on rows which differ, and so count as several people."""
    rows = Counter((person.study, person.id.casefold()) for person in reference.people)
    shared = [one.id for one in reference.people if rows[one.study, one.id.casefold()] > 1]
    words = "Rows that differ count as different people, so check {}"
    return name_some(words, "doubled id", list(dict.fromkeys(shared)))


def _doubtful_groups(reference: Reference) -> list[str]:
    """Name the groups that have one person, or that are spelt almost as the healthy one is."""
    ids = defaultdict(list)
    for person in reference.people:
        ids[person.group].append(person.id)
    others = [group for group in ids if group != HEALTHY]
    like_healthy = get_close_matches(HEALTHY, others, n=MOST_GROUPS, cutoff=0.75)
    doubtful = [group for group in others if len(ids[group]) == 1 or group in like_healthy]
    named = [f"“{group}” ({name_a_few(ids[group], 3)})" for group in doubtful]
    return name_some(
        f"Only “{HEALTHY}” sets the limits, so check the spelling of {{}}", "group", named
    )


def _checked(reference: Reference) -> Reference:
    if len(reference.people) > MOST_PEOPLE or len(reference.groups) > MOST_GROUPS:
        raise ReadError(
            f"A reference holds at most {MOST_PEOPLE:,} people in {MOST_GROUPS} groups. "
            "Shorten the table, or merge some groups."
        )
    healthy = len(reference.healthy_points)
    if healthy < FEWEST_HEALTHY:
        raise ReadError(
            f"The reference table has {healthy} healthy people, and a range needs at least "
            f'{FEWEST_HEALTHY}. Add rows whose group is "{HEALTHY}", or leave out the group column.'
        )
    scored = len(reference.healthy_scores)
    if scored < FEWEST_HEALTHY:
        raise ReadError(
            f"Only {scored} healthy people of the reference table have an all-peaks point from "
            f"{FEWEST_SCORED_PEAKS} peaks or more, and a limit needs {FEWEST_HEALTHY}. "
            "Add people with longer recordings."
        )
    return reference


def write_reference(reference: Reference) -> str:
    """Write a table that ``read_reference`` reads."""
    return to_csv(
        {
            "id": person.id,
            "study": person.study,
            "group": person.group,
            **dict(zip(_DELAY, person.delay_point or (), strict=False)),
            "delay_peaks": person.delay_peaks,
            **dict(zip(_TYPICAL, person.typical_peak or (), strict=False)),
            "p_indicator": person.p_indicator,
            "i_indicator": person.i_indicator,
            "mismatch": person.mismatch,
            "sigma_mmol_l": person.sigma_mmol_l,
            **(person.parameters._asdict() if person.parameters else {}),
            "peak_mmol_l": " ".join(f"{value:.4f}" for value in person.peak_mmol_l),
            "gain": person.gain,
        }
        for person in reference.people
    )


def _to_person(row: Mapping[str, str], number: int) -> Person:
    p_indicator, i_indicator = (_number(row[column], column) for column in _REQUIRED)
    delay_point, typical = _pair(row, _DELAY), _pair(row, _TYPICAL)
    if max(map(abs, (p_indicator, i_indicator, *(delay_point or ())))) > _LARGEST_INDICATOR:
        raise ReadError("an indicator is far too large. Check the decimal separator.")
    group = row["group"][:_LONGEST_TEXT].lower()
    if not group:
        raise ReadError(f'the group is empty. Write "{HEALTHY}" or another group\'s name.')
    sigma, mismatch, peaks, gain = (
        _number(row[column], column) if row.get(column) else None
        for column in ("sigma_mmol_l", "mismatch", "delay_peaks", "gain")
    )
    if gain is not None and not is_plausible_gain(gain):
        raise ReadError(
            "gain is out of range. Give it in litre/(15 min · mmol), where 0.08 is usual, or "
            "rename the column if it means something else."
        )
    peak = tuple(_number(value, "peak_mmol_l") for value in row.get("peak_mmol_l", "").split())
    if len(peak) > MOST_PEAK_VALUES:
        raise ReadError(
            f"peak_mmol_l has over {MOST_PEAK_VALUES} values. Give one every 15 minutes."
        )
    if peak:
        scale_peak(peak, 1.0 if sigma is None else sigma)
    # The output of `glucopi analyze --csv` is a reference table too, and marks examples this way.
    simulated = row.get("simulated", "").lower() == "true"
    return Person(
        id=(row.get("id") or row.get("subject", ""))[:_LONGEST_TEXT] or str(number),
        study=SIMULATED_STUDY if simulated else row.get("study", "")[:_LONGEST_TEXT],
        group=group,
        p_indicator=p_indicator,
        i_indicator=i_indicator,
        mismatch=mismatch,
        sigma_mmol_l=sigma,
        parameters=_parameters(row),
        peak_mmol_l=peak,
        delay_point=delay_point,
        delay_peaks=None if peaks is None else int(peaks),
        typical_peak=typical and TypicalPeak(*typical),
        gain=gain,
    )


def _pair(row: Mapping[str, str], columns: tuple[str, str]) -> tuple[float, float] | None:
    if not any(map(row.get, columns)):
        return None
    first, second = (_number(row.get(column, ""), column) for column in columns)
    return first, second


def _parameters(row: Mapping[str, str]) -> Parameters | None:
    if not all(row.get(column) for column in Parameters._fields):
        return None
    parameters = Parameters(*(_number(row[column], column) for column in Parameters._fields))
    if not parameters.is_plausible():
        raise ReadError("the parameters are out of range. Keep decay within 0.1 to 10.")
    return parameters


def _number(text: str, column: str) -> float:
    try:
        number = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise ReadError(f"{column} is not a number. Correct the cell, or delete the row.")
    return number
