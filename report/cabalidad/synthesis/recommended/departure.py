"""Why the recommended completeness lies outside the figures of the standard methods, where it does."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Array
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.methods.framework.result import Result, result_for
from cabalidad.synthesis.recommended.adults import Adults, completeness_by
from cabalidad.synthesis.recommended.diagnosis import FAULTS

_WITH_TWO_CENSUSES = {"ggb": _("GGB"), "ggb_seg": _("GGB-SEG"), "seg_delta": _("SEG with δ")}
"""These are the three methods in general use that allow for a change in census coverage."""
_WITH_ONE_CENSUS = {"growth_balance": _("Brass"), "preston_coale": _("Preston-Coale")}
CAUSES = FAULTS | {"ageing": _("the ageing of the population"), "chance": _("chance in the counts")}
WORTH_SAYING, FOR_FIRST_PAGE = 0.01, 0.03
LEAST_SHARE = 1 / 3
"""A fault must explain this share of the gap to be said to account for it."""
_MOST_SHARE = 1.5
"""Beyond this share of the gap, a reader would ask where the rest of the fault's effect went."""


@dataclass(frozen=True, eq=False)
class Departure:
    """Arrays have one value per area, and differences are in completeness, per 1."""

    standard: dict[str, Array]
    """This is the completeness by each of the standard methods."""
    gap: Array
    """The gap runs from the nearest of the standard methods to the fit. It is NaN where the fit lies among them."""
    cause: np.ndarray
    """This fault does most to open the gap. It is empty where none pushes that way."""
    effect: Array
    """That fault would open this much of a gap by itself."""
    coverage_ratio: Array
    """This is the coverage of the second census over the first, by the generalized growth balance."""


def departure_of(adults: Adults, result: Result) -> Departure:
    case, value = result.case, adults.fitted.value
    with result.apart():  # these methods are compared with the fit, and do not enter it
        names = _WITH_TWO_CENSUSES if adults.growth is None else _WITH_ONE_CENSUS
        standard = {name: completeness_by(name, case) for name in names}
        balance = result_for(case, "ggb")
        ratio = balance.get("census_coverage_ratio") if balance else np.full(len(case), np.nan)
    lowest, highest = np.fmin.reduce([*standard.values()]), np.fmax.reduce([*standard.values()])
    gap = value - value.clip(lowest, highest)
    gap[gap == 0] = np.nan
    # A fault that lowers the standard methods leaves the fit above them, and the other way round.
    effects = {name: -bias * value / adults.ageing for name, bias in adults.fit.biases.items()}
    effects["ageing"] = value - value / adults.ageing
    towards_gap = np.nan_to_num(np.stack(list(effects.values())) * np.sign(gap))
    found = towards_gap.max(axis=0) > 0
    cause = np.where(found, np.array(list(effects))[towards_gap.argmax(axis=0)], "")
    effect = np.where(found, towards_gap.max(axis=0) * np.sign(gap), np.nan)
    result.add("departure", gap)
    for name in effects:
        result.add(f"departure_from_{name}", np.where(cause == name, effect, np.nan))
    return Departure(standard, gap, cause, effect, ratio)


def explanation(departure: Departure, adults: Adults, measurable: bool, area: int) -> Iterator[Comment]:
    gap = abs(departure.gap[area])
    text = joined(_gap(departure, adults, area), _cause(departure, area)) if gap >= WORTH_SAYING else None
    if (whole := joined(text, _coverage(departure, adults, area))).values:
        yield Comment(whole)
    if text and measurable and not adults.overridden and gap >= FOR_FIRST_PAGE:
        yield Comment(text, "caveat")


def _gap(departure: Departure, adults: Adults, area: int) -> Text:
    given = {name: values[area] for name, values in departure.standard.items() if np.isfinite(values[area])}
    lowest, highest = min(given.values()), max(given.values())
    values = {
        "names": [(_WITH_TWO_CENSUSES | _WITH_ONE_CENSUS)[name] for name in given],
        "value": adults.fitted.value[area],
    }
    if f"{lowest:.0%}" == f"{highest:.0%}":
        return _(
            "The standard methods ({names}) give {standard:.0%}, against {value:.0%} here.", standard=lowest, **values
        )
    return _(
        "The standard methods ({names}) give from {lowest:.0%} to {highest:.0%}, against {value:.0%} here.",
        lowest=lowest,
        highest=highest,
        **values,
    )


def _cause(departure: Departure, area: int) -> Text:
    if not departure.cause[area]:
        return _("No fault of the data accounts for the gap, which comes from the weight that each gives to each age.")
    values = {"fault": CAUSES[departure.cause[area]], "points": 100 * abs(departure.effect[area])}
    share = departure.effect[area] / departure.gap[area]
    if share < LEAST_SHARE:
        return _("No single fault accounts for the gap. The largest, {fault}, explains {points:.1f} points.", **values)
    return joined(
        _("They do not allow for {fault}, which may lower their figures by {points:.1f} points.", **values)
        if departure.gap[area] > 0
        else _("They do not allow for {fault}, which may raise their figures by {points:.1f} points.", **values),
        _("Other differences offset part of that.") if share > _MOST_SHARE else None,
    )


def _coverage(departure: Departure, adults: Adults, area: int) -> Text | None:
    theirs, ours = departure.coverage_ratio[area] - 1, adults.coverage_ratio.value[area] - 1
    if not abs(theirs - ours) >= WORTH_SAYING:
        return None
    return _(
        "The growth balance reads the data as a change of {theirs:+.1%} in census coverage, and the fit as one of "
        "{ours:+.1%}.",
        theirs=theirs,
        ours=ours,
    )
