"""How often a test on Welch's statistic really rejects.

Let U ~ Beta(a, b) be the first sample's share of the two standardized sums of squares. It fixes the sample variance
ratio, and so the critical value; and given U, kT is Student's t with N = ν₁ + ν₂ degrees of freedom, non-central if
the means differ, where k² = N(U/P + (1 − U)/Q). The rate is the mean over U of that distribution's two tails.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special

from truetail.errors import UsageError
from truetail.model.function import Floats
from truetail.workflows.behrens_fisher.critical import critical_values, welch_df

Rule = Callable[[float, float, float, Floats], Floats]
"""A test's two-sided critical values, given alpha, df1, df2 and sample values of (s₁²/n₁)/(s₂²/n₂)."""

_TOLERANCE = 1e-9
_MAX_HALVINGS = 8
_MAX_NONCENTRALITY = 1e4
"""SciPy's non-central tail is slow past this, and then wrong."""


def welch_rule(alpha: float, df1: float, df2: float, ratio: Floats) -> Floats:
    return -special.stdtrit(welch_df(df1, df2, ratio), alpha / 2)


RULES: dict[str, Rule] = {"of Welch's test": welch_rule, "with the sample ratio": critical_values}
"""The second is the exact distribution, with the sample ratio in place of the true one."""


@dataclass(frozen=True)
class Experiment:
    """Two normal samples with σ₁²/σ₂² = variance_ratio, whose means differ by shift·σ₂."""

    n1: float
    n2: float
    variance_ratio: float
    shift: float = 0.0

    def rejection_rate(self, alpha: float, rule: Rule = welch_rule) -> float:
        """The size of a two-sided test, or its power if there is a shift, to about 9 digits."""
        noncentrality = abs(self.shift) / math.sqrt(self.variance_ratio / self.n1 + 1 / self.n2)
        with np.errstate(all="ignore"):
            rate = self._mean(alpha, rule, min(noncentrality, _MAX_NONCENTRALITY))
        # Power grows with the shift, so once it is 1 it stays so.
        if math.isnan(rate) or (noncentrality > _MAX_NONCENTRALITY and rate < 1 - _TOLERANCE):
            raise UsageError(f"the rate cannot be computed for a shift of {self.shift:g} at an alpha of {alpha:g}")
        return rate

    def _mean(self, alpha: float, rule: Rule, noncentrality: float) -> float:
        """The trapezoid rule in z = log(U/(1 − U)) − log(ν₁/ν₂), halving its step until two sums agree."""
        df1, df2 = self.n1 - 1, self.n2 - 1
        total_df = df1 + df2
        ratio = np.float64(self.variance_ratio) * (self.n2 / self.n1)

        def log_chance(z: Floats) -> Floats:
            """The density of z, over its greatest value."""
            first, second = df1 / total_df, df2 / total_df
            return -(df1 * np.log1p(second * np.expm1(-z)) + df2 * np.log1p(first * np.expm1(z))) / 2

        def sums(z: Floats) -> Floats:
            chance = np.exp(log_chance(z))
            k_squared = total_df * (np.exp(z) / (1 + 1 / ratio) + 1 / (1 + ratio)) / (df1 * np.exp(z) + df2)
            bound = np.sqrt(k_squared) * rule(alpha, df1, df2, ratio * np.exp(z))
            return np.array([(chance * _two_tails(bound, total_df, noncentrality)).sum(), chance.sum()])

        step = math.sqrt(2 / df1 + 2 / df2) / 2
        z = step * np.arange(-256, 257, dtype=np.float64)
        z = z[log_chance(z) > math.log(alpha) - 32]
        totals = sums(z)
        for _ in range(_MAX_HALVINGS):
            coarser, step = totals[0] / totals[1], step / 2
            totals += sums(z + step)
            z = np.concatenate([z, z + step])
            if abs((rate := totals[0] / totals[1]) - coarser) < _TOLERANCE * rate:
                return float(rate)
        return math.nan


def _two_tails(bound: Floats, df: float, noncentrality: float) -> Floats:
    if noncentrality < 1e-10:
        return 2 * special.stdtr(df, -bound)
    from scipy import stats  # half a second to import

    # t² is non-central F, whose one tail SciPy gives where the far tail of t itself comes back as NaN.
    return stats.ncf.sf(bound * bound, 1, df, noncentrality**2)
