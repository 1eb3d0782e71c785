"""These functions estimate adult mortality from the survival of respondents' parents, siblings or first spouses.

The last axis runs over five-year groups of respondents, and a group without data is NaN. In the formulas, S(n) is the
proportion whose relative is alive among the respondents aged n to n + 4.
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
    """This is the survival of adults between two ages, with one estimate for each row of a method's coefficients.

    Attributes
    ----------
    start : float
        The age in years from which survival is measured.
    end : ndarray, shape (estimates,)
        The ages to which it is measured.
    survival : ndarray, shape (..., estimates)
        The probabilities l(end) / l(start).
    years_before : ndarray, shape (..., estimates)
        How many years before the inquiry each probability held, or NaN if it cannot be dated.
    """

    start: float
    end: Array
    survival: Array
    years_before: Array


@checked
def timaeus_mothers(alive: Array, mean_age: ArrayLike, hiv_prevalence: ArrayLike = 0.0) -> KinSurvival:
    """Estimate the survival of women from maternal orphanhood, by Timæus's regressions.

    Parameters
    ----------
    alive : array_like, shape (..., 9)
        The proportions with a living mother among respondents aged 5-9 to 45-49.
    mean_age : array_like, shape (...)
        The mean age M of mothers at the birth of their children, in years.
    hiv_prevalence : float or array_like of shape (..., 9), default 0
        The share h of pregnant women who had HIV when each group of respondents was born.

    Returns
    -------
    KinSurvival
        Survival from age 25 to the ages 35 … 75. Dates stop at the first that is no earlier than the one before.

    Notes
    -----
    For n = 10, 15 … 50, with N = n - 2.5,

        l(25 + n) / l(25) = a + b·M + c·S(n - 5)
        years_before = (N/2) · (1 - ln(S(n - 5))/3 + ln((80 - M - N) / (80 - M))/3)

    With HIV, S is first multiplied by 1 - w·(1 - F), where F = (1 - h/3) / (1 + h/3), and w is 0.5 at 5-9, 0.75 at
    10-14 and then 1. Where h exceeds 0.05, Timæus and Nunn's coefficients serve for respondents under 30.

    References
    ----------
    Timæus, I. M. (1992). Estimation of adult mortality from paternal orphanhood: a reassessment and a new approach.
    Population Bulletin of the United Nations 33: 47–63.

    Brass, W. and Bamgboye, E. A. (1981). The Time Location of Reports of Survivorship. London: London School of Hygiene
    and Tropical Medicine.

    Timæus, I. M. and Nunn, A. J. (1997). Measurement of adult mortality in populations affected by AIDS. Health
    Transition Review 7, supplement 2.

    Examples
    --------
    Timæus's workbook for Iraq's census of October 1997, in the IUSSP manual, prints these dates.

    >>> from cabalidad.demography.kin_survival import timaeus_mothers
    >>> alive = [0.9918, 0.9819, 0.9665, 0.9415, 0.9005, 0.8374, 0.7678, 0.6380, 0.4941]
    >>> mothers = timaeus_mothers(alive, mean_age=28.2807)
    >>> (1997.79 - mothers.years_before[:4]).round(1)
    array([1994.2, 1992.1, 1990.1, 1988.5])
    """
    column = partial(coefficients.column, "timaeus_orphanhood")
    n = column("n", set="mother")
    prevalence = np.asarray(hiv_prevalence, float) + np.zeros(len(n))
    hiv_factor = (1 - prevalence / 3) / (1 + prevalence / 3)
    alive = alive * (1 - np.minimum(n / 20, 1) * (1 - hiv_factor))

    def coefficient(name: str) -> Array:
        usual, with_hiv = column(name, set="mother"), column(name, set="mother_hiv")
        return np.where(prevalence > HIV_ROWS_ABOVE, np.append(with_hiv, usual[len(with_hiv) :]), usual)

    age, exposure = over_ages(mean_age), n - 2.5
    survival = coefficient("a") + coefficient("b") * age + coefficient("c") * alive
    years = exposure / 2 * (1 - log(alive) / 3 + log((80 - age - exposure) / (80 - age)) / 3)
    return KinSurvival(25, 25 + n, survival, _while_rising(years, alive))


@checked
def timaeus_fathers(alive: Array, mean_age: ArrayLike) -> KinSurvival:
    """Estimate the survival of men from paternal orphanhood, by Timæus's regressions.

    Parameters
    ----------
    alive : array_like, shape (..., 8)
        The proportions with a living father among respondents aged 5-9 to 40-44.
    mean_age : array_like, shape (...)
        The mean age M of fathers at the birth of their children, in years.

    Returns
    -------
    KinSurvival
        Survival from age 35 to the ages 45 … 75. Dates stop at the first that is no earlier than the one before.

    Notes
    -----
    Each estimate draws on two groups. For n = 10, 15 … 40, with S the geometric mean of S(n - 5) and S(n),

        l(35 + n) / l(35) = a + b·M + c·S(n - 5) + d·S(n)
        years_before = ((n + 0.75)/2) · (1 - ln(S)/3 + ln((80 - M - n) / (80.75 - M))/3)

    References
    ----------
    Timæus, I. M. (1992). Estimation of adult mortality from paternal orphanhood: a reassessment and a new approach.
    Population Bulletin of the United Nations 33: 47–63.

    Brass, W. and Bamgboye, E. A. (1981). The Time Location of Reports of Survivorship. London: London School of Hygiene
    and Tropical Medicine.

    Examples
    --------
    No printed example was at hand. The coefficients for n = 15 give -0.4013 + 0.00576·35 + 1.5602·0.96 - 0.3522·0.92 =
    0.974 for these invented proportions.

    >>> from cabalidad.demography.kin_survival import timaeus_fathers
    >>> fathers = timaeus_fathers([0.98, 0.96, 0.92, 0.86, 0.78, 0.67, 0.54, 0.40], mean_age=35)
    >>> print(fathers.end[1], fathers.survival[1].round(3))
    50.0 0.974
    """
    n, a, b, c, d = (coefficients.column("timaeus_orphanhood", name, set="father") for name in "nabcd")
    age, younger, older = over_ages(mean_age), alive[..., :-1], alive[..., 1:]
    middle = np.sqrt(younger * older)
    years = (n + 0.75) / 2 * (1 - log(middle) / 3 + log((80 - age - n) / (80.75 - age)) / 3)
    return KinSurvival(35, 35 + n, a + b * age + c * younger + d * older, _while_rising(years, middle))


def brass_hill_maternal_weights(mean_age: ArrayLike) -> Array:
    """Interpolate Brass and Hill's weights for maternal orphanhood.

    Parameters
    ----------
    mean_age : array_like, shape (...)
        The mean age of mothers at the birth of their children, in years. Beyond 22 to 30, the table's edge is used.

    Returns
    -------
    ndarray, shape (..., 11)
        The weights W(n) for n = 10, 15 … 60, with which `brass_hill_survival` gives l(25 + n) / l(25).

    Notes
    -----
    Each weight is interpolated in a straight line between whole mean ages. It may be below 0 or above 1.

    References
    ----------
    Brass, W. and Hill, K. (1973). Estimating adult mortality from orphanhood. International Population Conference,
    Liège, 1973, 3: 111–123. Liège: IUSSP.

    Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de Demografía (CELADE). Cuadro 28
    reprints the table.

    Examples
    --------
    Rincón's Cuadro 27 prints these weights for Nicaragua in 1971.

    >>> from cabalidad.demography.kin_survival import brass_hill_maternal_weights
    >>> brass_hill_maternal_weights(27.3)[:4].round(4)
    array([0.646 , 0.7566, 0.8629, 0.9439])
    """
    ages = range(22, 31)
    table = np.stack([coefficients.column("brass_hill_maternal_weights", f"m{age}") for age in ages], axis=-1)
    return np.stack([np.interp(np.asarray(mean_age, float), ages, row) for row in table], axis=-1)


def brass_hill_paternal_weights(mean_age: float) -> tuple[float, Array, Array]:
    """Interpolate Brass and Hill's weights for paternal orphanhood.

    Parameters
    ----------
    mean_age : float
        The mean age of fathers at the birth of their children, in years. Beyond the table, its edge is used.

    Returns
    -------
    start : float
        The age from which survival is measured: 32.5 for a mean age under 36, and 37.5 otherwise.
    end : ndarray, shape (7,)
        The ages to which survival is measured.
    weights : ndarray, shape (7,)
        The weights W(n) for n = 10, 15 … 40, with which `brass_hill_survival` gives l(end) / l(start).

    Notes
    -----
    Each weight is interpolated in a straight line between whole mean ages. The table comes from a single transcription
    and is unconfirmed, so prefer `timaeus_fathers`.

    References
    ----------
    Brass, W. and Hill, K. (1973). Estimating adult mortality from orphanhood. International Population Conference,
    Liège, 1973, 3: 111–123. Liège: IUSSP.

    Examples
    --------
    The table has W(10) = 0.258 at a mean age of 29 and 0.322 at 30, and halfway between them lies 0.29.

    >>> from cabalidad.demography.kin_survival import brass_hill_paternal_weights
    >>> start, end, weights = brass_hill_paternal_weights(29.5)
    >>> print(start, end[0], weights[0].round(3))
    32.5 45.0 0.29
    """
    start = 32.5 if mean_age < _OLDER_FATHERS_FROM else 37.5
    column = partial(coefficients.column, "brass_hill_paternal", from_age=str(start))
    weights = [np.interp(mean_age, column("mean_age", n=str(n)), column("weight", n=str(n))) for n in range(10, 41, 5)]
    return start, np.unique(column("to_age")), np.array(weights)


@checked
def brass_hill_survival(alive: Array, weights: Array) -> Array:
    """Estimate the survival of parents as a weighted mean of two neighbouring proportions alive.

    Parameters
    ----------
    alive : array_like, shape (..., estimates + 1)
        The proportions with a living parent, from respondents aged 5-9 on.
    weights : array_like, shape (..., estimates)
        The weights W(n) from n = 10 on, from `brass_hill_maternal_weights` or `brass_hill_paternal_weights`.

    Returns
    -------
    ndarray, shape (..., estimates)
        The probabilities of survival, which for mothers are l(25 + n) / l(25).

    Notes
    -----
    For each n, survival is

        W(n)·S(n - 5) + (1 - W(n))·S(n)

    References
    ----------
    Brass, W. and Hill, K. (1973). Estimating adult mortality from orphanhood. International Population Conference,
    Liège, 1973, 3: 111–123. Liège: IUSSP.

    Examples
    --------
    Rincón's Cuadro 27 prints 0.978717 and 0.962466 for the women of Nicaragua in 1971.

    >>> from cabalidad.demography.kin_survival import brass_hill_survival
    >>> alive = [308144 / 313141, 256223 / 264420, 188998 / 200602]
    >>> brass_hill_survival(alive, weights=[0.6460, 0.7566]).round(4)
    array([0.9787, 0.9625])
    """
    return weights * alive[..., :-1] + (1 - weights) * alive[..., 1:]


@checked
def brass_bamgboye_years(alive: Array, exposure: ArrayLike, start_age: ArrayLike) -> Array:
    """Estimate how long before the inquiry the mortality held that a proportion of relatives alive reflects.

    Parameters
    ----------
    alive : array_like, shape (..., estimates)
        The proportions S of the relatives who are alive.
    exposure : array_like, shape (..., estimates)
        The years T for which the relatives have been at risk, such as the age of the respondents for their mothers.
    start_age : array_like, shape (...)
        The mean age A of the relatives when that time began, in years.

    Returns
    -------
    ndarray, shape (..., estimates)
        The years before the inquiry, which are NaN unless A + T is from 26 to 75.

    Notes
    -----
    With the function Z interpolated in its table,

        u = ln(S)/3 + Z(A + T) + 0.0037·(27 - A)
        years = T·(1 - u) / 2

    References
    ----------
    Brass, W. and Bamgboye, E. A. (1981). The Time Location of Reports of Survivorship. London: London School of Hygiene
    and Tropical Medicine.

    United Nations (1983). Manual X: Indirect Techniques for Demographic Estimation. Population Studies, No. 81. New
    York: United Nations. Table 88 gives Z.

    Examples
    --------
    For these figures of Bolivia, Manual X prints u = 0.2143, which makes 30·(1 - u)/2 = 11.8 years.

    >>> from cabalidad.demography.kin_survival import brass_bamgboye_years
    >>> brass_bamgboye_years([0.7474], exposure=[30], start_age=28.8).round(1)
    array([11.8])
    """
    years, age = np.asarray(exposure, float), over_ages(start_age)
    ages, z = (coefficients.column("brass_bamgboye_z", name) for name in ("age", "z"))
    u = log(alive) / 3 + np.interp(age + years, ages, z, left=np.nan, right=np.nan) + 0.0037 * (27 - age)
    return years * (1 - u) / 2


@checked
def sibling_survival(alive: Array) -> KinSurvival:
    """Estimate adult survival from the proportions of respondents' brothers or sisters who are alive.

    Parameters
    ----------
    alive : array_like, shape (..., 6)
        Of the siblings who reached age 15, the proportions S alive, by respondents aged 20-24 to 45-49.

    Returns
    -------
    KinSurvival
        Survival from age 15 to the ages 25 … 50.

    Notes
    -----
    With the coefficients of each group of respondents, of which those of the dates are unconfirmed,

        l(end) / l(15) = a + b·S
        years_before = c - d·ln(S)

    References
    ----------
    Timæus, I. M., Zaba, B. and Ali, M. (2001). Estimation of adult mortality from data on adult siblings. Brass Tacks.
    London: Athlone.

    Examples
    --------
    These are the brothers of Bangladesh in 2003, from the IUSSP manual. The coefficients of respondents aged 25-29 give
    -0.1546 + 1.1560·0.9412 = 0.9334.

    >>> from cabalidad.demography.kin_survival import sibling_survival
    >>> brothers = sibling_survival([0.9434, 0.9412, 0.9353, 0.9285, 0.8828, 0.8325])
    >>> print(brothers.end[1], brothers.survival[1].round(4))
    30.0 0.9334
    """
    column = partial(coefficients.column, "siblings")
    years = column("time_a") - column("time_b") * log(alive)
    return KinSurvival(15, column("to_age"), column("a") + column("b") * alive, years)


@checked
def spouse_survival(alive: Array, spouse_sex: str, female_smam: ArrayLike, male_smam: ArrayLike) -> KinSurvival:
    """Estimate adult survival from the proportions of respondents whose first spouse is alive.

    Parameters
    ----------
    alive : array_like, shape (..., 8)
        The proportions S with a living first spouse among ever-married respondents aged 20-24 to 55-59.
    spouse_sex : {"female", "male"}
        The sex of the spouses, whose mortality is measured. Women's answers need "male".
    female_smam, male_smam : array_like, shape (...)
        The singulate mean age at marriage (SMAM) of each sex, in years.

    Returns
    -------
    KinSurvival
        Survival from age 20 to the ages 25 … 60. It is NaN for a group that has no coefficients, or whose middle age is
        not past the respondents' SMAM.

    Notes
    -----
    With the coefficients of each group of respondents,

        l(end) / l(20) = a + b·SMAM(female) + c·SMAM(male) + d·S

    The dates come from `brass_bamgboye_years`. The time at risk is the middle age of the respondents less their SMAM.

    References
    ----------
    Hill, K. and Trussell, T. J. (1977). Further developments in indirect mortality estimation. Population Studies
    31(2): 313–334.

    United Nations (1983). Manual X: Indirect Techniques for Demographic Estimation. Population Studies, No. 81. New
    York: United Nations. Tables 97 and 98.

    Examples
    --------
    Manual X prints this survival to the ages 30 to 45 for the men of Bolivia in 1975.

    >>> from cabalidad.demography.kin_survival import spouse_survival
    >>> alive = [0.9798, 0.9729, 0.9514, 0.9170, 0.8735, 0.8195, 0.7054, 0.6520]
    >>> spouse_survival(alive, "male", female_smam=23.2, male_smam=25.3).survival[1:5].round(3)
    array([0.956, 0.931, 0.894, 0.85 ])
    """
    starts = np.arange(20, 60, 5)
    rows = {row["respondent_age"]: row for row in coefficients.rows("widowhood") if row["spouse_sex"] == spouse_sex}
    end, a, b, c, d = (
        np.array([float(rows.get(f"{start}-{start + 4}", {}).get(name, "nan")) for start in starts])
        for name in ("to_age", "a", "b_smam_female", "c_smam_male", "d")
    )
    respondents_smam, spouses_smam = (female_smam, male_smam) if spouse_sex == "male" else (male_smam, female_smam)
    years_married = starts + 2.5 - over_ages(respondents_smam)
    alive = np.where((years_married > 0) & np.isfinite(end), alive, np.nan)
    survival = a + b * over_ages(female_smam) + c * over_ages(male_smam) + d * alive
    return KinSurvival(20, end, survival, brass_bamgboye_years(alive, years_married, spouses_smam))


def _while_rising(years: Array, alive: Array) -> Array:
    """Drop the dates from the first group with data whose date is undefined, or no earlier than the one before."""
    before = np.fmax.accumulate(np.concatenate([np.zeros_like(years[..., :1]), years[..., :-1]], axis=-1), axis=-1)
    broken = np.isfinite(alive) & ~(years > before)
    return np.where(np.logical_or.accumulate(broken, axis=-1), np.nan, years)
