import numpy as np

from cabalidad.synthesis.estimate_arrays import (
    BY_METHOD,
    ESTIMATED,
    RECOMMENDED,
    REGISTERED,
    consensus,
    latest,
    rows_of,
)


def table(*rows):
    figures = np.zeros(len(rows), BY_METHOD)
    for at, row in enumerate(rows):
        for name, value in {"sex": "female", "round": 2010, "basis": ESTIMATED, "method": at, **row}.items():
            figures[name][at] = value
    return figures


def test_the_consensus_is_the_median_of_the_sound_methods():
    figures = table({"value": 0.9}, {"value": 0.7}, {"value": 3, "doubtful": True}, {"value": 0.1, "basis": REGISTERED})
    (best,) = rows_of(consensus(figures))
    assert (best.value, best.lowest, best.highest, best.methods, best.doubtful) == (0.8, 0.7, 0.9, 2, False)


def test_it_is_doubtful_when_every_method_is():
    (best,) = rows_of(consensus(table(*({"value": value, "doubtful": True} for value in (1, 5, 2)))))
    assert (best.value, best.doubtful) == (2, True)


def test_a_recommended_figure_stands_alone_but_only_for_its_own_area_and_sex():
    figures = table(
        {"value": 0.9},
        {"value": 0.8, "basis": RECOMMENDED, "lower": 0.7, "doubtful": True},
        {"value": 0.6, "sex": "male"},
        {"value": 0.5, "area": 1},
    )
    best = rows_of(consensus(figures))
    assert [(row.area, row.sex, row.value) for row in best] == [
        (0, "female", 0.8),
        (0, "male", 0.6),
        (1, "female", 0.5),
    ]
    assert best[0].lower == 0.7


def test_each_area_has_its_own_last_round():
    figures = table({"value": 1, "round": 2000}, {"value": 2}, {"value": 3, "round": 1970, "area": 1})
    assert latest(figures)["value"].tolist() == [2, 3]
