"""Two-sided critical values of the exact distribution: one from the truth, or many at once in doubles.

With A = x²/P, B = x²/Q and α = A/(1 + A), β = B/(1 + B), Craig's form of the normal tail gives
P(|T| > x) = (1 + A)^(−a) (1 + B)^(−b) (2/π) ∫₀^∞ (1 + αt²)^(−a) (1 + βt²)^(−b) dt/(1 + t²).
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from truetail.errors import UsageError
from truetail.model.function import Floats
from truetail.model.request import Request
from truetail.numerals import format_number
from truetail.truth.exact import evaluate

_DFS = (*range(1, 31), 40, 60, 120)
_RATIOS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.95, 1)
AXES = {"df1": _DFS, "df2": _DFS, "ratio": _RATIOS, "alpha": (0.1, 0.05, 0.025, 0.01, 0.005, 0.001)}
"""The columns of the table, with their usual values."""
_ROWS_AT_ONCE = 48  # the arrays of one block stay in the processor's cache

LEAST_ALPHA, MOST_ALPHA = 1e-30, 0.9
LEAST_DF, MOST_DF = 1, 1e15
"""Within these bounds the fixed rule below is good to 12 digits. Other values come from the truth, one by one."""

# The trapezoid rule in u, with t = unit·sinh(u). The integrand falls at least as fast as t⁻³.
_STEP = 1 / 8
_U = np.arange(0, 21, _STEP)
_SQUARES = np.sinh(_U) ** 2
_WEIGHTS = 2 / np.pi * _STEP * np.cosh(_U) * np.where(_U == 0, 0.5, 1)

_MAX_STEPS = 20
_LAST_STEP = 1e-7
"""Newton's method leaves about the square of this."""


def look_up(n1: int, n2: int, sd1: float, sd2: float, alpha: float) -> str:
    """The exact critical value beside Welch's, as two lines of text."""
    if sd1 == sd2 == 0:
        raise UsageError("SD1 and SD2 are both 0, so Welch's statistic has no distribution")
    with np.errstate(all="ignore"):  # the ratio may be 0 or infinite
        ratio = (np.float64(sd1) / sd2) ** 2 * (n2 / n1)
        df = welch_df(n1 - 1, n2 - 1, ratio)
    exact, welch = true_critical_value("bf", alpha, n1 - 1, n2 - 1, ratio), true_critical_value("t", alpha, df)
    return (
        f"exact critical value    {exact:<14.12g}  df {n1 - 1} and {n2 - 1}, ratio {ratio:.6g}\n"
        f"Welch's critical value  {welch:<14.12g}  df {df:.6g}"
    )


def table_text(axes: Sequence[Sequence[float]], advance: Callable[[float], None]) -> Iterator[str]:
    """The table as CSV, for these values of the `AXES`. `advance` hears how many rows are done."""
    yield f"{','.join(AXES)},critical\n"
    rows = product(*axes)
    while block := list(islice(rows, _ROWS_AT_ONCE)):
        df1, df2, ratio, alpha = np.array(block, dtype=float).T
        for row, value in zip(block, critical_values(alpha, df1, df2, ratio), strict=True):
            yield f"{','.join(map(format_number, row))},{value:.12g}\n"
        advance(len(block))


def welch_df(df1: float, df2: float, ratio: Any) -> Any:
    """Welch and Satterthwaite's degrees of freedom, for one ratio (s₁²/n₁)/(s₂²/n₂) or an array of them."""
    return 1 / ((1 + 1 / ratio) ** -2 / df1 + (1 + ratio) ** -2 / df2)


def true_critical_value(distribution: str, alpha: float, *parameters: float) -> float:
    """The x at which P(|T| > x) = alpha, rounded from the truth."""
    request = Request(f"{distribution}.isf", tuple(map(float, (alpha / 2, *parameters))))
    if (value := evaluate(request, 18)) is None:
        raise UsageError(f"no truth could be found for '{request}'")
    return float(value)


def critical_values(alpha: ArrayLike, df1: ArrayLike, df2: ArrayLike, ratio: ArrayLike) -> Floats:
    """The x at which P(|T| > x) = alpha, for valid arguments that broadcast to one dimension."""
    rows = np.array(np.broadcast_arrays(alpha, df1, df2, ratio), dtype=float).reshape(4, -1)
    ordinary = (rows[0] >= LEAST_ALPHA) & (rows[0] <= MOST_ALPHA)
    ordinary &= ((rows[1:3] >= LEAST_DF) & (rows[1:3] <= MOST_DF)).all(axis=0)
    values = np.full(rows.shape[1], np.nan)
    with np.errstate(all="ignore"):
        values[ordinary] = _newton(*rows[:, ordinary])
    for row in np.flatnonzero(np.isnan(values)):
        values[row] = true_critical_value("bf", *rows[:, row])
    return values


def _newton(alpha: Floats, df1: Floats, df2: Floats, ratio: Floats) -> Floats:
    """On log(−log P(|T| > x)) against log x, which is nearly straight. NaN where it does not converge."""
    shapes = np.stack([df1, df2]) / 2
    scales = np.stack([df1 * (1 + 1 / ratio), df2 * (1 + ratio)])
    target = -np.log(alpha)
    # Neither (1 + A)^(−a) nor (1 + B)^(−b) can be less than alpha.
    x = np.sqrt((scales * np.expm1(target / shapes)).min(axis=0))
    moving = np.arange(len(x))
    for _ in range(_MAX_STEPS):
        depth, slope = _depth(x[moving], shapes[:, moving], scales[:, moving])
        step = np.log(target[moving] / depth) * depth / slope
        x[moving] *= np.exp(step)
        moving = moving[np.abs(step) > _LAST_STEP]
        if not len(moving):
            break
    x[moving] = np.nan
    return x


def _depth(x: Floats, shapes: Floats, scales: Floats) -> tuple[Floats, Floats]:
    """−log P(|T| > x), and its derivative in log x."""
    loads = x * x / scales
    curves = loads / (1 + loads)
    rates = shapes * curves
    unit = 1 / np.sqrt(1 + rates.sum(axis=0))
    squares = np.outer(unit * unit, _SQUARES)
    bent = curves[:, :, None] * squares
    common = _WEIGHTS * np.exp(-(shapes[:, :, None] * np.log1p(bent)).sum(axis=0))
    integral = (common / (1 + squares)).sum(axis=1)
    derivative = 2 * (rates * (common / (1 + bent)).sum(axis=2)).sum(axis=0)
    return (shapes * np.log1p(loads)).sum(axis=0) - np.log(unit * integral), derivative / integral
