"""From a call to a callable: its names are looked up in a Python module or a C library. This runs in the worker."""

import ast
import builtins
import copy
import ctypes
import importlib
import importlib.util
import math
import re
import sys
from collections.abc import Callable, Sequence
from functools import reduce
from types import ModuleType
from typing import Any

from truetail.errors import UsageError, unknown
from truetail.subjects.callables.array_libraries import library_of
from truetail.subjects.callables.calling import is_vectorized
from truetail.subjects.callables.expression import OF_LIBRARY, Call, compiled, dotted, free_names, is_named

_ALWAYS = {"math": math, "pi": math.pi, "inf": math.inf, "nan": math.nan, "true": True, "false": False}
"""No function is here: one that a library lacks must not be graded under its name."""
_IN_C = {"int": int, "float": float, "abs": abs, "min": min, "max": max, "len": len}
"""The builtins that a `lib:` call may use. C's own `abs` takes an int."""
_REAL_IN_C = re.compile(
    r"(sqrt|cbrt|pow|hypot|exp(2|m1)?|log(2|10|1p)?|a?(sin|cos|tan)h?|atan2|erfc?|[tl]gamma|fm(ax|in|od)|copysign)f?"
)
"""The functions of <math.h> that take no int, so that `sqrt(2)` means what it does in C."""
_ELEMENTWISE = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.USub, ast.UAdd)
"""Operators that round an array as they do a number."""


def bind(source: Any, call: Call | str | None, c_type: Any) -> Callable[..., Any]:
    """`source` is a module or a C library, or else a mapping that has the callable under the name `call`."""
    if not isinstance(call, Call):
        return source[call]
    return in_module(call, source) if isinstance(source, ModuleType) else _in_c_library(call, source, c_type)


def in_module(call: Call, module: ModuleType) -> Callable[..., Any]:
    names = {name: _look_up(module, name, call) for name in free_names(call.tree) if name not in call.arguments}
    for path in map(dotted, ast.walk(call.tree)):
        if path and path[0] in names:
            reduce(_attribute, path[1:], names[path[0]])
    if not call.takes_arguments:
        return _callable(_function(call.tree, (), names)(), call.text)
    paths = [dotted(node.func) for node in ast.walk(call.tree) if isinstance(node, ast.Call)]
    callees = [
        _callable(reduce(getattr, path[1:], names[path[0]]), ".".join(path).removeprefix(OF_LIBRARY))
        for path in paths
        if path and path[0] in names
    ]
    function = _function(call.tree, call.arguments, names)
    function.array_library = next(filter(None, map(library_of, callees)), None)
    function.vectorized = _takes_arrays(call.tree, call.arguments, names)
    return function


def _in_c_library(call: Call, library: ctypes.CDLL, real: type[Any]) -> Callable[..., Any]:
    """A symbol takes what it is given, as `_is_int` tells, and returns a number of the C type `real`."""
    tree, names = copy.deepcopy(call.tree), {**_ALWAYS, **_IN_C}
    if not isinstance(tree, ast.Call) and not call.takes_arguments:
        tree = ast.Call(tree, [ast.Name(name, ast.Load()) for name in call.arguments], [])
    for site in [node for node in ast.walk(tree) if isinstance(node, ast.Call)]:
        if (path := dotted(site.func)) and path[0] not in names:
            if site.keywords:
                raise UsageError(f"{call.text}: a C function takes no keywords")
            name = ".".join(path).removeprefix(OF_LIBRARY)
            kinds = [tuple if is_named(v, *call.samples) else int if _is_int(v) else float for v in site.args]
            kinds = [float if kind is int and _REAL_IN_C.fullmatch(name) else kind for kind in kinds]
            varying = any(
                kind is int and not isinstance(v, ast.Constant) for kind, v in zip(kinds, site.args, strict=True)
            )
            site.func = ast.Name(f"symbol {len(names)}", ast.Load())
            names[site.func.id] = _typed(_symbol(library, name), kinds, real, varying)
    for name in free_names(tree):
        if name not in (*names, *call.arguments):
            raise unknown("name", name, [*call.arguments, *_ALWAYS])
    if isinstance(tree, ast.Call) and [dotted(v) for v in tree.args] == [[name] for name in call.arguments]:
        return _function(tree.func, (), names)()
    return _function(tree, call.arguments, names)


def _symbol(library: ctypes.CDLL, name: str) -> Any:
    """In a library with no name, every symbol is a function that does next to nothing."""
    try:
        return library[name if library._name else "abs"]
    except AttributeError as error:
        raise UsageError(f'{error}. It must not be static, and in C++ it needs extern "C"') from None


def _function(tree: ast.expr, parameters: Sequence[str], names: dict[str, Any]) -> Any:
    return eval(compiled(tree, parameters), dict(names))


def _look_up(module: ModuleType, name: str, call: Call) -> Any:
    """The module's names come first, then its submodules, its own package, `_ALWAYS` and the builtins."""
    if name == "int":
        return int
    try:
        return _attribute(module, name.removeprefix(OF_LIBRARY))
    except UsageError as error:
        package = module.__name__.partition(".")[0]
        others: dict[str, Any] = {package: sys.modules.get(package, module), "math": math}
        others |= {} if name.startswith(OF_LIBRARY) else {**vars(builtins), **_ALWAYS}
        if (name := name.removeprefix(OF_LIBRARY)) in others and name != call.text:
            return others[name]
        hint = f" Python's own is math.{name}." if hasattr(math, name) and call.takes_arguments else ""
        raise UsageError(f"{error}{hint} The arguments are {', '.join(call.arguments)}.") from None


def _attribute(owner: Any, name: str) -> Any:
    if hasattr(owner, name):
        return getattr(owner, name)
    if (
        isinstance(owner, ModuleType)
        and hasattr(owner, "__path__")
        and importlib.util.find_spec(f"{owner.__name__}.{name}")
    ):
        return importlib.import_module(f"{owner.__name__}.{name}")
    raise unknown("name", name, [other for other in dir(owner) if not other.startswith("_")])


def _callable(found: Any, text: str) -> Callable[..., Any]:
    if not callable(found):
        raise UsageError(f"{text} is a {type(found).__name__}, which cannot be called")
    return found


def _takes_arrays(node: ast.expr, arguments: Sequence[str], names: dict[str, Any]) -> bool:
    """Whether whole columns give what the rows would, one by one."""
    if isinstance(node, ast.Name) or not any(is_named(inner, *arguments) for inner in ast.walk(node)):
        return True
    if isinstance(node, ast.BinOp | ast.UnaryOp) and isinstance(node.op, _ELEMENTWISE):
        parts = [node.left, node.right] if isinstance(node, ast.BinOp) else [node.operand]
    elif isinstance(node, ast.Call) and (path := dotted(node.func)) and path[0] in names:
        callee = reduce(getattr, path[1:], names[path[0]])
        if not (is_vectorized(callee) or callee is abs):
            return False
        parts = [*node.args, *(keyword.value for keyword in node.keywords)]
    else:
        return False
    return all(_takes_arrays(part, arguments, names) for part in parts)


def _is_int(node: ast.expr) -> bool:
    """As in C: `1`, `true`, `int(df)`, a comparison, and sums and products of these. But `1/2` is a half."""
    match node:
        case ast.Constant(value):
            return isinstance(value, int)
        case ast.UnaryOp(op, operand):
            return isinstance(op, ast.Not) or _is_int(operand)
        case ast.BinOp(left, op, right):
            return not isinstance(op, ast.Div | ast.Pow) and _is_int(left) and _is_int(right)
        case ast.IfExp(_, body, orelse):
            return _is_int(body) and _is_int(orelse)
        case ast.Call(func, args) if is_named(func, "abs", "min", "max"):
            return all(map(_is_int, args))
        case ast.Call(func):
            return is_named(func, "int", "len")
    return isinstance(node, ast.Compare) or is_named(node, "true", "false")


def _typed(symbol: Any, kinds: Sequence[type], real: Any, varying_ints: bool) -> Any:
    """A sample is a pointer and a size_t."""
    types = {float: [real], int: [ctypes.c_int], tuple: [ctypes.POINTER(real), ctypes.c_size_t]}
    symbol.argtypes, symbol.restype = [one for kind in kinds for one in types[kind]], real
    if tuple not in kinds and not varying_ints:
        return symbol

    def converting(*given: Any) -> Any:
        if any(kind is int and ctypes.c_int(v).value != v for kind, v in zip(kinds, given, strict=True)):
            raise NotImplementedError("an argument is too large for an int")
        spread = [((real * len(v))(*v), len(v)) if isinstance(v, tuple) else (v,) for v in given]
        return symbol(*(part for parts in spread for part in parts))

    return converting
