"""Scenarios and faults drawn at random, over the range met in practice."""

from collections.abc import Mapping
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array
from cabalidad.demography.simulation.scenario import Faults, MortalityLaw, Scenario

FaultName = Literal["migration", "heaping", "overstatement", "coverage", "undercount", "slope"]
FAULT_NAMES: tuple[FaultName, ...] = get_args(FaultName)


def varied(
    random: np.random.Generator,
    populations: int,
    present: Mapping[FaultName, ArrayLike],
    sizes: tuple[float, float] = (200_000, 10_000_000),
    completeness: tuple[float, float] = (0.45, 1),
    census_years: tuple[float, ...] = (2000.5, 2010.5),
    family: MortalityLaw = "west",
) -> tuple[Scenario, Faults]:
    """`present` says, for all populations or for each, whether it has a fault. The draws do not depend on it."""

    def between(low: float, high: float) -> Array:
        return random.uniform(low, high, populations)

    def fault(name: FaultName, low: float, high: float, either_way: bool = False) -> Array:
        size = between(low, high) * (random.choice([-1, 1], populations) if either_way else 1)
        return size * np.asarray(present.get(name, False))

    fertility = between(3, 7)
    scenario = Scenario(
        populations,
        census_years,
        np.exp(between(*np.log(sizes))),
        family,
        life_expectancy=between(48, 75),
        life_expectancy_gain=between(0.1, 0.4),
        young_male_excess=between(-0.002, 0.002).clip(0),
        old_age_tilt=between(-0.2, 0.2),
        fertility=fertility,
        final_fertility=np.maximum(1.6, fertility * between(0.35, 1)),
        decline_start=between(-40, 5),
        decline_years=between(25, 50),
        wave_size=between(-0.1, 0.1).clip(0),
        wave_years=between(18, 32),
        wave_phase=between(0, 2 * np.pi),
        migration=fault("migration", 0.001, 0.006, either_way=True),
        migration_age=between(21, 29),
        migration_start=between(-25, 0),
    )
    ratios = [1 + fault("coverage", 0.01, 0.05, either_way=True) for _later in census_years[1:]]
    coverage = np.cumprod([np.ones(populations), *ratios], axis=0)
    heaping, overstatement = fault("heaping", 0.1, 0.45), fault("overstatement", 0.05, 0.3)
    faults = Faults(
        completeness=between(*completeness),
        completeness_slope=fault("slope", 0.01, 0.04, either_way=True),
        coverage=tuple(coverage / coverage.max(axis=0)),
        child_undercount=fault("undercount", 0.04, 0.15),
        young_adult_undercount=fault("undercount", 0.02, 0.1),
        heaping=heaping,
        death_heaping=heaping * between(0.8, 1.4),
        overstatement=overstatement,
        death_overstatement=overstatement * between(0.8, 1.5),
    )
    return scenario, faults
