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

from glucopi.cohort import Bundle, Item, Origin, SubjectList, as_list, measure, naming, open_item
from glucopi.common.errors import AmbiguousFileError, GlucopiError, ReadError
from glucopi.finding import data_cautions
from glucopi.metrics import caveats
from glucopi.readers import MAX_BYTES, TOO_LARGE
from glucopi.saved import Saved
from glucopi.saved.files import Opened, period_of
from glucopi.web import workers
from glucopi.web.cohort.state import MOST_FILES, TOO_MANY, Placed, add_files
from glucopi.web.faults import log_unexpected
from glucopi.web.state.tab import Tab
from glucopi.web.state.workspace import CohortFile

_Place = tuple[int, ...]
"""Of an item in an upload: the file's number, then the number within it, and so on."""

_LONGEST_NAME = 400
_MOST_ROWS = 5000
_BATCH_SECONDS = 2.0
_FITTERS = 2
"""One works in Python while the other is in the compiled descent. More would wait for the lock."""
_READ_AHEAD = 8
"""So many recordings may wait to be fitted, since some take far longer than others."""
_FAILED = "glucopi failed on this file. Export it again, and report the fault if it persists."
_UNANSWERED = "The file can be read in more than one way. Add it again and answer the question."
_LOST = "The upload lost its place. Drop the files here again."
_REANALYSED = "For the map and the comparison, its readings were re-analysed."
_HAND_PICKED = "Its peaks were picked by hand. The result rests on all peaks, not on those."


def receive(tab: Tab, content: bytes, details: Mapping[str, str]) -> dict[str, object]:
    """Place part of an upload, and return what the reply adds to the status.

    Args:
        details: The file's ``name``, unless the content is a bundle; where to go on ``from``; the
            answers about the recording there; and those for all, whose keys begin with ``all_``.
    """
    if not re.fullmatch(r"\d{1,6}(\.\d{1,6}){0,3}", start := details.get("from", "0")):
        raise GlucopiError(_LOST)
    with ThreadPoolExecutor(_FITTERS) as fitters:
        batch = _Batch(details, fitters)
        reply = batch.fill(_items(content, details), [*map(int, start.split("."))])
    add_files(tab, [placing.result() for placing in batch.placed], batch.lists, batch.begun)
    return reply


def list_unread(tab: Tab, file: str, reason: str) -> str:
    """List a file that the browser did not send."""
    reasons = {
        "size": TOO_LARGE
        if file[-4:].lower() != ".zip"
        else "The zip is larger than 50 MB. Unpack it, and drop its files here.",
        "unreadable": "The browser cannot read this. If it is a folder, add the files inside it.",
    }
    way_out = " For a study's table or zip, glucopi compare takes 500 MB." * (reason == "size")
    error = reasons.get(reason, _FAILED) + way_out
    add_files(tab, [(CohortFile(Origin(_clean(file)), error=error), None)])
    return ""


@dataclass
class _Batch:
    """What one request has taken of an upload.

    Attributes:
        fitters: They fit recordings, free of the interpreter lock, while the next are read.
        lists: By the name of the zip or table that each came in; a loose one has no name.
        begun: The zips and tables whose first recording is in this batch.
    """

    details: Mapping[str, str]
    fitters: ThreadPoolExecutor
    placed: list[Future[Placed]] = field(default_factory=list)
    lists: dict[str, SubjectList] = field(default_factory=dict)
    begun: list[str] = field(default_factory=list)
    began: float = field(default_factory=time.monotonic)
    seconds: float = field(default_factory=lambda: _BATCH_SECONDS)

    def fill(self, items: Sequence[Item], start: Sequence[int]) -> dict[str, object]:
        """Take items until the time is up, and return where to go on; nothing if all are taken."""
        onward: dict[str, object] = {}
        try:
            for place, share in self._walk(items, start):
                onward = {"next": ".".join(map(str, place)), "share": share}
                if self.placed and time.monotonic() - self.began > self.seconds:
                    return onward
        except AmbiguousFileError:
            if not self.placed:
                raise
            return onward  # it is asked first thing in the next batch
        return {}

    def _walk(
        self, items: Sequence[Item], start: Sequence[int], above: _Place = ()
    ) -> Iterator[tuple[_Place, float]]:
        """Take items from a place on. Before each, yield its place and the share that is done."""
        first, *within = start or [0]
        for at, item in enumerate(items[first:], start=first):
            resumed = within if at == first else []
            yield (*above, at, *resumed), at / len(items)
            if bundle := self._take(item, is_loose=not above, is_new=not resumed):
                for place, share in self._walk(bundle.items, resumed, (*above, at)):
                    yield place, (at + share) / len(items)

    def _take(self, item: Item, *, is_loose: bool, is_new: bool) -> Bundle | None:
        name = item.origin.file
        if is_loose and (subjects := as_list(name, item.content)):
            self._note_list("", name, subjects)
            return None
        wait(self.placed[:-_READ_AHEAD])
        try:
            if isinstance(opened := self._open(item), Bundle):
                return self._enter(name, opened, is_new=is_new)
            placing = self.fitters.submit(_try_to_place, item.origin, opened)
        except AmbiguousFileError as asked:
            if self.placed or "unanswered" not in self.details:
                question = f"{item.origin.name}: {asked.question}"
                raise AmbiguousFileError(question, asked.option, asked.choices) from None
            placing = self.fitters.submit(_failed, item.origin, ReadError(_UNANSWERED))
        except Exception as error:  # one file must not cost the rest their results
            placing = self.fitters.submit(_failed, item.origin, error)
        self.placed.append(placing)
        return None

    def _enter(self, name: str, bundle: Bundle, *, is_new: bool) -> Bundle:
        if len(bundle.items) > MOST_FILES:
            raise ReadError(TOO_MANY)
        if is_new:
            self._note_list(name, name, bundle.subjects)
            self.begun.append(name)
        if not self.placed:  # opening it again for each batch must not be most of the work
            self.seconds = max(self.seconds, 3 * (time.monotonic() - self.began))
        return bundle

    def _open(self, item: Item) -> Opened | Bundle:
        """Open an item, with each answer that it turns out to need."""
        own = {} if self.placed else self.details
        options: dict[str, str] = {}
        while True:
            try:
                return open_item(item, options, workers.read_everyone, MAX_BYTES)
            except AmbiguousFileError as asked:
                answer = own.get(asked.option) or self.details.get(f"all_{asked.option}", "")
                if asked.option in options or answer not in asked.choices:
                    raise
                options[asked.option] = answer

    def _note_list(self, source: str, name: str, subjects: SubjectList) -> None:
        with naming(name):
            if len(subjects.rows) > _MOST_ROWS:
                raise ReadError(f"The list has over {_MOST_ROWS:,} rows. Use glucopi compare.")
        self.lists[source] = subjects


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


def _failed(origin: Origin, error: Exception) -> Placed:
    if isinstance(error, GlucopiError):
        return CohortFile(origin, error=str(error)), None
    log_unexpected(error)
    return CohortFile(origin, error=_FAILED), None


def _try_to_place(origin: Origin, opened: Opened) -> Placed:
    try:
        return _place(origin, opened)
    except Exception as error:
        return _failed(origin, error)


def _place(origin: Origin, opened: Opened) -> Placed:
    """Measure a recording. Only its window is kept, so that multi-year exports fit in one tab."""
    period, remarks, earlier = period_of(opened), [], ""
    if isinstance(opened, Saved):
        analysis = opened.analysis
        earlier = "" if period.is_current else analysis.placement.verdict
        remarks = [_REANALYSED] if earlier else [_HAND_PICKED] * analysis.hand_picked
    if period.newer:
        remarks.append(period.newer.notice)
    notes = (*data_cautions(period), *remarks, *caveats(period.metrics), *period.recording.notices)
    file = CohortFile(origin._replace(file=_clean(origin.file)), measure(period), earlier, notes)
    return file, opened.analysis if isinstance(opened, Saved) else period


def _clean(name: str) -> str:
    return name.encode(errors="replace").decode()[:_LONGEST_NAME]
