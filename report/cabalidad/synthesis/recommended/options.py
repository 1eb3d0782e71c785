"""What the user may settle in place of the rule."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from cabalidad.common.errors import UsageError
from cabalidad.common.options import About, Options
from cabalidad.common.text import _
from cabalidad.methods.shared_options import Family, OpenAge, OpenE

Share = Annotated[float, Field(gt=0, le=2)]
AdultMethod = Literal[
    "ggb",
    "seg",
    "seg_delta",
    "ggb_seg",
    "martin",
    "forward_projection",
    "cohort_survival",
    "growth_balance",
    "preston_1978",
    "preston_coale",
]


class RecommendedOptions(Options):
    completeness: Annotated[
        Share | None,
        About(_("Your own completeness of adult death registration, per 1."), _("The joint fit's.")),
    ] = None
    method: Annotated[
        AdultMethod | None,
        About(_("Take the completeness of this method, with the options set for it."), _("The joint fit's.")),
    ] = None
    completeness_range: Annotated[
        list[Share] | None,
        Field(min_length=2, max_length=2),
        About(_("The 90% interval of your own completeness."), _("As wide, in proportion, as the joint fit's.")),
    ] = None
    reason: Annotated[
        str | None,
        About(_("Why you chose that completeness or that method. The report prints it."), _("None is given.")),
    ] = None
    remove_excess_deaths: Annotated[
        bool,
        About(
            _("Lower the registered deaths where completeness is above 1."),
            _("A registered death took place. Turn it on only if the census is known to have missed that many people."),
        ),
    ] = False
    q5: Annotated[
        float | None,
        Field(gt=0, lt=0.8),
        About(
            _("Your own probability of dying before age 5, per 1."),
            _("From the women's reports; without them, from the registered deaths of children."),
        ),
    ] = None
    growth_rate: Annotated[
        float | None,
        Field(gt=-0.1, lt=0.1),
        About(
            _("Yearly growth rate of the population, per 1. Used only with a single census."),
            _("The rate that study.toml gives to the stable-population methods; else it is fitted."),
        ),
    ] = None
    migration: Annotated[
        bool,
        About(_("Use migration.csv if there is one."), _("Recorded migration is taken off before the fit.")),
    ] = True
    min_age: Annotated[
        int,
        Field(ge=5, le=50, multiple_of=5),
        About(_("First age used in the joint fit."), _("Children's deaths are registered worse than adults'.")),
    ] = 5
    open_age: OpenAge = None
    open_e: OpenE = None
    family: Family = "west"

    @model_validator(mode="after")
    def _one_choice(self) -> "RecommendedOptions":
        if self.completeness is not None and self.method is not None:
            raise UsageError(_("Set completeness or method, not both."))
        ends = self.completeness_range
        if ends and (self.completeness is None or not ends[0] <= self.completeness <= ends[1]):
            raise UsageError(_("completeness_range needs completeness, and must run from below it to above it."))
        return self

    @property
    def reason_given(self) -> str:
        """The user's reason, which counts only where there is a choice for it to explain."""
        return (self.reason or "").strip() if self.completeness is not None or self.method is not None else ""
