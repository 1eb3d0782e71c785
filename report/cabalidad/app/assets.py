"""The style sheets, the script and the typefaces of the page, which all come with the package."""

from flask import Blueprint, Response, abort, send_file

from cabalidad.common.resources import bundled
from cabalidad.publishing.fonts import FACES

routes = Blueprint("assets", __name__, url_prefix="/assets")

_SECONDS_CACHED = 3600


@routes.get("/app.css")
def style_sheet() -> Response:
    """Parts of the paper are shown in the report's own style, which is confined to them by nesting."""
    faces = (
        f'@font-face {{ font-family: "{face.family}"; font-weight: {face.weight}; font-style: {face.style}; '
        f"src: url(fonts/{position}); }}"
        for position, face in enumerate(FACES)
    )
    sheets = [*faces, f".from-paper {{\n{_text('report.css')}}}", _text("roles.css"), _text("app/app.css")]
    return Response("\n".join(sheets), mimetype="text/css")


@routes.get("/app.js")
def script() -> Response:
    return Response(_text("app/app.js"), mimetype="text/javascript")


@routes.get("/fonts/<int:position>")
def font(position: int) -> Response:
    if position >= len(FACES):
        abort(404)
    return send_file(FACES[position].path, "font/ttf", max_age=_SECONDS_CACHED)


def _text(name: str) -> str:
    return (bundled("templates") / name).read_text(encoding="utf-8")
