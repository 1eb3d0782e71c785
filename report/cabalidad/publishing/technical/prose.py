"""Sentences written from the results. Each holds whatever the numbers are."""

from collections.abc import Iterable, Iterator

import numpy as np

from cabalidad.common.text import Text, _, joined, ngettext, number
from cabalidad.methods.completeness import LOWEST_CORRECTABLE
from cabalidad.methods.framework.headlines import BIRTH_COMPLETENESS, COMPLETENESS, E0, Q1, Q5, Q15_60, Headline
from cabalidad.publishing.report_context import FEW_AREAS, ReportContext
from cabalidad.publishing.wording import DOUBT_MARK, dedup_key, formatted_value, listed, sexes_named, years_of
from cabalidad.synthesis.comparison import Comparison
from cabalidad.synthesis.estimate_arrays import (
    RECOMMENDED,
    REGISTERED,
    EstimateArray,
    Row,
    latest,
    leading_sex,
    of_sex,
    rows_of,
    sorted_by,
)
from cabalidad.synthesis.verdict import Verdict

_AGREEMENT = {"e": (0.03, 0.08), "completeness": (0.06, 0.15), "birth_completeness": (0.06, 0.15)}
_USUAL_AGREEMENT = (0.10, 0.25)
"""The ratios of range to median up to which methods agree closely, and roughly."""


def span_of(best: EstimateArray) -> str:
    return years_of(best["start"].min(), best["end"].max())


def span_between(headline: Headline, lower: float, upper: float) -> Text | None:
    """Writes a range for a table, or gives None where its two ends read the same."""
    low, high = formatted_value(headline, lower), formatted_value(headline, upper)
    return joined(low, high, by="–" if lower >= 0 else " … ") if dedup_key(low) != dedup_key(high) else None


def amount(headline: Headline, value: float, doubtful: bool = False) -> Text:
    """Writes a value for a sentence, in which completeness is a percentage."""
    if headline.indicator.endswith("completeness"):
        return joined(number(value, ".0%"), DOUBT_MARK if doubtful else None, by="")
    written = formatted_value(headline, value, doubtful)
    return _("{value} years", value=written) if headline.indicator == "e" else written


def of_one_sex_only(comparison: Comparison) -> bool:
    """Tells whether every estimate of the study is of the same sex, which then need not be named each time."""
    return len({sex for headline in comparison.headlines for sex in np.unique(comparison.table(headline)["sex"])}) == 1


def by_sex(headline: Headline, table: EstimateArray, sex_known: bool = False) -> Text:
    """Words the values of a table that has one row per sex."""
    values = {row.sex: amount(headline, row.value, row.doubtful) for row in rows_of(table)}
    if list(values) == ["both"] or sex_known:
        return listed(values.values())
    phrases = {
        "female": _("{value} for females", value=values.get("female")),
        "male": _("{value} for males", value=values.get("male")),
        "both": _("{value} for both sexes", value=values.get("both")),
    }
    return listed(phrase for sex, phrase in phrases.items() if sex in values)


def statement(headline: Headline, best: EstimateArray, known_period: str = "") -> Text:
    """States one area's estimates in the last round. Their period is named unless the reader knows it already."""
    best = latest(best)
    if "both" in best["sex"] and np.ptp(best["methods"]):
        # Medians of different methods are not comparable: that of both sexes could fall outside the other two.
        best = of_sex(best, "both")
    period = span_of(best)
    when = _("(data of {period})", period=period) if period not in ("", known_period) else None
    values = joined(by_sex(headline, best), when)
    sentences = {
        COMPLETENESS: _("The completeness of adult death registration is estimated at {values}.", values=values),
        BIRTH_COMPLETENESS: _("The completeness of birth registration is estimated at {values}.", values=values),
        E0: _("Life expectancy at birth is put at {values}.", values=values),
        Q1: _("Deaths before age one, per 1,000 births, come to {values}.", values=values),
        Q5: _("Deaths before age five, per 1,000 births, come to {values}.", values=values),
        Q15_60: _("Deaths before age 60, per 1,000 people who reach 15, come to {values}.", values=values),
    }
    if headline not in sentences and headline.indicator == "e" and (best["basis"] != REGISTERED).any():
        return _("Life expectancy at age {age} is put at {values}.", age=headline.age, values=values)
    return sentences.get(headline) or joined(headline.label, ": ", values, ".", by="")


def statements(comparison: Comparison, headlines: Iterable[Headline]) -> Iterator[tuple[Headline, Text]]:
    """Yields the statements of one area's best estimates, in which a period is named only when it changes."""
    period = ""
    for headline in headlines:
        best = comparison.best(headline)
        yield headline, statement(headline, best, period)
        period = span_of(latest(best))


def meaning(headline: Headline, best: EstimateArray) -> Text | None:
    """Says what one area's estimates imply."""
    best = latest(best)
    values = {row.sex: row.value for row in rows_of(best) if not row.doubtful}
    if headline.indicator == "e" and {"female", "male"} <= set(values):
        gap = round(values["female"], 1) - round(values["male"], 1)
        if abs(gap) < 0.45:
            return _("The two sexes differ by less than half a year.")
        if gap > 0:
            return _("Females live {gap:.1f} years longer than males.", gap=gap)
        return _(
            "Males live {gap:.1f} years longer than females, which is rare and may be a fault of the data.", gap=-gap
        )
    return None


def consequence(verdict: Verdict) -> Text | None:
    """Says what a verdict of incomplete registration means for the death rates."""
    if verdict.kind != "incomplete":
        return None
    value = verdict.completeness[0]
    missing = _(
        "About {missing:.0f} of every 100 adult deaths thus go unregistered, and the registered rates must be "
        "multiplied by {factor:.2f}.",
        missing=100 * (1 - value),
        factor=1 / value,
    )
    return joined(missing, _("So large a correction is itself unsafe.") if value < LOWEST_CORRECTABLE else None)


def interval(headline: Headline, best: EstimateArray) -> Text | None:
    """Words the 90% interval of the leading sex, for one area and round."""
    (row,) = rows_of(of_sex(best, leading_sex(best)))
    if not np.isfinite([row.lower, row.upper]).all():
        return None
    lower = formatted_value(headline, row.lower) if headline.indicator == "e" else amount(headline, row.lower)
    ends = {"lower": lower, "upper": amount(headline, row.upper)}
    return _("For {sex}, the 90% interval runs from {lower} to {upper}.", sex=sexes_named([row.sex]), **ends)


def _compared(table: EstimateArray) -> tuple[EstimateArray, int]:
    """Gives one sex's estimates in the last round, lowest first, and the number of doubtful ones that were left out."""
    table = latest(table)
    estimates = sorted_by(of_sex(table, leading_sex(table)), "value")
    reliable = estimates[~estimates["doubtful"]]
    return (reliable, len(estimates) - len(reliable)) if len(reliable) >= 2 else (estimates, 0)


def agreement(comparison: Comparison, headline: Headline, table: EstimateArray, sex_known: bool = False) -> Text | None:
    """Says how far one area's methods agree, or gives None if there is only one."""
    used, left_out = _compared(table)
    if len(used) < 2:
        return None
    low, high = rows_of(used[[0, -1]])
    lowest, highest = (amount(headline, row.value, row.doubtful) for row in (low, high))
    aside = ngettext("One more is left out as doubtful.", "Another {count} are left out as doubtful.", left_out)
    estimates = _("For {sex}, {count} estimates", sex=sexes_named([low.sex]), count=len(used))
    if sex_known:
        estimates = _("The {count} estimates compared", count=len(used))
    spread = _(
        "{estimates} run from {lowest}, by “{first}”, to {highest}, by “{last}”.",
        estimates=estimates,
        lowest=lowest,
        highest=highest,
        first=comparison.methods[low.method].title,
        last=comparison.methods[high.method].title,
    )
    if dedup_key(lowest) == dedup_key(highest):
        spread = _("{estimates} round to the same figure.", estimates=estimates)
    return joined(spread, aside if left_out else None, verdict(headline, table))


def verdict(headline: Headline, table: EstimateArray) -> Text | None:
    """Says whether the methods agree closely, roughly or not at all."""
    used, left_out = _compared(table)
    values = used["value"]
    if len(values) < 2 or values.min() <= 0:
        return None
    if used["doubtful"].all():
        return _("All of them are doubtful, so little can be read into how far they agree.")
    close, rough = _AGREEMENT.get(headline.indicator, _USUAL_AGREEMENT)
    subject = _("The methods that are not in doubt") if left_out else _("The methods")
    relative_range = (values.max() - values.min()) / np.median(values)
    if relative_range <= close:
        return _("{methods} agree closely.", methods=subject)
    if relative_range <= rough:
        return _("{methods} agree only roughly.", methods=subject)
    return _("{methods} disagree, a sign that the data break some of their assumptions.", methods=subject)


def trend(headline: Headline, best: EstimateArray) -> Text | None:
    """Words the change from one area's first round to its last."""
    sex = leading_sex(best)
    rows = rows_of(sorted_by(of_sex(best, sex), "round"))
    if len(rows) < 2:
        return None
    first, last = rows[0], rows[-1]
    return _(
        "For {sex} it was {before} with the data of {then}, and {after} with those of {now}.",
        sex=sexes_named([sex]),
        before=amount(headline, first.value, first.doubtful),
        after=amount(headline, last.value, last.doubtful),
        then=years_of(first.start, first.end),
        now=years_of(last.start, last.end),
    )


def across_areas(context: ReportContext, headline: Headline, best: EstimateArray) -> Text:
    """Words the spread of the areas' estimates in their last round."""
    return joined(*_across_areas(context.comparison, headline, latest(best), context.unmeasurable))


def _periods_differ(estimates: EstimateArray) -> bool:
    return bool(np.ptp(estimates["start"]) or np.ptp(estimates["end"]))


def _case_of(estimates: EstimateArray) -> Text:
    """Names the sex and the period of a table with one estimate per area."""
    period = _("the last period with a figure in each area") if _periods_differ(estimates) else span_of(estimates)
    return joined(sexes_named([estimates["sex"][0]]), period, by=", ")


def _in_area(comparison: Comparison, headline: Headline, row: Row, dated: bool) -> Text:
    values = {"value": amount(headline, row.value, row.doubtful), "area": comparison.areas[row.area]}
    if dated:
        return _("{value} in {area} in {period}", period=years_of(row.start, row.end), **values)
    return _("{value} in {area}", **values)


def _each_area(comparison: Comparison, headline: Headline, estimates: EstimateArray) -> Text:
    mixed = _periods_differ(estimates)
    values = [_in_area(comparison, headline, row, mixed) for row in rows_of(estimates)]
    case = sexes_named([estimates["sex"][0]]) if mixed else _case_of(estimates)
    return joined(headline.label, " (", case, "): ", listed(values), ".", by="")


def _across_areas(
    comparison: Comparison, headline: Headline, best: EstimateArray, unmeasurable: list[int]
) -> Iterator[Text]:
    sex = leading_sex(best)
    estimates = sorted_by(of_sex(best, sex), "value")
    if len(comparison.areas) <= FEW_AREAS:
        yield _each_area(comparison, headline, sorted_by(estimates, "area"))
        return
    credible = estimates[~estimates["doubtful"]]
    if (estimates["basis"] == RECOMMENDED).all():
        # The worst registers are often doubtful too, and a range without them would flatter the country.
        credible = estimates[~estimates["doubtful"] | ~np.isin(estimates["area"], unmeasurable)]
    used = credible if len(credible) >= max(2, len(estimates) / 2) else estimates
    low, high = rows_of(used[[0, -1]])
    case = joined("(", _case_of(estimates), ")", by="")
    mixed = _periods_differ(estimates)
    lowest, highest = (_in_area(comparison, headline, row, mixed) for row in (low, high))
    ends = {"lowest": lowest, "highest": highest, "case": case}
    sentences = {
        COMPLETENESS: _("The completeness of adult death registration runs from {lowest} to {highest} {case}.", **ends),
        E0: _("Life expectancy at birth runs from {lowest} to {highest} {case}.", **ends),
    }
    if len(used) == 1:
        yield _("{indicator} {case}: {lowest}, the only area with a figure.", indicator=headline.label, **ends)
        return
    yield sentences.get(headline) or _(
        "{indicator} {case}: from {lowest} to {highest}.", indicator=headline.label, **ends
    )
    if len(used) > 4:
        median = amount(headline, np.median(used["value"]))
        yield _("The median of {count:,.0f} areas is {median}.", count=len(used), median=median)
    if len(used) < len(estimates):
        yield ngettext(
            "One area is left out as doubtful.",
            "Another {count:,.0f} areas are left out as doubtful.",
            len(estimates) - len(used),
        )
    reliable = used[~used["doubtful"]]
    if not len(reliable):
        yield _("All the figures are doubtful.")
    elif len(used) > 4 and len(reliable) < len(used):
        count = len(used) - len(reliable)
        yield ngettext(
            "The figure of {count:,.0f} area is doubtful.", "The figures of {count:,.0f} areas are doubtful.", count
        )
