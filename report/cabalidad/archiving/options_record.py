"""Records every option that a study ran with, so that a later release with other defaults can run it the same way."""

from collections.abc import Iterator, Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cabalidad.common.language import language
from cabalidad.common.options import as_toml, with_defaults
from cabalidad.methods.framework.runner import options_in_force
from cabalidad.quality.declaration import CHECKS
from cabalidad.quality.settings import arguments_in_force, checked_overrides
from cabalidad.reading.records.terms import RecordTerms
from cabalidad.study.study import Study
from cabalidad.synthesis.analysis import Analysis, catalogue

CHOICE_COLUMNS = ["area", "sex", "period", "method", "option", "value"]

MethodOptions = dict[str, dict[str, dict[str, Any]]]
"""The options go by method, sex and name. None is an option that the method settles from the data."""
Thresholds = dict[str, dict[str, dict[str, Any]]]
"""The thresholds go by table, check and name."""

_SECTIONS = ("methods", "checks", "report", "files")
"""These are the tables of study.toml. The defaults of `files` act while reading, so a test forbids changing them."""


def resolved_options(study: Study) -> dict[str, Any]:
    # Archives that were made before these settings existed must come out the same.
    unset = {name for name in ("published", "whole", "sample_sizes") if not getattr(study.settings, name)}
    settings = study.settings.model_dump(mode="json", exclude=unset)
    settings["files"] = {name: _without_unset_terms(section) for name, section in settings["files"].items()}
    return {**settings, "methods": _method_options(study), "thresholds": _thresholds(study)}


def with_recorded_defaults(study: Study, recorded: Mapping[str, Any]) -> Study:
    """Gives the study with the defaults that were recorded. What the record does not have keeps today's default."""
    plain = {name: recorded[name] for name in recorded if name not in _SECTIONS}
    sections = {
        "report": with_defaults(study.settings.report, recorded["report"], "report"),
        "checks": _with_thresholds(study, recorded["thresholds"]),
    }
    settings = with_defaults(study.settings, plain).model_copy(update=sections)
    return replace(study, settings=settings, method_defaults=recorded["methods"])


def choices_in_parts(analysis: Analysis) -> Iterator[pd.DataFrame]:
    """Yields the values that methods settled from the data, such as a growth rate between censuses."""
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


def _without_unset_terms(section: dict[str, Any]) -> dict[str, Any]:
    defaults = RecordTerms().model_dump(mode="json")
    kept = {key: value for key, value in section.items() if key not in defaults or value != defaults[key]}
    return kept | {"sheets": {name: _without_unset_terms(sheet) for name, sheet in section["sheets"].items()}}


def _method_options(study: Study) -> MethodOptions:
    return {
        name: {sex: options.model_dump(mode="json") for sex, options in by_sex.items()}
        for name, by_sex in options_in_force(study, catalogue()).items()
    }


def _with_thresholds(study: Study, recorded: Thresholds) -> dict[str, dict[str, Any]]:
    """Gives the `checks` of study.toml, and each threshold whose default has changed since, as if it were set there."""
    checks = deepcopy(study.settings.checks)
    for table, now in _thresholds(study).items():
        for check in now:
            then = recorded.get(table, {}).get(check, {})
            for name in CHECKS[check].thresholds:
                if name in then and name in now[check] and then[name] != now[check][name]:
                    checks.setdefault(check, {}).setdefault(table, {})[name] = then[name]
    return checks


def _thresholds(study: Study) -> Thresholds:
    overrides = checked_overrides(study.settings.checks)
    return {table: arguments_in_force(table, overrides) for table in study.tables}


def _worded(value: Any) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    return as_toml(value) if isinstance(value, bool | int | float | list) else language("en")(value)
