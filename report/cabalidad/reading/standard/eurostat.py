"""Eurostat, as TSV (years across) or SDMX-CSV (one value to a row)."""

import re

import pandas as pd

from cabalidad.common.tables import UNKNOWN, TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.ages import bounds
from cabalidad.reading.labels.label import TOTAL, read_label
from cabalidad.reading.standard.bulk import Bulk
from cabalidad.reading.tidying.counts import SERIES, Piece, counts_of, is_blank
from cabalidad.reading.visit import NotOurs, Unreadable, excerpt

_DATASETS = {
    r"pjan|demo_r_d2jan|demo_pop|migr_pop": "population",
    r"magec": "deaths",
    r"fasec|fagec|fordagec": "births",
}
_SEXES = {
    "F": "female",
    "M": "male",
    "T": "both",
    "UNK": UNKNOWN,
    "FEMALES": "female",
    "MALES": "male",
    "TOTAL": "both",
}
_FLAGS = {
    "b": _("break in the series"),
    "c": _("confidential"),
    "d": _("different definition"),
    "e": _("estimated"),
    "f": _("forecast"),
    "i": _("imputed"),
    "p": _("provisional"),
    "u": _("low reliability"),
}
_NOT_DIMENSIONS = {
    "dataflow",
    "structure",
    "structure_id",
    "structure_name",
    "last update",
    "obs_value",
    "obs_flag",
    "conf_status",
}
_OPEN = "open"


def recognises(bulk: Bulk) -> bool:
    return bulk.has("geo", "time_period", "obs_value") or bool(re.search(r",.*\\time", bulk.names[0]))


def read(bulk: Bulk) -> list[Piece]:
    rows = _long(bulk) if bulk.has("obs_value") else _wide(bulk)
    if rows.empty:
        return []
    flow = " ".join(text for name in ("dataflow", "structure_id") if name in rows for text in rows[name].unique())
    kind = _kind(flow or bulk.visit.file, rows, bulk)
    bulk.announce("Eurostat", kind)
    rows = _whole_population(rows)
    counts = counts_of(
        area=rows["geo"],
        period=bulk.periods(rows["time_period"], kind, each_year=(1, 1)),
        sex=bulk.coded(rows["sex"], lambda text: _SEXES.get(_code(text).upper())) if "sex" in rows else "both",
        age=bulk.coded(rows["age"], _age),
        measure=kind.values[0],
        row=rows.index,
        **bulk.figures(rows, ["obs_value"], missing=("", ":"))["obs_value"],
    )
    if "obs_flag" in rows:
        _pass_on_flags(rows[(rows["obs_flag"] != "") & counts["value"].notna().to_numpy()], kind, bulk)
    return bulk.tidied(_with_open_ages(counts), kind)


def _long(bulk: Bulk) -> pd.DataFrame:
    def picked(rows: pd.DataFrame) -> pd.DataFrame:
        geo = rows["geo"].astype(str).str.partition(":").reindex(columns=[0, 2], fill_value="")
        return bulk.visit.areas.picked(
            rows.assign(geo=geo[0], label=geo[2].str.strip()), "geo", "label", countries=True
        )

    return bulk.rows(picked).drop(columns="label")


def _wide(bulk: Bulk) -> pd.DataFrame:
    packed = bulk.names[0]
    dimensions = packed.partition("\\")[0].split(",")
    if "geo" not in dimensions:
        raise NotOurs(_("It is a Eurostat table, but not one of population, deaths or births by age."))

    def unpacked(rows: pd.DataFrame) -> pd.DataFrame:
        codes = [text.split(",") for text in rows[packed]]
        for row, own in zip(rows.index, codes, strict=True):
            if len(own) != len(dimensions):
                raise Unreadable(
                    _("The row does not have the codes that the header names: “{text}”.", text=excerpt(",".join(own))),
                    row=row,
                )
        return bulk.visit.areas.picked(
            rows.drop(columns=packed).join(pd.DataFrame(codes, rows.index, dimensions)), "geo", countries=True
        )

    rows = bulk.rows(unpacked).melt(dimensions, var_name="time_period", value_name="cell", ignore_index=False)
    parts = {text: re.fullmatch(r"(.*?)(?: +([a-z@|A-Z]+))?", text, re.S) for text in rows["cell"].unique()}
    return rows.assign(
        obs_value=rows["cell"].map({text: match[1] for text, match in parts.items() if match}),
        obs_flag=rows["cell"].map({text: match[2] or "" for text, match in parts.items() if match}),
    ).drop(columns="cell")


def _kind(name: str, rows: pd.DataFrame, bulk: Bulk) -> TableKind:
    known = next((kind for code, kind in _DATASETS.items() if re.search(code, name, re.I)), None)
    other_dataset = not known and not bulk.visit.settings.table and re.search(r"(demo|estat)[_:]\w", name, re.I)
    counted = "unit" not in rows or any(
        _code(text).upper() in ("NR", "PER", "NUMBER") for text in rows["unit"].unique()
    )
    if "age" not in rows or other_dataset or not counted:
        raise NotOurs(_("It is a Eurostat table, but not one of population, deaths or births by age."))
    measure = read_label(name).measure
    return bulk.kind(known or (measure if measure in _DATASETS.values() else None))


def _whole_population(rows: pd.DataFrame) -> pd.DataFrame:
    """Of any further dimension, such as citizenship, only the total."""
    key = [name for name in ("geo", "time_period", "sex", "age") if name in rows]
    for name in rows.columns.difference([*key, *_NOT_DIMENSIONS]):
        if rows.duplicated(key).any() and rows[name].nunique() > 1:
            whole = rows[name].map(lambda text: _code(text).upper() in ("TOTAL", "NR", "NUMBER"))
            rows = rows[whole] if whole.any() else rows
    return rows


def _code(text: str) -> str:
    return text.partition(":")[0]


def _age(text: str) -> str | None:
    code = _code(text).upper()
    if match := re.fullmatch(r"Y(_LT|_GE)?([0-9]+(?:-[0-9]+)?)", code):
        return read_label({"_LT": "<", "_GE": ">=", None: ""}[match[1]] + match[2]).age
    if code == "Y_OPEN" or code.startswith("OPEN"):
        return _OPEN
    return {"TOTAL": TOTAL, "UNK": UNKNOWN, "UNKNOWN": UNKNOWN}.get(code) or read_label(text).age


def _with_open_ages(counts: pd.DataFrame) -> pd.DataFrame:
    """Y_OPEN starts after the last age that has a value, which differs between countries and years."""
    ends = counts["age"].map({label: (bounds(label) or (0, float("nan")))[1] for label in counts["age"].unique()})
    blank = is_blank(counts)
    closed = ends.where(~blank & (ends < float("inf")))
    last = closed.groupby([counts[name] for name in SERIES]).transform("max")
    is_open = (counts["age"] == _OPEN) & last.notna() & ~blank
    labels = counts["age"].mask(is_open, (last[is_open] + 1).astype(int).astype(str) + "+")
    # Tables of groups list every grouping that any country uses, and leave the others empty.
    unused = blank & ((ends > last) | counts["age"].str.contains("[-+]"))
    return counts.assign(age=labels)[~unused & (labels != _OPEN)]


def _pass_on_flags(rows: pd.DataFrame, kind: TableKind, bulk: Bulk) -> None:
    flagged = rows[["geo", "time_period", "obs_flag"]].drop_duplicates()
    letters = {flags: _code(flags) if len(_code(flags)) < 4 else flags[0] for flags in flagged["obs_flag"].unique()}
    for letter, meaning in _FLAGS.items():
        own = flagged[flagged["obs_flag"].isin([flags for flags in letters if letter in letters[flags]])]
        for area, years in own.groupby("geo")["time_period"]:
            seen = _("Eurostat flags figures of {years} as: {flag}.", years=sorted(set(years)), flag=meaning)
            tell = bulk.visit.warn if letter in "bdu" else bulk.visit.note
            tell("source_note", seen, table=kind.name, area=area if flagged["geo"].nunique() > 1 else "")
