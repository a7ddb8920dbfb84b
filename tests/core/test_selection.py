import numpy as np
import pytest

import truetail
from truetail.errors import UsageError
from truetail.inputs.drawing import draw
from truetail.inputs.ranges import Range
from truetail.inputs.selection import Selection
from truetail.model.batch import Batch
from truetail.model.catalogue import catalogue, find
from truetail.model.dtype import FLOAT32, FLOAT64
from truetail.truth import shipped


def drawn(*where, **options):
    return Batch.joined([part.make() for part in Selection(where=tuple(map(Range.parse, where)), **options).parts()])


@pytest.mark.parametrize("function", catalogue().values(), ids=catalogue())
def test_regions_are_valid_or_invalid_throughout_and_shipped(function):
    assert function.regions[0].name == "everyday"
    for region in function.regions:
        assert len(shipped.table(function).region(region.name))
        for dtype in (FLOAT64, FLOAT32) if not region.fixed else ():
            assert (draw(function, region, 100, 1, dtype=dtype).valid() == (region.name != "invalid")).all()


def test_everyday_is_as_the_docs_say():
    x, df = drawn(functions=("t.cdf",), regions=("everyday",), samples=5000).columns
    assert abs(x).max() <= 10 and df.min() >= 1 and df.max() <= 1000
    p, _ = drawn(functions=("t.ppf",), regions=("everyday",), samples=5000).columns
    assert 1e-6 <= p.min() < 1e-5 and 1 - 1e-5 < p.max() <= 1 - 1e-6


@pytest.mark.parametrize("samples", [1, 7, 500, 20_001])
def test_samples_is_the_count_for_each_function(samples):
    assert len(drawn(functions=("betainc",), samples=samples)) == samples


def test_a_seed_gives_its_own_requests_every_time():
    one, again, other = (
        drawn(functions=("gamma",), regions=("everyday",), samples=600, seed=s).lines() for s in (1, 1, 2)
    )
    assert one == again and len(set(one)) == 600 and not set(one) & set(other)


def test_where_covers_its_range_by_size_and_by_magnitude():
    x, df = drawn("x=-6..6", "df=2..1e9", functions=("t.cdf",)).columns
    assert (x.min(), x.max(), df.min(), df.max()) == (-6, 6, 2, 1e9)
    assert np.histogram(x, 12)[0].min() > 10 and np.histogram(np.log10(df), 9)[0].min() > 10
    assert (abs(x) < 1e-8).sum() > 10


def test_where_on_the_shapes_still_finds_the_bulk():
    a, b, x = drawn("a=1e6..1e7", "b=1e6", functions=("betainc",)).columns
    assert (abs(x - a / (a + b)) < 0.01).all()


def test_integer_and_float32_stay_within_the_range():
    x, df = drawn("x=0.1..0.3", "df=0.5..9.5", functions=("t.cdf",), integer=("df",), dtype=FLOAT32).columns
    assert set(df) == set(range(1, 10))
    assert (x == x.astype(np.float32)).all() and x.min() >= 0.1 and x.max() <= 0.3


def test_an_open_range_of_floats_is_covered_with_finite_ones():
    x, df = drawn("x=0..1", "df=1..inf", functions=("t.cdf",), dtype=FLOAT32).columns
    assert 0 < np.isinf(df).mean() < 0.05 and (x == 0).mean() < 0.05 and df[np.isfinite(df)].max() > 1e38


def test_samples_in_a_range_are_varied_and_of_ordinary_size():
    first, second = drawn("first=0..1", "second=0..inf", functions=("welch.p",), samples=200).columns
    assert all(min(sample) >= 0 and max(sample) <= 1 for sample in first) and len(set(map(max, first))) > 190
    assert all(0 <= min(sample) < max(sample) < 1e5 for sample in second)


def test_without_f_a_range_picks_the_functions_whose_domain_it_meets():
    names = [function.name for function in Selection(where=(Range.parse("x=2..6"),)).chosen()]
    assert "t.cdf" in names and "betainc" not in names


def test_float32_keeps_far_tails_finite():
    x = draw(find("t.cdf"), find("t.cdf").region("tails"), 500, 0, dtype=FLOAT32).column("x")
    assert np.isfinite(x.astype(np.float32)).all() and abs(x).max() > 1e35


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"functions": "t.cdff"}, "Did you mean 't.cdf'"),
        ({"regions": "tail"}, "Did you mean 'tails'"),
        ({"functions": "t.cdf", "where": {"dof": 3}}, "Did you mean 'df'"),
        ({"functions": "t.cdf", "where": {"df": (-3, 0)}}, "outside the domain of df"),
        ({"functions": "t.cdf", "where": {"df": (5, 2)}}, "is empty"),
        ({"functions": "t.cdf", "where": {"df": (1.2, 1.8)}, "integer": "df"}, "no whole number"),
        ({"samples": 0}, "--samples must be"),
        ({"samples": 1e3}, "whole number"),
        ({"where": ["df=3"]}, "where must map"),
        ({"functions": "betainc", "where": {"a": np.inf}}, "betainc: .* and finite"),
        ({"function": "t.cdf"}, "Did you mean 'functions'"),
    ],
)
def test_a_bad_selection_names_its_cause(options, complaint):
    with pytest.raises(UsageError, match=complaint):
        truetail.cases(**options)
