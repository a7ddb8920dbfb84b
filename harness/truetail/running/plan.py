"""Which subject gets which requests."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from truetail.config import Config
from truetail.errors import UsageError
from truetail.inputs.chunks import Part, chunked, listed, unseen
from truetail.inputs.selection import CUSTOM, Selection, Tell
from truetail.model.batch import Batch
from truetail.model.catalogue import catalogue, find
from truetail.model.function import Function
from truetail.running.work import Task
from truetail.subjects import registry
from truetail.subjects.callables.spelling import from_callables, recognised
from truetail.subjects.model import Answers, Settings, Subject
from truetail.subjects.spelling import from_callable, resolve
from truetail.text import counted
from truetail.truth import shipped

Given = str | Callable[..., Any] | Mapping[Any, Callable[..., Any]]
"""A spelling, a callable for one function, or a callable for each of some functions or their names."""


def subjects_for(
    given: Sequence[Given],
    functions: Sequence[Function],
    config: Config | None = None,
    settings: Settings | None = None,
    recorded: bool = False,
) -> list[Subject]:
    """With none given, the bundled subjects that need no other toolchain and offer one of the functions."""
    if not given:
        bundled = [resolve(name) for name in registry.defaults()]
        return [s for s in bundled if not functions or any(s.offers(function.name) for function in functions)]
    subjects: dict[str, Subject] = {}
    # By identity, since a callable need not be hashable: those of ctypes are not.
    for one in {one if isinstance(one, str) else id(one): one for one in given}.values():
        if isinstance(one, str):
            subject = resolve(one, functions, config, settings, recorded)
        elif isinstance(one, Mapping):
            subject = from_callables(_by_name(one))
            if subject.name in subjects:  # two of lambdas, say, have no other way to be told apart
                subject = replace(subject, name=f"{subject.name} ({len(subjects) + 1})")
        elif not callable(one):
            kinds = "a spelling such as 'py:MODULE', a callable, or a mapping of names to callables"
            raise UsageError(f"a subject is {kinds}, and not a {type(one).__name__}")
        elif len(functions) == 1:
            subject = from_callable(one, functions[0])
        else:
            subject = recognised(one, functions, settings or Settings())
        if subjects.setdefault(subject.name, subject) is not subject:
            raise UsageError(f"two subjects are named {subject.name!r}; tell them apart with NAME=SPELLING")
    return list(subjects.values())


def _by_name(mapping: Mapping[Any, Any]) -> dict[str, Callable[..., Any]]:
    callables = {find(key.name if isinstance(key, Function) else str(key)).name: one for key, one in mapping.items()}
    if not callables:
        raise UsageError("the subject is an empty mapping; give a callable under each function's name")
    for name, one in callables.items():
        if not callable(one):
            raise UsageError(f"the subject maps {name} to {one!r:.60}, which cannot be called")
    return callables


def plan(subjects: Sequence[Subject], selection: Selection, tell: Tell) -> list[Task]:
    """A file of results is graded on its own rows. Unless other requests are asked for, so are the other subjects."""
    files = [subject for subject in subjects if subject.rows]
    live = [subject for subject in subjects if not subject.rows]
    if files and not live and selection.cases is not None:
        raise UsageError(f"{files[0].name} is graded on its own rows, so --cases does not apply")
    if files and not live and selection.samples is not None:  # no error, since it may be truetail.toml's default
        tell(f"{files[0].name} is graded on its own rows, so --samples does not apply.")
    tasks = [task for subject in files for task in _own_rows(subject, selection, tell)]
    if not live:
        return tasks

    if files and selection.samples is None and selection.cases is None:
        parts = _distinct(part for task in tasks for part in task.chunk.parts)
    else:
        parts = selection.parts(lambda function: any(subject.offers(function) for subject in live), tell)
        parts = parts if selection.cases is not None else within_domains(parts, live, selection)
    # Rows that the user listed are all accounted for, if only as `unsupported`.
    return tasks + assign(parts, live, everything=selection.cases is not None)


def within_domains(parts: Sequence[Part], subjects: Sequence[Subject], selection: Selection) -> list[Part]:
    """The parts, and new ones to make up for the requests that lie outside a subject's stated domain, by region."""
    every: list[Part] = []
    for function, group in groupby(parts, key=lambda part: part.function):
        own, domains = list(group), dict.fromkeys(subject.domain(function.name) for subject in subjects)
        regions = [part.region for part in own]
        more = [part for domain in domains for part in domain.make_up(own, selection)]
        every += sorted(own + more, key=lambda part: regions.index(part.region)) if more else own
    return every


def assign(parts: Iterable[Part], subjects: Sequence[Subject], everything: bool = False) -> list[Task]:
    """A task for each chunk, with the subjects that offer its function, or with `everything` all of them."""
    asked = {c: tuple(s.name for s in subjects if everything or s.offers(c.function.name)) for c in chunked(parts)}
    return [Task(chunk, names) for chunk, names in asked.items() if names]


def on_record(subject: Subject, parts: Sequence[Part], selection: Selection, tell: Tell) -> list[Task]:
    """A file of results on a baseline's requests. One that the file has lost is `unsupported`."""
    from truetail.subjects.results import LookUp  # the table readers are slow to import

    # A baseline records a repeated request by its last row. Different doubles may round to the same float.
    table = LookUp(subject.rows, selection.dtype, pick=-1)
    held = {line for part in parts for line in part.make().lines()}
    if others := sum(len(rows) for line, rows in table.rows.items() if line not in held):
        tell(f"{subject.name}: left out {counted(others, 'row')} outside the baseline or these options")
    return [Task(chunk, (subject.name,), {subject.name: table.answer(chunk.batch())}) for chunk in chunked(parts)]


def _own_rows(subject: Subject, selection: Selection, tell: Tell) -> Iterator[Task]:
    functions = [batch.function for batch, _ in subject.rows]
    selection.require_arguments([*functions, *selection.named()])
    selection.require_regions([*(region.name for f in catalogue().values() for region in f.regions), CUSTOM])
    left_out = 0
    for batch, answers in subject.rows:
        batch = batch.rounded(selection.dtype)
        regions, wanted = _regions(batch), selection.admits(batch)
        order = [name for name in (*(r.name for r in batch.function.regions), CUSTOM) if selection.wants_region(name)]
        groups = {name: np.flatnonzero(wanted & (regions == name)) for name in order}
        parts = [part for name, rows in groups.items() for part in listed(batch.take(rows), name, name != CUSTOM)]
        rows = np.concatenate([np.empty(0, dtype=np.intp), *groups.values()])
        left_out += len(batch) - len(rows)
        yield from _with_answers(subject.name, parts, answers.take(rows))
    if left_out:
        tell(f"{subject.name}: left out {counted(left_out, 'row')} outside -f, --region, --where or --integer")


def _with_answers(name: str, parts: Sequence[Part], answers: Answers) -> Iterator[Task]:
    start = 0
    for chunk in chunked(parts):
        yield Task(chunk, (name,), {name: answers.take(slice(start, start + chunk.size))})
        start += chunk.size


def _regions(batch: Batch) -> np.ndarray:
    """Requests that came from `truetail cases` get their regions back."""
    table = shipped.table(batch.function)
    regions = np.full(len(batch), CUSTOM, dtype=object)
    rows, held = table.locate(batch)
    regions[rows] = table.regions[held]
    return regions


def _distinct(parts: Iterable[Part]) -> list[Part]:
    """The parts with each request only once, since several files may hold the same."""
    seen: set[str] = set()
    return [new for part in parts for new in listed(unseen(part.make(), seen), part.region, part.shipped)]
