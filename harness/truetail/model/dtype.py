"""Binary number formats. Whatever the dtype, its numbers are held as doubles, which can represent all of them.

A number's *rank* is its place in the dtype's order. Ranks count from 0 at +0 upwards, and from −1 at −0 downwards.
Every bit pattern has one: those of the NaNs lie beyond the infinities.
"""

import ctypes
import math
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from truetail.errors import unknown


@dataclass(frozen=True)
class Dtype:
    """A binary format with subnormal numbers, infinities and rounding to nearest, as in IEEE 754."""

    name: str
    """NumPy's."""
    c_type: type[Any]
    """For ctypes, which has no type of 16 bits."""
    noun: str
    """What messages call one of its numbers."""
    bits: int
    """Of the significand, with its leading 1."""
    least_exponent: int
    """The least normal number is ½ · 2^least_exponent, as with C's DBL_MIN_EXP."""
    default_digits: float | None = None
    default_ulps: float | None = None
    """One of these two is the bar, unless the user sets one."""

    @property
    def numpy_type(self) -> type[np.floating[Any]]:
        return getattr(np if hasattr(np, self.name) else import_module("ml_dtypes"), self.name)

    @property
    def epsilon(self) -> float:
        """The distance from 1 to the next number."""
        return 2.0 ** (1 - self.bits)

    @property
    def greatest_exponent(self) -> int:
        """Every finite number is below 2^greatest_exponent."""
        return 3 - self.least_exponent

    @property
    def largest(self) -> float:
        return math.ldexp(1 - self.epsilon / 2, self.greatest_exponent)

    @property
    def smallest_normal(self) -> float:
        return math.ldexp(0.5, self.least_exponent)

    @property
    def smallest(self) -> float:
        """The least number above 0, which is subnormal."""
        return self.smallest_normal * self.epsilon

    @property
    def flags(self) -> list[str]:
        """What selects it on a command line."""
        return [] if self == FLOAT64 else ["--float32"] if self == FLOAT32 else ["--dtype", self.name]

    def round(self, values: ArrayLike) -> NDArray[np.float64]:
        """The nearest numbers of this dtype."""
        values = np.asarray(values, dtype=float)
        with np.errstate(all="ignore"):
            if self.name == "bfloat16":  # ml_dtypes 0.5 goes by way of a float, and so would round twice
                last = np.maximum(np.frexp(values)[1], self.least_exponent) - self.bits
                values = np.asarray(np.ldexp(np.rint(np.ldexp(values, -last)), last))
            return values.astype(self.numpy_type, copy=False).astype(float, copy=False)

    def subnormal(self, values: ArrayLike) -> NDArray[np.bool_]:
        return np.not_equal(values, 0) & (np.abs(values) < self.smallest_normal)

    def flushed(self, values: NDArray[np.float64]) -> NDArray[np.float64]:
        """With each subnormal number made a zero of its sign."""
        return np.where(self.subnormal(values), np.copysign(0, values), values)

    def beyond(self, values: ArrayLike, direction: ArrayLike) -> NDArray[np.float64]:
        """The first number of this dtype above each value, or below it where `direction` is negative."""
        near, end = self.round(values), np.copysign(np.inf, direction)
        with np.errstate(all="ignore"):
            following = np.nextafter(near.astype(self.numpy_type), end.astype(self.numpy_type))
        return np.where(np.where(end > 0, np.greater(near, values), np.less(near, values)), near, following)

    @property
    def rank_type(self) -> np.dtype[Any]:
        """The signed integer of the same width. Its range is that of the ranks."""
        return np.dtype(f"i{np.dtype(self.numpy_type).itemsize}")

    def rank_of(self, number: float) -> int:
        return as_bits(np.array([number]).astype(self.numpy_type).view(self.rank_type)).item()

    def numbers_at(self, ranks: ArrayLike) -> NDArray[np.float64]:
        with np.errstate(invalid="ignore"):  # a signalling NaN
            return as_bits(np.array(ranks, dtype=self.rank_type, ndmin=1)).view(self.numpy_type).astype(float)


def as_bits(ranks: NDArray[Any]) -> NDArray[Any]:
    """The bit patterns that have these ranks, as signed integers. It is its own inverse.

    Bit patterns are in order already, but for those of negative numbers, which have all bits after the sign flipped.
    """
    return ranks ^ ((ranks >> (8 * ranks.itemsize - 1)) & np.iinfo(ranks.dtype).max)


FLOAT64 = Dtype("float64", ctypes.c_double, "double", bits=53, least_exponent=-1021, default_digits=12)
FLOAT32 = Dtype("float32", ctypes.c_float, "float", bits=24, least_exponent=-125, default_digits=5)
FLOAT16 = Dtype("float16", ctypes.c_float, "float16", bits=11, least_exponent=-13, default_ulps=4)
BFLOAT16 = Dtype("bfloat16", ctypes.c_float, "bfloat16", bits=8, least_exponent=-125, default_ulps=4)
DTYPES = {dtype.name: dtype for dtype in (FLOAT64, FLOAT32, FLOAT16, BFLOAT16)}


def dtype_named(given: object) -> Dtype:
    """By its name, or by an array library's own object for it, such as `np.float32` or `torch.float32`."""
    name = getattr(given, "__name__", str(given)).removeprefix("torch.")
    if name not in DTYPES:
        raise unknown("dtype", name, DTYPES)
    return DTYPES[name]
