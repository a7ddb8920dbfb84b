"""Hooks that refuse a formula which computes in double precision, since its truth would be wrong."""

import ast
import inspect
import linecache
import math
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache
from types import CodeType, FrameType
from typing import Any, NoReturn

from mpmath import libmp

from truetail.references.run import Run, called_directly, calling_frames

SHORT_BITS = 40
"""A number with no more bits than this is taken to be exact."""
_ENOUGH_BITS = 120  # of a constant, for a truth of 30 digits
_COMPARISONS = ("__lt__", "__le__", "__gt__", "__ge__", "__eq__", "__ne__")
_LOSSLESS = {"isnan", "isinf", "isfinite", "floor", "ceil", "trunc", "copysign"}  # of the module math
_PLAIN = (ast.BinOp, ast.UnaryOp, ast.Constant, ast.Name, ast.operator, ast.unaryop, ast.expr_context)


class InDoubles(BaseException):
    """It is no Exception, so that neither mpmath nor the formula takes it for its own."""


def hooked_to_float(to_float: Callable[..., float]) -> Callable[..., float]:
    def hook(*args: Any, **options: Any) -> float:
        if Run.current and called_directly() and _LOSSLESS.isdisjoint(calling_frames()[0].f_code.co_names):
            _refuse("it turns a number into a double, as float(), math, NumPy and SciPy do")
        return to_float(*args, **options)

    return hook


def hooked_from_float(from_float: Callable[..., Any]) -> Callable[..., Any]:
    def hook(value: float, *args: Any) -> Any:
        raw = from_float(value, *args)
        if raw[3] > SHORT_BITS and Run.current and Run.current.direction > 0:
            caller, called = calling_frames()
            # A threshold such as math.pi only picks a branch, and mpmath has floats of its own for estimates.
            if called and called.f_code.co_name not in _COMPARISONS and _was_given(value, called):
                require_digits(raw)
                if _is_quotient(abs(value), caller, called):
                    _refuse(f"it uses {value!r}, a quotient that was rounded to about 16 digits")
        return raw

    return hook


def require_digits(raw: Any) -> None:
    """0.1 and 1e100 are meant as they are written, but 1/3 and math.pi stand for more digits than they have."""
    if not SHORT_BITS < (bits := raw[3]) < _ENOUGH_BITS or (raw[2] >= 0 and (bits > 53 or raw[2] + bits <= 53)):
        return
    if bits > 53 or len(repr(abs(libmp.to_float(raw))).partition("e")[0].replace(".", "").strip("0")) >= 15:
        _refuse(f"it uses {libmp.to_str(raw, 17)}, which was rounded to about {round(bits * math.log10(2))} digits")


def _was_given(value: float, called: FrameType) -> bool:
    def holds(given: Any) -> bool:
        if isinstance(given, list | tuple | dict):
            return any(map(holds, given.values() if isinstance(given, dict) else given))
        return isinstance(given, float | complex) and value in (given.real, given.imag)

    given = inspect.getargvalues(called)
    return holds([given.locals.get(name) for name in (*given.args, given.varargs, given.keywords) if name])


def _is_quotient(value: float, caller: FrameType, called: FrameType) -> bool:
    """Whether a number such as 0.2 was written as 1/5. Only the source can tell; without it, an exponent is."""
    code = caller.f_code
    if not (source := "".join(linecache.getlines(code.co_filename, caller.f_globals))):
        return "pow" in called.f_code.co_name
    literals, quotients = _numbers_in(source)
    if (value, caller.f_lineno) in literals:
        return False
    lines = {line for _, _, line in code.co_lines()}
    for quotient, line, at_top in quotients:
        with suppress(Exception):
            if at_top or line in lines:
                # Names may stand for numbers only, so that no code of the user's runs here.
                names = {**caller.f_globals, **caller.f_locals}
                numbers = {name: names[name] for name in quotient.co_names if type(names[name]) in (int, float)}
                if abs(eval(quotient, numbers)) == value:
                    return True
    return False


@lru_cache(8)
def _numbers_in(source: str) -> tuple[set[tuple[Any, int]], list[tuple[CodeType, int, bool]]]:
    """Each literal with its line; and each division of plain numbers, its line, and whether it defines a constant."""
    try:
        tree = ast.parse(source)
    except SyntaxError:
        return set(), []
    at_top = {node.lineno for node in tree.body if isinstance(node, ast.Assign) and isinstance(node.value, ast.BinOp)}
    literals = {(node.value, node.lineno) for node in ast.walk(tree) if isinstance(node, ast.Constant)}
    return literals, [
        (compile(ast.Expression(node), "", "eval"), node.lineno, node.lineno in at_top)
        for node in ast.walk(tree)
        if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div)
        if all(isinstance(part, _PLAIN) for part in ast.walk(node))
    ]


def _refuse(how: str) -> NoReturn:
    error = InDoubles(how)
    if Run.current:
        Run.current.refusal = error
    raise error
