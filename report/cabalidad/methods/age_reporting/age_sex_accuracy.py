"""Age ratios, sex ratios and the United Nations index."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import model_validator

from cabalidad.common.errors import CannotEstimate, UsageError
from cabalidad.common.options import About, Options
from cabalidad.common.text import _, joined
from cabalidad.demography import age_sex_accuracy as indices
from cabalidad.demography.arrays import Array
from cabalidad.methods import references
from cabalidad.methods.age_groups import AGE_GROUP
from cabalidad.methods.age_reporting.cases import CountsCase, counts_cases
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet, padded
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs
from cabalidad.methods.shared_options import FiveYearAge
from cabalidad.quality.bands import UN_INDEX_BANDS
from cabalidad.quality.counts import longest_run, totals
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

_OWN_WEIGHTS = {"un": 0, "zelnik": 1, "ramachandran": 2}
_USUAL_FEWEST_GROUPS = 8
_UN_RANGE = _("The range of the United Nations.")


class AccuracyOptions(Options):
    min_age: Annotated[FiveYearAge, About(_("Age at which the first five-year group starts."), _UN_RANGE)] = 0
    max_age: Annotated[FiveYearAge, About(_("Age at which the last five-year group starts."), _UN_RANGE)] = 70
    deaths_min_age: Annotated[
        FiveYearAge,
        About(
            _("Age at which the first group of deaths starts."),
            _("Below it deaths change too steeply with age for a group to lie between its neighbours."),
        ),
    ] = 20
    age_ratio: Annotated[
        Literal["un", "zelnik", "ramachandran"],
        About(
            _("Whether a group counts no times, once or twice in the mean that it is compared with."),
            _("The form for which the customary bands hold."),
        ),
    ] = "un"

    @model_validator(mode="after")
    def _three_groups(self) -> Self:
        if self.max_age < self.min_age + 10:
            raise UsageError(_("max_age must be at least 10 years above min_age."))
        return self


def estimate(case: CountsCase, options: AccuracyOptions) -> Result:
    result = Result(case)
    males, females = _by_sex(case)
    ages = _groups(case, [*case.sources, *males, *females], options, result)
    weight = _OWN_WEIGHTS[options.age_ratio]
    counts = _added(case.sources, ages)
    ratios, score = indices.age_ratios(counts, weight), indices.age_ratio_score(counts, weight)
    result.add(case.indicator("age_ratio"), ratios, ages.labels[1:-1])
    result.add(case.indicator("age_ratio_score"), score)
    sex_ratios = None
    if males:
        men, women = _added(males, ages), _added(females, ages)
        sex_ratios, index = indices.sex_ratios(men, women), indices.un_index(men, women, weight)
        result.add(case.indicator("sex_ratio"), sex_ratios, ages.labels)
        result.add(case.indicator("sex_ratio_score"), indices.sex_ratio_score(men, women))
        result.add(case.indicator("un_index"), index)
        if not case.of_deaths:
            size = sum(series.counts.sum(axis=-1) for series in (*males, *females))
            result.add("un_index_adjusted", indices.adjusted_for_size(index, size))

    def exhibits(area: int) -> Iterator[Exhibit]:
        adjusted = result.get("un_index_adjusted")[area]
        if np.isfinite(adjusted) and options.age_ratio == "un":
            interpretation = _(
                "The United Nations age-sex accuracy index, adjusted for size, is {index:.1f} ({band}).",
                index=adjusted,
                band=UN_INDEX_BANDS.of(adjusted),
            )
            yield Comment(joined(interpretation, _("Migration, war and changing births raise it too.")))
        columns = [
            Column(AGE_GROUP, ages.labels),
            Column(case.title, counts[area], ",.0f", "G(x)"),
            Column(_("Age ratio"), padded(ratios[area], 1, 1), ".1f"),
        ]
        if sex_ratios is not None:
            columns.append(Column(_("Males per 100 females"), sex_ratios[area], ".1f"))
        yield Worksheet(
            _("{table}: age ratios", table=case.title),
            columns,
            _("The age ratios are {score:.2f} from 100 on average.", score=score[area])
            if np.isfinite(score[area])
            else None,
            "workbook" if case.of_deaths else "annex",
        )

    result.exhibits = exhibits
    return result


def _by_sex(case: CountsCase) -> tuple[list[Series], list[Series]]:
    """Finds the males and females behind a case of both sexes.

    There are none unless every period has both in enough detail.
    """
    periods = [series.period for series in case.sources]
    males, females = (
        [
            series
            for series in case.scope.series(case.sources[0].kind.name, sex)
            if series.period in periods and _detailed(series.ages)
        ]
        for sex in ("male", "female")
    )
    return (males, females) if case.sex == "both" and len(males) == len(females) == len(periods) else ([], [])


def _groups(case: CountsCase, several: list[Series], options: AccuracyOptions, result: Result) -> Ages:
    first = max(options.min_age, options.deaths_min_age) if case.of_deaths else options.min_age
    at_hand = longest_run(*(series.ages for series in several), width=5)
    ages = Ages(tuple(group for group in at_hand.groups if first <= group[0] <= options.max_age))
    if len(ages) < 3:
        raise CannotEstimate(_("The tables do not give enough detail by age."))
    origin = _("The data have no closed five-year group beyond it.")
    if ages.first != first:
        result.choose("deaths_min_age" if case.of_deaths else "min_age", ages.first, origin)
    if ages.starts[-1] != options.max_age:
        result.choose("max_age", int(ages.starts[-1]), origin)
    result.note(
        bool(result.choices) and not case.of_deaths,
        "ages_lowered",
        _("The scores cover only the groups {first} to {last}.", first=ages.labels[0], last=ages.labels[-1]),
    )
    return ages


def _added(several: tuple[Series, ...] | list[Series], ages: Ages) -> Array:
    return np.sum([totals(series, ages) for series in several], axis=0)


def _detailed(ages: Ages) -> bool:
    return len(longest_run(ages, width=5)) >= _USUAL_FEWEST_GROUPS


METHOD = Method(
    id="age_sex_accuracy",
    title=_("Age ratios, sex ratios and the United Nations index"),
    topic="data_quality",
    references=(references.UNITED_NATIONS_1952,),
    idea=_(
        "A well-counted age group lies near the mean of its neighbours, and the balance of the sexes changes slowly "
        "with age. The index adds up the departures from both rules."
    ),
    formula=r"R(x) = \dfrac{200\,G(x)}{G(x-5)+G(x+5)},\qquad I = 3\,S + A_m + A_f",
    symbols=_(
        "G(x): count of the five-year group from age x; R: age ratio; A: mean distance of the age ratios from 100, "
        "for males and for females; S: mean change in males per 100 females from one group to the next."
    ),
    assumptions=(_("Births have changed smoothly, and no war or migration has marked particular cohorts."),),
    needs=Needs(
        _("a census or registered deaths in at least eight five-year groups"),
        (),
        lambda scope: counts_cases(scope, _detailed),
    ),
    options=AccuracyOptions,
    headlines=(),
    estimate=estimate,
    sensitive_to=(),
)
