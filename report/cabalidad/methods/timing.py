"""What is done, and said, when a census and the events set against it are not of the same time."""

from cabalidad.common.text import _
from cabalidad.methods.framework.result import Result
from cabalidad.study.census_events import CENTRED_YEARS

MOVED_IF = _("It is moved if the deaths are centred more than half a year away and its growth is known.")
_NEAR_YEARS = 1
_FARTHEST_EXTRAPOLATION = 2.5


def is_to_be_moved(gap: float, asked: bool | None = None) -> bool:
    """Tells whether a census is carried over this gap, in years, to the middle of its events."""
    return abs(gap) > CENTRED_YEARS if asked is None else asked


def explain_gap(result: Result, gap: float, moved: bool, extrapolated: float | None = None) -> None:
    """Says what was done about the gap. `extrapolated` is the part of it over which growth was not measured."""
    years = abs(gap)
    if moved:
        remote = (years if extrapolated is None else extrapolated) > _FARTHEST_EXTRAPOLATION
        text = _("The census was moved {years:.1f} years, to the middle of the registered events.", years=years)
        (result.caution if remote else result.note)(True, "population_moved", text)
    elif years > CENTRED_YEARS:
        text = _(
            "The registered events are centred {years:.1f} years from the census, which is used as it stands: the "
            "rates are off by the growth of the population in that time.",
            years=years,
        )
        (result.caution if years > _NEAR_YEARS else result.note)(True, "deaths_far_from_census", text)


def years_to_move(result: Result, gap: float, asked: bool | None) -> float:
    """Applies the option move_population in a method that has a growth rate. Gives 0 if the census stays."""
    moved = is_to_be_moved(gap, asked)
    if asked is None:
        result.choose("move_population", moved, MOVED_IF)
    explain_gap(result, gap, moved)
    return gap if moved else 0.0
