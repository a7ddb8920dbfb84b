"""Cuts a stretch into pieces that each have a screen: a constant, a polynomial or the function's formula in doubles.

A constant or a polynomial is fitted to the truth at Chebyshev's nodes, which include both ends of the piece. Where none
fits, as at a pole or a jump, the piece is halved, until it is so short that the truth can grade all of it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial import chebyshev

from truetail.exhaustive.inputs import Inputs
from truetail.grading import measure
from truetail.model.function import Floats
from truetail.truth import service
from truetail.truth.columns import Truths

_NODES, _DEGREE = (1 - np.cos(np.linspace(0, np.pi, 21))) / 2, 16
"""Four nodes more than the polynomial needs, so that its residuals show its error."""
_SAFETY = 32
"""A margin is so many times the largest residual. A jump between two nodes leaves a twentieth of itself or more."""
_ROUNDING = 2.0**-46
"""Bounds the relative error of a screen's own arithmetic."""
_WIDEST_MARGIN = 2.0**-38
"""As a share of the typical value. That is about 0.0001 ulp of a float."""
_SHORTEST = 256
"""A piece of so few inputs gets no screen."""
NEGLIGIBLE = 2.0**-30
"""A value below this share of the least subnormal number is screened as a zero."""
_ROW, _ROW_NODES = 2048, np.append(chebyshev.chebpts1(6), [-1, 1])
"""The longest row of a `Polynomial`; and the nodes of a row's quintic, and then the row's ends, which test it."""


class Screened(NamedTuple):
    values: Floats
    margin: Any
    """For all the values, or for each."""
    least: float = 0.0
    """No value is smaller in size."""


@dataclass(frozen=True)
class Constant:
    """The truth is one number of the dtype, or NaN, or it lies far outside the dtype's range."""

    value: float

    def __call__(self, block: range) -> Screened:
        return Screened(np.full(len(block), self.value), 0.0)


@dataclass(frozen=True)
class Formula:
    """A built-in function's own formula in doubles, for where no polynomial follows it, as for the sine of large x."""

    inputs: Inputs
    ulp = None

    def terms(self, block: range) -> tuple[Floats, ...] | None:
        screen, (first, last) = self.inputs.function.screen, self.inputs.dtype.numbers_at([block[0], block[-1]])
        if screen is None or not math.isfinite(first + last):
            return None
        return screen(first, (last - first) / max(1, len(block) - 1), len(block))

    def __call__(self, block: range) -> Screened:
        first, *others = self.terms(block) or ()
        return Screened(sum(others, first), _ROUNDING * sum(map(np.abs, others), np.abs(first)))


@dataclass(frozen=True)
class Polynomial:
    """A sum of Chebyshev's polynomials, over the places in `ranks` mapped to −1..1.

    To be quick, it is cut into rows of equal length. Each row is close to the quintic through six of its values, and
    so a block of rows is one matrix product.
    """

    ranks: range
    coefficients: Floats
    margin: float
    ulp: float | None
    """The ulp of all its values, if they hardly differ. Beside a power of two the screen could not tell it."""

    @cached_property
    def _rows(self) -> tuple[int, Floats, float]:
        """The length of a row, the values at each row's nodes, and the margin with the quintics' own error."""
        width = min(_ROW, len(self.ranks) // 64)
        places = np.arange(0, len(self.ranks), width)[:, None] + (_ROW_NODES + 1) * (width - 1) / 2
        values = chebyshev.chebval(2 * places / (len(self.ranks) - 1) - 1, self.coefficients)
        nodes = np.ascontiguousarray(values[:, :-2])
        return width, nodes, self.margin + 2 * np.abs(nodes @ _lagrange(2) - values[:, -2:]).max()

    def __call__(self, block: range) -> Screened:
        width, nodes, margin = self._rows
        row, skipped = divmod(self.ranks.index(block[0]), width)
        nodes = nodes[row : row + math.ceil((skipped + len(block)) / width)]
        low, high = nodes.min(), nodes.max()
        values = (nodes @ _lagrange(width)).ravel()[skipped : skipped + len(block)]
        return Screened(values, margin, max(low, -high) - (high - low) - margin)


Screen = Constant | Formula | Polynomial


@cache
def _lagrange(width: int) -> Floats:
    """The matrix that takes the values at a row's nodes to those at its evenly spaced inputs."""
    nodes, places = _ROW_NODES[:-2], np.linspace(-1, 1, width)
    return np.array([np.prod([(places - b) / (a - b) for b in nodes if b != a], axis=0) for a in nodes])


def plan(inputs: Inputs, pending: Sequence[range], budget: int) -> tuple[dict[range, Screen | None], list[range]]:
    """The pieces, of which those with None are for the truth alone; and what `budget` truths could not cover."""
    if (formula := Formula(inputs)).terms(pending[0][:1]) is not None:
        return dict.fromkeys(pending, formula), []
    pieces: dict[range, Screen | None] = {}
    while pending:
        # A short piece costs a truth for each input, and any other one for each node. Those with no fit are halved.
        pieces |= {piece: None for piece in pending if len(piece) <= _SHORTEST}
        budget -= sum(len(piece) if piece in pieces else len(_NODES) for piece in pending)
        pending = [piece for piece in pending if piece not in pieces]
        if budget < 0:
            break
        fits = dict(zip(pending, _fits(inputs, pending), strict=True))
        pieces |= {piece: fit for piece, fit in fits.items() if fit}
        pending = [piece for piece, fit in fits.items() if not fit]
        if len(fits) == len(pending) == 1 and _hopeless(inputs, pending[0], budget):
            break
        pending = [half for piece in pending for half in (piece[: len(piece) // 2], piece[len(piece) // 2 :])]
    if sum(map(len, pending)) <= budget:
        return pieces | dict.fromkeys(pending), []
    return pieces, list(pending)


def _hopeless(inputs: Inputs, piece: range, budget: int) -> bool:
    """Whether nothing fits in three places, even on pieces as short as the budget could pay for."""
    length = max(_SHORTEST, 2 * len(_NODES) * len(piece) // max(budget, 1))
    trials = [piece[int(share * len(piece)) :][:length] for share in (0.13, 0.47, 0.79)]
    return 5 * length < len(piece) and not any(_fits(inputs, trials))


@cache
def _nodes(length: int) -> tuple[Any, Floats, Floats]:
    """Their places in a piece, Chebyshev's polynomials there, and the matrix that fits those by least squares."""
    places = np.rint(_NODES * (length - 1)).astype(int)
    basis = chebyshev.chebvander(2 * places / (length - 1) - 1, _DEGREE)
    return places, basis, np.linalg.pinv(basis)


def _fits(inputs: Inputs, pieces: Sequence[range]) -> list[Screen | None]:
    ranks = [piece.start + piece.step * _nodes(len(piece))[0] for piece in pieces]
    truths, n = service.truths(inputs.batch(np.ravel(ranks))), len(_NODES)
    return [_fit(inputs, piece, truths.take(slice(i * n, i * n + n))) for i, piece in enumerate(pieces)]


def _fit(inputs: Inputs, piece: range, truths: Truths) -> Screen | None:
    """From the truths at the piece's nodes: a constant, or else a polynomial whose margin is narrow enough."""
    dtype, values = inputs.dtype, truths.nearest()
    if not truths.known.all():
        return None
    sizes, rounded, steps = np.abs(values), dtype.round(values), np.diff(truths.exponent)
    outside = ~((NEGLIGIBLE * dtype.smallest < sizes) & (sizes < 4 * dtype.largest))
    # A truth that grows and shrinks again outside the dtype's range may enter that range between two nodes.
    level = np.all(outside | ((rounded == values) & (truths.lo == 0))) and (steps.min() >= 0 or steps.max() <= 0)
    # As text, all NaNs are alike and the two zeros differ. Adding 0 makes the zeros alike.
    if level and len(set(map(repr, rounded if inputs.function.exact else rounded + 0.0))) == 1:
        return Constant(rounded[0])
    if inputs.function.discrete_quantile or not np.all(sizes < 2.0**1000):
        return None
    _, basis, inverse = _nodes(len(piece))
    # The first value is taken out of the fit, so that its rounding errors are those of the far smaller differences.
    coefficients = inverse @ (values - values[0])
    margin = _SAFETY * np.abs(basis @ coefficients - (values - values[0])).max() + _ROUNDING * sizes.max()
    coefficients[0] += values[0]
    ulps, flat = measure.ulp_sizes(truths, dtype), np.ptp(values) < dtype.epsilon * sizes.min()
    if not margin < _WIDEST_MARGIN * np.median(sizes) or (flat and np.ptp(ulps) > 0):
        return None
    return Polynomial(piece, coefficients, margin, ulps[0] if flat else None)
