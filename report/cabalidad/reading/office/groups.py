"""Labels that are no age, sex or time: areas, or parts of a whole that are not wanted."""

from functools import reduce

import numpy as np
import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.labels.label import TOTAL, read_label
from cabalidad.reading.office.cells import HEADING
from cabalidad.reading.office.facets import GROUP
from cabalidad.reading.office.titles import Titles
from cabalidad.reading.tidying.counts import KEY, summed
from cabalidad.reading.tidying.totals import Totals
from cabalidad.reading.visit import Unreadable, excerpt, quoted

_LABELS = [name for name in KEY if name != "area"]


def with_areas(counts: pd.DataFrame, titles: Titles, totals: Totals) -> pd.DataFrame:
    """Settles every group, and leaves `area` in their place."""
    groups = [str(name) for name in counts.columns if str(name).startswith(GROUP)]
    counts = counts.assign(**{name: counts[name].fillna(TOTAL) for name in groups})
    codes = [name for name in groups if name.startswith(GROUP + "code")]
    areas: list[str] = []
    aliases: list[str] = []
    for group in sorted(groups, key=lambda name: (name not in codes, name != HEADING)):
        others = [name for name in groups if name != group and name not in aliases and name in counts]
        names = [name for name in counts[group].unique() if name != TOTAL]
        is_area = group.startswith(GROUP + "area") and not _are_categories(names)
        if counts[group].nunique() == 1:
            areas += [group] if is_area and names else []
        elif group in codes and any(_same_groups(counts, group, other) for other in others):
            aliases.append(group)
        elif not is_area and _varies_within_series(counts, group, others):
            counts = counts.drop(columns=group)
        else:
            counts, stays = _settled(counts, group, others, is_area, titles, totals)
            areas += [group] if stays else []
    counts = _without_grand_totals(counts, areas, totals)
    counts = counts.assign(area=_area_names(counts, areas) if areas else titles.area)
    if not totals.visit.settings.area and (counts["area"] != "").any():
        counts = totals.visit.areas.picked(counts, "area", *areas, *aliases)
    return counts.drop(columns=groups, errors="ignore")


def _are_categories(names: list[str]) -> bool:
    labels = [read_label(name) for name in names]
    return any(label.says("category") for label in labels) and sum(
        label.says("category", "unknown") for label in labels
    ) * 2 >= len(labels)


def _same_groups(counts: pd.DataFrame, one: str, other: str) -> bool:
    named = counts[counts[one] != TOTAL]
    return len(named.drop_duplicates([one, other])) == named[one].nunique() == named[other].nunique()


def _varies_within_series(counts: pd.DataFrame, group: str, others: list[str]) -> bool:
    """As a row number or a remark does, which tells no two counts apart."""
    series = [name for name in (*_LABELS, *others) if name != "age"]
    ages = counts[counts["age"] != TOTAL]
    return not ages.duplicated([*series, "age"]).any() and bool((ages.groupby(series)[group].nunique() > 1).any())


def _settled(
    counts: pd.DataFrame, group: str, others: list[str], is_area: bool, titles: Titles, totals: Totals
) -> tuple[pd.DataFrame, bool]:
    """The counts to keep, and whether the group is one of areas."""
    visit, by = totals.visit, [*_LABELS, *others]
    whole = counts[group] == TOTAL
    names = list(counts.loc[~whole, group].unique())
    shown = "; ".join(map(excerpt, names[:6])) + ("…" if names[6:] else "")
    categories = (
        _are_categories(names)
        or group.startswith(GROUP + "breakdown")
        or (titles.says("breakdown") and not titles.says("area") and not is_area)
    )
    if is_area:
        return counts, True
    has_whole = bool(whole.any()) and counts.loc[whole, "age"].nunique() * 2 > counts["age"].nunique()
    if has_whole:
        compared = totals.compared(counts[whole], counts[~whole], by)
        adds_up = (
            len(names) > 1 and len(compared) and np.isclose(compared["sum"].sum(), compared["value"].sum(), rtol=0.01)
        )
        if categories or not (adds_up or (titles.says("area") and group != HEADING)):
            if not categories:
                _refuse_stand_ins(counts, group, names, titles)
            seen = _("Only the whole was read, and these were passed over: {names}.", names=shown)
            (visit.note if categories else visit.warn)("groups_dropped", seen, table=totals.kind.name)
            return counts[whole], False
    elif _are_categories(names) and not titles.says("breakdown") and _are_places_of_residence(names):
        visit.note(
            "groups_summed",
            _("The table has no total, so these were added up: {names}.", names=shown),
            table=totals.kind.name,
        )
        return summed(counts[~whole], by).assign(**{group: TOTAL}), False
    elif categories or (group == HEADING and not titles.says("area") and counts["sex"].nunique() < 2):
        seen = _(
            "The figures are divided into groups that are not known as sexes, times or areas, and have no "
            "total: {names}.",
            names=shown,
        )
        raise Unreadable(seen, f'columns = {{ {counts["column"].iloc[-1]} = "…" }}', "ignore = true")
    visit.note(
        "area_assumed", _("These were taken as the names of areas: {names}.", names=shown), table=totals.kind.name
    )
    return counts, True


def _refuse_stand_ins(counts: pd.DataFrame, group: str, names: list[str], titles: Titles) -> None:
    """A strange label where a sex or a year is wanting is that sex or year misspelt, and not a part to pass over."""
    whole = counts[group] == TOTAL
    of_people = set(counts["measure"]) <= {"population", "deaths"} and titles.sex not in ("female", "male")
    lacks_sex = of_people and len(set(counts["sex"]) & {"female", "male"}) == 1
    other_times = group != HEADING and set(counts["period"]) - {TOTAL, *counts.loc[whole, "period"]}
    like_years = [name for name in names if len(name) in (3, 4, 5) and sum(map(str.isdigit, name)) > 2]
    if lacks_sex or other_times or like_years:
        name = (like_years or names)[0]
        seen = _("The label “{text}” was not understood, and its figures cannot just be left out.", text=excerpt(name))
        cell = counts[counts[group] == name].iloc[0]
        lines = [f'labels = {{ {quoted(excerpt(name))} = "…" }}']
        lines += [f'columns = {{ {cell["column"]} = "ignore" }}'] if group == HEADING else []
        raise Unreadable(seen, *lines, row=int(cell["row"]))


def _are_places_of_residence(names: list[str]) -> bool:
    """Town and country make up the whole, which cannot be known of other categories."""
    starts = [read_label(name).rest.lower() for name in names]
    return any("urb" in text for text in starts) and any("rural" in text for text in starts) and len(names) < 4


def _without_grand_totals(counts: pd.DataFrame, areas: list[str], totals: Totals) -> pd.DataFrame:
    """Innermost first, so that provinces are checked against their districts, and the country against them all."""
    for depth in reversed(range(len(areas))):
        group, outer = areas[depth], areas[:depth]
        whole = counts[group] == TOTAL
        divided = (~whole).groupby([counts[name] for name in outer]).transform("any") if outer else whole
        if counts.loc[~whole, group].nunique() > 1:
            totals.check(counts[whole], counts[~whole], [*_LABELS, *outer], _("its areas"))
            counts = counts[~(whole & divided)]
    return counts


def _area_names(counts: pd.DataFrame, areas: list[str]) -> pd.Series:
    names = counts[areas[-1]]
    if len(counts.drop_duplicates(areas)) > names.nunique():
        names = reduce(lambda outer, inner: outer + " / " + inner, (counts[name] for name in areas))
    return names.replace(TOTAL, "Total")
