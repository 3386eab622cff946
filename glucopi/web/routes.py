"""The routes behind the pages' scripts. Only /healthz and /examples are public interface."""

import inspect
import json
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote, unquote

from flask import Blueprint, Response, abort, request
from flask.typing import ResponseReturnValue
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from glucopi.common.errors import AmbiguousFileError, GlucopiError
from glucopi.examples import EXAMPLES, example_export
from glucopi.readers import MAX_BYTES, READ_OPTIONS, TOO_LARGE
from glucopi.web import workers
from glucopi.web.actions import PATIENT_ACTIONS
from glucopi.web.cohort.upload import receive as receive_for_cohort
from glucopi.web.downloads import DOWNLOADS, Download
from glucopi.web.faults import (
    UNEXPECTED,
    UNREADABLE_STATE,
    StoreUnavailableError,
    WouldLoseWorkError,
    log_unexpected,
)
from glucopi.web.state.status import status
from glucopi.web.state.tab import Tab, current_tab
from glucopi.web.tab_actions import TAB_ACTIONS, UPLOADS, change_patient
from glucopi.web.visit_actions import VISIT_ACTIONS

UPLOAD_HEADER = "X-Glucopi-Upload"
"""Answers to questions and a cohort file's name travel in a header, which proxies do not log."""

_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".html": "text/html",
    ".json": "application/json",
    ".txt": "text/plain",
}
_CONSENT = "erase"
_REMOVALS = ("remove_visit", "remove_selection")
"""These erase only the one thing that the user has clicked on, so they need not ask."""

routes = Blueprint("glucopi", __name__)


@routes.get("/healthz")
def health() -> ResponseReturnValue:
    """Say that the process is serving."""
    return {"status": "ok"}


@routes.get("/examples/simulated-<name>.csv")
def example(name: str) -> Response:
    """Send a simulated export."""
    if name not in EXAMPLES:
        abort(404)
    return _attachment(Download(f"simulated-{name}.csv", example_export(name)))


@routes.post("/_glucopi/status")
def report_status() -> ResponseReturnValue:
    """Send the tab's status. Only a user who is really there restarts the idle time."""
    tab = current_tab()
    if _arguments().get("active"):
        tab.touch()
    return _reply(tab)


@routes.post("/_glucopi/action/<name>")
def act(name: str) -> ResponseReturnValue:
    """Do one of the actions."""
    tab = _tab_with_consent()
    if name in _REMOVALS:
        tab.may_erase = lambda _work: True
    if action := PATIENT_ACTIONS.get(name) or VISIT_ACTIONS.get(name):
        arguments = _arguments_for(action)
        return _reply(tab, change_patient(tab, lambda patient: action(patient, **arguments)))
    tab_action = TAB_ACTIONS.get(name) or abort(404)
    return _reply(tab, tab_action(tab, **_arguments_for(tab_action)))


@routes.post("/_glucopi/upload/<kind>")
def upload(kind: str) -> ResponseReturnValue:
    """Take a file as the request's body, which keeps it out of any temporary file."""
    tab = _tab_with_consent()
    request.max_content_length = MAX_BYTES
    details = _details()
    options = {name: details[name] for name in READ_OPTIONS if name in details}
    content = request.get_data()
    with workers.turn(content, one_of_many=kind == "cohort"):
        if kind == "cohort":
            outcome = receive_for_cohort(tab, content, details)
            return _reply(tab) | outcome
        receive = UPLOADS.get(kind) or abort(404)
        return _reply(tab, receive(tab, content, details if kind == "reference" else options))


@routes.post("/_glucopi/download/<kind>")
def download(kind: str) -> Response:
    """Send one of the downloads."""
    make = DOWNLOADS.get(kind) or abort(404)
    with workers.turn():  # saving computes the region, which costs more than an upload
        return _attachment(make(current_tab()))


@routes.app_errorhandler(Exception)
def explain(error: Exception) -> ResponseReturnValue:
    """Answer a failure with words for the user.

    Refusing a user's input is an ordinary outcome with status 200, because browsers write any
    other status to the console as an error. A callback must fail for the page to be marked stale.
    It comes here too, because Flask's own handler would log the error's message.
    """
    match error:
        case AmbiguousFileError():
            choices = list(error.choices.items())
            return {"question": error.question, "option": error.option, "choices": choices}
        case WouldLoseWorkError():
            choices = [(error.work, "Erase and go on")]
            return {"question": str(error), "option": _CONSENT, "choices": choices, "erases": True}
        case StoreUnavailableError():
            return {"error": str(error), "trouble": "store"}, 503
        case GlucopiError():
            return {"error": str(error)}, 200 if request.blueprint == routes.name else 400
        case RequestEntityTooLarge() if request.endpoint == "glucopi.upload":
            return {"error": TOO_LARGE}, 413
        case HTTPException():
            return {"error": "The request was not understood. Reload the page."}, error.code or 400
    log_unexpected(error)
    return {"error": UNEXPECTED}, 500


def _reply(tab: Tab, message: str = "") -> dict[str, Any]:
    workspace = tab.load()
    if tab.found_unreadable:
        # Writing the tab anew removes what cannot be read, so that this is said only once.
        workspace, message = tab.update(lambda now: now), UNREADABLE_STATE
    return {"status": status(workspace), "message": message}


def _tab_with_consent() -> Tab:
    """Return the tab, which may erase just the work that the user was asked about."""
    tab, agreed = current_tab(), _details().get(_CONSENT)
    tab.may_erase = lambda work: work == agreed
    return tab


def _details() -> dict[str, str]:
    return _texts(unquote(request.headers.get(UPLOAD_HEADER, "{}")))


def _arguments() -> dict[str, str]:
    return _texts(request.get_data())


def _arguments_for(action: Callable[..., object]) -> dict[str, str]:
    arguments = _arguments()
    try:
        inspect.signature(action).bind(None, **arguments)
    except TypeError:
        abort(400)
    return arguments


def _texts(document: str | bytes) -> dict[str, str]:
    """Read a JSON object whose values are all text."""
    try:
        value = json.loads(document)
    except (ValueError, RecursionError):
        abort(400)
    if not isinstance(value, dict) or not all(isinstance(text, str) for text in value.values()):
        abort(400)
    return value


def _attachment(file: Download) -> Response:
    kind = _MEDIA_TYPES[PurePosixPath(file.name).suffix]
    headers = {"Content-Disposition": f'attachment; filename="{file.name}"'}
    if file.message:
        headers["X-Glucopi-Message"] = quote(file.message)
    return Response(file.content, mimetype=kind, headers=headers)
