"""How numbers are written: with the precision that their intervals support, the same throughout the paper."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from cabalidad.common.text import Message, Text, _, joined, number
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.measurements import Measurement
from cabalidad.publishing.conclusions.mortality import LatestLevel
from cabalidad.publishing.conclusions.outlook import Fitness
from cabalidad.publishing.conclusions.quantities import QUANTITIES, Quantity
from cabalidad.publishing.conclusions.setting import Setting
from cabalidad.publishing.document import CrossReference, Figure, Table
from cabalidad.publishing.wording import DOUBT_MARK, listed

MOST_NAMED = 3
NO_VALUE = "—"
_WIDEST_FOR_A_DECIMAL = 8.0
"""An interval wider than this many years, or points per 1,000, does not support a decimal."""
_LARGE_RATE = 60
_OF_CHILDREN = (
    quantities.Q1,
    quantities.Q5,
    quantities.INFANT_RATE,
    quantities.BIRTH_COMPLETENESS,
    quantities.CHILD_COMPLETENESS,
)


@dataclass(frozen=True)
class Voice:
    """The way in which a passage writes its numbers, and what it has already said and need not repeat."""

    decimals: Mapping[Quantity, int]
    sex: str
    """The sex that the paper leads with."""
    whole: str
    """The name of the population that the paper leads with, if the study has other areas too."""
    marks: bool
    """Whether doubtful estimates carry a dagger. They do not where all are doubtful, and the paper says so instead."""
    intervals: bool = True
    gives_shortfall: bool = True
    """Whether a possible shortfall of the register is mentioned.

    It is not in a summary that needs its words for the areas.
    """
    unadjusted_said: bool = False
    after_regions: bool = False
    introduced: str | None = None
    """The years that the passage has already named, together with the sex."""

    @classmethod
    def of(cls, setting: Setting, fitness: Fitness | None) -> "Voice":
        decimals = {quantity: _decimals(quantity, setting) for quantity in QUANTITIES}
        expectancies = [quantity for quantity in QUANTITIES if quantity.indicator == "e"]
        leading = next(
            (expectancy for expectancy in expectancies if setting.latest(expectancy, setting.subjects)), expectancies[0]
        )
        decimals |= dict.fromkeys(expectancies, decimals[leading])
        marks = bool(setting.parts) or not (fitness and fitness.kind in ("guide", "unfit"))
        return cls(decimals, setting.sex, (setting.lead or "") if setting.parts else "", marks)

    def after(self, years: str) -> "Voice":
        """Gives the voice for what follows a sentence that has named the sex and these years."""
        return replace(self, introduced=self.introduced or years)

    def after_level(self, level: LatestLevel) -> "Voice":
        """Gives the voice for what follows the sentence on this level."""
        estimate = level.measurement
        voice = self.after("" if estimate.from_reports or estimate.method else level.years)
        return replace(voice, unadjusted_said=self.same(estimate.quantity, estimate.value, estimate.registered))

    def marked(self, words: Text, doubtful: bool) -> Text:
        return joined(words, DOUBT_MARK, by="") if doubtful and self.marks else words

    def value(self, estimate: Measurement, unit: bool = True) -> Text:
        """Writes the value for a sentence, with its dagger."""
        quantity, doubtful = estimate.quantity, estimate.doubtful and estimate.basis != "registered"
        return (
            self.amount(quantity, estimate.value, doubtful)
            if unit
            else self.marked(self.short(quantity, estimate.value), doubtful)
        )

    def bare(self, quantity: Quantity, value: float) -> Text:
        """Writes a number without its unit, as in a table."""
        return number(value * quantity.scale, f",.{self.decimals[quantity]}f")

    def short(self, quantity: Quantity, value: float) -> Text:
        """Writes a number for a sentence that has already given the unit. A percentage always keeps its sign."""
        return number(value, ".0%") if quantity.unit == "percent" else self.bare(quantity, value)

    def amount(self, quantity: Quantity, value: float, doubtful: bool = False) -> Text:
        written = self.marked(self.short(quantity, value), doubtful)
        units = {
            "years": _("{figure} years", figure=written),
            "per_thousand": _("{figure} per 1,000", figure=written),
        }
        return units.get(quantity.unit, written)

    def with_interval(self, sentence: Text, estimate: Measurement) -> Text:
        """Ends a sentence with the interval of its estimate, if this passage gives intervals."""
        if not (self.intervals and estimate.has_interval):
            return sentence
        lower, upper = (self.short(estimate.quantity, end) for end in (estimate.lower, estimate.upper))
        return ending_with_interval(sentence, lower, upper)

    def same(self, quantity: Quantity, one: float, other: float) -> bool:
        """Tells whether two values are printed alike."""
        spec = f".{self.decimals[quantity]}f"
        return format(one * quantity.scale, spec) == format(other * quantity.scale, spec)

    def cell(self, estimate: Measurement | None) -> Message:
        if estimate is None or estimate.basis == "registered":
            return NO_VALUE
        return self.marked(self.bare(estimate.quantity, estimate.value), estimate.doubtful)

    def registered_cell(self, estimate: Measurement | None) -> Message | None:
        return (
            self.bare(estimate.quantity, estimate.registered)
            if estimate and math.isfinite(estimate.registered)
            else None
        )

    def interval_cell(self, estimate: Measurement | None) -> Message | None:
        if not (estimate and estimate.has_interval):
            return None
        return joined(*(self.bare(estimate.quantity, end) for end in (estimate.lower, estimate.upper)), by="–")

    def noun(self, estimate: Measurement) -> Text:
        """Names an estimate's quantity, with its sex unless that is both or the passage has named it."""
        noun = estimate.quantity.noun
        if estimate.sex == "both" or (estimate.sex == self.sex and self.introduced is not None):
            return noun
        if estimate.quantity.indicator in ("total_fertility", "nrr"):
            return noun
        return _("{noun} among {people}", noun=noun, people=people(estimate.sex, estimate.quantity))

    def when(self, estimate: Measurement, years: str | None = None) -> Message:
        """Gives the phrase that dates an estimate.

        It begins with a space, and is empty where the passage has given the date.
        """
        years = estimate.period.short if years is None else years
        if math.isfinite(estimate.date):
            return joined(" ", _("around {year}", year=str(int(estimate.date))), by="")
        if estimate.from_reports:
            return joined(" ", _("in the years before {year}", year=years), by="")
        return joined(" ", _("in {years}", years=years), by="") if years and years != self.introduced else ""


def _decimals(quantity: Quantity, setting: Setting) -> int:
    """Gives the decimals with which a quantity is written: fewer where its intervals are wide or its values large."""
    if quantity.unit in ("percent", "plain"):
        return 0 if quantity.unit == "percent" else 2
    estimates = setting.latest(quantity, setting.subjects) or [
        estimate_of_sex
        for sex in setting.sexes
        if (estimate_of_sex := setting.measurements.latest(quantity, setting.subjects[0], sex))
    ]
    if widths := [
        (estimate.upper - estimate.lower) * quantity.scale for estimate in estimates if estimate.has_interval
    ]:
        return int(np.median(widths) <= _WIDEST_FOR_A_DECIMAL)
    sizes = [estimate.value * quantity.scale for estimate in estimates] or [100 * (quantity.indicator[0] == "q")]
    return int(quantity.unit == "years" or np.median(sizes) < _LARGE_RATE)


def ending_with_interval(sentence: Text, lower: Text, upper: Text) -> Text:
    return _("{sentence:unended} (90% interval: {lower} to {upper}).", sentence=sentence, lower=lower, upper=upper)


def years_cell(estimate: Measurement, years: str | None = None) -> Message:
    years = estimate.period.short if years is None else years
    if math.isfinite(estimate.date):
        return _("c. {year}", year=str(int(estimate.date)))
    return _("before {year}", year=years) if estimate.from_reports else years


def people(sex: str, quantity: Quantity | None = None) -> Text:
    if quantity in _OF_CHILDREN:
        return {"female": _("girls"), "male": _("boys"), "both": _("children")}[sex]
    return {"female": _("women"), "male": _("men"), "both": _("people")}[sex]


def adult_deaths(sex: str) -> Text:
    return {"female": _("adult female deaths"), "male": _("adult male deaths"), "both": _("adult deaths")}[sex]


def named(areas: Sequence[Message], most: int = MOST_NAMED) -> Text:
    """Names a few areas, and gives only the number of more."""
    return listed(areas) if len(areas) <= most else _("{count:,.0f} areas", count=len(areas))


def cited(sentence: Message, *exhibits: Table | Figure | None) -> Message:
    """Adds the tables and figures that bear a sentence out."""
    links = [CrossReference(exhibit) for exhibit in exhibits if exhibit]
    return _("{sentence:unended} ({links}).", sentence=sentence, links=links) if links else sentence


def mentioned(*exhibits: Table | Figure | None) -> list[Text]:
    """Names tables and figures as part of a sentence, where some languages give them an article."""
    return [_("{exhibit}", exhibit=CrossReference(exhibit)) for exhibit in exhibits if exhibit]


def caption(sentence: Message) -> Text:
    return Text("{sentence:unended}", {"sentence": sentence})
