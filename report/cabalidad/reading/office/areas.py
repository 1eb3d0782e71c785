"""The areas of one table: which lie within which, and a name for each that no other has."""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import pandas as pd

from cabalidad.common.text import _
from cabalidad.reading.labels.label import TOTAL
from cabalidad.reading.labels.places import are_of_two_levels
from cabalidad.reading.office.facets import role_of
from cabalidad.reading.office.parts import A_PART, LABELS, listed
from cabalidad.reading.read_context import excerpt, quoted
from cabalidad.reading.tidying.counts import GRAND_TOTAL, group_numbers
from cabalidad.reading.tidying.nested import as_parent, warn_of_outsiders, warn_of_suspect
from cabalidad.reading.tidying.totals import Totals
from cabalidad.reading.tidying.wholes import wholes_among

_FEWEST_TO_BE_THE_SAME = 10
_NEAR = 0.02
"""How far the areas whose codes begin alike may be from the area whose code that is."""


@dataclass(eq=False)
class _Area:
    labels: tuple[str, ...]
    """One for each column of areas. A region has `total` in the columns of its districts."""
    codes: tuple[str, ...]
    rows: np.ndarray
    parent: "_Area | None" = None
    parts: list["_Area"] = field(default_factory=list)
    is_printed_total: bool = False
    """Whether its labels say that it is the total of its parts. Otherwise only the numbers show it."""
    name: str = ""

    @property
    def own_name(self) -> str:
        return next((label for label in reversed(self.labels) if label != TOTAL), "")

    def take(self, part: "_Area") -> None:
        if part.parent:
            part.parent.parts.remove(part)
        part.parent = self
        self.parts.append(part)


def with_area_names(
    counts: pd.DataFrame, groups: list[str], codes: list[str], name: str, totals: Totals
) -> pd.DataFrame:
    """Adds `area`, and records the nesting. Wholes are checked, and only the largest stays, as GRAND_TOTAL.

    `groups` are the columns of areas, and `name` is that of the only area if there are none.
    """
    context = totals.context
    if not groups:
        counts = counts.assign(area=name)
        return context.picked(counts, "area") if name and not context.settings.area else counts
    counts = counts.reset_index(drop=True)
    members = _members(counts, [*groups, *codes])
    if (copies := _are_copies(counts, members, [*groups, *codes])).any():
        context.ledger.pass_over(counts.loc[copies, "origin"], _("It repeats a figure that was read."))
        counts, members = counts[~copies].reset_index(drop=True), pd.factorize(members[~copies])[0]
    first = counts.iloc[np.unique(members, return_index=True)[1]]
    rows = pd.Series(members).groupby(members).indices
    areas = [
        _Area(tuple(own[: len(groups)]), tuple(own[len(groups) :]), np.asarray(rows[at]))
        for at, own in enumerate(first[[*groups, *codes]].to_numpy().tolist())
    ]
    _nest_by_labels(areas)
    for at in (at for at, group in enumerate([*groups, *codes]) if role_of(group) == "code"):
        _nest_by_codes({(*area.labels, *area.codes)[at]: area for area in areas}, counts)
    areas, spare = _nest_by_numbers(areas, counts, totals)
    kinds = _recurring_parts(areas, totals) if len(groups) == 1 else set()
    areas, spare = [area for area in areas if area not in kinds], [*spare, *kinds]
    _name(areas)
    for area in spare:
        context.ledger.pass_over(counts["origin"].iloc[area.rows], A_PART)
    names = np.full(len(counts), "", object)
    for area in areas:
        names[area.rows] = area.name
        if not _adds_nothing(area) and (parent := _region_of(area)):
            context.parents[area.name] = parent
    counts = counts.assign(area=names)
    keep = _without_wholes(counts, areas, totals) & (names != "")
    return counts[keep] if context.settings.area else context.picked(counts[keep], "area", *groups, *codes)


def _members(counts: pd.DataFrame, groups: list[str]) -> np.ndarray:
    """Numbers the areas. A name that comes again, with most of the same ages, sexes and times, is another area's."""
    in_order = pd.DataFrame(
        {"named": group_numbers(counts, groups), "cell": group_numbers(counts, ["column", *LABELS])}
    )
    in_order = in_order.iloc[counts["origin"].to_numpy().argsort(kind="stable")]
    again = in_order.groupby(["named", "cell"], sort=False).cumcount()
    if again.any():
        name = in_order["named"]
        again = again.groupby(name.ne(name.shift()).cumsum()).cummax()
        rows = again.groupby([name, again]).transform("size")
        usual = again.groupby(name).transform("size") / (again.groupby(name).transform("max") + 1)
        again = again.where(rows > usual / 2, 0)  # a few rows given twice are a slip
    numbers = in_order.assign(again=again).groupby(["named", "again"], sort=False).ngroup()
    return np.asarray(numbers.sort_index())


def _are_copies(counts: pd.DataFrame, members: np.ndarray, groups: list[str]) -> np.ndarray:
    """Finds the areas that are given again under the same labels with the same counts, as when files were joined."""
    if members.max() == group_numbers(counts, groups).max():
        return np.zeros(len(counts), bool)
    again = counts.sort_values("origin").duplicated([*groups, "column", *LABELS, "value"]).sort_index()
    is_telling = counts["value"].groupby(members).transform("nunique") >= _FEWEST_TO_BE_THE_SAME
    return (again.groupby(members).transform("all") & is_telling).to_numpy()


def _nest_by_labels(areas: list[_Area]) -> None:
    """`Norte | Total` holds `Norte | Puerto`, and `Total | Total` holds them all."""
    with_total = {area.labels: area for area in reversed(areas) if TOTAL in area.labels}
    for area in areas if with_total else []:
        given = [at for at, label in enumerate(area.labels) if label != TOTAL]
        wider = (
            tuple(label if at in kept else TOTAL for at, label in enumerate(area.labels))
            for size in reversed(range(len(given)))
            for kept in combinations(given, size)
        )
        if parent := next(filter(None, map(with_total.get, wider)), None):
            parent.take(area)
            parent.is_printed_total = True


def _nest_by_codes(areas: dict[str, _Area], counts: pd.DataFrame) -> None:
    """`LK-11` holds `LK-1103`, and `0100` holds `0101`, if the counts bear it out. They need not add up exactly."""
    stems = {re.sub("(?:00)+$", "", code): area for code, area in areas.items() if code != TOTAL}
    parts = defaultdict(list)
    for stem, area in stems.items():
        wider = (stems[stem[:length]] for length in reversed(range(len(stem))) if stem[:length] in stems)
        if not area.parent and (whole := next(wider, None)) and not whole.is_printed_total:
            parts[whole].append(area)
    values = counts["value"].fillna(0).to_numpy()
    sums = {whole: sum(values[part.rows].sum() for part in own) for whole, own in parts.items()}
    fitting = [whole for whole in parts if abs(sums[whole] - values[whole.rows].sum()) <= _NEAR * sums[whole]]
    # Among plain numbers, 1 may be as large as 10 to 19 together by accident.
    if len(fitting) > max(0.8 * len(parts), 2):
        for whole, own in parts.items():
            for part in own if sums[whole] <= (1 + _NEAR) * values[whole.rows].sum() else []:
                whole.take(part)


def _nest_by_numbers(areas: list[_Area], counts: pd.DataFrame, totals: Totals) -> tuple[list[_Area], list[_Area]]:
    """Gives the areas to keep, and those that divide one of them a second time."""
    spare: list[_Area] = []
    families = [(None, [area for area in areas if not area.parent]), *((area, list(area.parts)) for area in areas)]
    for printed, parts in families:
        family = [*filter(None, [printed]), *parts]
        if not printed and len(family) == 2 and _are_the_same(family[0], family[1], counts):
            _settle_equals(family[0], family[1], totals)
        if len(family) < 3 or (printed and _plainly_adds_up(printed, parts, counts)):
            continue
        rows = np.concatenate([area.rows for area in family])
        members = np.repeat(np.arange(len(family)), [len(area.rows) for area in family])
        found = wholes_among(counts.iloc[rows], members, LABELS, totals.rounding, 0 if printed else None)
        for part, parent in sorted(found.parents.items()):
            if family[part] is not printed and family[parent] is not printed:
                family[parent].take(family[part])
        for area in (family[member] for member in sorted(found.other_parts) if family[member] is not printed):
            _Area((), (), rows[:0]).take(area)
            spare.append(area)
        if found.outside and not printed:
            warn_of_outsiders([family[member].own_name for member in found.outside], totals.kind, totals.context)
        if found.suspect is not None:
            warn_of_suspect(family[found.suspect].own_name, totals.kind, totals.context)
    for area in spare:
        spare += area.parts
    left_out = set(spare)
    return [area for area in areas if area not in left_out], spare


def _recurring_parts(areas: list[_Area], totals: Totals) -> set[_Area]:
    """Takes off the parts that most areas have under the same names: those are kinds of people, and no places."""
    wholes = [area for area in areas if area.parts and not any(part.parts for part in area.parts)]
    names = Counter(name for whole in wholes for name in {part.own_name for part in whole.parts})
    recurring = [name for name, count in names.items() if count > max(len(wholes) / 2, 2)]
    divided = [
        whole for whole in wholes if sum(part.own_name in recurring for part in whole.parts) * 2 > len(whole.parts)
    ]
    found = {part for whole in divided for part in whole.parts}
    for whole in divided:
        whole.parts = []
    if found:
        seen = _("Only the whole was read, and these were passed over: {names}.", names=listed(recurring))
        totals.context.note("groups_dropped", seen, table=totals.kind.name)
    return found


def _are_the_same(one: _Area, other: _Area, counts: pd.DataFrame) -> bool:
    own, others = (counts.iloc[area.rows][[*LABELS, "value"]].reset_index(drop=True) for area in (one, other))
    return own["value"].nunique() >= _FEWEST_TO_BE_THE_SAME and own.equals(others)


def _settle_equals(first: _Area, second: _Area, totals: Totals) -> None:
    """Two areas with the same counts stay two, unless their names show that they are of different levels."""
    one, other = excerpt(first.own_name), excerpt(second.own_name)
    if are_of_two_levels(first.own_name, second.own_name):
        seen = _(
            "“{whole}” and “{part}” have the same counts. They were read as a whole and its only part.",
            whole=one,
            part=other,
        )
        totals.context.warn("area_assumed", seen, table=totals.kind.name)
        first.take(second)
        return
    seen = _(
        "“{one}” and “{other}” have the same counts, and were read as two areas. If the first is the whole of the "
        "second, or a copy of it, the same people are counted twice.",
        one=one,
        other=other,
    )
    line = f'labels = {{ {quoted(first.own_name)} = "total" }}'
    totals.context.warn("area_assumed", seen, line, table=totals.kind.name)


def _plainly_adds_up(whole: _Area, parts: list[_Area], counts: pd.DataFrame) -> bool:
    values = counts["value"].to_numpy()
    return bool(np.nansum(values[whole.rows]) == sum(np.nansum(values[part.rows]) for part in parts))


def _name(areas: list[_Area]) -> None:
    smallest = [area for area in areas if not area.parts]
    inner = {area.labels: area.labels[-1] for area in smallest}
    in_full = len(set(inner.values())) < len(inner) and len({area.own_name for area in smallest}) < len(inner)
    for area in areas:
        named = [label for label in area.labels if label != TOTAL]
        area.name = (" / ".join(named) if in_full and not area.parts else area.own_name) or "Total"
    for namesakes in _namesakes(smallest):
        by_code = [f"{_own_code(area, namesakes)} {area.name}".strip() for area in namesakes]
        by_parent = [f"{area.parent.own_name} / {area.name}" if area.parent else area.name for area in namesakes]
        # Nothing else tells them apart, so their rows go on to be reported as repeats.
        distinct = next((names for names in (by_code, by_parent) if len(set(names)) == len(names)), [])
        for area, name in zip(namesakes, distinct, strict=False):
            area.name = name
    taken = {area.name for area in smallest}
    for area in (area for area in areas if area.parts):
        area.name = as_parent(area.name, taken) if area.own_name else GRAND_TOTAL
        taken.add(area.name)


def _namesakes(areas: list[_Area]) -> list[list[_Area]]:
    by_name = defaultdict(list)
    for area in areas:
        by_name[area.name].append(area)
    return [namesakes for namesakes in by_name.values() if len(namesakes) > 1]


def _own_code(area: _Area, namesakes: list[_Area]) -> str:
    telling = (
        at for at in range(len(area.codes)) if len({namesake.codes[at] for namesake in namesakes}) == len(namesakes)
    )
    return next((area.codes[at] for at in telling if area.codes[at] != TOTAL), "")


def _region_of(area: _Area) -> str:
    if not area.parent or area.parent.name == GRAND_TOTAL:
        return ""
    return _region_of(area.parent) if _adds_nothing(area.parent) else area.parent.name


def _adds_nothing(area: _Area) -> bool:
    """Tells whether this is a region of one district, which has the same name."""
    return len(area.parts) == 1 and area.parts[0].own_name.casefold() == area.own_name.casefold()


def _without_wholes(counts: pd.DataFrame, areas: list[_Area], totals: Totals) -> np.ndarray:
    """Checks each whole against its parts, and tells which rows stay. It may rename the rows of the largest."""
    wholes = [area for area in areas if area.parts]
    keep = np.ones(len(counts), bool)
    if not wholes:
        return keep
    own, within = np.full(len(counts), -1), np.full(len(counts), -1)
    for number, area in enumerate(wholes):
        own[area.rows] = number
        within[np.concatenate([part.rows for part in area.parts])] = number
    printed, parts = counts.assign(whole=own)[own >= 0], counts.assign(whole=within)[within >= 0]
    totals.check(printed, parts, ["whole", *LABELS], _("its areas"))
    # A whole stays for the years that its parts lack.
    divided = pd.MultiIndex.from_frame(printed[["whole", "period"]]).isin(
        pd.MultiIndex.from_frame(parts[["whole", "period"]])
    )
    keep[printed.index[divided]] = False
    totals.leave_out(printed[divided])
    tops = [area for area in areas if not area.parent]
    asked_for = [area.name for area in wholes if not area.is_printed_total and totals.context.areas.wanted]
    keep |= counts["area"].isin(asked_for).to_numpy()
    counts.loc[keep & (counts["area"] == GRAND_TOTAL), "area"] = "Total"
    if len(tops) == 1 and not totals.context.areas.wanted:
        shown = tops[0].rows[~keep[tops[0].rows]]
        counts.loc[shown, "area"], keep[shown] = GRAND_TOTAL, True
    return keep
