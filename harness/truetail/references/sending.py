"""A formula as bytes, for a worker that may lack the user's files."""

import io
import sys
import sysconfig
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

import cloudpickle
import mpmath
from mpmath import mp

from truetail.model.function import Function

_MPMATH = {id(value): name for name, value in vars(mpmath).items() if callable(value) or value is mp}
_INSTALLED = (sysconfig.get_path("stdlib"), str(Path(__file__).parent.parent))


def packed(value: Any) -> bytes:
    """`pickle.loads` unpacks it."""
    _Pickler(stream := io.BytesIO()).dump(value)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """The user's own modules go by value, and mpmath's objects by name: a copy of `mp` would have its own precision."""

    def reducer_override(self, value: Any) -> Any:
        # mpmath's own pickling rounds a number to the precision of the moment.
        if isinstance(value, mp.mpf | mp.mpc):
            return (mp.make_mpf, (value._mpf_,)) if isinstance(value, mp.mpf) else (mp.make_mpc, (value._mpc_,))
        if id(value) in _MPMATH:
            return resolve_name, (f"mpmath:{_MPMATH[id(value)]}",)
        if isinstance(value, Function) and not value.built_in:  # it may be among its own globals
            return _same, (vars(value)["__wrapped__"],)
        name = value.__name__ if isinstance(value, ModuleType) else str(getattr(value, "__module__", ""))
        file = getattr(module := sys.modules.get(name), "__file__", None)
        if not file or file.startswith(_INSTALLED) or "-packages" in file:
            return super().reducer_override(value)
        cloudpickle.register_pickle_by_value(module)
        try:
            return self.dispatch_table[ModuleType](value) if value is module else super().reducer_override(value)
        finally:
            cloudpickle.unregister_pickle_by_value(module)


def _same(value: Any) -> Any:
    return value
