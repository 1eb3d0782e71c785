"""Labels that are no age, sex or time. Each set of them is of areas, of parts of a whole, or of nothing that matters.

The numbers decide first: which labels repeat others, which lie within others, and which add up. Words decide the rest.
"""

import re
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.labels.label import TOTAL, read_label
from cabalidad.reading.labels.places import (
    are_categories,
    are_countries,
    are_levels,
    are_names,
    are_places,
    are_variants,
    is_within_another,
)
from cabalidad.reading.office.areas import with_area_names
from cabalidad.reading.office.facets import GROUP, is_heading, role_of
from cabalidad.reading.office.parts import (
    A_PART,
    LABELS,
    Division,
    listed,
    names_in,
    with_blank_as_part,
    with_other_sex,
)
from cabalidad.reading.office.titles import Titles
from cabalidad.reading.read_context import ReadContext
from cabalidad.reading.tidying.totals import Totals

_OTHER_AGES = 0.2
"""The share of their people that places would have to move to other ages, to be like the whole, is less than this."""


@dataclass
class _Groups:
    areas: list[str] = field(default_factory=list)
    codes: list[str] = field(default_factory=list)
    """They name the areas once more, and may tell namesakes apart."""
    parts: list[str] = field(default_factory=list)


def with_areas(counts: pd.DataFrame, titles: Titles, totals: Totals) -> pd.DataFrame:
    """Settles every group, and leaves `area` in their place."""
    every = [str(name) for name in counts.columns if str(name).startswith(GROUP)]
    every.sort(key=lambda group: (role_of(group) != "code", not is_heading(group)))
    in_columns = [group for group in every if role_of(group) in ("group", "breakdown")]
    blank = [group for group in in_columns if counts[group].isna().any() and not (counts[group] == TOTAL).any()]
    counts = _kept(counts.assign(**{name: counts[name].fillna(TOTAL) for name in every}), every, totals.context)
    for group in every:
        counts = with_other_sex(counts, group, [other for other in every if other != group], totals)
    groups = _sorted_out(counts, every, titles, totals)
    for group in (group for group in groups.parts if group in blank):
        others = [other for other in (*groups.areas, *groups.parts) if other != group]
        counts = with_blank_as_part(counts, group, others, totals)
    for at, group in enumerate(groups.parts):
        others = [*groups.areas, *groups.codes, *groups.parts[at + 1 :]]
        counts = Division(counts, group, others, titles, totals).as_one()
    areas = [group for group in every if group in groups.areas]
    counts = with_area_names(counts, areas, groups.codes, titles.area, totals)
    return counts.drop(columns=every)


def _kept(counts: pd.DataFrame, groups: list[str], context: ReadContext) -> pd.DataFrame:
    """Applies `keep`, and leaves out what is "of which"."""
    for group in groups:
        if within := [name for name in counts[group].unique() if is_within_another(name) and not context.keeps(name)]:
            seen = _("These lie within others, and were passed over: {names}.", names=listed(within))
            context.note("groups_dropped", seen)
            context.ledger.pass_over(counts.loc[counts[group].isin(within), "origin"], A_PART)
            counts = counts[~counts[group].isin(within)]
    for group in groups if context.settings.keep else []:
        if wanted := [name for name in counts[group].unique() if context.keeps(name)]:
            kept = counts[group].isin(wanted)
            context.ledger.pass_over(counts.loc[~kept, "origin"], _("study.toml leaves it out."))
            counts = counts[kept]
    return counts


def _sorted_out(counts: pd.DataFrame, every: list[str], titles: Titles, totals: Totals) -> _Groups:
    labels = counts[every].drop_duplicates() if every else counts[:0]
    names = {group: names_in(labels[group]) for group in every}
    named = [group for group in every if role_of(group) == "area" and names[group] and not are_categories(names[group])]
    named = [group for group in named if len(every) == 1 or len(names[group]) == 1 or not are_levels(names[group])]
    varying = [group for group in every if labels[group].nunique() > 1]
    found = _Groups([group for group in named if group not in varying])
    for group in (group for group in named if group in varying):
        # By residence and by occurrence: the same places twice over.
        again = any(
            _are_crossed(labels, group, other) and _overlap(names[group], names[other]) for other in found.areas
        )
        (found.parts if again else found.areas).append(group)
    rest = [group for group in varying if group not in named]
    for group in rest[::-1]:
        others = [other for other in varying if other != group]
        if any(_repeats(labels, group, other) for other in others if _is_better_name(other, group, names)):
            found.codes.append(group)
        elif not _tells_nothing(counts, group, others, names[group]):
            continue
        rest.remove(group)
        varying.remove(group)
    if not any(group in varying for group in found.areas):
        found.areas += (chosen := _areas_among(counts, rest, names, titles, totals))
        rest = [group for group in rest if group not in chosen]
    levels = [group for group in found.areas if group in varying]
    for group in rest:
        if (
            not levels
            or len(names[group]) < 2
            or _is_of_parts(group, names[group])
            or _are_crossed(labels, group, *levels)
        ):
            found.parts.append(group)
        elif role_of(group) == "code" or not are_names(names[group]):
            found.codes.append(group)
        else:
            found.areas.append(group)
    # Where a column of codes tells namesakes apart in a list without totals, it is a part of every name.
    has_totals = (labels[levels] == TOTAL).any(axis=None)
    if levels and found.codes and not has_totals and counts.duplicated([*LABELS, levels[-1], *found.parts]).any():
        in_columns = [code for code in found.codes if code.startswith(f"{GROUP}code ")]
        found.areas += [code for code in in_columns if len(names[code]) > len(names[levels[-1]])]
        found.codes = [code for code in found.codes if code not in found.areas]
    # Codes are needed where names are not enough, and a row's number is no code.
    has_namesakes = bool(found.codes) and counts.duplicated([*LABELS, *found.areas, *found.parts]).any()
    found.codes = [
        group
        for group in found.codes
        if levels and (has_namesakes or any(_repeats(labels, group, level) for level in levels))
    ]
    return found


def _is_better_name(one: str, other: str, names: dict[str, list[str]]) -> bool:
    """Of two columns that say the same, the one with words is kept, and else the first."""

    def rank(group: str) -> tuple[bool, bool, int]:
        return role_of(group) == "area", are_names(names[group]), -list(names).index(group)

    return rank(one) > rank(other)


def _repeats(labels: pd.DataFrame, one: str, other: str) -> bool:
    named = labels[labels[one] != TOTAL]
    return len(named.drop_duplicates([one, other])) == named[one].nunique() == named[other].nunique()


def _are_crossed(labels: pd.DataFrame, group: str, *others: str) -> bool:
    """Every province has women of each schooling, whereas a district lies in one province."""
    named = labels[(labels[[group, *others]] != TOTAL).all(axis="columns")]
    pairs = len(named.drop_duplicates([group, *others]))
    return pairs >= 1.5 * max(named[group].nunique(), len(named.drop_duplicates(list(others))), 1)


def _overlap(one: list[str], other: list[str]) -> bool:
    return len(set(one) & set(other)) * 2 > max(len(one), len(other))


def _tells_nothing(counts: pd.DataFrame, group: str, others: list[str], names: list[str]) -> bool:
    """A row's number, a remark or the code of an age tells no two counts apart."""
    series = [name for name in (*LABELS, *others) if name != "age"]
    ages = counts[counts["age"] != TOTAL]
    ages = ages if len(ages) else counts
    if ages.duplicated([*series, "age"]).any():
        return False
    if (
        is_heading(group)
        and {"female", "male"} <= set(counts["sex"][counts[group] != TOTAL])
        and _repeats(counts, "sex", group)
    ):
        return True  # the sexes in a second language
    if (ages.groupby(series, sort=False)[group].nunique() > 1).any():
        return True
    if others and are_levels(names):
        return True
    # Two countries may each have a year of their own.
    return not are_names(names) and role_of(group) in ("group", "breakdown")


def _is_of_parts(group: str, names: list[str]) -> bool:
    return role_of(group) in ("breakdown", "parity", "variant") or are_categories(names) or are_variants(names)


def _areas_among(
    counts: pd.DataFrame, groups: list[str], names: dict[str, list[str]], titles: Titles, totals: Totals
) -> list[str]:
    """Gives the group that is of areas although no heading says so, if something else does."""
    context = totals.context
    groups = [group for group in groups if not _is_of_parts(group, names[group]) or context.settings.groups == "areas"]
    if groups and context.settings.groups:
        context.use("groups")
        groups.sort(key=lambda group: _is_of_parts(group, names[group]))
        return groups[:1] if context.settings.groups == "areas" else []
    has_whole = {group: bool((counts[group] == TOTAL).any()) for group in groups}
    groups = [group for group in groups if len(names[group]) > 1 or not has_whole[group]]
    in_title = titles.says("area") and not titles.area
    if titles.says("breakdown") and not titles.says("area"):  # countries may be nationalities
        groups = [group for group in groups if not (has_whole[group] and are_countries(names[group]))]
    told = [group for group in groups if are_places(names[group]) or role_of(group) == "code"]
    told = told or [group for group in groups if in_title and (are_names(names[group]) or role_of(group) == "section")]
    likely = [
        group
        for group in groups
        if not titles.says("breakdown")
        and (are_names(names[group]) or _are_codes(names[group]))
        and (not is_heading(group) or _may_head_areas(counts, names[group], has_whole[group]))
        and _have_all_ages(counts, group)
        and not Division(counts, group, [], titles, totals).are_versions(0.98, 0.5)
    ]
    if not (told or likely):
        return []
    if told and all(role_of(group) == "code" for group in told):
        # Codes may start again in each province, so a longer list of names beside them is the better guide.
        longest = max(len(names[group]) for group in told)
        told = [group for group in groups if are_names(names[group]) and len(names[group]) > longest] or told
    group = max(told or likely, key=lambda group: len(names[group]))
    seen = _("These were taken as the names of areas: {names}.", names=listed(names[group]))
    (context.note if told else context.warn)("area_assumed", seen, 'groups = "parts"', table=totals.kind.name)
    context.guessed_areas |= not told
    return [group]


def _are_codes(names: list[str]) -> bool:
    """A mere 1 and 2 may as well be the sexes."""
    return all(re.fullmatch(r"\d+|[A-Z]{2,3}\d*", name) for name in names) and (len(names) > 2 or len(names[0]) > 1)


def _may_head_areas(counts: pd.DataFrame, names: list[str], has_whole: bool) -> bool:
    """A few strange headings are more often the sexes in another language, or kinds of people or of deaths."""
    is_divided = not has_whole and counts["sex"].nunique() > 1
    return (len(names) > 7 or is_divided) and not any(name.islower() for name in names)


def _have_all_ages(counts: pd.DataFrame, group: str) -> bool:
    """Places have people of every age in much the same shares. Pupils, widows and causes of death do not."""
    aged = counts[(counts[group] != TOTAL) & counts["age"].map(_is_age)]
    if aged.empty:
        return True
    table = aged.pivot_table("value", group, "age", "sum", fill_value=0).abs().to_numpy()
    expected = np.outer(table.sum(axis=1), table.sum(axis=0)) / max(table.sum(), 1)
    beyond_chance = (abs(table - expected) - np.sqrt(expected)).clip(0)
    return bool(beyond_chance.sum() / 2 <= _OTHER_AGES * table.sum())


def _is_age(label: str) -> bool:
    return bool(read_label(label).age)
