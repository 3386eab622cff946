"""One browser tab's data in the store, sealed with a secret that only that tab holds.

The tab sends its secret with each request. The store sees only digests of it, so the secret cannot
name any other entry, and a dump of the store cannot be read.
"""

import hashlib
import os
import pickle
import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from dash.exceptions import PreventUpdate
from flask import current_app, request

from glucopi._version import __version__
from glucopi.errors import GlucopiError
from glucopi.web.faults import StoreFullError
from glucopi.web.state.backends import Backend
from glucopi.web.state.patient import Patient
from glucopi.web.state.workspace import Cohort, Workspace

HEADER = "X-Glucopi-Tab"
EXTENSION = "glucopi.backend"

_NONCE_BYTES = 12
_MOST_BYTES = 48 * 2**20
_PARTS = ("workspace", "cohort")


class Tab:
    """Loads and changes the data of the tab whose secret is given."""

    def __init__(self, backend: Backend, secret: str) -> None:
        if not re.fullmatch(r"[0-9a-f]{64}", secret):
            raise GlucopiError("This tab has no valid key. Reload the page.")
        digest = hashlib.sha512(secret.encode()).digest()
        self._backend = backend
        self._cipher = AESGCM(digest[:32])
        # With the version in the key, an upgraded server never unpickles an older one's classes.
        self._key = f"glucopi:{__version__}:{digest[32:].hex()}"

    def load(self) -> Workspace:
        """Return the workspace; an empty one if there is none."""
        workspace: Workspace = self._read("workspace") or Workspace()
        return workspace

    def load_cohort(self) -> Cohort:
        """Return the cohort's files."""
        cohort: Cohort = self._read("cohort") or ()
        return cohort

    def update(
        self, change: Callable[[Workspace], Workspace], *, upload: bool = False
    ) -> Workspace:
        """Apply a change, one at a time. If it raises, nothing is changed."""
        with self._backend.lock(self._key):
            workspace = change(self.load())
            self._write("workspace", None if workspace == Workspace() else workspace, upload)
        self.touch()
        return workspace

    def update_cohort(self, change: Callable[[Cohort], Cohort]) -> Workspace:
        """Apply a change to the cohort's files."""

        def apply(workspace: Workspace) -> Workspace:
            cohort = change(self.load_cohort())
            self._write("cohort", cohort or None, upload=True)
            return replace(workspace, cohort_ids=tuple(file.id for file in cohort))

        return self.update(apply)

    def touch(self) -> None:
        """Start the idle time again."""
        for part in _PARTS:
            self._backend.touch(f"{self._key}:{part}")

    def _read(self, part: str) -> Any:
        sealed = self._backend.get(f"{self._key}:{part}")
        if sealed is None:
            return None
        nonce, content = sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:]
        return pickle.loads(self._cipher.decrypt(nonce, content, part.encode()))

    def _write(self, part: str, value: object, upload: bool) -> None:
        key = f"{self._key}:{part}"
        if value is None:
            self._backend.delete(key)
            return
        nonce = os.urandom(_NONCE_BYTES)
        sealed = nonce + self._cipher.encrypt(nonce, pickle.dumps(value), part.encode())
        if len(sealed) > _MOST_BYTES:
            raise GlucopiError(
                "This tab holds as much data as it may. Remove some files, or use a new tab."
            )
        old_size = len(self._backend.get(key) or b"")
        growth = len(sealed) - old_size
        if (upload or not old_size) and growth > 0 and not self._backend.has_room(growth):
            raise StoreFullError
        self._backend.set(key, sealed)


def current_tab() -> Tab:
    """Return the tab that sent the request being served."""
    return Tab(current_app.extensions[EXTENSION], request.headers.get(HEADER, ""))


def open_patient() -> tuple[Workspace, Patient]:
    """Return what a page's callback draws. With no patient, the callback changes nothing."""
    workspace = current_tab().load()
    if workspace.patient is None:
        raise PreventUpdate
    return workspace, workspace.patient
