"""All that the report shows of one area's recommended figures, in order."""

from collections.abc import Iterator

import numpy as np

from cabalidad.common.text import Text, _, joined, number
from cabalidad.demography.joint_fit.explanation import explain
from cabalidad.methods.framework.exhibits import Column, Comment, Exhibit, Worksheet
from cabalidad.methods.framework.headlines import Q5, Q15_60, Headline
from cabalidad.synthesis.recommended import departure, diagnosis, reasons
from cabalidad.synthesis.recommended.answers import answers, caveats
from cabalidad.synthesis.recommended.children import Children
from cabalidad.synthesis.recommended.life_table_exhibits import REGISTERED, table_exhibits
from cabalidad.synthesis.recommended.options import RecommendedOptions
from cabalidad.synthesis.recommended.recommendation import Recommendation

_CLOSING = _(
    "The registered life expectancies take the open age group's death rate as it stands, which overstates them in a "
    "growing population. Where deaths are corrected, the recommended ones allow for that too. The intervals allow for "
    "errors in the census and in stated ages, so they may reach past the registered figure."
)
_FROM_THE_PAST = _("The date is that of the data. Mortality that relatives report refers to earlier years.")
_MARKED = _("A figure marked † is doubtful.")
_DOUBTFUL_TABLE = _("This table is doubtful: see the cautions of the recommended estimates.")
_NOT_TO_PUBLISH = _(
    "These data cannot measure completeness. The table shows what the fit gives as they stand, and is not for "
    "publication."
)


def exhibits(result: Recommendation, children: Children, options: RecommendedOptions, area: int) -> Iterator[Exhibit]:
    corrected = result.corrected
    yield from answers(result, area)
    yield from caveats(result, area)
    yield from _indicators_table(result, area)
    if corrected:
        adults = corrected.adults
        yield from reasons.override(adults, options, area)
        if result.departure and np.isfinite(adults.fitted.value[area]):
            explanation = explain(adults.counts.evidence.of(slice(area, area + 1)))
            if result.obstacles[area] != "wrong_counts":  # a diagnosis of those could only mislead
                yield from reasons.rule(adults, explanation, bool(result.sexes), area)
                yield from reasons.agreement(adults, result.case, area)
                yield from departure.explanation(result.departure, adults, not result.obstacles[area], area)
                yield from diagnosis.diagnosis(adults, area)
                yield diagnosis.faults_table(adults, area)
                yield diagnosis.patterns_chart(adults, explanation, area)
            yield diagnosis.cohorts_table(adults, explanation, area)
    yield from reasons.child_rule(children, bool(result.case.sources), area)
    for headline, taken in result.taken.items():
        if np.isfinite(taken.estimate.value[area]):
            source = taken.sources[taken.source[area]]
            yield Comment(
                _("The figure for “{indicator}” comes from “{method}”.", indicator=headline.label, method=source)
            )
    if corrected:
        doubt = _DOUBTFUL_TABLE if result.doubtful[area] else None
        yield from table_exhibits(
            corrected, bool(result.sexes), _NOT_TO_PUBLISH if result.obstacles[area] else doubt, area
        )


def _indicators_table(result: Recommendation, area: int) -> Iterator[Worksheet]:
    shown = {
        headline: estimate for headline, estimate in result.indicators.items() if np.isfinite(estimate.value[area])
    }
    registered = (
        {headline: values[area] for headline, values in result.corrected.registered.items()} if result.corrected else {}
    )

    def cells(values: list[float]) -> list[Text | None]:
        pairs = zip(shown, values, strict=True)
        return [
            number(value * headline.per, headline.format) if np.isfinite(value) else None for headline, value in pairs
        ]

    def label(headline: Headline) -> Text:
        return joined(headline.label, "†" if result.is_doubtful(headline.indicator, headline.age)[area] else None)

    unmeasurable = bool(result.obstacles[area])
    value, lower, upper = (cells([estimate[part][area] for estimate in shown.values()]) for part in range(3))
    interval = _("90% interval")
    columns = [
        Column(_("Indicator"), [label(headline) for headline in shown]),
        *(
            [Column(REGISTERED, cells([registered.get(headline, np.nan) for headline in shown]), "g")]
            if registered
            else []
        ),
        Column(_("Fitted") if unmeasurable else _("Recommended"), value, "g"),
        Column(_("From"), lower, "g", group=interval),
        Column(_("To"), upper, "g", group=interval),
    ]
    if shown:
        title = _("Figures of the fit, not recommended") if unmeasurable else _("Recommended figures")
        marked = any(result.is_doubtful(headline.indicator, headline.age)[area] for headline in shown)
        note = joined(
            _NOT_TO_PUBLISH if unmeasurable else None,
            _MARKED if marked else None,
            _CLOSING if registered else _FROM_THE_PAST if shown.keys() & {Q5, Q15_60} else None,
        )
        yield Worksheet(title, columns, note if note.values else None, place="body")
