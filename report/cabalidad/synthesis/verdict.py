"""The verdict on the registration of adult deaths: complete, incomplete by so much, or not measurable, and why."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from cabalidad.common.findings import Finding
from cabalidad.common.periods import UNDATED, Period
from cabalidad.common.text import Text, _, joined, ngettext
from cabalidad.demography.arrays import Mask
from cabalidad.demography.interval_estimate import IntervalEstimate

Kind = Literal["complete", "incomplete", "not_measurable"]

KINDS: dict[Kind, Text] = {
    "complete": _("complete as far as the data can tell"),
    "incomplete": _("incomplete"),
    "not_measurable": _("not measurable from these data"),
}

NEARLY_COMPLETE = 0.9
"""The United Nations call a register complete from this share up."""
_LEAST_CREDIBLE = 2 / 3
"""An interval that reaches lower than this leaves too much room for a shortfall to call the register complete."""
_SURELY_ABOVE, FAR_ABOVE = 1.1, 1.25
"""Beyond these limits to the lower end of the interval and to the estimate, the census cannot serve as a measure."""
_ALL_BUT_COMPLETE, _HIGHEST_SURE = 0.975, 0.95
"""An estimate below the first, or a lower end below the second, calls for more guarded words."""
_MOST_NAMED = 3

_OBSTACLES: dict[str, tuple[Text, Text]] = {
    "no_deaths": (
        _("There are no registered deaths of adults by age."),
        _("A table of them, for the years around a census or between two, would settle it."),
    ),
    "no_population": (
        _("There is no population by age for the time of the deaths."),
        _("A census of that time would settle it."),
    ),
    "errors": (_("The tables that it needs hold errors."), _("Mending those would settle it.")),
    "unfit_tables": (
        _("The tables are not in the detail needed."),
        _("Population and deaths in five-year groups, up to an open group from 70 or over, would settle it."),
    ),
    "chosen_method": (
        _("The method that the authors chose gives no figure."),
        _("Another method, or none, would settle it."),
    ),
    "wrong_counts": (
        _("Some of the counts cannot be right as they stand."),
        _("They must first be checked against their source."),
    ),
    "too_little": (
        _("The people or the deaths are too few, or the censuses and the register contradict each other."),
        _("Pooling areas or years, and checking that the tables cover the same territory, would settle it."),
    ),
    "ages": (
        _("The ages are too irregular, or too badly stated, to tell how many deaths to expect."),
        _("Another census, or a direct check of the register against another source, would settle it."),
    ),
    "excess": (
        _(
            "The register holds far more deaths than the census implies: either the census missed many people, or the "
            "two are not of the same population."
        ),
        _("Deaths by place of residence, and a measure of the census's omission, would settle it."),
    ),
    "one_census": (
        _("One census cannot tell a complete register from a large shortfall here."),
        _("A second census would settle it."),
    ),
    "wide": (
        _("The interval is too wide to tell a complete register from a large shortfall."),
        _("Migration by age, and the deaths of every year between the censuses, would narrow the interval."),
    ),
}
"""This holds each reason why completeness cannot be measured, and what would settle the question."""
_UNDECIDED = ("one_census", "wide")
WITHOUT_FIT = ("no_deaths", "no_population", "errors", "unfit_tables", "chosen_method")
"""These reasons leave `recommended` without any estimate for adults."""


@dataclass(frozen=True)
class Verdict:
    area: str
    sex: str
    kind: Kind
    period: Period = UNDATED
    completeness: tuple[float, float, float] = (np.nan, np.nan, np.nan)
    """This holds the estimate and the ends of its 90% interval."""
    obstacle: str = ""
    """This key of _OBSTACLES says why completeness is not measurable."""
    detail: Text | None = None

    @property
    def reason(self) -> Text | None:
        return joined(_OBSTACLES[self.obstacle][0], self.detail) if self.obstacle else None

    @property
    def remedy(self) -> Text | None:
        return _OBSTACLES[self.obstacle][1] if self.obstacle else None

    @property
    def undecided(self) -> bool:
        """The fit gave an estimate, but its interval is too wide for a verdict."""
        return self.obstacle in _UNDECIDED

    @property
    def only_nearly_complete(self) -> bool:
        return self.kind == "complete" and self.completeness[0] < _ALL_BUT_COMPLETE

    @property
    def leaves_room_for_shortfall(self) -> bool:
        return self.kind == "complete" and self.completeness[1] < _HIGHEST_SURE

    @property
    def sentence(self) -> Text:
        """Gives the verdict in words that a director understands."""
        value, lower, upper = self.completeness
        values = {"value": value, "lower": lower, "upper": upper, "years": self.period.short}
        if self.kind == "not_measurable":
            cannot = _("These data cannot measure what share of adult deaths is registered.")
            guess = _("They point to {value:.0%}, but anything from {lower:.0%} to {upper:.0%} would fit.", **values)
            return joined(cannot, self.reason, guess if self.undecided else None, self.remedy)
        if self.kind == "incomplete":
            return _(
                "The registration of adult deaths was incomplete in {years}: about {value:.0%} were registered "
                "(probably between {lower:.0%} and {upper:.0%}).",
                **values,
            )
        complete = _(
            "As far as these data can tell, the registration of adult deaths was complete in {years}: the register "
            "holds about {value:.0%} of the deaths that the census implies (probably between {lower:.0%} and "
            "{upper:.0%}).",
            **values,
        )
        if self.only_nearly_complete:
            complete = _(
                "As far as these data can tell, the registration of adult deaths was complete or nearly so in {years}: "
                "about {value:.0%} were registered (probably between {lower:.0%} and {upper:.0%}).",
                **values,
            )
        room = _("A shortfall of up to {missing:.0%} cannot be ruled out.", missing=1 - lower)
        return joined(complete, room if self.leaves_room_for_shortfall else None)

    def as_finding(self) -> Finding:
        value = f"{self.completeness[0]:.6g}" if self.kind != "not_measurable" else self.obstacle
        return Finding(
            "note",
            f"verdict_{self.kind}",
            self.sentence,
            area=self.area,
            sex=self.sex,
            period=self.period.label,
            value=value,
            method="recommended",
        )


def obstacles(completeness: IntervalEstimate, one_census: bool, wrong_counts: Mask, bad_ages: Mask) -> np.ndarray:
    """Names, for each area, the first reason why completeness is not measurable, and is empty where there is none."""
    value, lower, upper = completeness
    undecided = (upper >= 1) & ((value < NEARLY_COMPLETE) | (lower < _LEAST_CREDIBLE))
    reasons = {
        "ages": bad_ages,
        "wrong_counts": wrong_counts,
        "too_little": np.isnan(value),
        "excess": (lower > _SURELY_ABOVE) | (value > FAR_ABOVE),
        "one_census" if one_census else "wide": undecided,
    }
    return np.select(list(reasons.values()), list(reasons), "")


def kind_of(value: float, upper: float, obstacle: str) -> Kind:
    if obstacle:
        return "not_measurable"
    return "complete" if upper >= 1 and value >= NEARLY_COMPLETE else "incomplete"


def latest_by_area(verdicts: Iterable[Verdict]) -> dict[str, list[Verdict]]:
    """Keeps each area's last verdict for each sex, with that for both sexes first, or else that for females.

    One that no fit stands behind gives way to an earlier one that has a figure.
    """
    latest: dict[str, dict[str, Verdict]] = {}
    for verdict in sorted(verdicts, key=lambda verdict: bool(np.isfinite(verdict.completeness[0]))):
        latest.setdefault(verdict.area, {})[verdict.sex] = verdict
    return {area: [own[sex] for sex in ("both", "female", "male") if sex in own] for area, own in latest.items()}


def tally(verdicts: Mapping[str, Sequence[Verdict]]) -> Text:
    """Counts the areas of each kind of verdict, going by the first of each area's."""
    counts = Counter(own[0].kind for own in verdicts.values())
    parts = [
        ngettext("{kind} in {count:,.0f} area", "{kind} in {count:,.0f} areas", counts[kind], kind=words)
        for kind, words in KINDS.items()
        if counts[kind]
    ]
    obstacles = Counter(own[0].obstacle for own in verdicts.values() if own[0].obstacle)
    why = None
    for name, _count in obstacles.most_common(1):
        areas = [area for area, own in verdicts.items() if own[0].obstacle == name]
        where = areas if len(areas) <= _MOST_NAMED else _("{count:,.0f} areas", count=len(areas))
        lead = _("In {areas}:", areas=where)
        why = joined(lead, *_OBSTACLES[name])
    return joined(_("The registration of adult deaths is {verdicts}.", verdicts=joined(*parts, by="; ")), why)
