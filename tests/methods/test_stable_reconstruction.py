"""preston_coale and three_life_tables on an exactly stable population under Makeham's law."""

import numpy as np
import pytest

from tests.methods.two_census.populations import run, women
from tests.support import checks_of, figure, figures, stable_tables


def stable(method, completeness):
    population, deaths, _e5 = stable_tables(rate=0.025, completeness=completeness)
    settings = f"[methods.{method}]\ngrowth_rate = 0.025"
    return run({"population": population, "deaths": deaths}, method, settings=settings)


def test_preston_coale_finds_completeness_and_its_shifted_ratio_does_not():
    analysis = stable("preston_coale", 0.7)
    assert figure(analysis, "preston_coale", "completeness") == pytest.approx(0.7, abs=0.005)
    assert checks_of(analysis, "preston_coale") <= {"outside_model"}
    shifted, over_stable = (
        figures(analysis, "preston_coale", name)["value"].to_numpy()[:12]
        for name in ("shifted_ratio", "shifted_ratio_stable")
    )
    assert (shifted < 0.62).all()
    assert over_stable == pytest.approx(shifted, rel=0.005)  # this census is itself the stable population


def test_preston_coale_is_doubted_when_fertility_has_fallen():
    assert "ratios_drift" in checks_of(run(women()[0], "preston_coale"), "preston_coale")


@pytest.mark.parametrize("completeness", [1, 0.7])
def test_missing_deaths_lift_only_the_curve_from_the_rates(completeness):
    analysis = stable("three_life_tables", completeness)
    ages = np.arange(10, 65, 5)
    hazard = 0.002 * ages + 0.00005 / 0.095 * np.exp(0.095 * ages)
    truth = np.exp(hazard[0] - hazard)
    for curve, expected in (("lx_population", truth), ("lx_deaths", truth), ("lx_rates", truth**completeness)):
        found = figures(analysis, "three_life_tables", curve)["value"].to_numpy()[: len(ages)]
        assert found == pytest.approx(expected, abs=0.005), curve
