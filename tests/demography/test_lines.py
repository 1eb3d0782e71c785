import numpy as np
import pytest

from cabalidad.demography import lines
from cabalidad.demography.roots import falling_root
from cabalidad.demography.summaries import age_runs, summarise


@pytest.fixture(scope="module")
def clouds():
    random = np.random.default_rng(1)
    x = random.uniform(size=(200, 11))
    return x, 1 + 2 * x + random.normal(0, 0.2, x.shape)


@pytest.mark.parametrize("fit", ["sd_ratio", "ols", "orthogonal", "resistant", "wald"])
def test_points_on_a_line_give_that_line_whatever_the_leading_axes(fit):
    x, slopes = np.arange(9.0) ** 2, np.array([[0.5, 1], [2, 3]])
    line = lines.fit_line(x, 4 + slopes[..., None] * x, fit)
    assert line.slope == pytest.approx(slopes)
    assert line.intercept == pytest.approx(4)
    assert np.isnan(lines.fit_line(np.zeros(9), x, fit).slope)


def test_the_orthogonal_line_is_the_first_principal_axis(clouds):
    x, y = (axis[0] for axis in clouds)
    run, rise = np.linalg.eigh(np.cov(x, y)).eigenvectors[:, -1]
    assert lines.orthogonal(x, y).slope == pytest.approx(rise / run)


def test_the_resistant_line_evens_the_medians_of_the_outer_thirds(clouds):
    x, y = clouds
    residuals = np.take_along_axis(y - lines.resistant(x, y).at(x), x.argsort(), -1)
    assert np.median(residuals[:, :4], -1) == pytest.approx(np.median(residuals[:, -4:], -1), abs=1e-7)


def test_a_falling_cloud_has_no_sd_ratio_line(clouds):
    x, y = clouds
    assert np.isnan(lines.sd_ratio(x, -y).slope).all()


def test_summaries_agree_with_numpy(clouds):
    values = clouds[1][:, :10]
    lower, median, upper = np.quantile(values, [0.25, 0.5, 0.75], axis=-1)
    assert summarise(values) == pytest.approx(median)
    assert summarise(values, "trimean") == pytest.approx((lower + 2 * median + upper) / 4)
    assert np.isnan(summarise(np.array([1, np.nan, 2, 3])))


def test_runs_go_from_the_longest_and_youngest():
    ages = np.arange(5, 85, 5)
    runs = [(ages[run][0], ages[run][-1]) for run in age_runs(ages)]
    assert (len(runs), runs[:3], runs[-1]) == (21, [(15, 75), (15, 70), (20, 75)], (40, 75))


def test_roots_are_found_within_the_bounds_and_not_beyond():
    cubes = np.array([-8, 0, 0.001, 27, 500, -500, np.nan])
    roots = falling_root(lambda x, rows: cubes[rows] - x**3, np.ones(7), 0.1, -5, 5)
    assert roots == pytest.approx([-2, 0, 0.1, 3, np.nan, np.nan, np.nan], abs=1e-5, nan_ok=True)


def test_the_root_finder_may_start_from_two_guesses():
    """The secant through two points of a straight line is its root, so the third evaluation only confirms it."""
    tried = []

    def line(x, _rows):
        tried.append(x.item())
        return 7 - 2 * x

    assert falling_root(line, np.ones(1), 1, -10, 10, before=np.zeros(1)) == [3.5]
    assert tried == [0, 1, 3.5]
