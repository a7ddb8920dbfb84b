"""The functions that can be graded, by name.

These are the built-in ones, those of packages with a `truetail.families` entry point, and a user's own for the length
of one command or call.
"""

import copyreg
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fnmatch import fnmatchcase
from functools import cache
from importlib import import_module
from importlib.metadata import entry_points
from types import ModuleType

from mpmath import mp

from truetail.errors import MissingReference, UsageError
from truetail.model import FAMILY_PACKAGES
from truetail.model.function import Function, Returns
from truetail.model.naming import label_of, unknown_function

IMPORT_BITS = 2400
"""The precision at which references are imported, for constants such as SQRT2 = mp.sqrt(2)."""

_in_use: ContextVar[dict[str, Function] | None] = ContextVar("catalogue", default=None)


def catalogue() -> dict[str, Function]:
    return _in_use.get() or _installed()


@contextmanager
def using(functions: Iterable[Function]) -> Iterator[None]:
    """For one command or call, these functions join the catalogue, in place of any of the same name."""
    token = _in_use.set(catalogue() | {function.name: function for function in functions})
    try:
        yield
    finally:
        _in_use.reset(token)


def declared(source: ModuleType | Function | Iterable[Function]) -> list[Function]:
    """Of a module: its list FUNCTIONS, or if it has none, every `Function` among its variables."""
    if isinstance(source, ModuleType):
        source = getattr(source, "FUNCTIONS", None) or [v for v in vars(source).values() if isinstance(v, Function)]
    functions = [source] if isinstance(source, Function) else list(source)
    if not all(isinstance(function, Function) for function in functions):
        raise UsageError("expected functions that @truetail.function has declared")
    return functions


def note_replacements(functions: Iterable[Function], known: dict[str, Function], origin: str = "") -> None:
    for function in functions:
        if (old := known.get(function.name)) and old.built_in:
            print(f"note: {old.name} of {origin or function.source} replaces the built-in function", file=sys.stderr)


@cache
def _installed() -> dict[str, Function]:
    """Loaded on first use, since the families themselves import this module."""
    found = {function.name: function for package in FAMILY_PACKAGES for function in declared(import_module(package))}
    for entry in sorted(entry_points(group="truetail.families"), key=lambda entry: entry.name):
        try:
            with mp.workprec(IMPORT_BITS):
                functions = declared(entry.load())
        except Exception as error:  # another package's fault must not stop every command
            print(f"note: cannot load the family {entry.value}: {type(error).__name__}: {error}", file=sys.stderr)
            continue
        note_replacements(functions, found, entry.value)
        found |= {function.name: function for function in functions}
    return found


def find(name: str) -> Function:
    if name not in catalogue():
        raise unknown_function(name, catalogue())
    return catalogue()[name]


# Regions hold closures, which cannot be pickled, so a built-in function travels to another process by name.
copyreg.pickle(Function, lambda function: (find, (function.name,)))


def find_recorded(name: str, built_in: bool = True) -> Function:
    """The function that a stored file names. Unless the file says that it is `built_in`, a later name is the user's."""
    if name not in catalogue() or (catalogue()[name].added_later and not built_in):
        what = "was your own when this was stored" if name in catalogue() else "is not built in"
        raise MissingReference(
            f"the function {name[:100]!r} {what}; give its reference with --reference FILE, or with "
            "references in truetail.toml, or install the package that declares it"
        )
    return catalogue()[name]


def sibling(function: Function, returns: Returns) -> Function | None:
    """Another function of the same distribution, such as the quantile of a tail."""
    kin = (other for other in catalogue().values() if other.distribution == function.distribution)
    return next((other for other in kin if other.distribution and other.returns is returns), None)


def by_family(names: Iterable[str]) -> dict[str, list[str]]:
    """The names in the catalogue's order, under a label for each family that `-f` takes too, such as `t.*`."""
    given = set(names)
    found = {label: [name for name in members if name in given] for label, members in _families().items()}
    return {", ".join(own) if "," in label else label: own for label, own in found.items() if own}


def _families() -> dict[str, list[str]]:
    members: dict[str, list[str]] = {}
    for function in catalogue().values():
        members.setdefault(function.family, []).append(function.name)
    return {label_of(family, names, catalogue()): names for family, names in members.items()}


def in_brief(names: Iterable[str]) -> str:
    """A list for a message, such as `t.*, gamma`."""
    whole = _families()
    return ", ".join(label if own == whole.get(label) else ", ".join(own) for label, own in by_family(names).items())


def matching(patterns: Iterable[str]) -> list[Function]:
    """The functions that any of the names or shell patterns match, or a family's label, in the catalogue's order."""
    chosen: set[str] = set()
    for pattern in patterns:
        names = [name for name in catalogue() if fnmatchcase(name, pattern)] or _families().get(pattern)
        if not names:
            raise unknown_function(pattern, catalogue())
        chosen.update(names)
    return [function for name, function in catalogue().items() if name in chosen]
