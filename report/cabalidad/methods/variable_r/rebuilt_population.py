"""Shows a rebuilt age distribution beside the recorded one."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from cabalidad.common.text import Text, _
from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.methods.age_groups import AGE
from cabalidad.methods.framework.exhibits import (
    Chart,
    Column,
    Comment,
    Curve,
    Exhibit,
    Layer,
    Points,
    ReferenceLine,
    Worksheet,
)
from cabalidad.methods.variable_r import wording
from cabalidad.methods.variable_r.inputs import Inputs

_FORMS = {
    "forward": _("From births and life table"),
    "share": _("From life table alone"),
    "backward": _("From deaths"),
    "from_births": _("From births and deaths"),
}
_MOST_NAMED = 5
_CHARTED_BELOW = 90


@dataclass(frozen=True, eq=False)
class RebuiltPopulation:
    inputs: Inputs
    forms: dict[str, Array]
    """This holds the person-years by each form that the data allow, the most trusted first."""
    table_years: Array | None
    entries: Array | None
    excess: Array | None
    suspect: Mask


def suspect_question(rebuilt: RebuiltPopulation, area: int) -> Text:
    """Words a suspect age as a question, because the formulas are coarse where neighbouring cohorts differ much in
    size.
    """
    assert rebuilt.excess is not None
    ages, recorded, excess = rebuilt.inputs.ages, rebuilt.inputs.person_years[area], rebuilt.excess[area]
    shares, flagged = divide(excess, recorded), _most_suspect(rebuilt, area)
    worst = flagged[0]
    question = _(
        "Is the count at age {age} right? It is recorded as {recorded:,.0f}, but growth and the neighbouring ages "
        "point to about {expected:,.0f}: a difference of {excess:+,.0f} ({share:+.1%}).",
        age=ages.labels[worst],
        recorded=recorded[worst],
        expected=recorded[worst] - excess[worst],
        excess=excess[worst],
        share=shares[worst],
    )
    if len(flagged) == 1:
        return question
    if len(flagged) > _MOST_NAMED:
        return _(
            "{question} In all, {count} ages stand out, which suggests age heaping or small numbers more than a slip.",
            question=question,
            count=len(flagged),
        )
    others = [ages.labels[position] for position in sorted(flagged[1:])]
    return _("{question} Other ages that stand out: {ages}.", question=question, ages=others)


def exhibits(rebuilt: RebuiltPopulation, area: int) -> Iterator[Exhibit]:
    inputs = rebuilt.inputs
    recorded, closed = inputs.person_years[area], inputs.growth.closed
    ages = inputs.ages.starts[closed] if inputs.growth.width == 1 else inputs.growth.middles
    forms = {name: values[area] for name, values in rebuilt.forms.items() if np.isfinite(values[area]).any()}
    if "forward" in forms:
        forms.pop("share", None)  # the same curve, but for a constant factor
    errors = {name: divide(values, recorded) - 1 for name, values in forms.items()}

    if rebuilt.suspect[area].any():
        yield Comment(suspect_question(rebuilt, area), "answer")
    elif rebuilt.excess is not None and np.isfinite(rebuilt.excess[area]).any():
        yield Comment(_("No single age stands out from what growth and its neighbours imply."))

    shown = ages < _CHARTED_BELOW
    gaps: list[Layer] = [ReferenceLine(0)]
    gaps += [Curve(ages[shown], 100 * error[closed][shown], _FORMS[name]) for name, error in errors.items()]
    if flagged := _most_suspect(rebuilt, area)[:_MOST_NAMED]:
        tags = [inputs.ages.labels[position] for position in flagged]
        gaps.append(Points(ages[flagged], 100 * next(iter(errors.values()))[flagged], _("Questioned"), tags))
    yield Chart(
        _("Recorded and rebuilt population"),
        AGE,
        wording.PERSON_YEARS,
        [
            Points(ages, recorded[closed], wording.RECORDED),
            *(Curve(ages, values[closed], _FORMS[name]) for name, values in forms.items()),
        ],
    )
    yield Chart(_("Gap between the rebuilt and the recorded population"), AGE, _("Rebuilt less recorded, %"), gaps)

    compared = [Column(AGE, inputs.ages.labels), Column(wording.RECORDED, recorded, ",.0f", "P")]
    for name, values in forms.items():
        compared += [Column(_FORMS[name], values, ",.0f", "P̂"), Column(_("Gap"), errors[name], "+.2%", "P̂/P − 1")]
    if rebuilt.excess is not None:
        compared.append(Column(_("Excess over neighbours"), rebuilt.excess[area], "+,.0f"))
    yield Worksheet(_("Recorded and rebuilt population"), compared)
    yield Worksheet(_("Steps in rebuilding the population"), list(_steps(rebuilt, area)), place=inputs.place)


def _most_suspect(rebuilt: RebuiltPopulation, area: int) -> list[int]:
    if rebuilt.excess is None:
        return []
    size = abs(divide(rebuilt.excess[area], rebuilt.inputs.person_years[area]))
    return sorted(np.flatnonzero(rebuilt.suspect[area]).tolist(), key=lambda position: -size[position])


def _steps(rebuilt: RebuiltPopulation, area: int) -> Iterator[Column]:
    inputs, data = rebuilt.inputs, rebuilt.inputs.data
    yield Column(AGE, inputs.ages.labels)
    yield Column(wording.GROWTH_RATE, inputs.own_growth.rates[area], ".5f", "r")
    if data.migrants[area].any():
        yield Column(_("Net emigrants"), -data.migrants[area], ",.0f", "E")
        yield Column(_("Net emigration rate"), -data.migration_rate[area], ".5f", "E/P")
    if rebuilt.table_years is not None:
        yield Column(_("Growth factor"), np.exp(-inputs.growth.to_middle[area]), ".5f", "exp(−S)")
        yield Column(wording.TABLE_YEARS, rebuilt.table_years[area], ".5f", "L")
    if np.isfinite(data.deaths[area]).any():
        yield Column(wording.DEATHS, data.deaths[area], ",.0f", "D")
    if rebuilt.entries is not None:
        yield Column(_("Reaching the age, from deaths"), rebuilt.entries[area, : len(inputs.ages)], ",.0f", "N̂")
