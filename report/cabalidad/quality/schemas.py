"""Loads the Pandera schemas."""

import importlib
import pkgutil
from functools import cache

import pandera.pandas as pandera

from cabalidad.common.resources import bundled
from cabalidad.quality import checks


@cache
def register_checks() -> None:
    for module in pkgutil.iter_modules(checks.__path__):
        importlib.import_module(f"{checks.__name__}.{module.name}")


@cache
def schema_of(table: str) -> pandera.DataFrameSchema:
    register_checks()
    return pandera.DataFrameSchema.from_yaml((bundled("schemas") / f"{table}.yaml").read_text(encoding="utf-8"))
