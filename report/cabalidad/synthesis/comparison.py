"""The headline figures of all methods, side by side."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from cabalidad.common.periods import Period
from cabalidad.demography.arrays import Array, Mask
from cabalidad.methods.framework import headlines as shared
from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.synthesis.estimate_arrays import BY_METHOD, ESTIMATED, RECOMMENDED, REGISTERED, EstimateArray, consensus

_BASES = {"synthesis": RECOMMENDED, "direct_rates": REGISTERED}
_MOST_WANTED = (shared.COMPLETENESS, shared.E0, shared.E5, shared.Q5, shared.Q15_60, shared.BIRTH_COMPLETENESS)


@dataclass(frozen=True, slots=True)
class HeadlineEstimate:
    method: Method[Any, Any]
    headline: Headline
    area: str
    sex: str
    period: Period
    value: float
    """The value is per 1."""
    doubtful: bool
    lower: float = np.nan
    upper: float = np.nan


def headline_estimates(runs: Iterable[MethodRun]) -> list[HeadlineEstimate]:
    """Gives one object per estimate. For many areas, use `Comparison`."""
    return [
        HeadlineEstimate(
            method, headline, result.areas[at], result.case.sex, result.case.period, values[at], doubtful[at], *ends[at]
        )
        for method, headline, result, values, doubtful, ends in _headline_values(runs)
        for at in np.flatnonzero(np.isfinite(values))
    ]


def _headline_values(
    runs: Iterable[MethodRun],
) -> Iterator[tuple[Method[Any, Any], Headline, Result, Array, Mask, Array]]:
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
    """Holds every headline estimate of a study, as one table per headline."""

    def __init__(self, runs: Sequence[MethodRun], areas: Sequence[str]) -> None:
        self.areas = list(areas)
        self.methods = [run.method for run in runs]
        periods = {result.case.period for run in runs for result in run.results}
        self.periods = sorted(periods, key=lambda period: (period.end, period.start))
        self._tables = self._tabulate(runs)
        self._best: dict[Headline, EstimateArray] = {}
        self.headlines = sorted(self._tables, key=self._rank)
        """Those that readers most want come first, and then those that most methods give."""

    def table(self, headline: Headline, methods: Iterable[Method[Any, Any]] | None = None) -> EstimateArray:
        table = self._tables[headline]
        if methods is None:
            return table
        return table[np.isin(table["method"], [self.methods.index(method) for method in methods])]

    def estimated(self, headline: Headline) -> EstimateArray:
        """Gives the estimates that may be compared with each other. The rest are their blend, or are uncorrected."""
        table = self._tables[headline]
        return table[table["basis"] == ESTIMATED]

    def best(self, headline: Headline) -> EstimateArray:
        if headline not in self._best:
            self._best[headline] = consensus(self._tables[headline])
        return self._best[headline]

    def _rank(self, headline: Headline) -> tuple[bool, int, int, int]:
        table = self._tables[headline]
        others = len(_MOST_WANTED) + (headline.indicator != "standardized_rate")  # a crude rate must not rank areas
        wanted = _MOST_WANTED.index(headline) if headline in _MOST_WANTED else others
        basis = int(table["basis"].min())
        return basis == REGISTERED, wanted, basis, -len(np.unique(table["method"]))

    def _tabulate(self, runs: Sequence[MethodRun]) -> dict[Headline, EstimateArray]:
        area_index = pd.Index(self.areas)
        positions: dict[int, np.ndarray] = {}
        periods = {period: at for at, period in enumerate(self.periods)}
        pieces: dict[Headline, list[EstimateArray]] = {}
        for method, headline, result, values, doubtful, ends in _headline_values(runs):
            if id(result.areas) not in positions:
                positions[id(result.areas)] = area_index.get_indexer(pd.Index(result.areas))
            period = result.case.period
            piece = np.zeros(len(values), BY_METHOD)
            piece["area"], piece["sex"] = positions[id(result.areas)], result.case.sex
            piece["method"], piece["basis"] = self.methods.index(method), _BASES.get(method.topic, ESTIMATED)
            piece["period"], piece["start"], piece["end"] = periods[period], period.start.year, period.end.year
            piece["value"], piece["doubtful"], (piece["lower"], piece["upper"]) = values, doubtful, ends.T
            if np.isfinite(values).any():
                pieces.setdefault(headline, []).append(piece[np.isfinite(values)])
        tables = {headline: np.concatenate(own) for headline, own in pieces.items()}
        for table in tables.values():
            table["round"] = _rounds(table["end"])
        return tables


def _rounds(years: np.ndarray) -> np.ndarray:
    rounds, current = years.copy(), np.inf
    for year in np.unique(years)[::-1]:
        current = year if year < current - 1 else current
        rounds[years == year] = current
    return rounds
