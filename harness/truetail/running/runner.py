"""A whole run: tasks in, a report out."""

import io
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from truetail.errors import NothingGraded, UsageError
from truetail.files import replacing
from truetail.grading.agreement import REFERENCE
from truetail.grading.grades import Grade
from truetail.grading.standard import Standard
from truetail.inputs.chunks import LARGEST_CHUNK
from truetail.model.batch import Batch
from truetail.model.catalogue import find, in_brief
from truetail.model.request import Request
from truetail.results import cases_csv
from truetail.results.record import Outcome, Record
from truetail.running import pool, slips
from truetail.running.declined import with_refusals
from truetail.running.work import Bench, Job, Task
from truetail.subjects.model import Settings, Subject
from truetail.subjects.spelling import resolve
from truetail.truth import service, shipped

Progress = Callable[[str, float], AbstractContextManager[Callable[[float], None]]]

_PLOTTED = 60_000  # about so many grades are kept for the page's plots


def no_progress(description: str, total: float) -> AbstractContextManager[Callable[[float], None]]:
    return nullcontext(lambda amount: None)


@dataclass(frozen=True)
class Engine:
    """Where the work is done. With `jobs` None, all cores are used once the work is big enough."""

    jobs: int | None = 1
    scheduler: str | None = None
    progress: Progress = no_progress

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise UsageError(f"--jobs must be at least 1, not {self.jobs}")

    def spread(
        self,
        open_bench: Callable[[], pool.Worker[pool.In, pool.Out]],
        subjects: Sequence[Subject],
        tasks: Sequence[pool.In],
        jobs: int,
        ahead: int = pool.AHEAD,
    ) -> Generator[pool.Out, None, None]:
        """The outcomes of any tasks, in their order. `jobs` counts unless the engine has a number of its own."""
        if not self.scheduler:
            return pool.spread(open_bench, tasks, self.jobs or jobs, ahead)
        from truetail.running import cluster

        return cluster.outcomes(open_bench, subjects, tasks, self.scheduler)

    def outcomes(
        self, job: Job, tasks: Sequence[Task], description: str = "Grading"
    ) -> Generator[tuple[Task, Outcome], None, None]:
        # Small tasks may run further ahead in the same memory, so that one slow task keeps no other worker waiting.
        ahead = max(pool.AHEAD, pool.AHEAD * LARGEST_CHUNK // max((task.chunk.size for task in tasks), default=1))
        source = self.spread(partial(Bench, job), job.subjects, tasks, pool.default_jobs(tasks), ahead)
        with closing(source), self.progress(description, sum(task.chunk.size for task in tasks)) as advance:
            for task, outcome in zip(tasks, source, strict=True):
                advance(task.chunk.size)
                yield task, outcome


def run(
    subjects: Sequence[Subject],
    tasks: Sequence[Task],
    standard: Standard,
    settings: Settings,
    engine: Engine,
    out: Path | None = None,
    keep_all: bool = False,
    conclude: Callable[[Record], None] = Record.require_grades,
) -> Record:
    """Grade the tasks. With `out`, cases.csv is written there as the work goes, and what reports need is kept.

    If `conclude` raises, the old cases.csv stays, and still belongs to the reports beside it.
    """
    if not tasks:
        raise NothingGraded(_nothing_to_grade(subjects))
    for subject in () if engine.scheduler else subjects:
        tasks = with_refusals(tasks, subject, settings)
    # The grades that are kept for plots are shared among the cells: one for each subject, function and region.
    cells = len({(name, part.function, part.region) for t in tasks for name in t.subjects for part in t.chunk.parts})
    keep = None if keep_all else min(5000, max(256, _PLOTTED // cells)) if out else slips.REQUESTS
    # A file's rows reach the workers with each task, not all at once with the job.
    light = tuple(replace(subject, rows=()) for subject in subjects)
    job = Job(light, settings, standard, resolve(REFERENCE) if out else None, keep)
    record = Record(tuple(subjects), standard, settings)

    table = replacing(out / "cases.csv") if out else io.StringIO()  # without `out`, the workers write no row
    with table as csv, closing(engine.outcomes(job, tasks)) as outcomes:
        csv.write(cases_csv.HEADER)
        for task, outcome in outcomes:
            record.add(task.chunk.function.name, outcome, keep)
            csv.writelines(outcome.csv)
        confirm(grade for tally in record.tallies.values() for grade in tally.named)
        conclude(record)
    return record


def confirm(grades: Iterable[Grade]) -> None:
    """Hold the truth of each case that a report can name against mpmath, where the fast route gave it."""
    fresh: dict[str, str] = {}
    for grade in grades:
        function = find(grade.request.partition(" ")[0])
        if grade.truth and function.fast and grade.request not in shipped.table(function).rows:
            fresh[grade.request] = grade.truth
    for batch in Batch.grouped(map(Request.parse, fresh)):
        service.confirmed(batch, [fresh[line] for line in batch.lines()], required=True)


def _nothing_to_grade(subjects: Sequence[Subject]) -> str:
    offers = [f"{one.name} offers {in_brief(one.functions)}" for one in subjects[:3] if one.functions is not None]
    return ". ".join(["nothing was graded: no request fits both the options and the subjects", *offers])
