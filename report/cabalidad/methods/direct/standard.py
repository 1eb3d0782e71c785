"""The areas that are compared by standardization, and the one standard that serves them all."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Literal

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.flaws import WRONG_COUNTS
from cabalidad.common.options import About
from cabalidad.common.text import Message, Text, _, ngettext
from cabalidad.demography.arrays import Array, Mask, divide
from cabalidad.demography.sexes import MALE_BIRTHS
from cabalidad.methods.direct.across_areas import locate, unknown_area
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Scope
from cabalidad.methods.inputs.rate_cases import RatesCase, RatesOptions, rate_cases
from cabalidad.methods.inputs.rates import DeathRates, explain_rates, rates_of
from cabalidad.study.ages import Ages, common_ages
from cabalidad.study.census_events import around, years_covered
from cabalidad.study.series import require_valid
from cabalidad.study.stacks import Stack

_FEWEST_GROUPS = 3
_COARSE_YEARS = 20
_FLAWED_SHARE = 0.05
"""If warnings touch more than this share of the people or the deaths of a standard, they bear on every area."""
_RARE = 0.1


class StandardOptions(RatesOptions):
    standard: Annotated[
        str | None,
        About(_("The area that serves as the standard."), _("All areas pooled, each at its latest census.")),
    ] = None
    infant_weight: Annotated[
        Literal["population", "births"],
        About(
            _("What the death rate under age 1 is multiplied by."),
            _("The population, as the rate is per person. Rincón uses births."),
        ),
    ] = "population"


@dataclass(frozen=True, eq=False)
class Standard:
    name: Message
    ages: Ages
    weights: Array
    """This is the population by age, with births at age 0 if the options ask for that."""
    size: float
    mx: Array
    crude: float
    doubtful: bool
    """Much of the standard is made of counts that the checks of the data found to be wrong."""


@dataclass(frozen=True, eq=False)
class Member:
    """Holds the areas of one stack at one date."""

    rates: DeathRates
    crude: Array
    """The crude rate comes from the registered deaths wherever there are any, whatever the source of the rates by age.
    """

    @property
    def size(self) -> Array:
        assert self.rates.population is not None, "a member has a population"
        return self.rates.population.total

    def ages(self, rates_by_age: bool) -> Ages:
        """Gives the groups of its rates, or of its population alone."""
        return self.rates.population.ages if self.rates.population and not rates_by_age else self.rates.ages

    def weights(self, ages: Ages, options: StandardOptions) -> Array:
        assert self.rates.population is not None, "a member has a population"
        weights = self.rates.population.merged(ages)
        if options.infant_weight == "births":
            if ages.groups[0] != (0, 1):
                raise CannotEstimate(_("Births can weigh the rate under age 1 only if every area has that group."))
            weights[:, 0] = _births(self.rates.case)
        return weights


def standardization_cases(scope: Scope) -> Iterator[RatesCase]:
    if len(scope.study.smallest_areas) > 1:
        yield from (case for case in rate_cases(scope, scope.options().rates) if case.population)


def member_of(case: RatesCase, options: StandardOptions, rates_by_age: bool) -> Member:
    rates = rates_of(case, options)
    ages = rates.ages if rates_by_age or rates.population is None else rates.population.ages
    if not (_detailed(ages) and rates.population and rates.deaths and rates.deaths.ages.covers_all):
        raise CannotEstimate(_("The tables must cover all ages, in at least three groups."))
    registered = [other for other in rate_cases(case.scope) if other.deaths and other.period == case.period]
    return Member(rates, (rates_of(registered[0], options) if case.table and registered else rates).crude)


def all_members(scope: Scope, rates_by_age: bool) -> dict[Stack, list[Member]]:
    """Gives the members of every stack that can take part, in order of time."""

    def find() -> dict[Stack, list[Member]]:
        members: dict[Stack, list[Member]] = {}
        for stack in scope.study.stacks:
            for case in sorted(standardization_cases(replace(scope, stack=stack)), key=lambda case: case.period.middle):
                try:
                    member = member_of(case, scope.options(), rates_by_age)
                except CannotEstimate:  # reported for that case itself
                    continue
                members.setdefault(stack, []).append(member)
        return members

    return scope.once("members", find)


def standard_for(result: Result, member: Member, options: StandardOptions, direct: bool) -> Standard | None:
    """Gives the standard and says how it was chosen. If there is none, it fails the result."""
    scope = result.case.scope
    standard = scope.once("standard", lambda: _standard(scope, options, direct))
    if isinstance(standard, Text):
        result.fail(True, "no_standard", standard)
        return None
    if not member.ages(direct).merges_into(standard.ages):
        text = _(
            "Its age groups cannot be merged into those of the other areas: {groups}.", groups=standard.ages.labels
        )
        result.fail(True, "groups_differ", text)
        return None
    explain_rates(result, member.rates, options)
    result.caution(standard.doubtful, "doubtful_standard", _("The standard rests on data that have a warning."))
    if options.standard is None:
        result.choose("standard", standard.name, StandardOptions.about("standard").origin)
    result.note(
        standard.ages.widths[:-1].max() > _COARSE_YEARS or standard.ages.starts[-1] < 60,
        "broad_groups",
        _(
            "The age groups that the areas share are broad ({groups}), so some of the effect of age structure remains.",
            groups=standard.ages.labels,
        ),
    )
    return standard


def _standard(scope: Scope, options: StandardOptions, direct: bool) -> Standard | Text:
    """Regions and the whole serve only if one is named, since their people are those of the other areas."""
    every = all_members(scope, direct)
    members = {stack: own for stack, own in every.items() if not stack.of_parents}
    if sum(map(len, members)) < 2:
        return _("Fewer than two areas have the data needed.")
    latest = {stack: [member for member in own if _detailed(member.rates.ages)][-1:] for stack, own in every.items()}
    if options.standard is None:
        parts = [(member, slice(None)) for stack in members for member in latest[stack]]
    elif place := locate(scope, options.standard):
        parts = [(member, slice(place[1], place[1] + 1)) for member in latest.get(place[0], ())]
    else:
        return unknown_area(scope, "standard", options.standard)
    if not parts:
        return _("The standard needs a population and death rates, both by age.")
    ((first, _areas),) = _areas_by_grouping([member for member, _rows in parts], True).most_common(1)
    ages = _shared_groups(first, _areas_by_grouping([member for own in members.values() for member in own], direct))
    parts = [(member, rows) for member, rows in parts if member.rates.ages.merges_into(ages)]
    try:
        columns = [_counts(member, rows, ages, options if direct else None) for member, rows in parts]
    except CannotEstimate as error:
        return error.text
    deaths, people, weights, all_deaths = (np.concatenate(column) for column in zip(*columns, strict=True))
    whole = np.isfinite(deaths).all(axis=-1) & np.isfinite(all_deaths)
    flawed = np.concatenate([_is_flawed(member, direct)[rows] for member, rows in parts])[whole]
    sizes = (people[whole].sum(axis=-1), all_deaths[whole])
    doubtful = any(size[flawed].sum() > _FLAWED_SHARE * size.sum() for size in sizes)
    deaths, people, weights, all_deaths = (
        counts[whole].sum(axis=0) for counts in (deaths, people, weights, all_deaths)
    )
    if not people.sum() or not (direct or people.all()):
        return _("The standard needs a population and death rates, both by age.")
    name = options.standard or ngettext("{count:,.0f} area", "{count:,.0f} areas pooled", int(whole.sum()))
    return Standard(name, ages, weights, people.sum(), divide(deaths, people), all_deaths / people.sum(), doubtful)


def _is_flawed(member: Member, direct: bool) -> Mask:
    """The direct method takes only the population of the standard."""
    case = member.rates.case
    taken = [series for series in case.sources if not direct or series is case.population]
    return case.flawed(taken, WRONG_COUNTS)


def _areas_by_grouping(members: list[Member], rates_by_age: bool) -> Counter[Ages]:
    counts: Counter[Ages] = Counter()
    for member in members:
        counts[member.ages(rates_by_age)] += len(member.crude)
    return counts


def _shared_groups(ages: Ages, groupings: Counter[Ages]) -> Ages:
    """Coarsens the groups for each other grouping in turn, the commonest first.

    A rare one may not cost half the groups.
    """
    for grouping, areas in groupings.most_common():
        shared = common_ages(ages, grouping)
        if _detailed(shared) and (areas >= _RARE * groupings.total() or 2 * len(shared) >= len(ages)):
            ages = shared
    return ages


def _counts(member: Member, rows: slice, ages: Ages, weigh_by: StandardOptions | None) -> tuple[Array, ...]:
    deaths, people = member.rates.counts(ages)
    weights = member.weights(ages, weigh_by) if weigh_by else people
    return deaths[rows], people[rows], weights[rows], (member.crude * member.size)[rows]


def _detailed(ages: Ages) -> bool:
    return ages.covers_all and len(ages) >= _FEWEST_GROUPS


def _births(case: RatesCase) -> Array:
    own = around(case.period, case.scope.series("births"))
    births = own or around(case.period, case.scope.series("births", "both"))
    if not births:
        raise CannotEstimate(_('infant_weight is "births", but there are no births near the census.'))
    require_valid(births)
    share = 1 if own else MALE_BIRTHS if case.sex == "male" else 1 - MALE_BIRTHS
    total: Array = np.sum([series.counts.sum(axis=-1) for series in births], axis=0)
    return share * total / years_covered(births)
