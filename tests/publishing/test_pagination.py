"""The search for page breaks, on blocks of known heights and a page of 100."""

import random

import pytest

from cabalidad.publishing.pagination import LEAST_SCALE, Measured, Slice, paginate


def text(lines, **more):
    return Measured([Slice(5)] * lines, **more)


def heading():
    return text(1, heading=2, joins_next=True)


def table(height, **more):
    return Measured([Slice(5, repeated=5)] * (height // 5), "table", **more)


def figure(height):
    return Measured([Slice(height)], "figure", drawing=height)


def order(blocks):
    return [blocks.index(block.block) for block in paginate(blocks, 100).blocks]


def test_what_fits_stays_as_written():
    assert order([heading(), text(3), figure(20), table(20), text(3)]) == [0, 1, 2, 3, 4]


def test_a_table_that_does_not_fit_floats_past_the_text_that_follows():
    assert order([heading(), text(9), table(70), text(9), text(4)]) == [0, 1, 3, 2, 4]


def test_a_figure_that_almost_fits_is_reduced_instead():
    plan = paginate([text(10), figure(54), heading(), text(9)], 100)
    assert [block.block.kind for block in plan.blocks[:2]] == ["text", "figure"]
    assert 50 / 54 - 0.01 < plan.blocks[1].scale <= 50 / 54


@pytest.mark.parametrize(
    ("block", "split"), [(table(70), False), (table(70, may_split=True), True), (table(130), True)]
)
def test_a_table_is_split_only_in_an_annex_or_if_taller_than_the_page(block, split):
    assert paginate([heading(), text(9), block], 100).blocks[-1].split == split


@pytest.mark.parametrize("seed", range(25))
def test_any_plan_keeps_every_block_once_in_its_own_order_and_part(seed):
    chance = random.Random(seed)
    blocks = []
    for part in (0, 0, 0, 1):
        blocks += [text(1, heading=2, joins_next=True, part=part), text(chance.randint(2, 8), part=part)]
        for _each in range(chance.randint(0, 3)):
            kind, height = chance.choice(["table", "figure"]), chance.randint(15, 90)
            blocks += [Measured([Slice(height)], kind, part=part, drawing=height * (kind == "figure"))]
            blocks += [text(chance.randint(2, 8), part=part)]
    placed = paginate(blocks, 100).blocks
    for kind in ("text", "table", "figure"):
        assert [placement.block for placement in placed if placement.block.kind == kind] == [
            b for b in blocks if b.kind == kind
        ]
    assert [placement.block.part for placement in placed] == [block.part for block in blocks]
    assert all(LEAST_SCALE <= placement.scale <= 1 for placement in placed)
