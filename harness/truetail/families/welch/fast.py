"""Welch's test. Two groups with no variance at all are declined."""

from collections.abc import Callable
from functools import partial

import numpy as np

from truetail.families.student import fast as student
from truetail.families.welch.moments import Group, Moments
from truetail.model.function import Column, Floats, Route
from truetail.numerics.fast.arithmetic.pairs import EPS, ONE, Pair, exact_sum
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.estimates import Estimate
from truetail.numerics.fast.incomplete_beta.slopes import tail_slopes
from truetail.numerics.fast.incomplete_beta.tails import tails

_ROUNDING = 16 * EPS
"""The relative error of t, of df and of the standard error."""
_TAIL = ONE / Pair.of(np.array([40.0]))
"""Each tail of a 95% interval."""
_DOUBLES = 1e-14
"""The relative error of a few operations in plain doubles."""


class _Test:
    """The test on each row. `shares` are the groups' parts of the variance, and `level` marks the rows with t = 0."""

    def __init__(self, *columns: Column) -> None:
        moments = Moments.of(*columns)
        self.groups, self.difference = moments.groups, moments.difference
        variance = self.groups[0].spread + self.groups[1].spread
        self.shares = [group.spread / variance for group in self.groups]
        first, second = (
            share * share / Wide.of(exact_sum(group.count, -1.0))
            for share, group in zip(self.shares, self.groups, strict=True)
        )
        self.df = (Wide.of(np.ones(len(columns[0]))) / (first + second)).pair()
        self.standard_error = variance.sqrt()
        self.t = self.difference / self.standard_error
        self.defined = (variance.mantissa.hi > 0) & np.isfinite(self.df.hi + self.t.mantissa.hi)
        self.level = self.defined & (self.t.mantissa.hi == 0)

    def rounded(self, value: Wide) -> Estimate:
        return Estimate.of(value, np.where(self.defined, _ROUNDING, np.inf))

    def both_tails(self) -> Estimate:
        kernel, point, _, _ = student.located(self.t.where(~self.level, Wide.of(np.ones(1))), self.df)
        both = tails(kernel, point)
        # A tail magnifies the errors of t and df about as many times as its logarithm is large.
        both.direct.error[:] += np.where(self.defined, 1.5 * _ROUNDING * (2 - both.direct.rough_log()), np.inf)
        return both.value(upper=False).exactly(self.level, 1.0)

    def one_tail(self, side: int) -> Estimate:
        return self.both_tails().scaled(0.5).complement(side * self.t.mantissa.hi < 0).exactly(self.level, 0.5)

    def critical(self) -> Estimate:
        return student.magnitude(_TAIL[np.zeros(len(self.df), dtype=int)], self.df)

    def limit(self, side: int) -> Estimate:
        critical = self.critical().scaled(side)
        margin = critical.value * self.standard_error
        value = self.difference + margin
        magnified = 1 + np.abs((margin / value).rough())
        return Estimate.of(value, np.where(self.defined, (critical.error + 4 * _ROUNDING) * magnified, np.inf))

    def sensitivity(self, in_difference: Floats, in_variance: Floats, in_df: Floats, noise: Floats) -> Floats:
        """log Σ|xᵢ ∂f/∂xᵢ| by the chain rule, where `noise` is the error of `in_df`.

        The derivatives are with respect to the difference in standard errors, log variance and log df.
        """
        total, error = np.zeros(len(in_df)), np.zeros(len(in_df))
        shares = [share.rough() for share in self.shares]
        weights = [self.df.hi * share / (group.count - 1) for share, group in zip(shares, self.groups, strict=True)]
        for i, (sign, group) in enumerate(zip((1, -1), self.groups, strict=True)):
            df_in_share = 2 * shares[1 - i] * (weights[1 - i] - weights[i])
            in_share = in_variance + in_df * df_in_share
            doubt = np.abs(in_variance) + 2 * shares[1 - i] * np.abs(in_df) * (weights[0] + weights[1])
            doubt = _DOUBLES * doubt + noise * np.abs(df_in_share)
            size, slip = self._over_values(group, shares[i], sign * in_difference, in_share, doubt)
            total, error = total + size, error + slip
        return np.where((error < 3e-5 * total) & (total > 1e-290) & self.defined, np.log(total), np.nan)

    def _over_values(
        self, group: Group, share: Floats, in_mean: Floats, in_share: Floats, doubt: Floats
    ) -> tuple[Floats, Floats]:
        """One group's part of Σ|xᵢ ∂f/∂xᵢ|, and its error. `doubt` is the error of the derivative `in_share`."""
        if group.values is None:
            of_mean = np.abs((group.mean / self.standard_error).rough() * in_mean)
            return of_mean + np.abs(2 * share * in_share), 2 * share * doubt
        count = group.count.astype(int)
        row = np.repeat(np.arange(len(count)), count)
        unit, n = self.standard_error[row], group.count[row]
        values, centre = Wide.of(group.values), Wide(-group.mean.mantissa, group.mean.exponent)[row]
        x = (values / unit).rough()
        of_mean, rate = x * in_mean[row] / n, 2 * x * ((values + centre) / unit).rough() / (n * (n - 1))
        sizes = np.abs(of_mean + rate * in_share[row])
        slips = _DOUBLES * np.abs(of_mean) + np.abs(rate) * doubt[row]
        return np.bincount(row, sizes).astype(float), np.bincount(row, slips).astype(float)


def _of_t(test: _Test) -> Floats:
    zero = np.zeros(len(test.df))
    return test.sensitivity(zero + 1, -test.t.rough() / 2, zero, zero)


def _of_df(test: _Test) -> Floats:
    zero = np.zeros(len(test.df))
    return test.sensitivity(zero, zero, test.df.hi, zero)


def _of_tail(test: _Test, count: int) -> Floats:
    """For a p-value of `count` tails. The derivatives are taken in units of the density, which is kernel/|t|."""
    t, found = test.t.rough(), tail_slopes(student.located(test.t, test.df))
    unit = t / (2 * found.in_odds)
    size = test.sensitivity(np.ones(len(t)), -t / 2, -unit * found.terms[1], np.abs(unit) * found.noise)
    return size + found.tails.kernel.rough_log() + np.log(count / np.abs(t))


def _of_limit(test: _Test, side: int) -> Floats:
    """For an end of the interval. The derivatives are taken in units of the standard error."""
    critical = test.critical().value
    margin, found = side * critical.rough(), tail_slopes(student.located(critical, test.df))
    unit = margin / (2 * found.in_odds)
    size = test.sensitivity(np.ones(len(margin)), margin / 2, unit * found.terms[1], np.abs(unit) * found.noise)
    return size + test.standard_error.rough_log()


_FORMULAS: dict[str, tuple[Callable[[_Test], Estimate], Callable[[_Test], Floats]]] = {
    "welch.t": (lambda test: test.rounded(test.t).exactly(test.level, 0.0), _of_t),
    "welch.df": (lambda test: test.rounded(Wide.of(test.df)), _of_df),
    "welch.p": (_Test.both_tails, partial(_of_tail, count=2)),
    "welch.p_less": (partial(_Test.one_tail, side=-1), partial(_of_tail, count=1)),
    "welch.p_greater": (partial(_Test.one_tail, side=1), partial(_of_tail, count=1)),
    "welch.ci_low": (partial(_Test.limit, side=-1), partial(_of_limit, side=-1)),
    "welch.ci_high": (partial(_Test.limit, side=1), partial(_of_limit, side=1)),
    "welch.p_from_stats": (_Test.both_tails, partial(_of_tail, count=2)),
}


def _of_columns(formula: Callable[[_Test], Estimate | Floats], *columns: Column) -> Estimate | Floats:
    return formula(_Test(*columns))


ROUTES = {
    name: Route(partial(_of_columns, value), partial(_of_columns, slope)) for name, (value, slope) in _FORMULAS.items()
}
