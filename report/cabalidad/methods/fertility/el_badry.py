"""El-Badry's correction for childless women who were recorded as of unknown parity."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import Annotated

import numpy as np
from pydantic import Field

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.options import About
from cabalidad.common.tables import UNKNOWN
from cabalidad.common.text import _
from cabalidad.demography.arrays import Array, divide, over_ages
from cabalidad.demography.lines import correlation, least_squares
from cabalidad.methods import references, sensitivity
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Curve, Exhibit, Layer, Points, Worksheet
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case, Needs, Scope
from cabalidad.methods.inputs.inquiry import WOMENS_AGE, five_year_span, only_rows
from cabalidad.methods.shared_options import RangeOfAges
from cabalidad.study.series import Series

_AGES = five_year_span(15, 60)
_NEGLIGIBLE_UNKNOWN = 0.02
_LEAST_CORRELATION = 0.9
_FEWEST_GROUPS = 3
_CHILDBEARING_AGES = _("The childbearing ages.")
_GroupStart = Annotated[int, Field(ge=15, le=60, multiple_of=5)]


class ElBadryOptions(RangeOfAges):
    min_age: Annotated[_GroupStart, About(_("First age of the youngest group in the fit."), _CHILDBEARING_AGES)] = 15
    max_age: Annotated[_GroupStart, About(_("First age of the oldest group in the fit."), _CHILDBEARING_AGES)] = 45


@dataclass(frozen=True)
class _Women:
    everyone: Array
    unknown: Array
    childless: Array
    children: Array


def estimate(case: Case, options: ElBadryOptions) -> Result:
    result = Result(case)
    women = _tally(case.sources)
    unknown, childless = divide(women.unknown, women.everyone), divide(women.childless, women.everyone)
    present = np.isfinite(unknown)
    if not present.any():
        raise CannotEstimate(_("{series}: there are no five-year groups of women.", series=case.sources[0].name))
    fitted = present & (_AGES.starts >= options.min_age) & (_AGES.starts <= options.max_age)
    intercept, slope, agreement = _fit(childless, unknown, fitted)
    largest = np.where(fitted, unknown, 0).max(axis=-1)
    needed = largest > _NEGLIGIBLE_UNKNOWN
    applies = needed & (slope > 0) & (agreement >= _LEAST_CORRELATION)
    true_unknown = np.where(applies, np.maximum(intercept, 0), np.nan)
    left_out = np.where(applies[:, None], over_ages(true_unknown), unknown)
    parity = divide(women.children, women.everyone * (1 - left_out))
    corrected = np.where(applies[:, None], childless + unknown - left_out, divide(childless, 1 - unknown))

    result.add("true_unknown", true_unknown)
    result.add("childless", np.maximum(corrected, 0), _AGES.labels)
    result.add("parity", parity, _AGES.labels)
    result.note(
        ~needed,
        "no_correction_needed",
        _("Parity is unknown for at most 2% of the women in each group, so no correction is needed."),
    )
    result.caution(
        needed & ~applies,
        "no_correction_possible",
        _(
            "Parity is unknown for up to {share:.0%} of the women, but that share does not rise in line with the "
            "share of childless women, so no correction is possible. Parities are those of the women who answered.",
            share=largest,
        ),
    )

    def exhibits(area: int) -> Iterator[Exhibit]:
        shown = present[area]
        points = childless[area, shown], unknown[area, shown]
        labels = np.array(_AGES.labels)[shown].tolist()
        layers: list[Layer] = [Points(*points, "", labels, ~fitted[area, shown], _("Left out of the fit"))]
        if applies[area]:
            ends = np.array([0, points[0].max()])
            layers.append(Curve(ends, intercept[area] + slope[area] * ends, _("Fitted line")))
            yield Comment(
                _(
                    "Parity is truly unknown for {share:.1%} of the women. The others without an answer are counted "
                    "as childless.",
                    share=true_unknown[area],
                )
            )
        shares = _("Share childless"), _("Share of unknown parity")
        yield Chart(_("Women of unknown parity against childless women"), *shares, layers)
        columns = [
            Column(WOMENS_AGE, _AGES.labels),
            Column(_("Women"), women.everyone[area], ",.0f"),
            Column(shares[0], childless[area], ".4f", "Z"),
            Column(shares[1], unknown[area], ".4f", "U"),
            Column(_("Estimated share childless"), np.maximum(corrected[area], 0), ".4f"),
            Column(
                _("Parity of those who answered"), divide(women.children, women.everyone - women.unknown)[area], ".4f"
            ),
            Column(_("Estimated parity"), parity[area], ".4f", "P"),
        ]
        line = _(
            "Fitted line: intercept {intercept:.4f}, slope {slope:.4f}, correlation {correlation:.3f}.",
            intercept=intercept[area],
            slope=slope[area],
            correlation=agreement[area],
        )
        note = line if np.isfinite(agreement[area]) else None
        yield Worksheet(_("Childless women and women of unknown parity"), only_rows(shown, columns), note)

    result.exhibits = exhibits
    return result


def _tally(by_parity: tuple[Series, ...]) -> _Women:
    counts = np.stack([_in_groups(series) for series in by_parity])
    parities = np.array([-1 if series.part == UNKNOWN else int(series.part) for series in by_parity])
    children = (np.maximum(parities, 0)[:, None, None] * counts).sum(axis=0)
    return _Women(counts.sum(axis=0), counts[parities < 0].sum(axis=0), counts[parities == 0].sum(axis=0), children)


def _in_groups(series: Series) -> Array:
    """A row that is left out means no women of that parity. A row that straddles two groups voids both."""
    starts, ends, women = series.ages.starts, series.ages.ends, series.values["women"]
    columns = []
    for start, end in _AGES.groups:
        inside, touching = (starts >= start) & (ends <= end), (starts < end) & (ends > start)
        columns.append(women[:, inside].sum(axis=-1) + (np.nan if (touching & ~inside).any() else 0))
    return np.stack(columns, axis=-1)


def _fit(childless: Array, unknown: Array, fitted: np.ndarray) -> Array:
    """Gives the intercept, the slope and the correlation.

    Areas that have women in the same groups are fitted together.
    """
    found = np.full((3, len(fitted)), np.nan)
    for groups in np.unique(fitted, axis=0):
        if groups.sum() >= _FEWEST_GROUPS:
            areas = (fitted == groups).all(axis=-1)
            points = childless[areas][:, groups], unknown[areas][:, groups]
            found[:, areas] = *least_squares(*points), correlation(*points)
    return found


def _cases(scope: Scope) -> Iterator[Case]:
    if scope.sex == "female":
        for period, by_parity in groupby(scope.series("parity", "both"), key=lambda series: series.period):
            yield Case(scope, period, tuple(by_parity))


METHOD = Method(
    id="el_badry",
    title=_("El-Badry's correction of parities"),
    topic="birth_registration",
    premise="steady_fertility",
    references=(references.EL_BADRY, references.IUSSP_TOOLS),
    idea=_(
        "Enumerators often leave a blank where a woman has had no children. The share of blanks is then highest at "
        "the ages where childless women are commonest. A line through the two shares tells the blanks that mean "
        "zero from those that are truly unknown."
    ),
    formula=r"U(i) = \beta + g\,Z(i),\qquad P(i) = \dfrac{B(i)}{(1-\beta)\,W(i)}",
    symbols=_(
        "U(i) and Z(i): shares of the women of age group i whose parity is unknown and zero; β: share truly unknown; "
        "g: slope; P(i): mean parity; B(i): children ever born; W(i): all women."
    ),
    assumptions=(
        _("The same share of childless women is recorded as unknown at every age."),
        _("The share whose parity is truly unknown is the same at every age, and those women are like the rest."),
    ),
    needs=Needs(_("women by age and number of children ever born"), ("parity",), _cases),
    options=ElBadryOptions,
    headlines=(),
    estimate=estimate,
    sensitive_to=sensitivity.PARITIES,
)
