"""Take what is dropped on the Cohort page: recordings, tables of many people, lists and zips.

The server keeps no file's bytes. So it places a few seconds' worth of an upload at a time, and the
browser sends the upload again, ``from`` the place that the reply names as ``next``.
"""

import json
import re
import time
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from glucopi.cohort.intake import (
    Bundle,
    Content,
    Cut,
    Item,
    OpenedItem,
    Origin,
    Place,
    Step,
    SubjectList,
    Taken,
    Task,
    as_list,
    find_list,
    open_item,
    take,
    walk,
)
from glucopi.common.errors import AmbiguousFileError, GlucopiError, ReadError
from glucopi.common.wording import name_some
from glucopi.readers import MAX_BYTES, TOO_LARGE
from glucopi.web import workers
from glucopi.web.cohort import placing
from glucopi.web.cohort.state import MOST_FILES, TOO_MANY, Arrival, Delivery, add_files, load_cohort
from glucopi.web.cohort.study import Labels
from glucopi.web.state.tab import Tab

_LONGEST_NAME = 400
_MOST_ROWS = 5000
_FITTERS = 2
"""One works in Python while the other is in the compiled descent. More would wait for the lock."""
_READ_AHEAD = 8
"""So many recordings may wait to be fitted, since some take far longer than others."""
_UNANSWERED = "The file can be read in more than one way. Add it again and answer the question."
_LOST = "The upload lost its place. Drop the files here again."


def receive(tab: Tab, content: bytes, details: Mapping[str, str]) -> dict[str, object]:
    """Place part of an upload, and return what the reply adds to the status.

    Args:
        details: The file's ``name``, unless the content is a bundle; where to go on ``from``; the
            answers about the recording there; and those for all, whose keys begin with ``all_``.
    """
    if not re.fullmatch(r"\d{1,6}(\.\d{1,6}){0,3}", details.get("from", "0")):
        raise GlucopiError(_LOST)
    start = tuple(map(int, details.get("from", "0").split(".")))
    with ThreadPoolExecutor(_FITTERS) as fitters:
        batch = _Batch(details, fitters, load_cohort(tab).labels)
        reply = batch.fill(_items(content, details), start)
    batch.delivery.arrivals = [arrival.result() for arrival in batch.arriving]
    corrected = add_files(tab, batch.delivery)
    notes = name_some("Took the place of an earlier one of the same name, {}", "file", corrected)
    return reply | ({"message": notes[0]} if notes else {})


def list_unread(tab: Tab, file: str, reason: str) -> str:
    """List a file that the browser did not send."""
    error = placing.FAILED
    if reason == "unreadable":
        error = "The browser cannot read this. If it is a folder, add the files inside it."
    elif reason == "size":
        too_large_zip = "The zip is larger than 50 MB. Unpack it, and drop its files here."
        error = too_large_zip if file.lower().endswith(".zip") else TOO_LARGE
        error += " For a study's table or zip, glucopi compare takes 500 MB."
    add_files(tab, Delivery([Arrival(Taken(Origin(_clean(file)), error=error))]))
    return ""


@dataclass
class _Batch:
    """What one request has taken of an upload.

    Attributes:
        fitters: They fit recordings, free of the interpreter lock, while the next are read.
        labels: What was said about the files before this upload.
    """

    details: Mapping[str, str]
    fitters: ThreadPoolExecutor
    labels: Labels
    arriving: list[Future[Arrival]] = field(default_factory=list)
    delivery: Delivery = field(default_factory=Delivery)
    began: float = field(default_factory=time.monotonic)

    def fill(self, items: Sequence[Item], start: Place) -> dict[str, object]:
        """Take items until the time is up, and return where to go on; nothing if all are taken."""
        bundle = self._take_list(items)
        choices = self.labels.for_every_study
        seconds_allowed = placing.BATCH_SECONDS
        onward: dict[str, object] = {}
        try:
            for step in walk(bundle, choices, self._attempt_each, start, bare_names=True):
                self._keep(step)
                onward = _where_to_go_on(step)
                elapsed = time.monotonic() - self.began
                if not self.arriving:
                    # Opening a zip or a table again for each batch must not be most of the work.
                    seconds_allowed = max(seconds_allowed, 3 * elapsed)
                elif elapsed > seconds_allowed:
                    break
        except AmbiguousFileError:
            # After other files, the question is asked first thing in the next batch.
            if not self.arriving:
                raise
        return onward

    def _keep(self, step: Step[Future[Arrival]]) -> None:
        if not isinstance(step.found, Bundle):
            self.arriving.append(step.found)
        elif not step.is_resumed:
            name = step.item.origin.file
            self.delivery.lists[name] = step.found.subjects
            self.delivery.superseded.append(name)

    def _take_list(self, items: Sequence[Item]) -> Bundle:
        """Take a list out of the dropped files. A faulty one stays, and fails as a file does."""
        lists, others = _part_lists_from_others(items)
        try:
            name, subjects = find_list(lists)
        except ReadError as error:
            return Bundle([*others, *(Item(Origin(name), error) for name in lists)])
        if not name:
            return Bundle(others, self.labels.lists.get("", SubjectList()))
        self.delivery.lists[""] = subjects
        self.delivery.superseded.append(name)
        unused = ReadError(f"This is a list too, and {name} is used. Join them into one.")
        further_lists = [Item(Origin(one), unused) for one in lists if one != name]
        return Bundle([*others, *further_lists], subjects)

    def _attempt_each(self, tasks: Sequence[Task]) -> Iterator[Future[Arrival] | Bundle]:
        for task in tasks:
            wait(self.arriving[:-_READ_AHEAD])
            yield self._attempt(task)

    def _attempt(self, task: Task) -> Future[Arrival] | Bundle:
        """Open an item, and hand a recording to the fitters."""
        origin = task.item.origin._replace(file=_clean(task.item.origin.file))
        if not task.is_needed:
            return self.fitters.submit(Arrival, Taken(origin, why_left_out=task.why_left_out))
        try:
            found = self._open(task.item)
        except AmbiguousFileError as asked:
            if self.arriving or "unanswered" not in self.details:
                question = f"{origin.name}: {asked.question}"
                raise AmbiguousFileError(question, asked.option, asked.choices) from None
            return self.fitters.submit(Arrival, Taken(origin, error=_UNANSWERED))
        except Exception as error:  # one file must not cost the rest their results
            reason = placing.explain(error).removeprefix(f"{origin.file}: ")
            return self.fitters.submit(Arrival, Taken(origin, error=reason))
        if isinstance(found, Bundle):
            return found
        found = found._replace(origin=found.origin._replace(file=origin.file))
        return self.fitters.submit(_arrive, found, task.cuts)

    def _open(self, item: Item) -> OpenedItem | Bundle:
        """Open an item, with each answer that it turns out to need."""
        # A question about one recording is always about the first of a batch.
        own = {} if self.arriving else self.details
        options: dict[str, str] = {}
        while True:
            try:
                found = open_item(item, options, workers.read_everyone, MAX_BYTES)
            except AmbiguousFileError as asked:
                answer = own.get(asked.option) or self.details.get(f"all_{asked.option}", "")
                if asked.option in options or answer not in asked.choices:
                    raise
                options[asked.option] = answer
                continue
            if isinstance(found, Bundle):
                _checked(found.subjects)
                if len(found.items) > MOST_FILES:
                    raise ReadError(TOO_MANY)
            return found


def _where_to_go_on(step: Step[Future[Arrival]]) -> dict[str, object]:
    """Return what tells the browser to send the upload again; nothing after the last step."""
    if step.following is None:
        return {}
    return {"next": ".".join(map(str, step.following)), "share": step.share}


def _part_lists_from_others(items: Sequence[Item]) -> tuple[dict[str, Content], list[Item]]:
    """Return the lists by their names, and the other files. A faulty list alone is refused."""
    lists, others = {}, []
    for item in items:
        try:
            rows = _checked(as_list(item.origin.file, item.content)).rows
        except ReadError as error:
            if len(items) == 1:
                raise
            others.append(item._replace(content=error))
            continue
        if rows:
            lists[item.origin.file] = item.content
        else:
            others.append(item)
    return lists, others


def _checked(subjects: SubjectList) -> SubjectList:
    if len(subjects.rows) > _MOST_ROWS:
        raise ReadError(f"The list has over {_MOST_ROWS:,} rows. Use glucopi compare.")
    return subjects


def _arrive(found: OpenedItem, cuts: Sequence[Cut]) -> Arrival:
    taken = take(found.origin, found.opened, cuts, placing.place, placing.explain)
    return Arrival.of(taken, found.opened)


def _items(content: bytes, details: Mapping[str, str]) -> list[Item]:
    """Take an upload apart. A bundle is a line of JSON with names and sizes, and then the files."""
    if "bundle" not in details:
        return [Item(Origin(_clean(details.get("name", ""))), content)]
    head, _, body = content.partition(b"\n")
    try:
        names, sizes = zip(*json.loads(head), strict=True)
        spans = zip(names, pairwise([0, *accumulate(sizes)]), strict=True)
        return [Item(Origin(_clean(name)), body[start:stop]) for name, (start, stop) in spans]
    except (AttributeError, RecursionError, TypeError, ValueError):
        raise GlucopiError(_LOST) from None


def _clean(name: str) -> str:
    return name.encode(errors="replace").decode()[:_LONGEST_NAME]
