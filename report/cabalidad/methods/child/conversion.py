"""Turns each group's q(x) into the same two indices, q(1) and q(5)."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from cabalidad.common.text import _
from cabalidad.demography.arrays import Array
from cabalidad.demography.child_survival import CHILD_AGES, levels_of_q, q_at_level
from cabalidad.demography.family_standards import alpha_from_q, standard_survivors
from cabalidad.demography.model_tables import FamilyName
from cabalidad.methods.framework.result import Result

Conversion = Literal["logit", "levels"]


@dataclass(frozen=True)
class Indices:
    alpha: Array
    q1: Array
    q5: Array


def by_logit(family: FamilyName, sex: str, q: Array) -> Indices:
    alpha = alpha_from_q(family, sex, CHILD_AGES[: q.shape[-1]], q)
    # A group without deaths has no alpha, but must still count as zero in a mean.
    q1, q5 = (np.where(q == 0, 0, 1 - standard_survivors(family, sex, age, alpha)) for age in (1, 5))
    return Indices(alpha, q1, q5)


def converted(result: Result, family: FamilyName, conversion: Conversion, q: Array) -> Indices:
    sex = result.case.sex
    logit = by_logit(family, sex, q)
    if conversion == "logit":
        return logit
    levels = levels_of_q(family, sex, q)
    outside = np.isnan(levels) & np.isfinite(q)
    result.note(
        outside.any(axis=-1),
        "outside_model",
        _("Where q(x) lies outside the range of the model tables, it is converted by the logit system instead."),
    )
    q1, q5 = (q_at_level(family, sex, age, levels) for age in (1, 5))
    return Indices(logit.alpha, np.where(outside, logit.q1, q1), np.where(outside, logit.q5, q5))
