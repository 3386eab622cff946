"""What a reader must know about a design. Each note names a few people and counts the rest."""

from collections import Counter, defaultdict
from collections.abc import Iterable

from glucopi.cohort.intake.design import Design, DesignRow, windows_by_person
from glucopi.cohort.intake.measured import find_copies
from glucopi.cohort.intake.visit_order import is_out_of_order
from glucopi.common.wording import count, name_a_few, name_some
from glucopi.trace import FEWEST_DAYS

FROM_THE_VISITS_TABLE = "Analyse a crossover from the table visits: these effects do not fit one."

_ABOUT_RECORDINGS = {
    "short": f"Under {FEWEST_DAYS} days of readings make a result uncertain, in {{}}",
    "bounded": "Often at the sensor's lower or upper limit, so every measure may be off, in {}",
    "insulin": "Logged insulin mixes treatment into strength and delay, in {}",
    "reanalysed": "Saved by release 0.1, and re-analysed here to compare like with like, {}",
}


def design_notes(design: Design) -> list[str]:
    """List who is counted out, how the visits were ordered, and what else changes the reading."""
    return [
        *design.intake_notes,
        *_counted_out(design),
        *_doubled(design),
        *_on_visits(design),
        *_on_recordings(design),
    ]


def people_notes(design: Design) -> list[str]:
    """List only the slips in the ids and groups, for a reference that is made of the people."""
    return [*design.intake_notes, *in_several_groups(design), *_doubled(design)]


def in_several_groups(design: Design) -> list[str]:
    """Note the people whose rows give them more than one group."""
    names = _people(design.having("other group"))
    notes = name_some("Counted only in the group of their first recording, {}", "subject", names)
    advice = "If the groups are times, such as before and after, head that column visit."
    return [f"{note} {advice} {FROM_THE_VISITS_TABLE}" for note in notes]


def _counted_out(design: Design) -> list[str]:
    unlabelled = design.having("unlabelled")
    nameless = [f"{row.name}: {row.reason}" for row in unlabelled if not row.subject.id]
    between_visits = _people(row for row in unlabelled if row.subject.id)
    failed = [row.name for row in design.having("failed")]
    short = f"Left out, with under {design.choices.min_days:g} days of readings, {{}}"
    return [
        *(f"Left out of {words}" for words in nameless),
        *name_some("Left out, for want of a visit, some rows of {}", "subject", between_visits),
        *name_some("Left out, as unreadable or too short, {}", "recording", failed),
        *name_some(
            "Left out, for want of a group, {}", "subject", _people(design.having("no group"))
        ),
        *name_some(short, "recording", _at_visits(design.having("too short"))),
        *in_several_groups(design),
    ]


def _doubled(design: Design) -> list[str]:
    """Note what may be a slip in the ids, the groups or the files."""
    repeats = "Several recordings stand under one id and visit. The earliest is counted, for {}"
    return [
        *name_some(repeats, "subject", _at_visits(design.having("repeat"))),
        *_same_readings(design),
        *_ids_in_several_places(design),
        *_groups_of_one(design),
    ]


def _same_readings(design: Design) -> list[str]:
    rows = [row for row in design.having("counted", "repeat") if row.measured]
    within_people, across_people = set(), set()
    for copy, original in find_copies([row.measured for row in rows if row.measured]).items():
        one, other = rows[copy].subject, rows[original].subject
        if one.person == other.person:
            within_people |= {one.name, other.name}
        else:
            across_people |= {one.name, other.name}
    within = (
        "Recordings that share days of readings are no repeats, and show too little change. "
        "Check {}"
    )
    across = "The same readings stand under different ids, so check {}"
    return [
        *name_some(within, "subject", sorted(within_people)),
        *name_some(across, "subject", sorted(across_people)),
    ]


def _ids_in_several_places(design: Design) -> list[str]:
    subjects = [member.subject for member in design.members]
    people_with_key = Counter(subject.key for subject in subjects)
    ids = {subject.id for subject in subjects if people_with_key[subject.key] > 1}
    return name_some("Counted as another person in each study or site, {}", "id", sorted(ids))


def _groups_of_one(design: Design) -> list[str]:
    subjects = [member.subject for member in design.members]
    sizes = Counter(subject.group for subject in subjects)
    if len(sizes) == 1:
        return []
    alone = [f"{one.group} ({one.name})" for one in subjects if sizes[one.group] == 1]
    return name_some("Only one person is in {}, which may be mistyped", "group", alone)


def _on_visits(design: Design) -> list[str]:
    labels = list(dict.fromkeys(row.subject.visit for row in design.having("counted")))
    if not design.visits and any(labels):
        examples = name_a_few([label for label in labels if label], 3)
        return [
            f"Hardly any two people share a visit ({examples}), so no "
            "change is worked out, and each counts by their earliest. If these are dates, put a "
            "label such as “baseline” or “week 12” in the column visit."
        ]
    if len(design.visits) < 2:
        return []

    absent, flat = [], []
    for member in design.members:
        name = member.subject.name
        lacking = [f"“{visit}”" for visit in design.visits if visit not in member.visits]
        if lacking:
            absent.append(f"{name} at {name_a_few(lacking, 2)}")
        flat += [f"{name} at “{visit}”" for visit, one in member.visits.items() if not one.score]
    return [
        _on_baseline(design),
        *_rare_baseline(design),
        *_out_of_order(design),
        *name_some("A visit is lacking for {}", "subject", absent),
        *name_some(
            "No usable peak, and so no change in strength or delay, in {}", "recording", flat
        ),
    ]


def _on_baseline(design: Design) -> str:
    in_order = name_a_few([f"“{visit}”" for visit in design.visits], 6)
    baseline = f"The baseline is “{design.baseline}”"
    if design.order.is_proven:
        chosen = ", as chosen" if design.choices.baseline else ""
        return f"By their dates the visits are {in_order}. {baseline}{chosen}."
    unproven = (
        "The dates do not prove the order of the visits, as in a crossover or with nominal dates."
    )
    if design.choices.baseline:
        return f"{unproven} {baseline}, as chosen. {FROM_THE_VISITS_TABLE}"
    return (
        f"{unproven} They are taken as {in_order}. {baseline}: check that, or choose another. "
        f"{FROM_THE_VISITS_TABLE}"
    )


def _rare_baseline(design: Design) -> list[str]:
    """One person's early, unscheduled recording is the first visit by its date."""
    have_it = sum(design.baseline in member.visits for member in design.members)
    if design.choices.baseline or have_it >= len(design.members) / 2:
        return []
    return [
        f"The baseline has only {have_it} of the {len(design.members)} people, and nobody else "
        "has a change. If another visit is the baseline, choose it."
    ]


def _out_of_order(design: Design) -> list[str]:
    if not design.order.is_proven:
        return []
    rank = {visit: place for place, visit in enumerate(design.visits)}
    windows = windows_by_person(design.having("counted"))
    names = [
        member.subject.name
        for member in design.members
        if is_out_of_order(windows.get(member.subject.person, {}), rank)
    ]
    return name_some("The visits are dated in another order, so check {}", "subject", names)


def _on_recordings(design: Design) -> list[str]:
    kinds: dict[str, list[DesignRow]] = defaultdict(list)
    for row in design.having("counted"):
        if row.measured is None:
            continue
        unused_days = row.days_available - row.measured.days
        holds = {
            "cut": row.cut.is_default and unused_days > 1,
            "short": row.measured.days < FEWEST_DAYS,
            "bounded": row.measured.is_bounded,
            "insulin": row.measured.has_insulin,
            "reanalysed": row.measured.reanalysed,
            "simulated": row.measured.simulated,
        }
        for kind, is_so in holds.items():
            if is_so:
                kinds[kind].append(row)

    unused = [
        f"{row.subject.at_visit} ({row.days_available - row.measured.days:.0f} of "
        f"{row.days_available:.0f} days)"
        for row in kinds["cut"]
        if row.measured
    ]
    advice = "To use them, give the list the columns from and to, or ask for all days."
    notes = [
        f"{note} {advice}"
        for note in name_some("The default window leaves out days of {}", "recording", unused)
    ]
    for kind, words in _ABOUT_RECORDINGS.items():
        notes += name_some(words, "recording", _at_visits(kinds[kind]))
    if kinds["simulated"]:
        number = count(len(kinds["simulated"]), "recording")
        notes.append(f"Simulated, and not a real person's: {number}.")
    return notes


def _people(rows: Iterable[DesignRow]) -> list[str]:
    return list({row.subject.person: row.subject.name for row in rows}.values())


def _at_visits(rows: Iterable[DesignRow]) -> list[str]:
    named = {(row.subject.person, row.subject.visit): row.subject.at_visit for row in rows}
    return list(named.values())
