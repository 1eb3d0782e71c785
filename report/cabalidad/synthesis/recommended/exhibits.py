"""All that the report shows of one area's recommended figures, in order."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.text import Text, _, number
from cabalidad.demography.joint_fit.explanation import explain
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet
from cabalidad.synthesis.recommended import departure, diagnosis, reasons
from cabalidad.synthesis.recommended.answers import answers, caveats
from cabalidad.synthesis.recommended.children import Children
from cabalidad.synthesis.recommended.life_table_exhibits import REGISTERED, table_exhibits
from cabalidad.synthesis.recommended.options import RecommendedOptions
from cabalidad.synthesis.recommended.recommendation import Recommendation

_CLOSING = _(
    "The registered life expectancies take the open age group's death rate as it stands, which overstates them in a "
    "growing population. Where deaths are corrected, the recommended ones allow for that too."
)


def exhibits(result: Recommendation, children: Children, options: RecommendedOptions, area: int) -> Iterator[Exhibit]:
    corrected = result.corrected
    yield from answers(result, area)
    yield from caveats(result, area)
    yield from _figures_table(result, area)
    if corrected:
        adults = corrected.adults
        yield from reasons.override(adults, options, area)
        if result.departure and np.isfinite(adults.fitted.value[area]):
            seen = explain(adults.counts.evidence.of(slice(area, area + 1)))
            yield from reasons.rule(adults, seen, result.case, bool(result.sexes), area)
            yield from departure.explanation(result.departure, adults, not result.obstacles[area], area)
            yield from diagnosis.diagnosis(adults, area)
            yield diagnosis.faults_table(adults, area)
            yield diagnosis.patterns_chart(adults, seen, area)
            yield diagnosis.cohorts_table(adults, seen, area)
    yield from reasons.child_rule(children, bool(result.case.sources), area)
    for headline, taken in result.taken.items():
        if np.isfinite(taken.figure.value[area]):
            source = taken.sources[taken.source[area]]
            yield Comment(_("{indicator}: taken from {method}.", indicator=headline.label, method=source))
    if corrected:
        yield from table_exhibits(corrected, bool(result.sexes), area)


def _figures_table(result: Recommendation, area: int) -> Iterator[Worksheet]:
    shown = {each: figure for each, figure in result.figures.items() if np.isfinite(figure.value[area])}
    registered = (
        {each: values[area] for each, values in result.corrected.registered.items()} if result.corrected else {}
    )

    def cells(values: list[float]) -> list[Text | None]:
        pairs = zip(shown, values, strict=True)
        return [number(value * each.per, each.format) if np.isfinite(value) else None for each, value in pairs]

    value, lower, upper = (cells([figure[part][area] for figure in shown.values()]) for part in range(3))
    interval = _("90% interval")
    columns = [
        Column(_("Indicator"), [each.label for each in shown]),
        *([Column(REGISTERED, cells([registered.get(each, np.nan) for each in shown]), "g")] if registered else []),
        Column(_("Recommended"), value, "g"),
        Column(_("From"), lower, "g", group=interval),
        Column(_("To"), upper, "g", group=interval),
    ]
    if shown:
        yield Worksheet(_("Recommended figures"), columns, _CLOSING if registered else None, place="body")
