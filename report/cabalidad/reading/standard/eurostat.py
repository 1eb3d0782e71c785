"""Eurostat, in any of its layouts: population, deaths and births by age."""

import re

import numpy as np
import pandas as pd

from cabalidad.common.age_labels import bounds
from cabalidad.common.tables import UNKNOWN, TableKind
from cabalidad.common.text import _
from cabalidad.reading.labels.label import TOTAL, read_label
from cabalidad.reading.read_context import Unreadable, excerpt, quoted
from cabalidad.reading.standard.eurostat_layouts import code_of, is_older_csv, is_sdmx, is_tsv, other_table, rows_of
from cabalidad.reading.standard.flat_table import FlatTable
from cabalidad.reading.standard.left_out import REGIONS
from cabalidad.reading.tidying.counts import SERIES, TableFragment, counts_of, group_numbers, is_blank

_DATASETS = {
    r"pjan|demo_r_d2jan|demo_pop|migr_pop|proj_\d+np": "population",
    r"magec": "deaths",
    r"fasec|fagec|fordagec|fmonth": "births",
}
_SEXES = {
    "F": "female",
    "M": "male",
    "T": "both",
    "UNK": UNKNOWN,
    "FEMALES": "female",
    "MALES": "male",
    "TOTAL": "both",
    "UNKNOWN": UNKNOWN,
}
_FLAGS = {
    "b": ("break in time series", _("break in the series")),
    "c": ("confidential", _("confidential")),
    "d": ("definition differs", _("different definition")),
    "e": ("estimated", _("estimated")),
    "f": ("forecast", _("forecast")),
    "i": ("imputed", _("imputed")),
    "n": ("not significant", _("not significant")),
    "p": ("provisional", _("provisional")),
    "r": ("revised", _("revised")),
    "s": ("eurostat estimate", _("estimated by Eurostat")),
    "u": ("low reliability", _("low reliability")),
}
"""By letter: the words that a file of labels has in its place, and what the user is told."""
_HARMLESS_FLAGS = set("cefinprs")
_NOT_DIMENSIONS = {
    *("dataflow", "structure", "structure_id", "structure_name", "action", "last update", "freq"),
    *("geo", "time_period", "sex", "age", "obs_value", "obs_flag", "conf_status"),
}
_PERSONS = ("NR", "PER", "NUMBER", "PERSON", "PERSONS")
_WHOLE = {
    "unit": _PERSONS,
    "agedef": ("COMPLET", "AGE IN COMPLETED YEARS"),
    "indic_de": ("JAN", "POPULATION ON 1 JANUARY - TOTAL"),
}
"""What stands for everyone in the dimensions where it is not TOTAL."""
_GROUPS_OF_COUNTRIES = re.compile(r"(EU|EA|EEA|EFTA)([0-9_].*)?$|Euro(pean (Union|Economic|Free)| area)")
_OPEN = "open"
_OPEN_FROM = 70
"""An open class that starts before this age is suspect."""


def recognises(flat: FlatTable) -> bool:
    return is_sdmx(flat) or is_older_csv(flat) or is_tsv(flat)


def read(flat: FlatTable) -> list[TableFragment]:
    rows = rows_of(flat)
    if rows.empty:
        return []
    flow = " ".join(text for name in ("dataflow", "structure_id") if name in rows for text in rows[name].unique())
    kind = _kind(flow or flat.context.place, rows, flat)
    flat.announce("Eurostat", kind)
    rows = _of_everyone(_without_groups_of_countries(rows, flat), kind, flat)
    counts = counts_of(
        area=rows["geo"],
        period=flat.periods(rows["time_period"], kind, each_year=(1, 1)),
        sex=flat.coded(rows["sex"], lambda text: _SEXES.get(code_of(text).upper())) if "sex" in rows else "both",
        age=flat.coded(rows["age"], _age) if "age" in rows else TOTAL,
        measure=kind.values[0],
        row=rows.index,
        **flat.numbers(rows, ["obs_value"], missing=("", ":"), grouped=is_older_csv(flat))["obs_value"],
    )
    if "obs_flag" in rows:
        _pass_on_flags(rows[(rows["obs_flag"] != "") & counts["value"].notna().to_numpy()], kind, flat)
    return flat.tidied(_with_open_ages(counts, kind, flat), kind)


def _kind(name: str, rows: pd.DataFrame, flat: FlatTable) -> TableKind:
    known = next((kind for code, kind in _DATASETS.items() if re.search(code, name, re.I)), None)
    other_dataset = not known and not flat.context.settings.table and re.search(r"(demo|estat)[_:]\w", name, re.I)
    counted = "unit" not in rows or any(code_of(text).upper() in _PERSONS for text in rows["unit"].unique())
    if ("age" not in rows and known != "births") or other_dataset or not counted:
        raise other_table()
    measure = read_label(name).measure
    return flat.kind(known or (measure if measure in _DATASETS.values() else None))


def _without_groups_of_countries(rows: pd.DataFrame, flat: FlatTable) -> pd.DataFrame:
    is_group = rows["geo"].isin([text for text in rows["geo"].unique() if _GROUPS_OF_COUNTRIES.match(text)])
    if flat.context.areas.wanted or is_group.all():
        return rows
    return flat.left_out.without(rows, is_group, REGIONS, "country_groups_passed_over")


def _of_everyone(rows: pd.DataFrame, kind: TableKind, flat: FlatTable) -> pd.DataFrame:
    """Keeps only the total of any further dimension, such as citizenship. Categories overlap, so none are added."""
    key = [name for name in ("geo", "time_period", "sex", "age") if name in rows]
    without_total = []
    for name in rows.columns.difference(list(_NOT_DIMENSIONS)):
        wanted = ("TOTAL", *_WHOLE.get(name, ()))
        whole = [text for text in rows[name].unique() if code_of(flat.context.relabelled(text)).upper() in wanted]
        if whole:
            reason = _("They are of other categories of {name} than “{whole}”.", name=name, whole=excerpt(whole[0]))
            rows = flat.left_out.without(rows, ~rows[name].isin(whole), reason)
        else:
            without_total.append(name)
    for name in without_total:
        categories = [text for text in rows[name].unique() if text]
        if len(categories) == 1:
            seen = _(
                "The table is of a single category of {name}, “{category}”, and may not cover everyone.",
                name=name,
                category=excerpt(categories[0]),
            )
            flat.context.warn("partial_table", seen, "ignore = true", table=kind.name)
        elif len(rows.drop_duplicates([*key, name])) > len(rows.drop_duplicates(key)):
            seen = _(
                "The table has several categories of {name} and not their total. Download it with the total, or "
                "name the one category that is to be read.",
                name=name,
            )
            raise Unreadable(seen, *(f'labels = {{ {quoted(text)} = "total" }}' for text in categories[:4]))
    return rows


def _age(text: str) -> str | None:
    code = code_of(text).upper()
    if match := re.fullmatch(r"Y(_LT|_GE)?([0-9]+(?:-[0-9]+)?)", code):
        return read_label({"_LT": "<", "_GE": ">=", None: ""}[match[1]] + match[2]).age
    if code == "Y_OPEN" or code.startswith("OPEN"):
        return _OPEN
    return {"TOTAL": TOTAL, "UNK": UNKNOWN, "UNKNOWN": UNKNOWN}.get(code) or read_label(text).age


def _with_open_ages(counts: pd.DataFrame, kind: TableKind, flat: FlatTable) -> pd.DataFrame:
    """Y_OPEN starts after the last age that has a value, which differs between countries and years."""
    ends = counts["age"].map({label: (bounds(label) or (0, float("nan")))[1] for label in counts["age"].unique()})
    blank = is_blank(counts)
    closed = ends.where(~blank & (ends < float("inf")))
    series = group_numbers(counts, SERIES)
    last = closed.groupby(series).transform("max")
    is_open = (counts["age"] == _OPEN) & last.notna() & ~blank
    labels = counts["age"].mask(is_open, (last[is_open] + 1).astype(int).astype(str) + "+")
    # Tables of groups list every grouping that any country uses, and leave the others empty.
    unused = blank & (
        (ends > last) | counts["age"].isin([age for age in counts["age"].unique() if re.search("[-+]", age)])
    )
    # A country that sent no ages still has a total, or a zero for the unknown ones.
    has_total = (~blank & (counts["age"] == TOTAL)).groupby(series).transform("any")
    has_open = (~blank & np.isinf(ends)).groupby(series).transform("any")
    unused |= last.isna() & ~has_open & ((blank & has_total) | ((counts["age"] == UNKNOWN) & (counts["value"] == 0)))
    if (early := is_open & (last < _OPEN_FROM - 1)).any():
        seen = _(
            "The open-ended age class was read as {age}, since no later age has a figure. That is wrong if the "
            "download left out some ages.",
            age=labels[early].iloc[0],
        )
        flat.context.warn("open_age_assumed", seen, table=kind.name, row=int(counts["row"][early].iloc[0]))
    return counts.assign(age=labels)[~unused & (labels != _OPEN)]


def _pass_on_flags(rows: pd.DataFrame, kind: TableKind, flat: FlatTable) -> None:
    flagged = rows[["geo", "time_period", "obs_flag"]].drop_duplicates()
    years: dict[tuple[str, str], set[str]] = {}
    for area, year, flags in flagged.itertuples(index=False):
        for flag in _flags_in(flags):
            years.setdefault((flag, area), set()).add(year)
    several = flagged["geo"].nunique() > 1
    for (flag, area), own in sorted(years.items()):
        meaning = _FLAGS[flag][1] if flag in _FLAGS else excerpt(flag)
        seen = _("Eurostat flags figures of {years} as: {flag}.", years=sorted(own), flag=meaning)
        tell = flat.context.note if flag in _HARMLESS_FLAGS else flat.context.warn
        tell("source_note", seen, table=kind.name, area=area if several else "")


def _flags_in(text: str) -> list[str]:
    """Splits `bep` into letters, or labels at their commas. A flag that is not known is given as it is written."""
    code = code_of(text).strip()
    if re.fullmatch("[a-z]{1,5}", code):
        return list(code)
    return [
        next((letter for letter, (words, _meaning) in _FLAGS.items() if words in part.lower()), part.strip())
        for part in re.sub(r"\(.*?\)", "", code).split(",")
    ]
