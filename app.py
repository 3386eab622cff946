"""The app for a WSGI server, as ``app:server``. ``glucopi serve`` is the usual way to start it."""

from glucopi.web.app import create_app

app = create_app()
server = app.server
