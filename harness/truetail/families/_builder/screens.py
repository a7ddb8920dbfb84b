"""Formulas in doubles for functions that oscillate, as `Function.screen` describes them. They never grade."""

import math
from collections.abc import Callable
from functools import lru_cache, wraps

import numpy as np
from numpy.polynomial.polynomial import polyval

from truetail.model.function import Floats

Terms = tuple[Floats, ...]
Screen = Callable[[float, float, int], Terms | None]


@lru_cache(4)
def _turns(step: float, count: int) -> Terms:
    angles = step * np.arange(count)
    return np.cos(angles), np.sin(angles)


def _by_addition(sine: float, cosine: float, first: float, step: float, count: int) -> Terms | None:
    """sin(a + b) = sin a cos b + cos a sin b. A binade needs one table of b, and one costly reduction of each a."""
    if abs(first) < 2:
        return None
    cosines, sines = _turns(step, count)
    return sine * cosines, cosine * sines


def sin(first: float, step: float, count: int) -> Terms | None:
    return _by_addition(math.sin(first), math.cos(first), first, step, count)


def cos(first: float, step: float, count: int) -> Terms | None:
    return _by_addition(math.cos(first), -math.sin(first), first, step, count)


def _within(low: float, high: float, signed: bool = False) -> Callable[[Callable[[Floats], Terms]], Screen]:
    """Makes a screen of a formula in x, for the binades from `low` to `high` in size or, if `signed`, in value."""

    def decorate(formula: Callable[[Floats], Terms]) -> Screen:
        @wraps(formula)
        def screen(first: float, step: float, count: int) -> Terms | None:
            if not low <= (first if signed else abs(first)) <= high:
                return None
            return formula(first + step * np.arange(count))

        return screen

    return decorate


def _sinpi(x: Floats) -> Floats:
    whole = np.rint(x)
    return np.sin(np.pi * (x - whole)) * np.where(np.rint(whole / 2) == whole / 2, 1.0, -1.0)


def _cospi(x: Floats) -> Floats:
    return _sinpi(0.5 - np.abs(x - 2 * np.rint(x / 2))) + 0.0


@_within(2, math.inf)
def tan(x: Floats) -> Terms:
    return (np.tan(x),)


@_within(1, 2**25)
def sinpi(x: Floats) -> Terms:
    return (np.where((value := _sinpi(x)) == 0, 0 * x, value),)


@_within(1, 2**25)
def cospi(x: Floats) -> Terms:
    return (_cospi(x),)


@_within(1, 2**25)
def tanpi(x: Floats) -> Terms:
    return (np.where((value := _sinpi(x)) == 0, 0 * x, value) / _cospi(x),)


@_within(-(2**25), -64, signed=True)
def gamma(x: Floats) -> Terms:
    """Between the poles it lies far below the least float."""
    return (np.where((sine := _sinpi(x)) == 0, np.nan, np.copysign(0, sine)),)


@_within(-(2**25), -32, signed=True)
def lgamma(x: Floats) -> Terms:
    """The reflection formula and Stirling's series (DLMF 5.5.3 and 5.11.1)."""
    r = 1 / (x * x)
    series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r / 1680))) / x
    return (np.log(math.sqrt(np.pi / 2) / np.abs(_sinpi(x))), (x - 0.5) * np.log(-x) - x + series)


@_within(-(2**25), -32, signed=True)
def digamma(x: Floats) -> Terms:
    """The reflection formula and the asymptotic series (DLMF 5.5.4 and 5.11.2)."""
    r, sine = 1 / (x * x), _sinpi(x)
    series = np.log(-x) - 0.5 / x - r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r / 240)))
    return (series, np.where(sine == 0, np.nan, -np.pi * _cospi(x) / sine))


@_within(1, 2**25)
def sinc(x: Floats) -> Terms:
    return (_sinpi(x) / (np.pi * x),)


def bessel(order: int, second_kind: bool = False) -> Screen:
    """J and Y are the real and the imaginary part of Hankel's expansion (DLMF 10.17.5). From 64 on, 12 terms do."""
    ratios = [1j * (4 * order**2 - (2 * k - 1) ** 2) / (8 * k) for k in range(1, 12)]
    series = np.cumprod([np.exp(-1j * np.pi * (order / 2 + 1 / 4 + second_kind / 2)), *ratios])

    def screen(first: float, step: float, count: int) -> Terms | None:
        if (first if second_kind else abs(first)) < 64:
            return None
        side = math.copysign(1, first)  # J is even or odd, as its order is
        waves = [sum(wave(side * first, side * step, count) or ()) for wave in (cos, sin)]
        inverse = side / (first + step * np.arange(count))
        size = side**order * np.sqrt(2 / np.pi * inverse)
        needed = series[: math.ceil(72 / math.log2(abs(first)))]
        return tuple(size * polyval(inverse, c) * w for c, w in zip((needed.real, -needed.imag), waves, strict=True))

    return screen
