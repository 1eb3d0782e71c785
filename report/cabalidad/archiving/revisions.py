"""Lists which release revised which results, and why. `verify` and the manual both read this table."""

from dataclasses import dataclass

from cabalidad.common.text import Text, _


@dataclass(frozen=True)
class Revision:
    """Describes the estimates that a release changed, added or removed.

    An estimate must meet every limit that is given.
    """

    release: str
    reason: Text
    methods: tuple[str, ...] = ()
    """Lists the methods that were revised, and is empty for every method."""
    indicators: tuple[str, ...] = ()
    """Lists the indicators that were revised, and is empty for every indicator."""
    finding: str = ""
    """This is the id of a finding that this release raises on the studies concerned.

    Only its areas are revised, or all of them if it names none.
    """
    in_all_areas: bool = False
    """The finding revises the other areas too, as with a method that compares areas with each other."""
    settings: tuple[str, ...] = ()
    """These are keys of a file's section in study.toml.

    The study must give one, and its tables must now be read differently.
    """
    read_anew: bool = False
    """The study's tables must now be read differently, whatever its settings."""


_COMPARING_AREAS = ("direct_standardization", "indirect_standardization")
_OF_ONE_CENSUS = ("growth_balance", "preston_1978", "preston_coale", "three_life_tables", "carrier", "stable_e5")
_STANDARD_CHANGED = _("The counts of one area were corrected, and with them the standard for all areas.")


def _of_the_data(release: str, reason: Text, finding: str) -> tuple[Revision, Revision]:
    """Makes the two revisions that follow from a corrected count.

    A change in an area's counts revises all its estimates, and the standard that the other areas are held to.
    """
    return (
        Revision(release, reason, finding=finding),
        Revision(release, _STANDARD_CHANGED, _COMPARING_AREAS, finding=finding, in_all_areas=True),
    )


REVISIONS = (
    Revision(
        "0.2.0",
        _(
            "The rule was fitted to real populations. It now derives both sexes from each sex, removes no registered "
            "deaths, and takes unmeasured child mortality from the register."
        ),
        methods=("recommended",),
    ),
    Revision(
        "0.2.0",
        _("The registered births are those of the three years around the inquiry, as for every other method."),
        methods=("pf_ratio",),
        finding="births_averaged",
    ),
    Revision(
        "0.2.0",
        _("Registered births up to ten years from the inquiry are used, as by every other method."),
        methods=("pf_ratio",),
        finding="deaths_far_from_census",
    ),
    Revision(
        "0.2.0",
        _("A census is moved to the time of its deaths if they are more than half a year away, not a whole year."),
        methods=_OF_ONE_CENSUS,
        finding="population_moved",
    ),
    Revision(
        "0.2.0",
        _("Deaths given only as a total no longer keep those given by age from being used."),
        finding="total_only",
    ),
    *_of_the_data("0.2.0", _("A period that lacks most of its records is left out and filled."), "broken_period"),
    *_of_the_data("0.2.0", _("Counts of unknown sex are shared out between the sexes."), "unknown_sex"),
    Revision("0.2.0", _("A date such as 1973-07 is read as a month."), finding="month_read"),
    Revision("0.2.0", _("A date such as 1973.5 is read as its year, and not as an area."), finding="mid_year_read"),
    Revision("0.2.0", _("Annual means are read as such, in a table of any layout."), finding="annual_mean"),
    Revision("0.2.0", _("A spreadsheet's error cell is never read as zero or as a blank."), finding="error_cell"),
    *_of_the_data("0.2.0", _("Different spellings of an area's name are read as one area."), "area_spelling"),
    Revision(
        "0.2.0",
        _("The settings of a file are applied in full, whatever its layout."),
        settings=("counts", "blank", "period", "date", "labels", "sex", "unit", "area"),
    ),
    Revision(
        "0.2.0",
        _("The wholes, parts, ages and dates of an office table are told by its figures as well as by its words."),
        finding="numbers_accounted",
        read_anew=True,
    ),
    Revision(
        "0.2.0",
        _("The records, periods and columns of a standard source are chosen by corrected rules."),
        finding="source_recognised",
        read_anew=True,
    ),
)
