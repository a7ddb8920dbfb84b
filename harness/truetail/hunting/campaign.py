"""A whole hunt: which functions, how they share the budget, and the record of what was found."""

import math
import time
from contextlib import closing
from functools import partial

from truetail.errors import NothingGraded, UsageError
from truetail.grading.standard import Standard
from truetail.hunting import coverage
from truetail.hunting.hunter import Hunter, Task
from truetail.hunting.search.asking import Asker
from truetail.inputs.selection import Selection
from truetail.model.catalogue import in_brief
from truetail.model.function import Function
from truetail.results.findings import ENOUGH
from truetail.results.record import Record
from truetail.running import pool
from truetail.running.runner import Engine
from truetail.subjects.model import Settings, Subject

DEFAULT_SECONDS = 30.0


def hunt(
    subject: Subject,
    selection: Selection,
    standard: Standard | None = None,
    settings: Settings | None = None,
    *,
    seconds: float | None = None,
    spent: float = 0.0,
    engine: Engine | None = None,
    alone: bool = True,
) -> Record:
    """Search the selected functions, which share the `seconds`. The faults are in `Record.findings`.

    With `selection.samples`, each function gets about that many requests instead, whatever time that takes.
    With neither, they share DEFAULT_SECONDS, and each may then take what more a verdict needs.
    `spent` is the part of the time that the caller needs for itself, as for starting up. Unless the hunt is `alone`,
    it only adds to other evidence, and may end with few requests.
    """
    called = time.monotonic()
    standard = standard or Standard.of(dtype=selection.dtype)
    settings, engine = settings or Settings(dtype=selection.dtype), engine or Engine()
    if subject.rows or subject.stored:
        raise UsageError(f"{subject.name} holds stored answers, so it cannot be asked new requests; use run or check")
    least = ENOUGH if seconds is None and not selection.samples else 0
    seconds = DEFAULT_SECONDS if seconds is None else seconds
    if not 0 < seconds < math.inf:
        raise UsageError(f"--seconds must be a number above 0, not {seconds:g}")
    functions = _functions(subject, selection)
    # A timed search waits only briefly for each answer, so that a few hangs cannot use up its time.
    short_timeout = settings.timeout if selection.samples else min(max(0.1, seconds / 200), 1.0)
    record = Record((subject,), standard, settings, selection.seed or 0)
    record.findings = []
    hunter = partial(Hunter, Asker(subject, settings, short_timeout), selection, standard)
    if subject.functions is None and len(functions) > 1:
        with closing(hunter()) as scout:
            asked, functions = functions, coverage.offered(scout, functions) or functions[:1]
        if absent := [f.name for f in asked if f not in functions and f.name in selection.functions]:
            record.remarks[subject.name] = [f"it does not offer {', '.join(absent)}"]
    # Building the subject and learning what it offers count against the time, but for at most a quarter of it.
    start = max(called - spent, time.monotonic() - seconds / 4)

    jobs = min(engine.jobs or pool.cores(), len(functions))
    # Each function takes its share of the time that is left at its turn, which evens out early and late finishes.
    tasks = [
        Task(function, selection.samples, 1 / math.ceil((len(functions) - done) / jobs), start + seconds, least)
        for done, function in enumerate(functions)
    ]
    with engine.progress("Hunting", len(functions) if selection.samples else seconds) as advance:
        shown, unfinished = start, []

        def tick(finished: int = 0) -> None:
            nonlocal shown
            before, shown = shown, time.monotonic()
            advance(finished if selection.samples else shown - before)

        with closing(pool.spread(partial(hunter, tick) if jobs == 1 else hunter, tasks, jobs)) as results:
            for function, (outcome, findings, exhausted) in zip(functions, results, strict=True):
                record.add(function.name, outcome, None)
                record.findings += findings
                unfinished += [] if exhausted else [function.name]
                tick(1)
    record.findings.sort(key=lambda finding: finding.harm)
    if alone and not (record.findings or record.broken):
        coverage.require_enough(record, unfinished, selection.samples)
    record.require_grades()
    return record


def _functions(subject: Subject, selection: Selection) -> list[Function]:
    """The selected functions that the subject offers, and in which there is something to search."""
    offered = selection.chosen(subject.offers)
    if not offered:
        raise NothingGraded(f"nothing was graded: {subject.name} offers {in_brief(subject.functions or ())}")
    domains = {function: subject.domain(function.name) for function in offered}
    inside = [
        f
        for f, own in domains.items()
        if selection.random_regions(f, own.skip) and (own.meets(f, selection) or not own.where)
    ]
    if not inside and any(map(selection.random_regions, offered)):
        raise NothingGraded(f"nothing was graded: these options lie outside the domain that {subject.name} states")
    if not inside:
        raise UsageError(
            f"--region {', '.join(selection.regions)} has no valid requests to draw, so a hunt cannot start there; "
            "use check for a fixed list or for invalid requests"
        )
    return inside
