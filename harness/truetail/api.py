"""The Python API: the steps of the command line, with the same names for the same options."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import Any, ParamSpec, TypedDict, TypeVar, Unpack

import numpy as np

from truetail import config
from truetail.errors import UsageError, unknown
from truetail.grading.grades import Grade
from truetail.model.catalogue import using
from truetail.model.function import Function
from truetail.model.request import Request
from truetail.references import files
from truetail.reporting import verdict
from truetail.results.record import Record
from truetail.results.tallies import Result
from truetail.running.plan import Given, plan
from truetail.subjects.model import DEFAULT_TIMEOUT, Answers, Status
from truetail.truth import service
from truetail.workflows import options as shared
from truetail.workflows.at import grade_answer, grade_each
from truetail.workflows.cases import Case, export
from truetail.workflows.check import Check
from truetail.workflows.maxima import check_all
from truetail.workflows.run import survey

SubjectLike = Given
"""A spelling as on the command line, a callable for one function, or a mapping from functions to callables."""
Functions = str | Function | Iterable[str | Function]
"""Names or patterns, or what `truetail.function` has declared."""
PathLike = str | os.PathLike[str]
_Given = ParamSpec("_Given")
_Result = TypeVar("_Result")


class Requests(TypedDict, total=False):
    """Which requests. `where` maps an argument to a value or to (low, high)."""

    functions: Functions
    regions: str | Iterable[str]
    where: Mapping[str, float | tuple[float, float]]
    integer: str | Iterable[str]
    cases: PathLike
    samples: int
    seed: int
    dtype: object
    float32: bool


class Options(Requests, total=False):
    """How to grade and to run. `jobs` is 1 unless given; None uses all cores for large work."""

    digits: float
    ulps: float
    strict: bool
    flush_subnormals: bool
    hex: bool
    timeout: float
    jobs: int | None
    scheduler: str
    out: PathLike


@dataclass(frozen=True)
class Report:
    results: tuple[Result, ...]


@dataclass(frozen=True)
class Verdict:
    """True if the check passed. As a string, it is what `truetail check` prints."""

    passed: bool
    text: str
    results: tuple[Result, ...]

    def __bool__(self) -> bool:
        return self.passed

    def __str__(self) -> str:
        return self.text


def with_references(call: Callable[_Given, _Result]) -> Callable[_Given, _Result]:
    """For the length of the call, the configuration's references and those in `functions=` are known by name."""

    @wraps(call)
    def scoped(*args: _Given.args, **options: _Given.kwargs) -> _Result:
        given: Any = options.get("functions") or ()
        listed = [given] if isinstance(given, str | Function) or not isinstance(given, Iterable) else list(given)
        if strays := [one for one in listed if not isinstance(one, str | Function)]:
            raise UsageError(f"functions= takes names, or what @truetail.function declares, not {strays[0]!r:.60}")
        if listed:
            options["functions"] = [one if isinstance(one, str) else one.name for one in listed]
        keys = [key for one in (*args, options.get("subject")) if isinstance(one, Mapping) for key in one]
        declared = [one for one in (*listed, *keys) if isinstance(one, Function)]
        with using([*files.load(config.load().references), *declared]):
            return call(*args, **options)

    return scoped


@with_references
def true_value(request: str, digits: int = 25, *, functions: Functions = ()) -> str | None:
    """The truth as a decimal, which may lie outside the range of doubles; None where it cannot be had."""
    return service.true_value(_request(request), digits)


@with_references
def cases(**requests: Unpack[Requests]) -> list[Case]:
    """Requests with their truth."""
    return list(export(resolved(requests, Requests)))


@with_references
def grade(
    request: str,
    answer: float,
    *,
    digits: float | None = None,
    ulps: float | None = None,
    strict: bool = False,
    flush_subnormals: bool = False,
    dtype: object = None,
    float32: bool = False,
    functions: Functions = (),
) -> Grade:
    """Hold an answer that is already at hand against the truth."""
    answers = Answers(np.array([float(answer)]), np.array([Status.ANSWERED], dtype=np.uint8))
    bar = {"digits": digits, "ulps": ulps, "strict": strict, "flush_subnormals": flush_subnormals}
    return grade_answer(_request(request), answers, resolved({**bar, "dtype": dtype, "float32": float32}).standard)[0]


@with_references
def at(
    subject: SubjectLike,
    request: str,
    *,
    digits: float | None = None,
    ulps: float | None = None,
    strict: bool = False,
    flush_subnormals: bool = False,
    dtype: object = None,
    float32: bool = False,
    hex: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    functions: Functions = (),
) -> Grade:
    """Ask a subject one request, and grade its answer."""
    asked = _request(request)
    bar = {"digits": digits, "ulps": ulps, "strict": strict, "flush_subnormals": flush_subnormals}
    settings = {"dtype": dtype, "float32": float32, "hex": hex, "timeout": timeout}
    options = resolved({**bar, **settings, "functions": asked.function})
    return grade_each(options.subjects([subject])[0], [asked], options)[0][0]


@with_references
def run(*subjects: SubjectLike, **options: Unpack[Options]) -> Report:
    """Grade the subjects, or with none the bundled ones. Reports are written only if `out` is given."""
    wanted = resolved(options)
    chosen = wanted.subjects(subjects)
    record = survey(chosen, plan(chosen, wanted.selection, wanted.tell), wanted)
    record.require_calls()
    return Report(_results(record))


@with_references
def check(
    subject: SubjectLike,
    *,
    properties: bool = False,
    baseline: PathLike | None = None,
    update: bool = False,
    exhaustive: bool = False,
    **options: Unpack[Options],
) -> Verdict:
    """Pass or fail a subject. Raises UsageError where the command would exit 2, as when nothing was graded."""
    if exhaustive:
        checked = check_all(subject, resolved(options), properties=properties, baseline=baseline, update=update)
        results = tuple(maximum.result() for maximum in checked.maxima)
        return Verdict(checked.passed(checked.lines), "\n".join(checked.lines), results)
    record = Check(subject, resolved(options), properties, None if baseline is None else Path(baseline), update).run()
    record.require_calls(verdict.lines(record))
    return Verdict(verdict.passed(record), "\n".join([*verdict.lines(record), *record.remark_lines]), _results(record))


def resolved(options: Mapping[str, Any], kind: type = Options) -> shared.Options:
    """Unlike a command, a call takes no defaults from truetail.toml, prints nothing, and works in one process."""
    if strays := [name for name in options if name not in kind.__annotations__]:
        raise unknown("option", strays[0], kind.__annotations__)
    where = options.get("where") or {}
    if not isinstance(where, Mapping):
        raise UsageError(f"where must map each argument to a value or to (low, high), but is {where!r}")
    ends = {name: s if isinstance(s, Iterable) and not isinstance(s, str) else (s,) for name, s in where.items()}
    ranges = [f"{name}={'..'.join(map(str, span))}" for name, span in ends.items()]
    renamed = {"function": options.get("functions"), "region": options.get("regions"), "where": ranges}
    return shared.Options.of({"jobs": 1, **options, **renamed}, config.load())


def _request(request: str) -> Request:
    if not isinstance(request, str):
        raise UsageError(f"a request is a line such as 't.cdf -2.5 10', not {request!r}")
    return Request.parse(request)


def _results(record: Record) -> tuple[Result, ...]:
    return tuple(tally.result() for tally in record.ordered())
