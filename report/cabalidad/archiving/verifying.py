"""Checks an archive's hashes, recomputes it from its inputs, and compares."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

from cabalidad.archiving import layout
from cabalidad.archiving.against_records import departures_from
from cabalidad.archiving.bag import Bag, UnsafeArchive, open_bag
from cabalidad.archiving.changes import changed_estimates, read_estimates
from cabalidad.archiving.consistency import contradictions
from cabalidad.archiving.explaining import Differences, explained
from cabalidad.archiving.opening import manifest_in, study_in
from cabalidad.archiving.writing import write_derived
from cabalidad.common.language import language
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.methods.framework.runner import Progress
from cabalidad.publishing.manifest import Manifest, hashes_in, software
from cabalidad.publishing.typesetter import ABSENT
from cabalidad.reading.records.result import RecordsProgress
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import analyse


@dataclass
class Verification:
    altered: list[Text] = field(default_factory=list)
    """Tells of the files that are not what was archived, or not what the archived inputs give."""
    differences: Differences = field(default_factory=Differences)
    """Holds the estimates that come out differently now."""
    harmless: list[Text] = field(default_factory=list)
    crashes: tuple[Text, ...] = ()
    """Tells of the methods that crashed.

    A method that crashes has no estimates, which must not pass for a revision that removed them.
    """
    estimates: int | None = None
    """Counts the estimates that were compared, and is None if the archive was too damaged to recompute."""

    @property
    def passed(self) -> bool:
        return not self.altered and not self.crashes and self.differences.unexplained.empty


def verify_archive(
    path: Path,
    debug: bool = False,
    progress: Progress = iter,
    records: Path | None = None,
    records_progress: RecordsProgress | None = None,
) -> Verification:
    """Checks an archive's hashes, and recomputes it.

    `records` is where the files of records are, if the archive is to be held against them too.
    """
    try:
        with open_bag(path) as bag:
            if damage := bag.damage():
                return Verification(altered=list(damage.values()))
            manifest, study = manifest_in(bag), study_in(bag, path.stem, debug=debug)
            departures = departures_from(records, study, debug, records_progress) if records else []
            verdict = _recomputed(bag, manifest, study, debug, progress)
    except UnsafeArchive as error:
        return Verification(altered=[error.text])
    verdict.altered += departures
    if manifest.records and not records:
        verdict.harmless.append(
            _("The archive holds the tables made from the records, and not the records, which were not compared.")
        )
    elif records and not departures:
        verdict.harmless.append(_("The files of records are those that were archived, and give the same tables."))
    return verdict


def _recomputed(bag: Bag, manifest: Manifest, study: Study, debug: bool, progress: Progress) -> Verification:
    verdict = Verification(altered=contradictions(bag, manifest, study))
    analysis = analyse(study, debug=debug, progress=progress)
    # A template is code, and an archive may come from anyone.
    render = not study.settings.report.template
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        outcome = write_derived(analysis, folder, language(study.settings.language), render)
        fresh = hashes_in(folder)
        with bag.open(f"data/{layout.ESTIMATES}") as then, (folder / layout.ESTIMATES).open("rb") as now:
            archived = read_estimates(then)
            changes = changed_estimates(archived, read_estimates(now))
    verdict.estimates, verdict.crashes = len(archived), outcome.crashes
    if verdict.altered or verdict.crashes:  # then no release is to be blamed for a difference
        verdict.differences = Differences(changes)
        return verdict
    read_anew = any(fresh[name] != bag.digest(f"data/{name}") for name in fresh if name.startswith(layout.CLEAN))
    settings = {key for own in study.settings.files.values() for _section, key, _entry in own.all_given()}
    release = manifest.software.get("cabalidad", "")
    verdict.differences = explained(
        changes, archived, release, analysis.findings, settings if read_anew else (), read_anew
    )

    skipped = [layout.INPUTS, layout.RECORDS]
    if not render:
        skipped.append(layout.OUTPUTS)
        verdict.harmless.append(_("The report was not made again, because the study has a template of its own."))
    elif manifest.software.get("pango") == ABSENT:
        skipped.append(layout.PDF)
        verdict.harmless.append(_("The PDF was not compared, because the archive was made without Pango."))
    versions = _other_versions(manifest.software, software(outcome.machine_fonts))
    verdict.harmless += _about_other_software(versions, verdict.differences)
    if changes.empty:
        derived = [name for name in sorted({*fresh, *bag.names("data/")}) if not name.startswith(tuple(skipped))]
        _judge_files(verdict, [name for name in derived if fresh.get(name) != bag.digest(f"data/{name}")], versions)
    return verdict


def _other_versions(then: dict[str, str], now: dict[str, str]) -> list[Text]:
    return [
        joined(name, then.get(name, _("(not recorded)")), "→", now.get(name, _("(not used)")))
        for name in dict.fromkeys([*then, *now])
        if then.get(name) != now.get(name)
    ]


def _about_other_software(versions: list[Text], differences: Differences) -> list[Text]:
    lines = [_("The archive was made with other software: {versions}.", versions=versions)] if versions else []
    if differences.further:
        lines.append(
            ngettext(
                "This release gives {count} more figure.",
                "This release gives {count} more figures.",
                differences.further,
            )
        )
    if differences.doubts:
        lines.append(
            ngettext(
                "{count} estimate keeps its value but gains or loses the mark of doubt.",
                "{count} estimates keep their values but gain or lose the mark of doubt.",
                differences.doubts,
            )
        )
    return lines


def _judge_files(verdict: Verification, differing: list[str], versions: list[Text]) -> None:
    """Enters the files that differ in the verdict, as harmless or as altered.

    Other software may draw the same estimates differently. The same software must repeat itself.
    """
    if not differing:
        return
    if versions or layout.ESTIMATES in differing:  # the latter: another processor's rounding, within the tolerance
        verdict.harmless.append(_("Only the rendering differs, not the estimates: {files}.", files=_few(differing)))
    else:
        verdict.altered += [
            _("{name} is not what the same software makes of the archived inputs.", name="data/" + name)
            for name in differing
        ]


def _few(names: list[str], most: int = 6) -> list[str | Text]:
    return [*names[:most], *([_("{count} more", count=len(names) - most)] if len(names) > most else [])]
