"""What `verify` gives back, and the words in which it and the command tell the outcome."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import pandas as pd

from cabalidad.archiving.changes import COLUMNS
from cabalidad.common.language import Language
from cabalidad.common.text import Text, _

if TYPE_CHECKING:
    from cabalidad.archiving.verifying import Verification


@dataclass(frozen=True, eq=False)
class VerificationResult:
    """The outcome of verifying an archive. It is true only if the archive is verified.

    Attributes
    ----------
    passed : bool
        Whether every hash matches, and every estimate is reproduced or is one that a later release has revised.
    messages : list of str
        What is altered, what differs harmlessly and, last, the conclusion.
    differences : pandas.DataFrame
        The estimates that come out differently for no known reason, with the columns of `cabalidad diff`.
    revised : pandas.DataFrame
        The estimates that a later release has revised, with the same columns and also `release` and `reason`.
    """

    passed: bool
    messages: list[str]
    differences: pd.DataFrame = field(repr=False)
    revised: pd.DataFrame = field(repr=False)

    def __bool__(self) -> bool:
        return self.passed

    @classmethod
    def of(cls, verification: "Verification", translate: Language) -> "VerificationResult":
        messages = [*verification.altered, *verification.harmless, *verification.crashes, conclusion_of(verification)]
        revised = [
            changes.assign(release=revision.release, reason=translate(revision.reason))
            for revision, changes in verification.differences.revised.items()
        ]
        return cls(
            verification.passed,
            [translate(message) for message in messages],
            verification.differences.unexplained.reindex(columns=COLUMNS).reset_index(drop=True),
            pd.concat(revised, ignore_index=True) if revised else pd.DataFrame(columns=[*COLUMNS, "release", "reason"]),
        )


def conclusion_of(verification: "Verification") -> Text:
    if not verification.passed:
        return _("The archive is NOT verified.")
    if verification.differences.revised:
        return _(
            "Verified: every hash matches, and all estimates are reproduced except the revised ones. "
            "Only the release that made the archive can reproduce those."
        )
    return _(
        "Verified: every hash matches, and all estimates ({count:,.0f}) are reproduced.", count=verification.estimates
    )
