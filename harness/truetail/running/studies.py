"""Running subjects again after a run, briefly, for the page's costs and convergence curves. No grade changes."""

import os
import time
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing
from dataclasses import replace

import numpy as np

from truetail.errors import UsageError
from truetail.grading.grades import Grader
from truetail.grading.standard import Standard
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.function import EVERYDAY
from truetail.results.record import Record
from truetail.results.studies import Cost, Costs, Curve, Step, Studies
from truetail.subjects import knobs, registry
from truetail.subjects.model import Answers, Settings, Status, Subject
from truetail.subjects.restricting import within_domain
from truetail.subjects.timing import nanoseconds_per_call
from truetail.text import plain
from truetail.truth import shipped

# Every run with a page pays for the studies, so they are small. The times are processor seconds.
_SETTINGS = Settings(timeout=1.0)
_REQUESTS = 16
_ALL_TIMINGS = 1.8
_EACH_TIMING = 0.004
_EACH_CURVE = 0.15


def conduct(record: Record) -> Studies:
    functions, costs = most_offered(record), []
    waiting = [name for name, subjects in functions.items() if subjects > 1]
    deadline = _processor_seconds() + _ALL_TIMINGS
    repeatable = [subject for subject in record.subjects if _may_run_again(record, subject)]
    while waiting and _processor_seconds() <= deadline:
        costs.append(_costs(record, waiting.pop(0), repeatable))
    return Studies(tuple(c for c in costs if len(c.subjects) > 1), tuple(curves(record, functions)), tuple(waiting))


def most_offered(record: Record) -> dict[str, int]:
    """The functions whose everyday region was graded, each with its number of subjects, from the most down."""
    return dict(Counter(tally.function for tally in record.select(region=EVERYDAY) if tally.worst).most_common())


def common_requests(function: str, subjects: Sequence[Subject], count: int = _REQUESTS) -> Batch:
    """The first shipped everyday requests that lie in the domain of all these subjects."""
    batch = shipped.table(find(function)).region(EVERYDAY)
    for subject in subjects:
        batch = batch.take(within_domain(subject, batch))
    return batch.take(slice(count))


def with_front(costs: Sequence[Cost]) -> Iterator[Cost]:
    """From the cheapest up, with those on the Pareto front marked."""
    best = -1.0
    for cost in sorted(costs, key=lambda cost: (cost.nanoseconds, -cost.worst)):
        yield replace(cost, front=cost.comparable and cost.worst > best)
        best = max(best, cost.worst) if cost.comparable else best


def curves(
    record: Record, functions: Collection[str], requests: int = _REQUESTS, seconds: float = _EACH_CURVE
) -> Iterator[Curve]:
    """A curve for each subject with a knob that the user has not set, on the first function that the knob affects.

    Once a curve has three steps and has taken `seconds`, no dearer setting is begun.
    """
    for subject in record.subjects:
        settings = knobs.settings_of(subject) if _may_run_again(record, subject) else []
        for function in functions if len(settings) > 1 else ():
            if any(tally.worst for tally in record.select(subject.name, function, EVERYDAY)):
                batch = common_requests(function, [subject], requests)
                first, second = (_answers(setting.subject, batch).values for setting in settings[:2])
                if not np.array_equal(first, second, equal_nan=True):
                    if len((curve := _curve(subject, settings, batch, seconds)).steps) > 1:
                        yield curve
                    break


def _may_run_again(record: Record, subject: Subject) -> bool:
    """Only bundled subjects, since a user's code may have side effects; and none that hung or crashed."""
    name = subject.spelling.partition(":")[0]
    # The name alone does not tell, since truetail.toml can give a bundled name to a user's subject.
    users = subject.needs_function or subject.timing_is_estimate or subject.stored
    if users or name not in registry.names() or not registry.is_bundled(name):
        return False
    return not any(tally.statuses["hang"] or tally.statuses["crash"] for tally in record.select(subject.name))


def _costs(record: Record, function: str, repeatable: Sequence[Subject]) -> Costs:
    tallies = {tally.subject: tally for tally in record.select(function=function, region=EVERYDAY) if tally.worst}
    subjects = [subject for subject in record.subjects if subject.name in tallies and not subject.stored]
    batch, costs = common_requests(function, [subject for subject in subjects if subject in repeatable]), []
    for subject in subjects if len(subjects) > 1 else ():
        comparable, tally = subject in repeatable and len(batch) > 0, tallies[subject.name]
        seconds, calls = record.costs.get((subject.name, function), (0.0, 0))
        nanoseconds = _timed(subject, batch) if comparable else 1e9 * seconds / calls if calls else None
        if nanoseconds and tally.worst:
            names, partial = (plain(subject.name), plain(subject.language)), tally.statuses["unsupported"] > 0
            costs.append(Cost(*names, nanoseconds, tally.worst.digits or 0, comparable, partial))
    untimed = (name for name in map(plain, tallies) if all(cost.subject != name for cost in costs))
    return Costs(function, len(batch), tuple(with_front(costs)), tuple(untimed))


def _timed(subject: Subject, batch: Batch) -> float | None:
    try:
        if subject.stopwatch:  # called directly, which saves one start of a library's program
            return subject.stopwatch(batch, _SETTINGS)
        return nanoseconds_per_call(subject, batch, _SETTINGS, _EACH_TIMING)
    except UsageError:
        return None


def _answers(subject: Subject, batch: Batch) -> Answers:
    with closing(subject.start(_SETTINGS)) as session:
        return session.answer(batch)


def _curve(subject: Subject, settings: Sequence[knobs.Setting], batch: Batch, seconds: float) -> Curve:
    grader, steps, knob = Grader(batch, Standard(strict=True)), [], settings[0].knob
    deadline = _processor_seconds() + seconds
    for setting in settings:
        grades = grader.grade(_answers(setting.subject, batch))
        if len(digits := grades.digits[grades.graded]):
            steps.append(Step(setting.value, *np.quantile(digits, [0, 0.5, 1]).tolist()))
        if (_processor_seconds() > deadline and len(steps) > 2) or (grades.status == Status.HANG).any():
            break
    left_out = len(settings) - 1 - settings.index(setting)
    default = registry.describe(subject.spelling.partition(":")[0]).options.get(knob)
    return Curve(plain(subject.name), batch.function.name, knob, len(batch), tuple(steps), default, left_out)


def _processor_seconds() -> float:
    """The time of this process and its finished children. Unlike the clock, it gives a busy machine the same study."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system
