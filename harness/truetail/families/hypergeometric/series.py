"""The hypergeometric series Σ Π(top)ₖ / Π(bottom)ₖ · xᵏ / k!, with at most two tops and one bottom.

mpmath's own sum stops at the first small term, although later ones can be large again: after a tiny top, or where a
negative bottom passes 0. Two precisions then agree on a wrong value.
"""

import math
from dataclasses import dataclass

from mpmath import mp, mpc, mpf

from truetail.numerics.exact.log_beta import gamma_ratio, pole
from truetail.numerics.exact.precision import MOST_CANCELLED_BITS, bits_below_one, log_power, plus, steps, uncancelled

MOST_TERMS = 2**15
EXACT = 3 * MOST_CANCELLED_BITS
"""Parameters are added at this precision, so that a tiny one is not lost beside a large one."""


@dataclass(frozen=True)
class Series:
    tops: tuple[mpf, ...]
    bottoms: tuple[mpf, ...]
    x: mpf

    @property
    def degree(self) -> float:
        return min((-int(top) for top in self.tops if pole(top)), default=math.inf)

    def jump(self, k: float = 0) -> int:
        """By how many bits a term after the k-th grows, when a negative bottom that is nearly whole passes 0."""
        return sum(bits_below_one(mp.sinpi(bottom)) for bottom in self.bottoms if bottom < -k)

    def turning_points(self) -> tuple[mpc, mpc]:
        """The two s at which the terms t(k), continued to any k, have t(s + 1) = t(s). A peak comes first."""
        with mp.workprec(EXACT):
            sides = zip(_expanded(1, *self.bottoms), _expanded(*self.tops), strict=True)
            square, linear, constant = (below - self.x * above for below, above in sides)
            root = mp.sqrt(linear**2 - 4 * square * constant)
            return (root - linear) / (2 * square), (-root - linear) / (2 * square)

    def late_peak(self) -> int:
        """Where the terms of Gauss's series are large again, after its negative bottom has passed 0; else 0.

        `_growth` cannot foresee that, since a second top keeps raising the ratio of the terms.
        """
        if not (len(self.tops) == 2 and self.bottoms and -self.degree < self.bottoms[0] < 0 < self.x < 1):
            return 0
        k = min(int(self.turning_points()[0].real) + 1, self.degree)
        if k < -self.bottoms[0]:
            return 0
        with mp.workprec(64):
            (a, b), (c,) = self.tops, self.bottoms
            term = gamma_ratio([plus(a, k), plus(b, k), c], [a, b, plus(c, k), plus(k, 1)])
            term *= mp.exp(log_power(self.x, k))
        return int(k) if term and mp.mag(term) > -mp.prec - 64 else 0

    def length(self) -> float:
        """About how many terms the sum needs; infinite if they are too many, or never become small."""
        fallen, peak = 0.0, self.late_peak()
        for power in range(2 * MOST_TERMS.bit_length() - 1):
            k = 2 ** (power / 2)
            fallen = max(0, fallen - 0.3 * k * self._growth(k))
            if k >= self.degree or (k > peak and fallen > mp.prec and fallen > mp.prec + 64 + self.jump(k)):
                return k
        return math.inf

    def sum(self) -> mpf:
        return uncancelled(self._terms, expected_loss=32)  # that covers the rounding errors of all terms too

    def _terms(self) -> list[mpf]:
        x, degree, terms, peak = +self.x, self.degree, [mp.one], 1
        late = self.late_peak()
        for k in steps(int(min(4 * self.length(), MOST_TERMS)) + 2):
            peak = max(peak, size := mp.mag(terms[-1]))
            spare = peak - size - mp.prec
            if k == degree or (k > late and spare > 0 and spare > self.jump(k) and self._growth(k) < 0):
                break
            above = math.prod((top + k for top in self.tops), start=x * terms[-1])
            terms.append(above / math.prod((bottom + k for bottom in self.bottoms), start=k + 1))
        return terms

    def _growth(self, k: float) -> float:
        """The most bits that a term gains, from the k-th on. Below 0, the rest of the sum is about as small as it.

        A top that is small now will grow like k. For a negative bottom b, |(b)ₘ| is at least about (|b|)ₘ / 6ᵐ.
        """
        above = sum(max(_log2(top + k), math.log2(k + 1)) for top in self.tops)
        below = sum(_log2(z if (z := bottom + k) > 0 else (1 - z) / 6) for bottom in self.bottoms)
        return _log2(self.x) + above - below - math.log2(k + 1)


def _expanded(first: mpf, *second: mpf) -> tuple[mpf, mpf, mpf]:
    """The coefficients of s², s and 1 in the product of one or two factors s + p."""
    return (1, first + second[0], first * second[0]) if second else (0, 1, first)


def _log2(value: mpf) -> float:
    return math.log2(abs(int(value.man))) + value.exp if value else -math.inf
