"""The `[checks.<id>]` tables of study.toml, which override the thresholds of the schemas."""

import math
from collections.abc import Mapping
from typing import Any

import pandera.pandas as pandera

from cabalidad.common.errors import UsageError
from cabalidad.common.options import as_toml, require_known
from cabalidad.common.tables import TABLES
from cabalidad.common.text import Text, _
from cabalidad.quality.declaration import CHECKS
from cabalidad.quality.schemas import register_checks, schema_of

Overrides = Mapping[str, Mapping[str, Any]]
_ENABLED = "enabled"


def checked_overrides(given: Overrides) -> Overrides:
    """`[checks.<id>]` holds for every table, and `[checks.<id>.<table>]` for one."""
    register_checks()
    for name, values in given.items():
        require_known(name, CHECKS, "checks")
        defaults = thresholds_by_table(name)
        for key, value in values.items():
            if isinstance(value, dict):
                require_known(key, defaults, f"checks.{name}")
                for inner, setting in value.items():
                    _require_valid(name, f"checks.{name}.{key}", inner, setting, defaults[key])
            else:
                _require_valid(name, f"checks.{name}", key, value, CHECKS[name].thresholds)
        for table, thresholds in defaults.items():
            _require_ordered(name, thresholds | _for_table(values, table))
    return given


def thresholds_by_table(name: str) -> dict[str, dict[str, float]]:
    """The schemas' values for one check, in each table that has it."""
    found = {}
    for table in TABLES:
        schema = schema_of(table)
        for check in [*schema.checks, *(check for column in schema.columns.values() for check in column.checks)]:
            if check.name == name:
                found[table] = {key: value for key, value in check.statistics.items() if key in CHECKS[name].thresholds}
    return found


def table_checks(table: str, overrides: Overrides) -> list[pandera.Check]:
    """The table-wide checks of a schema, as this study wants them."""
    checks = []
    for check in schema_of(table).checks:
        own = _for_table(overrides.get(check.name, {}), table)
        if own.get(_ENABLED, True):
            thresholds = {key: own.get(key, default) for key, default in check.statistics.items()}
            checks.append(getattr(pandera.Check, check.name)(**thresholds))
    return checks


def _for_table(values: Mapping[str, Any], table: str) -> dict[str, Any]:
    return {key: value for key, value in values.items() if not isinstance(value, dict)} | values.get(table, {})


def _require_valid(name: str, section: str, key: str, value: object, known: Mapping[str, object]) -> None:
    require_known(key, [*known, _ENABLED], section)
    if reason := _refusal(name, key, value):
        dotted = f"{section}.{key}"
        raise UsageError(
            _(
                "study.toml: {key} cannot be {value}. {reason}",
                key=dotted,
                value=as_toml(value),
                reason=reason,
            )
        )


def _refusal(name: str, key: str, value: object) -> Text | None:
    if key == _ENABLED:
        if not isinstance(value, bool):
            return _("It must be true or false, without quotes.")
        if not value and CHECKS[name].severity == "error":
            return _("A check for errors cannot be switched off.")
    elif isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        return _("It must be a number, without quotes and with a decimal point.")
    elif value < 0:
        return _("It must be at least {limit}.", limit="0")
    elif key.endswith("_share") and value > 1:
        return _("It is a share: write 0.05 for 5%.")
    return None


def _require_ordered(name: str, thresholds: Mapping[str, Any]) -> None:
    for low in (key for key in thresholds if key.startswith("least_")):
        high = low.replace("least_", "most_", 1)
        if thresholds[low] >= thresholds.get(high, math.inf):
            raise UsageError(
                _("study.toml, [checks.{check}]: {low} must be below {high}.", check=name, low=low, high=high)
            )
