"""One browser tab without the browser: it sends the requests that assets/*.js and Dash send."""

import http.client
import json
import secrets
import threading
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple
from urllib.parse import quote, urlsplit

_TIMEOUT_SECONDS = 180
_ROUTER = "_pages_content.children"

Callback = dict[str, Any]
"""An entry of Dash's list of dependencies."""


class Response(NamedTuple):
    """A server's answer."""

    status: int
    headers: Mapping[str, str]
    body: bytes

    def json(self) -> Any:
        """Read the body."""
        return json.loads(self.body)


Transport = Callable[[str, str, bytes | None, dict[str, str]], Response]
"""Sends a method, a path, a body and headers."""


class VisitError(Exception):
    """The server refused or failed a request that should have worked."""


class Connections:
    """A transport that keeps its connections open between requests, as a browser does."""

    def __init__(self, url: str) -> None:
        self._address = urlsplit(url)
        self._idle: list[http.client.HTTPConnection] = []
        self._guard = threading.Lock()

    def __call__(
        self, method: str, path: str, body: bytes | None, headers: dict[str, str]
    ) -> Response:
        """Send a request. A path with no leading slash is taken under the app's prefix."""
        with self._guard:
            connection = self._idle.pop() if self._idle else self._connect()
        try:
            whole_path = path if path.startswith("/") else self._address.path + path
            connection.request(method, whole_path, body, headers)
            answer = connection.getresponse()
            return Response(answer.status, dict(answer.headers), answer.read())
        except BaseException:
            connection.close()
            raise
        finally:
            self._idle.append(connection)

    def close(self) -> None:
        """Close the connections."""
        while self._idle:
            self._idle.pop().close()

    def _connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection(self._address.netloc, timeout=_TIMEOUT_SECONDS)


class Visitor:
    """A tab's secret, the page it shows, and the last status that it was told."""

    def __init__(self, transport: Transport, secret: str | None = None) -> None:
        self.transport = transport
        self.secret = secrets.token_hex(32) if secret is None else secret
        self.status: dict[str, Any] = {}
        self._callbacks: list[Callback] = []
        self._props: dict[str, dict[str, Any]] = {}
        self._pathname = "/"

    def get(self, path: str, **headers: str) -> Response:
        """Fetch a page or a file."""
        return self.transport("GET", path, None, headers)

    def post(self, path: str, body: object, headers: Mapping[str, str] | None = None) -> Response:
        """Post bytes as they are, and anything else as JSON."""
        kind = "application/octet-stream" if isinstance(body, bytes) else "application/json"
        content = body if isinstance(body, bytes) else json.dumps(body).encode()
        own = {"Content-Type": kind, "X-Glucopi-Tab": self.secret}
        return self.transport("POST", path, content, {**own, **(headers or {})})

    def send(self, route: str, body: object, headers: Mapping[str, str] | None = None) -> Any:
        """Post to a route of routes.py, take on the status, and return the reply."""
        reply = self.post(f"_glucopi/{route}", body, headers).json()
        if "status" not in reply:
            raise VisitError(reply.get("error") or reply["question"])
        self.status = reply["status"]
        return reply

    def refresh(self, *, active: bool = False) -> Any:
        """Ask for the status."""
        return self.send("status", {"active": "yes" if active else ""})["status"]

    def act(self, action: str, /, **arguments: str) -> Any:
        """Do an action."""
        return self.send(f"action/{action}", arguments)

    def agree(self, work: str, action: str, /, **arguments: str) -> Any:
        """Do an action, having agreed that it erases some work."""
        return self.send(f"action/{action}", arguments, upload_header({"erase": work}))

    def upload(self, content: bytes, kind: str = "patient", **details: str) -> Any:
        """Send a file."""
        return self.send(f"upload/{kind}", content, upload_header(details))

    def download(self, kind: str) -> bytes:
        """Return a download's content."""
        response = self.post(f"_glucopi/download/{kind}", {})
        if "Content-Disposition" not in response.headers:
            raise VisitError(response.json()["error"])
        return response.body

    def lay_out(self, pathname: str | None = None) -> list[Callback]:
        """Go to a page, or lay out the same one anew. Return the callbacks that then draw it."""
        self._pathname = pathname or self._pathname
        if not self._callbacks:
            listed = self.get("_dash-dependencies").json()
            self._callbacks = [entry for entry in listed if not entry["clientside_function"]]
        router = next(entry for entry in self._callbacks if _ROUTER in entry["output"])
        self._props = {"_pages_location": {"pathname": self._pathname, "search": ""}}
        layout = json.loads(self.draw(router))["response"]["_pages_content"]["children"]
        self._props = {props["id"]: props for props in _components(layout) if "id" in props}
        return [entry for entry in self.page_callbacks() if not entry["prevent_initial_call"]]

    def page_callbacks(self) -> list[Callback]:
        """List the server's callbacks whose outputs are on the page."""
        return [entry for entry in self._callbacks if _outputs(entry)[0]["id"] in self._props]

    def listeners(self, topics: set[str]) -> list[Callback]:
        """List the page's callbacks that a change of these digests triggers."""
        stores = {f"digest-{topic}" for topic in topics}
        return [
            entry
            for entry in self.page_callbacks()
            if any(source["id"] in stores for source in entry["inputs"])
        ]

    def call(self, callback: Callback, values: Mapping[str, object] | None = None) -> Response:
        """Send a callback, with the page's values for its inputs unless others are given by id."""

        def value_of(source: dict[str, str]) -> object:
            shown = self._props.get(source["id"], {}).get(source["property"])
            return (values or {}).get(source["id"], shown)

        outputs = _outputs(callback)
        request = {
            "output": callback["output"],
            "outputs": outputs if callback["output"].startswith("..") else outputs[0],
            "inputs": [{**source, "value": value_of(source)} for source in callback["inputs"]],
            "changedPropIds": [],
        }
        body = json.dumps({**request, "tab": self.secret}).encode()
        headers = {"Content-Type": "application/json"}
        return self.transport("POST", "_dash-update-component", body, headers)

    def draw(self, callback: Callback) -> bytes:
        """Send a callback that should work, and return what it draws."""
        response = self.call(callback)
        if response.status not in (200, 204):
            raise VisitError(f"{callback['output']} failed: {response.body[-300:]!r}")
        return response.body

    def view(self, pathname: str) -> bytes:
        """Go to a page, and return all that its callbacks draw."""
        return b"".join(map(self.draw, self.lay_out(pathname)))


def upload_header(details: object) -> dict[str, str]:
    """Make the header that holds an upload's reading options and name."""
    return {"X-Glucopi-Upload": quote(json.dumps(details))}


def _outputs(callback: Callback) -> list[dict[str, str]]:
    names = callback["output"].strip(".").split("...")
    return [dict(zip(("id", "property"), name.rsplit(".", 1), strict=True)) for name in names]


def _components(node: object) -> Iterator[dict[str, Any]]:
    """Yield the properties of every component in a layout."""
    if isinstance(node, list):
        for child in node:
            yield from _components(child)
    elif isinstance(node, dict) and "props" in node:
        yield node["props"]
        yield from _components(node["props"].get("children"))
