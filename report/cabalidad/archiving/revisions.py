"""Which release revised which results, and why. `verify` and the manual both read this table."""

from dataclasses import dataclass

from cabalidad.common.text import Text, _


@dataclass(frozen=True)
class Revision:
    """The estimates that a release changed, added or removed. An estimate must meet every limit that is given."""

    release: str
    reason: Text
    methods: tuple[str, ...] = ()
    """Empty for every method."""
    indicators: tuple[str, ...] = ()
    """Empty for every indicator."""
    finding: str = ""
    """The id of a finding that this release raises on the studies concerned. Only its areas are revised,
    or all of them if it names none."""
    in_all_areas: bool = False
    """The finding revises the other areas too, as with a method that compares areas with each other."""


REVISIONS = (
    Revision(
        "0.2.0",
        _("The recommended figures now take account of the faults that the checks find in the data."),
        methods=("recommended",),
    ),
)
