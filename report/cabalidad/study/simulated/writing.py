"""Writes a simulated study, with its truth."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pandas as pd

from cabalidad.common.language import LANGUAGES, Language, language
from cabalidad.common.options import as_toml
from cabalidad.common.staging import staged_folder
from cabalidad.common.text import Text, _
from cabalidad.demography.simulation import Faults, Scenario, observe, project
from cabalidad.demography.simulation.kin import FATHERS_OLDER_BY, MARRIAGE_AGES
from cabalidad.demography.simulation.variety import FaultName, varied
from cabalidad.study.examples import require_unused
from cabalidad.study.simulated.inquiries import inquiry_tables
from cabalidad.study.simulated.layout import area_names
from cabalidad.study.simulated.registers import ABRIDGED, SINGLE, register_tables, truth_table

_FIRST_CENSUS = 2000.5
_AREAS_AT_ONCE = 100
"""Small enough for the projection's arrays to stay in the processor's cache."""
_MOTHERS_MEAN_AGE = 27


@dataclass(frozen=True)
class Recipe:
    seed: int = 1
    areas: int = 1
    size: int = 2_000_000
    completeness: float = 0.8
    interval: float = 10
    faults: tuple[FaultName, ...] = ()
    noise: bool = True
    single_ages: bool = False
    all_tables: bool = False


def simulated_tables(recipe: Recipe) -> dict[str, pd.DataFrame]:
    """The study's tables by name, and `truth`."""
    random, names = np.random.default_rng(recipe.seed), area_names(recipe.areas)
    batches = np.array_split(np.array(names), -(-recipe.areas // _AREAS_AT_ONCE))
    parts = []
    for batch in batches:
        tables = _batch(recipe, len(batch), random)
        if len(batches) > 1:
            renamed = dict(zip(area_names(len(batch)), batch, strict=True))
            tables = {name: table.assign(area=table["area"].map(renamed)) for name, table in tables.items()}
        parts.append(tables)
    return {name: pd.concat([part[name] for part in parts], ignore_index=True) for name in parts[0]}


def write_simulated(recipe: Recipe, folder: Path, translate: Language) -> None:
    require_unused(folder)
    tables = simulated_tables(recipe)
    with staged_folder(folder) as staged:
        for name, table in tables.items():
            table.to_csv(staged / f"{name}.csv", index=False, lineterminator="\n", float_format="%.8g")
        (staged / "study.toml").write_bytes(_settings(recipe, tables, translate).encode())


def _batch(recipe: Recipe, count: int, random: np.random.Generator) -> dict[str, pd.DataFrame]:
    scenario, faults = _drawn(recipe, count, random)
    noise = random if recipe.noise else None
    observed = observe(project(scenario), faults, noise)
    tables = register_tables(observed, SINGLE if recipe.single_ages else ABRIDGED)
    if recipe.all_tables:
        tables["migration"]["net_migrants"] = tables["migration"]["net_migrants"].round().astype(int)
        tables |= inquiry_tables(observed, noise, childless_unstated=0.1)
    else:
        del tables["migration"]  # the fault is migration that nobody recorded
    return tables | {"truth": truth_table(observed)}


def _drawn(recipe: Recipe, count: int, random: np.random.Generator) -> tuple[Scenario, Faults]:
    spread = 1.0 if recipe.areas == 1 else 4.0
    reach = 0 if recipe.areas == 1 else min(0.15, 1 - recipe.completeness, recipe.completeness / 2)
    scenario, faults = varied(
        random,
        count,
        dict.fromkeys(recipe.faults, True),
        sizes=(recipe.size / spread, recipe.size * spread),
        completeness=(recipe.completeness - reach, recipe.completeness + reach),
        census_years=(_FIRST_CENSUS, _FIRST_CENSUS + round(recipe.interval * 4) / 4),
    )
    if recipe.all_tables:
        faults = replace(faults, child_completeness=0.8, birth_completeness=0.9)
    return scenario, faults


def _settings(recipe: Recipe, tables: Mapping[str, pd.DataFrame], translate: Language) -> str:
    title = _("An invented population (simulated data)")
    source = _(
        "Every figure is invented, by cabalidad simulate with seed {seed}. The true values are in truth.csv.",
        seed=recipe.seed,
    )
    lines = [
        f"title = {_in_each_language(title)}",
        f"sources = [{_in_each_language(source)}]",
        f'language = "{translate.code}"',
    ]
    if "widowhood" in tables:
        lines += [
            f"\n[methods.widowhood]\nsmam = {{ female = {MARRIAGE_AGES[0]}, male = {MARRIAGE_AGES[1]} }}",
            f"\n[methods.timaeus_orphanhood]\nmean_age = {{ male = {_MOTHERS_MEAN_AGE + FATHERS_OLDER_BY} }}",
            f"\n[methods.two_death_distributions]\nfirst = {sorted(set(tables['deaths']['year'].tolist()))[:3]}",
        ]
    return "\n".join(lines) + "\n"


def _in_each_language(text: Text) -> str:
    return as_toml({code: language(code)(text) for code in LANGUAGES})
