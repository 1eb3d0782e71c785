"""Makes the tables of deaths, infant deaths and births, from all the files of one kind."""

from collections.abc import Iterable, Sequence
from datetime import date
from itertools import groupby

import numpy as np
import pandas as pd

from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _, ngettext
from cabalidad.reading.labels.dates import When
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.records import ages
from cabalidad.reading.records.delays import delays_of
from cabalidad.reading.records.gathering import Gathered, of_one_level, refuse, stacked
from cabalidad.reading.records.joining import listed
from cabalidad.reading.records.overlap import drop_repeated_events
from cabalidad.reading.records.result import Delays
from cabalidad.reading.records.shaping import filled
from cabalidad.reading.records.tally import Tally
from cabalidad.reading.records.years import Coverage, coverage_of, parts_lacking

_MUCH_LACKING = 0.01
_STATE_THE_YEARS = _('If the files do cover it, say which years they cover in study.toml, as in period = "2015/2020".')


def gather_events(table: str, tallies: Sequence[Tally], gathered: Gathered) -> None:
    tallies = of_one_level(tallies)
    periods = {tally: _single_period(tally) for tally in tallies}
    for _period, group in groupby(sorted(tallies, key=periods.__getitem__), periods.__getitem__):
        drop_repeated_events(list(group))
    counts = stacked(
        {
            tally: tally.frames["counts"].assign(period=periods[tally] or tally.frames["counts"]["year"].astype(str))
            for tally in tallies
        }
    )
    by_year = [tally for tally in tallies if not periods[tally] and len(tally.frames["timing"])]
    if by_year:
        timing = stacked({tally: tally.frames["timing"] for tally in by_year})
        spans = filter(None, (tally.context.settings.span for tally in by_year))
        stated = {year for span in spans for year in range(span.start.year, span.end.year + 1)}
        coverage = coverage_of(timing, stated, {day for tally in by_year for day in tally.days})
        if not coverage.whole:
            _refuse_for_want_of_a_year(by_year, coverage)
        else:
            _report(coverage, timing, table, gathered)
            if delays := delays_of(table, timing, coverage.whole):
                gathered.delays.append(delays)
                _report_delays(delays, timing, gathered)
        counts = counts[counts["period"].isin([*map(str, coverage.whole), *periods.values()])]
    counts = gathered.without_unknown_area(table, counts)
    if counts.empty:
        return
    gathered.add_table_by_age(table, counts)
    if table == "deaths":
        if UNKNOWN not in gathered.tables[table]["sex"].cat.categories:
            counts = counts[counts["sex"] != UNKNOWN]
        _add_infant_deaths(counts[counts["period"].str.isdigit()], gathered)


def _single_period(tally: Tally) -> str:
    """Gives the label of the period that all the file's events go into, or "" if they go by year."""
    span = tally.context.settings.span
    tally.context.use("period")
    if span is None or (span.is_calendar_years and tally.frames["counts"]["year"].any()):
        return ""
    return span.label if span.is_calendar_years and span.years == 1 else f"{span.start}/{span.end}"


def _add_infant_deaths(counts: pd.DataFrame, gathered: Gathered) -> None:
    """Adds the table of infant deaths.

    A year has the table only if the records give the days of most of its infants.
    """
    age = counts["age"].to_numpy()
    infants = counts[(age >= 0) & (ages.last_years(age) == 0)]
    infants = infants.assign(
        age=np.array([*ages.INFANT_BANDS, UNKNOWN], object)[ages.bands_of(infants["age"].to_numpy())]
    )
    records = infants["records"]
    share_known = (
        records.where(infants["age"] != UNKNOWN, 0).groupby(infants["period"]).sum()
        / records.groupby(infants["period"]).sum()
    )
    periods = share_known.index[share_known > 0.5]
    if len(periods):
        infants = infants[infants["period"].isin(periods)]
        # An area without infant deaths has its zeros too.
        nobody = counts[counts["period"].isin(periods)].drop_duplicates(["area", "period"]).assign(age="0", weight=0.0)
        rows = filled(
            pd.concat([infants, nobody]).rename(columns={"weight": "deaths"}),
            dict.fromkeys(periods, ages.INFANT_BANDS),
            ["deaths"],
            {},
        )
        gathered.add_table("infant_deaths", rows, infants)


def _refuse_for_want_of_a_year(tallies: Sequence[Tally], coverage: Coverage) -> None:
    sizes = {year: months_and_count[2] for year, months_and_count in coverage.partial.items()} or coverage.fragments
    seen = _("The records cover no whole calendar year.")
    if coverage.partial:
        first = last = min(sizes)
        if coverage.partial[first][1] == 12 and coverage.partial.get(first + 1, (0,))[0] == 1:
            last += 1
        start, end = date(first, coverage.partial[first][0], 1), When.month(last, coverage.partial[last][1]).end
        refuse(tallies, Unreadable(seen, f'period = "{start}/{end}"', f"period = {max(sizes, key=sizes.__getitem__)}"))
    else:
        refuse(tallies, Unreadable(seen, f"period = {max(sizes, key=sizes.__getitem__)}"))


def _report(coverage: Coverage, timing: pd.DataFrame, table: str, gathered: Gathered) -> None:
    def of(years: Iterable[int]) -> pd.DataFrame:
        return timing[timing["year"].isin(list(years))]

    # A short year between whole ones, or after them, is not what late registration leaves.
    earlier = {
        year: count
        for year, count in coverage.fragments.items()
        if year < coverage.whole[0] and year not in coverage.doubtful
    }
    others = {year: count for year, count in coverage.fragments.items() if year not in earlier}
    for fragments in filter(None, (earlier, others)):
        count = sum(fragments.values())
        seen = ngettext(
            "{count:,.0f} record is of a year that the files do not cover, and was left out: {years}.",
            "{count:,.0f} records are of years that the files do not cover, and were left out: {years}.",
            count,
            years=_in_runs(fragments),
        )
        is_notable = fragments is others and count > 0.01 * timing["records"].sum() / len(coverage.whole)
        advice = _STATE_THE_YEARS if is_notable else None
        gathered.tell(
            "warning" if is_notable else "note", "year_fragments", seen, table, of(fragments), advice, value=count
        )
    for year, (first, last, count) in coverage.partial.items():
        seen = _(
            "The {count:,.0f} records of {year} cover only months {first} to {last}, so the year was left out.",
            year=year,
            first=first,
            last=last,
            count=count,
        )
        gathered.tell("warning", "partial_year", seen, table, of([year]), _STATE_THE_YEARS, str(year), count)
    for year, months in coverage.thin.items():
        seen = _("These months of {year} have far fewer records than the others: {months}.", year=year, months=months)
        advice = _("Check that no file is missing or cut short.")
        gathered.tell("warning", "thin_months", seen, table, of([year]), advice, str(year))
    for year, (other, parts, share) in parts_lacking(timing, coverage.whole).items():
        seen = _(
            "{year} has few records or none from {parts}, which gave {share:.0%} of those of {other}.",
            year=year,
            parts=listed(parts),
            share=share,
            other=other,
        )
        advice = _("Check that no file is missing or cut short.")
        gathered.tell("warning", "part_lacking", seen, table, of([year]), advice, str(year), share)


def _report_delays(delays: Delays, timing: pd.DataFrame, gathered: Gathered) -> None:
    seen = _("Registered after the year in which they occurred: {share:.1%} of the records.", share=delays.late)
    gathered.tell("note", "late_registration", seen, delays.table, timing, value=delays.late)
    for events in (events for events in delays.years[::-1] if events.share_lacking >= _MUCH_LACKING):
        seen = _(
            "{year} still lacks about {count:,.0f} late registrations, or {share:.1%} of its final count.",
            year=events.year,
            count=events.lacking,
            share=events.share_lacking,
        )
        advice = _("Its counts were not raised. Add the files of the following years when they exist.")
        of_year = timing[timing["year"] == events.year]
        gathered.tell(
            "warning",
            "registrations_to_come",
            seen,
            delays.table,
            of_year,
            advice,
            str(events.year),
            events.share_lacking,
        )


def _in_runs(years: Iterable[int]) -> str:
    runs = [
        [year for _at, year in run] for _gap, run in groupby(enumerate(sorted(years)), lambda pair: pair[1] - pair[0])
    ]
    labels = [f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return ", ".join(labels if len(labels) <= 6 else [*labels[:2], "…", *labels[-3:]])
