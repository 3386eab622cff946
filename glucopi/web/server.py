"""Serve the app with waitress."""

import ipaddress
import logging
import os
import signal
import socket
import sys
import threading
import warnings
import webbrowser
from contextlib import suppress
from dataclasses import replace

from flask import Flask
from waitress.server import BaseWSGIServer, MultiSocketServer, create_server

from glucopi.common.errors import GlucopiError
from glucopi.readers import MAX_BYTES
from glucopi.web import workers
from glucopi.web.app import create_app, warm_up
from glucopi.web.security import ANY_HOST
from glucopi.web.settings import Settings

_THREADS = 96
"""Uploads that wait for their turn each hold one."""
_CONNECTIONS = 400
_NEVER_SPOOL = 2**30
"""waitress writes a body larger than its overflow limits to a temporary file."""


def run(host: str, port: int, *, open_browser: bool) -> None:
    """Serve until interrupted."""
    settings = _allowing(host, Settings.from_environment())
    listener = _listen(host, port)
    server = _waitress(create_app(settings).server, listener)
    _forbid_core_dumps()
    # A library's warning would go to the log, and may quote a cell or a sheet's name.
    warnings.simplefilter("ignore")
    for request in (signal.SIGINT, signal.SIGTERM):
        signal.signal(request, _stop)
    threading.Thread(target=warm_up, daemon=True).start()  # while the first user looks for a file
    if not _is_loopback(host):
        print(f"Listening on {host}: glucopi has no login, so anyone who reaches it can use it.")
    address = _address(host, listener.getsockname()[1]) + settings.url_prefix
    print(f"glucopi is at {address} (press Ctrl+C to stop)", flush=True)
    if open_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    server.run()


def _stop(*_signal: object) -> None:
    """Leave at once. A change is stored whole or not at all, so there is nothing to finish."""
    workers.stop()
    os._exit(0)


def _address(host: str, port: int) -> str:
    """Return where a browser on this computer finds a server that listens on ``host``."""
    with suppress(ValueError):
        number = ipaddress.ip_address(host)
        if number.is_unspecified:
            host = "::1" if number.version == 6 else "127.0.0.1"
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"


def _allowing(host: str, settings: Settings) -> Settings:
    """Check the Host header on loopback. On a network, check it only if names are given."""
    if _is_loopback(host):
        return replace(settings, allowed_hosts=(*settings.allowed_hosts, host))
    return replace(settings, allowed_hosts=settings.allowed_hosts or (ANY_HOST,))


def _waitress(app: Flask, listener: socket.socket) -> BaseWSGIServer | MultiSocketServer:
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    return create_server(
        app,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=_CONNECTIONS,
        asyncore_use_poll=True,
        max_request_body_size=MAX_BYTES + 2**20,
        inbuf_overflow=_NEVER_SPOOL,
        outbuf_overflow=_NEVER_SPOOL,
        recv_bytes=2**18,
        ident="glucopi",
    )


def _forbid_core_dumps() -> None:
    """Keep a crash of this process from writing its memory, and so uploads, to disk."""
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except (OSError, OverflowError) as error:
        reason = str(error).partition(" (while")[0]  # the rest repeats the address
        raise GlucopiError(
            f"Cannot listen on {host}, port {port} ({reason}). If glucopi or another program "
            "already uses it, stop that one or choose another port with --port."
        ) from None


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
