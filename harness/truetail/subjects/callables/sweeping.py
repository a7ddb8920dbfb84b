"""Runs a ufunc or a C function over a range of floats, at the speed of a loop in C. This runs in the worker."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from truetail.model.dtype import Dtype, as_bits

_BLOCK = 2**14
"""So many inputs and answers stay in the processor's cache."""
_NEW_UFUNC, _LOOPS = 1, {"f": 6, "ff": 14, "d": 5, "dd": 15}
"""Places in the table of NumPy's C API, which keeps them from release to release: that of PyUFunc_FromFuncAndData, and
by the types of the arguments those of the loops PyUFunc_f_f, PyUFunc_ff_f, PyUFunc_d_d and PyUFunc_dd_d."""
_borrowed: list[object] = []
"""A ufunc does not copy what it is made of, so that must live as long."""


@dataclass(frozen=True)
class Sweep:
    """As many requests as there are ranks."""

    dtype: Dtype
    arguments: tuple[Any, ...]
    """Each is a number, a column, or None for the numbers that have the ranks."""
    ranks: range

    def __call__(self, function: Any, values: memoryview, progress: Any) -> None:
        """Fills `values` with answers in the dtype. Raises if the function cannot give them in arrays."""
        kind, ranks, progress[0] = self.dtype.numpy_type, self.ranks, 0
        if hasattr(function, "argtypes"):
            address = ctypes.cast(function, ctypes.c_void_p).value
            function = _ufunc(address, "".join(argument._type_ for argument in function.argtypes))
        elif not isinstance(function, np.ufunc):
            raise TypeError("it is no ufunc")
        answers = np.frombuffer(values, kind, len(ranks))
        offsets = (ranks.step * np.arange(min(_BLOCK, len(ranks)))).astype(self.dtype.rank_type)
        columns = [None if value is None else np.full(len(ranks), value, kind) for value in self.arguments]
        with np.errstate(all="ignore"):
            for start in range(0, len(ranks), _BLOCK):
                progress[0], out = start, answers[start : start + _BLOCK]
                inputs = offsets[: len(out)] + ranks[start]
                inputs = (as_bits(inputs) if ranks[start] < 0 else inputs).view(kind)
                function(*(inputs if c is None else c[start : start + _BLOCK] for c in columns), out=out, casting="no")


@cache
def _ufunc(address: int, types: str) -> Callable[..., Any]:
    """A ufunc that calls the C function at this address. NumPy brings the loop, so no compiler is needed."""
    pointer, integer = ctypes.c_void_p, ctypes.c_int
    unwrap = ctypes.PYFUNCTYPE(ctypes.POINTER(pointer), ctypes.py_object, pointer)
    capsule = np._core._multiarray_umath._UFUNC_API  # type: ignore[attr-defined]
    table = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, None)
    new = ctypes.PYFUNCTYPE(ctypes.py_object, *[pointer] * 3, *[integer] * 4, pointer, pointer, integer)
    codes = bytes([np.dtype(types[0]).num] * (len(types) + 1))
    _borrowed.append(parts := ((pointer * 1)(table[_LOOPS[types]]), (pointer * 1)(address), codes))
    return new(table[_NEW_UFUNC])(*parts, 1, len(types), 1, -1, b"subject", None, 0)
