"""Builds the Flask application, and serves it on this machine alone."""

import logging
import secrets
import socket
import traceback
from pathlib import Path

from flask import Flask, request
from flask.typing import ResponseReturnValue
from waitress.server import create_server
from werkzeug.exceptions import HTTPException, RequestEntityTooLarge

from cabalidad.app import access, assets
from cabalidad.app.pages import checks, files, fitting, publishing, reading, results
from cabalidad.app.rendering import back_with, page
from cabalidad.app.uploads import MOST_REQUEST_BYTES, too_large
from cabalidad.app.workspace import Workspace
from cabalidad.common.errors import UsageError, explanation_of
from cabalidad.common.text import _

HOST = "127.0.0.1"


class PageServer:
    """Listens from the moment that it is made, so that its address can be opened before `run` is called."""

    def __init__(self, folder: Path, port: int = 0, lang: str | None = None, debug: bool = False) -> None:
        try:
            listener = socket.create_server((HOST, port))
        except OSError as error:
            reason = _("Port {port} cannot be used ({cause}). Choose another.", port=port, cause=error.strerror or "")
            raise UsageError(reason) from None
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        self.address = f"http://{HOST}:{port}/?token={token}"
        self._workspace = Workspace(folder, lang, debug)
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # requests are meant to wait for one another
        self._server = create_server(
            create_app(self._workspace, port, token), sockets=[listener], max_request_body_size=MOST_REQUEST_BYTES
        )

    def run(self) -> None:
        """Serves until the user interrupts it."""
        try:
            self._server.run()
        finally:
            self._workspace.publication.stop()


def create_app(workspace: Workspace, port: int, token: str) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["MAX_CONTENT_LENGTH"] = MOST_REQUEST_BYTES
    app.extensions["workspace"] = workspace
    access.protect(app, port, token)
    for module in (assets, files, reading, checks, results, fitting, publishing):
        app.register_blueprint(module.routes)

    @app.errorhandler(Exception)
    def explain(error: Exception) -> ResponseReturnValue:
        if isinstance(error, RequestEntityTooLarge):
            return back_with(too_large())
        if isinstance(error, HTTPException):
            return error
        if workspace.debug:
            traceback.print_exception(error)
        if request.method == "POST":
            return back_with(explanation_of(error))
        is_expected = isinstance(error, UsageError | OSError)
        return page("stopped", reason=explanation_of(error)), 200 if is_expected else 500

    return app
