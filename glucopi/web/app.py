"""Put the Dash app together."""

import gc
from pathlib import Path

from dash import Dash, Input
from flask import Flask

from glucopi.control import compiled
from glucopi.web.components.shell import RENDERER, index, shell
from glucopi.web.memory import leave_room, share_freed_memory
from glucopi.web.routes import health, routes
from glucopi.web.security import protect
from glucopi.web.settings import Settings
from glucopi.web.state.backends import create_backend
from glucopi.web.state.tab import EXTENSION

_OBJECTS_BETWEEN_COLLECTIONS = 20_000
"""More than a request makes. At Python's 700, most would be searched just before they are freed."""


def create_app(settings: Settings | None = None) -> Dash:
    """Create the app. Dash keeps its pages in a global registry, so call this once a process."""
    settings = settings or Settings.from_environment()
    share_freed_memory()
    server = Flask(__name__, static_folder=None)
    server.teardown_request(leave_room)
    server.extensions[EXTENSION] = create_backend(server, settings)
    server.register_blueprint(routes, url_prefix=settings.url_prefix.rstrip("/"))
    if settings.url_prefix != "/":
        # A container's health check should not need to know the prefix.
        server.add_url_rule("/healthz", view_func=health)
    app = Dash(
        __name__,
        server=server,  # type: ignore[arg-type]  # Dash's annotation omits a Flask instance
        use_pages=True,
        pages_folder=str(_folder("pages")),
        assets_folder=str(_folder("assets")),
        url_base_pathname=settings.url_prefix,
        index_string=index(settings),
        title="glucopi",
        update_title=None,
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        # A page is laid out anew for each patient, so nothing of the last one stays in the browser.
        routing_callback_inputs={"_opened": Input("digest-patient", "data")},
        enable_mcp=False,
        shared_storage=None,
    )
    app.renderer = RENDERER
    app.layout = shell(settings)
    protect(app, settings)
    return app


def warm_up() -> None:
    """Compile the fit, without Numba's cache: a server writes nothing to disk."""
    compiled(use_cache=False)
    # Each full collection would otherwise stop every request to go through the libraries' objects.
    gc.collect()
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)


def _folder(name: str) -> Path:
    """Find pages/ or assets/: inside this package in a wheel, beside it in a checkout."""
    here = Path(__file__).resolve().parent
    return here / name if (here / name).is_dir() else here.parents[1] / name
