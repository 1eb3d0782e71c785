"""Gathers several files into one table, in the steps that events and people have in common."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from cabalidad.common.findings import Finding, Severity
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import Text, _
from cabalidad.reading.read_context import Unreadable
from cabalidad.reading.records.joining import listed
from cabalidad.reading.records.result import Delays
from cabalidad.reading.records.shaping import clean_table, filled, with_age_groups, with_one_spelling
from cabalidad.reading.records.tally import Tally
from cabalidad.reading.sample_sizes import SampleSizes
from cabalidad.reading.tidying.tidy import unknown_sex_text

_FEW_OF_UNKNOWN_SEX, _FEW_RECORDS = 0.02, 20
_NOTABLE = 0.01


@dataclass
class Gathered:
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    delays: list[Delays] = field(default_factory=list)
    sample_sizes: SampleSizes = field(default_factory=dict)

    def tell(
        self,
        severity: Severity,
        check: str,
        seen: Text,
        table: str,
        counts: pd.DataFrame,
        advice: Text | None = None,
        period: str = "",
        value: float | None = None,
    ) -> None:
        """Adds a finding that names the files that these counts come from."""
        written = "" if value is None else f"{value:.12g}"
        where = listed(counts["file"].unique())
        self.findings.append(
            Finding(severity, check, seen, advice=advice, table=table, period=period, value=written, file=where)
        )

    def add_table(self, name: str, rows: pd.DataFrame, counts: pd.DataFrame) -> None:
        """Adds a table, with its sample sizes if it is weighted. `counts` are the sums that the rows were made from."""
        files = {str(period): names.unique() for period, names in counts.groupby("period")["file"]}
        self.tables[name] = clean_table(name, rows, files)
        periods = counts.loc[counts["is_weighted"], "period"].unique()
        sizes = counts[counts["period"].isin(periods)].groupby(["period", "area"])["records"].sum()
        for period, area, size in sizes[sizes > 0].reset_index().itertuples(index=False):
            self.sample_sizes.setdefault(name, {}).setdefault(period, {})[area] = float(size)

    def add_table_by_age(self, name: str, counts: pd.DataFrame) -> None:
        """Adds the table of the population, the deaths or the births, with a row for every age."""
        counts = self.without_unknown_sex(name, counts)
        if name == "births" and (counts["age"] < 0).all():
            labelled, grids = counts.assign(age="0+"), {period: ["0+"] for period in counts["period"].unique()}
        else:
            labelled, grids = with_age_groups(counts, of_mothers=name == "births")
        labelled = labelled.rename(columns={"weight": name})
        parts = []
        for is_of_both_sexes, rows in labelled.groupby(
            labelled["sex"].eq("both").groupby(labelled["period"]).transform("any")
        ):
            # A sex that no record has is missing from the file, and is not zero.
            rows = rows.assign(sex="both") if is_of_both_sexes else rows
            every = {"sex": sorted(set(rows["sex"]) - {UNKNOWN})}
            parts.append(filled(rows, {period: grids[period] for period in rows["period"].unique()}, [name], every))
        self.add_table(name, pd.concat(parts, ignore_index=True), counts)

    def without_unknown_sex(self, name: str, counts: pd.DataFrame) -> pd.DataFrame:
        """Leaves out the records of unknown sex if they are few.

        Where they are many, they stay in the table, and are shared out as in any other.
        """
        unknown = counts["sex"] == UNKNOWN
        if not unknown.any():
            return counts
        unknown_records, all_records = (
            counts["records"].where(which, 0).groupby(counts["period"]).sum() for which in (unknown, unknown | True)
        )
        if (
            unknown.all()
            or ((unknown_records > _FEW_OF_UNKNOWN_SEX * all_records) & (unknown_records > _FEW_RECORDS)).any()
        ):
            return counts
        total = counts.loc[unknown, "weight"].sum()
        self.tell("note", "unknown_sex", unknown_sex_text(total), name, counts[unknown], value=total)
        return counts[~unknown]

    def without_unknown_area(self, name: str, counts: pd.DataFrame) -> pd.DataFrame:
        unknown = counts["is_by_area"] & (counts["area"] == "")
        if unknown.any():
            total = counts.loc[unknown, "weight"].sum()
            share = total / counts["weight"].sum()
            seen = _(
                "Living abroad or in an unknown area: {count:,.0f} ({share:.1%}). They are in no area, and so in no "
                "sum of areas.",
                count=total,
                share=share,
            )
            self.tell(
                "warning" if share > _NOTABLE else "note", "unknown_area", seen, name, counts[unknown], value=total
            )
        return counts[~unknown]


def stacked(frames: Mapping[Tally, pd.DataFrame]) -> pd.DataFrame:
    parts = [
        frame.assign(file=tally.place, is_weighted=tally.is_weighted, is_by_area=tally.is_by_area)
        for tally, frame in frames.items()
    ]
    return pd.concat(with_one_spelling(parts) if "area" in parts[0] else parts, ignore_index=True)


def of_one_level(tallies: Sequence[Tally]) -> list[Tally]:
    """Keeps the files by area if there are any, and otherwise all.

    Files without areas cannot be added to those with them, and are refused.
    """
    by_area = [tally for tally in tallies if tally.is_by_area]
    for tally in (tally for tally in tallies if by_area and not tally.is_by_area):
        seen = _("The file is not tabulated by area, while {other} is.", other=by_area[0].place)
        refuse([tally], Unreadable(seen, "by_area = true", 'area = "…"'))
    return by_area or list(tallies)


def refuse(tallies: Iterable[Tally], error: Unreadable) -> None:
    for tally in tallies:
        tally.context.findings.append(tally.context.refusal(error))
