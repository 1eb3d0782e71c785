"""A scenario's rates at a given time, on cells of age a quarter of a year wide."""

from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array
from cabalidad.demography.model_tables import extended_family
from cabalidad.demography.simulation.scenario import MortalityLaw, Scenario

CELLS_PER_YEAR = 4
STEP = 1 / CELLS_PER_YEAR
OLDEST = 110
CELL_AGES = (np.arange(OLDEST * CELLS_PER_YEAR) + 0.5) * STEP
"""These are the ages at the middle of each cell."""
STABLE_UNTIL = -60
SEX_SHARES = np.array([1, 1.05]) / 2.05
"""These are the shares of girls and of boys among births."""
INFANT_SHAPE = 0.3
"""The hazard cumulated over the first year grows as age to this power."""

_LEVELS = np.linspace(1, 25, 97)
_FERTILITY_SHAPE = np.clip(CELL_AGES - 15, 0, None) ** 1.3 * np.clip(50 - CELL_AGES, 0, None) ** 2.5
_FERTILITY_SHAPE /= _FERTILITY_SHAPE.sum() * STEP


class VitalRates:
    """Gives the rates of a scenario at any time.

    Arrays are (population, sex, cell), or (population, cell) for fertility. Females come first.
    """

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self._tilt = np.exp(self._values(scenario.old_age_tilt)[:, None] * (CELL_AGES - 50) / 50 * (CELL_AGES >= 15))
        hump = np.exp(-((np.log(CELL_AGES / 27) / 0.4) ** 2)) * STEP
        self._excess = self._values(scenario.young_male_excess)[:, None] * hump
        self._epidemic = (
            self._values(scenario.epidemic)[:, None] * np.exp(-((np.log(CELL_AGES / 36) / 0.4) ** 2)) * STEP
        )
        self._migration = self._values(scenario.migration)[:, None] * self._migration_shape() / 0.017

    def hazard(self, time: float) -> Array:
        """Cumulates the hazard from the middle of the previous cell, or from birth, to the middle of each cell."""
        scenario = self.scenario
        gained = self._values(scenario.life_expectancy_gain) * max(time, STABLE_UNTIL)
        level = (self._values(scenario.life_expectancy) + gained - 17.5) / 2.5
        position = np.interp(level, _LEVELS, np.arange(len(_LEVELS)))
        below = np.minimum(position.astype(int), len(_LEVELS) - 2)
        weight = (position - below)[:, None, None]
        grid = _model_hazards(scenario.family)
        hazard = (grid[below] * (1 - weight) + grid[below + 1] * weight) * self._tilt[:, None]
        hazard[:, 1] += self._excess
        return hazard + self._epidemic[:, None] * min(max(1 + time / 10, 0), 1)

    def fertility(self, time: float) -> Array:
        """Gives the births per woman and year."""
        scenario, time = self.scenario, max(time, STABLE_UNTIL)
        done = np.clip((time - self._values(scenario.decline_start)) / self._values(scenario.decline_years), 0, 1)
        total = self._values(scenario.fertility) * (1 - done) + self._values(scenario.final_fertility) * done
        angle = 2 * np.pi * time / self._values(scenario.wave_years) + self._values(scenario.wave_phase)
        return (total * (1 + self._values(scenario.wave_size) * np.sin(angle)))[:, None] * _FERTILITY_SHAPE

    def migration(self, time: float) -> Array:
        """Gives the net arrivals per person and year."""
        return (self._migration * (time >= self._values(self.scenario.migration_start))[:, None])[:, None]

    def _migration_shape(self) -> Array:
        """Rogers and Castro's curve by default, which averages about 0.017 over a young population."""
        scenario = self.scenario
        age, spread, children, floor, retired, bell = (
            self._values(getattr(scenario, f"migration_{name}"))[:, None]
            for name in ("age", "spread", "children", "floor", "retired", "bell")
        )
        past_peak = (CELL_AGES - age) / spread + 3.5
        skewed = 0.06 * np.exp(-0.1 * past_peak - np.exp(-0.4 * past_peak))
        peak = np.where(bell, 0.036 * np.exp(-(((CELL_AGES - age - 2) / (11 * spread)) ** 2)), skewed) / spread**0.7
        late = retired * 0.033 * np.exp(-(((CELL_AGES - 63) / 8) ** 2))
        return children * 0.02 * np.exp(-0.1 * CELL_AGES) + peak + late + floor * 0.003

    def _values(self, value: ArrayLike) -> Array:
        """Gives one value of a setting for each population."""
        return np.broadcast_to(np.asarray(value, dtype=float), self.scenario.populations)


@cache
def _model_hazards(family: MortalityLaw) -> Array:
    from scipy.interpolate import PchipInterpolator

    if family == "makeham":
        return _makeham_hazards()
    by_sex = []
    for sex in ("female", "male"):
        table = extended_family(family, sex).at_level(_LEVELS)
        cumulated = -np.log(table.lx)
        curve = PchipInterpolator(table.ages[1:], cumulated[:, 1:], axis=-1)(CELL_AGES)
        curve[:, :CELLS_PER_YEAR] = cumulated[:, 1:2] * CELL_AGES[:CELLS_PER_YEAR] ** INFANT_SHAPE
        by_sex.append(np.diff(curve, prepend=0, axis=-1))
    return np.stack(by_sex, axis=1)


def _makeham_hazards() -> Array:
    """The odds of having died are a multiple of the standard's, and men's are 1.3 times women's."""
    cumulated = -0.14 * np.expm1(-1.2 * CELL_AGES) + 0.003 * CELL_AGES + 0.00006 / 0.09 * np.expm1(0.09 * CELL_AGES)
    odds, multiples = np.expm1(cumulated), np.geomspace(30, 0.02, 200)
    expectancies = (STEP / (1 + multiples[:, None] * odds)).sum(axis=-1)
    female = np.interp(17.5 + 2.5 * _LEVELS, expectancies, multiples)
    return np.diff(np.log1p(np.outer(female, [1, 1.3])[..., None] * odds), prepend=0, axis=-1)
