"""Telling which array library a function belongs to, and moving numbers into and out of that library's arrays.

Only libraries that the subject has already imported are looked at, so a worker for plain Python never loads one.
"""

import inspect
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from types import FunctionType, ModuleType
from typing import Any

_ARRAYS_OF = {"jax": "jax.numpy", "jaxlib": "jax.numpy", "scipy": "numpy"}
"""Packages whose arrays are made by another module."""


def library_of(function: Any) -> ModuleType | None:
    """The module that makes the function's arrays. It is known by `asarray`, which the array API standard requires."""
    if isinstance(stated := getattr(function, "array_library", None), ModuleType):
        return stated
    return _home(function) or (_used_by(function) if isinstance(function, FunctionType) else None)


def _used_by(function: FunctionType) -> ModuleType | None:
    """The library that a user's own function is written in, such as `lambda x: torch.exp(x) - 1`.

    Its code names that library, and given floats it raises TypeError or answers with an array. One that answers with a
    float converts for itself, as does one that is `vectorized`. NumPy does not count, since it serves for floats too.
    """
    with suppress(Exception):
        used = inspect.getclosurevars(function)
        homes = map(_home, {**used.globals, **used.nonlocals}.values())
        library = next((home for home in homes if home and home.__name__ != "numpy"), None)
        if not library or hasattr(function, "vectorized"):
            return None
        with suppress(TypeError):
            answer = function(*[0.5] * (function.__code__.co_argcount - len(function.__defaults__ or ())))
            return library if _home(answer) is library else None
        return library
    return None


def _home(thing: Any) -> ModuleType | None:
    for package in _packages(thing):
        name = _ARRAYS_OF.get(package, package)
        # A user's module may have `asarray` too, from `from numpy import *`.
        if name.partition(".")[0] in _packages(getattr(module := sys.modules.get(name), "asarray", None)):
            return module
    return None


def _packages(function: Any) -> Iterator[str]:
    """Where it was made. A wrapper such as `jax.grad(f)` takes f's module for its own, but its globals are JAX's."""
    function = function.func if isinstance(function, partial) else function
    names = [getattr(function, "__globals__", {}).get("__name__"), getattr(function, "__module__", None)]
    names += [function.__name__] if isinstance(function, ModuleType) else []
    names += [kind.__module__ for kind in type(function).__mro__[:-1]]
    return (name.partition(".")[0] for name in names if isinstance(name, str) and name != "builtins")


def to_array(numbers: Any, library: ModuleType, dtype: str) -> Any:
    """A new array, which the subject may overwrite."""
    copy = import_module("numpy").array(numbers, dtype=float)
    return library.asarray(copy, dtype=getattr(library, dtype, None) or getattr(import_module("ml_dtypes"), dtype))


def from_array(returned: Any) -> Any:
    """As a flat NumPy array."""
    numpy = import_module("numpy")
    try:
        return numpy.asarray(returned).ravel()
    except (TypeError, RuntimeError):  # PyTorch's, if it is of bfloat16, has a gradient or lies on a GPU
        return numpy.ravel(returned.tolist())
