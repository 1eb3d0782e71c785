"""Writes an archive."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from cabalidad.archiving import layout
from cabalidad.archiving.bag import Content, open_bag, write_bag
from cabalidad.archiving.opening import manifest_in
from cabalidad.archiving.options_record import choices_in_parts, resolved_options
from cabalidad.archiving.records import files_of_records
from cabalidad.common.errors import UsageError
from cabalidad.common.language import Language
from cabalidad.common.release import VERSION
from cabalidad.common.staging import Guard, staged_file
from cabalidad.common.text import _
from cabalidad.methods.framework.runner import Progress
from cabalidad.publishing.manifest import MANIFEST, as_json, hashes_in, manifest_of
from cabalidad.publishing.outcome import Outcome
from cabalidad.publishing.output import write_outputs
from cabalidad.publishing.tables import Parts, write_csv
from cabalidad.reading.folder import read_files
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import Analysis, analyse


@dataclass(frozen=True)
class Archived:
    analysis: Analysis
    outcome: Outcome


def write_archive(
    study: Study, target: Path, translate: Language, debug: bool = False, progress: Progress = iter
) -> Archived:
    guard = Guard(study.paths, lambda file: file.stat().st_size == 0 or is_our_archive(file))
    guard.require_writable(target.parent, [target.name])  # before the user has waited for it
    _require_no_records(study)
    # Read again from the files that are kept, as `verify` will: a file that was passed over leaves no trace.
    records = study.records if study.records.hashes else None
    kept = Study.from_reading(read_files(study.name, list(study.files), study.chosen_areas, records=records))
    settings = study.settings.model_copy(update={"language": translate.code})
    kept = replace(kept, settings=settings, method_defaults=study.method_defaults)
    analysis = analyse(kept, debug=debug, progress=progress)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        outcome = write_derived(analysis, folder, translate)
        payload: dict[str, Content] = {name: folder / name for name in hashes_in(folder)}
        payload |= {layout.INPUTS + file.name: file.content for file in kept.files}
        payload |= files_of_records(kept.records)
        manifest = manifest_of(kept, translate.code, folder / layout.OUTPUTS, outcome.machine_fonts)
        with staged_file(target, guard) as file:
            write_bag(file, payload, {MANIFEST: manifest}, f"Cabalidad {VERSION}")
    return Archived(analysis, outcome)


def write_derived(analysis: Analysis, folder: Path, translate: Language, render: bool = True) -> Outcome:
    """Writes everything in an archive that follows from its inputs.

    Without `render`, the estimates are the only output.
    """
    for name, table in analysis.study.tables.items():
        _write_table(table.cells.drop(columns=["file", "row"]), folder / layout.CLEAN / f"{name}.csv")
    _write_table(choices_in_parts(analysis), folder / layout.CHOICES)
    (folder / layout.OPTIONS).write_bytes(as_json(resolved_options(analysis.study)))
    if not render:
        _write_table(analysis.estimates_in_parts(), folder / layout.ESTIMATES)
        return Outcome(crashes=analysis.crashes)
    (folder / layout.OUTPUTS).mkdir()
    return write_outputs(analysis, folder / layout.OUTPUTS, translate)


def _require_no_records(study: Study) -> None:
    for file in (file for file in study.files if file.holds_records):
        raise UsageError(
            _(
                "{name} has a sheet of records beside its tables, and an archive must not hold records. Save the "
                "tables as a file of their own.",
                name=file.name,
            )
        )


def is_our_archive(file: Path) -> bool:
    """Tells whether Cabalidad wrote this file.

    A zip file of the user's own, such as a download, must not be taken for an archive.
    """
    try:
        with open_bag(file) as bag:
            return "cabalidad" in manifest_in(bag).software
    except UsageError:
        return False


def _write_table(table: Parts, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        write_csv(table, file)
