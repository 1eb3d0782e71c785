"""Loads the Pandera schemas."""

import importlib
import pkgutil
from functools import cache

import pandera.pandas as pandera
import yaml
from pandera.io.pandas_io import deserialize_schema

from cabalidad.common.resources import bundled
from cabalidad.quality import checks

_FAST_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@cache
def register_checks() -> None:
    for module in pkgutil.iter_modules(checks.__path__):
        importlib.import_module(f"{checks.__name__}.{module.name}")


@cache
def schema_of(table: str) -> pandera.DataFrameSchema:
    register_checks()
    text = (bundled("schemas") / f"{table}.yaml").read_text(encoding="utf-8")
    return deserialize_schema(yaml.load(text, _FAST_LOADER))  # type: ignore[no-untyped-call]
