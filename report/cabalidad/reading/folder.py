"""Reads a study: a folder, or a single file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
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
from cabalidad.reading.ledger import Ledger
from cabalidad.reading.read_context import ReadContext, Unreadable
from cabalidad.reading.records.among_tables import lists_of_people, withheld
from cabalidad.reading.records.joining import as_file_reading, idle_sizes, sizes_as_spelled
from cabalidad.reading.records.packing import Original
from cabalidad.reading.records.result import Records, RecordsProgress
from cabalidad.reading.records.sniffing import is_of_records
from cabalidad.reading.remainder import close_books
from cabalidad.reading.sample_sizes import by_area, merged_sizes
from cabalidad.reading.settings import SETTINGS_FILE, Settings, parse_settings
from cabalidad.reading.side_tables import without_side_tables
from cabalidad.reading.source import NothingRead, Reading, SourceFile
from cabalidad.reading.tidying.merging import merged_tables

Tabulator = Callable[[Sequence[Original]], Records]
"""It gives the study's records, and is told of those that were found among its tables."""
_OF_RECORDS = (".sav", ".dta")
"""No table comes in these formats."""


def read_source(
    path: Path,
    areas: Sequence[str] = (),
    *,
    debug: bool = False,
    with_account: bool = False,
    progress: RecordsProgress | None = None,
    with_hashes: bool = True,
) -> Reading:
    """Reads the study in a folder or a file.

    A single file is read with the study.toml of its folder, if there is one. Subfolders are not searched.

    With `debug`, a fault of the reader is raised instead of becoming an `unreadable_file` finding. With `with_account`,
    the reading also tells what was made of each sheet and cell. Without `with_hashes`, those of the files of records
    are left blank, which saves a seventh of the time.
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
    originals = record_files([path for path in paths if path.name not in files], settings)
    for file_path in paths:
        if file_path.name not in {*files, *(original.name for original in originals)}:
            files[file_path.name] = SourceFile(
                file_path.name, _content(file_path) if _is_wanted(file_path.name, settings) else b""
            )
    given = [files[name] for name in sorted(files)]
    records = partial(tabulated, originals, folder, settings, debug, progress, with_hashes)
    reading = read_files(path.resolve().name, given, areas, debug=debug, with_account=with_account, records=records)
    slips = slips_in_folder(settings, [*files, *(original.name for original in originals)]) if path.is_dir() else []
    return replace(reading, findings=(*reading.findings, *slips))


def record_files(paths: Sequence[Path], settings: Settings) -> list[Original]:
    """Picks out the files of records, by the first rows of each."""
    originals = []
    for path in paths:
        file_settings = settings_for(path.name, settings.files)
        is_wanted = _is_wanted(path.name, settings) or (path.suffix.lower() in _OF_RECORDS and not file_settings.ignore)
        if is_wanted and is_of_records(Original(path.name, path), ReadContext(path.name, file_settings, AreaChoice())):
            originals.append(Original(path.name, path))
    return originals


def tabulated(
    originals: Sequence[Original],
    folder: Path | None,
    settings: Settings,
    debug: bool,
    progress: RecordsProgress | None,
    with_hashes: bool,
    among_tables: Sequence[Original],
) -> Records:
    """Tabulates the study's records, if it has any. The codebook of a file of fixed width is looked for in `folder`."""
    if not originals and not among_tables:
        return Records()
    from cabalidad.reading.records.tabulating import tabulate  # a study of tables starts sooner without it

    beside = sorted(path for path in folder.iterdir() if path.suffix.lower() == ".xml") if folder else []
    codebooks = [Original(path.name, path) for path in beside if path.is_file()]
    return tabulate([*originals, *among_tables], codebooks, settings, debug, progress, with_hashes)


def read_files(
    name: str,
    files: list[SourceFile],
    areas: Sequence[str] = (),
    *,
    debug: bool = False,
    with_account: bool = False,
    records: Records | Tabulator | None = None,
) -> Reading:
    """Reads a study from the contents of its files.

    It depends on its arguments alone, so that an archive reads as its study did.

    Any of `files` that turns out to hold records is tabulated, and its content is not kept.
    """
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
    among_tables = [Original(own, data[own].content) for own in results if _is_of_records(results[own], contexts[own])]
    if not isinstance(records, Records) or among_tables:
        records = (records if callable(records) else partial(tabulated, (), None, settings, debug, None, True))(
            among_tables
        )
    taken = {*records.hashes, *(original.name for original in among_tables)}
    files = [file for file in files if file.name not in taken]
    results = {own: result for own, result in results.items() if own not in taken} | {
        "": as_file_reading(records, choice)
    }
    links = [link for result in results.values() for link in result.links]
    if needs_every_area(choice, links, settings.whole):
        return with_areas_picked(
            read_files(name, files, debug=debug, with_account=with_account, records=records), areas
        )
    fragments = [fragment for result in results.values() for fragment in result.fragments]
    all_contexts = [context for result in results.values() for context in result.contexts]
    merged = merged_tables(without_side_tables(fragments, all_contexts))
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
    findings += [*merged.findings, *idle_settings(settings, [*data, *records.names], all_contexts)]
    findings += [] if areas else idle_sizes(by_area(settings.sample_sizes), tables)
    if tables or not any(finding.severity == "error" for finding in findings):
        choice.require_found()
    account = account_of(all_contexts, merged.fragments, merged.parents.values()) if with_account else Account()
    if not tables:
        causes = [joined(finding.place, finding.message, by=": ") for finding in findings]
        nothing = _(
            "No table with data was found in {name}. Run cabalidad init DIR --workbook for a template to fill in.",
            name=name,
        )
        raise NothingRead(joined(nothing, *causes, by="\n"), tuple(findings), account, records)
    used = tuple(
        replace(file, holds_records=True) if file.name in results and results[file.name].record_sheets else file
        for file in files
        if file.name not in results or results[file.name].used
    )
    sizes = sizes_as_spelled(merged_sizes(records.sample_sizes, by_area(settings.sample_sizes)), tables)
    reading = Reading(
        name,
        settings,
        used,
        tables,
        tuple(findings),
        tuple(areas),
        account=account,
        records=records,
        sample_sizes=sizes,
    )
    if areas:
        return reading
    reading = with_nesting(reading, links)
    return reading if links else with_nesting_found(reading, merged.parents)


def _is_of_records(result: FileReading, context: ReadContext) -> bool:
    """Tells whether a file that was opened for tables is to be read as records instead.

    A file that also has tables is read for them, and its other sheets are kept out of sight.
    """
    doubtful = lists_of_people(result.contexts)
    if not result.fragments and not result.links:
        return bool(result.record_sheets or doubtful)
    for sheet in doubtful:
        sheet.findings[:], sheet.ledger = [withheld(sheet)], Ledger()
    for sheet in map(context.of_sheet, result.record_sheets):
        sheet.excuse_settings()
        sheet.findings.append(withheld(sheet))
        result.contexts.append(sheet)
    return False


def _settings(files: list[SourceFile]) -> Settings:
    given = [file for file in files if file.name.lower() == SETTINGS_FILE]
    return parse_settings(given[0].content) if given else Settings()


def _is_wanted(name: str, settings: Settings) -> bool:
    """Tells whether a file is to be read. A file that study.toml names is read whatever its extension."""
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
