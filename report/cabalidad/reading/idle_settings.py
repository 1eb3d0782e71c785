"""Tells the user of what study.toml says to no effect.

Each reader records the settings that it applies, with `ReadContext.use`. A setting that it overlooks is thus reported.
"""

import re
from collections.abc import Collection, Iterable

from cabalidad.common.findings import Finding
from cabalidad.common.options import nearest
from cabalidad.common.text import Text, _
from cabalidad.reading.file_settings import Given, is_named_by
from cabalidad.reading.read_context import ReadContext, quoted
from cabalidad.reading.records.terms import RecordTerms
from cabalidad.reading.settings import SETTINGS_FILE, Settings

_OF_TEXT_FILES = _("It applies to text files, and belongs in the section of the file.")
_OF_ONE_VALUE = _("It applies to a table that has such a column with a single value, or lacks the column.")
_OF_OFFICE_TABLES = _("It applies to a table that is read.")
APPLIES_TO = {
    **dict.fromkeys(RecordTerms.model_fields, _("It applies to files with a row for each person, death or birth.")),
    "ignore": _("A sheet is read only if its file is."),
    "table": _("It applies to a table that can be read as that kind."),
    "sheet": _("It applies to workbooks, and belongs in the section of the file."),
    "columns": _("It applies to a column with that letter or heading, and not to the standard sources."),
    "labels": _("It applies to a label that the table has, and not to the codes that a standard source defines."),
    "range": _OF_OFFICE_TABLES,
    "header_rows": _OF_OFFICE_TABLES,
    "rows": _("It applies to a row with that number, in a table that is neither clean nor from a standard source."),
    "groups": _("It applies to labels that are not known as ages, sexes, times or areas."),
    "keep": _("It applies to a label of an area or a group, in a table that has several."),
    "date": _(
        "It applies to a census with a single date, to a bare year or month that holds that day, and to the events "
        "of the twelve months before a census."
    ),
    "period": _("It applies to a table of events that has a single period, or none."),
    "sex": _OF_ONE_VALUE,
    "area": _OF_ONE_VALUE,
    "unit": _("It applies to counts, and not to rates or life tables."),
    "counts": _("It applies to tables of events over a period."),
    "decimal": _("It applies to the figures of a table that is read."),
    "blank": _("It applies to counts, and not to rates or life tables."),
    "date_order": _("It applies to tables that can hold dates such as 08/06/1974."),
    "encoding": _OF_TEXT_FILES,
    "separator": _OF_TEXT_FILES,
}


def idle_settings(settings: Settings, names: Collection[str], contexts: Iterable[ReadContext]) -> list[Finding]:
    """`names` are those of the files at hand. A section with `*` is idle only where it is so for all its files."""
    applied = {given for context in contexts for given in context.applied}
    findings = []
    for key, section in settings.files.items():
        if any(is_named_by(key, name) for name in names):
            findings += [_idle(given) for given in section.all_given() if given not in applied]
        elif not section.ignore:
            findings.append(_unmatched(key, names))
    return findings


def slips_in_folder(settings: Settings, names: Collection[str]) -> list[Finding]:
    """Finds what only the whole folder shows. An archive keeps neither ignored files nor misnamed ones."""
    findings = [
        _unmatched(key, names)
        for key, section in settings.files.items()
        if section.ignore and "*" not in key and not any(is_named_by(key, name) for name in names)
    ]
    if SETTINGS_FILE not in map(str.lower, names):
        seen = _("The settings in this file were not applied, because its name is not study.toml. Rename it.")
        misnamed = [name for name in names if re.fullmatch(r"(study|estudio)\b.*\.toml(\.txt)?", name, re.I)]
        findings += [_warning(seen, file=name) for name in misnamed]
    return findings


def _idle(given: Given) -> Finding:
    key = f"{given.key} ({quoted(given.entry)})" if given.entry else given.key
    seen = _("The setting {key} under [{section}] had no effect.", key=key, section=given.section)
    return _warning(seen, APPLIES_TO[given.key])


def _unmatched(key: str, names: Iterable[str]) -> Finding:
    return _warning(
        _(
            "study.toml has settings for {name}, which is not among the files read. The nearest is {nearest}.",
            name=key,
            nearest=nearest(key, names),
        )
    )


def _warning(seen: Text, why: Text | None = None, file: str = SETTINGS_FILE) -> Finding:
    return Finding("warning", "settings_unused", seen, why, file=file)
