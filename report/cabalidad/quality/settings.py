"""The files in `schemas/` give each check its thresholds, and `[checks.<id>]` in study.toml overrides them."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Annotated, Any

import yaml
from pydantic import AfterValidator, Field, create_model

import cabalidad.quality.checks  # noqa: F401 (importing them declares them)
from cabalidad.common.errors import UsageError
from cabalidad.common.options import Options, require_known, validated
from cabalidad.common.resources import bundled
from cabalidad.common.tables import TABLES
from cabalidad.common.text import _
from cabalidad.quality.declaration import CHECKS

Overrides = Mapping[str, Mapping[str, Any]]
_FAST_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)


@cache
def definition(table: str) -> dict[str, Any]:
    """The result is the content of the table's file in `schemas/`. It is shared, and must not be changed."""
    return yaml.load((bundled("schemas") / f"{table}.yaml").read_text(encoding="utf-8"), _FAST_LOADER)


def thresholds_by_table(name: str) -> dict[str, dict[str, float]]:
    """The result has the default thresholds of one check, for each table that has the check."""
    return {
        table: {key: definition(table)["checks"][name][key] for key in CHECKS[name].thresholds}
        for table in TABLES
        if any(name in part["checks"] for part in (definition(table), *definition(table)["columns"].values()))
    }


def arguments_in_force(table: str, overrides: Overrides) -> dict[str, dict[str, Any]]:
    """The result has each check of the whole table that the study leaves on, with its arguments."""
    return {
        name: {key: own.get(key, default) for key, default in defaults.items()}
        for name, defaults in definition(table)["checks"].items()
        if (own := _for_table(overrides.get(name, {}), table)).get("enabled", True)
    }


def checked_overrides(given: Overrides) -> Overrides:
    """`[checks.<id>]` holds for every table, and `[checks.<id>.<table>]` for one."""
    for name, values in given.items():
        require_known(name, CHECKS, "checks")
        defaults = thresholds_by_table(name)
        validated(_options(name), _for_table(values, ""), f"checks.{name}")
        for table in (key for key, value in values.items() if isinstance(value, dict)):
            require_known(table, defaults, f"checks.{name}")
            validated(_options(name), values[table], f"checks.{name}.{table}")
        for table, thresholds in defaults.items():
            _require_ordered(name, thresholds | _for_table(values, table))
    return given


def _for_table(values: Mapping[str, Any], table: str) -> dict[str, Any]:
    return {key: value for key, value in values.items() if not isinstance(value, dict)} | values.get(table, {})


@cache
def _options(name: str) -> type[Options]:
    check = CHECKS[name]
    fields: dict[str, Any] = {key: (_Share if key.endswith("_share") else _Limit, None) for key in check.thresholds}
    return create_model(
        name, __base__=Options, enabled=(_AlwaysOn if check.severity == "error" else bool, True), **fields
    )


def _at_most_one(share: float) -> float:
    if share > 1:
        raise UsageError(_("It is a share: write 0.05 for 5%."))
    return share


def _switched_on(enabled: bool) -> bool:
    if not enabled:
        raise UsageError(_("A check for errors cannot be switched off."))
    return enabled


_Limit = Annotated[float, Field(ge=0)]
_Share = Annotated[_Limit, AfterValidator(_at_most_one)]
_AlwaysOn = Annotated[bool, AfterValidator(_switched_on)]


def _require_ordered(name: str, thresholds: Mapping[str, Any]) -> None:
    for low in (key for key in thresholds if key.startswith("least_")):
        high = low.replace("least_", "most_", 1)
        if thresholds[low] >= thresholds.get(high, math.inf):
            raise UsageError(
                _("study.toml, [checks.{check}]: {low} must be below {high}.", check=name, low=low, high=high)
            )
