"""Reads and writes the clean labels of age groups, such as `0`, `5-9` and `85+`.

A label names completed ages, so `5-9` has the bounds 5 and 9. The methods work with exact ages, from 5 up to 10.
"""

import math
import re

_LABEL = re.compile(r"([0-9]{1,3})(?:(\+)|-([0-9]{1,3}))?")


def bounds(label: str) -> tuple[int, float] | None:
    """Gives the first and the last completed age of a label. The last age of an open group is infinite."""
    match = _LABEL.fullmatch(label)
    if not match or int(match[3] or match[1]) < int(match[1]):
        return None
    return int(match[1]), math.inf if match[2] else int(match[3] or match[1])


def group_label(first: int, last: float) -> str:
    """Writes the label of the group with this first and this last completed age."""
    return f"{first}+" if math.isinf(last) else str(first) if last == first else f"{first}-{int(last)}"


def parse_age(label: str) -> tuple[int, float] | None:
    """Gives the exact ages between which a label runs. It may have spaces around its sign."""
    group = bounds(re.sub(r"\s*(-)\s*|\s*(\+)", r"\1\2", label))
    return group and (group[0], group[1] + 1)


def age_label(start: int, end: float) -> str:
    """Writes the label of the group between these exact ages."""
    return group_label(start, end - 1)
