"""The headline figures of all methods, side by side."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cabalidad.methods.framework.headlines import Headline
from cabalidad.methods.framework.method import Method
from cabalidad.methods.framework.runner import MethodRun
from cabalidad.study.periods import Period


@dataclass(frozen=True, slots=True)
class HeadlineFigure:
    method: Method[Any, Any]
    headline: Headline
    area: str
    sex: str
    period: Period
    value: float
    """Per 1."""
    doubtful: bool


def headline_figures(runs: Iterable[MethodRun]) -> list[HeadlineFigure]:
    figures = []
    for run in runs:
        for result in run.results:
            for headline in run.method.headlines:
                if found := result.find(headline.indicator, headline.age):
                    estimate, column = found
                    values = result.get(headline.indicator, headline.age)
                    doubtful = result.doubtful | estimate.doubtful[:, column]
                    case = result.case
                    figures += [
                        HeadlineFigure(
                            run.method, headline, result.areas[at], case.sex, case.period, values[at], doubtful[at]
                        )
                        for at in np.flatnonzero(np.isfinite(values))
                    ]
    return figures
