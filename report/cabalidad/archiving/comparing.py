"""Compares two studies or archives."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from cabalidad.archiving import layout
from cabalidad.archiving.bag import open_bag
from cabalidad.archiving.changes import (
    changed_counts,
    changed_estimates,
    changed_files,
    changed_options,
    read_estimates,
)
from cabalidad.archiving.opening import is_archive, options_in, require_whole, study_in
from cabalidad.archiving.options_record import resolved_options
from cabalidad.common.text import Text
from cabalidad.publishing.tables import write_csv
from cabalidad.reading.folder import read_source
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import analyse


@dataclass(frozen=True)
class Side:
    study: Study
    options: dict[str, Any]
    estimates: pd.DataFrame
    crashes: tuple[Text, ...] = ()


def side_at(path: Path, debug: bool = False) -> Side:
    """Loads one side of a comparison.

    An archive brings the estimates that were published; a study's are computed now.
    """
    if is_archive(path):
        with open_bag(path) as bag:
            require_whole(bag)
            with bag.open(f"data/{layout.ESTIMATES}") as file:
                return Side(study_in(bag, path.stem, debug=debug), options_in(bag), read_estimates(file))
    study = Study.from_reading(read_source(path, debug=debug))
    analysis = analyse(study, debug=debug, exhibits=False)
    # Through CSV, so that labels are spelled as in an archive.
    text = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", newline="")
    write_csv(analysis.estimates_in_parts(), text)
    text.seek(0)
    return Side(study, resolved_options(study), read_estimates(text.buffer), analysis.crashes)


def differences(before: Side, after: Side) -> pd.DataFrame:
    parts = [
        changed_files(before.study, after.study),
        changed_counts(before.study, after.study),
        changed_options(before.options, after.options),
        changed_estimates(before.estimates, after.estimates),
    ]
    return pd.concat(parts, ignore_index=True)
