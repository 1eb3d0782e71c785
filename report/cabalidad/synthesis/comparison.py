"""The headline figures of all methods, side by side."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from cabalidad.common.tables import SEXES
from cabalidad.demography.arrays import Array, Mask
from cabalidad.methods.framework import headlines as shared
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.study.periods import Period

Basis = Literal["recommended", "estimated", "registered"]
_BASES: tuple[Basis, ...] = ("recommended", "estimated", "registered")
_MOST_WANTED = (shared.COMPLETENESS, shared.E0, shared.E5, shared.Q5, shared.Q15_60, shared.BIRTH_COMPLETENESS)


@dataclass(frozen=True, slots=True)
class HeadlineFigure:
    method: Method[Any, Any]
    headline: Headline
    area: str
    sex: str
    period: Period
    value: float
    """Per 1."""
    doubtful: bool
    lower: float = np.nan
    upper: float = np.nan


def basis_of(method: Method[Any, Any]) -> Basis:
    """Only estimated figures are compared with each other: the rest are their blend, or uncorrected."""
    return {"synthesis": _BASES[0], "direct_rates": _BASES[2]}.get(method.topic, _BASES[1])


def headline_figures(runs: Iterable[MethodRun]) -> list[HeadlineFigure]:
    """One object per figure: for many areas use `Comparison`."""
    return [
        HeadlineFigure(
            method, headline, result.areas[at], result.case.sex, result.case.period, values[at], doubtful[at], *ends[at]
        )
        for method, headline, result, values, doubtful, ends in _readings(runs)
        for at in np.flatnonzero(np.isfinite(values))
    ]


def _readings(runs: Iterable[MethodRun]) -> Iterator[tuple[Method[Any, Any], Headline, Result, Array, Mask, Array]]:
    alike: dict[tuple[str, str, str], Headline] = {}
    for run in runs:
        for result in run.results:
            for headline in run.method.headlines:
                if found := result.find(headline.indicator, headline.age):
                    estimate, column = found
                    values = result.get(headline.indicator, headline.age)
                    ends = np.full((len(values), 2), np.nan)
                    if estimate.bounds:
                        ends = np.column_stack([bound[:, column] for bound in estimate.bounds])
                    same = alike.setdefault((headline.indicator, headline.age, headline.label.template), headline)
                    yield run.method, same, result, values, result.doubtful | estimate.doubtful[:, column], ends


class Comparison:
    """Every headline figure of a study, as one table per headline.

    Columns: `method`, `area` and `period` (positions in the lists of those names), `sex`, `basis`, `round`, `value`,
    `lower`, `upper` and `doubtful`. A round is the year in which its periods end, give or take one: a census and the
    interval that it closes are one round.
    """

    def __init__(self, runs: Sequence[MethodRun], areas: Sequence[str]) -> None:
        self.areas = list(areas)
        self.methods = [run.method for run in runs]
        self.periods = sorted({result.case.period for run in runs for result in run.results}, key=_by_end)
        self._tables = self._tabulate(runs)
        self._best: dict[Headline, pd.DataFrame] = {}

    @property
    def headlines(self) -> list[Headline]:
        """Those that readers most want first; then those that most methods give."""

        def rank(headline: Headline) -> tuple[bool, int, int]:
            table = self._tables[headline]
            wanted = _MOST_WANTED.index(headline) if headline in _MOST_WANTED else len(_MOST_WANTED)
            return bool((table["basis"] == _BASES.index("registered")).all()), wanted, -table["method"].nunique()

        return sorted(self._tables, key=rank)

    def table(self, headline: Headline, methods: Iterable[Method[Any, Any]] | None = None) -> pd.DataFrame:
        table = self._tables[headline]
        if methods is None:
            return table
        return table[table["method"].isin([self.methods.index(method) for method in methods])]

    def best(self, headline: Headline) -> pd.DataFrame:
        """One figure per area, sex and round: see `consensus`."""
        if headline not in self._best:
            self._best[headline] = self.consensus(self._tables[headline])
        return self._best[headline]

    def consensus(self, table: pd.DataFrame) -> pd.DataFrame:
        """The recommended figure; failing that the median of the methods, of the sound ones if there are any.

        Adds `lowest`, `highest` and `count` of the figures behind it, and `start` and `end`, the years that they span.
        """
        table = table[table["basis"] == table.groupby(["area", "sex"], observed=True)["basis"].transform("min")]
        key = ["area", "sex", "round"]
        table = table[~table["doubtful"] | table.groupby(key, observed=True)["doubtful"].transform("all")]
        table = table.sort_values("period", kind="stable").drop_duplicates([*key, "method"], keep="last")
        years = np.array([(period.start.year, period.end.year) for period in self.periods])[table["period"]]
        grouped = table.assign(start=years[:, 0], end=years[:, 1]).groupby(key, observed=True, as_index=False)
        best = grouped.agg(
            value=("value", "median"),
            lower=("lower", "min"),
            upper=("upper", "max"),
            lowest=("value", "min"),
            highest=("value", "max"),
            count=("value", "size"),
            doubtful=("doubtful", "all"),
            basis=("basis", "min"),
            start=("start", "min"),
            end=("end", "max"),
        )
        best.loc[best["count"] > 1, ["lower", "upper"]] = np.nan
        return best.assign(basis=np.array(_BASES)[best["basis"]])

    def _tabulate(self, runs: Sequence[MethodRun]) -> dict[Headline, pd.DataFrame]:
        area_index = pd.Index(self.areas)
        positions: dict[int, np.ndarray] = {}
        periods = {period: at for at, period in enumerate(self.periods)}
        pieces: dict[Headline, list[tuple[np.ndarray, ...]]] = {}
        for method, headline, result, values, doubtful, ends in _readings(runs):
            kept = np.isfinite(values)
            if not kept.any():
                continue
            if id(result.areas) not in positions:
                positions[id(result.areas)] = area_index.get_indexer(pd.Index(result.areas)).astype(np.int32)
            case = result.case
            codes = (
                self.methods.index(method),
                SEXES.index(case.sex),
                periods[case.period],
                _BASES.index(basis_of(method)),
            )
            labels = [np.full(kept.sum(), code, np.int16) for code in codes]
            own = positions[id(result.areas)][kept], values[kept], ends[kept, 0], ends[kept, 1], doubtful[kept]
            pieces.setdefault(headline, []).append((*labels, *own))
        names = ["method", "sex", "period", "basis", "area", "value", "lower", "upper", "doubtful"]
        end_years = np.array([period.end.year for period in self.periods], dtype=np.int16)
        tables = {}
        for headline, own_pieces in pieces.items():
            columns = dict(zip(names, map(np.concatenate, zip(*own_pieces, strict=True)), strict=True))
            years = end_years[columns["period"]]
            sexes = pd.Categorical.from_codes(columns["sex"], pd.Index(SEXES))
            tables[headline] = pd.DataFrame({**columns, "sex": sexes, "round": _rounds(years)})
        return tables


def latest(table: pd.DataFrame) -> pd.DataFrame:
    """The rows of each area's last round; of a method with two periods in it, the later."""
    table = table[table["round"] == table.groupby("area")["round"].transform("max")]
    if "method" not in table:
        return table
    last = table.groupby(["area", "sex", "method"], observed=True)["period"].transform("max")
    return table[table["period"] == last]


def leading_sex(table: pd.DataFrame) -> str:
    """The sex with most figures: both together, if they have as many as either."""
    counts = table["sex"].value_counts()
    return max(("both", "female", "male"), key=lambda sex: counts.get(sex, 0))


def _by_end(period: Period) -> tuple[object, object]:
    return period.end, period.start


def _rounds(years: np.ndarray) -> np.ndarray:
    rounds, current = years.copy(), np.inf
    for year in np.unique(years)[::-1]:
        current = year if year < current - 1 else current
        rounds[years == year] = current
    return rounds
