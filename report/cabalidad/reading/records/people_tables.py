"""Makes the tables of population, children, parity and orphanhood, from all the files of persons and of women."""

from collections.abc import Sequence
from datetime import date
from itertools import combinations

import numpy as np
import pandas as pd

from cabalidad.common.findings import Severity
from cabalidad.common.options import as_toml
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.reading.read_context import Unreadable, excerpt
from cabalidad.reading.records.gathering import Gathered, of_one_level, refuse, stacked
from cabalidad.reading.records.meanings import BLANK
from cabalidad.reading.records.overlap import (
    are_same_records,
    counts_by,
    may_overlap,
    share_in_common,
    tell_of_copy,
    tell_of_likeness,
)
from cabalidad.reading.records.people import FERTILE_AGES
from cabalidad.reading.records.roles import PARENTS
from cabalidad.reading.records.shaping import filled, five_year_groups
from cabalidad.reading.records.tally import Tally

_LONGEST_FIELDWORK = 24
"""At most so many months may lie between the first twentieth of the interviews and the last."""
_NOTABLE = 0.02
_SUMS = ("population", "children", "parity", "parents")


def gather_people(tallies: Sequence[Tally], gathered: Gathered) -> None:
    dated = []
    for tally in of_one_level(tallies):
        try:
            _date_frames(tally)
            dated.append(tally)
        except Unreadable as error:
            refuse([tally], error)
    for tally in dated:
        if tally.kind == "women" and not any(tally.frames[name]["records"].any() for name in _SUMS[1:]):
            seen = _("The file has no answers on children or parents, and gives no table.")
            tally.context.warn("records_unused", seen)
    for one, other in combinations(dated, 2):
        if may_overlap(one, other):
            _drop_repeats(one, other)
    for name, add in zip(_SUMS, (_add_population, _add_children, _add_parity, _add_orphanhood), strict=True):
        frames = {tally: tally.frames[name] for tally in dated if name != "population" or tally.kind == "persons"}
        if frames := {tally: frame for tally, frame in frames.items() if frame["records"].any()}:
            counts = gathered.without_unknown_area("orphanhood" if name == "parents" else name, stacked(frames))
            if len(counts):
                add(counts, gathered)


def _date_frames(tally: Tally) -> None:
    """Gives every frame the column `period`."""
    interviews, days = tally.frames["interviews"], []
    inquiries = interviews.groupby(["sample", "year"])
    for (sample, year), of_inquiry in inquiries:
        days.append((sample, year, str(_day_of(of_inquiry, int(str(year)), inquiries.ngroups == 1, tally))))
    periods = pd.DataFrame(days, columns=["sample", "year", "period"]).astype({"sample": object})
    if (clash := periods[periods.duplicated("period", keep=False)])["sample"].nunique() > 1:
        seen = _(
            "The file holds several samples of one date: {samples}.",
            samples=[excerpt(name, 12) for name in clash["sample"][:6]],
        )
        raise Unreadable(seen, "only = { SAMPLE = … }")
    for name, frame in tally.frames.items():
        frame = frame[frame["sex"] == "female"] if name in ("children", "parity") else frame
        tally.frames[name] = frame.astype({"sample": object}).merge(periods, on=["sample", "year"])


def _day_of(interviews: pd.DataFrame, year: int, is_alone: bool, tally: Tally) -> date:
    context, given = tally.context, tally.context.settings.date
    known = interviews[interviews["date"] % 10000 >= 100].groupby("date")["records"].sum()
    median_day = None
    if len(known):
        first, middle, last = known.index[np.searchsorted(known.cumsum(), known.sum() * np.array([0.05, 0.5, 0.95]))]
        if (last // 10000 - first // 10000) * 12 + last // 100 % 100 - first // 100 % 100 > _LONGEST_FIELDWORK:
            seen = _("The interviews span over two years, so the file seems to hold several inquiries.")
            raise Unreadable(seen, 'columns = { "…" = "sample" }')
        median_day = date(middle // 10000, middle // 100 % 100, (len(known) == 1 and middle % 100) or 15)
    year = median_day.year if median_day else year
    for day in given:
        if day.year == year or (is_alone and len(given) == 1 and (median_day or not year or abs(day.year - year) <= 1)):
            context.use("date", str(day))
            return day
    if median_day is None:
        seen = _("The records do not give the day of the census or survey.")
        days = sorted({*map(str, given), f"{year or 'YYYY'}-MM-DD"})
        if year:
            seen = _("The records do not give the day of the census or survey of {year}.", year=year)
        raise Unreadable(seen, f"date = {as_toml(days if days[1:] else days[0])}")
    if median_day.day == 15:
        context.note(
            "date_assumed",
            _("The survey was dated {day}, in its median month of interview.", day=median_day),
            f'date = "{median_day}"',
        )
    return median_day


def _drop_repeats(one: Tally, other: Tally) -> None:
    """Drops from `other` the tables that count the same people as `one`.

    Two extracts of one sample may have different variables, so each table is taken from the first that has it.
    """
    for period in sorted(set(one.frames["places"]["period"]) & set(other.frames["places"]["period"])):
        places, people = (
            [counts_by(_of_period(tally, name, period), keys) for tally in (one, other)]
            for name, keys in (("places", ["place"]), ("population", ["sex", "age"]))
        )
        is_located = all(set(own) != {("",)} for own in places)
        if is_located and share_in_common(*places) < 0.5:
            continue
        is_copy = people[0] == people[1] or are_same_records(*people)
        if is_copy or one.kind != other.kind:
            # A census and its file of women hold the same women.
            shared = [
                name
                for name in (_SUMS if one.kind == other.kind else _SUMS[1:])
                if all(_of_period(tally, name, period)["records"].any() for tally in (one, other))
            ]
            for name in shared:
                other.frames[name] = other.frames[name][other.frames[name]["period"] != period]
            if is_copy:
                tell_of_copy(other, one)
            elif shared:
                seen = _("Series that {other} also holds were taken from there.", other=one.place)
                other.context.note("repeated_table", seen)
        elif share_in_common(*people) > 0.5:
            tell_of_likeness(other, one, [period])


def _of_period(tally: Tally, name: str, period: str) -> pd.DataFrame:
    return tally.frames[name][tally.frames[name]["period"] == period]


def _add_population(counts: pd.DataFrame, gathered: Gathered) -> None:
    gathered.add_table_by_age("population", counts)


def _by_group(counts: pd.DataFrame) -> pd.DataFrame:
    first = counts["age_group"]
    return counts.assign(age=first.astype(str) + "-" + (first + 4).astype(str))


def _only_where(counts: pd.DataFrame, answered: pd.Series) -> pd.DataFrame:
    """Keeps the periods in which somebody answered. A sample in which nobody answered did not have the question."""
    return counts[answered.groupby(counts["period"]).transform("any")]


def _add_children(counts: pd.DataFrame, gathered: Gathered) -> None:
    counts = _by_group(counts).rename(columns={"weight": "women"})
    born = counts.reindex(columns=["children_born", "sons_born", "daughters_born"]).sum(axis="columns")
    counts = _only_where(counts, born > 0).reindex(
        columns=list(dict.fromkeys([*counts, "children_born", "gave_recent", "recent_unknown", "births_last_year"]))
    )
    values, parts = ["women", "children_born", "children_surviving", "births_last_year"], []
    for period, of_period in counts.groupby("period"):
        by_sex = (
            {"both": "children"}
            if of_period["children_born"].notna().any()
            else {"female": "daughters", "male": "sons"}
        )
        totals = {
            sex: {
                f"children_{state}": of_period.filter(
                    regex=f"^({children if sex != 'both' else 'children|sons|daughters'})_{state}$"
                ).sum(axis="columns")
                for state in ("born", "surviving")
            }
            for sex, children in by_sex.items()
        }
        long = pd.concat([of_period.assign(sex=sex, **columns) for sex, columns in totals.items()])
        rows = filled(long, {str(period): five_year_groups(*FERTILE_AGES)}, values, {"sex": list(by_sex)})
        # The recent births are of both sexes, and have no place on the rows of one.
        has_recent = of_period["gave_recent"].sum() > 0 and "both" in by_sex
        parts.append(rows if has_recent else rows.assign(births_last_year=np.nan))
        if has_recent and (unknown := of_period["recent_unknown"].sum()):
            seen = _(
                "Women whose births of the last year are not known were counted as having none: {count:,.0f}.",
                count=unknown,
            )
            severity: Severity = "warning" if unknown > _NOTABLE * of_period["records"].sum() else "note"
            gathered.tell(
                severity, "recent_births_unknown", seen, "children", of_period, period=str(period), value=unknown
            )
    if parts:
        gathered.add_table("children", pd.concat(parts, ignore_index=True), counts)


def _add_parity(counts: pd.DataFrame, gathered: Gathered) -> None:
    counts = _by_group(_only_where(counts, counts["parity"] > 0))
    if counts.empty:
        return
    for period, of_period in counts.groupby("period"):
        share = of_period.loc[of_period["parity"] == BLANK, "weight"].sum() / of_period["weight"].sum()
        if share > _NOTABLE:
            seen = _(
                "{share:.0%} of the women aged 15 to 49 have no answer on their children, and were taken to be of "
                "unknown parity. If the question was put only to mothers or to married women, the mean parities are "
                "too high.",
                share=share,
            )
            advice = _('If they are childless, write in study.toml, in the section of the file: blank = "zero"')
            gathered.tell("warning", "parity_not_asked", seen, "parity", of_period, advice, str(period), share)
    parities = [f"{parity:02}" for parity in range(counts["parity"].max() + 1)]
    labels = counts["parity"].map(lambda parity: f"{parity:02}" if parity >= 0 else UNKNOWN)
    grids = dict.fromkeys(counts["period"].unique(), five_year_groups(*FERTILE_AGES))
    every = {"parity": [*parities, *([UNKNOWN] if (labels == UNKNOWN).any() else [])]}
    rows = filled(counts.assign(parity=labels, women=counts["weight"]), grids, ["women"], every)
    rows = rows.sort_values(["area", "period", "rank", "parity"])
    gathered.add_table("parity", rows.assign(parity=rows["parity"].str.removeprefix("0")), counts)


def _add_orphanhood(counts: pd.DataFrame, gathered: Gathered) -> None:
    """Adds the table of orphanhood.

    The respondents are those who answered for every parent that the inquiry asked about.
    """
    parts, kept = [], []
    for period, respondents in counts[counts["age_group"] >= 0].groupby("period"):
        asked = [parent for parent in PARENTS if (respondents[parent] >= 0).any()]
        respondents = _by_group(respondents[(respondents[asked] >= 0).all(axis="columns")])
        if asked and len(respondents):
            kept.append(respondents)
            alive = {parent: respondents["weight"] * respondents[parent] for parent in asked}
            grid = five_year_groups(respondents["age_group"].min(), respondents["age_group"].max() + 5)
            parts.append(
                filled(
                    respondents.assign(respondents=respondents["weight"], **alive),
                    {str(period): grid},
                    ["respondents", *asked],
                    {},
                )
            )
    if parts:
        gathered.add_table("orphanhood", pd.concat(parts, ignore_index=True), pd.concat(kept))
