"""These functions estimate mortality and completeness from the survival of cohorts between two censuses.

Age groups are five years wide, and the last one is open. Deaths, net migrants and person-years are totals over the
interval. An open cohort is everyone aged x and over at the first census. In the formulas, P1 and P2 are the two
censuses, t is the years between them, and "x+" sums from age x up.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arguments import checked
from cabalidad.demography.arrays import Array, Mask, divide, from_age_up, over_ages
from cabalidad.demography.model_tables import ModelFamily
from cabalidad.demography.roots import falling_root
from cabalidad.demography.summaries import summarise

_WHOLE_LEVELS = np.arange(1.0, 26)
_WIDEST_COMPLETENESS = 100


@checked
def open_cohorts(first: Array, second: Array, steps: int) -> tuple[Array, Array]:
    """Count each open cohort at both censuses.

    Parameters
    ----------
    first, second : array_like, shape (..., groups)
        The people counted at each census, in five-year groups from age 0, the last one open.
    steps : int
        The time between the censuses in steps of five years, at least 1.

    Returns
    -------
    at_first, at_second : ndarray, shape (..., groups - steps)
        The people aged x and over at the first census, and those aged x + t and over at the second.

    Notes
    -----
    The two counts of the cohort aged x and over are P1(x+) and P2((x + t)+).

    References
    ----------
    Preston, S. H. and Hill, K. (1980). Estimating the completeness of death registration. Population Studies 34(2):
    349–366.

    Examples
    --------
    Five years on, the 280 people of the first census are the 230 aged 5 and over.

    >>> from cabalidad.demography.cohorts import open_cohorts
    >>> open_cohorts([100, 80, 60, 40], [110, 90, 70, 70], steps=1)
    (array([280., 180., 100.]), array([230., 140.,  70.]))
    """
    return from_age_up(first)[..., :-steps], from_age_up(second)[..., steps:]


@checked
def open_cohort_events(events: Array, steps: int) -> Array:
    """Estimate the deaths or migrants of each open cohort from those classified by age.

    Parameters
    ----------
    events : array_like, shape (..., groups)
        The deaths or net migrants of the whole interval, by their age at the event.
    steps : int
        The time between the censuses in steps of five years, at least 1.

    Returns
    -------
    ndarray, shape (..., groups - steps)
        The events of the cohorts aged 0 and over, 5 and over and so on at the first census.

    Notes
    -----
    The events of a cohort are the trapezoid mean of those above the ages that it passes through:

        (D(x+)/2 + D((x + 5)+) + … + D((x + t)+)/2) / steps

    Preston and Hill fit a straight line to P1/P2 against these deaths over P2. This way of finding a cohort's deaths is
    our own.

    References
    ----------
    Preston, S. H. and Hill, K. (1980). Estimating the completeness of death registration. Population Studies 34(2):
    349–366.

    Examples
    --------
    There are 80 deaths above age 0 and 70 above age 5, so the first cohort has 75.

    >>> from cabalidad.demography.cohorts import open_cohort_events
    >>> open_cohort_events([10, 10, 20, 40], steps=1)
    array([75., 65., 50.])
    """
    above = from_age_up(events)
    count = above.shape[-1] - steps
    weights = np.array([0.5, *[1] * (steps - 1), 0.5]) / steps
    return np.sum([weight * above[..., step : step + count] for step, weight in enumerate(weights)], axis=0)


@checked
def project_open_cohorts(first: Array, exits: Array, person_years: Array, steps: int) -> Array:
    """Project each open cohort of the first census to the date of the second.

    Parameters
    ----------
    first : array_like, shape (..., groups)
        The people counted at the first census.
    exits : array_like, shape (..., groups)
        The deaths plus the net emigrants of the whole interval.
    person_years : array_like, shape (..., groups)
        The years lived in each group during the interval.
    steps : int
        The time between the censuses in steps of five years, at least 1.

    Returns
    -------
    ndarray, shape (..., groups - steps)
        The survivors of the cohorts aged 0 and over, 5 and over and so on at the first census.

    Notes
    -----
    With m = exits / person-years, the share of a five-year cohort that survives one step is

        exp(-5 · ((m(x) + m(x + 5))/2 - second difference of m / 12))

    The second difference allows for the cohort's spending most of the step near the age between the two groups. The
    last two groups move as one. This discrete form is our own.

    References
    ----------
    Bennett, N. G. and Horiuchi, S. (1981). Estimating the completeness of death registration in a closed population.
    Population Index 47(2): 207–221.

    Examples
    --------
    At a rate of 0.02, exp(-0.1) = 0.905 of the open cohorts of 280, 180 and 100 people survive five years.

    >>> from cabalidad.demography.cohorts import project_open_cohorts
    >>> project_open_cohorts([100, 80, 60, 40], [10, 8, 6, 4], [500, 400, 300, 200], steps=1).round(1)
    array([253.4, 162.9,  90.5])
    """
    rates = _rates(exits, person_years)
    cohort_rates = (rates[..., :-1] + rates[..., 1:]) / 2
    # The first group is left out, because its rate says nothing of the curve after it.
    curvature = np.diff(rates[..., 1:-1], 2)
    if curvature.shape[-1]:
        cohort_rates[..., 2:-1] -= (curvature + np.concatenate([curvature[..., 1:], curvature[..., -1:]], axis=-1)) / 24
    last_two_rate = _rates(exits[..., -2:].sum(axis=-1), person_years[..., -2:].sum(axis=-1))
    cohort_rates[..., -1] = (last_two_rate + rates[..., -1]) / 2
    survival = np.exp(-5 * cohort_rates)
    people = first
    for step in range(steps):
        merged = np.concatenate([people[..., :-2], people[..., -2:].sum(axis=-1, keepdims=True)], axis=-1)
        people = merged * survival[..., step:]
    return from_age_up(people)


@checked
@dataclass(frozen=True, eq=False)
class Projection:
    """A projection carries the first census forward with the registered deaths, to compare it with the second.

    Parameters
    ----------
    first, second : array_like, shape (..., groups)
        The people counted at each census, in five-year groups from age 0, the last one open.
    deaths : array_like, shape (..., groups)
        The deaths registered during the whole interval.
    person_years : array_like, shape (..., groups)
        The years lived in each group during the interval.
    migrants : array_like, shape (..., groups)
        The arrivals less the departures of the whole interval.
    steps : int
        The time between the censuses in steps of five years, at least 1.

    References
    ----------
    Bennett, N. G. and Horiuchi, S. (1981). Estimating the completeness of death registration in a closed population.
    Population Index 47(2): 207–221.

    Examples
    --------
    In this population everyone dies at a rate of 0.02, so that exp(-0.1) of each cohort survive five years, but only
    half of the deaths are registered.

    >>> from cabalidad.demography.cohorts import Projection
    >>> first, second = [100, 80, 60, 40], [100, 90.484, 72.387, 90.484]
    >>> projection = Projection(first, second, [5, 4, 3, 2], [500, 400, 300, 200], migrants=[0] * 4, steps=1)
    >>> print(projection.completeness(slice(None)).round(3))
    0.5
    """

    first: Array
    second: Array
    deaths: Array
    person_years: Array
    migrants: Array
    steps: int

    def survivors(self, completeness: ArrayLike = 1.0) -> Array:
        """Project each open cohort under the registered deaths, corrected for omission.

        Parameters
        ----------
        completeness : array_like, shape (...), default 1
            The share of deaths that is registered. The registered deaths are divided by it.

        Returns
        -------
        ndarray, shape (..., groups - steps)
            The survivors of each open cohort at the second census.

        Examples
        --------
        Doubling these deaths gives a rate of 0.02, at which exp(-0.1) of 280, 180 and 100 people survive.

        >>> from cabalidad.demography.cohorts import Projection
        >>> first, second = [100, 80, 60, 40], [100, 90.484, 72.387, 90.484]
        >>> projection = Projection(first, second, [5, 4, 3, 2], [500, 400, 300, 200], migrants=[0] * 4, steps=1)
        >>> projection.survivors(completeness=0.5).round(1)
        array([253.4, 162.9,  90.5])
        """
        exits = self.deaths / over_ages(completeness) - self.migrants
        return project_open_cohorts(self.first, exits, self.person_years, self.steps)

    def ratio(self, completeness: ArrayLike = 1.0) -> Array:
        """Divide the projected losses by death of each open cohort by the losses that the censuses show.

        Parameters
        ----------
        completeness : array_like, shape (...), default 1
            The share of deaths that is registered. The registered deaths are divided by it.

        Returns
        -------
        ndarray, shape (..., groups - steps)
            The ratio of each open cohort, which is 1 if the deaths account for its losses.

        Notes
        -----
        Without migration, the ratio is

            (P1 - projected) / (P1 - P2)

        Examples
        --------
        In this population everyone dies at a rate of 0.02, so that exp(-0.1) of each cohort survive five years, but
        only half of the deaths are registered.

        >>> from cabalidad.demography.cohorts import Projection
        >>> first, second = [100, 80, 60, 40], [100, 90.484, 72.387, 90.484]
        >>> projection = Projection(first, second, [5, 4, 3, 2], [500, 400, 300, 200], migrants=[0] * 4, steps=1)
        >>> projection.ratio(completeness=0.5).round(3)
        array([1., 1., 1.])
        """
        return self._ratio(self.survivors(np.inf), completeness)

    def completeness(self, used: slice) -> Array:
        """Find the completeness of death registration at which the median of `ratio` is 1.

        Parameters
        ----------
        used : slice
            The positions of the open cohorts that enter the median. Position 0 is the cohort aged 0 and over.

        Returns
        -------
        ndarray, shape (...)
            The share of deaths that is registered, or NaN if no value from 0.01 to 100 fits.

        Examples
        --------
        In this population everyone dies at a rate of 0.02, so that exp(-0.1) of each cohort survive five years, but
        only half of the deaths are registered.

        >>> from cabalidad.demography.cohorts import Projection
        >>> first, second = [100, 80, 60, 40], [100, 90.484, 72.387, 90.484]
        >>> projection = Projection(first, second, [5, 4, 3, 2], [500, 400, 300, 200], migrants=[0] * 4, steps=1)
        >>> print(projection.completeness(slice(1, 3)).round(3))
        0.5
        """
        without_deaths = self.survivors(np.inf)

        def excess(log_completeness: Array, rows: Mask) -> Array:
            counts = np.broadcast_arrays(self.first, self.second, self.deaths, self.person_years, self.migrants)
            first, second, deaths, person_years, migrants = (count[rows] for count in counts)
            subset = Projection(first, second, deaths, person_years, migrants, self.steps)
            return summarise(subset._ratio(without_deaths[rows], np.exp(log_completeness))[..., used]) - 1

        one_pass = summarise(self._ratio(without_deaths, 1.0)[..., used])
        start, limit = np.log(np.where(one_pass > 0, one_pass, np.nan)), np.log(_WIDEST_COMPLETENESS)
        return np.exp(falling_root(excess, start, 0.05, -limit, limit))

    def _ratio(self, without_deaths: Array, completeness: ArrayLike) -> Array:
        counted = from_age_up(self.second)[..., self.steps :]
        return divide(without_deaths - self.survivors(completeness), without_deaths - counted)


class SurvivalChains(NamedTuple):
    """These are the two chains of ten-year survival ratios that `carrier_hobcraft_chains` builds.

    Attributes
    ----------
    survival : ndarray, shape (..., groups - 2)
        The share that survives ten years, of each closed cohort and then of the open one.
    relative_years : ndarray, shape (..., groups - 1)
        The L(x) of each closed group over L(0) or L(5), whichever lies a multiple of ten years below it.
    open_factor : ndarray, shape (...)
        The factor s / (1 - s), where s is the survival of the open cohort.
    weight_0_4, weight_5_9 : ndarray, shape (...)
        The years of life T(0) that each unit of 5L0 and of 5L5 stands for.
    """

    survival: Array
    relative_years: Array
    open_factor: Array
    weight_0_4: Array
    weight_5_9: Array

    @checked
    def life_years(self, years_0_4: Array, years_5_9: Array) -> Array:
        """Compute the T(0) that follows from each of several values of 5L0 and 5L5.

        Parameters
        ----------
        years_0_4, years_5_9 : array_like, shape (tables,)
            The person-years 5L0 and 5L5 of each trial life table, on any one radix.

        Returns
        -------
        ndarray, shape (..., tables)
            The total `weight_0_4`·5L0 + `weight_5_9`·5L5, on the same radix.

        Examples
        --------
        Rincón's weights for Mexico are 5.59863 and 5.15800, so four years in each group stand for 43.03 years.

        >>> from cabalidad.demography.cohorts import carrier_hobcraft_chains
        >>> in_1930 = [1244242, 1126964, 805766, 894210, 844041, 775005, 582364, 530019, 428183, 1221164]
        >>> in_1940 = [1424649, 1395516, 1162654, 1032772, 812523, 844326, 688369, 705036, 490380, 1457430]
        >>> chains = carrier_hobcraft_chains(in_1930, in_1940)
        >>> chains.life_years([4], [4]).round(2)
        array([43.03])
        """
        return over_ages(self.weight_0_4) * years_0_4 + over_ages(self.weight_5_9) * years_5_9


@checked
def carrier_hobcraft_chains(first: Array, second: Array) -> SurvivalChains:
    """Express T(0) as a weighted sum of 5L0 and 5L5, from two censuses ten years apart.

    Parameters
    ----------
    first, second : array_like, shape (..., groups)
        The people counted at each census, in five-year groups from age 0, the last one open.

    Returns
    -------
    SurvivalChains
        The survival ratios and the two weights. The weights are NaN if the open cohort does not shrink.

    Notes
    -----
    The survival ratios link every second group, which makes one chain from 0-4 and another from 5-9:

        L(x + 10) = L(x) · P2(x + 10) / P1(x)

    The weight of a chain is the sum of its terms plus s / (1 - s) times the last, where s is the survival of the open
    cohort.

    References
    ----------
    Carrier, N. H. and Hobcraft, J. (1971). Demographic Estimation for Developing Societies. London: Population
    Investigation Committee, London School of Economics.

    Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de Demografía (CELADE). Cuadro 30.

    Examples
    --------
    Rincón finds weights of 5.59863 and 5.15800 for the women of Mexico from 1930 to 1940.

    >>> from cabalidad.demography.cohorts import carrier_hobcraft_chains
    >>> in_1930 = [1244242, 1126964, 805766, 894210, 844041, 775005, 582364, 530019, 428183, 1221164]
    >>> in_1940 = [1424649, 1395516, 1162654, 1032772, 812523, 844326, 688369, 705036, 490380, 1457430]
    >>> chains = carrier_hobcraft_chains(in_1930, in_1940)
    >>> print(chains.weight_0_4.round(3), chains.weight_5_9.round(3))
    5.599 5.158
    """
    cohorts = np.concatenate([first[..., :-3], first[..., -3:].sum(axis=-1, keepdims=True)], axis=-1)
    survival = divide(second[..., 2:], cohorts)
    relative = np.ones((*survival.shape[:-1], first.shape[-1] - 1))
    for group in range(2, relative.shape[-1]):
        relative[..., group] = relative[..., group - 2] * survival[..., group - 2]
    open_survival = survival[..., -1]
    factor = np.where(open_survival < 1, divide(open_survival, 1 - open_survival), np.nan)
    weight_0_4, weight_5_9 = (
        chain.sum(axis=-1) + factor * chain[..., -1] for chain in (relative[..., ::2], relative[..., 1::2])
    )
    return SurvivalChains(survival, relative, factor, weight_0_4, weight_5_9)


def carrier_hobcraft_level(chains: SurvivalChains, family: ModelFamily, nearest: bool = False) -> Array:
    """Find the level of the model life table that agrees with the survival of the cohorts.

    Parameters
    ----------
    chains : SurvivalChains
        The result of `carrier_hobcraft_chains`.
    family : ModelFamily
        The model life tables, from `model_tables.model_family`.
    nearest : bool, default False
        Whether to round to a whole level, as Rincón does. Otherwise the level is interpolated between whole ones.

    Returns
    -------
    ndarray, shape (...)
        The level, or NaN if none from 1 to 25 agrees.

    Notes
    -----
    The level is that of the table in which

        T(0) = weight_0_4 · 5L0 + weight_5_9 · 5L5

    References
    ----------
    Carrier, N. H. and Hobcraft, J. (1971). Demographic Estimation for Developing Societies. London: Population
    Investigation Committee, London School of Economics.

    Rincón, M. J. (1979). Mortalidad I: apuntes de clase. Centro Latinoamericano de Demografía (CELADE). Cuadro 31.

    Examples
    --------
    Rincón chooses West level 9 for the women of Mexico from 1930 to 1940.

    >>> from cabalidad.demography.cohorts import carrier_hobcraft_chains, carrier_hobcraft_level
    >>> from cabalidad.demography.model_tables import model_family
    >>> in_1930 = [1244242, 1126964, 805766, 894210, 844041, 775005, 582364, 530019, 428183, 1221164]
    >>> in_1940 = [1424649, 1395516, 1162654, 1032772, 812523, 844326, 688369, 705036, 490380, 1457430]
    >>> chains = carrier_hobcraft_chains(in_1930, in_1940)
    >>> print(carrier_hobcraft_level(chains, model_family("west", "female"), nearest=True))
    9.0
    """
    tables = family.at_level(_WHOLE_LEVELS)
    excess = chains.life_years(tables.person_years(0, 5), tables.person_years(5, 10)) - tables.person_years(0)
    crosses = (excess[..., :-1] >= 0) & (excess[..., 1:] < 0)
    below = crosses.argmax(axis=-1)
    before, after = (np.take_along_axis(excess, (below + step)[..., None], axis=-1)[..., 0] for step in (0, 1))
    level: Array = np.where(crosses.any(axis=-1), _WHOLE_LEVELS[below] + divide(before, before - after), np.nan)
    return np.round(level) if nearest else level


def _rates(events: Array, person_years: Array) -> Array:
    """Divide events by person-years. A group in which nobody lives has a rate of zero."""
    return events / np.where(person_years == 0, np.inf, person_years)
