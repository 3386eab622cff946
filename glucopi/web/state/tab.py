"""One browser tab's data in the store, sealed with a secret that only that tab holds.

The tab sends its secret with each request. The store sees only digests of it, so the secret cannot
name any other entry, and a dump of the store cannot be read.
"""

import hashlib
import os
import re
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from weakref import WeakValueDictionary

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from dash.exceptions import PreventUpdate
from flask import current_app, request

from glucopi.common.errors import GlucopiError
from glucopi.common.wording import join_words
from glucopi.web.faults import WouldLoseWorkError
from glucopi.web.memory import wait_for_room
from glucopi.web.state.backends import REVISION_BYTES, Backend
from glucopi.web.state.packing import RELEASE, pack, unpack
from glucopi.web.state.patient import Patient
from glucopi.web.state.work import lost_work
from glucopi.web.state.workspace import CohortFile, Workspace

HEADER = "X-Glucopi-Tab"
EXTENSION = "glucopi.backend"

SHELVES = tuple("0123456789abcdef")
"""A cohort's readings are spread over these parts, so that adding a file rewrites few of them."""

_OTHER_PARTS = ("cohort", "labels", *SHELVES)
_MOST_BYTES = 48 * 2**20
_MOST_BYTES_A_SHELF = 4 * 2**20
_ATTEMPTS = 20

_Change = Callable[[Workspace], tuple[Workspace, Mapping[str, object]]]

# Within a process a tab's changes take turns, so only those of two processes ever collide.
_turns: WeakValueDictionary[str, threading.RLock] = WeakValueDictionary()
_turns_guard = threading.Lock()


class Tab:
    """Loads and changes the data of the tab whose secret is given.

    Attributes:
        found_unreadable: Whether an entry was damaged or another release's. It counts as empty.
        may_erase: Tells from the words for some work whether the user has agreed to lose it.
    """

    def __init__(self, backend: Backend, secret: str) -> None:
        if not re.fullmatch(r"[0-9a-f]{64}", secret):
            raise GlucopiError("This tab has no valid key. Reload the page.")
        digest = hashlib.sha512(secret.encode()).digest()
        self._backend = backend
        self._cipher = AESGCM(digest[:32])
        # A Redis cluster keeps together the keys that have the same text in braces.
        self._key = f"glucopi:{{{digest[32:].hex()}}}"
        self.found_unreadable = False
        self.may_erase: Callable[[str], bool] = lambda _work: False
        self._written: tuple[bytes, Workspace] = (b"", Workspace())

    def load(self) -> Workspace:
        """Return the workspace; an empty one if there is none."""
        revision, written = self._written
        sealed = self._fetch("workspace")
        if sealed[:REVISION_BYTES] == revision:  # an action's reply need not unpack its own change
            return written
        return self._open("workspace", sealed) or Workspace()

    def load_to_draw(self) -> Workspace:
        """Return the workspace once there is memory to draw it. No change may follow this."""
        sealed = self._fetch("workspace")
        wait_for_room(len(sealed))
        return self._open("workspace", sealed) or Workspace()

    def load_part(self, part: str) -> Any:
        """Return a part that is stored beside the workspace; None if it is empty."""
        return self._open(part, self._fetch(part))

    def load_cohort(self) -> tuple[CohortFile, ...]:
        """Return the cohort's files."""
        cohort: tuple[CohortFile, ...] = self.load_part("cohort") or ()
        return cohort

    def update(
        self, change: Callable[[Workspace], Workspace], *, upload: bool = False
    ) -> Workspace:
        """Apply a change, which may be called more than once. If it raises, nothing is changed."""
        return self._transact(lambda workspace: (change(workspace), {}), upload)

    def update_parts(self, change: _Change, *, upload: bool = False) -> Workspace:
        """Apply a change that also replaces other parts, all or none. An empty one is removed."""
        return self._transact(change, upload)

    def ask_before_erasing(self, work: Sequence[str]) -> None:
        """Stop the request with a question, unless there is no such work or the user has agreed.

        ``_transact`` calls this for every change of the patient, so no action can forget to ask.
        """
        if work and not self.may_erase(join_words(work)):
            raise WouldLoseWorkError(join_words(work))

    def touch(self) -> None:
        """Start the idle time again."""
        self._backend.touch([self._key_of(part) for part in ("workspace", *_OTHER_PARTS)])

    def _transact(self, change: _Change, upload: bool) -> Workspace:
        with _turns_guard:
            turn = _turns.setdefault(self._key, threading.RLock())
        with turn:
            for _ in range(_ATTEMPTS):
                before = self._fetch("workspace")
                opened = self._open("workspace", before)
                workspace, parts = change(opened or Workspace())
                if opened:
                    self.ask_before_erasing(lost_work(opened.patient, workspace.patient))
                elif before:  # what belongs to an unreadable workspace goes with it
                    parts = {**dict.fromkeys(_OTHER_PARTS), **parts}
                if self._commit(before, workspace, parts, is_new=upload or not before):
                    self.touch()
                    return workspace
        raise GlucopiError("This tab is busy with other changes. Try again in a moment.")

    def _commit(
        self, before: bytes, workspace: Workspace, parts: Mapping[str, object], *, is_new: bool
    ) -> bool:
        """Store a change, unless another process has changed the tab since ``before``."""
        values = {"workspace": None if workspace == Workspace() else workspace, **parts}
        contents = {self._key_of(part): self._seal(part, value) for part, value in values.items()}
        self._written = (contents[self._key_of("workspace")][:REVISION_BYTES], workspace)
        size_before = len(before) + sum(len(self._fetch(part)) for part in parts)
        growth = sum(map(len, contents.values())) - size_before
        return self._backend.commit(contents, before[:REVISION_BYTES], growth if is_new else 0)

    def _key_of(self, part: str) -> str:
        return f"{self._key}:{part}"

    def _fetch(self, part: str) -> bytes:
        return self._backend.get(self._key_of(part))

    def _seal(self, part: str, value: object) -> bytes:
        """Encrypt a value; nothing is kept for an empty one. The nonce is the entry's revision."""
        if not value:
            return b""
        nonce = os.urandom(REVISION_BYTES)
        sealed = nonce + self._cipher.encrypt(nonce, pack(value), f"{RELEASE} {part}".encode())
        if len(sealed) > (_MOST_BYTES_A_SHELF if part in SHELVES else _MOST_BYTES):
            raise GlucopiError(
                "This tab holds as much data as it may. Remove some files, or use a new tab."
            )
        return sealed

    def _open(self, part: str, sealed: bytes) -> Any:
        """Decrypt an entry; None if there is none, or if it cannot be read."""
        if not sealed:
            return None
        nonce, content = sealed[:REVISION_BYTES], sealed[REVISION_BYTES:]
        try:
            return unpack(self._cipher.decrypt(nonce, content, f"{RELEASE} {part}".encode()))
        except Exception:  # with another NumPy or Python, unpickling may raise anything
            self.found_unreadable = True
            return None


def current_tab() -> Tab:
    """Return the tab that sent the request being served."""
    # Dash lets a script add to a callback's body, but not to its headers.
    body = None if HEADER in request.headers else request.get_json(silent=True)
    secret = body.get("tab") if isinstance(body, dict) else request.headers.get(HEADER)
    return Tab(current_app.extensions[EXTENSION], str(secret))


def open_patient() -> tuple[Workspace, Patient]:
    """Return what a page's callback draws. With no patient, the callback changes nothing."""
    workspace = current_tab().load_to_draw()
    if workspace.patient is None:
        raise PreventUpdate
    return workspace, workspace.patient
