"""Subjects that are called: `py:` and `lib:`, with one call or a table of them, and callables of this process."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from functools import partial, reduce
from pathlib import Path
from types import ModuleType
from typing import Any

from truetail.errors import NothingGraded, UsageError
from truetail.inputs.stated_domain import StatedDomain
from truetail.model.catalogue import in_brief
from truetail.model.function import Function
from truetail.subjects.callables.binding import in_module
from truetail.subjects.callables.expression import Call, parse
from truetail.subjects.callables.isolated import IsolatedSession
from truetail.subjects.callables.targets import CLibrary, InMemory, PythonModule, Target
from truetail.subjects.model import Settings, Subject
from truetail.subjects.recognition.discovery import Discovery
from truetail.subjects.restricting import restricted
from truetail.subjects.timing import less_the_call

EXAMPLES = {"py": "py:module:name or py:file.py:name", "lib": "lib:./libport.so:symbol"}


def split(rest: str, folder: Path) -> tuple[str, str]:
    """What follows `py:` or `lib:`, as the source and the call. Both a file's name and a call may hold colons."""
    for place in (len(rest), *(i for i in reversed(range(len(rest))) if rest[i] == ":")):
        if os.path.isfile(folder / os.path.expanduser(rest[:place])):
            return rest[:place], rest[place + 1 :].strip()
    source, _, call = rest.partition(":")
    return source, call.strip()


def target_of(name: str, scheme: str, source: str, folder: Path) -> Target:
    path = folder / os.path.expanduser(source)
    is_path = "/" in source or (source.endswith(".py") if scheme == "py" else os.path.isfile(path))
    if is_path and not os.path.isfile(path):
        raise UsageError(f"cannot start {name}: there is no file {path}")
    return (PythonModule if scheme == "py" else CLibrary)(str(path) if is_path else source)


def called(text: str, functions: Sequence[Function], folder: Path, settings: Settings, recorded: bool) -> Subject:
    """A whole library, or one call. `functions` are those of -f, or if `recorded` those of a baseline."""
    scheme, _, rest = text.partition(":")
    source, written = split(rest, folder)
    if not source or (rest.endswith(":") and not written):
        raise UsageError(f"cannot read {text!r}; write {EXAMPLES[scheme]}, with a call such as name(df,x) if needed")
    target, wanted = target_of(text, scheme, source, folder), () if recorded else functions
    # A baseline does not say whether -f was given. That matters only to the order of a bare name's arguments.
    if written and len(functions) == 1 and not (recorded and functions[0].arguments[1:] and "(" not in written):
        call = parse(written, functions[0])
        return library(text, target, {functions[0].name: call}, folder, integer=call.integer)
    with closing(Discovery(text, target, folder, settings)) as discovery:
        calls, found = discovery.one_call(written, functions) if written else discovery.library(wanted)
    if not (calls or recorded):
        what = in_brief(function.name for function in functions) or "a function that truetail knows"
        raise NothingGraded(
            f"found nothing in {text} that is named like {what}. Name a call, as in {text}:NAME, "
            "or list the calls under [subjects.NAME.functions] in truetail.toml"
        )
    domains = {function: StatedDomain(integer=call.integer) for function, call in calls.items()}
    if not written:  # the user wrote no call, so one that gives no number fails like any other
        return library(text, target, calls, folder, domains=domains, found=found, places={})
    [call] = calls.values()
    return library(text, target, calls, folder, domains=domains, found=found, spelling=f"{scheme}:{source}:{call.text}")


def recognised(callable: Callable[..., Any], functions: Sequence[Function], settings: Settings) -> Subject:
    """A callable of this process, for whichever function it computes."""
    name, module, spelling = getattr(callable, "__name__", ""), ModuleType("subject"), _spelling(callable)
    setattr(module, name := name if name.isidentifier() else "f", callable)
    with closing(Discovery(spelling, InMemory(module), Path.cwd(), settings)) as discovery:
        calls, found = discovery.one_call(name, functions)
    [(function, call)] = calls.items()
    subject = from_callables({function: in_module(call, module)}, spelling)
    return replace(subject, calls={function: call.text}, found=found)


def from_callables(callables: Mapping[str, Callable[..., Any]], name: str | None = None) -> Subject:
    """Callables of this process, by function. They run in a fork, so what they change is not seen here."""
    spellings = {function: _spelling(one) for function, one in callables.items()}
    first, *others = spellings.values()
    spelling = f"{first} and {len(others)} more" if others else first
    places = {function: f"{one} for {function}" for function, one in spellings.items()}
    spellings = {function: one if _leads_to(one, callables[function]) else "" for function, one in spellings.items()}
    fields = {"spelling": spelling, "functions": frozenset(callables), "spellings": spellings, "places": places}
    return library(name or spelling, InMemory(dict(callables)), {}, Path.cwd(), **fields)


def library(name: str, target: Target, calls: Mapping[str, Call], folder: Path, **fields: Any) -> Subject:
    """The subject that makes these calls, with any other `fields` of a `Subject`."""
    start, texts = partial(IsolatedSession, name, target, calls, folder), {f: call.text for f, call in calls.items()}
    subject = Subject(name, name, start, frozenset(calls), language="Python", calls=texts, needs_function=True)
    subject = replace(subject, sweeper=start, places={function: call.place or name for function, call in calls.items()})
    if isinstance(target, CLibrary):
        idle = partial(IsolatedSession, name, CLibrary(""), calls, folder)
        subject = replace(subject, language="C", stopwatch=partial(less_the_call, start, idle), timing_is_estimate=True)
    return restricted(replace(subject, **fields))


def _spelling(callable: Callable[..., Any]) -> str:
    label = getattr(callable, "__qualname__", None) or getattr(callable, "__name__", type(callable).__qualname__)
    return f"py:{getattr(callable, '__module__', None) or type(callable).__module__}:{label}"


def _leads_to(spelling: str, callable: Callable[..., Any]) -> bool:
    """Whether a command could import it so. It could not a lambda, a closure, a bound method or a script's function."""
    _, module, label = spelling.split(":", 2)
    found: Any = reduce(lambda owner, name: getattr(owner, name, None), label.split("."), sys.modules.get(module))
    return module != "__main__" and found is callable
