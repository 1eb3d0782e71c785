"""Extinct generations with a constant added to the growth rates, to allow for unequal census coverage."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np

from cabalidad.common.options import About
from cabalidad.common.text import _, joined
from cabalidad.demography.arrays import Array
from cabalidad.demography.extinct_generations import LARGEST_DELTA
from cabalidad.demography.growth_balance import Coverage
from cabalidad.demography.summaries import summarise
from cabalidad.methods import exhibit_parts, references, sensitivity
from cabalidad.methods.age_ranges import OfRun, UsedAges, add_spread
from cabalidad.methods.framework.exhibits import Comment, Curve, Exhibit
from cabalidad.methods.framework.headlines import COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.inputs.interval_cases import GROWTH_AND_DEATHS, IntervalCase
from cabalidad.methods.two_census import assumptions
from cabalidad.methods.two_census.generations import SYMBOLS, Reconstruction, reconstruction
from cabalidad.methods.two_census.options import SegAfterBalanceOptions, number_or_word
from cabalidad.methods.two_census.verdicts import add_coverage


class SegDeltaOptions(SegAfterBalanceOptions):
    delta: Annotated[
        float | Literal["level", "ggb"],
        number_or_word(-LARGEST_DELTA, LARGEST_DELTA, "level", "ggb"),
        About(
            _(
                "The constant added to every growth rate: the one that levels the ratios (level), the intercept of the "
                "growth-balance line (ggb), or a number."
            ),
            _("Levelling keeps the result independent of the growth balance."),
        ),
    ] = "level"


def estimate(case: IntervalCase, options: SegDeltaOptions) -> Result:
    work = reconstruction(case, options)
    result, generations = work.result, work.generations
    delta, used, over_run = _levelled(work) if options.delta == "level" else _with_known_delta(work, options)
    rebuilt = generations.rebuild(delta)
    coverage = Coverage(work.summary(rebuilt, used), np.exp(-delta * work.data.years))
    completeness = add_coverage(result, coverage, options.relative_to)
    result.add("delta", delta)
    spread = add_spread(result, used, completeness, over_run)
    work.report(rebuilt, used)

    def exhibits(area: int) -> Iterator[Exhibit]:
        yield exhibit_parts.ratio_chart(
            _("Rebuilt over counted population, before and after adding δ"),
            rebuilt.ratio[area],
            coverage.completeness[area],
            used,
            area,
            _("If only census coverage changed, the ratios are level once δ is added."),
            [Curve(used.ages, work.unadjusted_ratio[area], _("Before the adjustment"))],
        )
        yield work.worksheet(_("The population rebuilt with δ"), rebuilt, generations.person_years, area)
        as_coverage = _(
            "Adding δ = {delta:.5f} to the growth rates amounts to taking the second census as {ratio:.3f} times as "
            "complete as the first.",
            delta=delta[area],
            ratio=coverage.census_ratio[area],
        )
        as_growth = _("The growth rates given are corrected by adding δ = {delta:.5f}.", delta=delta[area])
        yield Comment(as_coverage if case.interval.has_censuses else as_growth)
        yield from spread.exhibits(area)

    result.exhibits = exhibits
    return result


def _levelled(work: Reconstruction) -> tuple[Array, UsedAges, OfRun]:
    curves = work.generations.by_delta()
    used = work.choose_ages(lambda run: curves.at(curves.levelling_delta(run), run))
    delta = work.generations.levelling_delta(used.mask, start=used.of(curves.levelling_delta))
    work.result.fail(
        np.isnan(delta),
        "no_delta",
        _("No δ within ±0.05 levels the ratios: the counts are too few, or far from what the method assumes."),
    )
    return delta, used, work.with_delta(curves, lambda run: curves.levelling_delta(run, delta))


def _with_known_delta(work: Reconstruction, options: SegDeltaOptions) -> tuple[Array, UsedAges, OfRun]:
    fitted = work.line(options) if options.delta == "ggb" else None
    delta = fitted.line.intercept if fitted else np.full(len(work.case), options.delta)
    ratio = work.generations.rebuild(delta).ratio
    used = work.choose_ages(lambda run: ratio[:, run])
    if fitted:
        work.result.note(
            True,
            "delta_from_ggb",
            _("δ comes from the growth-balance line, so this result nearly repeats that of GGB-SEG."),
        )
        return delta, used, work.with_delta(work.generations.by_delta(), work.line_delta(fitted))
    scale = Coverage(np.ones(len(delta)), np.exp(-delta * work.data.years)).relative_to(options.relative_to)
    return delta, used, lambda run: scale * summarise(ratio[:, run], options.summary)


METHOD = Method(
    id="seg_delta",
    title=_("Extinct generations with a constant δ"),
    topic="death_registration",
    premise="closed",
    references=(references.BENNETT_HORIUCHI_1981, references.BENNETT_HORIUCHI_1984),
    idea=_(
        "If one census is more complete than the other, every growth rate is wrong by the same amount, and the ratios "
        "of extinct generations slope with age. The constant that levels them measures the change in coverage, and the "
        "level that they reach is completeness."
    ),
    formula=r"N(x) = N(x+5)\,e^{5[r(x)+\delta]} + D(x)\,e^{2.5[r(x)+\delta]},\qquad "
    r"c\approx\dfrac{2.5\,[N(x)+N(x+5)]}{P(x)}",
    symbols=joined(SYMBOLS, _("Over t years, the second census is exp(−δ·t) times as complete as the first.")),
    assumptions=assumptions.WITH_UNEQUAL_CENSUSES,
    needs=GROWTH_AND_DEATHS,
    options=SegDeltaOptions,
    headlines=(COMPLETENESS, CORRECTION_FACTOR, COVERAGE_RATIO),
    estimate=estimate,
    sensitive_to=sensitivity.ADULT_AGES,
)
