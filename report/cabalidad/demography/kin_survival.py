"""Adult mortality from the proportions of respondents whose parents, siblings or first spouses are alive.

`alive` holds those proportions along the last axis, in five-year groups of respondents from the age that each function
names; a group without data is NaN. The result has one entry per row of the method's coefficients.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography import coefficients
from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, log, over_ages

HIV_ROWS_ABOVE = 0.05
_OLDER_FATHERS_FROM = 36


class KinSurvival(NamedTuple):
    """`survival` is l(end)/l(start), as it stood `years_before` the inquiry."""

    start: float
    end: Array
    survival: Array
    years_before: Array


@checked
def timaeus_mothers(alive: Array, mean_age: ArrayLike, hiv_prevalence: ArrayLike = 0.0) -> KinSurvival:
    """Timæus (1992), from respondents 5-9 to 45-49, dated after Brass and Bamgboye (1981).

    `hiv_prevalence` is that among pregnant women when each group was born (Timæus and Nunn 1997).
    """
    column = partial(coefficients.column, "timaeus_orphanhood")
    n = column("n", set="mother")
    prevalence = np.asarray(hiv_prevalence, float) + np.zeros(len(n))
    unbiased = (1 - prevalence / 3) / (1 + prevalence / 3)
    alive = alive * (1 - np.minimum(n / 20, 1) * (1 - unbiased))

    def coefficient(name: str) -> Array:
        usual, with_hiv = column(name, set="mother"), column(name, set="mother_hiv")
        return np.where(prevalence > HIV_ROWS_ABOVE, np.append(with_hiv, usual[len(with_hiv) :]), usual)

    age, exposure = over_ages(mean_age), n - 2.5
    survival = coefficient("a") + coefficient("b") * age + coefficient("c") * alive
    years = exposure / 2 * (1 - log(alive) / 3 + log((80 - age - exposure) / (80 - age)) / 3)
    return KinSurvival(25, 25 + n, survival, _while_rising(years, alive))


@checked
def timaeus_fathers(alive: Array, mean_age: ArrayLike) -> KinSurvival:
    """Timæus (1992), from respondents 5-9 to 40-44. Each result draws on a group and the next."""
    n, a, b, c, d = (coefficients.column("timaeus_orphanhood", name, set="father") for name in "nabcd")
    age, younger, older = over_ages(mean_age), alive[..., :-1], alive[..., 1:]
    middle = np.sqrt(younger * older)
    years = (n + 0.75) / 2 * (1 - log(middle) / 3 + log((80 - age - n) / (80.75 - age)) / 3)
    return KinSurvival(35, 35 + n, a + b * age + c * younger + d * older, _while_rising(years, middle))


def brass_hill_maternal_weights(mean_age: ArrayLike) -> Array:
    """W(n) for n = 10, 15 … 60 (Brass and Hill 1973). Beyond mean ages 22 to 30, the nearest column is used."""
    ages = range(22, 31)
    table = np.stack([coefficients.column("brass_hill_maternal_weights", f"m{age}") for age in ages], axis=-1)
    return np.stack([np.interp(np.asarray(mean_age, float), ages, row) for row in table], axis=-1)


def brass_hill_paternal_weights(mean_age: float) -> tuple[float, Array, Array]:
    """The age from which survival is measured, the ages to which it is, and W(n) for n = 10, 15 … 40."""
    start = 32.5 if mean_age < _OLDER_FATHERS_FROM else 37.5
    column = partial(coefficients.column, "brass_hill_paternal", from_age=str(start))
    weights = [np.interp(mean_age, column("mean_age", n=str(n)), column("weight", n=str(n))) for n in range(10, 41, 5)]
    return start, np.unique(column("to_age")), np.array(weights)


@checked
def brass_hill_survival(alive: Array, weights: Array) -> Array:
    """W(n)·S(n − 5) + (1 − W(n))·S(n), from respondents 5-9 on: one group more than there are weights."""
    return weights * alive[..., :-1] + (1 - weights) * alive[..., 1:]


@checked
def brass_bamgboye_years(alive: Array, exposure: ArrayLike, start_age: ArrayLike) -> Array:
    """Years before the inquiry for relatives who were `start_age` old `exposure` years ago (Manual X, table 88).

    NaN unless they would now be 26 to 75.
    """
    years, age = np.asarray(exposure, float), over_ages(start_age)
    ages, z = (coefficients.column("brass_bamgboye_z", name) for name in ("age", "z"))
    u = log(alive) / 3 + np.interp(age + years, ages, z, left=np.nan, right=np.nan) + 0.0037 * (27 - age)
    return years * (1 - u) / 2


@checked
def sibling_survival(alive: Array) -> KinSurvival:
    """Timæus, Zaba and Ali (2001), from respondents 20-24 to 45-49 and their siblings who reached age 15."""
    column = partial(coefficients.column, "siblings")
    years = column("time_a") - column("time_b") * log(alive)
    return KinSurvival(15, column("to_age"), column("a") + column("b") * alive, years)


@checked
def spouse_survival(alive: Array, spouse_sex: str, female_smam: ArrayLike, male_smam: ArrayLike) -> KinSurvival:
    """Hill and Trussell (1977), from respondents 20-24 to 55-59. A smam is a singulate mean age at marriage.

    NaN for a group that has no coefficients, or whose middle age is not past the respondents' smam.
    """
    starts = np.arange(20, 60, 5)
    rows = {row["respondent_age"]: row for row in coefficients.rows("widowhood") if row["spouse_sex"] == spouse_sex}
    end, a, b, c, d = (
        np.array([float(rows.get(f"{start}-{start + 4}", {}).get(name, "nan")) for start in starts])
        for name in ("to_age", "a", "b_smam_female", "c_smam_male", "d")
    )
    own, spouses = (female_smam, male_smam) if spouse_sex == "male" else (male_smam, female_smam)
    married = starts + 2.5 - over_ages(own)
    alive = np.where((married > 0) & np.isfinite(end), alive, np.nan)
    survival = a + b * over_ages(female_smam) + c * over_ages(male_smam) + d * alive
    return KinSurvival(20, end, survival, brass_bamgboye_years(alive, married, spouses))


def _while_rising(years: Array, alive: Array) -> Array:
    """No date from the first group with data whose date is undefined, or no earlier than the one before."""
    before = np.fmax.accumulate(np.concatenate([np.zeros_like(years[..., :1]), years[..., :-1]], axis=-1), axis=-1)
    broken = np.isfinite(alive) & ~(years > before)
    return np.where(np.logical_or.accumulate(broken, axis=-1), np.nan, years)
