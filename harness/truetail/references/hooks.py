"""Puts the hooks into mpmath while a formula runs, and takes them out again.

They replace names that mpmath looks up at each call, so they reach a formula however it has imported mpmath.
"""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from itertools import chain
from types import ModuleType, SimpleNamespace
from typing import Any

from mpmath import ctx_mp, ctx_mp_python, libmp, mp
from mpmath.calculus import optimization, quadrature

from truetail.numerics.exact.precision import PRECISION_LOCK
from truetail.references import doubles, iterations, kernels
from truetail.references.run import Run, calling_frames

Patch = tuple[Callable[[Any], None], Any, Any]
"""What sets a name, its own value, and the hook."""

_CONTEXT = ctx_mp.MPContext
_SET_PRECISION = _CONTEXT._set_prec
_SOLVERS = {solver for solver in optimization.str2solver.values() if isinstance(solver, type)}
_SPECIAL = {
    "mpf_sum": kernels.hooked_sum,
    "to_int": kernels.hooked_to_int,
    "to_float": doubles.hooked_to_float,
    "from_float": doubles.hooked_from_float,
    "from_npfloat": doubles.hooked_from_float,
}


_users = 0
"""How many callers, in any thread, need the hooks just now."""


@contextmanager
def installed() -> Iterator[None]:
    """Outside a run the hooks change nothing, so a batch can share them."""
    global _users
    with PRECISION_LOCK:
        own = (vars(context).get("_truetail_patches") or _patches_of(context) for context in _contexts())
        patches = list(chain(_patches(), *own))
        _users += 1
    try:
        for put, _, hook in patches:
            put(hook)
        yield
    finally:
        with PRECISION_LOCK:
            _users -= 1
            for put, original, _ in () if _users else patches:
                put(original)


def performed(run: Run, work: Callable[[], Any]) -> Any:
    """Does the work, once the hooks are installed, with `mp` and each clone of it at the run's precision."""
    precisions = [(context, context.prec) for context in _contexts()]
    try:
        for context, _ in precisions:
            _SET_PRECISION(context, run.floor)
        Run.current = run
        return work()
    finally:
        Run.current = None
        for context, bits in precisions:
            _SET_PRECISION(context, bits)
        if run.refusal:
            raise run.refusal


def _contexts() -> list[Any]:
    return [kind.context for kind in ctx_mp_python._mpf.__subclasses__() if "context" in vars(kind)]


def _set_precision(context: Any, bits: int) -> None:
    if run := Run.current:
        if bits > max(run.floor, run.highest) and run.direction:
            called = calling_frames()[1]
            if called is None or called.f_code.co_name in ("__enter__", "g"):  # mp.workdps and its kin
                run.highest = int(bits)
        bits = max(bits, run.floor)
    _SET_PRECISION(context, bits)


@cache
def _patches() -> list[Patch]:
    base = ctx_mp_python.PythonMPContext
    hooks: list[tuple[Any, str, Any]] = [
        (base, "_set_prec", _set_precision),
        (base, "prec", property(base.prec.fget, _set_precision)),
        (base, "dps", property(base.dps.fget, lambda context, n: _set_precision(context, libmp.dps_to_prec(n)))),
        (base, "default", lambda context: _set_precision(context, 53)),
    ]
    for owner, name, hooked in (
        (_CONTEXT, "hypsum", iterations.hooked_series),
        (_CONTEXT, "mul_accurately", iterations.hooked_series),
        (_CONTEXT, "chop", iterations.hooked_chop),
        (_CONTEXT, "adaptive_extrapolation", iterations.hooked_extrapolation),
        (quadrature.QuadratureRule, "summation", iterations.hooked_quadrature),
        *((solver, "__iter__", iterations.hooked_solver) for solver in _SOLVERS),
    ):
        hooks.append((owner, name, hooked(getattr(owner, name))))
    patches: list[Patch] = [(partial(setattr, owner, name), getattr(owner, name), hook) for owner, name, hook in hooks]
    special = {name: hooked(getattr(ctx_mp_python, name)) for name, hooked in _SPECIAL.items()}
    for module, own in ((ctx_mp_python, special), (ctx_mp, {"libmp": _with_hooks(libmp)})):
        own |= _hooks_in(module)
        patches.append((vars(module).update, {name: vars(module)[name] for name in own}, own))
    return patches


def _hooks_in(module: ModuleType) -> dict[str, Any]:
    return {name: kernels.hooked(value) for name, value in vars(module).items() if _is_kernel(value)}


def _with_hooks(package: ModuleType) -> SimpleNamespace:
    """A copy of `libmp` for the contexts to use. Among themselves, its kernels go on calling the originals."""
    inner = {name: value for name, value in vars(package).items() if isinstance(value, ModuleType)}
    copies = {name: SimpleNamespace(**vars(module) | _hooks_in(module)) for name, module in inner.items()}
    return SimpleNamespace(**vars(package) | _hooks_in(package) | copies)


def _patches_of(context: Any) -> list[Patch]:
    """A context's elementary functions, such as `mp.exp`, hold their kernels in closures."""
    functions = (value for value in vars(context).values() if getattr(value, "__code__", None) is mp.exp.__code__)
    cells = {id(cell): cell for function in functions for cell in function.__closure__}
    context._truetail_patches = [
        (partial(setattr, cell, "cell_contents"), kernel, kernels.hooked(kernel))
        for cell in cells.values()
        if _is_kernel(kernel := cell.cell_contents)
    ]
    return context._truetail_patches


def _is_kernel(value: Any) -> bool:
    if not inspect.isfunction(value) or ("mpf_" not in value.__name__ and "mpc_" not in value.__name__):
        return False
    return value.__name__ != "mpf_sum" and "rnd" in value.__code__.co_varnames[: value.__code__.co_argcount]
