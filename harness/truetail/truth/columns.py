"""The truths of a batch, in columns."""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal
from functools import lru_cache
from typing import Any

import numpy as np
from mpmath import mp, mpf
from numpy.typing import NDArray

from truetail.model.batch import Rows
from truetail.model.function import Floats, Mask
from truetail.numerals import format_number
from truetail.numerics.exact.precision import OVERFLOW, PRECISION_LOCK, UNDERFLOW

DIGITS = 25
STORED_DIGITS = 30
NO_TRUTH = "no-truth: "
"""Starts a text that stands in place of a decimal, and gives the reason."""
FAR = 100_000
"""Binary exponents are clipped to this: that far outside the doubles, a grade no longer depends on them."""

_WIDE = Context(prec=40, Emax=MAX_EMAX, Emin=MIN_EMIN)


@dataclass(frozen=True, eq=False)
class Truths:
    """Each value is (hi + lo) · 2^exponent, with ½ ≤ |hi| < 1 unless it is zero, infinite or NaN."""

    hi: Floats
    lo: Floats
    exponent: NDArray[np.int64]
    known: Mask
    """False for `no-truth`."""
    decimal: NDArray[Any]
    """mpmath's own digits, where mpmath gave the value, or why it gave none; else None."""

    @classmethod
    def unknown(cls, count: int) -> "Truths":
        return cls(
            np.full(count, np.nan),
            np.zeros(count),
            np.zeros(count, dtype=np.int64),
            np.zeros(count, dtype=bool),
            np.full(count, None, dtype=object),
        )

    def __len__(self) -> int:
        return len(self.hi)

    def take(self, rows: Rows) -> "Truths":
        return Truths(self.hi[rows], self.lo[rows], self.exponent[rows], self.known[rows], self.decimal[rows])

    def put(self, rows: Rows, hi: Floats, lo: Floats, exponent: NDArray[np.int64]) -> None:
        self.hi[rows], shift = np.frexp(hi)
        self.lo[rows] = np.ldexp(lo, -shift)
        self.exponent[rows] = np.where(np.isfinite(hi) & (hi != 0), exponent + shift, 0)
        self.known[rows] = True

    def put_decimal(self, row: int, text: str) -> None:
        self.known[row], self.decimal[row] = not text.startswith(NO_TRUTH), text
        if self.known[row]:
            self.hi[row], self.lo[row], self.exponent[row] = _split(text)

    def why_unknown(self, row: int) -> str:
        return "" if self.known[row] else (self.decimal[row] or "").removeprefix(NO_TRUTH)

    def nearest(self) -> Floats:
        """The correctly rounded doubles; NaN where there is no truth."""
        exponent = np.clip(self.exponent, -FAR, FAR)
        with np.errstate(all="ignore"):
            rounded = np.ldexp(self.hi, exponent)
            # A subnormal is rounded a second time, so a tie in hi has to be settled by lo.
            gap = self.hi - np.ldexp(rounded, -exponent)
            tie = (np.abs(gap) == np.ldexp(0.5, -1074 - exponent)) & (np.sign(gap) * np.sign(self.lo) > 0)
            return np.where(tie & (exponent < -1021), np.nextafter(rounded, np.copysign(np.inf, gap)), rounded)

    def value(self, row: int) -> mpf:
        return mp.ldexp(mp.fadd(self.hi.item(row), self.lo.item(row), exact=True), self.exponent.item(row))

    def text(self, row: int) -> str:
        """The truth to 25 digits; empty where there is none."""
        if not self.known[row]:
            return ""
        if self.decimal[row] is not None:
            return shorten(self.decimal[row], DIGITS)
        if not 0 < abs(self.hi[row]) < math.inf:
            return format_number(self.hi[row])
        value = _WIDE.add(Decimal(self.hi[row]), Decimal(self.lo[row]))
        return shorten(str(_WIDE.multiply(value, _WIDE.power(2, int(self.exponent[row])))), DIGITS)


def to_decimal(value: Any, digits: int = STORED_DIGITS) -> str:
    """An mpmath number as text. Its exponent may itself have hundreds of digits."""
    if not mp.isfinite(value):
        return str(float(value))
    if value == 0:
        return "-0" if math.copysign(1, value) < 0 else "0"
    size = mp.mag(value)
    with PRECISION_LOCK, mp.workprec(4 * digits + 40 + abs(size).bit_length()):
        power = int(mp.floor(size * mp.log10(2)))
        scaled = value * mp.exp(-power * mp.ln10) if abs(power) > 1000 else value / mpf(10) ** power
        return shorten(f"{mp.nstr(scaled, digits + 5)}e{power}", digits)


@lru_cache(1024)  # every subject's reports name the same truths
def shorten(text: str, digits: int) -> str:
    """A decimal rounded to so many significant digits, with an exponent only where Python's floats have one."""
    if text in ("-0", "nan", "inf", "-inf", UNDERFLOW, OVERFLOW):
        return text
    mantissa, _, tail = text.lower().partition("e")
    rounded = Context(prec=digits).normalize(Decimal(mantissa))
    if not rounded:
        return "0"
    figures = f"{rounded:e}".partition("e")[0].strip("-").replace(".", "")
    power = rounded.adjusted() + int(tail or 0)
    sign = "-" if rounded < 0 else ""
    if not -4 <= power < 16:
        return f"{sign}{figures[0]}.{figures[1:]}".rstrip(".") + f"e{power:+03d}"
    if power < 0:
        return f"{sign}0.{'0' * (-power - 1)}{figures}"
    return f"{sign}{figures[: power + 1].ljust(power + 1, '0')}.{figures[power + 1 :]}".rstrip(".")


def same_digits(one: str, other: str) -> bool:
    """Whether two truths of 25 digits differ by no more than the rounding of the last."""
    if one == other or {one, other} & {"nan", "inf", "-inf"}:
        return one == other
    (first, _, power), (second, _, other_power) = one.partition("e"), other.partition("e")
    shift = int(power or 0) - int(other_power or 0)
    if abs(shift) > 20:
        return False
    gap = _WIDE.subtract(Decimal(first).scaleb(shift, _WIDE), Decimal(second))
    return abs(gap) <= abs(Decimal(second)) * Decimal("2e-24")


def _split(text: str) -> tuple[float, float, int]:
    if text in ("0", "-0", "nan", "inf", "-inf", UNDERFLOW, OVERFLOW):
        return float(text), 0.0, 0
    power = int(text.partition("e")[2] or 0)
    if abs(power) > 2000:
        binary = max(-FAR, min(FAR, power)) * math.log2(10)
        return -0.5 if text.startswith("-") else 0.5, 0.0, max(-FAR, min(FAR, int(binary)))
    top, bottom = Decimal(text).as_integer_ratio()
    exponent = top.bit_length() - bottom.bit_length()
    top, bottom = (top, bottom << exponent) if exponent >= 0 else (top << -exponent, bottom)
    hi = top / bottom
    hi_top, hi_bottom = hi.as_integer_ratio()
    lo = (top * hi_bottom - hi_top * bottom) / (bottom * hi_bottom)
    hi, shift = math.frexp(hi)
    return hi, math.ldexp(lo, -shift), exponent + shift
