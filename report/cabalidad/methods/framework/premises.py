"""The one assumption on which a method most depends. Methods that share it err together, and are shown together."""

from typing import Literal

Premise = Literal[
    "closed",
    "equal_censuses",
    "stable",
    "like_other_countries",
    "children_reported",
    "relatives_reported",
    "children_counted",
    "steady_fertility",
    "true_growth",
    "complete_register",
]
"""The premises are in the order of the paper's comparative table, which words each."""
ON_REPORTS: tuple[Premise, ...] = ("children_reported", "relatives_reported")
"""These are the premises of the methods whose estimates describe the years before an inquiry."""
