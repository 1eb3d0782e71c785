"""Each method, and `recommended`, against the truth of simulated populations, by kind of fault.

    python benchmarks/accuracy.py [--batches N] [--populations N] [--severity X] [--design fitting] [--seed N]

The default design shares no law of mortality or curve of migration with the one on which `recommended` was fitted.
Every population goes through the whole program as a study, at the default options, and each sex counts as one case.
"""

import argparse
from typing import get_args

import numpy as np
import pandas as pd

from cabalidad.demography.simulation.trials import TRIAL_FAULTS, Design, Trial, trials
from cabalidad.methods.framework.headlines import COMPLETENESS
from cabalidad.reading.folder import read_files
from cabalidad.reading.source import SourceFile
from cabalidad.study.ages import Ages
from cabalidad.study.simulated.layout import area_names
from cabalidad.study.simulated.registers import register_tables, truth_table
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import analyse, catalogue

METHODS = [name for name, method in catalogue().items() if COMPLETENESS in method.headlines]
ONE_CENSUS = "recommended, one census"
KEY = ["area", "sex", "indicator", "age"]


def estimated(tables: dict[str, pd.DataFrame], methods: list[str]) -> pd.DataFrame:
    """Runs the methods on the tables, and gives their estimates.

    A method that runs on each census is given the mean of its results.
    """
    files = [SourceFile(f"{name}.csv", table.to_csv(index=False).encode()) for name, table in tables.items()]
    rows = analyse(Study.from_reading(read_files("trial", files)), methods, debug=True).estimates
    rows = rows[rows["indicator"].isin(["completeness", "census_coverage_ratio", "e", "q5", "q15_60"])]
    means = rows.groupby([*KEY, "method"], observed=True)[["value", "lower", "upper"]].mean().reset_index()
    return means.astype(dict.fromkeys([*KEY, "method"], str))


def scored(trial: Trial) -> pd.DataFrame:
    observed = trial.observed
    tables = register_tables(observed, Ages.cut_at([0, 1, *range(5, trial.open_age + 1, 5)]))
    population, deaths = tables["population"], tables["deaths"]
    rows = estimated({"population": population, "deaths": deaths}, METHODS)
    first = population[population["date"] == population["date"].min()]
    alone = estimated({"population": first, "deaths": deaths}, ["recommended"]).query("indicator == 'completeness'")
    truth = truth_table(observed).rename(columns={"value": "truth"})
    rows = pd.concat([rows, alone.assign(method=ONE_CENSUS)]).merge(truth, on=KEY)
    # One census can only measure completeness against its own coverage.
    ratios = truth.query("indicator == 'census_coverage_ratio'").set_index(["area", "sex"])["truth"]
    ratio = rows.join(ratios.rename("ratio"), on=["area", "sex"])["ratio"]
    rows["truth"] *= np.sqrt(ratio).where(rows["method"] == ONE_CENSUS, 1)
    faults = pd.DataFrame(trial.present, index=area_names(observed.history.scenario.populations))
    return rows[rows["sex"] != "both"].join(faults, on="area")


def errors_by_fault(rows: pd.DataFrame) -> pd.DataFrame:
    """Gives the mean absolute relative error, in percent. Each fault's column is of the cases that have it alone."""
    rows = rows[(rows["indicator"] == "completeness") & (rows["age"] == "")]
    error, count = 100 * abs(rows["value"] / rows["truth"] - 1), rows[list(TRIAL_FAULTS)].sum(axis=1)
    kinds = {
        "all": count >= 0,
        "none": count == 0,
        **{name: rows[name] & (count == 1) for name in TRIAL_FAULTS},
        "3 or more": count >= 3,
    }
    table = pd.DataFrame({kind: error[chosen].groupby(rows["method"]).mean() for kind, chosen in kinds.items()})
    return table.assign(cases=rows.groupby("method").size()).sort_values("all")


def intervals(rows: pd.DataFrame) -> pd.DataFrame:
    rows = rows[np.isfinite(rows["lower"])]
    scores = pd.DataFrame(
        {
            "error, %": 100 * abs(rows["value"] / rows["truth"] - 1),
            "bias, %": 100 * (rows["value"] / rows["truth"] - 1),
            "holds the truth, %": 100 * rows["truth"].between(rows["lower"], rows["upper"]),
            "median width, %": 100 * (rows["upper"] - rows["lower"]) / rows["value"],
        }
    )
    summaries = dict.fromkeys(scores, "mean") | {"median width, %": "median"}
    return scores.groupby([rows["method"], rows["indicator"], rows["age"]]).agg(summaries)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument(
        "--batches", type=int, default=30, help="each has its own law of mortality, interval and open age"
    )
    parser.add_argument("--populations", type=int, default=40, help="in a batch; at least 2")
    parser.add_argument("--severity", type=float, default=1, help="multiplies the size of the faults")
    parser.add_argument("--design", choices=get_args(Design), default="held_out")
    parser.add_argument("--seed", type=int, default=2)
    asked = parser.parse_args()
    batches = trials(asked.design, asked.seed, asked.batches, asked.populations, asked.severity)
    rows = pd.concat(map(scored, batches), ignore_index=True)
    errors = errors_by_fault(rows)
    print("Mean absolute relative error of completeness, %", errors.round(1).to_string(), sep="\n")
    print("\n90% intervals", intervals(rows).round(1).to_string(), sep="\n")
    recommended, singles = errors.loc["recommended", "all"], errors["all"].drop(["recommended", ONE_CENSUS])
    best = singles.min()
    print(f"\nrecommended: {recommended:.2f}%, {1 - recommended / best:.0%} below {singles.idxmin()} ({best:.2f}%)")


if __name__ == "__main__":
    main()
