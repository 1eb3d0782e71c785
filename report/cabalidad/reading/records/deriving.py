"""Derives dates and ages, from whichever columns give them."""

from collections.abc import Mapping

import numpy as np

from cabalidad.reading.labels.ages import OLDEST
from cabalidad.reading.records import ages, dates
from cabalidad.reading.records.meanings import BLANK, FAULTY, NOT_KNOWN
from cabalidad.reading.records.tally import Batch, Tally


def date_of(values: Mapping[str, np.ndarray], prefix: str = "") -> np.ndarray | None:
    """Gives each row's date as yyyymmdd, or 0. A column of years prevails over the year of a date."""
    whole, year, month, day = (values.get(prefix + part) for part in ("date", "year", "month", "day"))
    if year is None:
        return None if whole is None else np.maximum(whole, 0)
    built = np.maximum(year, 0) * 10000
    if month is not None:
        built += np.where((year > 0) & (month > 0), month * 100 + (0 if day is None else np.maximum(day, 0)), 0)
    if whole is None:
        return built
    return np.where((whole > 0) & ((year < 0) | (whole // 10000 == year)), whole, built)


def age_of(batch: Batch, when: np.ndarray | None, tally: Tally) -> np.ndarray:
    """Gives each row's packed age.

    A stated age prevails. Dates supply one that is missing, and the days of an infant.
    """
    values = batch.values
    age = values.get("age", values.get("mother_age", np.full(len(batch.rows), NOT_KNOWN)))
    if "age_unit" in values:
        unit, table = values["age_unit"], ages.by_unit_and_amount(FAULTY)
        tally.oddities["no_unit"].add(batch.rows[(unit == BLANK) & (age > 0)])
        age = np.where(unit < 0, NOT_KNOWN, table[np.maximum(unit, 0), np.maximum(age, -1)])
        tally.oddities["impossible_age"].add(batch.rows[age == FAULTY])
    if "age_months" in values or "age_days" in values:
        age = _refined(age, _of_months_and_days(values, len(age)))
    born = date_of(values, "mother_birth_" if tally.kind == "births" else "birth_")
    if born is not None and when is not None:
        age = _refined(age, _of_dates(born, when, age < 0, batch.rows, tally))
    return np.maximum(age, NOT_KNOWN)


def _refined(age: np.ndarray, finer: np.ndarray) -> np.ndarray:
    is_infant = (age == ages.packed(0, 0)) & (finer >= 0) & (ages.last_years(finer) == 0)
    return np.where((age < 0) | is_infant, finer, age)


def _of_months_and_days(values: Mapping[str, np.ndarray], rows: int) -> np.ndarray:
    table, unknown = ages.by_unit_and_amount(NOT_KNOWN), np.full(rows, NOT_KNOWN)
    months, days = values.get("age_months", unknown), values.get("age_days", unknown)
    by_months, by_days = (
        table[ages.UNITS.index(unit), np.maximum(amounts, 0)] for unit, amounts in (("months", months), ("days", days))
    )
    # Forms that ask for years, months and days are filled with zeros where the age is not known.
    has_days = (days > 0) | ((days == 0) & (values.get("age", days) >= 0))
    return np.where(months > 0, by_months, np.where(has_days, by_days, NOT_KNOWN))


def _of_dates(born: np.ndarray, when: np.ndarray, needed: np.ndarray, rows: np.ndarray, tally: Tally) -> np.ndarray:
    """Works out the ages from the dates of birth and of the event.

    A date that lacks its day or its month gives an age only if every day that it may stand for gives the same.
    """
    given = (born > 0) & (when > 0)
    (earliest_birth, latest_birth), (earliest, latest) = dates.extremes(born), dates.extremes(when)
    least, most = np.maximum((earliest - latest_birth) // 10000, 0), (latest - earliest_birth) // 10000
    tally.oddities["born_later"].add(rows[given & needed & (most < 0)])
    least_possible = 10 if tally.kind == "births" else 0
    is_possible = (most >= least_possible) & (most <= (69 if tally.kind == "births" else OLDEST))
    tally.oddities["impossible_age"].add(rows[given & needed & (most >= 0) & ~is_possible])
    band = np.full(len(born), ages.NO_BAND)
    infants = np.flatnonzero(given & (most == 0) & (earliest == latest) & (earliest_birth == latest_birth))
    band[infants] = np.searchsorted(ages.BAND_STARTS, dates.days_between(born[infants], when[infants]), "right") - 1
    return np.where(given & is_possible & (least == most), ages.in_years(most, band), NOT_KNOWN)
