"""A registered subject, with its options set and its program built."""

import inspect
import os
import sys
import typing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

from truetail.errors import UsageError, unknown
from truetail.files import cache_folder
from truetail.numerals import parse_number
from truetail.subjects import registry
from truetail.subjects.callables.calling import describe as describe_error
from truetail.subjects.callables.isolated import IsolatedSession
from truetail.subjects.callables.session import CallSession
from truetail.subjects.callables.targets import Imported, Registered
from truetail.subjects.model import Subject
from truetail.subjects.restricting import restricted


def registered(name: str, written: str, spelling: str) -> Subject:
    """`written` is what follows the colon, as in `panels=128,lgamma=lanczos`."""
    source = registry.module(name)
    try:
        if hasattr(source, "missing") and (missing := source.missing()):
            raise UsageError(f"{name} cannot run here: it needs {missing}")
        options = _options(name, source, written)
        subject = _program(name, source) if hasattr(source, "build") else _computed(name, source, options)
        subject = replace(
            subject,
            name=spelling,
            spelling=spelling,
            language=getattr(source, "LANGUAGE", "Python"),
            integer=tuple(getattr(source, "INTEGER", ())),
            knobs=dict(getattr(source, "KNOBS", {})),
            stored=bool(getattr(source, "STORED", False)),
        )
    except UsageError:
        raise
    except (Exception, SystemExit) as error:
        raise UsageError(f"{name} is broken: {describe_error(error)}") from error
    return restricted(subject, getattr(source, "HEX", False), getattr(source, "TIMEOUT", None))


def _computed(name: str, source: Any, options: dict[str, Any]) -> Subject:
    try:
        functions = frozenset(source.functions(**options))
    except ValueError as error:
        raise UsageError(f"{name}: {error}") from error
    bundled = registry.is_bundled(name)
    target = (Imported if bundled else Registered)(name, options)
    # No signal breaks into compiled code, so only a worker can hold it to the timeout.
    compiled = getattr(source, "LANGUAGE", "Python") != "Python" and not getattr(source, "STORED", False)
    here = bundled and not (compiled and os.name == "posix")
    start = partial(CallSession, target) if here else partial(IsolatedSession, name, target, {}, Path.cwd())
    version = str(source.version()) if hasattr(source, "version") else ""
    return Subject(name, name, start, functions, version, sweeper=None if here else start)


def _program(name: str, source: Any) -> Subject:
    from truetail.subjects.programs.exchange import Command
    from truetail.subjects.programs.session import ProgramSession
    from truetail.subjects.programs.stopwatch import self_timed

    folder = cache_folder() / "subjects" / name
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if not any(folder.iterdir()):
            print(f"Building {name} in {folder}; this is done once.", file=sys.stderr, flush=True)
        command = Command(tuple(map(str, source.build(folder))), folder)
        version = source.built_version(folder)
    except (RuntimeError, OSError) as error:
        raise UsageError(f"cannot build {name}: {error}") from error
    start = partial(ProgramSession, command, trusted=registry.is_bundled(name))
    return Subject(name, name, start, frozenset(source.FUNCTIONS), version, stopwatch=partial(self_timed, command))


def _options(name: str, source: Any, written: str) -> dict[str, Any]:
    parameters = registry.parameters(source)
    options: dict[str, Any] = {}
    for setting in filter(str.strip, written.split(",")):
        option, equals, text = (part.strip() for part in setting.partition("="))
        if not parameters:
            raise UsageError(f"{name} has no options, but was given {setting!r}")
        if option not in parameters:
            raise unknown(f"option of {name}", option, parameters)
        if not equals:
            raise UsageError(f"{name}:{option} needs a value, as in {name}:{option}={parameters[option].default}")
        if option in options:
            raise UsageError(f"{name}:{option} is given twice")
        options[option] = _value(f"{name}:{option}", text, _kind(source, parameters[option]))
    return options


def _kind(source: Any, parameter: inspect.Parameter) -> Any:
    try:
        kind = typing.get_type_hints(source.functions)[parameter.name]
    except (NameError, KeyError, TypeError):
        return type(parameter.default)
    members = [member for member in typing.get_args(kind) if member is not type(None)]
    return members[0] if len(members) == 1 and typing.get_origin(kind) is not Literal else kind


def _value(option: str, text: str, kind: Any) -> Any:
    if kind is bool or typing.get_origin(kind) is Literal:
        choices = {str(choice).lower(): choice for choice in typing.get_args(kind) or (True, False)}
        if text.lower() not in choices:
            raise unknown(f"setting of {option}", text, choices)
        return choices[text.lower()]
    number = parse_number(text)
    if kind not in (int, float):
        return text if kind is str or number is None else number
    if number is None or (kind is int and not number.is_integer()):
        raise UsageError(f"{option} must be a {'whole ' * (kind is int)}number, not {text!r}")
    return kind(number)
