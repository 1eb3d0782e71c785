"""Options of the two-census methods."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from cabalidad.common.errors import UsageError
from cabalidad.common.options import About, Options
from cabalidad.common.text import _
from cabalidad.demography.growth_balance import Birthdays, Growth, Scale
from cabalidad.demography.lines import Fit
from cabalidad.demography.summaries import Summary
from cabalidad.methods.shared_options import Family, FiveYearAge, OpenAge, RangeOfAges

_HILL = _("As in Hill, You and Choi (2009).")
_PAPER = _("As in Bennett and Horiuchi (1981).")
_ADULTS = _("Past childhood, and short of the ages that are most often overstated.")
_FIRST, _LAST = _("First age used."), _("Last age used.")


def number_or_word(low: float, high: float, *words: str) -> BeforeValidator:
    """Pydantic would explain only the first of the two kinds of value."""

    def checked(value: object) -> object:
        if value in words or (isinstance(value, int | float) and not isinstance(value, bool) and low <= value <= high):
            return value
        raise UsageError(
            _(
                "It must be a number from {low} to {high}, or one of: {choices}.",
                low=str(low),
                high=str(high),
                choices=", ".join(f'"{word}"' for word in words),
            )
        )

    return BeforeValidator(checked)


FirstFitted = Annotated[FiveYearAge, Field(ge=5), About(_("First age fitted."), _HILL)]
LastFitted = Annotated[FiveYearAge, About(_("Last age fitted."), _HILL)]
AgeRange = Annotated[
    Literal["fixed", "auto"],
    About(
        _("Use all the ages from the first to the last (fixed), or the best-fitting run of eight or more (auto)."),
        _("A good fit is no proof of a right answer, and searching for one makes results erratic."),
    ),
]
RelativeTo = Annotated[
    Scale,
    About(
        _(
            "The census coverage against which completeness is measured: the mean of the two, the first, the second, "
            "or the better of them (larger). It has no effect on a method that takes them as equal."
        ),
        _("The scale on which all the methods can be compared, and on which intercensal death rates are corrected."),
    ),
]
LINE_FIT = _(
    "How the line is fitted: by the ratio of standard deviations (sd_ratio), least squares (ols), perpendicular "
    "distances (orthogonal), Tukey's medians (resistant) or the means of two halves (wald)."
)
MiddlePoint = Annotated[
    Literal["drop", "share"],
    About(
        _("Whether an odd middle point is left out (drop) or counts in both halves (share)."),
        _("It matters only for the wald fit."),
    ),
]


class IntervalOptions(RangeOfAges):
    min_age: Annotated[FiveYearAge, About(_FIRST, _ADULTS)] = 10
    max_age: Annotated[FiveYearAge, About(_LAST, _ADULTS)] = 55
    open_age: OpenAge = None
    migration: Annotated[
        bool, About(_("Allow for the net migrants of the migration table."), _("Used whenever there is such a table."))
    ] = True


class BalanceOptions(Options):
    fit: Annotated[Fit, About(LINE_FIT, _("Both coordinates have errors, and this fit treats them alike."))] = (
        "sd_ratio"
    )
    middle_point: MiddlePoint = "drop"
    growth: Annotated[
        Growth,
        About(_("Growth above each age: from the log of the censuses' ratio, or from their difference."), _HILL),
    ] = "log"
    birthdays: Annotated[
        Birthdays,
        About(
            _("People reaching each age: from one group of each census (cohort), or from two of each (four_point)."),
            _HILL,
        ),
    ] = "cohort"


class SegOptions(IntervalOptions):
    age_range: AgeRange = "fixed"
    open_e: Annotated[
        float | Literal["ratio"],
        number_or_word(0.1, 80, "ratio"),
        About(
            _("Life expectancy at the open age: a number, or that of a model table found from the deaths (ratio)."),
            _("As in Bennett and Horiuchi (1984). Many deaths of young adults, as from HIV or violence, make it low."),
        ),
    ] = "ratio"
    family: Family = "west"
    exposure: Annotated[
        Literal["logarithmic", "geometric"],
        About(
            _("The mean of the two censuses that gives the person-years."),
            _("The logarithmic mean is exact under steady growth."),
        ),
    ] = "logarithmic"
    span: Annotated[Literal[5, 10], About(_("The years of age that each ratio covers."), _PAPER)] = 10
    curvature: Annotated[
        bool, About(_("From age 60, let mortality rise within each group along a Gompertz curve."), _PAPER)
    ] = True
    gompertz_slope: Annotated[
        float, Field(gt=0, le=0.3), About(_("Yearly rise of mortality with age along that curve."), _PAPER)
    ] = 0.10
    summary: Annotated[Summary, About(_("How the ratios are summarised in one figure."), _PAPER)] = "median"
    relative_to: RelativeTo = "mean"


class SegAfterBalanceOptions(BalanceOptions, SegOptions):
    ggb_min_age: Annotated[FiveYearAge, Field(ge=5), About(_("First age of the growth-balance line."), _HILL)] = 5
    ggb_max_age: Annotated[FiveYearAge, About(_("Last age of the growth-balance line."), _HILL)] = 65

    @model_validator(mode="after")
    def _line_ordered(self) -> Self:
        if self.ggb_min_age >= self.ggb_max_age:
            raise UsageError(_("ggb_min_age must be below ggb_max_age."))
        return self
