"""Sentences on the limits of the conclusions, their fitness for use, and what the office should do."""

from cabalidad.common.text import Text, _, joined
from cabalidad.publishing.conclusions.outlook import Fitness, Limit, LimitKind, Remedy, RemedyKind
from cabalidad.publishing.paper.sentences.registration import rounded
from cabalidad.publishing.paper.voice import named


def _limit(limit: Limit) -> tuple[Text, Text | None]:
    """Gives the limit, and what follows from it."""
    wordings: dict[LimitKind, tuple[Text, Text | None]] = {
        "chosen": (
            _("The completeness of adult deaths was chosen by the authors."),
            _("Every adjusted figure depends on that choice."),
        ),
        "children_unknown": (
            _("Child mortality was not measured, so no life expectancy at birth is given."),
            _("Model life tables cannot supply it, because the mortality of adults fits none of them."),
        ),
        "one_census": (
            _("One census does not measure the population's growth, so the interval is wide."),
            _(
                "A wrong rate of growth, migration and a past fall in fertility leave much the same trace. Where "
                "fertility has lately fallen, completeness comes out too low."
            ),
        ),
        "most_missing": (
            _("More than half of the deaths are missing."),
            _("Those that were registered may not stand for the rest."),
        ),
        "wide": (
            _("The interval is wide, because the data are few or at odds with each other."),
            _("The central figure should not be quoted without it."),
        ),
        "deaths_in_part": (
            _("Deaths are known for only {share:.0%} of the period.", share=limit.size),
            _("The rest were filled in from the nearest years, which hides any epidemic or change in between."),
        ),
        "internal_migration": (
            _("Migration between the areas is not recorded."),
            _("Their figures are therefore less sure than that of the whole, most of all where many people moved."),
        ),
        "children_short": (
            _("The register seems to miss most deaths of children, and nothing else measures them."),
            _("Life expectancy at birth is probably too high."),
        ),
        "children_modelled": (
            _("Child mortality was not measured, but taken from a model life table."),
            _("Life expectancy at birth depends on it; that at age 5 does not."),
        ),
        "children_from_register": (
            _("Child mortality was not measured, and rests on the register."),
            _(
                "Children are usually registered worse than adults. If more are missed than is assumed, life "
                "expectancy at birth is lower; that at age 5 is not affected."
            ),
        ),
        "reports": (
            _("Deaths that relatives leave unmentioned would make mortality look lower than it was."),
            _("Estimates from their reports also depend on model life tables, and describe earlier years."),
        ),
        "unadjusted": (
            _("The death rates are as registered, and take no account of deaths or people missed."),
            _("A low rate may reflect omission as well as low mortality."),
        ),
        "model_only": (
            _("The estimates rest on the assumptions of a single method, and have no interval."),
            None,
        ),
        "broad_groups": (
            _("The age groups are broad."),
            _("Life expectancies are therefore rough, and standardized rates keep some effect of age structure."),
        ),
        "sample": (
            _("The population of {years} seems to come from a sample.", years=limit.detail),
            _("Its counts are not whole numbers, and its sampling error is not in the intervals."),
        ),
        "oldest_cohort": (
            _(
                "People aged {age} and over carry {share:.0%} of the weight of the fit.",
                age=limit.detail,
                share=limit.size,
            ),
            _("Their ages are the least reliable, and the interval allows for their being overstated."),
        ),
        "relative_to_census": (
            _("Completeness is measured against the count of the population, which may itself miss people."),
            _("If it does, the true share registered is lower by as much."),
        ),
        "no_register": (
            _("Without registered deaths of adults by age, the completeness of their registration is not measured."),
            None,
        ),
    }
    return wordings[limit.kind]


def limit_in_brief(limit: Limit) -> Text:
    statement = _limit(limit)[0]
    return (
        statement
        if limit.everywhere
        else _("In {areas}, {sentence:lower}", areas=named(limit.areas), sentence=statement)
    )


def limit_in_full(limit: Limit) -> Text:
    return joined(limit_in_brief(limit), _limit(limit)[1])


def fitness(fitness: Fitness) -> Text:
    if fitness.assumes_children:
        return {
            "fit": _("The estimates are fit for use, though child mortality is unchecked."),
            "partly": _(
                "Child mortality is unchecked, and figures marked † are only a guide; the rest are fit for use."
            ),
        }[fitness.kind]
    return {
        "fit": _("The estimates are fit for use, with their intervals."),
        "partly": _("Figures marked † are only a guide; the rest are fit for use."),
        "guide": _("The estimates should be used only as a guide."),
        "registered": _("The figures should be quoted only as unadjusted."),
        "unfit": _("No figure should be used until the counts have been checked."),
    }[fitness.kind]


def remedy(remedy: Remedy) -> tuple[Text, Text]:
    """Gives what to do, and what it would bring."""
    missed = rounded(remedy.size) if remedy.size >= 1 else 0
    wordings: dict[RemedyKind, tuple[Text, Text]] = {
        "check_counts": (
            _("Check the counts of {areas} against their source, and repeat the analysis.", areas=named(remedy.areas))
            if remedy.areas
            else _("Check the faulty counts against their source, and repeat the analysis."),
            _("No method can make up for a wrong table."),
        ),
        "register_adults": (
            _("Find out which deaths escape registration, and publish the adjusted rates meanwhile."),
            _("Matching the records of cemeteries and hospitals with the register would show where they are lost.")
            if not missed
            else _(
                "Matching the records of cemeteries and hospitals with the register would show where some {count:,.0f} "
                "adult deaths a year are lost.",
                count=missed,
            ),
        ),
        "register_areas": (
            _("Strengthen death registration first in {areas}.", areas=list(remedy.areas)),
            _("That is where the largest share of deaths is missed."),
        ),
        "register_children": (
            _("Have health facilities notify the deaths of children directly."),
            _("Infants who die before their birth is registered are the easiest to miss."),
        ),
        "register_births": (
            _("Register births where they take place."),
            _("Missing births distort both fertility and infant mortality."),
        ),
        "same_population": (
            _("Tabulate deaths by place of residence, and measure the omission of the census."),
            _("That would show why the register holds more deaths than the census implies."),
        ),
        "pool": (
            _("Pool small areas or several years, and check that all tables cover the same territory."),
            _("Completeness cannot be measured from so few events, or from tables that contradict each other."),
        ),
        "second_census": (
            _("Repeat the analysis with a second census."),
            _("Two censuses follow each cohort, and so measure the growth that one must assume."),
        ),
        "ask_birth_dates": (
            _("Ask for the date of birth, from a document where possible, in the census and on the death certificate."),
            _("Every method that follows people by age depends on it."),
        ),
        "yearly_deaths": (
            _("Tabulate the deaths of every year of the period."),
            _("That would remove the error of filling in the missing years."),
        ),
        "record_migration": (
            _("Estimate net migration by age and sex between the censuses."),
            _("A migrant who is not recorded is mistaken for a death missed, or for one too many."),
        ),
        "ask_women": (
            _("Ask women, in a census or survey, how many children they have borne and how many survive."),
            _("That measures child mortality without the register, and with it life expectancy at birth."),
        ),
        "tabulate_deaths": (
            _("Tabulate registered deaths by age and sex, in five-year groups, for the years around a census."),
            _("Set against the population of the same ages, they would show how many adult deaths are registered."),
        ),
        "survey_coverage": (
            _("Follow the next census with a survey of its coverage."),
            _("That would separate the omission of the census from the under-registration of deaths."),
        ),
    }
    return wordings[remedy.kind]
