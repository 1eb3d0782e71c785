"""Fits the sizes that the method `recommended` takes from real populations, and scores it on countries left out.

    python -m tools.fit_real FOLDER [--write]

FOLDER holds studies whose completeness is known, each in a folder of its own, and `truth.csv` with the columns group
(the study's folder), area, sex, completeness and place. Each area has two counts and the yearly deaths around and
between them. `--write` rewrites report/cabalidad/demography/coefficients/joint_fit_real.csv.
"""

import argparse
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from cabalidad.demography.joint_fit import joint_fit, patterns
from cabalidad.demography.joint_fit.ageing import SIGNS, AgeingSigns, allowing_for_ageing
from cabalidad.demography.joint_fit.model import Evidence, fitted_sizes, irregularity, shapes_of
from cabalidad.reading.folder import read_files
from cabalidad.reading.source import SourceFile
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import analyse
from tools.fit_recommended import Sample, Sizes, likeliest, write

TAILS = 4
"""Student's degrees of freedom: real populations differ widely in how much they migrate."""
FOLDS = 6
FITTED_HERE = ("mixed_", "splitting")
"""The prefixes of the sizes that are fitted here.

Wars and booms make real cohorts far more uneven than simulated ones, and so harder to split.
"""
PARTS_OF = {"NZ ": "New Zealand", "SE ": "Sweden", "Scotland": "United Kingdom", "Northern Ireland": "United Kingdom"}


@dataclass(frozen=True)
class Population:
    """One sex of one area."""

    evidence: Evidence
    signs: AgeingSigns
    truth: float
    country: str


def country_of(place: str) -> str:
    return next((whole for part, whole in PARTS_OF.items() if place.startswith(part)), re.sub(" census.*", "", place))


def populations(folder: Path, one_census: bool) -> list[Population]:
    truth, cases = pd.read_csv(folder / "truth.csv").set_index(["group", "area", "sex"]), []
    for group in truth.index.unique("group"):
        people, deaths = (pd.read_csv(folder / group / f"{name}.csv") for name in ("population", "deaths"))
        if one_census:
            people = people[people["date"] == people.groupby("area")["date"].transform("min")]
        tables = {"population.csv": people, "deaths.csv": deaths}
        files = [SourceFile(name, table.to_csv(index=False).encode()) for name, table in tables.items()]
        (run,) = analyse(Study.from_reading(read_files(group, files)), ["recommended"], debug=True).runs
        for result in (result for result in run.results if result.case.sex != "both"):
            counts = result.corrected.adults.counts
            for at, area in enumerate(result.areas):
                row, known = slice(at, at + 1), truth.loc[group, area, result.case.sex]
                signs = AgeingSigns.of(
                    counts.ages.starts, counts.person_years[row], counts.deaths[row], counts.evidence.death_years
                )
                cases.append(Population(counts.evidence.of(row), signs, known.completeness, country_of(known.place)))
    return cases


def sample_of(population: Population) -> Sample:
    """Gives a population's errors and the shapes of its faults.

    Any population may have any fault, so all are allowed for. Mixed flows take the place of those of workers.
    """
    evidence, ledger = population.evidence, population.evidence.ledger
    deaths = ledger.deaths / population.truth
    by_fault = shapes_of(evidence, deaths) | {"migration": patterns.mixed_migration(ledger)}
    noise = irregularity(evidence, deaths, by_fault["misstatement"]).covariances[:, 0]
    shapes = {name: shape for named in by_fault.values() for name, shape in named.items()}
    return Sample(ledger.lost - ledger.registered / population.truth, noise, shapes)


def mixed_migration(two_censuses: Sequence[Population]) -> Sizes:
    # These data have mild faults besides migration, and those lean neither way.
    others = {
        name: (0.0, spread / 2) for name, (_mean, spread) in fitted_sizes().items() if not name.startswith(FITTED_HERE)
    }
    sizes = likeliest([sample_of(population) for population in two_censuses], others, TAILS)
    return {name: size for name, size in sizes.items() if name not in others}


def ageing(one_census: Sequence[Population], sizes: Sizes) -> Sizes:
    """Regresses the error of the fit on the signs. A country weighs as the square root of its number of cases."""
    fits = [joint_fit(case.evidence, sizes).factor.inverse() for case in one_census]
    terms = np.concatenate([case.signs.terms(fit.value) for case, fit in zip(one_census, fits, strict=True)])
    errors = np.log([case.truth / fit.value[0] for case, fit in zip(one_census, fits, strict=True)])
    countries = pd.Series([case.country for case in one_census])
    weights = countries.map(countries.value_counts()).to_numpy() ** -0.5
    root = np.sqrt(weights)
    slopes = np.linalg.lstsq(terms * root[:, None], errors * root)[0]
    spread = np.sqrt(np.average((errors - terms @ slopes) ** 2, weights=weights * terms[:, 0]))
    return {name: (slope, spread * (name == "aged")) for name, slope in zip(SIGNS, slopes, strict=True)}


def fitted(two_censuses: Sequence[Population], one_census: Sequence[Population]) -> Sizes:
    mixed = mixed_migration(two_censuses)
    return mixed | ageing(one_census, {**fitted_sizes(), **mixed})


def scored(cases: Sequence[Population], sizes: Sizes) -> pd.DataFrame:
    rows = []
    for case in cases:
        estimate = joint_fit(case.evidence, sizes).factor.inverse()
        if case.evidence.one_census:
            estimate = allowing_for_ageing(estimate, case.signs, sizes)
        rows.append((case.evidence.one_census, *np.ravel(estimate) / case.truth))
    return pd.DataFrame(rows, columns=["one census", "value", "lower", "upper"])


def held_out(two_censuses: Sequence[Population], one_census: Sequence[Population]) -> pd.DataFrame:
    """Scores each country with sizes fitted without it. The countries are dealt into folds from the largest down."""
    countries = pd.Series([population.country for population in two_censuses]).value_counts().index.tolist()
    scores = []
    for left_out in (countries[fold::FOLDS] for fold in range(FOLDS)):
        kept = ([case for case in cases if case.country not in left_out] for cases in (two_censuses, one_census))
        judged = [case for case in (*two_censuses, *one_census) if case.country in left_out]
        scores.append(scored(judged, {**fitted_sizes(), **fitted(*kept)}))
    rows = pd.concat(scores, ignore_index=True)
    shares = {
        "error": abs(rows["value"] - 1),
        "bias": rows["value"] - 1,
        "interval holds": (rows["lower"] <= 1) & (rows["upper"] >= 1),
        "median width": rows["upper"] - rows["lower"],
    }
    summaries = dict.fromkeys(shares, "mean") | {"median width": "median"}
    return 100 * pd.DataFrame(shares).groupby(rows["one census"]).agg(summaries)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--write", action="store_true", help="fit on all countries instead of scoring")
    asked = parser.parse_args()
    both = populations(asked.folder, one_census=False), populations(asked.folder, one_census=True)
    if asked.write:
        write(fitted(*both), "joint_fit_real")
    else:
        print("Completeness in the countries left out, %", held_out(*both).round(2).to_string(), sep="\n")


if __name__ == "__main__":
    main()
