"""The age-sex accuracy index of the United Nations (1952), and its parts. Counts are in closed five-year groups."""

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, divide


@checked
def age_ratios(groups: Array, own_weight: float = 0) -> Array:
    """Each inner group as a percentage of the mean of its neighbours.

    `own_weight` is the group's own weight in that mean: 0 for the United Nations, 1 for Zelnik, 2 for Ramachandran.
    """
    inner = groups[..., 1:-1]
    return 100 * divide((2 + own_weight) * inner, groups[..., :-2] + own_weight * inner + groups[..., 2:])


@checked
def age_ratio_score(groups: Array, own_weight: float = 0) -> Array:
    """The mean distance of the age ratios from 100."""
    return abs(age_ratios(groups, own_weight) - 100).mean(axis=-1)


@checked
def sex_ratios(males: Array, females: Array) -> Array:
    """Males per 100 females."""
    return 100 * divide(males, females)


@checked
def sex_ratio_score(males: Array, females: Array) -> Array:
    """The mean size of the change in the sex ratio from one group to the next."""
    return abs(np.diff(sex_ratios(males, females), axis=-1)).mean(axis=-1)


@checked
def un_index(males: Array, females: Array, own_weight: float = 0) -> Array:
    """Three times the sex-ratio score, plus the age-ratio score of each sex."""
    scores = age_ratio_score(males, own_weight) + age_ratio_score(females, own_weight)
    return 3 * sex_ratio_score(males, females) + scores


@checked
def adjusted_for_size(index: Array, population: ArrayLike) -> Array:
    """Takes from the index what chance adds to it in a population of under a million, of both sexes and all ages."""
    total = np.asarray(population, dtype=float)
    return np.where(total < 1e6, index - divide(3500, np.sqrt(total)) + 3.5, index)
