"""Every option that a study ran with, so that a later release with other defaults can run it the same way."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cabalidad.common.language import language
from cabalidad.common.options import as_toml
from cabalidad.common.tables import SEXES
from cabalidad.methods.framework.runner import checked_options
from cabalidad.quality.settings import table_checks
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import Analysis, catalogue

CHOICE_COLUMNS = ["area", "sex", "period", "method", "option", "value"]

MethodOptions = dict[str, dict[str, dict[str, Any]]]
"""By method, sex and option. None is an option that the method settles from the data."""


def resolved_options(study: Study) -> dict[str, Any]:
    thresholds = {
        table: {str(check.name): check.statistics for check in table_checks(table, study.settings.checks)}
        for table in study.tables
    }
    return {**study.settings.model_dump(mode="json"), "methods": _method_options(study), "thresholds": thresholds}


def with_recorded_defaults(study: Study, recorded: Mapping[str, Any]) -> Study:
    """Sets each option whose default has changed since it was recorded to the value that it had then."""
    given = {method: dict(options) for method, options in study.settings.methods.items()}
    for method, now in _method_options(study).items():
        then = recorded.get("methods", {}).get(method, {})
        for name in now["both"]:
            by_sex = {sex: then.get(sex, {}).get(name) for sex in SEXES}
            if any(value is not None and value != now[sex][name] for sex, value in by_sex.items()):
                pinned = {sex: value for sex, value in by_sex.items() if value is not None}
                given.setdefault(method, {})[name] = pinned
    return replace(study, settings=study.settings.model_copy(update={"methods": given}))


def choices_in_parts(analysis: Analysis) -> Iterator[pd.DataFrame]:
    """The values that methods settled from the data, such as a growth rate between censuses."""
    yield pd.DataFrame(columns=CHOICE_COLUMNS)
    for run in analysis.runs:
        rows: list[tuple[str, ...]] = []
        for result in run.results:
            labels, kept = (result.case.sex, result.case.period.label, run.method.id), ~result.failed
            for option, choice in result.choices.items():
                if isinstance(choice.value, np.ndarray) and choice.value.ndim:
                    values = [_worded(value) for value in choice.value[kept].tolist()]
                else:
                    values = [_worded(choice.value)] * int(kept.sum())
                rows += [(area, *labels, option, value) for area, value in zip(result.areas[kept], values, strict=True)]
        yield pd.DataFrame(rows, columns=CHOICE_COLUMNS)


def _method_options(study: Study) -> MethodOptions:
    given = checked_options(study, catalogue())
    return {
        name: {
            sex: each.model_dump(mode="json") for sex, each in (given.get(name) or method.options_by_sex({})).items()
        }
        for name, method in catalogue().items()
    }


def _worded(value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    return as_toml(value) if isinstance(value, bool | int | float | list) else language("en")(value)
