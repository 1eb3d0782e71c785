"""Fits the typical sizes of the faults that the method `recommended` allows for.

    python -m tools.fit_recommended

It rewrites report/cabalidad/demography/coefficients/joint_fit.csv. The sizes maximize the likelihood of the cohorts'
balances in simulated populations whose completeness and faults are known. Only the `fitting` design is used.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from cabalidad.demography import coefficients
from cabalidad.demography.joint_fit import joint_fit
from cabalidad.demography.joint_fit.model import (
    GUESSED_GROWTH_ERROR,
    OLDEST,
    OLDEST_WITH_ONE_CENSUS,
    Evidence,
    fitted_sizes,
    irregularity,
    shapes_of,
)
from cabalidad.demography.joint_fit.patterns import Stocks
from cabalidad.demography.joint_fit.posterior import square
from cabalidad.demography.simulation.trials import Trial, trials

SEED, BATCHES, POPULATIONS = 1, 42, 50
ROUNDS, TAILS = 15, 30
ONE_WAY = {"overstatement", "overstatement_of_deaths", "heaping", "undercount", "fertility_decline", "ageing"}
"""The shapes whose mean is fitted. The rest are as likely to go one way as the other."""
FIXED = {"bends": 0.01, "waves": 0.005}
"""Completeness has no bends in the fitting design, yet it must have some in a real register. The likeliest size of the
waves of births, 0.014, is set by the young ages, and makes the estimate from one census both worse and less sure."""
SHAPES_WIDENED = {
    "migration_young": 1.25,
    "migration_old": 1.5,
    "undercount_shape": 1.25,
    "heaping_onset": 1.25,
    "overstatement_shape": 1.25,
}
"""Real faults vary in shape more than any simulator's."""
LEAST_SPREADS = {
    "overstatement_of_deaths": 0.15,
    "heaping_of_deaths": 0.07,
    "heaping_on_tens_of_deaths": 0.04,
    "fertility_decline": 0.003,
    "ageing": 0.003,
}
"""The likelihood lets other shapes stand in for these, which real data could not be trusted to do."""
FIRST_SPREADS = {
    "migration": 0.001,
    "undercount": 0.02,
    "overstatement": 0.2,
    "heaping": 0.2,
    "slope": 0.02,
    "coverage": 0.02,
    "splitting": 0.03,
}


Sizes = dict[str, tuple[float, float]]


@dataclass
class Sample:
    """A batch's errors in the balances, and the shapes of the faults that each population has."""

    errors: np.ndarray
    noise: np.ndarray
    shapes: dict[str, np.ndarray]


def evidence_of(trial: Trial, one_census: bool = False) -> Evidence:
    """Gives a trial's evidence, with a row for each population and sex."""
    observed, years = trial.observed, float(np.diff(trial.observed.history.scenario.census_years)[0])

    def grouped(counts: np.ndarray) -> np.ndarray:
        starts = np.arange(5, min(trial.open_age, OLDEST_WITH_ONE_CENSUS if one_census else OLDEST) + 1, 5)
        return np.add.reduceat(counts, starts, axis=-1).reshape(-1, len(starts))

    first, second = (grouped(observed.censuses[:, at]) for at in (0, 1))
    if one_census:
        return Evidence.from_one_census(5, first, grouped(observed.deaths[:, :3].mean(axis=1)), 3)
    return Evidence(Stocks(5, years, first, second, grouped(observed.interval_deaths[:, 0]), 0 * first), years)


def sample_of(trial: Trial, one_census: bool) -> Sample:
    evidence, observed = evidence_of(trial, one_census), trial.observed
    factor = 1 / (observed.completeness * observed.coverage_ratio ** (one_census / 2)).reshape(-1, 1)
    ledger, deaths = evidence.ledger, evidence.ledger.deaths * factor
    present = trial.present | {"misstatement": trial.present["overstatement"]}
    by_fault = shapes_of(evidence, deaths)
    noise = irregularity(evidence, deaths, by_fault["misstatement"]).covariances[:, int(trial.sampled_censuses)]
    if one_census:
        noise = noise + square(by_fault.pop("coverage")["coverage"] * GUESSED_GROWTH_ERROR)
    shapes = {
        name: shape * (np.repeat(present[fault], 2)[:, None, None] if fault in present else 1)
        for fault, named in by_fault.items()
        for name, shape in named.items()
    }
    return Sample(ledger.lost - ledger.registered * factor, noise, shapes)


def likeliest(samples: Sequence[Sample], known: Sizes, tails: float = TAILS) -> Sizes:
    """Fits the sizes of the shapes that are not `known`: means by least squares, spreads by MacKay's updates."""
    names = [name for name in samples[0].shapes if name not in known]
    one_way = [name for name in names if name in ONE_WAY]
    sizes = known | {name: (0.0, FIRST_SPREADS.get(name.split("_")[0], 0.005)) for name in names}
    for _round in range(ROUNDS):
        seen, expected = np.zeros((2, len(names)))
        normal, pull = np.zeros((len(one_way), len(one_way))), np.zeros(len(one_way))
        for sample in samples:
            shapes = sample.shapes
            covariance = sample.noise + square(np.concatenate([shapes[name] * sizes[name][1] for name in shapes], 1))
            left = sample.errors - sum(shape.sum(axis=1) * sizes[name][0] for name, shape in shapes.items())
            inverse = np.linalg.inv(covariance)
            weighted = inverse @ left[..., None]
            # Student's weights, so that a few wild populations do not set the sizes for the rest.
            trust = (tails + left.shape[-1]) / (tails + left[:, None] @ weighted)
            seen += [(trust * (shapes[name] @ weighted) ** 2).sum() for name in names]
            expected += [((shapes[name] @ inverse) * shapes[name]).sum() for name in names]
            leaning = np.stack([shapes[name].sum(axis=1) for name in names], axis=1)[:, np.isin(names, one_way)]
            normal += (trust * leaning @ inverse @ leaning.swapaxes(1, 2)).sum(axis=0)
            pull += (trust * leaning @ weighted).sum(axis=(0, 2))
        steps = dict(zip(one_way, np.linalg.solve(normal, pull), strict=True))
        for name, ratio in zip(names, seen / expected, strict=True):
            sizes[name] = (sizes[name][0] + steps.get(name, 0), sizes[name][1] * np.sqrt(ratio))
    return sizes


def unbiased(sizes: Sizes, batches: Sequence[Trial]) -> Sizes:
    """Sets the mean overstatement so that misstated ages leave no bias: the likelihood sees only where it begins."""

    def with_mean(mean: float) -> Sizes:
        return sizes | {"overstatement": (mean, sizes["overstatement"][1])}

    def bias(mean: float) -> float:
        errors = [
            np.log(
                joint_fit(evidence_of(trial), {**fitted_sizes(), **with_mean(mean)}).factor.value
                * trial.observed.completeness.ravel()
            )[np.repeat(trial.present["overstatement"], 2)]
            for trial in batches
        ]
        return float(np.median(np.concatenate(errors)))

    low, high = 0.2, 0.5
    at_low, at_high = bias(low), bias(high)
    return with_mean(low + (high - low) * at_low / (at_low - at_high))


def fitted(batches: Sequence[Trial]) -> Sizes:
    two, one = ([sample_of(trial, one_census) for trial in batches] for one_census in (False, True))
    sizes = likeliest(one, likeliest(two, {name: (0, spread) for name, spread in FIXED.items()}))
    widened = {
        name: (mean, max(spread * SHAPES_WIDENED.get(name, 1), LEAST_SPREADS.get(name, 0)))
        for name, (mean, spread) in sizes.items()
        if name != "splitting"  # tools/fit_real.py takes it from real populations, whose cohorts are more uneven
    }
    return unbiased(widened, batches)


def write(sizes: Sizes, table: str = "joint_fit") -> None:
    lines = ["name,mean,spread", *(f"{name},{mean:.3g},{spread:.3g}" for name, (mean, spread) in sizes.items())]
    (Path(coefficients.__file__).parent / f"{table}.csv").write_bytes("\n".join([*lines, ""]).encode())
    print(*lines, sep="\n")


if __name__ == "__main__":
    write(fitted(list(trials("fitting", SEED, BATCHES, POPULATIONS))))
