"""Calls a function on each row of some columns. The same loop runs in a worker and in truetail's own process."""

import math
import os
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from types import ModuleType
from typing import Any, Literal, NamedTuple

from truetail.subjects.callables.array_libraries import from_array, library_of, to_array
from truetail.subjects.callables.expression import Call

Refusal = Literal["unsupported", "error", "slip"]
"""A `slip` is an error that may lie in the call and not in the library, such as an answer that is an object."""
Refuse = Callable[[int, Refusal, str], None]
"""Told the row, the kind and the message."""

NOT_BEGUN, ALL_AT_ONCE = -2, -1
"""What stands in place of a row's number before the first call, and during a call on whole columns."""
_MOST_NAMES = 24
_SHORTEST = 256
"""Of the arrays that an array library gets. PyTorch runs its scalar code on what does not fill two vector registers."""


class Job(NamedTuple):
    """Some requests of one function, in a form that needs no NumPy, so that a worker starts quickly."""

    call: Call | str | None
    """What to bind, or the name under which the target has it. None asks for the names of the target's functions."""
    dtype: str = "float64"
    c_type: Any = None
    """With the name, all that it needs of the `Dtype`."""
    native: bool = False
    """Whether the function gets floats and tuples only. Otherwise samples are lists, and counts are ints."""
    arrays_of_doubles: bool = False
    """If so, only a vectorized function gets arrays, and they are of doubles whatever the dtype."""
    size: int = 0
    kinds: Sequence[str] = ()
    columns: Sequence[Any] = ()
    """Each is doubles as bytes, or a list of samples."""
    at_once: bool = False
    """Whether a vectorized function gets all the requests in one call."""
    sweep: Callable[[Any, Any, Any], None] | None = None
    """In place of the columns: a `Sweep`, which makes the requests and calls the function itself."""


class Calls(NamedTuple):
    """What is known of a job's calls as a whole."""

    seconds: float = 0.0
    vectorized: bool = False
    dtype: str = ""
    """Of the answers, if they have one."""
    names: Sequence[str] = ()
    """For a job that asked for them."""


class NotANumberError(Exception):
    def __init__(self, value: Any) -> None:
        self.value = value


def is_vectorized(function: Any) -> bool:
    """Whether it says that it takes arrays, or is a NumPy ufunc with a loop from doubles to a double."""
    numpy = sys.modules.get("numpy")
    if numpy and isinstance(function, numpy.ufunc):
        return "d" * function.nin + "->d" in function.types
    return getattr(function, "vectorized", False) is True


def _library(function: Any, job: Job) -> ModuleType | None:
    """The library whose arrays it may take. For doubles, NumPy is as well served by Python's floats and lists."""
    library = library_of(function) or (import_module("numpy") if is_vectorized(function) else None)
    return (
        None if job.arrays_of_doubles or (job.dtype == "float64" and library is sys.modules.get("numpy")) else library
    )


def _takes_columns(function: Callable[..., Any], job: Job, library: ModuleType | None) -> bool:
    """A library's function that does not say is tried, since it may be meant for single numbers.

    Then it refuses an array, as `jax.grad(f)` does, or lets one element's answer depend on the others, as `max` does.
    """
    if "sample" in job.kinds:
        return False
    if library and not is_vectorized(function):
        with suppress(Exception):
            trials = ([1, *[others] * (_SHORTEST - 1)] for others in (1, 100))
            one, other = (from_array(function(*(to_array(t, library, job.dtype) for _ in job.columns))) for t in trials)
            return len(one) == _SHORTEST and one[:1].tobytes() == other[:1].tobytes()
    return is_vectorized(function)


def call_each(function: Callable[..., Any], job: Job, values: Any, progress: Any, refuse: Refuse) -> Calls:
    """Fill `values`. `progress[0]` is the row in hand, in case the process dies.

    A vectorized function always gets arrays: the whole columns, as the row ALL_AT_ONCE, or else arrays of one element.
    """
    if job.sweep:
        job.sweep(function, values, progress)
        return Calls()
    rows: list[tuple[int, tuple[Any, ...]]]
    hints: dict[type, str] = {}
    library, returned, value = _library(function, job), [None], None
    with warnings.catch_warnings(action="ignore"):
        if library:  # it may be tried on arrays first, and can crash or hang there as well
            progress[0] = ALL_AT_ONCE if job.at_once else 0
        if vectorized := _takes_columns(function, job, library):
            function = _on_arrays(function, job, library, values, returned)
            rows = [(ALL_AT_ONCE, (0, len(values)))] if job.at_once else [(i, (i, i + 1)) for i in range(len(values))]
        else:
            columns = (_argument(kind, column, job.native) for kind, column in zip(job.kinds, job.columns, strict=True))
            rows = list(enumerate(zip(*columns, strict=True)))
            function = _on_single_rows(function, job, library) if library else function
        start = time.perf_counter()
        for row, arguments in rows:
            progress[0] = row
            try:
                value = function(*arguments)
                values[row] = value if type(value) is float else _as_float(value)
            except NotImplementedError as error:
                refuse(row, "unsupported", _message(error))
            except NotANumberError as error:
                if (kind := type(error.value)) not in hints:
                    hints[kind] = _numbers_in(error.value)
                message = f"returned {_shown(error.value)}, which is not a real number{hints[kind]}"
                refuse(row, "error" if isinstance(error.value, complex) else "slip", message)
            except (TypeError, AttributeError, LookupError) as error:
                hint = _numbers_in(error.obj) if (slip := _is_ours(error)) and isinstance(error, AttributeError) else ""
                refuse(row, "slip" if slip else "error", describe(error) + hint)
            except Exception as error:
                refuse(row, "error", describe(error))
        dtype = str(getattr(returned[0] if vectorized else value, "dtype", "")).rpartition(".")[2]
        return Calls(time.perf_counter() - start, vectorized, dtype)


def _on_arrays(
    function: Callable[..., Any], job: Job, library: ModuleType | None, values: Any, latest: list[Any]
) -> Callable[[int, int], float]:
    """A function that fills `values[start:stop]` by one call, whose result it keeps in `latest`, and returns the last.

    For other libraries than NumPy the rows are repeated up to a power of two, as JAX compiles anew for each length.
    """
    import numpy as np

    arrays, filled = [np.frombuffer(column) for column in job.columns], np.asarray(values)
    library, dtype = (library, job.dtype) if library else (np, "float64")

    def fill(start: int, stop: int) -> float:
        size = stop - start if library is np else max(_SHORTEST, 1 << (stop - start - 1).bit_length())
        returned = latest[0] = function(*(to_array(np.resize(a[start:stop], size), library, dtype) for a in arrays))
        if isinstance(returned, tuple) and len(returned) != size:  # as with a forgotten `.pvalue`
            raise NotANumberError(returned)
        result = from_array(returned)
        numbers = result if result.dtype.kind in "fiu" else list(map(_as_float, result.tolist()))
        if len(numbers) != size:
            raise ValueError(f"it is vectorized, but gave an array of length {len(numbers)} for {size}")
        filled[start:stop] = numbers[: stop - start]
        return float(filled[stop - 1])

    return fill


def _on_single_rows(function: Callable[..., Any], job: Job, library: ModuleType) -> Callable[..., Any]:
    """Samples become arrays. So do numbers, with no dimension, unless the library is NumPy, which takes floats."""
    kinds = (list, tuple) if library.__name__ == "numpy" else (list, tuple, float)
    return lambda *row: function(*(to_array(x, library, job.dtype) if isinstance(x, kinds) else x for x in row))


def describe(error: BaseException) -> str:
    return f"{type(error).__name__}: {_message(error)}".removesuffix(": ")


def _message(error: BaseException) -> str:
    try:
        return str(error)[:300]
    except Exception:
        return ""


def _shown(value: Any) -> str:
    with suppress(Exception):
        if len(text := repr(value)) <= 80 and " at 0x" not in text:
            return text
    return f"a {type(value).__name__}"


def _is_ours(error: Exception) -> bool:
    """Whether it was raised by the call itself, before or after any Python of the library ran."""
    files = (frame.f_code.co_filename for frame, _ in traceback.walk_tb(error.__traceback__))
    return all(os.path.dirname(file) == os.path.dirname(__file__) for file in files)


def _numbers_in(value: Any) -> str:
    """A hint for a call that returned an object: the attributes, items and methods that might give a number."""
    if value is None or isinstance(value, str | bytes | int | float | complex):
        return ""
    numbers, methods = [], []
    for name in dir(value):
        with suppress(Exception):  # a property may raise anything
            if name.startswith("_") or any(
                hasattr(kind, name) and isinstance(value, kind) for kind in (tuple, list, dict)
            ):
                continue
            if callable(member := getattr(value, name)):
                methods.append(f".{name}()")
            else:
                _as_float(member)
                numbers.append(f".{name}")
    if isinstance(value, Mapping | tuple | list) and not numbers:
        for key, member in value.items() if isinstance(value, Mapping) else enumerate(value):
            with suppress(Exception):
                _as_float(member)
                numbers.append(f"[{key!r:.40}]")
    lists = (("numeric attributes", numbers), ("methods", methods))
    return "".join(f"; its {what}: {', '.join(names[:_MOST_NAMES])}" for what, names in lists if names)


def _argument(kind: str, column: Any, native: bool) -> Any:
    if kind == "sample":
        return column if native else map(list, column)
    numbers: list[Any] = memoryview(column).cast("B").cast("d").tolist()
    if kind == "count" and not native:
        # NumPy refuses a wider int, which would be no fault of the subject.
        return [int(number) if number.is_integer() and abs(number) < 2**63 else number for number in numbers]
    return numbers


def _as_float(value: Any) -> float:
    if hasattr(value, "dtype") and getattr(value, "size", None) == 1:
        value = value.item()
    if not isinstance(value, str | bytes | bool | complex):
        try:
            return float(value)
        except OverflowError:  # an int or a fraction beyond the doubles
            return math.inf if value > 0 else -math.inf
        except TypeError:
            pass
    raise NotANumberError(value)
