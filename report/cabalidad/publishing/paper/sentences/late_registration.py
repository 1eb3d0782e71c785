"""Sentences on late registration."""

from collections.abc import Iterator

from cabalidad.common.text import Text, _, number
from cabalidad.publishing.conclusions.late_registration import LateRegistration
from cabalidad.publishing.paper.sentences.registration import rounded
from cabalidad.reading.records.result import Delays

_NEARLY_ALL = 0.995


def share_of(share: float) -> Text:
    """A small share keeps a decimal, and so does one that would be rounded to all."""
    return number(share, ".1%" if share < 0.095 or _NEARLY_ALL <= share < 0.9995 else ".0%")


def how_late(late: LateRegistration) -> Text:
    delays, share = late.delays, share_of(late.delays.late)
    if late.is_negligible and delays.table == "deaths":
        sentence = _("Nearly all registered deaths are registered within the year in which they occur.")
    elif late.is_negligible:
        sentence = _("Nearly all registered births are registered within the year in which they occur.")
    elif delays.table == "deaths":
        sentence = _("Of the deaths that reach the register, {share} do so only after the year of death.", share=share)
    else:
        sentence = _("Of the births that reach the register, {share} do so only after the year of birth.", share=share)
    return _("In all the areas together, {sentence:lower}", sentence=sentence) if late.of_all_areas else sentence


def by_months(delays: Delays) -> Text | None:
    if delays.by_next_month is None or delays.within_a_year is None:
        return None
    return _(
        "Of the registrations, {soon} are made by the end of the month after the event, and {later} within a year.",
        soon=share_of(delays.by_next_month),
        later=share_of(delays.within_a_year),
    )


def still_to_come(late: LateRegistration) -> Iterator[Text]:
    if not late.unfinished:
        return
    worst, *others = late.unfinished
    yield _(
        "If the delays stay as they were, {year} still lacks about {count:,.0f} late registrations, or {share} of its "
        "final count.",
        year=worst.year,
        count=rounded(max(worst.lacking, 1)),
        share=share_of(worst.share_lacking),
    )
    if others:
        yield _("Next comes {year}, which lacks {share}.", year=others[0].year, share=share_of(others[0].share_lacking))
    yield _("The counts were not raised for this, so an estimate that uses them takes these events as missed.")
