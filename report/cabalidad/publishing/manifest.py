"""manifest.json: what went in, what came out, and which software made it."""

import contextlib
import hashlib
import io
import json
import platform
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from cabalidad.common.release import VERSION
from cabalidad.common.resources import bundled
from cabalidad.study.study import Study

FORMAT = 1
MANIFEST = "manifest.json"

_LIBRARIES = (
    "babel brotli charset-normalizer cssselect2 font-source-sans-pro font-source-serif-pro fonttools jinja2 joblib "
    "kiwisolver markupsafe matplotlib numpy pandas pandera pillow pydantic pydyf pyphen python-calamine pyyaml scipy "
    "tinycss2 tinyhtml5 weasyprint xlsxwriter"
)


def manifest_of(study: Study, language: str, outputs: Path) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "software": software(),
        "language": language,
        "areas": list(study.chosen_areas),
        "fingerprint": study.fingerprint,
        "inputs": {file.name: hashlib.sha256(file.content).hexdigest() for file in study.files},
        "outputs": hashes_in(outputs),
    }


def write_manifest(study: Study, language: str, folder: Path) -> None:
    (folder / MANIFEST).write_bytes(as_json(manifest_of(study, language, folder)))


def previous_outputs(folder: Path) -> list[str]:
    """What an earlier run wrote there, so that a figure that is no longer drawn does not linger."""
    try:
        return [str(name) for name in json.loads((folder / MANIFEST).read_bytes())["outputs"]]
    except (OSError, ValueError, KeyError, TypeError):
        return []


def hashes_in(folder: Path) -> dict[str, str]:
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    return {name: hash_of(files[name]) for name in sorted(files)}


def as_json(content: object) -> bytes:
    return json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n"


@cache
def software() -> dict[str, str]:
    """Everything whose version can change a byte of the outputs."""
    return {
        "cabalidad": VERSION,
        "cabalidad-source": _source_digest(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        **_text_libraries(),
        **{name: _version(name) for name in _LIBRARIES.split()},
    }


def hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "none"


def _text_libraries() -> dict[str, str]:

    try:
        with contextlib.redirect_stdout(io.StringIO()):  # WeasyPrint prints advice when Pango is missing
            from weasyprint.text.ffi import pango
    except (OSError, ImportError):
        return {"pango": "none"}
    return {"pango": str(pango.pango_version())}


def _source_digest() -> str:
    """Tells apart two installations from a clone that carry the same version number."""
    package = Path(__file__).resolve().parent.parent
    digest = hashlib.sha256()
    for root in (package, bundled("schemas"), bundled("templates")):
        names = sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file())
        for name in names:
            if "__pycache__" not in name and not name.startswith("bundled/"):
                digest.update(name.encode() + (root / name).read_bytes())
    return digest.hexdigest()[:16]
