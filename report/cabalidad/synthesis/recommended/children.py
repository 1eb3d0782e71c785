"""The recommended under-five mortality."""

from dataclasses import dataclass, replace

import numpy as np

from cabalidad.common.text import _, joined
from cabalidad.demography.arrays import Array, Mask, divide, log
from cabalidad.demography.interval_estimate import Z90, IntervalEstimate
from cabalidad.demography.model_tables import FamilyName
from cabalidad.methods.child.level import child_level
from cabalidad.methods.fertility.inquiry import by_group, five_year_span
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Case
from cabalidad.methods.shared_options import FAMILY_NAMES
from cabalidad.synthesis.recommended.cases import InquiryCase, answered

MOTHERS = five_year_span(20, 30)
YEARLY_DECLINE, _DECLINE_ERROR = 0.025, 0.02
_FARTHEST_YEARS = 12
_METHOD_ERROR = 0.08
"""Omitted children and a wrong family of model tables."""
_USERS_ERROR, _CENSUS_ERROR = 0.05, 0.04
_MODEL_ERROR = 0.4
"""Of the q(5) that a model table gives for a level of adult mortality."""
_WORSE_THAN_ADULTS = 1.25
"""Children's completeness is taken to be about adults' to this power."""
_REGISTER_ERRORS = ((0.06, 0.5), (0.2, 0.5))
"""Below and above a q(5) from the register: a relative error, and a further one per unit of the adults' shortfall."""
_FAR_BELOW_MODEL, _POOR_REGISTER = 0.4, 1.1
"""A q(5) under this share of the model's, from a register whose adults need this factor, is taken to be too low."""
_HIGHEST = 0.9


@dataclass(frozen=True, eq=False)
class Children:
    """Arrays have one value per area."""

    q5: IntervalEstimate
    date: Array
    """To which the women's reports refer. NaN where they were not used, or cannot be dated."""
    measured: Mask
    """By the women's reports or by the user, and so independently of the register."""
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
    """What the registered deaths say of child mortality, with one value per area."""

    q5: Array
    child_deaths: Array
    adult_factor: IntervalEstimate
    model_q5: Array
    """That of the model table at the adults' level."""
    unlike_models: Mask


def measured_children(result: Result, users_q5: float | None) -> Children:
    """An inquiry's figure keeps its own date; for a period with deaths it is carried to the middle of that."""
    case, count = result.case, len(result.case)
    undated, none = np.full(count, np.nan), np.zeros(count, bool)
    if users_q5 is not None:
        return Children(
            IntervalEstimate.around(np.full(count, users_q5), _USERS_ERROR),
            undated,
            ~none,
            none,
            none,
            none,
            none,
            True,
        )
    found = _reports(case)
    if found is None:
        return Children(IntervalEstimate.unknown(count), undated, none, none, none, none, none)
    source, q5, date = found
    years = np.zeros(count) if isinstance(case, InquiryCase) else case.period.middle - date
    error = np.hypot(_error_of(source), _DECLINE_ERROR * years)
    measured = (abs(years) <= _FARTHEST_YEARS) & (q5 > 0) & np.isfinite(error)
    estimate = IntervalEstimate.around(q5 * np.exp(-YEARLY_DECLINE * years), error).at_most(_HIGHEST).where(measured)
    result.only_from(source, measured)
    return Children(estimate, np.where(measured, date, np.nan), measured, source.doubtful & measured, none, none, none)


def with_register(reports: Children, register: Register) -> Children:
    """Keeps the reports from falling below the register, and where there are none, corrects the register."""
    chance = np.sqrt(divide(1, register.child_deaths))
    # A register holds no more deaths than there were, though chance and a census that misses children inflate it.
    floor = IntervalEstimate.around(register.q5, np.hypot(_CENSUS_ERROR, chance))
    reported = reports.q5 if reports.given else IntervalEstimate(*np.fmax(reports.q5, floor))
    model, corrected = IntervalEstimate.around(register.model_q5, _MODEL_ERROR), _corrected(register, chance)
    corrected = corrected._replace(lower=np.fmax(corrected.lower, floor.lower))
    short = (corrected.value < _FAR_BELOW_MODEL * model.value) & (register.adult_factor.value > _POOR_REGISTER)
    short &= ~register.unlike_models & ~reports.measured
    corrected = corrected._replace(upper=np.where(short, np.fmax(corrected.upper, model.value), corrected.upper))
    modelled = ~reports.measured & ~(register.q5 > 0)
    q5 = reported.where(reports.measured, model.where(modelled, corrected)).at_most(_HIGHEST)
    return replace(reports, q5=q5, raised=q5.value > reports.q5.value, modelled=modelled, short=short & ~modelled)


def _corrected(register: Register, chance: Array) -> IntervalEstimate:
    """Raises the registered hazard under five by more than the adults' deaths, and allows for far more still."""
    factor = register.adult_factor.at_least(1)
    shortfall = log(factor.value)
    hazard = -log(1 - register.q5) * factor.value**_WORSE_THAN_ADULTS
    below, above = (
        np.sqrt(
            (_WORSE_THAN_ADULTS * log(end / factor.value)) ** 2 + Z90**2 * ((own + more * shortfall) ** 2 + chance**2)
        )
        for end, (own, more) in zip(factor.bounds, _REGISTER_ERRORS, strict=True)
    )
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
    """Method, chance, and the scatter of the three groups of women about their trend."""
    table = next(series for series in source.sources if series.kind.name == "children")
    dead = by_group(table, table.values["children_born"] - table.values["children_surviving"], MOTHERS)
    younger, middle, older = (log(source.get("q5", label)) for label in MOTHERS.labels)
    scatter = np.nan_to_num(middle - (younger + older) / 2) ** 2 / 3
    return np.sqrt(_METHOD_ERROR**2 * (1 + 3 * source.doubtful) + divide(1, np.nansum(dead, axis=-1)) + scatter)
