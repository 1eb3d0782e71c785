"""What a check measured in all the areas of a stack becomes violations, with allowance for sampling error."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import ArrayLike

from cabalidad.common.flaws import Flaw
from cabalidad.common.text import Text
from cabalidad.demography.arrays import Array, Mask
from cabalidad.quality.declaration import Violation
from cabalidad.study.ages import Ages
from cabalidad.study.series import Series

STANDARD_ERRORS = {"standard_errors": "Margin for chance, in standard errors, that is added to every limit."}


def flag(
    series: Series,
    seen: Text,
    value: ArrayLike,
    *,
    warn: ArrayLike = False,
    note: ArrayLike = False,
    flaws: Mapping[Flaw, ArrayLike] | None = None,
    group: tuple[Ages, ArrayLike] | None = None,
    sex: str | None = None,
    period: str | None = None,
) -> Iterator[Violation]:
    """Each area with a warning or a note gives one violation. `seen` and `value` may hold a number per area.

    `series` must be one that the study gave, so that it knows its rows.
    `flaws` says where the warning is grave enough to show each flaw; without it, every warning shows all that the
    check names. `group` is the position, among some ages, of the group at fault: its first row is the one cited.
    """
    if not (np.any(warn) or np.any(note)):
        return
    positions = series.positions
    assert positions is not None
    size = len(positions)
    warned, noted, values = (np.broadcast_to(array, size) for array in (warn, note, value))
    grave = {flaw: np.broadcast_to(where, size) for flaw, where in (flaws or {}).items()}
    groups = np.broadcast_to(group[1] if group else 0, size)
    starts = series.ages.starts
    columns = np.maximum(np.searchsorted(starts, group[0].starts[groups], "right") - 1, 0) if group else groups
    for area in np.flatnonzero(warned | noted).tolist():
        yield Violation(
            seen.at(area),
            positions[area, columns[area]],
            f"{values[area]:.6g}" if np.isfinite(values[area]) else "",
            sex=sex,
            period=period,
            age=group[0].labels[groups[area]] if group else "",
            severity="warning" if warned[area] else "note",
            flaws=None if flaws is None else tuple(flaw for flaw, where in grave.items() if where[area]),
        )


def exceeds(counts: ArrayLike, others: ArrayLike, ratio: ArrayLike, standard_errors: float) -> Mask:
    """This marks where `counts` are significantly above `ratio` times `others`, both being Poisson counts."""
    return excess_score(counts, others, ratio) > standard_errors


def excess_score(counts: ArrayLike, others: ArrayLike, ratio: ArrayLike) -> Array:
    """The excess is in standard errors, and taken between square roots, which stay near normal for small counts."""
    times = np.asarray(ratio, dtype=float)
    return 2 * (np.sqrt(counts) - np.sqrt(times * (np.asarray(others) + 0.5))) / np.sqrt(1 + times)


def is_above(counts: Array, limit: ArrayLike, standard_errors: float) -> Mask:
    """This marks where Poisson counts are significantly above a limit."""
    return 2 * (np.sqrt(counts) - np.sqrt(limit)) > standard_errors


def is_below(counts: Array, limit: ArrayLike, standard_errors: float) -> Mask:
    return 2 * (np.sqrt(limit) - np.sqrt(counts + 0.5)) > standard_errors


def worst(scores: Array, among: ArrayLike = True) -> np.ndarray:
    """The result is the position of each area's highest score."""
    return np.where(np.asarray(among) & ~np.isnan(scores), scores, -np.inf).argmax(axis=-1)


def at(values: np.ndarray, positions: np.ndarray) -> np.ndarray:
    """This takes each area's value at that area's own position."""
    return values[np.arange(len(values)), positions]


def labels_at(ages: Ages, positions: np.ndarray) -> np.ndarray:
    return np.array(ages.labels, dtype=object)[positions]
