"""The file manifest.json, which says what went in, what came out, and which software made it."""

import hashlib
import json
import platform
from collections.abc import Collection, Mapping
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from pydantic import BaseModel

from cabalidad.common.release import VERSION
from cabalidad.common.resources import bundled
from cabalidad.publishing.typesetter import text_libraries
from cabalidad.study.study import Study

FORMAT, FORMAT_WITH_RECORDS = 1, 2
MANIFEST = "manifest.json"

_LIBRARIES = (
    "babel brotli charset-normalizer cssselect2 font-source-sans-pro font-source-serif-pro fonttools jinja2 joblib "
    "kiwisolver lxml markupsafe matplotlib numpy pandas pandera pillow pydantic pydyf pyphen python-calamine "
    "python-docx pyyaml scipy tinycss2 tinyhtml5 weasyprint xlsxwriter"
)


class Manifest(BaseModel, defer_build=True):
    format: int
    software: dict[str, str]
    language: str
    areas: list[str]
    fingerprint: str
    inputs: dict[str, str]
    outputs: dict[str, str]
    records: dict[str, str] = {}
    """The hashes of the files of records. Format 1 has no such key."""


def manifest_of(
    study: Study,
    language: str,
    outputs: Path,
    machine_fonts: Collection[str],
    libraries: Mapping[str, str] | None = None,
) -> bytes:
    manifest = Manifest(
        format=FORMAT_WITH_RECORDS if study.records.hashes else FORMAT,
        software=software(machine_fonts, libraries),
        language=language,
        areas=list(study.chosen_areas),
        fingerprint=study.fingerprint,
        inputs={file.name: hashlib.sha256(file.content).hexdigest() for file in study.files},
        outputs=hashes_in(outputs),
        records=dict(study.records.hashes),
    )
    return as_json(manifest.model_dump(exclude_defaults=True))


def hashes_in(folder: Path) -> dict[str, str]:
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*") if path.is_file()}
    return {name: hash_of(files[name]) for name in sorted(files)}


def as_json(content: object) -> bytes:
    return json.dumps(content, indent=2, ensure_ascii=False).encode() + b"\n"


def software(machine_fonts: Collection[str] = (), libraries: Mapping[str, str] | None = None) -> dict[str, str]:
    """Gives the version of everything that can change a byte of the outputs.

    `libraries` are those that set the text. By default they are looked up, which loads WeasyPrint.
    """
    return {
        "cabalidad": VERSION,
        "cabalidad-source": _source_digest(),
        "python": platform.python_version(),
        "platform": f"{platform.system()} {platform.machine()}",
        **(libraries or text_libraries()),
        **({"machine-fonts": ", ".join(sorted(machine_fonts))} if machine_fonts else {}),
        **{name: _version(name) for name in _LIBRARIES.split()},
    }


def hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@cache
def _version(name: str) -> str:
    try:
        return version(name)
    except PackageNotFoundError:
        return "none"


@cache
def _source_digest() -> str:
    """Hashes the package's files, to tell apart two installations from a clone that carry the same version number."""
    package = Path(__file__).resolve().parent.parent
    digest = hashlib.sha256()
    for root in (package, bundled("schemas"), bundled("templates")):
        names = sorted(path.relative_to(root).as_posix() for path in root.rglob("*") if path.is_file())
        for name in names:
            if "__pycache__" not in name and not name.startswith("bundled/"):
                digest.update(name.encode() + (root / name).read_bytes())
    return digest.hexdigest()[:16]
