"""The faults that the joint fit allows for: their shapes, typical sizes and chances."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from cabalidad.demography import coefficients
from cabalidad.demography.arrays import Array
from cabalidad.demography.joint_fit import patterns
from cabalidad.demography.joint_fit.patterns import Shapes, Stocks
from cabalidad.demography.joint_fit.posterior import ErrorModel, Term, square

Sizes = Mapping[str, tuple[float, float]]
"""This holds the mean and the spread of the weights of the shapes of each name."""

GUESSED_GROWTH, GUESSED_GROWTH_ERROR, GIVEN_GROWTH_ERROR = 0.018, 0.012, 0.004
_SPAN = 10
OLDEST, OLDEST_WITH_ONE_CENSUS = 85, 70
"""Groups from these ages up are to be merged. One census cannot show how badly the oldest state their ages."""
_SMOOTHEST = 0.0005
_IRREGULARITY = ((1 / 4, _SMOOTHEST, 0), (1, _SMOOTHEST, 0), (1, 0.005, 0.4), (1, 0.02, 1))
"""Each grade has the censuses' noise against Poisson's, the relative error of each age group, and the share of
_GROSS_OVERSTATEMENT that goes with it.
"""
_GROSS_OVERSTATEMENT = {
    "overstatement": (1.0, 1.5),
    "overstatement_of_deaths": (0.5, 1.2),
    "overstatement_shape": (0, 0.3),
    "overstatement_shape_of_deaths": (0, 0.8),
}
"""These are the mean and the spread of the years added at 77.

Erratic counts often go with far worse ages than any simulated.
"""
_GROSS_BELOW_70 = 0.4
"""This is the share of those spreads that is left when, as with one census, the oldest groups are merged."""
_IRREGULARITY_PRIORS, _WITH_ONE_CENSUS = (0.4, 0.45, 0.1, 0.05), (0.2, 0.4, 0.3, 0.1)
"""One census shows little of its own errors, so it is given less benefit of the doubt."""
AGE_GRADES = np.array([(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (2, 2), (3, 2)])
"""These grades of irregularity and of misstatement go together.

Misstatement is none, overstatement, or both that and heaping; erratic counts cannot show its absence.
"""
USUAL_AGES = 6
_MISSTATEMENT_PRIORS = (0.45, 0.15, 0.4)
_UNEVEN_WITHOUT_HEAPING = 0.25
_HALF = (0.5, 0.5)
_NONE_USUAL_HEAVY, _HEAVY = (0.47, 0.5, 0.03), 4
_MIGRATION_PRIORS, _WHEN_RECORDED = (0.25, 0.3, 0.33, 0.12), (0.65, 0.2, 0.12, 0.03)
"""These are the priors of no unrecorded migration, that of workers alone, mixed flows, and heavy mixed flows."""
HEAVY_MIGRATION = 3
_MIXED_SCALES = (1, 3)
_ERROR_OF_RECORDED = 0.25


@dataclass(frozen=True, eq=False)
class Evidence:
    ledger: Stocks
    death_years: float
    """Deaths were really registered for this many years."""
    migration_known: bool = False
    growth_error: float | None = None
    """With one census only, this is the standard error of the rate at which it was taken to grow."""

    @classmethod
    def from_one_census(
        cls, first_age: int, census: Array, yearly_deaths: Array, death_years: float, growth: float | None = None
    ) -> "Evidence":
        """The ledger spans ten years around the census, so that no group is split and heaping on tens cancels."""
        half = (GUESSED_GROWTH if growth is None else growth) * _SPAN / 2
        deaths = yearly_deaths * _SPAN * (1 + half**2 / 6)
        ledger = Stocks(first_age, _SPAN, census / np.exp(half), census * np.exp(half), deaths, np.zeros(census.shape))
        return cls(ledger, death_years, growth_error=GUESSED_GROWTH_ERROR if growth is None else GIVEN_GROWTH_ERROR)

    @property
    def one_census(self) -> bool:
        return self.growth_error is not None

    def of(self, rows: slice | np.ndarray) -> "Evidence":
        counts = {name: getattr(self.ledger, name)[rows] for name in ("first", "second", "deaths", "migrants")}
        return replace(self, ledger=replace(self.ledger, **counts))


@cache
def fitted_sizes() -> Sizes:
    """Reads the sizes that tools/fit_recommended.py found in simulations, and tools/fit_real.py in real populations."""
    rows = (*coefficients.rows("joint_fit"), *coefficients.rows("joint_fit_real"))
    return {row["name"]: (float(row["mean"]), float(row["spread"])) for row in rows}


def shapes_of(evidence: Evidence, deaths: Array) -> dict[str, Shapes]:
    """Gives the shapes of each fault. `deaths` are the registered ones times a first guess of the correction factor."""
    ledger = evidence.ledger
    shapes = {
        "migration": patterns.migration(ledger),
        "misstatement": patterns.misstatement(ledger, deaths),
        "undercount": patterns.undercount(ledger),
        "slope": {"slope": patterns.slope(ledger, deaths)},
        "coverage": {"coverage": patterns.coverage(ledger) * (ledger.years if evidence.one_census else 1)},
        "approximation": {"bends": patterns.bends(ledger, deaths), "splitting": patterns.splitting(ledger)},
    }
    if not evidence.one_census:
        return shapes
    same_census = {
        fault: {name: shape for name, shape in named.items() if not name.endswith("_change")}
        for fault, named in shapes.items()
    }
    return same_census | {"instability": patterns.instability(ledger)}


def irregularity(evidence: Evidence, deaths: Array, misstatement: Shapes) -> ErrorModel:
    """Models the sampling noise, and the errors that change from one age group to the next."""
    ledger = evidence.ledger
    first, second = patterns.noise_in_censuses(ledger)
    if evidence.one_census:
        counted = square(first + second)
        sizes = np.sqrt(ledger.people + 1)[..., None]
        rough = square((first + second) * sizes * 2) + square(ledger.met(deaths[:, None] * np.eye(len(ledger.starts))))
    else:
        counted, rough = square(first) + square(second), square(patterns.roughness(ledger, deaths))
    died = square(patterns.noise_in_deaths(ledger, deaths, evidence.death_years))
    gross = np.concatenate([misstatement[name] * spread for name, (_mean, spread) in _GROSS_OVERSTATEMENT.items()], 1)
    gross *= _GROSS_BELOW_70 if evidence.one_census else 1
    usual = sum(misstatement[name][:, 0] * mean for name, (mean, _spread) in _GROSS_OVERSTATEMENT.items())
    noise, error, overstated = np.array(_IRREGULARITY).T[..., None, None] ** 2
    return ErrorModel(
        np.asarray(usual)[:, None] * np.sqrt(overstated[..., 0]),
        died[:, None] + noise * counted[:, None] + error * rough[:, None] + overstated * square(gross)[:, None],
        _WITH_ONE_CENSUS if evidence.one_census else _IRREGULARITY_PRIORS,
    )


def model_of(evidence: Evidence, factor: Array, sizes: Sizes) -> tuple[dict[str, ErrorModel], dict[str, Term]]:
    """Builds the faults and terms of the fit.

    Grade 0 of each is its absence and grade 1 its usual size, but see AGE_GRADES and _MIGRATION_PRIORS.
    """
    ledger = evidence.ledger
    deaths = ledger.deaths * factor[:, None]
    shapes = shapes_of(evidence, deaths)

    def fault(
        name: str, scales: tuple[float, ...], priors: tuple[float, ...], named: Shapes | None = None
    ) -> ErrorModel:
        named = named or shapes[name]
        pattern = np.concatenate([shape * sizes[size][1] for size, shape in named.items()], axis=1)
        mean = np.sum([shape.sum(axis=1) * sizes[size][0] for size, shape in named.items()], axis=0)
        if name == "migration" and evidence.migration_known:
            pattern = np.concatenate([pattern, ledger.met(ledger.migrants[:, None]) * _ERROR_OF_RECORDED], axis=1)
        return ErrorModel.scaled(pattern, mean, scales, priors)

    def term(name: str, scales: tuple[float, ...], priors: tuple[float, ...] = ()) -> Term:
        return Term(shapes[name][name][:, 0], tuple(scale * sizes[name][1] for scale in scales), priors)

    migration_priors = _WHEN_RECORDED if evidence.migration_known else _MIGRATION_PRIORS
    workers = fault("migration", (0, 1), migration_priors[:2])
    mixed = fault("migration", _MIXED_SCALES, migration_priors[2:], patterns.mixed_migration(ledger))
    net_migration = (0, sizes["migration"][1], *(scale * sizes["mixed_workers"][1] for scale in _MIXED_SCALES))
    faults = {
        "approximation": fault("approximation", (1,), (1,)),
        "ages": _by_age_grades(
            irregularity(evidence, deaths, shapes["misstatement"]),
            *(fault("misstatement", (0, 1), _HALF, part) for part in _two_parts(shapes["misstatement"])),
        ),
        "migration": workers.or_else(mixed),
        "undercount": fault("undercount", (0, 1), _HALF),
    }
    terms = {
        "migration": Term(shapes["migration"]["migration"][:, 0], net_migration),
        "slope": term("slope", (0, 1), _HALF),
        "coverage": term("coverage", (0, 1, _HEAVY), _NONE_USUAL_HEAVY),
    }
    if evidence.growth_error is not None:
        faults["instability"] = fault("instability", (0.3, 1), (0.2, 0.8))
        wrong = (1, 3) if evidence.growth_error < GUESSED_GROWTH_ERROR else (1, 1.5)
        terms["coverage"] = Term(terms["coverage"].shape, tuple(evidence.growth_error * k for k in wrong), (0.8, 0.2))
    return faults, terms


def _two_parts(misstatement: Shapes) -> tuple[Shapes, Shapes]:
    """Splits misstatement into overstatement and what heaping adds.

    Without heaping, overstatement is taken to rise more evenly with age.
    """
    overstatement = {name: shape for name, shape in misstatement.items() if name.startswith("overstatement")}
    heaping = {name: shape for name, shape in misstatement.items() if name not in overstatement}
    uneven = misstatement["overstatement_shape"]
    return (
        overstatement | {"overstatement_shape": uneven * _UNEVEN_WITHOUT_HEAPING},
        heaping | {"overstatement_shape": uneven * np.sqrt(1 - _UNEVEN_WITHOUT_HEAPING**2)},
    )


def _by_age_grades(irregular: ErrorModel, overstatement: ErrorModel, heaping: ErrorModel) -> ErrorModel:
    rough, misstated = AGE_GRADES.T
    parts = ((irregular, rough), (overstatement, (misstated > 0) * 1), (heaping, (misstated > 1) * 1))
    priors = np.array(irregular.priors)[rough] * np.where(rough > 1, 1, np.array(_MISSTATEMENT_PRIORS)[misstated])
    return ErrorModel(
        np.sum([fault.means[:, grades] for fault, grades in parts], axis=0),
        np.sum([fault.covariances[:, grades] for fault, grades in parts], axis=0),
        tuple(priors),
    )
