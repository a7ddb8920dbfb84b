"""A formula in Arb's ball arithmetic as a fast route.

A ball is a midpoint with a radius that is sure to cover the true value. The formula is run at a precision that doubles
until the ball is narrow. The work is bounded by the greatest precision, and never by the clock.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from flint import arb, ctx
from mpmath import mp, mpf
from mpmath.libmp import from_man_exp

from truetail.model.function import LARGEST, SMALLEST, Column, Floats, Function
from truetail.numerics.exact.precision import PRECISION_LOCK
from truetail.numerics.fast.estimates import Estimate

_FIRST_BITS, _MOST_BITS = 128, 4096
_MOST_SENSITIVITY_BITS = 2048
"""Enough for the step at the largest double. A slope that needs more is nothing beside the value."""
_VALUE_BITS = 104
"""How narrow the ball of a value must be. Two doubles hold about as many bits."""
_SENSITIVITY_BITS = 20
_STEP_BITS = 80
"""A difference quotient's step is 2^−80 times min(|x|, 1): far less than the way to a pole, or than a period."""
_FARTHEST = 2**18
"""Of a value with a larger binary exponent, only the sign and the side of the doubles are given."""
_DECLINED = (math.nan, 0.0, 0, math.inf)


@dataclass(frozen=True)
class ArbRoute:
    """Called with columns of valid arguments, it returns their `Estimate`."""

    function: Function
    formula: Callable[..., arb | None]
    """Takes exact balls, and a list of them for a sample. It returns None where Arb would take too long."""
    own_sensitivity: Callable[..., arb | None] | None = None
    """A formula for Σ|xᵢ ∂f/∂xᵢ|, in place of difference quotients. A function of a sample needs one."""

    def __call__(self, *columns: Column) -> Estimate:
        with PRECISION_LOCK, ctx.workprec(_FIRST_BITS):
            hi, lo, exponent, error = np.array(list(map(self._value, _rows(columns)))).T
        return Estimate(hi, lo, exponent.astype(np.int32), error)

    def sensitivity(self, *columns: Column) -> Floats:
        """The natural logarithm of Σ|xᵢ ∂f/∂xᵢ|, or NaN where it is not found."""
        with PRECISION_LOCK, ctx.workprec(_FIRST_BITS):
            return np.array(list(map(self._log_sensitivity, _rows(columns))))

    def precise(self, row: Sequence[mpf], digits: int) -> mpf | None:
        """The value to so many digits, at valid real arguments that need not be doubles; None if Arb declines."""
        with PRECISION_LOCK, ctx.workprec(_FIRST_BITS):
            ball = self._narrow(self.formula, row, math.ceil(digits * math.log2(10)) + 8, _MOST_BITS)
            return None if ball is None else mp.make_mpf(from_man_exp(*map(int, ball.mid().man_exp())))

    def _value(self, row: Sequence[Any]) -> tuple[float, float, int, float]:
        """One row of an `Estimate`."""
        if (special := self.function.special(*row)) is not None:
            return special, 0.0, 0, 0.0
        if (ball := self._narrow(self.formula, row, _VALUE_BITS, _MOST_BITS)) is None:
            return _DECLINED
        hi, exponent = float(ball), 0
        if not 1e-280 < abs(hi) < 1e280:
            if ball.is_zero():
                return 0.0, 0.0, 0, 0.0
            mantissa, power = ball.mid().man_exp()
            exponent = int(power) + mantissa.bit_length()
            if abs(exponent) > _FARTHEST:
                return -0.5 if mantissa < 0 else 0.5, 0.0, _FARTHEST if exponent > 0 else -_FARTHEST, 1.0
            ball = arb((mantissa, -mantissa.bit_length()))
            hi = float(ball)
        return hi, float(ball - hi), exponent, 2.0 ** (1 - _VALUE_BITS)

    def _log_sensitivity(self, row: Sequence[Any]) -> float:
        if self.function.special(*row) is not None:
            return -math.inf
        total = self._narrow(
            self.own_sensitivity or self._by_differences, row, _SENSITIVITY_BITS, _MOST_SENSITIVITY_BITS
        )
        if total is None or total.is_zero():
            return math.nan if total is None else -math.inf
        return max(-_FARTHEST, min(float(total.log()), _FARTHEST))

    def _by_differences(self, *balls: Any) -> arb | None:
        """Each real argument moves towards 0 in turn, unless it lies on an end of its range."""
        total = arb(0)
        with ctx.workprec(ctx.prec + _STEP_BITS):
            value = self.formula(*balls)
            for i, (argument, ball) in enumerate(zip(self.function.arguments, balls, strict=True)):
                size = abs(x := float(ball))
                on_end = x in (argument.low, argument.high) and SMALLEST < size < LARGEST
                if argument.kind == "real" and 0 < size < math.inf and not on_end:
                    step = arb(2) ** -(_STEP_BITS + max(0, math.frexp(x)[1]))
                    moved = self.formula(*balls[:i], ball * (1 - step), *balls[i + 1 :])
                    if value is None or moved is None:
                        return None
                    total += abs(moved - value) / step
        return total

    def _narrow(self, formula: Callable[..., arb | None], row: Sequence[Any], bits: int, most: int) -> arb | None:
        """The formula's ball, once it has so many right bits. The precision rises up to `most`."""
        balls = self.balls(row)
        ball, precision = formula(*balls), _FIRST_BITS
        while ball is not None and not (ball.rel_accuracy_bits() >= bits and ball.is_finite()):
            if (precision := 2 * precision) > most:
                return None
            with ctx.workprec(precision):
                ball = formula(*balls)
        return ball

    def balls(self, row: Sequence[Any]) -> list[Any]:
        """A request's arguments, as the formula takes them."""
        row = self.function.restated(*row) if self.function.restated else row
        return [list(map(arb, value)) if isinstance(value, tuple) else arb(value) for value in row]


def _rows(columns: Sequence[Column]) -> Iterator[tuple[Any, ...]]:
    return zip(*(column.tolist() for column in columns), strict=True)
