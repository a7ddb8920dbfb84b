"""Targets: descriptions of where a subject's callables are to be found, which a worker can be sent and load."""

import ctypes
import importlib
import importlib.machinery
import importlib.util
import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from types import ModuleType
from typing import Any

from truetail.errors import UsageError


@dataclass
class InMemory:
    """What a worker has because it is a fork of the process that holds it: a module, or callables by function."""

    held: Any
    home: int = field(default_factory=os.getpid)
    """The process that holds it."""
    needs_threads: bool = False
    """Set once it has failed in a fork alone, so that later sessions need not wait for that again."""

    def load(self) -> Any:
        return self.held


@dataclass(frozen=True)
class Registered:
    """A registered subject, with its options."""

    name: str
    options: Mapping[str, Any]

    def load(self) -> Any:
        from truetail.subjects import registry

        return registry.module(self.name).functions(**self.options)


class Imported(Registered):
    """A registered subject that truetail's own process has imported, so that a fork has it at once."""


@dataclass(frozen=True)
class PythonModule:
    source: str
    """A module's name, or the absolute path of a file."""

    def load(self) -> Any:
        sys.path.insert(0, os.getcwd())
        return _import_file(self.source) if os.path.isabs(self.source) else _import_module(self.source)


@dataclass(frozen=True)
class CLibrary:
    source: str
    """A path, or a name for the system's loader. If it is empty, no library is loaded."""

    def load(self) -> Any:
        try:
            return ctypes.CDLL(self.source or None)
        except OSError as error:
            raise UsageError(str(error)) from None


Target = InMemory | Registered | PythonModule | CLibrary


def _import_module(name: str) -> ModuleType:
    """The current folder comes first, so that an old installed copy is never graded in place of the user's source."""
    try:
        return importlib.import_module(name)
    except ImportError as error:
        package, find = name.partition(".")[0], importlib.machinery.PathFinder.find_spec
        here, installed = find(package, [os.getcwd()]), find(package, sys.path[1:])
        if here and installed and here.origin not in (None, installed.origin):
            error.add_note(f"{package} in this folder hides the installed one. If it has a compiled part, build that")
            error.add_note("here with `pip install -e .`, or run truetail from another folder.")
        raise


def _import_file(path: str) -> ModuleType:
    folder, name = os.path.dirname(path), os.path.splitext(os.path.basename(path))[0]
    sys.path.insert(0, folder)
    package: list[str] = []
    while os.path.isfile(os.path.join(folder, "__init__.py")) and os.path.basename(folder).isidentifier():
        folder, parent = os.path.split(folder)
        package.insert(0, parent)
    if package and package[0] not in sys.modules and name.isidentifier():  # so that its relative imports work
        sys.path.insert(0, folder)
        return importlib.import_module(".".join([*package, name]).removesuffix(".__init__"))
    if name in sys.modules or "." in name:
        name = "truetail_subject"
    loader = importlib.machinery.SourceFileLoader(name, path)
    spec = importlib.util.spec_from_file_location(name, path, loader=loader)
    assert spec is not None
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    loader.exec_module(module)
    return module
