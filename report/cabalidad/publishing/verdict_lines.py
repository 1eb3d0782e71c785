"""The verdict in a few lines, for the terminal and for Python."""

from cabalidad.common.tables import SEX_NAMES
from cabalidad.common.text import Text, joined
from cabalidad.synthesis.analysis import Analysis
from cabalidad.synthesis.verdict import Verdict, latest_by_area, tally

_MOST_AREAS_NAMED = 5


def verdict_lines(analysis: Analysis) -> list[Text]:
    """Gives the latest verdict of each area. Many areas are counted instead, after the verdict on their whole."""
    study, verdicts = analysis.study, latest_by_area(analysis.verdicts)
    if len(verdicts) <= _MOST_AREAS_NAMED:
        areas = sorted(verdicts, key=lambda area: area != study.whole)
        return [line for area in areas for line in _lines_of(verdicts[area])]
    smallest = {area: verdicts[area] for area in study.smallest_areas if area in verdicts}
    return [*_lines_of(verdicts.get(study.whole, [])), *([tally(smallest)] if smallest else [])]


def _lines_of(verdicts: list[Verdict]) -> list[Text]:
    """Words the verdicts of one area. A sex is named only where its verdict is not that of both together."""
    lines = []
    for verdict in verdicts:
        first = verdicts[0]
        if verdict is first or first.sex != "both" or verdict.kind != first.kind:
            name = joined(verdict.area, SEX_NAMES[verdict.sex] if verdict.sex != "both" else None, by=", ")
            lines.append(joined(name if name.values else None, verdict.sentence, by=": "))
    return lines
