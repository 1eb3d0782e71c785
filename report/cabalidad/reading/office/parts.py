"""A division of people or events by something other than place, of which only the whole is wanted."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from cabalidad.common.text import _, joined
from cabalidad.reading.labels.label import TOTAL, read_label
from cabalidad.reading.labels.places import (
    LAST_WEEK,
    are_all_months,
    are_all_weeks,
    are_categories,
    are_town_and_country,
    are_variants,
)
from cabalidad.reading.office.facets import is_heading, role_of
from cabalidad.reading.office.titles import Titles
from cabalidad.reading.read_context import Unreadable, excerpt, quoted
from cabalidad.reading.tidying.counts import KEY, is_blank, summed
from cabalidad.reading.tidying.totals import Totals
from cabalidad.reading.tidying.wholes import wholes_among

LABELS = [name for name in KEY if name != "area"]
_SLIPS = 0.15
"""In a listing of cases, up to this share of the rows may repeat the labels of another, and are added to it."""
A_PART = _("It is a part of a whole that was read.")


def names_in(labels: pd.Series) -> list[str]:
    return [name for name in labels.unique() if name != TOTAL]


def listed(names: Sequence[str]) -> str:
    return "; ".join(map(excerpt, names[:6])) + ("…" if names[6:] else "")


def with_blank_as_part(counts: pd.DataFrame, group: str, others: list[str], totals: Totals) -> pd.DataFrame:
    """Rows without a label are the total if they could be. If they are smaller than the others, they are the rest."""
    blank = counts[group] == TOTAL
    by = [*LABELS, *others]
    compared = totals.compared(counts[~blank], counts[blank], by)
    if len(compared) == (~blank).sum() and (compared["sum"] >= compared["value"]).all():
        return counts
    return counts.assign(**{group: counts[group].mask(blank, "—")})


def with_other_sex(counts: pd.DataFrame, group: str, others: list[str], totals: Totals) -> pd.DataFrame:
    """A strange label is the sex that the table lacks, if the two add up to the total in nearly every cell."""
    names = names_in(counts[group])
    if len(names) != 1 or len(lacking := {"female", "male"} - set(counts["sex"].unique())) != 1:
        return counts
    strange = counts[group] == names[0]
    is_part, by = strange | (counts["sex"] != "both"), [name for name in (*LABELS, *others) if name != "sex"]
    compared = totals.compared(counts[~is_part], counts[is_part], by)
    share = counts.loc[strange, "value"].sum() / max(compared["value"].sum(), 1)
    if len(compared) < 3 or compared["agrees"].mean() < 0.9 or not 0.25 < share < 0.75:
        return counts
    sex = lacking.pop()
    seen = _(
        "“{text}” was not understood. It was read as the other sex, because the two add up to the total.",
        text=excerpt(names[0]),
    )
    totals.context.note("label_assumed", seen, table=totals.kind.name, sex=sex)
    return counts.assign(sex=counts["sex"].mask(strange, sex), **{group: TOTAL})


@dataclass(frozen=True, eq=False)
class Division:
    counts: pd.DataFrame
    group: str
    others: list[str]
    """The groups that are still to be settled."""
    titles: Titles
    totals: Totals

    def as_one(self) -> pd.DataFrame:
        """Gives the whole: the one that is printed under whatever name, or else the sum of the parts."""
        counts, group = self.counts, self.group
        if counts[group].nunique() == 1:
            return counts
        members, labels = pd.factorize(counts[group])
        printed = list(labels).index(TOTAL) if TOTAL in labels else None
        found = wholes_among(counts, members, self._by, self.totals.rounding, printed)
        tops = found.tops(len(labels))
        is_top = pd.Series(np.isin(members, tops), counts.index)
        whole = is_top if len(tops) == 1 else counts[group] == self._named_whole()
        if counts.loc[whole, "age"].nunique() * 2 > counts["age"].nunique():
            kept = self._printed_whole(whole, adds_up=len(tops) == 1)
        else:
            # A whole without ages cannot stand for its parts.
            ageless = set(members[whole])
            is_needed = is_top | np.isin(members, [part for part, over in found.parents.items() if over in ageless])
            self.totals.context.ledger.pass_over(counts.loc[~is_needed, "origin"], A_PART)
            kept = self._sum(counts[is_needed & ~whole], counts[whole])
        return kept.assign(**{group: TOTAL})

    def are_versions(self, ratio: float, share: float) -> bool:
        """Variants of a projection, or a first and a revised count, are within `ratio` in over `share` of the cells."""
        parts = self.counts[self.counts[self.group] != TOTAL]
        cells = parts.groupby(self._by, sort=False)["value"].agg(["min", "max", "size"])
        cells = cells[(cells["size"] > 1) & (cells["max"] >= 100)]
        return len(cells) > 2 and bool((cells["min"] > ratio * cells["max"]).mean() > share)

    @property
    def _by(self) -> list[str]:
        return [*LABELS, *self.others]

    @cached_property
    def _names(self) -> list[str]:
        return names_in(self.counts[self.group])

    @cached_property
    def _is_known(self) -> bool:
        """Tells whether something says that these are kinds of people or events."""
        if self.totals.context.settings.groups == "parts":
            self.totals.context.use("groups")
            return True
        is_named = role_of(self.group) in ("breakdown", "parity", "area") or self.titles.says("breakdown")
        return is_named or are_categories(self._names)

    def _named_whole(self) -> str:
        """`A00-Y98 All causes` is the whole of a selection of causes, which cannot add up to it."""
        sizes = self.counts.groupby(self.group)["value"].sum()
        largest = str(sizes.idxmax())
        return largest if TOTAL not in sizes and read_label(largest).says(TOTAL) else TOTAL

    def _printed_whole(self, whole: pd.Series, adds_up: bool) -> pd.DataFrame:
        counts, context = self.counts, self.totals.context
        if not adds_up:
            compared = self.totals.compared(counts[whole], counts[~whole], self._by)
            adds_up = len(compared) > 0 and np.isclose(compared["sum"].sum(), compared["value"].sum(), rtol=0.01)
        if not self._is_known:
            self._refuse_stand_ins(whole)
            self._refuse_lost_ages(whole)
        # A year, a sex or a place for which only the parts are printed is not lost.
        covered = whole.groupby([counts[name] for name in ("period", "sex", "measure", *self.others)]).transform("any")
        is_single = counts.groupby(self._by, sort=False)[self.group].transform("size") == 1
        is_lost_time = ~counts["period"].isin({TOTAL, *counts.loc[whole, "period"]})
        alone = ~covered & (counts["period"] != TOTAL) & (adds_up | (is_lost_time & is_single))
        if lost := sorted(set(counts.loc[is_lost_time & ~alone, "period"])):
            seen = _(
                "These times have figures only for some groups, and were left out: {periods}.", periods=listed(lost)
            )
            context.warn("empty_period", seen, table=self.totals.kind.name)
        context.ledger.pass_over(counts.loc[~whole & ~alone, "origin"], A_PART)
        names = names_in(counts.loc[~whole, self.group])
        if alone.any():
            seen = _("Where the table has no total, these were added up: {names}.", names=listed(names))
            context.note("groups_summed", seen, table=self.totals.kind.name)
        seen = _("Only the whole was read, and these were passed over: {names}.", names=listed(names))
        lines = [] if self._is_known or self.others else ['groups = "areas"']
        tell = context.note if self._is_known or (adds_up and self.others) else context.warn
        tell("groups_dropped", seen, *lines, table=self.totals.kind.name)
        return pd.concat([counts[whole], summed(counts[alone], self._by, context.ledger)]).sort_index()

    def _sum(self, parts: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
        """`printed` are the totals that the table gives for a few cells only."""
        context, names = self.totals.context, names_in(parts[self.group])
        again = parts.duplicated([*self._by, self.group]).mean()
        if again > (_SLIPS if self._is_sparse(parts) else 0):
            return parts  # some heading was missed, and the repeats will be reported
        is_given = self._is_known and context.settings.groups == "parts"
        compared = self.totals.compared(printed, parts, self._by)
        is_proved = len(compared) > 0 and bool(compared["agrees"].all())
        is_sure = (
            is_given
            or is_proved
            or are_all_months(names)
            or (are_town_and_country(names) and not self.titles.says("breakdown"))
        )
        is_variant = role_of(self.group) == "variant" or are_variants(names) or self.are_versions(0.85, 0.9)
        if are_all_weeks(names) and self.titles.says("breakdown"):
            parts = parts[~(is_blank(parts) & (parts[self.group] == LAST_WEEK))]
        elif not is_sure and (is_heading(self.group) or is_variant or not self._is_a_listing(parts)):
            seen = _(
                "The figures are divided into groups that are not known as sexes, times or areas, and have no "
                "total: {names}.",
                names=listed(names),
            )
            kept = [f"keep = {quoted(name)}" for name in names[: 3 if is_variant else 1]]
            lines = (
                [*kept, 'groups = "parts"', 'groups = "areas"']
                if is_variant
                else ['groups = "parts"', 'groups = "areas"', *kept]
            )
            if is_heading(self.group) and len(names) == 2 and parts["sex"].nunique() == 1:
                one, other = (parts.loc[parts[self.group] == name, "column"].iloc[0] for name in names)
                lines += [f'columns = {{ {a} = "male", {b} = "female" }}' for a, b in ((one, other), (other, one))]
            raise Unreadable(seen, *lines, row=int(parts["row"].iloc[0]))
        seen = _("No total of these is printed, so they were added up: {names}.", names=listed(names))
        seen = seen if is_sure else joined(seen, _("The sum is wrong if they overlap, or if some are missing."))
        lines = [] if is_sure or len(names) > 5 else [f"keep = {quoted(names[0])}"]
        (context.note if is_sure else context.warn)("groups_summed", seen, *lines, table=self.totals.kind.name)
        sums = summed(parts, self._by, context.ledger)
        self.totals.report(compared, _("its parts"))
        return pd.concat([sums, printed.drop(compared.index)]).sort_index()

    def _is_a_listing(self, parts: pd.DataFrame) -> bool:
        """A long table lists every case once if it names what divides them, has a row for the unknown ones, or
        leaves out the combinations that nobody has."""
        has_unknown = any(read_label(name).says("unknown") for name in self._names)
        return self._is_known or has_unknown or self._is_sparse(parts)

    def _is_sparse(self, parts: pd.DataFrame) -> bool:
        cells = parts.groupby(self._by, sort=False).size()
        return bool(cells.mean() < 0.8 * len(self._names) and not (parts["value"] == 0).any())

    def _refuse_lost_ages(self, whole: pd.Series) -> None:
        """Strange headings such as `Adults` are age groups, if the known ages only reach the total with them."""
        counts, by = self.counts, [name for name in self._by if name != "age"]
        ageless = counts["age"] == TOTAL
        if not is_heading(self.group) or not ageless[~whole].all() or ageless[whole].all():
            return
        compared = self.totals.compared(counts[whole & ageless], counts[~whole | ~ageless], by)
        total, lost = compared["value"].sum(), counts.loc[~whole, "value"].sum()
        if lost > 0.05 * total > 0 and np.isclose(compared["sum"].sum(), total, rtol=0.01):
            seen = _(
                "The ages only add up to the total with these columns, which were not understood: {names}. Give each "
                "its sex and its ages, as in “female 20-59”.",
                names=listed(self._names),
            )
            entries = ", ".join(f'{letter} = "…"' for letter in counts.loc[~whole, "column"].unique())
            raise Unreadable(seen, f"columns = {{ {entries} }}")

    def _refuse_stand_ins(self, whole: pd.Series) -> None:
        """A strange label where a sex or a year is wanting is that sex or year misspelt, and no part to pass over."""
        counts, names = self.counts, self._names
        of_people = set(counts["measure"]) <= {"population", "deaths"} and self.titles.sex not in ("female", "male")
        sexes = set(counts["sex"]) & {"female", "male"}
        lacks_sex = of_people and len(sexes) == 1
        other_times = set(counts["period"]) - {TOTAL, *counts.loc[whole, "period"]}
        like_years = [name for name in names if len(name) in (3, 4, 5) and sum(map(str.isdigit, name)) > 2]
        if lacks_sex or other_times or like_years:
            name = (like_years or names)[0]
            seen = _(
                "The label “{text}” was not understood, and its figures cannot just be left out.", text=excerpt(name)
            )
            cell = counts[counts[self.group] == name].iloc[0]
            meaning = "YYYY" if like_years or not lacks_sex else ({"female", "male"} - sexes).pop()
            lines = [f"labels = {{ {quoted(name)} = {quoted(meaning)} }}", 'groups = "parts"']
            raise Unreadable(seen, *lines, row=int(cell["row"]))
