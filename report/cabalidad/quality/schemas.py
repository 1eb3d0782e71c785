"""Each table has one Pandera schema, which validates a caller's DataFrame and the tables of a study alike."""

import weakref
from collections.abc import Iterable
from copy import deepcopy
from dataclasses import replace
from statistics import median
from typing import Any

import pandas as pd
import pandera.pandas as pandera

from cabalidad.common.errors import UsageError
from cabalidad.common.findings import Finding
from cabalidad.common.options import nearest
from cabalidad.common.tables import SHARING_UNKNOWN_SEX, TABLES, TableKind
from cabalidad.common.text import _
from cabalidad.quality.checks.cells import MISSING_COLUMN
from cabalidad.quality.declaration import CHECKS, CheckContext, Stage
from cabalidad.quality.pandera_checks import TableCheck, column_check, validation_findings
from cabalidad.quality.settings import arguments_in_force, definition
from cabalidad.reading.frames import cells_of, with_index_as_columns
from cabalidad.reading.settings import Settings
from cabalidad.study.study import Study
from cabalidad.study.table import InputTable, typed


def schema(table: str, *, lang: str | None = None) -> pandera.DataFrameSchema:
    """Return the Pandera schema of a table in the clean form.

    The schema has every check of ``cabalidad check`` that needs no second table. An error fails the validation, a
    warning is a ``pandera.errors.SchemaWarning``, and a note passes in silence. Columns may have any dtype, further
    columns are allowed, and the frame is returned unchanged.

    Parameters
    ----------
    table : str
        The name of the table, such as ``"population"``, ``"deaths"`` or ``"children"``.
    lang : str, optional
        The language of the failure cases and of the checks' descriptions, such as ``"es"``. The default is English.

    Returns
    -------
    pandera.DataFrameSchema
        A new schema, which the caller may change. The thresholds of each check are in its ``statistics``. Each
        failure case has the id of the check, and the index label of the row at fault.

    Raises
    ------
    ValueError
        If there is no such table or language.

    Examples
    --------
    >>> import pandas as pd
    >>> import pandera.pandas as pa
    >>> import cabalidad
    >>> deaths = pd.DataFrame({"year": 2020, "sex": "male", "age": ["0-14", "15-59", "65+"], "deaths": [9, -4, 70]})
    >>> try:
    ...     cabalidad.schema("deaths").validate(deaths, lazy=True)
    ... except pa.errors.SchemaErrors as errors:
    ...     print(errors.failure_cases[["check", "index", "failure_case"]].to_string(index=False))
             check  index                   failure_case
           age_gap      2 There is no row for age 60-64.
    negative_count      1                             -4
    """
    if table not in TABLES:
        raise UsageError(
            _("There is no table {name}. The nearest is {nearest}.", name=table, nearest=nearest(str(table), TABLES))
        )
    outside = definition(table).get("needing_population", ())
    checks = {name: deepcopy(given) for name, given in definition(table)["checks"].items() if name not in outside}
    return _built(TABLES[table], checks, lang or "en", with_columns=True)


def _built(
    kind: TableKind, checks: dict[str, dict[str, Any]], lang: str | None, with_columns: bool
) -> pandera.DataFrameSchema:
    columns = {
        name: pandera.Column(
            checks=[column_check(check, lang) for check in column["checks"]],
            nullable=True,  # a blank is left to the check that says what to do about it
            required=column.get("required", True) and name not in kind.optional,
            description=column["description"],
        )
        for name, column in definition(kind.name)["columns"].items()
        if with_columns
    }
    return pandera.DataFrameSchema(
        columns,
        [TableCheck(name, arguments, kind.name, _parsed, lang) for name, arguments in checks.items()],
        name=kind.name,
        description=definition(kind.name)["description"],
        unique_column_names=True,
    )


def stage_findings(study: Study, stage: Stage, tables: Iterable[InputTable] = ()) -> list[Finding]:
    """These tables, or else all, are validated against one stage of their schemas, with the study's thresholds."""
    findings = []
    for table in tables or study.tables.values():
        in_force = arguments_in_force(table.kind.name, study.settings.checks)
        checks = {name: arguments for name, arguments in in_force.items() if CHECKS[name].stage == stage}
        checks = _for_weights(checks, table, study)
        if checks or stage == "cells":
            frame = _ParsedFrame(table.cells)
            frame.parsed = CheckContext(study, table)
            findings += validation_findings(_built(table.kind, checks, None, stage == "cells"), frame, table)
    return findings


def _for_weights(checks: dict[str, dict[str, Any]], table: InputTable, study: Study) -> dict[str, dict[str, Any]]:
    """The checks of people and events take counts as Poisson, and a record that stands for w makes that √w too narrow.

    The checks of answers on children and relatives allow for each series' own weights, and so does the sex ratio.
    """
    fractions = study.sampling_fractions.get(table.kind.name) if table.kind.name in SHARING_UNKNOWN_SEX else None
    widening = median(fractions.values()) ** -0.5 if fractions else 1
    return {
        name: own | {"standard_errors": own["standard_errors"] * widening}
        if fractions and "standard_errors" in own and name != "sex_ratio_at_birth"
        else own
        for name, own in checks.items()
    }


def row_findings(study: Study, check_cells: bool = True) -> list[Finding]:
    """The result has the findings of reading, of the cells and of the rows, among which are all the errors."""
    findings = list(study.reading_findings)
    for table in study.tables.values():
        of_cells = stage_findings(study, "cells", [table]) if check_cells else []
        lacks_column = any(finding.check == MISSING_COLUMN.id for finding in of_cells)
        findings += of_cells if lacks_column else of_cells + stage_findings(study, "rows", [table])
    return findings


def by_stage(study: Study, check_cells: bool = True) -> tuple[dict[Stage, Study], list[Finding]]:
    """The result is the study as each stage must see it, and the findings of all the stages but the last."""
    findings = row_findings(study, check_cells)
    valid = study.with_unknown_sex_shared().stopped_by(findings)
    broken = stage_findings(valid, "periods")
    return {"rows": study, "periods": valid, "series": valid.without_periods(broken)}, findings + broken


class _ParsedFrame(pd.DataFrame):
    """The cells of a study's table come with their parsed form, which also shows a check the study's other tables.

    Any frame that is derived from this one is a plain DataFrame, and is parsed anew.
    """

    _metadata = ["parsed"]
    parsed: CheckContext


_PARSED: dict[tuple[str, int], tuple[pd.DataFrame, dict[Stage, Study]]] = {}


def _parsed(frame: pd.DataFrame, table: str, stage: Stage) -> CheckContext:
    """Pandera gives one frame to each check in turn. It is parsed once, for as long as it lives unchanged."""
    if isinstance(frame, _ParsedFrame):
        return frame.parsed
    key = table, id(frame)
    if key not in _PARSED or not _PARSED[key][0].equals(frame):
        _PARSED[key] = frame.copy(), by_stage(_study_of(TABLES[table], frame))[0]
        weakref.finalize(frame, _PARSED.pop, key, None)
    study = _PARSED[key][1][stage]
    return CheckContext(study, study.tables[table])


def _study_of(kind: TableKind, frame: pd.DataFrame) -> Study:
    """The frame is the only table of the study, and its index labels stand for the numbers of the rows."""
    given = with_index_as_columns(frame)
    cells = cells_of(given.loc[:, given.columns.isin(kind.columns) & ~given.columns.duplicated()])
    cells = cells.reset_index(drop=True).assign(file=kind.name, row=[*map(str, frame.index)])
    # The caller may have removed columns from the schema. The checks then go on with the rest, if it has the ages.
    absent = [name for name in kind.columns if name not in cells and name != kind.axis]
    kind = replace(kind, optional=(*kind.optional, *absent), time=None if kind.time in absent else kind.time)
    return Study(kind.name, Settings(), (), {kind.name: typed(kind, cells)}, (), ())
