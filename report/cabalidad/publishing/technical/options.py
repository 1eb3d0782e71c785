"""The annex of the options that each method ran with, and where each came from."""

from collections.abc import Iterator, Sequence

import numpy as np

from cabalidad.common.options import as_toml
from cabalidad.common.text import Message, Text, _, joined, number
from cabalidad.methods.framework.exhibits import Column
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.publishing.document import Paragraph, Section, Table
from cabalidad.publishing.report_context import ReportContext, last_results
from cabalidad.publishing.technical.remarks import with_titles
from cabalidad.publishing.wording import dedup_key, sexes_named

_BY_AREA = _("by area")
_GIVEN = _("Set in study.toml.")


def options_used(context: ReportContext) -> Section:
    rows: list[tuple[Text, Text]] = []
    subheads = {}
    above: dict[str, list[str]] = {}
    for run in context.runs:
        if of_method := list(_rows(context, run, above)):
            subheads[len(rows)] = joined(run.method.title, f"[methods.{run.method.id}]", by=" · ")
            rows += of_method
    opening = _(
        "Any of these can be set in study.toml, under the heading given for each method. Those settled from the data "
        "are shown for the last period. The command cabalidad methods explains each one."
    )
    columns = [
        Column(_("Option and value"), [row[0] for row in rows]),
        Column(_("Where it came from"), [row[1] for row in rows]),
    ]
    table = Table(_("Options used, by method"), columns, source="", subheads=subheads)
    return Section(_("Options used"), [Paragraph(opening), table] if rows else [])


def _rows(context: ReportContext, run: MethodRun, above: dict[str, list[str]]) -> Iterator[tuple[Text, Text]]:
    """Yields a method's rows, in which options with the same origin share one.

    `above` holds the origins last printed for each option, and is brought up to date.
    """
    results = last_results(run)
    as_above = _("As for the same option, where it last appears above.")
    origins: dict[str, Text] = {}
    rows: dict[str, dict[str, dict[str, Message]]] = {}
    for name in run.method.options.model_fields:
        uses = _uses(context, run, results, name)
        origin_keys = list(dict.fromkeys(dedup_key(origin) for _value, origin in uses.values()))
        repeated = above.get(name) == origin_keys and dedup_key(_GIVEN) not in origin_keys
        above |= {name: origin_keys} if origin_keys else {}
        for sex, (value, origin) in uses.items():
            printed = as_above if repeated else origin
            origins[dedup_key(printed)] = printed
            rows.setdefault(dedup_key(printed), {}).setdefault(name, {})[sex] = value
    for key in sorted(rows, key=lambda key: origins[key] is as_above):
        settings = [joined(f"{name}\xa0=", _by_sex(values, results), by=" ") for name, values in rows[key].items()]
        yield joined(*settings, by="; "), with_titles(origins[key], context)


def _uses(
    context: ReportContext, run: MethodRun, results: Sequence[Result], name: str
) -> dict[str, tuple[Message, Text]]:
    """Gives an option's value and its origin, for each sex."""
    uses: dict[str, tuple[Message, Text]] = {}
    for result in results:
        sex = result.case.sex
        if use := _use(context, run, result, name):
            differs = sex in uses and list(map(dedup_key, uses[sex])) != list(map(dedup_key, use))
            same_value = sex in uses and dedup_key(uses[sex][0]) == dedup_key(use[0])
            uses[sex] = (use[0] if same_value else _BY_AREA, run.options[sex].about(name).origin) if differs else use
    return uses


def _by_sex(values: dict[str, Message], results: Sequence[Result]) -> Message:
    alike: dict[str, list[str]] = {}
    for sex, value in values.items():
        alike.setdefault(dedup_key(value), []).append(sex)
    if len(alike) == 1 and len(values) == len({result.case.sex for result in results}):
        return next(iter(values.values()))
    return joined(
        *(joined(values[sexes[0]], " (", sexes_named(sexes), ")", by="") for sexes in alike.values()), by=", "
    )


def _use(context: ReportContext, run: MethodRun, result: Result, name: str) -> tuple[Message, Text] | None:
    options = run.options[result.case.sex]
    if choice := result.choices.get(name):
        first = int(result.failed.argmin())
        if isinstance(choice.value, np.ndarray) and not context.one_area:
            return _BY_AREA, options.about(name).origin
        value = choice.value[first] if isinstance(choice.value, np.ndarray) else choice.value
        return number(value, choice.format) if choice.format else _as_message(value), choice.origin.at(first)
    value = getattr(options, name)
    if value is None:
        return None  # left open, and not needed for these data
    given = name in options.model_fields_set
    return _as_message(value), _GIVEN if given else joined(_("Default."), options.about(name).origin)


def _as_message(value: object) -> Message:
    if isinstance(value, Text):
        return value
    plain = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
    return number(plain, "g") if isinstance(plain, float) else as_toml(plain).strip('"')
