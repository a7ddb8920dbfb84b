"""Arithmetic as C does it: overflow, division by zero and a bad argument give inf or NaN, never an exception.

The values are NumPy doubles, whose operators follow IEEE 754. `c_like` converts on the way in and out.
"""

import ctypes
import functools
import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

EPSILON = sys.float_info.epsilon
Formula = Callable[..., float]


def double(value: float) -> float:
    """The same number, as one that may be divided by zero."""
    return np.float64(value)


def _from_c(name: str, arity: int, stand_in: Formula) -> Formula:
    # Python's own math.lgamma and math.gamma are not the platform's, and all of `math` raises where C does not.
    try:
        routine = getattr(ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None), name)
    except (OSError, AttributeError):
        routine = stand_in
    else:
        routine.restype, routine.argtypes = ctypes.c_double, [ctypes.c_double] * arity
    return lambda *args: np.float64(routine(*args))


def _through_math(name: str, arity: int, stand_in: Formula) -> Formula:
    """`math` calls this routine of C's too, and sooner than ctypes does, but raises where C gives inf or NaN."""
    quick, total = getattr(math, name), _from_c(name, arity, stand_in)

    def call(*args: float) -> float:
        try:
            return np.float64(quick(*args))
        except (OverflowError, ValueError):
            return total(*args)

    return call


def _infinite_on_error(function: Formula) -> Formula:
    def guarded(x: float) -> float:
        try:
            return function(x)
        except (OverflowError, ValueError):
            return math.inf

    return guarded


exp = _through_math("exp", 1, np.exp)
log = _through_math("log", 1, np.log)
sqrt = _through_math("sqrt", 1, np.sqrt)
sin = _from_c("sin", 1, np.sin)
atan = _from_c("atan", 1, np.arctan)
power = _through_math("pow", 2, np.power)
lgamma = _from_c("lgamma", 1, _infinite_on_error(math.lgamma))
tgamma = _from_c("tgamma", 1, _infinite_on_error(math.gamma))


def c_like(formulas: dict[str, Formula]) -> dict[str, Formula]:
    """The same formulas for Python floats and tuples of them, computed silently in IEEE arithmetic."""
    return {name: functools.partial(_call, formula) for name, formula in formulas.items()}


def _call(formula: Formula, *args: Any) -> float:
    with np.errstate(all="ignore"):
        return float(formula(*map(np.float64, args)))  # np.float64 makes an array of a sample
