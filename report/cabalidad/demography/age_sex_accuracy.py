"""These functions give the age-sex accuracy index of the United Nations (1952) and its parts.

In the formulas, G(x) is the count in the closed five-year group that starts at age x.
"""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide


@checked
def age_ratios(groups: Array, own_weight: float = 0) -> Array:
    """Express each inner age group as a percentage of the mean of its neighbours.

    Parameters
    ----------
    groups : array_like, shape (..., groups)
        People or deaths in consecutive closed five-year groups.
    own_weight : float, default 0
        The weight w of a group in the mean that it is compared with: 0 for the United Nations' ratio, 1 for Zelnik's
        and 2 for Ramachandran's.

    Returns
    -------
    ndarray, shape (..., groups - 2)
        The ratios, per 100, of all groups but the first and the last.

    Notes
    -----
    The ratio of the group that starts at x is

        100 · (2 + w)·G(x) / (G(x - 5) + w·G(x) + G(x + 5))

    References
    ----------
    United Nations (1952). Accuracy tests for census age distributions tabulated in five-year and ten-year groups.
    Population Bulletin 2: 59–79.

    Examples
    --------
    A group of 120 between two of 100 stands at 120% of their mean.

    >>> from cabalidad.demography.age_sex_accuracy import age_ratios
    >>> age_ratios([100, 120, 100])
    array([120.])
    """
    inner = groups[..., 1:-1]
    return 100 * divide((2 + own_weight) * inner, groups[..., :-2] + own_weight * inner + groups[..., 2:])


@checked
def age_ratio_score(groups: Array, own_weight: float = 0) -> Array:
    """Compute the mean distance of the age ratios from 100.

    Parameters
    ----------
    groups : array_like, shape (..., groups)
        People or deaths in consecutive closed five-year groups.
    own_weight : float, default 0
        The weight w of a group in the mean that it is compared with: 0 for the United Nations' ratio, 1 for Zelnik's
        and 2 for Ramachandran's.

    Returns
    -------
    ndarray, shape (...)
        The score, in percentage points. It is 0 for counts that lie on a straight line.

    Notes
    -----
    With the ratios of `age_ratios`, the score is the mean of

        |age ratio - 100|

    References
    ----------
    United Nations (1952). Accuracy tests for census age distributions tabulated in five-year and ten-year groups.
    Population Bulletin 2: 59–79.

    Examples
    --------
    These groups have the ratios 120, 100 and 80, which lie 20, 0 and 20 points from 100.

    >>> from cabalidad.demography.age_sex_accuracy import age_ratio_score
    >>> print(age_ratio_score([100, 120, 100, 80, 100]).round(1))
    13.3
    """
    return abs(age_ratios(groups, own_weight) - 100).mean(axis=-1)


@checked
def sex_ratios(males: Array, females: Array) -> Array:
    """Compute the number of males per 100 females in each age group.

    Parameters
    ----------
    males, females : array_like, shape (..., groups)
        Counts of each sex in the same closed five-year groups.

    Returns
    -------
    ndarray, shape (..., groups)
        The sex ratios, which are NaN in a group without females.

    Notes
    -----
    The sex ratio is

        100 · males / females

    References
    ----------
    United Nations (1952). Accuracy tests for census age distributions tabulated in five-year and ten-year groups.
    Population Bulletin 2: 59–79.

    Examples
    --------
    By definition, 210 males and 200 females make 105 males per 100 females.

    >>> from cabalidad.demography.age_sex_accuracy import sex_ratios
    >>> sex_ratios([210, 150], [200, 200])
    array([105.,  75.])
    """
    return 100 * divide(males, females)


@checked
def sex_ratio_score(males: Array, females: Array) -> Array:
    """Compute the mean size of the change in the sex ratio from one age group to the next.

    Parameters
    ----------
    males, females : array_like, shape (..., groups)
        Counts of each sex in the same closed five-year groups.

    Returns
    -------
    ndarray, shape (...)
        The score, in males per 100 females.

    Notes
    -----
    With SR the ratios of `sex_ratios`, the score is the mean of

        |SR(x + 5) - SR(x)|

    References
    ----------
    United Nations (1952). Accuracy tests for census age distributions tabulated in five-year and ten-year groups.
    Population Bulletin 2: 59–79.

    Examples
    --------
    Sex ratios of 105, 100 and 103 change by 5 and then by 3.

    >>> from cabalidad.demography.age_sex_accuracy import sex_ratio_score
    >>> print(sex_ratio_score([105, 100, 103], [100, 100, 100]).round(1))
    4.0
    """
    return abs(np.diff(sex_ratios(males, females), axis=-1)).mean(axis=-1)


@checked
def un_index(males: Array, females: Array, own_weight: float = 0) -> Array:
    """Compute the age-sex accuracy index of the United Nations.

    Parameters
    ----------
    males, females : array_like, shape (..., groups)
        Counts of each sex in the same closed five-year groups, by custom from 0-4 to 70-74.
    own_weight : float, default 0
        The weight w of a group in the mean that it is compared with: 0 for the United Nations' ratio, 1 for Zelnik's
        and 2 for Ramachandran's.

    Returns
    -------
    ndarray, shape (...)
        The index. With w = 0, the United Nations call data under 20 accurate and over 40 highly inaccurate.

    Notes
    -----
    The index is

        3 · sex-ratio score + age-ratio score of males + age-ratio score of females

    References
    ----------
    United Nations (1952). Accuracy tests for census age distributions tabulated in five-year and ten-year groups.
    Population Bulletin 2: 59–79.

    Examples
    --------
    A tenth too many males in the middle group makes their age-ratio score 10 and the sex-ratio score 10.

    >>> from cabalidad.demography.age_sex_accuracy import un_index
    >>> print(un_index([100, 110, 100], [100, 100, 100]).round(1))
    40.0
    """
    scores = age_ratio_score(males, own_weight) + age_ratio_score(females, own_weight)
    return 3 * sex_ratio_score(males, females) + scores


@checked
def adjusted_for_size(index: Array, population: ArrayLike) -> Array:
    """Remove from the United Nations index what chance adds to it in a small population.

    Parameters
    ----------
    index : array_like, shape (...)
        The index from `un_index`.
    population : array_like, shape (...)
        The number of people of both sexes and all ages, T.

    Returns
    -------
    ndarray, shape (...)
        The adjusted index. That of a population of a million or more is unchanged.

    Notes
    -----
    Under a million people, the adjusted index is

        index - 3500 / sqrt(T) + 3.5

    References
    ----------
    United Nations (1952). Accuracy tests for census age distributions tabulated in five-year and ten-year groups.
    Population Bulletin 2: 59–79.

    Examples
    --------
    The square root of 250,000 is 500, so that population's index loses 7 and gains 3.5.

    >>> from cabalidad.demography.age_sex_accuracy import adjusted_for_size
    >>> adjusted_for_size([30, 30], [250_000, 2_000_000])
    array([26.5, 30. ])
    """
    total = np.asarray(population, dtype=float)
    return np.where(total < 1e6, index - divide(3500, np.sqrt(total)) + 3.5, index)
