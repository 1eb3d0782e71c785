"""Measures how late events are registered, and what the last years still lack."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from cabalidad.reading.records.result import Delays, YearOfEvents


def delays_of(table: str, timing: pd.DataFrame, years: Sequence[int]) -> Delays | None:
    """Measures the delays of registration, or gives None if too few records say when they were registered.

    `years` are those that the files cover, and so those of which they hold every registration.

    The events registered after a lag of d years are taken as a fixed multiple of those registered in their own year.
    The multiple is measured on the years that can be followed so long. For a longer lag it is that of the old events
    among each year's registrations, which supposes that the yearly number of events has been steady.
    """
    covered = timing["year"].isin(years)
    known = timing[timing["registration_year"] > 0]
    if known.loc[covered, "records"].sum() < 0.5 * timing.loc[covered, "records"].sum():
        return None
    known = known.assign(lag=known["registration_year"] - known["year"])
    by_lag = known.pivot_table("weight", "year", "lag", "sum", fill_value=0)
    lags = np.arange(int(known["lag"].max()) + 1)
    by_lag = by_lag.reindex(index=range(min(years) - lags[-1], max(years) + 1), columns=lags, fill_value=0)
    in_time = by_lag[0]
    years = [year for year in years if in_time[year] > 0]
    if not years:
        return None
    multiples = np.zeros(len(lags))
    for lag in lags.tolist():
        followed = [year for year in years if year + lag in years]
        earlier = followed or [year - lag for year in years]
        multiples[lag] = by_lag.loc[earlier, lag].sum() / in_time[followed or years].sum()
    rows, final = [], np.zeros(len(lags))
    for year in years:
        counts = by_lag.loc[year].to_numpy(float)
        # A file by year of occurrence also holds the late entries that came before it was closed.
        lacking = np.where(np.isin(year + lags, years), 0, np.maximum(in_time[year] * multiples - counts, 0))
        final += counts + lacking
        same_year, next_year, later = (float(part.sum()) for part in (counts[:1], counts[1:2], counts[2:]))
        rows.append(YearOfEvents(year, same_year, next_year, later, float(lacking.sum()), year + 1 in years))
    next_year, later = (float(part.sum() / final.sum()) for part in (final[1:2], final[2:]))
    return Delays(table, tuple(rows), next_year, later, *_by_months(known, years, final / final.sum()))


def _by_months(known: pd.DataFrame, years: Sequence[int], shares: np.ndarray) -> tuple[float | None, float | None]:
    """Gives the shares that are registered by the end of the next month and within a year.

    `shares` are those of each lag in years, and the records tell how the first two divide by months.
    """
    recent = known[(known["lag"] <= 1) & known["registration_year"].isin(years)]
    dated = recent[(recent["month"] > 0) & (recent["registration_month"] > 0)]
    if dated["records"].sum() < 0.8 * recent["records"].sum():
        return None, None
    if not (dated["lag"] == 1).any():  # a single year of occurrence, with its late entries
        dated = known[(known["lag"] <= 1) & (known["month"] > 0) & (known["registration_month"] > 0)]
    months = 12 * dated["lag"] + dated["registration_month"] - dated["month"]
    weights = dated["weight"] / dated.groupby("lag")["weight"].transform("sum") * shares[dated["lag"]]
    return float(weights[months <= 1].sum()), float(weights[months <= 12].sum())
