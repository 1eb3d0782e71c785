"""Chooses the order of a paper's blocks, and its page breaks, from their measured heights.

Text keeps its order, and so do the tables and the figures among themselves. A beam search weighs the gaps at the feet
of the pages against what it takes to close them: moving a table or figure, reducing a figure, or splitting a table.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

LEAST_SCALE = 0.85
_WIDEST_GAP = 0.18
"""The widest gap allowed at the foot of a page, as a share of the height of the text.

It leaves a margin below the fifth that the layout promises.
"""
_BEAMS = (24, 300, 1500)
"""The widths of the searches. A wider one is made only if the narrower one leaves a blemish."""

# The rest are costs. Distances and gaps are in pages.
_BLEMISH = 1000
"""The cost of a wide gap, or of a table or figure that parts a heading from its text."""
_PAGE, _GAP_SQUARED = 6, 150
_LATE, _EARLY = 5, 20
_BEFORE_ITS_TEXT = 20
"""The cost of a table or figure that comes before the paragraph that cites it, by however little."""
_OVERTAKING = 0.3
_PAST_CHAPTER_HEADING, _PAST_SUBHEADING = 14, 7
_REDUCED, _REDUCTION = 1, 25
_SPLIT, _EARLY_BREAK = 12, 1


class Slice(NamedTuple):
    """The part of a block between two places where a page may end."""

    height: float
    space: float = 0
    """The space above the slice, unless it starts a page."""
    repeated: float = 0
    """The height of the table head that is repeated above the slice if it starts a page."""


@dataclass(frozen=True, eq=False)
class Measured:
    """A block of the paper, with its heights and the rules for breaking a page around it."""

    slices: Sequence[Slice]
    kind: Literal["text", "table", "figure"] = "text"
    above: float = 0
    below: float = 0
    """The margins above and below the block."""
    clearance: float = 0
    """The room that the block needs between its end and the foot of the page."""
    joins_last: bool = False
    joins_next: bool = False
    """Whether a page must not end before the block, and whether it must not end after it."""
    introduces: bool = False
    """Whether the block leads into the next one, as a sentence that ends in a colon does."""
    heading: int = 0
    """The level of the heading, or 0 if the block is not one."""
    part: int = 0
    """The number of the block's part: the chapters, or the annexes. Tables and figures stay in their part."""
    may_split: bool = False
    """Whether a table may be split. One that is taller than the page is split in any case."""
    drawing: float = 0
    """The height of the part of a figure that can be reduced."""

    @property
    def height(self) -> float:
        return sum(piece.height + piece.space for piece in self.slices)


class Placed(NamedTuple):
    block: Measured
    scale: float = 1
    split: bool = False
    starts_page: bool = False


class Plan(NamedTuple):
    blocks: Sequence[Placed]
    pages: int


class _State(NamedTuple):
    """A partial layout: the blocks placed so far, their cost, and how full the last page is."""

    cost: float
    done: tuple[int, int, int]
    """The numbers of text blocks, tables and figures that have been placed."""
    filled: float
    """The height of all that is on the page."""
    kept: float
    """The height of what stays on the page if it ends at the last place where it may."""
    carried: float
    """The height that the rest then takes on the next page."""
    carried_from: int | None
    """The position of the block that would start that page, unless it would start inside a block."""
    placed: tuple[Placed, ...]
    pages: int = 1


def paginate(blocks: Sequence[Measured], page: float, filled: float = 0) -> Plan:
    """Plans the pages of the blocks between two forced page breaks. `filled` is the space above the first of them."""
    search = _Search(blocks, page)
    best = search.best(filled, _BEAMS[0])
    for width in _BEAMS[1:]:
        if best.cost >= _BLEMISH:
            best = min(best, search.best(filled, width), key=lambda state: state.cost)
    return Plan(best.placed, best.pages)


class _Search:
    def __init__(self, blocks: Sequence[Measured], page: float) -> None:
        self.page = page
        self.position = {block: at for at, block in enumerate(blocks)}
        self.queues = [[block for block in blocks if block.kind == kind] for kind in ("text", "table", "figure")]
        self.text = self.queues[0]
        self.written_at = dict(zip(blocks, accumulate(block.kind == "text" for block in blocks), strict=True))
        """The number of text blocks that precede each table or figure in the order written."""
        self.follows_heading = {
            self.written_at[block] for before, block in pairwise(blocks) if before.heading and block.kind != "text"
        }
        self.late = [0.0, *accumulate(self._passing(measured, _LATE) for measured in self.text)]
        self.early = [
            0.0,
            *accumulate(self._passing(measured, _EARLY) * (1 + 2 * bool(measured.heading)) for measured in self.text),
        ]

    def best(self, filled: float, width: int) -> _State:
        states = [_State(0, (0, 0, 0), filled, 0, 0, None, ())]
        for _block in self.position:
            distinct: dict[tuple[object, ...], _State] = {}
            following = (new for state in states for new in self._following(state))
            for new in sorted(following, key=lambda state: state.cost):
                distinct.setdefault((new.done, new.filled // 6, new.kept // 24), new)
                if len(distinct) == width:
                    break
            states = list(distinct.values())
        ended = (state._replace(cost=state.cost + _PAGE * (1 - state.filled / self.page)) for state in states)
        return min(ended, key=lambda state: state.cost)

    def _passing(self, text: Measured, per_page: float) -> float:
        """Gives the cost of moving a table or figure past this block of text."""
        heading = _PAST_CHAPTER_HEADING if text.heading == 2 else _PAST_SUBHEADING * bool(text.heading)
        return heading + per_page * text.height / self.page

    def _following(self, state: _State) -> Iterator[_State]:
        """Yields every state that comes from placing one more block."""
        waiting = [queue[done] for queue, done in zip(self.queues, state.done, strict=True) if done < len(queue)]
        part = min(block.part for block in waiting)
        for block in (measured for measured in waiting if measured.part == part):
            texts, tables, figures = state.done
            done = (
                texts + (block.kind == "text"),
                tables + (block.kind == "table"),
                figures + (block.kind == "figure"),
            )
            moved = state._replace(cost=state.cost + self._cost_of_order(state, block), done=done)
            for placed, cost in self._forms(state, block):
                yield self._set(moved, placed, cost)

    def _cost_of_order(self, state: _State, block: Measured) -> float:
        """Gives the cost of placing this block next, given where it was written."""
        at, last = state.done[0], state.placed[-1].block if state.placed else None
        if block.kind == "text":
            delayed = sum(
                self.written_at[measured] <= at
                for queue, done in zip(self.queues[1:], state.done[1:], strict=True)
                for measured in queue[done:]
            )
            empties_section = last and last.heading and block.heading and at in self.follows_heading
            return delayed * (self.late[at + 1] - self.late[at]) + _BLEMISH * bool(empties_section)
        written_at = self.written_at[block]
        if written_at == at:
            return _OVERTAKING * (self.position[block] != len(state.placed))
        after = self.text[at] if at < len(self.text) and self.text[at].part == block.part else None
        parts_text = last is None or last.joins_next or last.introduces or (after is not None and after.joins_last)
        early = self.early[written_at] - self.early[at] + _BEFORE_ITS_TEXT if at < written_at else 0
        return early + _BLEMISH * parts_text

    def _forms(self, state: _State, block: Measured) -> Iterator[tuple[Placed, float]]:
        """Yields the ways to set a block, each with its cost: as it is, on a new page, split or reduced."""
        room = self.page - state.filled - self._space(state, block)
        too_tall = block.kind == "table" and block.height > self.page
        yield Placed(block, split=too_tall), 0
        if (
            state.filled > (1 - _WIDEST_GAP) * self.page
            and room >= block.slices[0].height
            and self._may_break(state, block)
        ):
            yield Placed(block, split=too_tall, starts_page=True), _EARLY_BREAK
        if block.may_split and not too_tall and block.height > room:
            yield Placed(block, split=True), _SPLIT
        if block.drawing:
            fitting = {1 - (block.height - height + 0.01) / block.drawing for height in (room, self.page)}
            for scale in sorted({LEAST_SCALE, (1 + LEAST_SCALE) / 2, *fitting}):
                if LEAST_SCALE <= scale < 1:
                    yield Placed(block, scale), _REDUCED + _REDUCTION * (1 - scale)

    def _space(self, state: _State, block: Measured) -> float:
        return max(state.placed[-1].block.below, block.above) if state.placed else 0

    def _may_break(self, state: _State, block: Measured) -> bool:
        return bool(state.placed) and not state.placed[-1].block.joins_next and not block.joins_last

    def _set(self, state: _State, new: Placed, cost: float) -> _State:
        """Breaks pages as CSS does: at the last place allowed before what does not fit."""
        block, placed = new.block, [*state.placed, new]
        filled, kept, carried, carried_from = state.filled, state.kept, state.carried, state.carried_from
        pages = state.pages
        whole = block.kind != "text" and not new.split
        slices = [Slice(block.height - (1 - new.scale) * block.drawing)] if whole else block.slices
        for at, (height, space, repeated) in enumerate(slices):
            space = space if at else self._space(state, block)
            if at or self._may_break(state, block):
                kept, carried, carried_from = filled, repeated + height, None if at else len(placed) - 1
            else:
                carried += space + height
            filled += space + height
            clearance = block.clearance if at == len(slices) - 1 else 0
            if kept and (filled + clearance > self.page or (new.starts_page and not at)):
                gap = max(1 - kept / self.page, 0)
                cost += _PAGE * gap + _GAP_SQUARED * gap**2 + (_BLEMISH * (1 + 5 * gap) if gap > _WIDEST_GAP else 0)
                if carried_from is not None:
                    placed[carried_from] = placed[carried_from]._replace(starts_page=True)
                filled, kept, pages = carried, 0, pages + 1
            if filled > self.page:  # nothing could be left on the page before, so what is joined will be parted
                cost, filled, pages = cost + 4 * _BLEMISH, min(height, self.page), pages + int(filled // self.page)
        return _State(state.cost + cost, state.done, filled, kept, carried, carried_from, tuple(placed), pages)
