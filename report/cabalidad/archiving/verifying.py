"""Checks an archive's hashes, recomputes it from its inputs, and compares."""

import tempfile
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from cabalidad.archiving import layout
from cabalidad.archiving.bag import Bag, UnsafeArchive, open_bag
from cabalidad.archiving.changes import changed_estimates, read_estimates
from cabalidad.archiving.opening import Manifest, manifest_in, study_in
from cabalidad.archiving.writing import write_derived
from cabalidad.common.language import language
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.methods.framework.runner import Progress
from cabalidad.publishing.manifest import MANIFEST, hashes_in, software
from cabalidad.synthesis.analysis import analyse


@dataclass
class Verdict:
    altered: list[Text] = field(default_factory=list)
    """Files that are not what was archived, or not what the archived inputs give."""
    changed: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Estimates that come out differently now, in the columns of changes.COLUMNS."""
    harmless: list[Text] = field(default_factory=list)
    estimates: int | None = None
    """How many were compared; None if the archive was too damaged to recompute."""

    @property
    def passed(self) -> bool:
        return not self.altered and self.changed.empty


def verify_archive(path: Path, debug: bool = False, progress: Progress = iter) -> Verdict:
    try:
        with open_bag(path) as bag:
            if damage := bag.damage():
                return Verdict(altered=list(damage.values()))
            return _recomputed(bag, path.stem, debug, progress)
    except UnsafeArchive as error:
        return Verdict(altered=[error.text])


def _recomputed(bag: Bag, name: str, debug: bool, progress: Progress) -> Verdict:
    manifest, study = manifest_in(bag), study_in(bag, name)
    verdict = Verdict(altered=_against_manifest(bag, manifest))
    # A template is code, and an archive may come from anyone.
    render = not study.settings.report.template
    if not render:
        verdict.harmless.append(_("The report was not made again, because the study has a template of its own."))
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_derived(analyse(study, debug=debug, progress=progress), folder, language(study.settings.language), render)
        fresh = hashes_in(folder)
        with bag.open(f"data/{layout.ESTIMATES}") as then, (folder / layout.ESTIMATES).open("rb") as now:
            archived = read_estimates(then)
            changes = changed_estimates(archived, read_estimates(now))
    verdict.estimates = len(archived)
    skipped = (layout.INPUTS,) if render else (layout.INPUTS, layout.OUTPUTS)
    derived = [each for each in sorted({*fresh, *bag.names("data/")}) if not each.startswith(skipped)]
    differing = [each for each in derived if fresh.get(each) != bag.digest(f"data/{each}")]
    _judge(verdict, changes, differing, _other_versions(manifest))
    return verdict


def _against_manifest(bag: Bag, manifest: Manifest) -> list[Text]:
    """Catches a file that was changed together with the bag's own lists."""
    return [
        _("{name} was altered: its hash is not the one in {manifest}.", name=folder + name, manifest=MANIFEST)
        for folder, hashes in ((f"data/{layout.INPUTS}", manifest.inputs), (f"data/{layout.OUTPUTS}", manifest.outputs))
        for name in sorted({*hashes, *bag.names(folder)})
        if hashes.get(name) != bag.digest(folder + name)
    ]


def _other_versions(manifest: Manifest) -> list[Text]:
    then, now = manifest.software, software()
    return [
        joined(name, then.get(name, "—"), "→", now.get(name, "—"))
        for name in dict.fromkeys([*then, *now])
        if then.get(name) != now.get(name)
    ]


def _judge(verdict: Verdict, changes: pd.DataFrame, differing: list[str], versions: list[Text]) -> None:
    """Other software may add estimates, doubt others and draw differently. The same software must repeat itself."""
    is_status, is_new = changes["name"].str.endswith(" status"), changes["before"] == ""
    verdict.changed = changes[~(is_status | is_new)] if versions else changes
    if versions:
        verdict.harmless.append(_("The archive was made with other software: {versions}.", versions=versions))
        if is_new.any():
            verdict.harmless.append(
                ngettext(
                    "This release gives {count} more figure.", "This release gives {count} more figures.", is_new.sum()
                )
            )
        if is_status.any():
            verdict.harmless.append(
                ngettext(
                    "{count} estimate keeps its value but gains or loses the mark of doubt.",
                    "{count} estimates keep their values but gain or lose the mark of doubt.",
                    is_status.sum(),
                )
            )
    if not differing or not verdict.changed.empty:
        return
    if versions or layout.ESTIMATES in differing:  # the latter: another processor's rounding, within the tolerance
        verdict.harmless.append(_("Only the rendering differs, not the estimates: {files}.", files=_few(differing)))
    else:
        verdict.altered += [
            _("{name} is not what the same software makes of the archived inputs.", name="data/" + each)
            for each in differing
        ]


def _few(names: list[str], most: int = 6) -> list[str | Text]:
    return [*names[:most], *([_("{count} more", count=len(names) - most)] if len(names) > most else [])]
