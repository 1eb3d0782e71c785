"""Finds the columns of a table of children or of parents, and works out those that it leaves implicit."""

import re
from functools import lru_cache
from itertools import combinations, islice

import pandas as pd

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _, joined
from cabalidad.reading.error_cells import errors_among, refuse_errors
from cabalidad.reading.labels.label import read_label
from cabalidad.reading.labels.numbers import rough_size
from cabalidad.reading.labels.vocabulary import folded, pattern
from cabalidad.reading.ledger import Ledger
from cabalidad.reading.office.facets import HEADING
from cabalidad.reading.office.parities import OF_CHILDREN
from cabalidad.reading.office.titles import Titles
from cabalidad.reading.read_context import ReadContext, Unreadable, UnrecognizedTable, excerpt
from cabalidad.reading.tidying.counts import KEY
from cabalidad.reading.tidying.halves import NEEDS_BOTH, is_half

CHILDREN = set(OF_CHILDREN)


_OF_WOMEN = r"\b(?:mujeres|mulheres|women|femmes|female population|(?:poblacion|populacao|population) fem[ei]nin[ae])\b"


PARENTS = {"mother_alive", "mother_dead", "father_alive", "father_dead"}


def with_complements(counts: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """Survivors from those born and those dead; respondents from those whose parent is alive and dead."""
    sums = [
        ("children_surviving", "children_born", "children_dead", -1),
        ("children_born", "children_surviving", "children_dead", 1),
        ("respondents", "mother_alive", "mother_dead", 1),
        ("respondents", "father_alive", "father_dead", 1),
        ("mother_alive", "respondents", "mother_dead", -1),
        ("father_alive", "respondents", "father_dead", -1),
    ]
    by = [name for name in KEY if name != "measure"]
    if counts["measure"].nunique() == 1:
        return counts
    spent = counts["measure"].str.endswith("_dead") | (counts["measure"] == "unknown")
    if spent.any():  # they go into the other numbers of their row
        pairs = counts[spent].merge(counts[~spent].drop_duplicates(by), on=by, suffixes=("", "_kept"))
        ledger.follow(pairs["origin"], pairs["origin_kept"])
    if set(counts["measure"]) == PARENTS:
        signs = counts["measure"].str.startswith("mother") * 2 - 1
        if ((counts["value"] * signs).groupby([counts[name] for name in by]).sum().abs() > 0.5).any():
            seen = _("The answers on mothers and those on fathers add up to different numbers of respondents.")
            letters = counts.loc[signs < 0, "column"].unique()
            raise Unreadable(seen, "columns = { " + ", ".join(f'{letter} = "ignore"' for letter in letters) + " }")
    if (unknown := counts["measure"] == "unknown").any():  # those who do not know are no respondents
        less = counts["value"].where(unknown).groupby([counts[name] for name in by]).transform("sum")
        refuse_errors(errors_among(counts.loc[unknown, "text"]))
        counts = counts.assign(value=counts["value"] - less.where(counts["measure"] == "respondents", 0))[~unknown]
    for result, one, other, sign in sums:
        present = set(counts["measure"])
        if result not in present and {one, other} <= present:
            second = counts[counts["measure"] == other].drop_duplicates(by).set_index(by)[["value", "text"]]
            pairs = counts[counts["measure"] == one].join(second.add_suffix("_other"), on=by)
            made = pairs.assign(measure=result, value=pairs["value"] + sign * pairs["value_other"])
            made["text"] = pairs["text"].mask(pairs["text"] == "", pairs["text_other"].fillna(""))
            counts = pd.concat([counts, made.drop(columns=["value_other", "text_other"])], ignore_index=True)
    return counts[~counts["measure"].str.endswith("_dead")]


@lru_cache(maxsize=1 << 10)
def is_of_some_women(text: str) -> bool:
    return bool(re.search(pattern("some_women"), folded(text)))


def children_in(cells: pd.DataFrame, titles: Titles, context: ReadContext) -> pd.DataFrame:
    stated, sexes = cells["measure"], cells["sex"]
    births = "births_last_year" if (stated == "children_born").any() else "children_born"
    measure = stated.replace(
        {"births": births, "deaths": "children_dead", "population": "women", "respondents": "women"}
    )
    recent = cells["path"].map(lambda path: any(read_label(text).says("last_year") for text in path))
    is_of_a_year = recent & measure.isin(["children_dead", "children_surviving"])
    measure = measure.mask(is_of_a_year, None)
    women = (measure.isna() | (measure == "women")) & (cells["sex"] == "female")
    some = cells["name"].map(is_of_some_women)
    women = women & ~some if women.any() else _total_of_women(cells, measure, titles)
    measure = measure.mask(some & (measure == "women"), None).mask(women, "women")
    if (
        not (measure == "children_born").any()
        and (measure == "children_surviving").any()
        and not (measure == "children_dead").any()
    ):
        measure = measure.mask(
            measure.isna() & cells["name"].map(lambda name: read_label(name).is_total), "children_born"
        )
    born = cells.loc[measure == "children_born", "name"]
    alive = born.map(lambda name: bool(re.search(r"\b(?:viv|alive|live)", folded(name))))
    if alive.any() and not any(label.sex or label.is_total for label in map(read_label, born)):
        measure = measure.mask(cells.index.isin(born.index[~alive]), None)  # "Filhos tidos" includes the stillborn
    # "Mujeres" over all the columns, or as the first of the rows, is not the sex of the children.
    named = any(read_label(name).sex for name in cells["name"].unique())
    of_mothers = women | bool(women.any() and not named and (cells["sex"] == "female").all())
    if not (sexes == "male").any():  # "Hijos tenidos por las mujeres"
        of_mothers |= cells["name"].map(lambda name: bool(re.search(_OF_WOMEN, folded(name))))
    cells = cells.assign(measure=measure, sex=cells["sex"].mask(of_mothers, "both"))
    unplaced = ~cells["measure"].isin([*CHILDREN, "women", "births_last_year"])
    spare = cells.loc[unplaced & ~some & ~is_of_a_year & (sexes != "female"), "column"].unique()
    can_be_joined = is_half(set(cells["measure"])) and not len(spare) and cells["age"].nunique() > 2
    if len(set(cells["measure"]) & CHILDREN) < 2 and not can_be_joined:
        found = "; ".join(map(excerpt, cells["name"].unique()[:8]))
        seen = joined(NEEDS_BOTH, _("Its headings are: {found}.", found=found))
        if not context.settings.table and (
            cells["column"].nunique() < 3 or not len(spare) or cells["age"].nunique() < 3
        ):
            raise UnrecognizedTable(seen)
        lacking = [name for name in ("children_born", "children_surviving") if name not in set(cells["measure"])]
        choices = islice(combinations(spare, len(lacking)), 3)
        entries = (
            ", ".join(f'{letter} = "{name}"' for letter, name in zip(own, lacking, strict=True)) for own in choices
        )
        raise Unreadable(seen, *(f"columns = {{ {entry} }}" for entry in entries))
    return named_columns(cells, unplaced, context)


def _total_of_women(cells: pd.DataFrame, measure: pd.Series, titles: Titles) -> pd.Series:
    """Under a title on women, a total that is somewhere below the children born cannot be of children."""
    total = measure.isna() & cells["name"].map(lambda name: read_label(name).is_total)
    sizes = cells["cell"].map(rough_size)
    born = sizes.where(measure == "children_born").groupby(cells["row"]).transform("max")
    return total & bool(titles.sex == "female" and (total & (sizes >= 0) & (sizes < born)).any())


def orphanhood_in(cells: pd.DataFrame, context: ReadContext) -> pd.DataFrame:
    measures = set(cells["measure"].dropna())
    measure = cells["measure"].replace({"population": "respondents"})
    # Those who know are a better denominator than a total that includes those who do not.
    if any({f"{parent}_alive", f"{parent}_dead"} <= measures for parent in ("mother", "father")):
        measure = measure.mask(cells["measure"] == "population", None)
    elif not measures & {"respondents", "population"}:
        measure = measure.mask(
            measure.isna() & cells["name"].map(lambda name: read_label(name).is_total), "respondents"
        )
    if len(measures & PARENTS) == 1:
        unknown = cells["name"].map(lambda name: read_label(name).is_unknown) & (cells["sex"] != UNKNOWN)
        measure = measure.mask(unknown & bool((measure == "respondents").any()), "unknown")
    return named_columns(cells.assign(measure=measure), ~measure.isin([*PARENTS, "respondents", "unknown"]), context)


def named_columns(cells: pd.DataFrame, unplaced: pd.Series, context: ReadContext) -> pd.DataFrame:
    """Once a column's measure is known, the other words of its heading matter only if it has a twin."""
    pass_over_columns(cells[unplaced], context)
    cells = cells[~unplaced]
    twins = cells.duplicated(["row", "measure", "sex", "when", "age"]).any()
    return cells if twins else cells.assign(**{HEADING: None})


def pass_over_columns(cells: pd.DataFrame, context: ReadContext) -> None:
    context.ledger.pass_over(cells["origin"], _("Its heading was not understood."))
    for letter, name in cells[["column", "name"]].drop_duplicates().itertuples(index=False):
        seen = _(
            "Column {column}, “{name}”, was not understood and was passed over.", column=letter, name=excerpt(name)
        )
        context.note("column_ignored", seen, f'columns = {{ {letter} = "…" }}')
