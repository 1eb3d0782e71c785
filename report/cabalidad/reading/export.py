"""What `import` writes: a study in the clean form, which reads back as its source did."""

import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import TextIO

import numpy as np
import pandas as pd

from cabalidad.common.errors import UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.options import as_toml
from cabalidad.common.staging import Guard, input_paths, staged_folder
from cabalidad.common.tables import TABLES, UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.areas_table import AREAS_COLUMNS, AREAS_TABLE
from cabalidad.reading.formats.sheet import recoded, without_unused
from cabalidad.reading.labels.numbers import could_be_thousands
from cabalidad.reading.sample_sizes import SampleSizes
from cabalidad.reading.settings import SETTINGS_FILE, settings_text
from cabalidad.reading.source import Reading
from cabalidad.reading.tidying.counts import are_whole, numbers_in
from cabalidad.reading.tidying.tidy import unknown_sex_text

PAGE = "reading.html"
_FEW = 0.01
"""The share of a period's counts up to which those of unknown sex are too few to move an estimate much."""


def write_clean_study(
    reading: Reading, source: Path, out: Path, write_csv: Callable[[pd.DataFrame, TextIO], None], page: str = ""
) -> list[Finding]:
    """Returns what the user must know of the writing itself. `page` is the text of reading.html."""
    attached = reading.settings.report.attachments
    copies = {file.name: file.content for file in reading.files if file.name in attached}
    for file in reading.files:
        if file.name.lower() == SETTINGS_FILE:
            # Without a whole in the reading, its name would come to stand for the sum of only some of its parts.
            text = without_file_settings(settings_text(file.content), keep_whole=bool(reading.whole))
            copies[SETTINGS_FILE] = text.encode()
    if reading.whole and not reading.settings.whole:
        copies[SETTINGS_FILE] = f"whole = {as_toml(reading.whole)}\n".encode() + re.sub(
            rb"(?m)^[ \t]*whole[ \t]*=.*\n?", b"", copies.get(SETTINGS_FILE, b"")
        )
    if sizes := reading.sample_sizes:
        copies[SETTINGS_FILE] = _with_sample_sizes(copies.get(SETTINGS_FILE, b"").decode(), sizes).encode()
    if page:
        copies[PAGE] = page.encode()
    if out.is_dir() and out.samefile(source if source.is_dir() else source.parent):
        raise UsageError(_("The clean tables cannot be written beside their source. Choose another folder."))
    inputs = input_paths(source, [*(file.name for file in reading.files), *reading.records.names])
    guard = Guard(inputs, is_expendable=lambda _file: True)  # importing again brings the clean tables up to date
    guard.require_writable(out, [])
    findings = []
    with staged_folder(out, guard) as staged:
        for name, cells in reading.tables.items():
            cells, told = _without_few_of_unknown_sex(name, cells)
            findings += told
            with (staged / f"{name}.csv").open("w", encoding="utf-8", newline="") as file_out:
                write_csv(_plain(name, cells), file_out)
        if reading.parents:
            with (staged / f"{AREAS_TABLE}.csv").open("w", encoding="utf-8", newline="") as file_out:
                write_csv(pd.DataFrame(list(reading.parents.items()), columns=AREAS_COLUMNS), file_out)
        for name, content in copies.items():
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            (staged / name).write_bytes(content)
    for name in (*TABLES, AREAS_TABLE):
        if name not in tables_written(reading) and (out / f"{name}.csv").exists():
            seen = _("The file was in the output folder already, and is not from this source.")
            findings.append(Finding("warning", "older_file", seen, file=f"{name}.csv"))
    return findings


def tables_written(reading: Reading) -> list[str]:
    return [*reading.tables, *([AREAS_TABLE] if reading.parents else [])]


def without_file_settings(text: str, keep_whole: bool = True) -> str:
    """Keeps the comments and the order, unless the settings are written so that lines cannot be cut out."""
    wanted = {key: value for key, value in tomllib.loads(text).items() if key != "files"}
    if not keep_whole and wanted.pop("whole", None) is not None:
        text = re.sub(r"(?m)^[ \t]*whole[ \t]*=.*\n?", "", text)
    sections = re.split(r"(?m)^(?=[ \t]*\[)", text.replace("\r\n", "\n"))
    kept = "".join(section for section in sections if not re.match(r"\s*\[\s*files\s*[.\]]", section))
    try:
        if tomllib.loads(kept) == wanted:
            return kept
    except tomllib.TOMLDecodeError:
        pass
    return "".join(f"{key} = {as_toml(value)}\n" for key, value in wanted.items())


def _with_sample_sizes(text: str, sizes: SampleSizes) -> str:
    """The clean tables hold sums of weights, from which the sampling error could not be told."""
    given = tomllib.loads(text)
    if given.pop("sample_sizes", None) is not None:
        text = "".join(f"{key} = {as_toml(value)}\n" for key, value in given.items())
    for table, periods in sizes.items():
        text += f"\n[sample_sizes.{table}]\n"
        for period, by_area in periods.items():
            whole = {area: int(size) if size == int(size) else size for area, size in by_area.items()}
            text += f"{as_toml(period)} = {as_toml(whole.get('', whole))}\n"
    return text.lstrip("\n")


def _plain(name: str, cells: pd.DataFrame) -> pd.DataFrame:
    columns = {column: without_unused(cells[column]) for column in TABLES[name].columns if column in cells}
    values = [column for column in TABLES[name].values if column in columns]
    fractions = [text for column in values for text in columns[column].cat.categories.tolist() if "." in text]
    if fractions and all(map(could_be_thousands, fractions)):  # a fourth decimal leaves no doubt
        columns |= {column: recoded(columns[column], {text: text + "0" for text in fractions}) for column in values}
    return pd.DataFrame(columns | {column: _as_integers(columns[column]) for column in values})


def _as_integers(cells: pd.Series) -> pd.Series:
    """Whole counts are written sooner as numbers, since text must be checked for formulas and quotes."""
    texts = cells.cat.categories.tolist()
    return pd.Series(np.array(texts, np.int64)[cells.cat.codes], cells.index) if are_whole(texts) else cells


def _without_few_of_unknown_sex(name: str, cells: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """Leaves out the rows of unknown sex, unless they are so many that the estimates need them, and says which."""
    kind = TABLES[name]
    measure = next((column for column in kind.values if column not in kind.optional and column in cells), None)
    if "sex" not in cells or measure is None or not (unknown := cells["sex"] == UNKNOWN).any():
        return cells, []
    counts = pd.Series(numbers_in(cells[measure])["value"], cells.index).abs()
    periods = [cells[column] for column in kind.time_columns if column in cells] or [pd.Series(0, cells.index)]
    of_unknown_sex, total = (
        amounts.groupby(periods, observed=True).sum() for amounts in (counts.where(unknown), counts)
    )
    count, many = of_unknown_sex.sum(), bool((of_unknown_sex > _FEW * total).any())
    kept = _("Of unknown sex: {count:,.0f}. They are too many to leave out, and are kept in the table.", count=count)
    finding = Finding(
        "note", "unknown_sex", kept if many else unknown_sex_text(count), table=name, value=f"{count:.12g}"
    )
    return cells if many else cells[~unknown], [finding]
