"""Reads a study: a folder, or a single file."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from cabalidad.common.errors import UsageError
from cabalidad.common.text import _, joined
from cabalidad.reading.account import Account, account_of
from cabalidad.reading.area_choice import AreaChoice
from cabalidad.reading.areas_table import needs_every_area, with_areas_picked, with_nesting, with_nesting_found
from cabalidad.reading.file_reader import FileReading, could_be_a_table, country_names, passed_over, read_file
from cabalidad.reading.file_settings import is_named_by, settings_for
from cabalidad.reading.formats import limits
from cabalidad.reading.idle_settings import idle_settings, slips_in_folder
from cabalidad.reading.read_context import ReadContext, Unreadable
from cabalidad.reading.remainder import close_books
from cabalidad.reading.settings import SETTINGS_FILE, Settings, parse_settings
from cabalidad.reading.source import NothingRead, Reading, SourceFile
from cabalidad.reading.tidying.merging import merged_tables


def read_source(path: Path, areas: Sequence[str] = (), *, debug: bool = False, with_account: bool = False) -> Reading:
    """A single file is read with the study.toml of its folder, if there is one. Subfolders are not searched.

    With `debug`, a fault of the reader is raised instead of becoming an `unreadable_file` finding.
    With `with_account`, the reading also tells what was made of each sheet and cell.
    """
    if not path.exists():
        raise UsageError(_("There is no file or folder at {path}.", path=str(path)))
    folder = path if path.is_dir() else path.parent
    if path.is_dir():
        paths = sorted((child for child in path.iterdir() if child.name[0] != "."), key=lambda path: path.name)
    else:
        paths = list(dict.fromkeys([path, folder / SETTINGS_FILE]))
    paths = [path for path in paths if path.is_file()]
    toml = [SourceFile(path.name, _content(path)) for path in paths if path.name.lower() == SETTINGS_FILE]
    settings = _settings(toml)
    files = {file.name: file for file in toml}
    for name in settings.report.attachments:
        if not (folder / name).resolve().is_relative_to(folder.resolve()):  # through a link
            raise UsageError(
                _("study.toml names {name}, which is outside the study's folder. Copy the file into it.", name=name)
            )
        if (folder / name).is_file():
            files[name] = SourceFile(name, _content(folder / name))
    for file_path in paths:
        if file_path.name not in files:
            files[file_path.name] = SourceFile(
                file_path.name, _content(file_path) if _is_wanted(file_path.name, settings) else b""
            )
    given = [files[name] for name in sorted(files)]
    reading = read_files(path.resolve().name, given, areas, debug=debug, with_account=with_account)
    slips = slips_in_folder(settings, list(files)) if path.is_dir() else []
    return replace(reading, findings=(*reading.findings, *slips))


def read_files(
    name: str, files: list[SourceFile], areas: Sequence[str] = (), *, debug: bool = False, with_account: bool = False
) -> Reading:
    """Depends on its arguments alone, so that an archive reads as its study did."""
    settings, choice = _settings(files), AreaChoice(areas)
    attached = _attachments(settings, files)
    data = {file.name: file for file in files if file.name.lower() != SETTINGS_FILE and file.name not in attached}
    contexts = {
        file_name: ReadContext(file_name, settings_for(file_name, settings.files), choice, debug)
        for file_name in sorted(data)
    }
    lists = {file_name: country_names(data[file_name].content, context) for file_name, context in contexts.items()}
    choice.names = {code: country for names in lists.values() for code, country in names.items()}
    results = {}
    for file_name, context in contexts.items():
        context.use("ignore")
        if context.settings.ignore:
            context.leave_out()
        if lists[file_name]:
            results[file_name] = FileReading(contexts=[replace(context, findings=[])], used=True)
        elif _is_wanted(file_name, settings):
            results[file_name] = read_file(data[file_name].content, context)
        else:
            context.findings.append(passed_over(context))
            results[file_name] = FileReading(contexts=[context])
    links = [link for result in results.values() for link in result.links]
    if needs_every_area(choice, links, settings.whole):
        return with_areas_picked(read_files(name, files, debug=debug, with_account=with_account), areas)
    fragments = [fragment for result in results.values() for fragment in result.fragments]
    all_contexts = [context for result in results.values() for context in result.contexts]
    merged = merged_tables(fragments)
    tables = merged.tables
    close_books(all_contexts, fragments, merged.fragments)
    findings = [
        # A file that cannot be read does not stop the methods that other files can serve.
        replace(finding, table="") if finding.check == "unreadable_file" and finding.table in tables else finding
        for context in all_contexts
        for finding in context.findings
    ]
    if not any("area" in cells for cells in tables.values()):
        findings = [replace(finding, area="") for finding in findings]
    findings += [*merged.findings, *idle_settings(settings, list(data), all_contexts)]
    if tables or not any(finding.severity == "error" for finding in findings):
        choice.require_found()
    account = account_of(all_contexts, merged.fragments, merged.parents.values()) if with_account else Account()
    if not tables:
        causes = [joined(finding.place, finding.message, by=": ") for finding in findings]
        nothing = _(
            "No table with data was found in {name}. Run cabalidad init DIR --workbook for a template to fill in.",
            name=name,
        )
        raise NothingRead(joined(nothing, *causes, by="\n"), tuple(findings), account)
    used = tuple(file for file in files if file.name not in results or results[file.name].used)
    reading = Reading(name, settings, used, tables, tuple(findings), tuple(areas), account=account)
    if areas:
        return reading
    reading = with_nesting(reading, links)
    return reading if links else with_nesting_found(reading, merged.parents)


def _settings(files: list[SourceFile]) -> Settings:
    given = [file for file in files if file.name.lower() == SETTINGS_FILE]
    return parse_settings(given[0].content) if given else Settings()


def _is_wanted(name: str, settings: Settings) -> bool:
    """A file that study.toml names is read whatever its extension."""
    named = any("*" not in key and is_named_by(key, name) for key in settings.files)
    return (could_be_a_table(name) or named) and not settings_for(name, settings.files).ignore


def _content(path: Path) -> bytes:
    try:
        limits.require_size(path.stat().st_size)
    except Unreadable as error:
        raise UsageError(joined(path.name, error.text, by=": ")) from None
    return path.read_bytes()


def _attachments(settings: Settings, files: list[SourceFile]) -> set[str]:
    attached = set(settings.report.attachments)
    if missing := sorted(attached - {file.name for file in files}):
        raise UsageError(_("study.toml names {name}, which is not in the study's folder.", name=missing[0]))
    return attached
