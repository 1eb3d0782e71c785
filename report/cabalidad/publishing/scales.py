"""The limits and ticks of an axis, with numbers written as the language writes them."""

from dataclasses import dataclass

import numpy as np
from matplotlib import ticker

from cabalidad.common.language import Language
from cabalidad.publishing.fonts import ems

TICK_SIZE = 8.0
_LEAST_SPACING = 22.0
"""The least distance between ticks, in points."""


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    ticks: list[float]
    labels: list[str]

    @property
    def label_width(self) -> float:
        return TICK_SIZE * max(map(ems, self.labels), default=0)


def widened(low: float, high: float) -> tuple[float, float]:
    """Widens limits that differ only by rounding errors, so that those errors are not spread over a whole axis."""
    size = max(abs(low), abs(high))
    if high - low > max(1e-5 * size, 1e-9):
        return low, high
    margin = 0.05 * size if size > 1e-9 else 0.05
    return low - margin, high + margin


def linear_scale(
    limits: tuple[float, float],
    length: float,
    translate: Language,
    across: bool,
    years: bool = False,
    signed: bool = True,
) -> Scale:
    """Makes a scale with as many round ticks as have room along `length` points."""
    middle = sum(limits) / 2
    low, high = (min(limits[0], middle - 1), max(limits[1], middle + 1)) if years else widened(*limits)
    slack = (high - low) * 1e-9
    for most in range(min(9, max(2, int(length / _LEAST_SPACING))), 0, -1):
        locator = ticker.MaxNLocator(most, steps=[1, 2, 5, 10], integer=years)
        ticks = [float(tick) for tick in locator.tick_values(low, high) if low - slack <= tick <= high + slack]
        scale = Scale(low, high, ticks, _labels(ticks, translate, years, signed))
        if not across or len(ticks) < 2 or (ticks[1] - ticks[0]) / (high - low) * length > scale.label_width + 6:
            break
    return scale


def log_scale(limits: tuple[float, float], translate: Language) -> Scale:
    low, high = limits
    powers = range(int(np.floor(np.log10(low))), int(np.ceil(np.log10(high))) + 1)
    for steps in ((1,), (1, 2, 5), (1, 1.5, 2, 3, 5, 7)):
        ticks = [step * 10.0**power for power in powers for step in steps if low <= step * 10.0**power <= high]
        if len(ticks) >= 3:
            break
    ticks = ticks[:: len(ticks) // 9 + 1]
    return Scale(low, high, ticks, [_labels([tick], translate)[0] for tick in ticks])


def _labels(ticks: list[float], translate: Language, years: bool = False, signed: bool = True) -> list[str]:
    """Writes the labels of the ticks, all with the same decimals."""
    decimals = next((places for places in range(9) if np.allclose(np.round(ticks, places), ticks, 0, 1e-10)), 9)
    huge = max(map(abs, ticks), default=0) >= 1e11
    spec = ".1e" if huge else f"{'' if years else ','}.{decimals}f"
    return [translate.number(tick, spec).replace("-", "−" if signed else "") for tick in ticks]
