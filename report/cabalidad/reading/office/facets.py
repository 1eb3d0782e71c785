"""What is known of a count from its headings and labels."""

import re
from typing import Any

from cabalidad.common.tables import UNKNOWN
from cabalidad.reading.labels.label import TOTAL, Label, read_label

Facets = dict[str, Any]
"""`age`, `sex`, `when`, `day`, `measure`, `derived`, and the groups: any key that starts with GROUP."""
GROUP = "group "
HEADING = GROUP + "heading"
"""The group of the words over a column that are not understood."""
_NUMBERED_AREA = re.compile(r"[aá]rea *# *(\w+): (.+)", re.I)
OTHER_DIVISION = "other division"
"""The value of `derived` for a row that divides the total of a table otherwise than by age."""
_PLACE_OF_THE_MIDDLE = re.compile(r"M[eé]di[oa] [A-ZÁÉÍÓÚ]\w+|[A-ZÁÉÍÓÚ]\w+ M[eé]dio")
"""`Magdalena Medio` is no mean."""
_NAMED_AREA = re.compile(r"([^:]{2,40}):\s*(\S.*)")


def facets_of(label: Label, group: str) -> Facets:
    """`group` is the key for the part of the label that is not understood."""
    if numbered := _NUMBERED_AREA.fullmatch(label.text):
        return {GROUP + "code": numbered[1], GROUP + "area": numbered[2]}
    if name := named_area(label.text):
        return {GROUP + "area": name}
    measure = label.measure or ("births" if label.says("last_year") and not label.sex else None)
    if label.says("last_year") and measure in ("births", "children_born"):
        measure = "births_last_year"
    is_derived = label.says("derived") and not (label.rest and _PLACE_OF_THE_MIDDLE.fullmatch(label.text))
    found = {
        "age": label.age,
        "sex": label.sex,
        "when": label.when,
        "day": label.day,
        "measure": measure,
        "derived": is_derived or None,
        GROUP + group: None if is_derived or label.says("continued") else label.rest,
    }
    return {name: value for name, value in found.items() if value}


def role_of(group: str) -> str:
    """Gives what the heading of a group says that it is, such as `area`, `code` or `breakdown`."""
    return group.removeprefix(GROUP).partition(" ")[0]


def is_heading(group: str) -> bool:
    return group.startswith(HEADING)


def named_area(text: str) -> str | None:
    """Gives the name in `Provincia: Norte`, and in Redatam's `AREA # 01: Norte`."""
    if numbered := _NUMBERED_AREA.fullmatch(text):
        return numbered[2]
    match = _NAMED_AREA.fullmatch(text)
    key = read_label(match[1]) if match else None
    return match[2] if match and key and key.says("area") and not key.rest and not key.measure else None


def whole_or_unknown(facet: str, label: Label) -> Any:
    """Gives the value that a bare `Total` or `Ignorado` gives to this facet."""
    if label.is_unknown:
        return label.text if facet.startswith(GROUP) else UNKNOWN
    return "both" if facet == "sex" else None if facet in ("measure", "derived") else TOTAL
