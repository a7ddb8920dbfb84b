"""Where to ask the elementary functions, beyond the regions that every table of formulas has."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
from mpmath import mp

from truetail.model import draws as d
from truetail.model.function import LARGEST, SMALLEST, Column, Draw, Function, Region
from truetail.numerics.exact.precision import PRECISION_LOCK, to_fraction

_SIZES = (0.0, 1.0, math.inf, SMALLEST, LARGEST, 0.5, 2.0, 3.0, 1.5, 2.0**52 + 1)
_ANY_SIZE = d.either_sign(d.log_uniform(1e-320, 1e307))


def with_special_cases(function: Function) -> Function:
    """Adds the region `special`, with every combination of some values, and lets `edges` draw −0 as well as 0."""
    arity = len(function.arguments)
    sizes = _SIZES[: {1: 10, 2: 8, 3: 4}[arity]]  # the more arguments there are, the fewer values
    values = [*(sign * size for size in sizes for sign in (1, -1)), math.nan]
    summary = "C's special cases: infinities, NaN, poles and the sign of zero"
    special = Region("special", summary, listed=lambda: product(values, repeat=arity))
    regions = (_with_both_zeros(region) if region.name == "edges" else region for region in function.regions)
    return replace(function, regions=(*regions, special))


def _with_both_zeros(region: Region) -> Region:
    def signed(draw: Draw) -> Draw:
        return lambda *given: np.where((values := draw(*given)) == 0, d.one_of(0.0, -0.0)(*given), values)

    return replace(region, draws={name: signed(draw) for name, draw in region.draws.items()})


@cache
def _nearest_to_a_multiple(exponent: int, bits: int) -> float:
    """m · 2^exponent, for the m of so many bits that brings it closest to a multiple of π/2.

    That m is the denominator of a best rational approximation (Muller, Elementary Functions, chapter 11).
    """
    with PRECISION_LOCK, mp.workprec(1300):
        quarter_turns = to_fraction(mp.ldexp(2 / mp.pi, exponent)) % 1
    return math.ldexp(quarter_turns.limit_denominator(2**bits - 1).denominator, exponent)


def _hardest_to_reduce(rng: np.random.Generator, n: int, drawn: d.Drawn) -> Column:
    largest, least_normal, least = drawn[d.LIMITS].tolist()
    bits = math.frexp(least_normal / least)[1]
    exponents = rng.integers(2 - bits, math.frexp(largest)[1] - bits, n, endpoint=True)
    return np.array([_nearest_to_a_multiple(exponent, bits) for exponent in exponents.tolist()])


def _of(formula: Callable[..., Column], *draws: Draw) -> Draw:
    return lambda *given: formula(*(draw(*given) for draw in draws))


def _drawn(name: str) -> Draw:
    return lambda rng, n, drawn: drawn[name]


_GAP = d.log_uniform(2**-52, 1e-2)
WITHIN_ONE = Region("ends", "x next to ±1", {"x": d.either_sign(d.one_minus(_GAP))}, 32)
ABOVE_ONE = Region("ends", "x next to 1", {"x": d.one_minus(d.negated(_GAP))}, 32)
ABOVE_MINUS_ONE = Region("ends", "x next to −1", {"x": d.negated(d.one_minus(_GAP))}, 32)
_QUARTER_TURNS = d.whole(d.mixture(d.log_uniform(1, 100), d.log_uniform(100, 1e15)))
MULTIPLES = Region(
    "multiples",
    "next to multiples of π/2, up to the largest number",
    {
        "x": d.either_sign(
            d.mixture(d.or_neighbours(_of(lambda k: k * (np.pi / 2), _QUARTER_TURNS)), _hardest_to_reduce)
        )
    },
    shipped=64,
    by_dtype=True,
)


def alike(first: str, second: str) -> Region:
    near = _of(np.multiply, _drawn(first), d.either_sign(d.log_uniform(0.1, 10)))
    return Region("alike", "two arguments of like size, from the tiny to the huge", {first: _ANY_SIZE, second: near})


def _exponent(rng: np.random.Generator, n: int, drawn: d.Drawn) -> Column:
    """A y that puts |x|^y anywhere from below the least number to beyond the largest."""
    largest, _, least = np.log(drawn[d.LIMITS])
    y = rng.uniform(least - 5, largest + 5, n) / np.log(np.abs(drawn["x"]))
    return np.where(drawn["x"] < 0, np.rint(y), y)


_BASES = d.mixture(d.around(d.one_of(1), d.log_uniform(2**-52, 0.5)), d.log_uniform(1e-30, 1e30))
POWERS = (
    Region("powers", "values of every size, also from x next to 1", {"x": _BASES, "y": _exponent}, 96, by_dtype=True),
    Region("negative", "x below 0, with a whole y", {"x": d.negated(_BASES), "y": _exponent}, by_dtype=True),
)
_FACTOR = d.either_sign(d.mixture(d.log_uniform(0.1, 10), d.log_uniform(1e-150, 1e150)))
CANCELLATION = Region(
    "cancellation",
    "z next to −x y",
    {"x": _FACTOR, "y": _FACTOR, "z": d.or_neighbours(_of(lambda x, y: -x * y, _drawn("x"), _drawn("y")))},
)
