"""The recommended under-five mortality."""

from dataclasses import dataclass, replace

import numpy as np

from cabalidad.common.text import _, joined
from cabalidad.demography.arrays import Array, Mask, divide, log
from cabalidad.demography.interval_estimate import Z90, IntervalEstimate
from cabalidad.demography.model_tables import FamilyName
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case
from cabalidad.methods.inputs.child_level import child_level
from cabalidad.methods.inputs.inquiry import by_group, five_year_span
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.synthesis.recommended.cases import InquiryCase, answered

MOTHERS = five_year_span(20, 30)
YEARLY_DECLINE, _DECLINE_ERROR = 0.025, 0.02
_FARTHEST_YEARS = 12
_METHOD_ERROR = 0.08
"""This relative error stands for omitted children and a wrong family of model tables."""
_USERS_ERROR, _CENSUS_ERROR = 0.05, 0.04
_MODEL_ERROR = 0.4
"""This is the relative error of the q(5) that a model table gives for a level of adult mortality."""
_WORSE_THAN_ADULTS = 1.25
"""Children's completeness is taken to be about adults' to this power."""
_ERRORS_BELOW, _ERRORS_ABOVE = (0.06, 0.5), (0.2, 0.5)
"""On each side of a q(5) from the register there is a relative error, and a further one per unit of the adults'
shortfall.
"""
_FAR_BELOW_MODEL, _POOR_REGISTER = 0.4, 1.1
"""A q(5) under this share of the model's, from a register whose adults need this factor, is taken to be too low."""
_HIGHEST = 0.9


@dataclass(frozen=True, eq=False)
class Children:
    """Holds the recommended q(5) and how it was found. Arrays have one value per area."""

    q5: IntervalEstimate
    date: Array
    """The women's reports refer to this date. It is NaN where they were not used, or cannot be dated."""
    measured: Mask
    """The women's reports or the user gave q(5), so it does not depend on the register."""
    doubtful: Mask
    raised: Mask
    """The register gave a higher q(5) than the women's reports."""
    modelled: Mask
    """There were neither reports nor registered deaths of children, and q(5) is a model table's."""
    short: Mask
    """The register seems to miss most deaths of children."""
    given: bool = False


@dataclass(frozen=True, eq=False)
class Register:
    """Holds what the registered deaths say of child mortality, with one value per area."""

    q5: Array
    child_deaths: Array
    adult_factor: IntervalEstimate
    model_q5: Array
    """This is the q(5) of the model table at the adults' level."""
    unlike_models: Mask


def measured_children(result: Result, users_q5: float | None) -> Children:
    """Takes q(5) from the user or the women's reports.

    An inquiry keeps its own date, and for a period with deaths q(5) is carried to the middle.
    """
    case, count = result.case, len(result.case)
    undated, none = np.full(count, np.nan), np.zeros(count, bool)
    unknown = Children(IntervalEstimate.unknown(count), undated, none, none, none, none, none)
    if users_q5 is not None:
        given = IntervalEstimate.around(np.full(count, users_q5), _USERS_ERROR)
        return replace(unknown, q5=given, measured=~none, given=True)
    found = _reports(case)
    if found is None:
        return unknown
    source, q5, date = found
    years = np.zeros(count) if isinstance(case, InquiryCase) else case.period.middle - date
    error = np.hypot(_error_of(source), _DECLINE_ERROR * years)
    measured = (abs(years) <= _FARTHEST_YEARS) & (q5 > 0) & np.isfinite(error)
    at_mid_period = q5 * np.exp(-YEARLY_DECLINE * years)
    estimate = IntervalEstimate.around(at_mid_period, error).at_most(_HIGHEST).where(measured)
    result.only_from(source, measured)
    date = np.where(measured, date, np.nan)
    return replace(unknown, q5=estimate, date=date, measured=measured, doubtful=source.doubtful & measured)


def with_register(reports: Children, register: Register) -> Children:
    """Keeps the reports from falling below the register, and where there are none, corrects the register."""
    sampling_error = np.sqrt(divide(1, register.child_deaths))
    # A register holds no more deaths than there were, though chance and a census that misses children inflate it.
    floor = IntervalEstimate.around(register.q5, np.hypot(_CENSUS_ERROR, sampling_error))
    reported = reports.q5 if reports.given else IntervalEstimate(*np.fmax(reports.q5, floor))

    model = IntervalEstimate.around(register.model_q5, _MODEL_ERROR)
    value, lower, upper = _corrected(register, sampling_error)
    short = (value < _FAR_BELOW_MODEL * model.value) & (register.adult_factor.value > _POOR_REGISTER)
    short &= ~register.unlike_models & ~reports.measured
    # Where most deaths of children seem to be missing, the interval reaches up to the model table.
    corrected = IntervalEstimate(
        value, np.fmax(lower, floor.lower), np.where(short, np.fmax(upper, model.value), upper)
    )

    modelled = ~reports.measured & ~(register.q5 > 0)
    unmeasured = model.where(modelled, corrected)
    q5 = reported.where(reports.measured, unmeasured).at_most(_HIGHEST)
    return replace(reports, q5=q5, raised=q5.value > reports.q5.value, modelled=modelled, short=short & ~modelled)


def _corrected(register: Register, sampling_error: Array) -> IntervalEstimate:
    """Raises the registered hazard under five by more than the adults' deaths, and allows for far more still."""
    factor = register.adult_factor.at_least(1)
    hazard = -log(1 - register.q5) * factor.value**_WORSE_THAN_ADULTS

    def reach(end_of_factor: Array, own_error: float, error_per_shortfall: float) -> Array:
        """Gives the distance from the log of the hazard to one end of its interval."""
        from_adults = _WORSE_THAN_ADULTS * log(end_of_factor / factor.value)
        from_children = Z90 * np.hypot(own_error + error_per_shortfall * log(factor.value), sampling_error)
        return np.hypot(from_adults, from_children)

    below, above = reach(factor.lower, *_ERRORS_BELOW), reach(factor.upper, *_ERRORS_ABOVE)
    return IntervalEstimate(*(-np.expm1(-hazard * np.exp(shift)) for shift in (0, -below, above)))


def note_children(children: Children, family: FamilyName, result: Result) -> None:
    unmeasured = _("Nothing measures child mortality in this period.")
    advice = _("Women's reports of their children born and surviving would measure it.")
    from_register = _(
        "q(5) rests on the registered deaths of children, which are taken to be less complete than those of adults "
        "wherever those are incomplete."
    )
    from_model = _("q(5) is that of the {family} table at the adults' level.", family=FAMILY_NAMES[family])
    assumed = ~children.measured & np.isfinite(children.q5.value)
    result.note(assumed & ~children.modelled, "child_mortality_assumed", joined(unmeasured, from_register, advice))
    result.note(assumed & children.modelled, "child_mortality_assumed", joined(unmeasured, from_model, advice))
    result.note(
        children.short,
        "child_deaths_missing",
        _(
            "The registered deaths of children are far fewer than go with the mortality of adults. Most may be "
            "missing, so the interval of q(5) reaches up to the model table's figure."
        ),
    )
    result.note(
        children.raised,
        "reports_below_register",
        _("The women's reports give a lower q(5) than the registered deaths do, so the registered one is used."),
    )


def _reports(case: Case) -> tuple[Result, Array, Array] | None:
    if not isinstance(case, InquiryCase):
        level = child_level(case.scope, case.sex, case.period.middle)
        return None if level is None else (level.result, level.q5, level.date)
    for name in ("trussell", "brass_child"):
        for result in answered(case.scope, name):
            if result.case.period == case.period:
                return result, result.get("q5"), result.get("reference_date")
    return None


def _error_of(source: Result) -> Array:
    """Adds up the error of the method, the sampling error, and the scatter of the three groups of women about their
    trend.
    """
    table = next(series for series in source.sources if series.kind.name == "children")
    dead = by_group(table, table.values["children_born"] - table.values["children_surviving"], MOTHERS)
    younger, middle, older = (log(source.get("q5", label)) for label in MOTHERS.labels)
    scatter = np.nan_to_num(middle - (younger + older) / 2) ** 2 / 3
    sampled = np.nansum(dead, axis=-1) * table.sampling_fraction
    return np.sqrt(_METHOD_ERROR**2 * (1 + 3 * source.doubtful) + divide(1, sampled) + scatter)
