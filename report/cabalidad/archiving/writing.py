"""Writes an archive."""

import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

from cabalidad.archiving import layout
from cabalidad.archiving.bag import Content, write_bag
from cabalidad.archiving.options_record import choices_in_parts, resolved_options
from cabalidad.common.language import Language
from cabalidad.common.staging import staged_file
from cabalidad.common.text import Text
from cabalidad.methods.framework.runner import Progress
from cabalidad.publishing.manifest import MANIFEST, as_json, hashes_in, manifest_of, software
from cabalidad.publishing.output import write_outputs
from cabalidad.publishing.tables import Parts, write_csv
from cabalidad.reading.folder import read_files
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import Analysis, analyse


@dataclass(frozen=True)
class Archived:
    analysis: Analysis
    notices: list[Text]


def write_archive(
    study: Study, target: Path, say: Language, debug: bool = False, progress: Progress = iter
) -> Archived:
    # Read again from the files that are kept, as `verify` will: a file that was passed over leaves no trace.
    kept = Study.from_reading(read_files(study.name, list(study.files), study.chosen_areas))
    settings = study.settings.model_copy(update={"language": say.code})
    analysis = analyse(replace(kept, settings=settings), debug=debug, progress=progress)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        notices = write_derived(analysis, folder, say)
        payload: dict[str, Content] = {name: folder / name for name in hashes_in(folder)}
        payload |= {layout.INPUTS + file.name: file.content for file in kept.files}
        manifest = as_json(manifest_of(kept, say.code, folder / layout.OUTPUTS))
        with staged_file(target) as file:
            write_bag(file, payload, {MANIFEST: manifest}, f"Cabalidad {software()['cabalidad']}")
    return Archived(analysis, notices)


def write_derived(analysis: Analysis, folder: Path, say: Language, render: bool = True) -> list[Text]:
    """Everything in an archive that follows from its inputs. Without `render`, the estimates are the only output."""
    for name, table in analysis.study.tables.items():
        _write_table(table.cells.drop(columns=["file", "row"]), folder / layout.CLEAN / f"{name}.csv")
    _write_table(choices_in_parts(analysis), folder / layout.CHOICES)
    (folder / layout.OPTIONS).write_bytes(as_json(resolved_options(analysis.study)))
    if not render:
        _write_table(analysis.estimates_in_parts(), folder / layout.ESTIMATES)
        return []
    (folder / layout.OUTPUTS).mkdir()
    return write_outputs(analysis, folder / layout.OUTPUTS, say)


def _write_table(table: Parts, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        write_csv(table, file)
