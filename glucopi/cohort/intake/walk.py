"""The one way through a study's files.

The command line goes all the way on every core. The Cohort page goes a few seconds at a time, and
starts again from the place where it stopped.
"""

import os
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Generic, NamedTuple, TypeAlias, TypeVar

from glucopi.cohort.intake.choices import Choices, Cut
from glucopi.cohort.intake.enrolment import Enrolment, enrol
from glucopi.cohort.intake.files import naming
from glucopi.cohort.intake.matching import match
from glucopi.cohort.intake.sources import Bundle, Item, OpenedItem, open_item, open_study
from glucopi.cohort.intake.subjects import Subject, SubjectList, read_subjects
from glucopi.cohort.intake.taken import Failure, Outcome, Taken, Work, take, work_on
from glucopi.common.errors import ReadError
from glucopi.common.parallel import explain, map_with_progress
from glucopi.readers import Source, TablePart, read_bytes

Place: TypeAlias = tuple[int, ...]
"""Of an item: its number, then the number within it, and so on."""
_Found = TypeVar("_Found")


class Task(NamedTuple):
    """An item to open, and how to cut it if it is a recording. With no cuts it is not needed."""

    item: Item
    cuts: tuple[Cut, ...]

    @property
    def why_left_out(self) -> str:
        """For rows of a table that lack an id or a visit, that in words."""
        return self.item.content.why_left_out if isinstance(self.item.content, TablePart) else ""

    @property
    def is_needed(self) -> bool:
        """Whether it is to be opened at all."""
        return bool(self.cuts) and not self.why_left_out


class Step(NamedTuple, Generic[_Found]):
    """An item that has been dealt with. A bundle's own items are the next steps.

    Attributes:
        is_resumed: Whether it is a bundle that an earlier walk has entered already.
        following: The place from which to go on; None at the end.
        share: Of all the items, those that are done.
    """

    item: Item
    found: _Found | Bundle
    following: Place | None
    share: float
    is_resumed: bool = False


def walk(
    bundle: Bundle,
    choices: Choices,
    attempt: Callable[[Sequence[Task]], Iterable[_Found | Bundle]],
    start: Place = (),
    *,
    bare_names: bool = False,
) -> Iterator[Step[_Found]]:
    """Attempt each item from a place on, and go into those that turn out to be bundles."""
    first = start[0] if start else 0
    size = len(bundle.items)
    tasks = _tasks(bundle, choices, bare_names)[first:]
    for number, (task, found) in enumerate(zip(tasks, attempt(tasks), strict=True), start=first):
        next_item = (number + 1,) if number + 1 < size else None
        if not (isinstance(found, Bundle) and found.items):
            yield Step(task.item, found, following=next_item, share=(number + 1) / size)
            continue

        start_inside = start[1:] if number == first else ()
        is_resumed = bool(start_inside)
        first_inside = (number, *start_inside) if is_resumed else (number, 0)
        yield Step(task.item, found, first_inside, share=number / size, is_resumed=is_resumed)

        # The places and shares of the steps inside count from that bundle, so they are converted.
        inner = found._replace(subjects=bundle.subjects.joined(found.subjects))
        for step in walk(inner, choices, attempt, start_inside, bare_names=bare_names):
            following = (number, *step.following) if step.following else next_item
            yield step._replace(following=following, share=(number + step.share) / size)


def take_in(
    source: Source | Bundle,
    work: Work[Outcome],
    choices: Choices,
    *,
    subjects: Source | SubjectList | None = None,
    options: Mapping[str, str] | None = None,
    parallel: bool = False,
    check: Callable[[Sequence[Subject]], object] | None = None,
) -> Enrolment[Outcome]:
    """Open a folder, a zip or a table, and do some work on each recording.

    Args:
        subjects: A list, in place of any that comes with the source.
        check: May refuse the recordings' subjects, if they are all known before the work begins.
    """
    options = options or {}
    given = _given_list(subjects)
    bundle = source if isinstance(source, Bundle) else open_study(source, options, given)
    if check:
        _check_early(bundle, choices, check)
    each: Callable[..., Iterable[Any]] = map_with_progress if parallel else map

    def attempt(tasks: Sequence[Task]) -> Iterable[Taken[Outcome] | Bundle]:
        return each(partial(_attempt, work, options), tasks)

    listed, items, taken = bundle.subjects, [], []
    for step in walk(bundle, choices, attempt):
        if isinstance(step.found, Bundle):
            own = step.found.subjects
            listed = listed.joined(own if given is None else own._replace(rows=()))
        else:
            items.append(step.item)
            taken.append(step.found)

    # Only now is it known which recordings continue in another table, or go by an id in their file.
    enrolment = enrol(taken, listed, choices)
    if not enrolment.pending:
        return enrolment
    jobs = [([items[at] for at in places], cuts) for places, cuts in enrolment.pending.items()]
    outcomes = each(partial(_attempt_again, work, options), jobs)
    for places, more in zip(enrolment.pending, outcomes, strict=True):
        taken[places[0]] = taken[places[0]].with_outcomes(more)
    return enrol(taken, listed, choices)


def _tasks(bundle: Bundle, choices: Choices, bare_names: bool) -> list[Task]:
    """Say how to cut each item, as far as the lists that are known so far tell."""
    origins = [item.origin for item in bundle.items]
    subjects_at = defaultdict(list)
    for claim in match(bundle.subjects.rows, origins, bare_names=bare_names).claims:
        subjects_at[claim.place].append(claim.subject)
    tasks = []
    for place, item in enumerate(bundle.items):
        cuts = [choices.cut_for(one) for one in subjects_at[place] if one.is_of(choices.studies)]
        if not subjects_at[place]:
            cuts = [choices.cut_for(None)]
        tasks.append(Task(item, tuple(dict.fromkeys(cuts))))
    return tasks


def _given_list(subjects: Source | SubjectList | None) -> SubjectList | None:
    if subjects is None or isinstance(subjects, SubjectList):
        return subjects
    with naming(subjects if isinstance(subjects, str | os.PathLike) else None):
        return read_subjects(read_bytes(subjects))


def _check_early(
    bundle: Bundle, choices: Choices, check: Callable[[Sequence[Subject]], object]
) -> None:
    origins = [item.origin for item in bundle.items]
    claims = match(bundle.subjects.rows, origins, bare_names=False).claims
    if len({claim.place for claim in claims}) == len(origins):
        known = [*bundle.subjects.rows, *(claim.subject for claim in claims)]
        check([row for row in known if row.is_of(choices.studies)])


def _attempt(
    work: Work[Outcome], options: Mapping[str, str], task: Task
) -> Taken[Outcome] | Bundle:
    if not task.is_needed:
        return Taken(task.item.origin, why_left_out=task.why_left_out)
    try:
        found = open_item(task.item, options)
    except Exception as error:  # one recording must not cost the rest their results
        return Taken(task.item.origin, error=explain(error))
    if isinstance(found, Bundle):
        return found
    return take(found.origin, found.opened, task.cuts, work)


def _attempt_again(
    work: Work[Outcome], options: Mapping[str, str], job: tuple[Sequence[Item], Sequence[Cut]]
) -> dict[Cut, Outcome | Failure]:
    items, cuts = job
    try:
        found = [open_item(item, options) for item in items]
    except ReadError as error:  # it has changed since it was first read
        return dict.fromkeys(cuts, Failure(str(error)))
    return work_on([one.opened for one in found if isinstance(one, OpenedItem)], cuts, work)
