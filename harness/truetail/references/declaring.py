"""`@truetail.function`: a `Function` from a formula and the ranges of its arguments."""

import inspect
import math
import re
import uuid
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import takewhile
from pickle import PicklingError, loads
from typing import Any, overload
from weakref import WeakValueDictionary

from truetail.errors import UsageError, unknown
from truetail.model.function import LARGEST, Argument, Function, Route
from truetail.model.regions import regions_of
from truetail.references import sending
from truetail.references.formula import Formula

Written = Callable[..., Any]
Range = Argument | tuple[Any, Any]

_NAME = re.compile(r"[^\W\d][\w.-]*")
_MOST_WHOLE = 2.0**31 - 1  # what a C int holds
_alive: "WeakValueDictionary[str, UserFunction]" = WeakValueDictionary()
_recent: "deque[UserFunction]" = deque(maxlen=64)  # keeps them alive between the tasks of a worker


@dataclass(frozen=True, eq=False, repr=False)
class UserFunction(Function):
    """It can still be called, so one reference may use another."""

    __wrapped__: Written = field(kw_only=True)
    key: str = field(kw_only=True)
    """Tells a process that it has this very function already."""

    def __call__(self, *args: Any, **named: Any) -> Any:
        return self.__wrapped__(*args, **named)

    def __repr__(self) -> str:
        return f"<truetail.function {self.name}({', '.join(self.argument_names)})>"

    def __reduce__(self) -> Any:
        try:
            return _received, (self.key, sending.packed((self.__wrapped__, self.name, self.arguments, self.source)))
        except (PicklingError, TypeError) as error:
            raise UsageError(f"the reference {self.name} cannot be sent to another process: {error}") from None


@overload
def function(formula: Written, /) -> UserFunction: ...
@overload
def function(*, name: str | None = None, **ranges: Range) -> Callable[[Written], UserFunction]: ...
def function(formula: Any = None, /, *, name: str | None = None, **ranges: Range) -> Any:
    """Declares a function by its formula in mpmath.

    A keyword gives an argument's valid range, ends included: a pair, or an `Argument`. With none, it is every finite
    double.
    """

    def declare(written: Written) -> UserFunction:
        if not inspect.isfunction(inspect.unwrap(written)):
            raise UsageError(f"truetail.function takes a Python function, and ranges by keyword, not {written!r:.60}")
        title = written.__name__ if name is None else name
        if not (isinstance(title, str) and _NAME.fullmatch(title)) or title.lower() in ("nan", "inf", "infinity"):
            raise UsageError(f"{title!r} cannot name a function; give name= a word of letters, digits, _ . and -")
        signature = inspect.signature(written)
        parameters = takewhile(lambda p: p.default is p.empty or p.name in ranges, signature.parameters.values())
        names = [p.name if p.kind <= p.POSITIONAL_OR_KEYWORD else "" for p in parameters]
        if not (names and all(names)):
            raise UsageError(f"{title} must take one or more plain arguments, but takes {signature}")
        if strays := sorted(ranges.keys() - names):
            raise unknown(f"argument of {title}", strays[0], names)
        return _built(written, title, tuple(_argument(word, ranges.get(word, Argument())) for word in names))

    return declare if formula is None else declare(formula)


def _argument(name: str, given: Range) -> Argument:
    try:
        argument = given if isinstance(given, Argument) else Argument(*_pair(given))
        low, high = _pair((argument.low, argument.high))
        if argument.whole:
            low, high = (math.copysign(_MOST_WHOLE, end) if abs(end) >= LARGEST else end for end in (low, high))
            low, high = _pair((math.ceil(low), math.floor(high)))
        everyday = None if argument.everyday is None else _pair(argument.everyday)
    except (TypeError, ValueError):
        raise UsageError(f"a range of {name} must be two numbers, (low, high), with the lower one first") from None
    if not (isinstance(argument.fewest, int) and 0 <= argument.fewest <= 1000):
        raise UsageError(f"fewest, of {name}, must be a whole number from 0 to 1,000, not {argument.fewest!r:.60}")
    if everyday:
        everyday = max(everyday[0], low, -LARGEST), min(everyday[1], high, LARGEST)
        if everyday[0] > everyday[1]:
            raise UsageError(f"the everyday range of {name} lies outside its valid range")
    return replace(argument, low=low, high=high, everyday=everyday, name=name)


def _pair(ends: Any) -> tuple[float, float]:
    """An end that is no double, such as -1/e, is rounded into the range."""
    low, high = ends
    least = math.nextafter(float(low), math.inf) if float(low) < low else float(low)
    most = math.nextafter(float(high), -math.inf) if float(high) > high else float(high)
    if not least <= most:
        raise ValueError
    return least, most


def _built(
    written: Written, name: str, arguments: tuple[Argument, ...], source: str = "", key: str = ""
) -> UserFunction:
    formula = Formula(name, written, arguments)
    names = inspect.unwrap(written).__globals__
    made = UserFunction(
        name,
        (inspect.getdoc(written) or "a reference of your own").splitlines()[0],
        arguments,
        regions_of(arguments, formula.rough_value),
        Route(formula.value, formula.sensitivity),
        family=str(written.__module__),
        conventions=formula.conventions,
        finite_conventions=True,
        built_in=False,
        source=source or names.get("__reference__", ""),
        __wrapped__=written,
        key=key or uuid.uuid4().hex,
    )
    _alive[made.key] = made
    return made


def _received(key: str, packed: bytes) -> UserFunction:
    if key not in _alive:
        written, name, arguments, source = loads(packed)
        _recent.append(_built(written, name, arguments, source, key))
    return _alive[key]
