"""Reads a study's folder."""

from collections.abc import Sequence
from pathlib import Path

from cabalidad.common.errors import UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _, joined
from cabalidad.reading.clean_form import read_clean
from cabalidad.reading.settings import SETTINGS_FILE, Settings, parse_settings
from cabalidad.reading.source import Reading, SourceFile


def read_source(path: Path, areas: Sequence[str] = ()) -> Reading:
    if not path.exists():
        raise UsageError(_("There is no file or folder at {path}.", path=str(path)))
    paths = sorted(path.iterdir(), key=lambda entry: entry.name) if path.is_dir() else [path]
    files = [SourceFile(each.name, each.read_bytes()) for each in paths if each.is_file() and each.name[0] != "."]
    return read_files(path.resolve().name, files, areas)


def read_files(name: str, files: list[SourceFile], areas: Sequence[str] = ()) -> Reading:
    """Depends on its arguments alone, so that an archive reads as its study did."""
    settings, used, tables, findings = Settings(), [], {}, []
    for file in files:
        kind = TABLES.get(file.name.lower().removesuffix(".csv"))
        if file.name.lower() == SETTINGS_FILE:
            settings = parse_settings(file.content)
        elif kind is None or kind.name in tables:
            seen = _("The file is none of the tables of a study and was passed over.")
            findings.append(Finding("note", "file_ignored", seen, file=file.name))
            continue
        else:
            try:
                cells, notes = read_clean(file, kind)
            except UsageError as error:
                findings.append(Finding("error", "unreadable_file", error.text, table=kind.name, file=file.name))
            else:
                findings += notes
                if areas and "area" in cells:
                    cells = cells[cells["area"].isin(areas)].reset_index(drop=True)
                if len(cells):
                    tables[kind.name] = cells
        used.append(file)
    if not tables:
        causes = [joined(finding.place, finding.seen, by=": ") for finding in findings]
        nothing = _("No table with data was found in {name}. Run cabalidad init for a study to fill in.", name=name)
        raise UsageError(joined(nothing, *causes, by="\n"))
    return Reading(name, settings, tuple(used), tables, tuple(findings), tuple(areas))
