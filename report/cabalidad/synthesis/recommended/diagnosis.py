"""Which faults the data suggest, and the curves that show them."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from cabalidad.common.text import Text, _, joined
from cabalidad.demography.arrays import Mask, from_age_up, log
from cabalidad.demography.joint_fit.explanation import Explanation
from cabalidad.demography.joint_fit.fit import LOOKALIKES
from cabalidad.methods.framework.exhibits import Chart, Column, Comment, Curve, Points, ReferenceLine, Worksheet
from cabalidad.methods.framework.result import Result
from cabalidad.methods.stable.growth import WIDEST_STABLE_SPREAD
from cabalidad.synthesis.recommended.adults import Adults

LIKELY, UNLIKELY = 0.85, 0.2
_LARGE_ALLOWANCE, _LARGE_COVERAGE_GAP = 0.1, 0.05
HEAVY_MIGRATION = _(
    "The numbers by age suggest that many people moved, beyond any recorded migration, or were missed by a census. "
    "The estimate of completeness allows for that, but it is in such cases that it errs most."
)
FAULTS = {
    "coverage": _("unequal coverage of the censuses"),
    "migration": _("unrecorded migration"),
    "misstatement": _("overstated or rounded ages"),
    "slope": _("completeness that varies with age"),
    "undercount": _("a census that misses some ages more than others"),
    "irregularity": _("erratic counts from one age group to the next"),
    "instability": _("a population that is not stable"),
    "growth": _("a wrong growth rate"),
}
_LABELS = {
    "coverage": _("Unequal coverage"),
    "migration": _("Migration"),
    "misstatement": _("Overstated ages"),
    "slope": _("Completeness varies with age"),
    "undercount": _("Census misses some ages"),
    "irregularity": _("Erratic counts"),
    "instability": _("Population not stable"),
    "growth": _("Wrong growth rate"),
}


def fault_probabilities(adults: Adults) -> dict[str, np.ndarray]:
    """Gives the probability of each fault that these data could show."""
    probabilities = {name: adults.fit.probabilities[name] for name in FAULTS if name in adults.fit.probabilities}
    if adults.growth is not None and "coverage" in probabilities:
        wrong_rate = probabilities.pop("coverage")
        probabilities |= {} if adults.counts.growth_rate is None else {"growth": wrong_rate}
    return probabilities


def add_diagnosis(adults: Adults, result: Result) -> None:
    for name, probability in fault_probabilities(adults).items():
        result.add(f"chance_of_{name}", np.where(np.isfinite(adults.fitted.value), probability, np.nan))
    result.caution(leans_on_migration(adults) & (not adults.overridden), "heavy_migration", HEAVY_MIGRATION)
    result.caution(has_coverage_gap(adults) & (not adults.overridden), "coverage_gap", coverage_gap(adults))


def has_coverage_gap(adults: Adults) -> Mask:
    gap = abs(log(adults.coverage_ratio.value)) > _LARGE_COVERAGE_GAP
    return gap & np.isfinite(adults.fitted.value) & (adults.growth is None)


def coverage_gap(adults: Adults) -> Text:
    return _(
        "The second census appears {ratio:.2f} times as complete as the first. The figure allows for that, but a "
        "wrong date or a change of territory would look the same.",
        ratio=adults.coverage_ratio.value,
    )


def leans_on_migration(adults: Adults) -> Mask:
    """Tells where the figure depends much on a migration that the fit has inferred. Real data err most there."""
    heavy = (adults.fit.probabilities["heavy migration"] > 0.5) | (
        abs(adults.fit.biases["migration"]) > _LARGE_ALLOWANCE
    )
    return heavy & np.isfinite(adults.fitted.value)


def likely_faults(adults: Adults, area: int) -> list[str]:
    probabilities = fault_probabilities(adults)
    return [name for name in probabilities if probabilities[name][area] >= LIKELY]


def diagnosis(adults: Adults, area: int) -> Iterator[Comment]:
    probabilities = {name: probability[area] for name, probability in fault_probabilities(adults).items()}
    likely = likely_faults(adults, area)
    if likely:
        yield Comment(_("The data point to {faults}.", faults=[FAULTS[name] for name in likely]))
    else:
        yield Comment(_("No single fault stands out in the data."))
    if "coverage" in likely:
        yield Comment(_("Migration spread evenly over all ages would look just like unequal coverage."))
    open_question = [name for name in LOOKALIKES if UNLIKELY < probabilities.get(name, 0) < LIKELY]
    pairs = {pair: adults.fit.probabilities[" or ".join(pair)][area] for pair in combinations(open_question, 2)}
    # Two faults stand in for each other if one of them is needed more surely than if they were independent.
    rivals = [
        pair
        for pair, either in pairs.items()
        if either >= LIKELY and 1 - either < 0.7 * (1 - probabilities[pair[0]]) * (1 - probabilities[pair[1]])
    ]
    if rivals:
        one, other = max(rivals, key=lambda pair: pairs[pair])
        text = _(
            "They show either {one} or {other}: the two cannot be told apart.", one=FAULTS[one], other=FAULTS[other]
        )
        yield Comment(text)
        open_question = [name for name in open_question if name not in (one, other)]
    if open_question:
        faults = [FAULTS[name] for name in open_question]
        yield Comment(
            _("The data can neither confirm nor rule out {faults:or}; the interval allows for that.", faults=faults)
        )
    if absent := [
        FAULTS[name] for name, probability in probabilities.items() if probability <= UNLIKELY and name in LOOKALIKES
    ]:
        yield Comment(_("There is no sign of {faults:or}.", faults=absent))
    yield Comment(_stability(adults, area))


def _stability(adults: Adults, area: int) -> Text:
    if adults.growth is not None:
        return _(
            "The age structure suggests growth of {rate:.1%} a year. With one census, a wrong growth rate, migration "
            "and a past change in fertility leave much the same trace, and cannot be told apart.",
            rate=adults.growth[area],
        )
    ledger = adults.counts.evidence.ledger
    growth = (log(from_age_up(ledger.second[area]) / from_age_up(ledger.first[area])) / ledger.years)[
        ledger.starts <= 60
    ]
    if not np.ptp(growth) <= WIDEST_STABLE_SPREAD:
        return _("The population is not stable: its age groups grow at different rates.")
    return _("The population is close to stable: its age groups grow at much the same rate.")


def faults_table(adults: Adults, area: int) -> Worksheet:
    probabilities, sizes = fault_probabilities(adults), {name: size[area] for name, size in adults.fit.sizes.items()}
    fitted = {
        "coverage": _("second census {change:+.1%}", change=np.expm1(sizes["coverage"])),
        "migration": _("{rate:+.1f} per 1,000 a year", rate=1000 * sizes["migration"]),
        "slope": _("{change:+.1%} per ten years of age", change=sizes["slope"]),
        "growth": _("{rate:+.1f} per 1,000 a year", rate=1000 * sizes["coverage"]),
    }
    return Worksheet(
        _("Faults that the data suggest"),
        [
            Column(_("Fault"), [_LABELS[name] for name in probabilities]),
            Column(_("Probability"), [probability[area] for probability in probabilities.values()], ".0%"),
            Column(_("Fitted size"), [fitted.get(name) for name in probabilities]),
        ],
        joined(
            _("Most faults start from even odds, so a probability near 50% means that the data say nothing about it."),
            _("The size of migration is net over all ages, and may hide opposite flows at different ages."),
        ),
        place="body",
    )


def patterns_chart(adults: Adults, explanation: Explanation, area: int) -> Chart:
    ages = adults.counts.evidence.ledger.cohorts.ages
    note = _(
        "Apparent completeness is the registered deaths over the people whom the cohorts lost. "
        "Sound data give a level line. Each curve is what this same population would show with one fault alone, of a "
        "typical size and in the direction to which the data lean."
    )
    return Chart(
        _("Apparent completeness by age, beside the pattern of each fault"),
        _("Cohorts of this age and over"),
        _("Apparent completeness"),
        [
            Points(ages, explanation.apparent, _("These data"), joined=True),
            *(Curve(ages, curve, _LABELS[name]) for name, curve in explanation.patterns.items()),
            ReferenceLine(adults.fitted.value[area], _("Joint fit")),
        ],
        note=note,
    )


def cohorts_table(adults: Adults, explanation: Explanation, area: int) -> Worksheet:
    evidence = adults.counts.evidence.of(slice(area, area + 1))
    ledger = evidence.ledger
    first, second = ledger.first[0] @ ledger.cohorts.at_first, ledger.second[0] @ ledger.cohorts.at_second
    counted = [Column(_("First census"), first, ",.0f", "P₁"), Column(_("Second census"), second, ",.0f", "P₂")]
    migrants = Column(_("Net migrants"), ledger.met(ledger.migrants[:, None])[0, 0], ",.0f", "M")
    return Worksheet(
        _("Balance of each cohort"),
        [
            Column(_("Youngest age at the start"), ledger.cohorts.ages, ".1f", "x"),
            *([] if evidence.one_census else counted),
            *([migrants] if evidence.migration_known else []),
            Column(_("People lost"), explanation.lost, ",.0f", "y"),
            Column(_("Registered deaths"), ledger.registered[0], ",.0f", "D"),
            Column(_("Ratio from this age up"), explanation.apparent, ".3f", "D(x+) / y(x+)"),
            Column(_("Weight in the fit"), explanation.weights, ".2f", "w"),
        ],
        joined(
            _("The last cohort is open. A negative weight serves to cancel a fault that the other cohorts share."),
            _("With one census, the balance is that of ten years at the fitted growth.")
            if evidence.one_census
            else None,
        ),
    )
