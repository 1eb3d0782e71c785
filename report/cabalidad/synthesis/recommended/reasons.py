"""The paragraph that explains the rule, and the single methods beside its result."""

from collections.abc import Iterator
from typing import get_args

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.joint_fit.explanation import Explanation
from cabalidad.methods.framework.exhibits import Comment
from cabalidad.methods.framework.scope import Case
from cabalidad.synthesis.recommended.adults import Adults, completeness_by
from cabalidad.synthesis.recommended.children import YEARLY_DECLINE, Children
from cabalidad.synthesis.recommended.options import AdultMethod, RecommendedOptions

_ONE_CENSUS = ("growth_balance", "preston_1978", "preston_coale")
_OLDER = 45
_WORTH_SAYING = 0.005


def rule(adults: Adults, explanation: Explanation, from_sexes: bool, area: int) -> Iterator[Comment]:
    ledger = adults.counts.evidence.ledger
    older = ledger.cohorts.ages >= min(_OLDER, ledger.cohorts.ages[-1])
    if adults.growth is None:
        yield Comment(
            _(
                "The figure comes from the balance on which the growth-balance and extinct-generations methods rest, "
                "computed for every cohort and fitted together with the faults that bias them. "
                "No single method's result "
                "is averaged in, because each takes some of those faults to be absent. The one-census methods are set "
                "aside: two censuses measure the growth that they must assume."
            )
        )
    else:
        yield Comment(
            _(
                "With one census, the figure comes from Brass's balance of entries, growth and deaths, computed for "
                "every age group and fitted together with the growth rate and with departures from stability. No "
                "single method's result is averaged in, because each takes the population to be stable."
            )
        )
    yield Comment(
        _(
            "Ages {first} and over were used, with one open group from {last:.0f}. The cohorts aged {age:.0f} and over "
            "carry {weight:.0%} of the weight; the younger ones serve mainly to measure the faults.",
            first=ledger.first_age,
            last=ledger.starts[-1],
            age=ledger.cohorts.ages[older][0],
            weight=abs(explanation.weights[older]).sum() / abs(explanation.weights).sum(),
        )
    )
    if abs(adults.ageing[area] - 1) >= _WORTH_SAYING:
        yield Comment(
            _(
                "In a population with so many older people, the old usually grow in number at another pace than the "
                "rest, which one census cannot show. To allow for that, completeness was multiplied by {factor:.2f}.",
                factor=adults.ageing[area],
            )
        )
    if from_sexes:
        yield Comment(
            _(
                "The figures for both sexes are derived from those of females and males. The diagnosis that follows is "
                "of the two sexes together."
            )
        )


def agreement(adults: Adults, case: Case, area: int) -> Iterator[Comment]:
    names = [name for name in get_args(AdultMethod) if (name in _ONE_CENSUS) == (adults.growth is not None)]
    values = np.array([completeness_by(name, case)[area] for name in names])
    values = values[np.isfinite(values)]
    if len(values) > 1:
        inside = (values >= adults.fitted.lower[area]) & (values <= adults.fitted.upper[area])
        yield Comment(
            _(
                "For comparison, {count} single methods give from {lowest:.1%} to {highest:.1%}, with {inside} of "
                "them inside the interval of the fit.",
                lowest=values.min(),
                highest=values.max(),
                inside=int(inside.sum()),
                count=len(values),
            )
        )


def override(adults: Adults, options: RecommendedOptions, area: int) -> Iterator[Comment]:
    if options.method is not None:
        yield Comment(_("As study.toml asks, the completeness used is that of {method}.", method=options.method))
    elif adults.overridden:
        yield Comment(_("The completeness used is the one that study.toml sets."))
    if adults.overridden and options.reason_given:
        yield Comment(_("The authors give this reason: “{reason}”.", reason=options.reason_given.removesuffix(".")))
    if adults.overridden and np.isfinite(adults.fitted.value[area]):
        value, lower, upper = (bound[area] for bound in adults.fitted)
        text = _("The rule would give {value:.1%} ({lower:.1%} to {upper:.1%}).", value=value, lower=lower, upper=upper)
        yield Comment(text)


def child_rule(children: Children, carried: bool, area: int) -> Iterator[Comment]:
    if children.given:
        yield Comment(_("Under-five mortality is the one that study.toml sets."))
    elif children.measured[area]:
        yield Comment(
            _(
                "Under-five mortality comes from the reports of women aged 20 to 34. The youngest mothers are set "
                "aside because their children die more, and the oldest because theirs were born long ago."
            )
        )
        if carried:
            yield Comment(
                _(
                    "The reports refer to {date:.1f}, and are carried to the middle of the period at a decline of "
                    "{decline:.1%} a year.",
                    date=children.date[area],
                    decline=YEARLY_DECLINE,
                )
            )
