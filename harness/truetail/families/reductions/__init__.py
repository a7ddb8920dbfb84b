"""Functions of one list of values. The variances are those of Python's `statistics`."""

from collections.abc import Callable
from functools import partial
from math import inf, isinf
from typing import Any

from flint import arb

from truetail.families._builder.table import Entry, entry, tabulated
from truetail.families.reductions import fast, reference, regions
from truetail.families.reductions.reference import Sample
from truetail.model.draws import REPORTED
from truetail.model.function import LARGEST, Argument, Route
from truetail.model.law_kinds import equal, in_range
from truetail.model.regions import of_samples

ORDER = 1500

_Formula = Callable[[Any], Any]
_ANY = (Argument(-inf, inf, name="values", sample=True, fewest=0),)
_SOME = (Argument(-inf, inf, name="values", sample=True),)


def _infinite_sum(values: Sample) -> float | None:
    return sum(filter(isinf, values)) or None


def _negated(domain: Any, args: Any) -> Any:
    return args, (tuple(-x for x in args[0]),)


def _over_count(formula: _Formula) -> _Formula:
    return lambda values: formula(values) / len(values)


def _routes(value: _Formula, sensitivity: _Formula, in_arb: _Formula) -> tuple[Route, Route]:
    """The reference and the fast route. The reference's sensitivity is quick, and serves both."""
    return Route(value, sensitivity), Route(in_arb, lambda balls: arb(sensitivity(tuple(map(float, balls)))))


def _spreads(prefix: str, lost: int, divisor: str) -> tuple[Entry, Entry]:
    """`lost` is the number of degrees of freedom that the mean takes."""
    values, name = (Argument(name="values", sample=True, fewest=1 + lost),), f"{prefix}variance"
    variance = _routes(*(partial(f, lost) for f in (reference.variance, reference.of_variance, fast.variance)))
    stdev = _routes(*(partial(f, lost) for f in (reference.stdev, reference.of_stdev, fast.stdev)))
    return (
        entry(name, f"Σ(x − mean)² / {divisor}", values, *variance, regions=of_samples(values, regions.OF_VARIANCE)),
        entry(f"{prefix}stdev", f"the square root of {name}", values, *stdev, regions=of_samples(values)),
    )


_SUM: tuple[_Formula, ...] = (reference.total, reference.of_total, fast.total)
FUNCTIONS = tabulated(
    "reductions",
    entry("sum", "Σx", _ANY, *_routes(*_SUM), special=_infinite_sum, regions=of_samples(_ANY)),
    entry("mean", "Σx / n", _SOME, *_routes(*map(_over_count, _SUM)), special=_infinite_sum, regions=of_samples(_SOME)),
    entry(
        "l2norm",
        "√Σx²",
        _ANY,
        *_routes(reference.l2norm, reference.l2norm, fast.l2norm),
        special=lambda values: inf if any(map(isinf, values)) else None,
        regions=of_samples(_ANY),
    ),
    entry(
        "logsumexp",
        "log Σeˣ",
        _ANY,
        Route(reference.logsumexp, reference.of_logsumexp),
        Route(fast.logsumexp, fast.of_logsumexp),
        special=lambda values: top if isinf(top := max(values, default=-inf)) else None,
        regions=(*of_samples(_ANY, regions.OF_LOGSUMEXP), REPORTED),
    ),
    laws=(
        *(
            equal("symmetry", "it changes its sign with the values", name, name, _negated, sign=-1)
            for name in ("sum", "mean")
        ),
        in_range("l2norm", "it is at least 0", lambda values: (0, inf)),
        in_range("logsumexp", "it is at least the greatest value", lambda values: (min(max(values), LARGEST), inf)),
    ),
) + tabulated(
    "reductions",
    *_spreads("", 1, "(n − 1)"),
    *_spreads("p", 0, "n"),
    # With an infinite value the truth is NaN. Python's `statistics` gives that infinity.
    conventions=lambda values: (inf, *filter(isinf, values)) if any(map(isinf, values)) else (),
    laws=tuple(
        in_range(name, "it is at least 0", lambda values: (0, inf))
        for name in ("variance", "stdev", "pvariance", "pstdev")
    ),
)
