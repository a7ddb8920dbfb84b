"""Double-double numbers: the unevaluated sum of two doubles (Dekker 1971, Knuth's two-sum)."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from truetail.model.function import Floats, Mask

EPS = 2.0**-102
"""The relative error of one operation; for a sum, relative to its larger term."""

UNDERFLOW = 2.0**-1071
"""What a few operations may lose in absolute terms, where low parts are subnormal."""

Plain: TypeAlias = Floats | float
Operand: TypeAlias = "Pair | Floats | float"

_LEADING = np.array(-1 << 27)
_HALF_UNIT = np.array(1 << 26)


def halves(a: Plain) -> tuple[Floats, Floats]:
    """The leading 26 bits and the other 27. Masking is cheaper than Veltkamp's split, and cannot overflow."""
    top = (np.asarray(a).view(np.int64) & _LEADING).view(np.float64)
    return top, a - top


def product_error(product: Floats, a: tuple[Floats, Floats], b: tuple[Floats, Floats]) -> Floats:
    """a·b − product, from the halves of a and b, where `product` is within a rounding or two of a·b."""
    error = a[0] * b[0]
    error -= product
    part = a[0] * b[1]
    error += part
    error += np.multiply(a[1], b[0], out=part)
    error += np.multiply(a[1], b[1], out=part)
    return error


def exact_product(a: Floats, b: Floats) -> "Pair":
    """With no error at all, short of underflow: rounded halves have 26 bits each."""
    tops = [((v.view(np.int64) + _HALF_UNIT) & _LEADING).view(np.float64) for v in (a, b)]
    product = a * b
    return Pair(product, product_error(product, (tops[0], a - tops[0]), (tops[1], b - tops[1])))


def exact_sum(a: Plain, b: Plain) -> "Pair":
    total: Any = a + b
    share = total - a
    error = total - share
    np.subtract(a, error, out=error)
    error += np.subtract(b, share, out=share)
    return Pair(total, error)


def settled(hi: Floats, lo: Floats) -> "Pair":
    """hi + lo, renormalized so that the low part is below half an ulp (fast two-sum). It overwrites `hi`."""
    total = hi + lo
    hi -= total
    hi += lo
    return Pair(total, hi)


class Pair:
    """Arrays of hi + lo. Operators broadcast, and take doubles as exact."""

    __slots__ = ("_halves", "hi", "lo")
    __array_ufunc__ = None  # so that array * pair comes here

    def __init__(self, hi: Floats, lo: Floats) -> None:
        self.hi = hi
        self.lo = lo
        self._halves: tuple[Floats, Floats] | None = None

    @classmethod
    def of(cls, value: Floats) -> "Pair":
        return cls(np.array(value, dtype=float), np.zeros(value.shape))

    @classmethod
    def joined(cls, *parts: "Pair") -> "Pair":
        return cls(np.concatenate([part.hi for part in parts]), np.concatenate([part.lo for part in parts]))

    @classmethod
    def of_integers(cls, values: Sequence[int]) -> "Pair":
        hi = list(map(float, values))
        return cls(np.array(hi), np.array([float(value - int(top)) for value, top in zip(values, hi, strict=True)]))

    @property
    def halves(self) -> tuple[Floats, Floats]:
        if self._halves is None:
            self._halves = halves(self.hi)
        return self._halves

    def parts(self, count: int) -> list["Pair"]:
        """Undoes `joined`."""
        return list(map(Pair, self.hi.reshape(count, -1), self.lo.reshape(count, -1)))

    def where(self, mask: Mask, other: "Pair") -> "Pair":
        """Itself where the mask holds, and the other elsewhere."""
        return Pair(np.where(mask, self.hi, other.hi), np.where(mask, self.lo, other.lo))

    def scaled(self, factor: Plain) -> "Pair":
        """Times a signed power of two."""
        return Pair(self.hi * factor, self.lo * factor)

    def shifted(self, bits: Any) -> "Pair":
        return Pair(np.ldexp(self.hi, bits), np.ldexp(self.lo, bits))

    def sqrt(self) -> "Pair":
        root = Pair(np.sqrt(self.hi), self.lo)
        rest = self.lo - product_error(self.hi, root.halves, root.halves)
        rest /= root.hi + root.hi
        return settled(root.hi, rest)

    def __len__(self) -> int:
        return len(self.hi)

    def __getitem__(self, rows: Any) -> "Pair":
        return Pair(self.hi[rows], self.lo[rows])

    def __setitem__(self, rows: Any, value: "Pair") -> None:
        self.hi[rows], self.lo[rows], self._halves = value.hi, value.lo, None

    def __neg__(self) -> "Pair":
        return Pair(-self.hi, -self.lo)

    def __add__(self, other: Operand) -> "Pair":
        if isinstance(other, Pair):
            total = exact_sum(self.hi, other.hi)
            total.lo += other.lo
        else:
            total = exact_sum(self.hi, other)
        total.lo += self.lo
        return settled(total.hi, total.lo)

    def __sub__(self, other: Operand) -> "Pair":
        return self + -other

    def __rsub__(self, other: Plain) -> "Pair":
        return -self + other

    def times(self, other: Operand) -> "Pair":
        """The product, not renormalized: its low part may be a few ulps. That is enough as input to one operation."""
        if isinstance(other, Pair):
            product = self.hi * other.hi
            error = product_error(product, self.halves, other.halves)
            error += self.hi * other.lo
            error += self.lo * other.hi
        else:
            product = self.hi * other
            error = product_error(product, self.halves, halves(other))
            error += self.lo * other
        return Pair(product, error)

    def __mul__(self, other: Operand) -> "Pair":
        product = self.times(other)
        return settled(product.hi, product.lo)

    def __truediv__(self, other: "Pair") -> "Pair":
        quotient = self.hi / other.hi
        rest = product_error(self.hi, halves(quotient), other.halves)
        np.subtract(self.lo, rest, out=rest)
        rest -= quotient * other.lo
        rest /= other.hi
        return settled(quotient, rest)

    __radd__ = __add__
    __rmul__ = __mul__


ONE = Pair.of(np.ones(1))
