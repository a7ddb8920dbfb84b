"""`bf size`: rates and heat maps."""

import itertools
import math

import numpy as np
import pytest
from matplotlib.contour import ContourSet
from matplotlib.image import imread
from scipy import stats

from truetail.cli.bf import SAMPLE_RATIO_WARNING
from truetail.errors import UsageError
from truetail.workflows.behrens_fisher import heat_maps
from truetail.workflows.behrens_fisher.critical import critical_values
from truetail.workflows.behrens_fisher.size import Experiment

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    ("n1", "n2", "variance_ratio", "size"),
    [
        (10, 10, 1, 0.048550),
        (10, 10, 2, 0.049111),
        (10, 10, 4, 0.050170),
        (10, 10, 8, 0.050797),
        (3, 30, 1, 0.076267),
        (2, 30, 1, 0.124999),
    ],
)
def test_check_values(n1, n2, variance_ratio, size):
    assert round(Experiment(n1, n2, variance_ratio).rejection_rate(0.05), 6) == size
    assert round(Experiment(n2, n1, 1 / variance_ratio).rejection_rate(0.05), 6) == size


def test_the_sample_ratio_can_do_worse_than_welch():
    assert round(Experiment(3, 30, 1).rejection_rate(0.05, critical_values), 3) == 0.091


@pytest.mark.parametrize("alpha", [1e-30, 0.05, 0.9])
@pytest.mark.parametrize(("n1", "n2", "variance_ratio"), [(2, 2, 1), (2, 10**9, 1e-3), (7, 3, 1e6), (10**9, 10**9, 2)])
def test_the_critical_value_of_the_true_ratio_has_the_nominal_size(n1, n2, variance_ratio, alpha):
    def rule(alpha, df1, df2, sample_ratio):
        return critical_values(alpha, df1, df2, variance_ratio * n2 / n1)

    assert Experiment(n1, n2, variance_ratio).rejection_rate(alpha, rule) == pytest.approx(alpha, rel=1e-8, abs=0)


def test_with_one_constant_sample_the_power_is_the_one_sample_tests():
    # R: power.t.test(n = 8, delta = 1, type = "one.sample", strict = TRUE)
    assert Experiment(5, 8, 0, shift=-1).rejection_rate(0.05) == pytest.approx(0.68083395821, rel=1e-8)


@pytest.mark.parametrize(("n1", "n2", "variance_ratio", "shift"), [(3, 12, 2, 0), (15, 15, 4, 1), (2, 6, 0.25, -2)])
def test_simulated_tests_reject_as_often(n1, n2, variance_ratio, shift):
    rng, count = np.random.default_rng(3), 200_000
    first, second = rng.normal(shift, math.sqrt(variance_ratio), (count, n1)), rng.normal(0, 1, (count, n2))
    share = (stats.ttest_ind(first, second, axis=1, equal_var=False).pvalue < 0.05).mean()
    rate = Experiment(n1, n2, variance_ratio, shift).rejection_rate(0.05)
    assert abs(share - rate) < 4 * math.sqrt(rate * (1 - rate) / count)


def test_power_runs_from_the_size_to_one():
    assert Experiment(10, 10, 4, 1e-8).rejection_rate(0.05) == pytest.approx(0.050170, abs=5e-7)
    assert Experiment(10, 10, 4, 1e300).rejection_rate(0.05) == pytest.approx(1, abs=1e-12)


def test_a_power_that_cannot_be_computed_is_refused():
    with pytest.raises(UsageError, match="cannot be computed"):
        Experiment(2, 2, 0, 1e5).rejection_rate(1e-6)


def test_the_command_prints_size_or_power(cli):
    size, power = cli("bf", "size", 3, 30, 1).stdout, cli("bf", "size", 15, 15, 4, "--shift", -1).stdout
    assert size.startswith("real size of Welch's test        0.076267\nreal size with the sample ratio  0.09")
    assert power.startswith("power of Welch's test        0.3787")
    assert SAMPLE_RATIO_WARNING in " ".join(size.split())


def test_with_no_sizes_it_writes_the_heat_maps(cli, tmp_path):
    done = cli("bf", "size")
    assert done.stdout.split() == ["reports/latest/size-by-samples.png", "reports/latest/size-by-ratio.png"]
    for path in done.stdout.split():
        red, _, blue, _ = imread(tmp_path / path).reshape(-1, 4).T
        assert (red - blue > 0.2).mean() > 0.05
        assert (blue - red > 0.2).mean() > 0.03


def test_a_map_has_its_zero_contour_and_labels_that_do_not_overlap():
    sizes = heat_maps.N1._replace(values=(2, 10, 60))
    figure = heat_maps.draw(heat_maps.RATIO, sizes, heat_maps.BY_RATIO, 0.05, lambda amount: None)
    errors = figure.axes[0].collections[0].get_array()
    assert errors[1, heat_maps.RATIO.values.index(4)] == pytest.approx(100 * (0.050170 / 0.05 - 1), abs=1e-3)
    figure.draw_without_rendering()
    panels = figure.axes[:6]
    assert all(axes.get_xlabel() and axes.get_ylabel() and axes.get_title() for axes in panels)
    boxes = [artist.get_tightbbox() for artist in (*figure.axes, *figure.legends, *figure.texts)]
    assert not any(one.overlaps(other) for one, other in itertools.combinations(boxes, 2))
    (contour,) = (child for child in panels[0].get_children() if isinstance(child, ContourSet))
    low, high = sorted(ratio for ratio, n in np.exp(contour.get_paths()[0].vertices) if round(n, 6) == 10)
    assert 2 < high < 4
    assert low == pytest.approx(1 / high)
