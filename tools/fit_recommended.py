"""Fits the typical sizes of the faults that the method `recommended` allows for.

    python tools/fit_recommended.py

It rewrites report/cabalidad/demography/coefficients/joint_fit.csv. The sizes maximize the likelihood of the cohorts'
balances in simulated populations whose completeness and faults are known. Only the `fitting` design is used.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from cabalidad.demography import coefficients
from cabalidad.demography.joint_fit.model import GUESSED_GROWTH_ERROR, Evidence, irregularity, shapes_of
from cabalidad.demography.joint_fit.patterns import Ledger
from cabalidad.demography.joint_fit.posterior import square
from cabalidad.demography.simulation.trials import Trial, trials

SEED, BATCHES, POPULATIONS = 1, 42, 50
OLDEST_OPEN_AGE = 85
ONE_WAY = {"overstatement", "overstatement_of_deaths", "heaping", "undercount", "fertility_decline", "ageing"}
"""The shapes whose mean is fitted. The rest are as likely to go one way as the other."""
FIXED = {"bends": 0.01}
"""Completeness has no bends in the fitting design, yet it must have some in a real register."""
SHAPES_WIDENED = {"migration_young": 1.25, "migration_old": 1.5, "undercount_shape": 1.25}
"""Real faults vary in shape more than any simulator's."""
FIRST_SPREADS = {
    "migration": 0.001,
    "undercount": 0.02,
    "overstatement": 0.2,
    "heaping": 0.2,
    "slope": 0.02,
    "coverage": 0.02,
    "splitting": 0.03,
}


@dataclass
class Sample:
    """A batch's errors in the balances, and the shapes of the faults that each population has."""

    errors: np.ndarray
    noise: np.ndarray
    shapes: dict[str, np.ndarray]


def evidence_of(trial: Trial, one_census: bool = False) -> Evidence:
    """A row for each population and sex."""
    observed, years = trial.observed, float(np.diff(trial.observed.history.scenario.census_years)[0])

    def grouped(counts: np.ndarray) -> np.ndarray:
        starts = np.arange(5, min(trial.open_age, OLDEST_OPEN_AGE) + 1, 5)
        return np.add.reduceat(counts, starts, axis=-1).reshape(-1, len(starts))

    first, second = (grouped(observed.censuses[:, at]) for at in (0, 1))
    if one_census:
        return Evidence.from_one_census(5, first, grouped(observed.deaths[:, :3].mean(axis=1)), 3)
    return Evidence(Ledger(5, years, first, second, grouped(observed.interval_deaths[:, 0]), 0 * first), years)


def sample_of(trial: Trial, one_census: bool) -> Sample:
    evidence, observed = evidence_of(trial, one_census), trial.observed
    factor = 1 / (observed.completeness * observed.coverage_ratio ** (one_census / 2)).reshape(-1, 1)
    ledger, deaths = evidence.ledger, evidence.ledger.deaths * factor
    present = trial.present | {"misstatement": trial.present["overstatement"]}
    by_fault = shapes_of(evidence, deaths)
    noise = irregularity(evidence, deaths).covariances[:, int(trial.sampled_censuses)]
    if one_census:
        noise = noise + square(by_fault.pop("coverage")["coverage"] * GUESSED_GROWTH_ERROR)
    shapes = {
        name: shape * (np.repeat(present[fault], 2)[:, None, None] if fault in present else 1)
        for fault, named in by_fault.items()
        for name, shape in named.items()
    }
    return Sample(ledger.lost - ledger.registered * factor, noise, shapes)


def likeliest(samples: Sequence[Sample], known: dict[str, tuple[float, float]]) -> dict[str, tuple[float, float]]:
    """The mean and spread of each shape that is not `known`."""
    names = [name for name in samples[0].shapes if name not in known]
    units = np.array([FIRST_SPREADS.get(name.split("_")[0], 0.005) for name in names])
    one_way = np.array([name in ONE_WAY for name in names])

    def sizes_at(point: np.ndarray) -> dict[str, tuple[float, float]]:
        means, spreads = point[: len(names)] * units * one_way, np.exp(point[len(names) :]) * units
        return known | dict(zip(names, zip(means, spreads, strict=True), strict=True))

    def cost(point: np.ndarray) -> tuple[float, np.ndarray]:
        sizes, total, slopes = sizes_at(point), 0.0, np.zeros((2, len(names)))
        for sample in samples:
            shapes = sample.shapes
            covariance = sample.noise + square(np.concatenate([shapes[name] * sizes[name][1] for name in shapes], 1))
            left = sample.errors - sum(shape.sum(axis=1) * sizes[name][0] for name, shape in shapes.items())
            inverse = np.linalg.inv(covariance)
            weighted = inverse @ left[..., None]
            total += (np.linalg.slogdet(covariance)[1].sum() + (weighted[..., 0] * left).sum()) / 2
            for at, name in enumerate(names):
                along = shapes[name] @ weighted
                slopes[0, at] -= along.sum() * units[at] * one_way[at]
                slopes[1, at] += (((shapes[name] @ inverse) * shapes[name]).sum() - (along**2).sum()) * sizes[name][
                    1
                ] ** 2
        count = sum(len(sample.errors) for sample in samples)
        return total / count, slopes.ravel() / count

    bounds = [(-10, 10)] * len(names) + [(-4, 2)] * len(names)
    return sizes_at(minimize(cost, np.zeros(len(bounds)), jac=True, bounds=bounds, options={"ftol": 1e-6}).x)


def fitted(batches: Iterable[Trial]) -> dict[str, tuple[float, float]]:
    two, one = zip(*((sample_of(trial, False), sample_of(trial, True)) for trial in batches), strict=True)
    sizes = likeliest(one, likeliest(two, {name: (0, spread) for name, spread in FIXED.items()}))
    return {name: (mean + 0.0, spread * SHAPES_WIDENED.get(name, 1)) for name, (mean, spread) in sizes.items()}


def write(sizes: dict[str, tuple[float, float]]) -> None:
    lines = ["name,mean,spread", *(f"{name},{mean:.3g},{spread:.3g}" for name, (mean, spread) in sizes.items())]
    (Path(coefficients.__file__).parent / "joint_fit.csv").write_bytes("\n".join([*lines, ""]).encode())
    print(*lines, sep="\n")


if __name__ == "__main__":
    write(fitted(trials("fitting", SEED, BATCHES, POPULATIONS)))
