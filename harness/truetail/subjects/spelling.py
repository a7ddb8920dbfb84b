"""From the way a subject is written on a command line to the subject."""

import os
import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from truetail.config import SHORT_NAME, Config
from truetail.errors import UsageError, unknown
from truetail.model.catalogue import catalogue, matching
from truetail.model.function import Function
from truetail.subjects import entries
from truetail.subjects.callables.spelling import EXAMPLES, called, from_callables, library, split, target_of
from truetail.subjects.model import DEFAULT_TIMEOUT, Settings, Subject
from truetail.subjects.registered import registered
from truetail.subjects.restricting import restricted

_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods", ".txt", ".tab")


def resolve(
    text: str,
    functions: Sequence[Function] = (),
    config: Config | None = None,
    settings: Settings | None = None,
    recorded: bool = False,
) -> Subject:
    """The subject that `text` spells. `functions` is what -f selected, or if `recorded` what a baseline holds.

    A library's program is built here, and a library with no list of calls is searched, under these `settings`.
    """
    config, settings = config or Config(), settings or Settings()
    text = text.strip()
    name, equals, rest = text.partition("=")
    if equals and SHORT_NAME.fullmatch(name) and not os.path.isfile(text):
        if not rest.strip():
            raise UsageError(f"{text!r} gives a name but no subject; write NAME=SPELLING, as in mine=cmd:./port")
        return replace(_named(rest.strip(), functions, config, settings, recorded), name=name.strip())
    return _named(text, functions, config, settings, recorded)


def from_callable(callable: Callable[..., Any], function: Function, name: str | None = None) -> Subject:
    return from_callables({function.name: callable}, name)


def _named(text: str, functions: Sequence[Function], config: Config, settings: Settings, recorded: bool) -> Subject:
    entry = config.subjects.get(text)
    if entry is None:
        return _spelled(text, functions, Path.cwd(), list(config.subjects), settings, recorded)
    place = f"{config.path}: subjects.{text}"
    table = entries.read(entry.table, place)
    with entries.at_key(place):
        own = matching(table or entry.functions)
        arguments = [name for function in catalogue().values() for name in function.argument_names]
        for name in entry.integer:
            if name not in arguments:
                raise unknown("argument", name, arguments)
    subject = _library(text, entry.spelling.strip(), table, config.folder, place)
    if subject is None:
        with entries.at_key(place):
            subject = _spelled(
                entry.spelling.strip(), _common(own, functions), config.folder, [], settings, recorded and not own
            )
        # One call computes whichever function -f picks.
        if not subject.needs_function and (
            absent := [name for name in entry.table if name in table and not subject.offers(name)]
        ):
            raise UsageError(f"{table[absent[0]].key}: {entry.spelling} does not offer it")
    offered = frozenset(f.name for f in own if subject.offers(f.name)) if own else subject.functions
    # A command that repeats a case must use the entry's name, unless its spelling alone means the same from here.
    same = entry == type(entry)(entry.spelling) and config.folder == Path.cwd()
    subject = replace(
        subject,
        name=text,
        spelling=subject.spelling if same and subject.spelling not in config.subjects else text,
        functions=offered,
        integer=tuple(dict.fromkeys(subject.integer + entry.integer)),
        domains={**subject.domains, **{name: one.domain for name, one in table.items()}},
        bars={name: one.bar for name, one in table.items() if one.bar},
    )
    return restricted(subject, entry.hex, entry.timeout, config.defaults.get("timeout", DEFAULT_TIMEOUT))


def _library(name: str, spelling: str, table: Mapping[str, entries.Entry], folder: Path, place: str) -> Subject | None:
    """`py:MODULE` or `lib:FILE` with a table of calls; None for a spelling whose entries have no call."""
    scheme, _, rest = spelling.partition(":")
    source, call = split(rest, folder) if scheme in EXAMPLES else ("", "")
    takes_calls = bool(table and source and not call)
    for entry in table.values():
        if takes_calls and not entry.call:
            raise UsageError(f'{entry.key} needs a call, such as call = "name(x)"')
        if entry.call and not takes_calls:
            raise UsageError(f"{entry.key} has a call, which needs the spelling py:MODULE or lib:FILE, not {spelling}")
    if not takes_calls:
        return None
    calls = {function: entry.call for function, entry in table.items() if entry.call}
    with entries.at_key(place):
        target = target_of(name, scheme, source, folder)
    return library(name, target, calls, folder, domains={function: one.domain for function, one in table.items()})


def _common(own: Sequence[Function], selected: Sequence[Function]) -> Sequence[Function]:
    return [function for function in own if function in selected] or own or selected


def _spelled(
    text: str, functions: Sequence[Function], folder: Path, other_names: list[str], settings: Settings, recorded: bool
) -> Subject:
    if not text or "\0" in text:
        raise UsageError(f"{text!r} is no subject; `truetail list` shows the registered ones")
    scheme, colon, rest = text.partition(":")
    if colon and scheme == "cmd":
        return _program(text, rest, folder)
    if colon and scheme in EXAMPLES:
        return called(text, functions, folder, settings, recorded)
    from truetail.subjects import registry

    if scheme in registry.names():
        return registered(scheme, rest, text)
    path = folder / os.path.expanduser(text)
    if text.lower().endswith(_TABLES) or (os.path.exists(path) and not os.path.isdir(path)):
        return _table(text, path, functions)
    if colon and not os.path.dirname(scheme):
        raise unknown("subject", scheme, [*registry.names(), "py", "cmd", "lib"])
    if "/" in text or " " in text:
        raise UsageError(f"there is no file {text!r}. A program is written {shlex.quote('cmd:' + text)}")
    raise unknown("subject", text, [*other_names, *registry.names()])


def _table(text: str, path: Path, functions: Sequence[Function]) -> Subject:
    from truetail.subjects.results import load

    if path.suffix == ".py":
        raise UsageError(f"{text} is Python: write py:{text}:NAME for a function, or 'cmd:python3 {text}'")
    if path.suffix in (".so", ".dylib"):
        raise UsageError(f"{text} is a library: write lib:{'' if '/' in text else './'}{text}")
    if not text.lower().endswith(_TABLES) and os.access(path, os.X_OK):
        raise UsageError(f"{text} is a program: write cmd:{'' if '/' in text else './'}{text}")
    shown = Path(text) if path == Path.cwd() / text else path
    return replace(load(shown, functions), name=text, spelling=text, stored=True)


def _program(text: str, line: str, folder: Path) -> Subject:
    from truetail.subjects.programs.exchange import Command
    from truetail.subjects.programs.session import ProgramSession, declined
    from truetail.subjects.programs.stopwatch import timed_from_outside

    try:
        words = shlex.split(line)
    except ValueError as error:
        raise UsageError(f"cannot split {text!r} into words: {str(error).lower()}") from None
    if not words:
        raise UsageError("cmd: needs a program, as in cmd:./port")
    command = Command((os.path.expanduser(words[0]), *words[1:]), folder)
    stopwatch = partial(timed_from_outside, command)
    start, declines = partial(ProgramSession, command), partial(declined, command)
    return Subject(text, text, start, stopwatch=stopwatch, timing_is_estimate=True, declines=declines)
