"""Writes a report for each area, in parallel."""

import re
from collections.abc import Sequence
from pathlib import Path

import pandas as pd
from joblib import Parallel, delayed

from cabalidad.common.language import language
from cabalidad.common.text import _, unaccented
from cabalidad.methods.framework.runner import Progress
from cabalidad.publishing.outcome import Outcome, combined
from cabalidad.publishing.output import NO_EXTRAS, Extras, write_outputs
from cabalidad.publishing.tables import write_csv
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import analyse

_LONGEST_NAME = 40
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|(com|lpt)[0-9]")


def write_areas(
    study: Study,
    folder: Path,
    lang: str,
    jobs: int | None,
    progress: Progress = iter,
    debug: bool = False,
    extras: Extras = NO_EXTRAS,
) -> Outcome:
    """Writes a folder for each area, and an index of them.

    `jobs` is the number of processes, or None for one per core.
    """
    if len(study.areas) == 1:
        return Outcome((_("The study has only one area, so there are no separate reports by area."),))
    names = folder_names(study.areas)
    folder.mkdir()
    with (folder / "index.csv").open("w", encoding="utf-8", newline="") as file:
        write_csv(pd.DataFrame({"area": study.areas, "folder": names}), file)
    reports = Parallel(jobs or -1, return_as="generator", batch_size=1)(
        delayed(_write_one)(study.of_areas([area]), folder / name, lang, debug, extras)
        for area, name in zip(study.areas, names, strict=True)
    )
    return combined(outcome for _name, outcome in zip(progress(names), reports, strict=True))


def folder_names(areas: Sequence[str]) -> list[str]:
    """Gives each area a distinct folder name that is safe on any system, whatever the area is called.

    The names hold only lower-case letters, digits and hyphens.
    """
    taken: dict[str, None] = {}
    for area in areas:
        stem = re.sub("[^a-z0-9]+", "-", unaccented(area).lower())[:_LONGEST_NAME].strip("-") or "area"
        name, number = stem, 1
        while name in taken or _RESERVED_ON_WINDOWS.fullmatch(name):
            number += 1
            name = f"{stem}-{number}"
        taken[name] = None
    return list(taken)


def _write_one(study: Study, folder: Path, lang: str, debug: bool, extras: Extras) -> Outcome:
    folder.mkdir()
    return write_outputs(analyse(study, debug=debug), folder, language(lang), extras)
