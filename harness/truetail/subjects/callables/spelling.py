"""Subjects that are called: `py:` and `lib:`, with one call or a table of them, and callables of this process."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from truetail.errors import NothingGraded, UsageError
from truetail.inputs.stated_domain import StatedDomain
from truetail.model.catalogue import in_brief
from truetail.model.function import Function
from truetail.subjects.callables.binding import in_module
from truetail.subjects.callables.broken_calls import CallCheck
from truetail.subjects.callables.expression import Call, CallsOnDemand, parse
from truetail.subjects.callables.targets import BoundOnUse, CLibrary, InMemory, PythonModule, Target
from truetail.subjects.model import Settings, Subject
from truetail.subjects.processes import require_posix
from truetail.subjects.registered import isolated_start
from truetail.subjects.restricting import restricted
from truetail.subjects.timing import less_the_call

if TYPE_CHECKING:
    from truetail.subjects.recognition.discovery import Discovery

EXAMPLES = {"py": "py:module:name or py:file.py:name", "lib": "lib:./libport.so:symbol"}


def split(rest: str, folder: Path) -> tuple[str, str]:
    """What follows `py:` or `lib:`, as the source and the call. Both a file's name and a call may hold colons."""
    for place in (len(rest), *(i for i in reversed(range(len(rest))) if rest[i] == ":")):
        if os.path.isfile(folder / os.path.expanduser(rest[:place])):
            return rest[:place], rest[place + 1 :].strip()
    source, _, call = rest.partition(":")
    return source, call.strip()


def called(text: str, functions: Sequence[Function], folder: Path, settings: Settings, recorded: bool) -> Subject:
    """A whole library, or one call. `functions` are those of -f, or if `recorded` those of a baseline."""
    scheme, _, rest = text.partition(":")
    source, written = split(rest, folder)
    if not source or (rest.endswith(":") and not written):
        raise UsageError(f"cannot read {text!r}; write {EXAMPLES[scheme]}, with a call such as name(df,x) if needed")
    # A baseline does not say whether -f was given. That matters only to the order of a bare name's arguments.
    if written and len(functions) == 1 and not (recorded and functions[0].arguments[1:] and "(" not in written):
        call = parse(written, functions[0])
        return library(text, scheme, source, {functions[0].name: call}, {}, folder, call.integer)
    target, wanted = _target(text, scheme, source, CallsOnDemand(), folder), () if recorded else functions
    with closing(_discovery(text, target, folder, settings)) as discovery:
        taken, found = discovery.one_call(written, functions) if written else discovery.library(wanted)
    if not (taken or recorded):
        what = in_brief(function.name for function in functions) or "a function that truetail knows"
        raise NothingGraded(
            f"found nothing in {text} that is named like {what}. Name a call, as in {text}:NAME, "
            "or list the calls under [subjects.NAME.functions] in truetail.toml"
        )
    calls = {one.function.name: parse(one.call, one.function) for one in taken}
    domains = {function: StatedDomain(integer=call.integer) for function, call in calls.items()}
    subject = library(text, scheme, source, calls, domains, folder, checked=bool(written))
    return replace(subject, spelling=f"{scheme}:{source}:{taken[0].call}" if written else text, found=found)


def recognised(callable: Callable[..., Any], functions: Sequence[Function], settings: Settings) -> Subject:
    """A callable of this process, for whichever function it computes."""
    name, module = getattr(callable, "__name__", ""), ModuleType("subject")
    setattr(module, name := name if name.isidentifier() else "f", callable)
    target = InMemory(BoundOnUse(CallsOnDemand(), partial(in_module, module=module), ()))
    with closing(_discovery(_spelling(callable), target, Path.cwd(), settings)) as discovery:
        [one], found = discovery.one_call(name, functions)
    subject = from_callables({one.function.name: in_module(parse(one.call, one.function), module)}, _spelling(callable))
    return replace(subject, calls={one.function.name: one.call}, found=found)


def _discovery(name: str, target: Target, folder: Path, settings: Settings) -> "Discovery":
    require_posix()
    from truetail.subjects.recognition.discovery import Discovery

    return Discovery(name, target, folder, settings)


def _target(name: str, scheme: str, source: str, calls: Mapping[str, Call], folder: Path) -> PythonModule | CLibrary:
    path = folder / os.path.expanduser(source)
    is_path = "/" in source or (source.endswith(".py") if scheme == "py" else os.path.isfile(path))
    if is_path and not os.path.isfile(path):
        raise UsageError(f"cannot start {name}: there is no file {path}")
    return (PythonModule if scheme == "py" else CLibrary)(str(path) if is_path else source, calls)


def library(
    name: str,
    scheme: str,
    source: str,
    calls: Mapping[str, Call],
    domains: Mapping[str, StatedDomain],
    folder: Path,
    integer: tuple[str, ...] = (),
    checked: bool = True,
) -> Subject:
    """Unless `checked`, a call that gives no number fails like any other: the user did not write it."""
    start = partial(isolated_start, name, _target(name, scheme, source, calls, folder), folder)
    subject = Subject(name, name, start, frozenset(calls), language="Python", integer=integer, domains=domains)
    subject = replace(subject, calls={function: call.text for function, call in calls.items()})
    if scheme == "lib":
        idle = partial(isolated_start, name, CLibrary("", calls), folder)
        subject = replace(subject, language="C", stopwatch=partial(less_the_call, start, idle), timing_is_estimate=True)
    places = {function: call.place or name for function, call in calls.items()}
    return _checked(subject, places if checked else {})


def from_callables(callables: Mapping[str, Callable[..., Any]], name: str | None = None) -> Subject:
    """Callables of this process, by function. They run in a fork, so what they change is not seen here."""
    spellings = {function: _spelling(one) for function, one in callables.items()}
    first, *others = spellings.values()
    spelling = f"{first} and {len(others)} more" if others else first
    start = partial(isolated_start, name or spelling, InMemory(dict(callables)), Path.cwd())
    subject = Subject(name or spelling, spelling, start, frozenset(callables), language="Python")
    subject = replace(
        subject, spellings={f: one if _leads_to(one, callables[f]) else "" for f, one in spellings.items()}
    )
    return _checked(subject, {function: f"{one} for {function}" for function, one in spellings.items()})


def _spelling(callable: Callable[..., Any]) -> str:
    label = getattr(callable, "__qualname__", None) or getattr(callable, "__name__", type(callable).__qualname__)
    return f"py:{getattr(callable, '__module__', None) or type(callable).__module__}:{label}"


def _leads_to(spelling: str, callable: Callable[..., Any]) -> bool:
    """Whether a command could import it so. It could not a lambda, a closure, a bound method or a script's function."""
    _, module, label = spelling.split(":", 2)
    found: Any = reduce(lambda owner, name: getattr(owner, name, None), label.split("."), sys.modules.get(module))
    return module != "__main__" and found is callable


def _checked(subject: Subject, places: dict[str, str]) -> Subject:
    inner = restricted(replace(subject, sweeper=subject.start))
    return replace(inner, start=lambda settings: CallCheck(inner, inner.start(settings), places), needs_function=True)
