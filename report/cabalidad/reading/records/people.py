"""Counts the persons of a census or a survey, and their answers on children and parents."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from cabalidad.reading.records import ages
from cabalidad.reading.records.deriving import age_of, date_of
from cabalidad.reading.records.meanings import BLANK, EITHER, FEMALE, NOT_KNOWN
from cabalidad.reading.records.roles import CHILDREN, PARENTS
from cabalidad.reading.records.sums import Sums, Values
from cabalidad.reading.records.tally import BOTH, Batch, Tally

FERTILE_AGES = (15, 50)
_INQUIRY = ("sample", "year", "area")
_MOST_PARITY = 60


class PeopleCounter:
    """Sums the persons of one file into a frame for each table.

    Every frame has the sample and the census year, so that several inquiries in one file stay apart.
    """

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._sums = {
            "interviews": Sums("sample", "year", "date"),
            "places": Sums("sample", "year", "place"),
            "population": Sums(*_INQUIRY, "sex", "age"),
            "parity": Sums(*_INQUIRY, "sex", "age_group", "parity"),
            "children": Sums(*_INQUIRY, "sex", "age_group"),
            "parents": Sums(*_INQUIRY, "age_group", *PARENTS),
        }

    def add(self, batch: Batch) -> None:
        values, rows = batch.values, len(batch.rows)
        interview = _interview(values)
        year = np.maximum(values["year"], 0) if interview is None and "year" in values else 0
        age = age_of(batch, self._day_of_age(interview, year, rows), self._tally)
        first, last = ages.first_years(age) // 5 * 5, ages.last_years(age)
        group = np.where((age >= 0) & ((last < first + 5) | (first >= 65)), first, NOT_KNOWN)
        sex = values.get("sex", FEMALE if self._tally.kind == "women" else BOTH)
        keys = {**batch.names, "year": year, "sex": sex, "age": age, "age_group": group}
        self._sums["interviews"].add({**keys, "date": 0 if interview is None else interview}, batch.amounts, rows)
        for name in ("places", "population"):
            self._sums[name].add(keys, batch.amounts, rows)
        if not values.keys().isdisjoint(PARENTS):
            answers = {role: values.get(role, BLANK) for role in PARENTS}
            self._sums["parents"].add({**keys, **answers}, batch.amounts, rows)
        if not values.keys().isdisjoint(CHILDREN):
            is_asked = (group >= FERTILE_AGES[0]) & (group < FERTILE_AGES[1]) & ((sex == FEMALE) | (sex == EITHER))
            self._add_women(Batch(batch.rows, values, keys, batch.amounts).only(is_asked))

    def frames(self) -> dict[str, pd.DataFrame]:
        return {name: sums.frame() for name, sums in self._sums.items()}

    def _day_of_age(self, interview: np.ndarray | None, year: Values, rows: int) -> np.ndarray:
        days = {day.year: int(day.strftime("%Y%m%d")) for day in self._tally.context.settings.date}
        if interview is not None and len(days) != 1:
            return interview
        census = np.zeros(rows, int)
        for census_year, day in days.items():
            census[(year == census_year) | np.full(rows, len(days) == 1)] = day
        return census

    def _add_women(self, batch: Batch) -> None:
        values, rows = batch.values, len(batch.rows)
        by_sex = {children: _born_and_surviving(values, children) for children in ("sons", "daughters")}
        (sons, living_sons), (daughters, living_daughters) = by_sex.values()
        is_by_sex = all(own is not None for pair in by_sex.values() for own in pair)
        born, surviving = _born_and_surviving(values, "children")
        born = _sum(sons, daughters) if born is None else born
        if born is None:
            return
        weight = np.ones(rows) if (given := batch.amounts["weight"]) is None else given
        records = np.ones(rows) if (given := batch.amounts["records"]) is None else given
        # A sample of ever-married women stands for the single ones too, who are taken to be childless.
        women = weight * values.get("women_factor", 1)
        parity = np.where(born > _MOST_PARITY, NOT_KNOWN, np.maximum(born, BLANK))
        self._sums["parity"].add({**batch.names, "parity": parity}, {"records": records, "weight": weight}, rows)
        if "women_factor" in values:
            self._sums["parity"].add(
                {**batch.names, "parity": 0}, {"records": 0 * records, "weight": women - weight}, rows
            )
        pairs = (
            by_sex
            if is_by_sex
            else {"children": (born, _sum(living_sons, living_daughters) if surviving is None else surviving)}
        )
        known = np.ones(rows, bool)
        amounts: dict[str, np.ndarray] = {}
        for children, (own_born, own_surviving) in pairs.items():
            if own_born is None or own_surviving is None:
                return
            self._tally.oddities["more_surviving"].add(batch.rows[known & (own_born >= 0) & (own_surviving > own_born)])
            known &= (own_surviving >= 0) & (own_surviving <= own_born)
            amounts |= {f"{children}_born": weight * own_born, f"{children}_surviving": weight * own_surviving}
        if "births_last_year" in values:
            recent = values["births_last_year"]
            amounts |= {"births_last_year": weight * np.maximum(recent, 0), "gave_recent": records * (recent >= 0)}
            amounts["recent_unknown"] = records * ((recent < 0) & (recent != BLANK))
        amounts |= {"records": records, "weight": women}
        self._sums["children"].add(batch.names, {name: own * known for name, own in amounts.items()}, rows)


def _interview(values: Mapping[str, np.ndarray]) -> np.ndarray | None:
    if (month := values.get("century_month")) is not None:
        return np.where(month > 0, (1900 + (month - 1) // 12) * 10000 + ((month - 1) % 12 + 1) * 100, 0)
    return date_of(values) if "date" in values or "month" in values else None


def _born_and_surviving(values: Mapping[str, np.ndarray], children: str) -> tuple[np.ndarray | None, np.ndarray | None]:
    born, surviving, at_home, elsewhere, dead = (
        values.get(f"{children}_{state}") for state in ("born", "surviving", "at_home", "elsewhere", "dead")
    )
    surviving = _sum(at_home, elsewhere) if surviving is None else surviving
    born = _sum(surviving, dead) if born is None else born
    if surviving is None and born is not None and dead is not None:
        surviving = np.where((born >= 0) & (dead >= 0), np.maximum(born - dead, NOT_KNOWN), np.minimum(dead, NOT_KNOWN))
    if born is not None and surviving is not None:  # a childless woman is not asked how many are alive
        surviving = np.where((born == 0) & (surviving == BLANK), 0, surviving)
    return born, surviving


def _sum(one: np.ndarray | None, other: np.ndarray | None) -> np.ndarray | None:
    if one is None or other is None:
        return None
    return np.where(
        (one >= 0) & (other >= 0), one + other, np.where((one == BLANK) & (other == BLANK), BLANK, NOT_KNOWN)
    )
