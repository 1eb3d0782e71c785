"""Preference for final digits of age."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from cabalidad.common.errors import CannotEstimate
from cabalidad.common.text import Text, _, joined
from cabalidad.demography import age_heaping as indices
from cabalidad.demography.arrays import Array
from cabalidad.methods import references
from cabalidad.methods.age_reporting.cases import CountsCase, added_up, counts_cases
from cabalidad.methods.age_reporting.heaping_options import SHORTEST_SPANS, HeapingOptions
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.result import Result
from cabalidad.methods.framework.scope import Needs
from cabalidad.quality.bands import WHIPPLE_BANDS
from cabalidad.quality.counts import longest_run
from cabalidad.study.ages import Ages

_DIGITS = range(10)
_FEW = 1000
"""In fewer people, chance alone often moves Whipple's index by a whole band."""
_NAMES: dict[str, tuple[Text, Text]] = {
    "whipple": (_("Whipple"), _("100 to 500")),
    "myers": (_("Myers"), _("0 to 90")),
    "bachi": (_("Bachi"), _("0 to 90")),
    "spoorenberg": (_("Spoorenberg"), _("0 to 16")),
    "coale_li": (_("Coale and Li"), _("1 to 5")),
    "kannisto": (_("Kannisto"), _("from 1 up")),
    "sawtooth": (_("Sawtooth of five-year groups"), _("from 1 up")),
    "roughness": (_("Roughness of five-year groups"), _("from 0 up")),
}


@dataclass
class _Indices:
    """Adds the indices that the ages at hand allow, and remembers them for the worksheets."""

    case: CountsCase
    options: HeapingOptions
    result: Result
    totals: list[tuple[str, str, Array]] = field(default_factory=list)
    by_digit: dict[str, Array] = field(default_factory=dict)
    lowered: list[str] = field(default_factory=list)

    def ages_for(self, index: str, at_hand: Ages, below: int = 0, above: int = 0) -> tuple[int, int] | None:
        """Gives the range of an index that also reads some years on either side, lowered by decades until it fits."""
        option = f"{index}_ages"
        first, asked = getattr(self.options, option)
        if not len(at_hand) or first - below < at_hand.first:
            return None
        last = asked - 10 * max(0, math.ceil((asked + above - at_hand.starts[-1]) / 10))
        if last - first < SHORTEST_SPANS[index]:
            return None
        if last != asked and option not in self.result.choices:
            self.result.choose(option, [first, last], _("Lowered by whole decades to the ages that the data have."))
            if option in self.options.model_fields_set:
                self.lowered.append(option)
        return first, last

    def add(self, index: str, values: Array, ages: tuple[int, int]) -> None:
        self.result.add(self.case.indicator(index), values)
        self.totals.append((index, f"{ages[0]}–{ages[1]}", values))

    def add_digits(self, indicator: str, values: Array) -> None:
        self.result.add(self.case.indicator(indicator), values, _DIGITS)
        self.by_digit[indicator] = values


def estimate(case: CountsCase, options: HeapingOptions) -> Result:
    found = _Indices(case, options, Result(case))
    if len(singles := longest_run(*case.layouts, width=1)):
        _from_single_ages(found, singles, added_up(case.sources, singles))
    if len(fives := longest_run(*case.layouts, width=5)):
        groups = added_up(case.sources, fives)
        if ages := found.ages_for("sawtooth", fives, 5, 5):
            found.add("sawtooth", indices.sawtooth(groups, *ages), (ages[0], ages[1] + 4))
        if ages := found.ages_for("roughness", fives):
            found.add("roughness", indices.roughness(groups, *ages), (ages[0], ages[1] + 4))
    if not found.totals:
        raise CannotEstimate(_("The tables do not give enough detail by age."))
    found.result.note(
        bool(found.lowered),
        "ages_lowered",
        _(
            "The data end before the ages asked for, which were lowered by whole decades in {options}.",
            options=found.lowered,
        ),
    )
    found.result.exhibits = lambda area: _exhibits(found, area)
    return found.result


def _from_single_ages(found: _Indices, singles: Ages, counts: Array) -> None:
    if ages := found.ages_for("whipple", singles):
        found.add("whipple", indices.whipple(counts, *ages), ages)
        size = counts[:, ages[0] : ages[1] + 1].sum(axis=-1) * found.case.sources[0].sampling_fraction
        found.result.caution(
            (size > 0) & (size < _FEW),
            "few_cases",
            _("The indices rest on a count of only {size:,.0f}, so chance moves them a good deal.", size=size),
        )
    if ages := found.ages_for("myers", singles):
        digits = indices.myers_digits(counts, *ages, found.options.myers_blend)
        found.add("myers", indices.misplaced_percentage(digits), ages)
        found.add_digits("myers_digit", digits)
    if ages := found.ages_for("bachi", singles):
        digits = indices.bachi_digits(counts, *ages)
        found.add("bachi", indices.misplaced_percentage(digits), ages)
        found.add_digits("bachi_digit", digits)
    if ages := found.ages_for("whipple", singles, 2, 2):
        found.add("spoorenberg", indices.spoorenberg(counts, *ages), ages)
        found.add_digits("noumbissi", indices.noumbissi(counts, *ages))
    if ages := found.ages_for("coale_li", singles, 4, 4):
        found.add("coale_li", indices.coale_li(counts, *ages), ages)
    for age in sorted(set(found.options.kannisto_ages)):
        if singles.first + 2 <= age <= singles.starts[-1] - 2:
            values = indices.kannisto(counts, age)
            found.result.add(found.case.indicator("kannisto"), values, age)
            found.totals.append(("kannisto", str(age), values))


def _exhibits(found: _Indices, area: int) -> Iterator[Exhibit]:
    names, ages, values = zip(*found.totals, strict=True)
    table = found.case.title
    if "whipple" in names and np.isfinite(whipple := values[names.index("whipple")][area]):
        interpretation = _(
            "Whipple's index is {index:.0f}: the ages are {band}.", index=whipple, band=WHIPPLE_BANDS.of(whipple)
        )
        yield Comment(joined(table, interpretation, by=". "))
    yield Worksheet(
        _("{table}: indices of heaping", table=table),
        [
            Column(_("Index"), [_NAMES[name][0] for name in names]),
            Column(_("Ages"), ages),
            Column(_("Value"), [index[area] for index in values], ".2f"),
            Column(_("From none to worst"), [_NAMES[name][1] for name in names]),
        ],
        _("Uneven cohorts raise the indices of five-year groups as much as heaping does."),
        "annex" if found.by_digit else "workbook",
    )
    if found.by_digit:
        heads = {"myers_digit": _("Myers, %"), "bachi_digit": _("Bachi, %"), "noumbissi": _("Noumbissi")}
        yield Worksheet(
            _("{table}: preference for each final digit", table=table),
            [
                Column(_("Final digit"), [str(digit) for digit in _DIGITS]),
                *(Column(heads[name], digits[area], ".2f") for name, digits in found.by_digit.items()),
            ],
            _("Without preference each percentage is 10, and Noumbissi's index is 1."),
        )


def _detailed(ages: Ages) -> bool:
    singles, fives = longest_run(ages, width=1), longest_run(ages, width=5)
    return any(
        len(run) and run.first <= first and run.ends[-1] >= end
        for run, first, end in ((singles, 23, 33), (fives, 35, 55))
    )


METHOD = Method(
    id="age_heaping",
    title=_("Preference for final digits of age"),
    topic="data_quality",
    references=(references.MYERS, references.BACHI, references.MANUAL_II, references.SPOORENBERG_DUTREUILH),
    idea=_(
        "People who do not know their age give a round one. With true ages each final digit holds about a tenth of "
        "the people, so the distance from that even share measures the rounding. The same is done for the ages at "
        "death."
    ),
    formula=r"W = 500\,\dfrac{P(25)+P(30)+\cdots+P(60)}{P(23)+P(24)+\cdots+P(62)},"
    r"\qquad M = \dfrac{1}{2}\sum_{j=0}^{9}|b_j-10|",
    symbols=_(
        "W: Whipple's index; P(a): count at single age a; M: Myers's index; b: percentage of the blended count whose "
        "age ends in the digit j."
    ),
    assumptions=(_("The true counts change smoothly from one age to the next."),),
    needs=Needs(
        _("a census or registered deaths by single years of age, or in five-year groups"),
        (),
        lambda scope: counts_cases(scope, _detailed),
    ),
    options=HeapingOptions,
    headlines=(),
    estimate=estimate,
    sensitive_to=(),
)
