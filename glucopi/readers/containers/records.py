"""Make a table of the records in a JSON or XML file: a row for each, a column for each field."""

import html
import json
import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from glucopi.common.errors import ReadError
from glucopi.readers.cells.table import BATCH, MAX_COLUMNS, TOO_MANY_CELLS, Table, TableBuilder
from glucopi.readers.cells.vocabulary import any_of, fold_heading
from glucopi.readers.messages import EXPORT_AGAIN

JSON_START = re.compile(rb'\s*(?:\{\s*["}]|\[\s*[\[\]{"\d])')
XML_EXPORT = re.compile(rb"(?s)(?:\xef\xbb\xbf)?\s*+(?:<[?!].*?)?<(?:HealthData|Patient)[\s>]")

_MAX_DEPTH = 32
_MAX_RECORDS = 1_000_000
_MAX_VALUES = 5_000_000
_LONGEST_VALUE = 300
_TIME_KEY = any_of(
    "(?:display~|event~|start~|end~)?(?:time~?(?:stamp)?|date~?(?:time|string)?) created~at"
)
_QUANTITY_KEYS = {"value", "unit", "units"}
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_SPACE = re.compile(r"[\s,]*")
# Apple's files are not always well-formed, and a parser would have entities to guard against.
_WANTED = re.compile(rb"Glucose|Carbohydrates|Insulin")
_ELEMENT = re.compile(rb'<(\w+)((?:\s+\w+="[^"]{0,2000}"){1,40})\s*/?>')
_ATTRIBUTE = re.compile(r'(\w+)="([^"]*)"')
_LONGEST_ELEMENT = 10_000
# Apple says whether insulin is basal or a bolus in an element within its record.
_DELIVERY_REASON = "HKInsulinDeliveryReason"


class _Quantity(dict[str, Any]):
    """A nested object that holds only a value and its unit."""


class _When(dict[str, Any]):
    """A nested object that holds only times, which are those of the record around it."""


class _Records:
    """Turns records into rows as they come, so that they are never all in memory."""

    def __init__(self) -> None:
        self._builder, self._count = TableBuilder(), 0
        self.is_time_key = lru_cache(lambda key: _TIME_KEY.fullmatch(fold_heading(key)))
        self._keys: dict[str, None] = {}
        self._batch: list[dict[str, Any]] = []

    def add(self, record: dict[str, Any]) -> None:
        if len(self._batch) == BATCH:
            self._flush()
        self._batch.append(record)
        self._count += 1
        if self._count > _MAX_RECORDS:
            raise ReadError(TOO_MANY_CELLS)

    def take(self, found: dict[str, Any]) -> Any:
        """Add a JSON object if it is a record, or else return it for the object around it."""
        if len(found) == 1 and next(iter(found)).startswith("$"):
            return next(iter(found.values()))  # MongoDB writes {"$date": ...}
        if "value" in found and found.keys() <= _QUANTITY_KEYS:
            return _Quantity(found)
        kinds = set(map(type, found.values()))
        # An object with a list is a wrapper, whose span of time does not make it a reading.
        is_wrapper = list in kinds
        if found and not is_wrapper and all(map(self._is_time, found, found.values())):
            return _When(_flattened(found))
        has_nested_time = _When in kinds and not is_wrapper
        if not (has_nested_time or any(map(self.is_time_key, found))):
            return found
        self.add(_flattened(found) if kinds & {_When, _Quantity} else found)
        return None

    def add_to_last(self, key: str, value: str) -> None:
        if self._batch:
            self._batch[-1].setdefault(key, value)

    def table(self) -> Table:
        self._flush()
        return self._builder.table(fold_heading)

    def _is_time(self, key: str, value: object) -> bool:
        if isinstance(value, dict):
            return isinstance(value, _When)
        return bool(self.is_time_key(key))

    def _flush(self) -> None:
        keys = dict.fromkeys(key for record in self._batch for key in record)
        # An export's own fields are far fewer than the columns that a table may have.
        self._keys = dict.fromkeys(islice(self._keys | keys, MAX_COLUMNS))
        columns = {
            key: [_as_text(record.get(key)) for record in self._batch]
            for key in keys
            if key in self._keys
        }
        self._builder.add(columns, len(self._batch))
        self._batch.clear()


def table_from_json(text: bytes) -> Table:
    """Read every object that has a time, from an array, a wrapped one, or one to a line."""
    _refuse_absurd_json(text)
    records = _Records()
    # The hook gathers the records, so what the decoder returns is not needed.
    decoder = json.JSONDecoder(object_hook=records.take)
    source, at = text.decode().strip(), 0
    try:
        while at < len(source):
            _, at = decoder.raw_decode(source, at)
            if space := _SPACE.match(source, at):
                at = space.end()
    except ReadError:
        raise
    except ValueError:
        raise ReadError("The JSON file is damaged or incomplete. Download it again.") from None
    table = records.table()
    if not table.row_count:
        raise ReadError(
            "This JSON file holds no readings with times. Open Nightscout's entries or a "
            "Tidepool export, or export the readings as CSV."
        )
    return table


def table_from_xml(pieces: Iterable[bytes]) -> Table:
    """Read the elements about glucose, meals or insulin, with their names as "element"."""
    records = _Records()
    for element in _wanted_elements(pieces):
        fields = _ATTRIBUTE.findall(element[2].decode(errors="replace"))
        record = {key: html.unescape(value) for key, value in fields}
        if any(map(records.is_time_key, record)):
            records.add({"element": element[1].decode(), **record})
        elif record.get("key") == _DELIVERY_REASON:
            records.add_to_last("reason", record.get("value", ""))
    table = records.table()
    if not table.row_count:
        raise ReadError(f"This XML export holds no sensor readings. {EXPORT_AGAIN}")
    return table


def _wanted_elements(pieces: Iterable[bytes]) -> Iterator[re.Match[bytes]]:
    """Yield each opening tag that holds a wanted word, also where it lies across two pieces."""
    rest = b""
    for piece in pieces:
        text, done = rest + piece, 0
        while word := _WANTED.search(text, done):
            start = text.rfind(b"<", done, word.start())
            if element := _ELEMENT.match(text, max(start, done)):
                yield element
                done = element.end()
                continue
            next_tag = text.find(b"<", word.end())
            if next_tag < 0:  # the element goes on in the next piece
                break
            done = next_tag
        rest = text[max(done, len(text) - _LONGEST_ELEMENT) :]


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    """Make a field of each nested time, value and unit, such as ``blood_glucose unit``."""
    fields = {}
    for key, value in record.items():
        if isinstance(value, _When | _Quantity):
            fields.update({f"{key} {inner}": part for inner, part in value.items()})
        else:
            fields[key] = value
    return fields


def _as_text(value: object) -> str:
    return "" if value is None else str(value)[:_LONGEST_VALUE]


def _refuse_absurd_json(text: bytes) -> None:
    """Check before parsing, as a few bytes of JSON can make an object of a hundred."""
    without_escapes = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(without_escapes.translate(None, _NOT_STRUCTURE), np.uint8)
    del without_escapes  # it is as large as the file
    is_quote = marks == ord('"')
    is_in_string = np.logical_xor.accumulate(is_quote)
    brackets = marks[~is_quote & ~is_in_string][: 2 * _MAX_RECORDS + 1]
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    depths = np.cumsum(np.where(opens, 1, -1))
    if depths.max(initial=0) > _MAX_DEPTH:
        raise ReadError(
            f"The JSON file is nested more than {_MAX_DEPTH} levels deep, as no export is. "
            + EXPORT_AGAIN
        )
    if len(brackets) > 2 * _MAX_RECORDS or text.count(b",") > _MAX_VALUES:
        raise ReadError(TOO_MANY_CELLS)
