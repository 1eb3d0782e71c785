"""Holds an archive's tables against the records that they are said to come from."""

from functools import cache
from pathlib import Path

from cabalidad.archiving.records import as_csv
from cabalidad.common.errors import UsageError
from cabalidad.common.tables import TABLES
from cabalidad.common.text import Text, _
from cabalidad.publishing.manifest import hash_of
from cabalidad.reading.records.packing import Original
from cabalidad.reading.records.result import Records, RecordsProgress
from cabalidad.reading.records.sniffing import is_codebook
from cabalidad.reading.records.tabulating import tabulate
from cabalidad.study.study import Study


def departures_from(source: Path, study: Study, debug: bool, progress: RecordsProgress | None) -> list[Text]:
    """Lists the ways in which the records differ from what was archived.

    `source` is the folder of the records, or one of their files. They are read with the archived settings.
    """
    archived = study.records
    if not archived.hashes:
        raise UsageError(_("The archive was not made from records, so there are none to compare it with."))
    if not source.exists():
        raise UsageError(_("There is no file or folder at {path}.", path=str(source)))
    found, faults = _files_at(source, archived)
    if faults:
        return faults
    codebooks = [original for original in found if is_codebook(original)]
    fresh = tabulate([own for own in found if own not in codebooks], codebooks, study.settings, debug, progress)
    if refused := [own for own in fresh.findings if own.check in ("file_unopened", "unreadable_file")]:
        known = {own.file for own in archived.findings if own.check in ("file_unopened", "unreadable_file")}
        faults = [_("{file}: {fault}", file=own.file, fault=own.seen) for own in refused if own.file not in known]
    tables = [{name: as_csv(cells) for name, cells in records.tables.items()} for records in (archived, fresh)]
    faults += [
        _("The records do not give the archived table: {table}.", table=kind.title)
        for name, kind in TABLES.items()
        if tables[0].get(name) != tables[1].get(name)
    ]
    if not faults and _measures(fresh) != _measures(archived):
        faults.append(_("The records do not give the archived delays of registration or sizes of samples."))
    return faults


def _files_at(source: Path, archived: Records) -> tuple[list[Original], list[Text]]:
    """Finds the archived files of records, and tells of those that are missing or changed.

    A file is known by its hash, so it may have been renamed.
    """
    folder, digest = source if source.is_dir() else source.parent, cache(hash_of)
    offered = sorted(path for path in folder.iterdir() if path.is_file())
    originals, faults = [], []
    for name, wanted in archived.hashes.items():
        alike = [path for path in offered if path.name == name]
        candidates = [*alike, *offered] if source.is_dir() else [source, *([] if len(archived.hashes) == 1 else alike)]
        if path := next((path for path in candidates if digest(path) == wanted), None):
            originals.append(Original(name, path))
        elif alike:
            faults.append(_("{name} is not the file of records that was archived: its hash differs.", name=name))
        else:
            faults.append(_("{name} is not among the files of records given.", name=name))
    return originals, faults


def _measures(records: Records) -> tuple[object, ...]:
    """Gives the delays and the sample sizes.

    The delays are rounded, since another processor may add up in another order.
    """
    delays = [
        (of_table.table, round(of_table.late, 8), [round(year.share_lacking, 8) for year in of_table.years])
        for of_table in records.delays
    ]
    return delays, records.sample_sizes
