"""The options that a method ran with, and where each came from."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.options import as_toml
from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, Words, _, joined, number
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.document import Table


@dataclass(frozen=True)
class _Use:
    value: Words
    origin: Text


def options_table(run: MethodRun) -> Table:
    rows = [row for name in run.method.options.model_fields for row in _rows(run, name)]
    return Table(
        _("{method}: options used", method=run.method.title),
        [
            Column(head, [row[position] for row in rows])
            for position, head in enumerate((_("Option"), _("Value"), _("Where it came from")))
        ],
    )


def _rows(run: MethodRun, name: str) -> Iterator[tuple[Words, Words, Words]]:
    results = [result for result in run.results if not result.failed.all()]
    uses = [(result, use) for result in results if (use := _use(run, result, name))]
    several_periods = len({result.case.period for result in results}) > 1
    by_origin: dict[str, list[tuple[Result, _Use]]] = {}
    for result, use in uses:
        by_origin.setdefault(use.origin.template, []).append((result, use))
    for group in by_origin.values():
        values = {
            repr(use.value) + result.case.sex + result.case.period.label: joined(
                joined(SEX_NAMES[result.case.sex], result.case.period.short if several_periods else None),
                use.value,
                by=": ",
            )
            for result, use in group
        }
        alike = len(group) == len(results) and len({repr(use.value) for _result, use in group}) == 1
        yield name, group[0][1].value if alike else joined(*values.values(), by="\n"), group[0][1].origin


def _use(run: MethodRun, result: Result, name: str) -> _Use | None:
    options = run.options[result.case.sex]
    if choice := result.choices.get(name):
        if isinstance(choice.value, np.ndarray) and len(run.study.areas) > 1:
            return _Use(_("by area"), options.about(name).origin)
        value = choice.value[0] if isinstance(choice.value, np.ndarray) else choice.value
        return _Use(number(value, choice.format) if choice.format else _shown(value), choice.origin.at(0))
    value = getattr(options, name)
    if value is None:
        return None  # left open, and not needed for these data
    given = name in options.model_fields_set
    return _Use(_shown(value), _("Set in study.toml.") if given else joined(_("Default."), options.about(name).origin))


def _shown(value: object) -> Words:
    return number(value, "g") if isinstance(value, float) else as_toml(value).strip('"')
