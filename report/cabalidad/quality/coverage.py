"""A study's tables allow only some aspects of quality to be checked."""

from cabalidad.quality.aspects import Aspect
from cabalidad.quality.counts import longest_run
from cabalidad.study.study import Study

_TABLES_BY_SEX = ("population", "deaths", "births", "children")


def aspects_with_data(study: Study) -> set[Aspect]:
    """The study has something to check under these aspects. Silence on the others must not be taken for a pass."""
    found: set[Aspect] = {"structure", "unknowns"}
    for stack in study.stacks:
        given = [series for series in stack.given if not series.has_errors]
        censuses = [series for series in given if series.kind.name == "population"]
        events = [series for series in given if series.kind.name in ("deaths", "births")]
        by_age = {series.kind.name for series in given if len(series.ages) > 1}
        in_fives = {series.kind.name for series in given if len(longest_run(series.ages, width=5)) >= 3}
        sexed = {(series.kind.name, series.sex) for series in given}
        holds: dict[Aspect, bool] = {
            "age_reporting": bool(in_fives & {"population", "deaths"}),
            "age_extremes": "population" in in_fives,
            "sexes": any({(name, "female"), (name, "male")} <= sexed for name in _TABLES_BY_SEX),
            "censuses": len({series.period for series in censuses if len(series.ages) > 1}) > 1,
            "levels": bool(events)
            and (bool(censuses) or "exposure" in by_age or len({series.period for series in events}) > 1),
            "children": bool(by_age & {"children", "parity"}),
            "relatives": bool(by_age & {"orphanhood", "siblings", "widowhood"}),
        }
        found |= {aspect for aspect, held in holds.items() if held}
    return found
