"""Batches of populations for fitting and judging an estimator, in which the faults vary in shape as well as in size.

The two designs share no law of mortality, no curve of migration and no size of the jump in overstated ages, and only
the held-out one has epidemics, return migration, steps in completeness and an undercount of the old.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.demography.arrays import Array, Mask
from cabalidad.demography.simulation.observation import Observed, observe
from cabalidad.demography.simulation.projection import project
from cabalidad.demography.simulation.scenario import Faults, MortalityLaw, Scenario
from cabalidad.demography.simulation.variety import FaultName, varied

Design = Literal["fitting", "held_out"]
TRIAL_FAULTS: tuple[FaultName, ...] = ("migration", "overstatement", "coverage", "undercount", "slope")
"""Each is in half of the populations. Heaping goes with overstatement."""

_LAWS: dict[Design, tuple[MortalityLaw, ...]] = {
    "fitting": ("west", "north", "latin_american", "south", "far_eastern", "east"),
    "held_out": ("makeham", "general", "makeham", "chilean", "makeham", "south_asian"),
}
_YEARS_ADDED: dict[Design, tuple[int, ...]] = {"fitting": (3, 5, 7), "held_out": (2, 4, 6, 8)}
_MILDER = 0.6
"""These faults are this much milder than those of `varied`, which are meant to be seen.

The growth-balance method then errs by about 4%.
"""
_INTERVALS = (10, 8, 11.25, 9, 12, 10.5, 8.75)
_OPEN_AGES = (85, 80, 100, 75, 90)


@dataclass(frozen=True, eq=False)
class Trial:
    observed: Observed
    present: dict[FaultName, Mask]
    open_age: int
    sampled_censuses: bool
    """Sampled censuses have Poisson noise. Others have a quarter of it, since only who is missed is left to chance."""


def trials(design: Design, seed: int, batches: int, populations: int, severity: float = 1) -> Iterator[Trial]:
    """A batch shares its law of mortality, interval and open age. `severity` multiplies the size of every fault."""
    for batch in range(batches):
        random = np.random.default_rng([seed, batch, list(_LAWS).index(design)])
        present = {name: random.random(populations) < 0.5 for name in TRIAL_FAULTS}
        scenario, faults = varied(
            random,
            populations,
            present | {"heaping": present["overstatement"]},
            census_years=(2000.5, 2000.5 + _INTERVALS[batch % len(_INTERVALS)]),
            family=_LAWS[design][batch % len(_LAWS[design])],
        )
        scenario, faults = _reshaped(random, *_resized(random, scenario, faults, severity), design)
        observed = observe(project(scenario), faults, random)
        sampled = batch // 2 % 2 == 0
        if not sampled:
            expected = observe(observed.history, faults).censuses
            observed = replace(observed, censuses=np.round(expected + (observed.censuses - expected) / 4).clip(0))
        yield Trial(observed, present, _OPEN_AGES[batch % len(_OPEN_AGES)], sampled)


def _resized(
    random: np.random.Generator, scenario: Scenario, faults: Faults, severity: float
) -> tuple[Scenario, Faults]:
    def times(value: ArrayLike, usual: float) -> Array:
        return np.asarray(value, dtype=float) * severity * usual * random.uniform(0.6, 1.4, scenario.populations)

    coverage = np.array(faults.coverage) ** times(1, _MILDER)
    return replace(scenario, migration=times(scenario.migration, _MILDER)), replace(
        faults,
        coverage=tuple(coverage),
        completeness_slope=times(faults.completeness_slope, _MILDER),
        child_undercount=times(faults.child_undercount, 1),
        young_adult_undercount=times(faults.young_adult_undercount, _MILDER),
        overstatement=times(faults.overstatement, _MILDER),
    )


def _reshaped(
    random: np.random.Generator, scenario: Scenario, faults: Faults, design: Design
) -> tuple[Scenario, Faults]:
    def between(low: float, high: float) -> Array:
        return random.uniform(low, high, scenario.populations)

    def sometimes(share: float) -> Mask:
        return random.random(scenario.populations) < share

    scenario = replace(
        scenario,
        wave_size=between(-0.1, 0.15).clip(0),
        migration_spread=between(0.7, 1.5),
        migration_children=between(0, 1.5),
        migration_floor=between(-0.5, 1.5).clip(0),
    )
    alike = sometimes(0.4)
    faults = replace(
        faults,
        death_heaping=np.where(alike, faults.heaping, np.asarray(faults.heaping) * between(0.7, 1.4)),
        death_overstatement=np.where(alike, faults.overstatement, np.asarray(faults.overstatement) * between(0.6, 1.8)),
        overstatement_from=between(40, 68),
        overstatement_rise=between(1, 40),
        overstatement_years=int(random.choice(_YEARS_ADDED[design])),
        heaping_from=between(0, 25),
        heaping_rise=np.where(sometimes(0.5), 1, between(10, 50)),
        undercount_squareness=np.where(sometimes(0.3), 12, 2),
        heaping_on_tens=random.uniform(0, 0.6),
        misreporting_change=np.where(alike | sometimes(0.5), 1, between(0.7, 1.2)),
        undercount_age=between(20, 30),
        undercount_width=between(6, 14),
        undercount_change=np.where(sometimes(0.5), between(0.5, 1.5), 1),
    )
    if design == "fitting":
        return scenario, faults
    stepped, slope = sometimes(0.5), np.asarray(faults.completeness_slope)
    scenario = replace(
        scenario,
        epidemic=sometimes(0.15) * between(0.002, 0.01),
        migration_bell=True,
        migration_retired=sometimes(0.3) * between(-0.15, 0.15),
    )
    return scenario, replace(
        faults,
        completeness_slope=slope * ~stepped,
        completeness_step=5 * slope * stepped,
        completeness_step_age=between(40, 70),
        old_undercount=np.asarray(faults.young_adult_undercount) * sometimes(0.3) * between(0, 1),
    )
