"""Whether a printed number is a statistic of some data, and how easily one more datum would be so by chance."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from functools import cached_property

import numpy as np

from truetail.model.function import Floats

ORDER_STATISTICS = ("median", "minimum", "maximum")
"""One more datum often equals one of these, so they are no sign of a summary by themselves."""


@dataclass(frozen=True)
class Printed:
    value: float
    unit: float
    """The value of its last printed place: 0.01 for `4.92`."""

    @classmethod
    def of(cls, value: float, text: str) -> "Printed":
        try:
            return cls(value, 10.0 ** min(300, int(Decimal(text).as_tuple().exponent)))
        except (InvalidOperation, ValueError):  # a hexadecimal float
            return cls(value, 0.0)

    def rounds(self, exact: float) -> bool:
        return abs(self.value - exact) <= 0.5000001 * self.unit + 1e-13 * abs(self.value)


@dataclass(frozen=True, eq=False)
class Data:
    numbers: Floats
    unit: float
    """The value of the finest last place among them."""

    @cached_property
    def statistics(self) -> dict[str, float]:
        x, n = self.numbers, len(self.numbers)
        variance = x.var(ddof=1)
        return {
            "mean": x.mean(),
            "sum": x.sum(),
            "standard deviation": np.sqrt(variance),
            "variance": variance,
            "standard error": np.sqrt(variance / n),
            "population's standard deviation": x.std(),
            "population's variance": x.var(),
            "count": n,
            **dict(zip(ORDER_STATISTICS, (np.median(x), x.min(), x.max()), strict=True)),
        }

    def chance(self, cell: Printed, name: str, exact: float) -> float | None:
        """Roughly how likely a further datum is to match this statistic as well as `cell` does. None if it does not."""
        # A whole number below 3 is the rounding of nearly any deviation or p-value.
        vague = cell.unit == 1 and abs(cell.value) < 3 and name != "mean"
        equal = math.isclose(cell.value, exact, rel_tol=1e-12)
        # Some people cut digits off instead of rounding.
        cut_off = cell.unit < self.unit and 0 < math.copysign(1, cell.value) * (exact - cell.value) < cell.unit
        if not equal and (vague or name == "count" or not (cell.rounds(exact) or cut_off)):
            return None
        # Spreadsheets show 5.00 as 5, so the cell is credited with the data's decimals if it is right to those.
        unit = min(cell.unit, self.unit) if Printed(cell.value, self.unit).rounds(exact) else cell.unit
        # The chance is the width of the last place times the density of the data there, or the share of equal data.
        spread = max(self.statistics["standard deviation"], self.unit, 1e-300)
        z = min(1e6, abs(cell.value - self.statistics["mean"]) / spread)
        density = 0.375 / spread * (1 + z * z / 4) ** -2.5  # Student's, with 4 degrees of freedom: data have outliers
        chance = max(unit * density, float(np.mean(self.numbers == cell.value)))
        if name != "mean":
            return min(1.0, 5 * chance)  # a datum could match any of about five such statistics
        # An exact match is n times less likely: only one mean in n has no more decimals than its data.
        return chance / len(self.numbers) if equal and unit == self.unit and np.ptp(self.numbers) else chance


def comparisons(first: Data, second: Data) -> Sequence[tuple[str, float]]:
    """What people compute from both samples: the difference, and t, df and p of the three t-tests."""
    from scipy.special import stdtr

    m, n = len(first.numbers), len(second.numbers)
    u, v = first.statistics["variance"], second.statistics["variance"]
    difference = first.statistics["mean"] - second.statistics["mean"]
    welch_df = (u / m + v / n) ** 2 / ((u / m) ** 2 / (m - 1) + (v / n) ** 2 / (n - 1))
    tests = [(u / m + v / n, welch_df), (((m - 1) * u + (n - 1) * v) / (m + n - 2) * (1 / m + 1 / n), m + n - 2)]
    if m == n:
        tests.append(((first.numbers - second.numbers).var(ddof=1) / n, n - 1))
    found = [("difference of the means", sign * difference) for sign in (1, -1)]
    for variance, df in tests:
        t = abs(difference) / np.sqrt(variance)
        tail = stdtr(df, -t)
        found += [("p-value", 2 * tail), ("p-value", tail), ("t statistic", t), ("t statistic", -t)]
    return found
