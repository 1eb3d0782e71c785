"""Opens an archive as a study."""

import json
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from pydantic import BaseModel, ValidationError

from cabalidad.archiving import layout
from cabalidad.archiving.bag import PAYLOAD_LIST, Bag, open_bag
from cabalidad.archiving.earlier_reading import read_earlier
from cabalidad.archiving.options_record import with_recorded_defaults
from cabalidad.archiving.records import records_in
from cabalidad.common.errors import UsageError
from cabalidad.common.language import LANGUAGES
from cabalidad.common.release import EARLIER_VERSIONS
from cabalidad.common.text import _, joined
from cabalidad.publishing.manifest import FORMAT, FORMAT_WITH_RECORDS, MANIFEST, Manifest
from cabalidad.reading.folder import read_files
from cabalidad.reading.settings import SETTINGS_FILE
from cabalidad.reading.source import SourceFile
from cabalidad.study.study import Study


class _RecordedOptions(BaseModel, defer_build=True, extra="allow"):
    methods: dict[str, dict[str, dict[str, Any]]]
    thresholds: dict[str, dict[str, dict[str, Any]]] = {}
    report: dict[str, Any] = {}


def is_archive(path: Path) -> bool:
    """Tells whether a path is to be opened as an archive.

    A zip file without a bag may be a download, which is read as any other file. A damaged one is reported here.
    """
    if path.suffix.lower() != ".zip" or not path.is_file():
        return False
    try:
        with zipfile.ZipFile(path) as archive:
            names = [PurePosixPath(name).name for name in archive.namelist()]
    except (zipfile.BadZipFile, NotImplementedError, UnicodeError):
        return True
    return not {"bagit.txt", PAYLOAD_LIST, SETTINGS_FILE}.isdisjoint(names)


def read_archived_study(path: Path, areas: Sequence[str] = (), debug: bool = False) -> Study:
    with open_bag(path) as bag:
        require_whole(bag)
        return study_in(bag, path.stem, areas, debug)


def require_whole(bag: Bag) -> None:
    if damage := bag.damage():
        raise UsageError(
            joined(_("The archive cannot be trusted, and was not used."), *list(damage.values())[:10], by="\n")
        )


def manifest_in(bag: Bag) -> Manifest:
    try:
        content = json.loads(bag.read(MANIFEST))
        if content["format"] not in (FORMAT, FORMAT_WITH_RECORDS if "records" in content else FORMAT):
            raise UsageError(
                _(
                    "The archive has format {number}, which needs a newer release of Cabalidad.",
                    number=str(content["format"]),
                )
            )
        return Manifest.model_validate(content)
    except UsageError:
        raise
    except (ValueError, KeyError, TypeError):
        raise UsageError(_("{name} is damaged in the archive.", name=MANIFEST)) from None


def options_in(bag: Bag) -> dict[str, Any]:
    try:
        return _RecordedOptions.model_validate_json(bag.read(f"data/{layout.OPTIONS}")).model_dump()
    except ValidationError:
        raise UsageError(_("{name} is damaged in the archive.", name=layout.OPTIONS)) from None


def inputs_in(bag: Bag) -> list[SourceFile]:
    folder = f"data/{layout.INPUTS}"
    names = bag.names(folder)
    return [SourceFile(*file) for file in zip(names, bag.read_all([folder + name for name in names]), strict=True)]


def study_in(bag: Bag, name: str, areas: Sequence[str] = (), debug: bool = False) -> Study:
    """Reads the archived study, with the areas, the language and the defaults that the archive was made with."""
    manifest = manifest_in(bag)
    inputs, areas = inputs_in(bag), areas or manifest.areas
    if manifest.format == FORMAT and manifest.software.get("cabalidad") in EARLIER_VERSIONS:
        reading = read_earlier(bag, name, inputs, areas, debug)
    else:
        reading = read_files(name, inputs, areas, debug=debug, records=records_in(bag))
    study = with_recorded_defaults(Study.from_reading(reading), options_in(bag))
    if manifest.language in LANGUAGES:
        study = replace(study, settings=study.settings.model_copy(update={"language": manifest.language}))
    return study
