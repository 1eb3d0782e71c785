"""The chapter on the differences between sexes, periods and areas."""

from collections.abc import Iterator

from cabalidad.common.text import Message, _, joined
from cabalidad.publishing.conclusions import quantities
from cabalidad.publishing.conclusions.differences import AreaSpread, AreaTrends, SexGap, Trend
from cabalidad.publishing.document import Block, Figure, Paragraph, Section, Table
from cabalidad.publishing.paper.draft import Draft
from cabalidad.publishing.paper.exhibits import areas, key_estimates, standardization
from cabalidad.publishing.paper.sentences import differences as sentences
from cabalidad.publishing.paper.voice import cited, mentioned


def differences(draft: Draft) -> Section:
    parts = {
        _("sex"): list(_by_sex(draft)),
        _("period"): list(_by_period(draft)),
        _("area"): [*_standardized(draft), *_by_area(draft)],
    }
    title = _("Differences by {kinds}", kinds=[kind for kind, blocks in parts.items() if blocks])
    return Section(title, [block for blocks in parts.values() for block in blocks], key="differences")


def _passage(draft: Draft, said: list[Message | None], *exhibits: Table | Figure | None) -> Iterator[Block]:
    first, *rest = filter(None, said)
    yield Paragraph(joined(cited(first, *exhibits), *rest))
    yield from draft.print_here(*exhibits)


def _by_sex(draft: Draft) -> Iterator[Block]:
    if gaps := draft.conclusions.all(SexGap):
        table = key_estimates.by_sex_table(draft.setting, draft.voice)
        yield from _passage(
            draft, [*(sentences.sex_gap(gap, draft.voice) for gap in gaps), sentences.sex_gaps_meaning(gaps)], table
        )


def _by_period(draft: Draft) -> Iterator[Block]:
    if trends := draft.conclusions.all(Trend):
        table = key_estimates.by_period_table(draft.setting, trends, draft.voice)
        voices = [draft.voice, *[draft.voice.after("")] * len(trends)]
        yield from _passage(
            draft, [sentences.trend(trend, voice) for trend, voice in zip(trends, voices, strict=False)], table
        )


def _by_area(draft: Draft) -> Iterator[Block]:
    conclusions, voice = draft.conclusions, draft.voice.after("")
    table = areas.areas_table(draft.setting, draft.voice)
    if table is None:
        return
    paragraphs: list[list[Message | None]] = [
        [
            text
            for trends in conclusions.all(AreaTrends)
            for text in (sentences.area_trends(trends, voice), sentences.area_trends_meaning(trends))
        ],
        [
            text
            for spread in conclusions.all(AreaSpread)
            if spread.quantity is not quantities.COMPLETENESS
            for text in (sentences.area_spread(spread, voice), sentences.area_spread_meaning(spread))
        ],
    ]
    unprinted = draft.print_here(draft.areas_figure)
    opening = _("The areas are set side by side in {exhibits}.", exhibits=mentioned(table, *unprinted))
    first, *rest = [texts for texts in paragraphs if texts] or [[]]
    yield from (Paragraph(joined(*texts)) for texts in ([opening, *first], *rest))
    yield from (table, *unprinted)


def _standardized(draft: Draft) -> Iterator[Block]:
    compared, voice = draft.standardization, draft.voice
    if compared is None:
        return
    results = [
        sentences.standardized_range(compared, voice),
        sentences.split_in_full(compared.split, voice),
        sentences.drawn_level(compared, voice),
    ]
    yield Paragraph(joined(*sentences.how_standardized(compared)))
    yield from _passage(draft, [*results], draft.rates_table, draft.arrows_figure)
    if draft.setting.few_parts:
        structure, at_death = standardization.structure_table(compared), standardization.ages_at_death_table(compared)
        by_age = standardization.rates_by_age_figure(compared)
        opening = sentences.oldest_and_youngest(compared) or _(
            "The areas differ both in age structure and in mortality."
        )
        yield Paragraph(
            joined(
                cited(opening, structure),
                cited(by_age.title, by_age) if by_age else None,
                cited(sentences.AGES_AT_DEATH, at_death),
            )
        )
        yield from draft.print_here(structure, by_age, at_death)
