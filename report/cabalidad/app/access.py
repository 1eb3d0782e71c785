"""Keeps out every other user of this machine, and every other page in the browser."""

from secrets import compare_digest

from flask import Flask, Response, request

from cabalidad.common.language import LANGUAGES, language
from cabalidad.common.text import _

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; "
        "font-src 'self'; connect-src 'self'; frame-src 'self'; form-action 'self'; base-uri 'none'; "
        "frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def protect(app: Flask, port: int, token: str) -> None:
    """Refuses any request without the token or its cookie, or with a Host or an Origin that is not ours.

    A foreign Host is how a site would reach the page by pointing its own name at this machine.
    """
    hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}
    cookie = f"cabalidad-{port}"  # browsers share cookies among the ports of a host

    def is_token(given: str | None) -> bool:
        return given is not None and compare_digest(given.encode(), token.encode())

    @app.before_request
    def refuse_strangers() -> Response | None:
        host = request.headers.get("Host")
        is_ours = host in hosts and request.headers.get("Origin", f"http://{host}") == f"http://{host}"
        if is_ours and (is_token(request.args.get("token")) or is_token(request.cookies.get(cookie))):
            return None
        translate = language(request.accept_languages.best_match(LANGUAGES, "en"))
        refusal = _("Open the whole address that Cabalidad printed when it started. It changes at each start.")
        return Response(translate(refusal), 403, mimetype="text/plain")

    @app.after_request
    def secure(response: Response) -> Response:
        if response.status_code != 403 and is_token(request.args.get("token")):
            response.set_cookie(cookie, token, httponly=True, samesite="Strict")
        for name, value in _HEADERS.items():
            response.headers.setdefault(name, value)
        return response
