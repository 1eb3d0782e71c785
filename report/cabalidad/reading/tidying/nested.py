"""Sheets of one file that count the same people or events: by sex and together, by region and by district."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pandas as pd

from cabalidad.common.nesting import Nesting, some_of
from cabalidad.common.tables import UNKNOWN, TableKind
from cabalidad.common.text import _
from cabalidad.reading.area_choice import spelling_key
from cabalidad.reading.labels.vocabulary import folded
from cabalidad.reading.read_context import ReadContext, excerpt, quoted
from cabalidad.reading.tidying.counts import TableFragment, counts_in_fragment, sums_by
from cabalidad.reading.tidying.likeness import are_alike
from cabalidad.reading.tidying.totals import Totals, rounding_of
from cabalidad.reading.tidying.wholes import wholes_among

WHOLE = "Total"
"""The name of an area that has no other."""
SAME_EVENTS = 0.02
"""How far apart two totals of the same events may be."""
_VERY_NEAR = 1e-3
"""Two lists of areas that share no names, and whose totals are this close, divide the same people."""
_MOST_BEYOND = 1.15
"""A table without ages gives way to one with ages, unless it counts more than this many times as much."""
_MOST_LEFT_OUT = 0.1
_FEW_AREAS = 4
_CELL = ["period", "sex", "part", "age"]
_CHECKED = _("It was checked against another table of the same people or events.")


def as_parent(name: str, taken: Collection[str]) -> str:
    """A region needs a name that none of its districts has."""
    while name in taken:
        name += " (total)"
    return name


def warn_of_outsiders(names: list[str], kind: TableKind, context: ReadContext) -> None:
    seen = _(
        "These areas are outside the sum that all the others make up: {areas}. If they lie within those, their people "
        "are counted twice.",
        areas=some_of(names),
    )
    context.warn("area_assumed", seen, table=kind.name)


def warn_of_suspect(name: str, kind: TableKind, context: ReadContext) -> None:
    seen = _(
        "“{name}” is so large that it may be the whole of other areas. If so, their people are counted twice.",
        name=excerpt(name),
    )
    context.warn("area_assumed", seen, f'labels = {{ {quoted(name)} = "total" }}', table=kind.name)


def families(fragments: list[TableFragment]) -> Iterator[list[TableFragment]]:
    """Yields the office tables of one kind that one file has, where it has several."""
    found = defaultdict(list)
    for fragment in fragments:
        if fragment.context.ledger.is_whole:
            found[fragment.context.file, fragment.kind.name].append(fragment)
    return (family for family in found.values() if len(family) > 1)


def without_sums_of_sexes(fragments: list[TableFragment]) -> list[TableFragment]:
    """Leaves out a table of both sexes that is the sum of a table of females and one of males."""
    kept = {}
    for family in families(fragments):
        counts = {fragment: counts_in_fragment(fragment) for fragment in family}
        every = pd.concat(counts.values())
        apart = every[every["sex"].isin(["female", "male"])]
        by = ["area", "period"]
        sums = apart.groupby(by).agg(sum=("value", "sum"), sexes=("sex", "nunique"), ages=("age", "nunique"))
        for fragment in (
            fragment for fragment in family if fragment.kind.sexes_add_up and set(counts[fragment]["sex"]) == {"both"}
        ):
            own = counts[fragment].groupby(by).agg(value=("value", "sum"), rows=("age", "nunique")).join(sums)
            slack = rounding_of(every["value"]) * 3 * own["rows"] + 1e-4 * own["value"]
            is_sum = (own["sexes"] == 2) & (own["ages"] >= own["rows"]) & (abs(own["value"] - own["sum"]) <= slack)
            # An area that is spelled otherwise must not be left behind alone, where it would pass for a new one.
            summed = own[is_sum.groupby("period").transform("all")]
            if len(summed):
                fragment.context.note(
                    "repeated_table", _("The table is the sum of those of each sex, which were read.")
                )
                kept[fragment] = _without(fragment, pd.MultiIndex.from_frame(counts[fragment][by]).isin(summed.index))
    return _replaced(fragments, kept)


def most_useful(fragments: list[TableFragment]) -> list[TableFragment]:
    """Of the tables that divide the same total in different ways, keeps the best and checks the others against it."""
    kept: dict[TableFragment, TableFragment] = {}
    for family in families(fragments):
        best: list[_Crossing] = []
        for table in sorted(map(_Crossing, family), key=lambda table: table.usefulness, reverse=True):
            for better in best:
                if periods := table.periods_shared_with(better):
                    _check(
                        table.fragment,
                        better.fragment,
                        *([crossing.sums[at] for at in periods] for crossing in (table, better)),
                    )
                    _nest(better.fragment.context, table.counts_in(periods), better.counts_in(periods))
                    kept[table.fragment] = _without(kept.get(table.fragment, table.fragment), table.leave_out(periods))
            best.append(table)
    return _replaced(fragments, kept)


def without_wholes(fragments: list[TableFragment]) -> list[TableFragment]:
    """Leaves out the sheet of a country or a region, where other sheets have its parts."""
    kept = {}
    for family in families(fragments):
        if not all("area" in fragment.cells for fragment in family) or family[0].context.areas.wanted:
            continue
        counts = pd.concat([counts_in_fragment(fragment) for fragment in family])
        members, names = pd.factorize(counts["area"])
        unit = family[0].context.unit  # they are in persons by now
        rounding = unit * Totals.of(counts["value"] / unit, family[0].kind, family[0].context).rounding
        found = wholes_among(counts, members, _CELL, rounding)
        parents = {names[part]: names[whole] for part, whole in sorted(found.parents.items())}
        spare = [names[member] for member in sorted(found.other_parts)]
        divided = counts.assign(area=counts["area"].map(parents)).dropna(subset="area")[["area", "period"]]
        family[0].context.parents.update(parents)
        outside = [names[member] for member in found.outside]
        for fragment in family:
            own = counts_in_fragment(fragment)[["area", "period"]]
            is_whole = pd.MultiIndex.from_frame(own).isin(pd.MultiIndex.from_frame(divided))
            kept[fragment] = _without(fragment, is_whole | own["area"].isin(spare).to_numpy())
            if outside and (own["area"] == outside[0]).any():
                warn_of_outsiders(outside, fragment.kind, fragment.context)
            if found.suspect is not None and (own["area"] == names[found.suspect]).any():
                warn_of_suspect(names[found.suspect], fragment.kind, fragment.context)
    return _replaced(fragments, kept)


def without_inner_versions(fragments: list[TableFragment]) -> list[TableFragment]:
    """Of `France` and `France métropolitaine`, keeps the one that has a few more people in every period."""
    kept = {}
    for family in families(fragments):
        tables = [_Crossing(fragment) for fragment in family if "area" in fragment.cells]
        lone = [table for table in tables if len(table.areas) == 1]
        for table, other in permutations(lone, 2) if len(tables) == 2 else ():
            if _is_inner_version(table, other):
                seen = _(
                    "The table counts most of the people of {other}, which was read.",
                    other=other.fragment.context.place,
                )
                context = table.fragment.context
                context.warn("repeated_table", seen, f"sheet = {quoted(context.sheet)}", table=table.fragment.kind.name)
                kept[table.fragment] = _without(table.fragment, np.ones(len(table.counts), bool))
        _warn_of_lone_areas(lone, [table for table in tables if len(table.areas) > _FEW_AREAS])
    return _replaced(fragments, kept)


def _warn_of_lone_areas(lone: list["_Crossing"], lists: list["_Crossing"]) -> None:
    """The arithmetic has not shown how a lone area relates to a table of many."""
    for table, other in product(lone, lists):
        if table.areas.isdisjoint(other.areas) and table.sums.keys() & other.sums.keys():
            seen = _(
                "“{name}” was read as one more area beside those of {other}. If it overlaps them, people are "
                "counted twice.",
                name=excerpt(min(table.areas)),
                other=other.fragment.context.place,
            )
            table.fragment.context.warn("area_assumed", seen, "ignore = true", table=table.fragment.kind.name)


def _is_inner_version(table: "_Crossing", other: "_Crossing") -> bool:
    name, other_name = (folded(min(crossing.areas)) for crossing in (table, other))
    shares = [total / other.sums[period] for period, total in table.sums.items() if other.sums.get(period)]
    is_named_so = name.startswith(other_name + " ") and table.sexes == other.sexes
    return is_named_so and bool(shares) and all(1 - _MOST_LEFT_OUT < share <= 1 for share in shares)


def parents_found(contexts: list[ReadContext], fragments: list[TableFragment]) -> dict[str, str]:
    """Gives the nesting that the sheets show for the areas that were read. Where two differ, the first holds."""
    names = [name for fragment in fragments if "area" in fragment.cells for name in fragment.cells["area"].unique()]
    spelled = {spelling_key(name): name for name in names}
    given = set(names)

    def as_read(name: str) -> str:
        return name if name in given else spelled.setdefault(spelling_key(name), name)

    read = {id(fragment.context) for fragment in fragments}
    links: dict[str, str] = {}
    for context in sorted(contexts, key=lambda context: id(context) not in read):
        for area, parent in ((as_read(area), as_read(parent)) for area, parent in context.parents.items()):
            if area not in (parent, *Nesting(links).above(parent)):
                links.setdefault(area, parent)
    needed = given.union(*(Nesting(links).above(name) for name in given))
    return {area: parent for area, parent in links.items() if area in needed}


class _Crossing:
    """One table, as far as it is not yet known to repeat a better one."""

    def __init__(self, fragment: TableFragment) -> None:
        self.fragment, self.counts = fragment, counts_in_fragment(fragment)
        self.sums: dict[str, float] = {str(period): total for period, total in sums_by(self.counts, ["period"]).items()}
        self.areas, self.sexes = set(self.counts["area"].unique()), set(self.counts["sex"].unique()) - {UNKNOWN}
        self.has_ages = self.counts["age"].nunique() > 2

    @property
    def usefulness(self) -> tuple[int, ...]:
        """Ages matter most to the methods, then sexes, then areas, then detail. Births are of use without their sex."""
        ages, areas, by_sex = self.counts["age"].nunique(), len(self.areas), self.sexes != {"both"}
        has_areas = areas > 1 and not self.fragment.context.guessed_areas
        needs_sex = by_sex and self.fragment.kind.name != "births"
        return self.has_ages, needs_sex, has_areas, areas if has_areas else -areas, ages, by_sex

    def periods_shared_with(self, other: "_Crossing") -> list[str]:
        """Gives the periods in which the two count the same people or events."""
        sizes = sorted([len(self.areas), len(other.areas)])
        is_one_sex = any(sexes in ({"female"}, {"male"}) for sexes in (self.sexes, other.sexes))
        if (self.areas, self.sexes) == (other.areas, other.sexes) or (is_one_sex and self.sexes != other.sexes):
            return []  # merging takes each series once
        if sizes == [1, 1] and self.areas != other.areas:
            return self._periods_of_one_place(other)
        is_likely = "" in self.areas | other.areas or len(self.areas & other.areas) * 2 >= sizes[0] > 1
        if other.has_ages and not self.has_ages and sizes[1] > 1:  # it may list a whole whose parts were not found
            largest = sums_by(self.counts, ["period", "area"]).groupby("period").max()
            self.sums |= {period: total for period, total in other.sums.items() if largest.get(period) == total}
        is_side_table = other.has_ages and not self.has_ages
        if is_side_table and is_likely and sizes[1] > 1:  # it may count some of the events only, such as twins
            return [period for period, total in self.sums.items() if total <= _MOST_BEYOND * other.sums.get(period, -1)]
        is_likely |= sizes[0] > 1 and not are_alike(self.fragment.context, other.fragment.context)
        near = SAME_EVENTS if is_likely and sizes[1] > 1 else _VERY_NEAR if sizes[0] > 1 else 1e-9
        return [
            period
            for period, total in self.sums.items()
            if period in other.sums and (is_likely or total >= 100) and abs(total - other.sums[period]) <= near * total
        ]

    def _periods_of_one_place(self, other: "_Crossing") -> list[str]:
        """Two names are of one place if the same people are given under both, in other age groups."""
        shared = [period for period in self.sums if period in other.sums]
        are_equal = all(abs(self.sums[period] - other.sums[period]) <= 1e-6 * self.sums[period] for period in shared)
        is_regrouped = set(self.counts["age"]) != set(other.counts["age"])
        return (
            shared if are_equal and is_regrouped and min(map(self.sums.__getitem__, shared), default=0) > 1000 else []
        )

    def counts_in(self, periods: list[str]) -> pd.DataFrame:
        return self.counts[self.counts["period"].isin(periods)]

    def leave_out(self, periods: list[str]) -> np.ndarray:
        """Tells which of the remaining rows are of these periods."""
        dropped = self.counts["period"].isin(periods).to_numpy()
        self.counts = self.counts[~dropped]
        self.sums = {period: total for period, total in self.sums.items() if period not in periods}
        return dropped


def _check(fragment: TableFragment, better: TableFragment, its_sums: list[float], other_sums: list[float]) -> None:
    lines = [f"sheet = {quoted(fragment.context.sheet)}"] if fragment.context.sheet != better.context.sheet else []
    if np.allclose(its_sums, other_sums, rtol=1e-4, atol=0.5):
        seen = _(
            "The table has the same total as {other}, which has more detail and was read.", other=better.context.place
        )
        fragment.context.note("repeated_table", seen, *lines, table=fragment.kind.name)
    else:
        seen = _(
            "The table adds up to {own:,.0f}, and {other}, which has more detail and was read, to {sum:,.0f}.",
            own=float(sum(its_sums)),
            other=better.context.place,
            sum=float(sum(other_sums)),
        )
        fragment.context.warn("repeated_table", seen, *lines, table=fragment.kind.name)


def _nest(context: ReadContext, coarse: pd.DataFrame, fine: pd.DataFrame) -> None:
    """Gives the areas of the better table the regions, or the whole, that the other has."""
    known, names = context.parents, list(dict.fromkeys(fine["area"]))
    if len(names) <= coarse["area"].nunique() or coarse["age"].nunique() < 3 or context.areas.wanted:
        return
    tops = [name for name in dict.fromkeys([*names, *known.values()]) if name not in known]
    if coarse["area"].nunique() == 1:
        name = as_parent(coarse["area"].iloc[0] or WHOLE, [*names, *known.values()])
        known.update(dict.fromkeys(tops if len(tops) > 1 else [], name))
        return
    if set(known.values()) - set(tops) or (known and len(tops) > 1):  # it has regions of its own
        return
    parts, _names = pd.factorize(fine["area"])
    regions, region_names = pd.factorize(coarse["area"])
    members = np.concatenate([regions, parts + len(region_names)])
    both = pd.concat([coarse, fine])
    both = both if set(coarse["sex"]) == set(fine["sex"]) else both.assign(sex="both")
    found = wholes_among(both, members, _CELL, rounding_of(both["value"]))
    for part, region in sorted(found.parents.items()):
        if region < len(region_names) <= part:
            name, parent = names[part - len(region_names)], as_parent(region_names[region], names)
            if name in known:
                known[parent] = known[name]
            known[name] = parent


def _without(fragment: TableFragment, dropped: np.ndarray) -> TableFragment:
    fragment.context.ledger.overrule(fragment.cells.loc[dropped, "origin"], "total", _CHECKED)
    return replace(fragment, cells=fragment.cells[~dropped])


def _replaced(fragments: list[TableFragment], kept: dict[TableFragment, TableFragment]) -> list[TableFragment]:
    return [left for fragment in fragments if len((left := kept.get(fragment, fragment)).cells)]
