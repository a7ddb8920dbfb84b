"""The work on one chunk: requests → truth and answers → grades → tallies."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, closing
from dataclasses import dataclass, field

import numpy as np

from truetail.errors import BrokenCall
from truetail.grading.agreement import agreement
from truetail.grading.grades import Grader
from truetail.grading.printing import short_printing
from truetail.grading.standard import Standard
from truetail.inputs.chunks import Chunk
from truetail.model.batch import Batch
from truetail.model.catalogue import using
from truetail.model.function import Mask
from truetail.results import cases_csv
from truetail.results.record import Outcome
from truetail.results.tallies import Tally
from truetail.subjects.model import Answers, Session, Settings, Status, Subject
from truetail.subjects.restricting import only_rows, within_domain
from truetail.truth import service
from truetail.truth.columns import Truths


@dataclass(frozen=True)
class Job:
    """What every chunk of a run has in common."""

    subjects: tuple[Subject, ...]
    settings: Settings
    standard: Standard
    reference: Subject | None = None
    """For a run with reports: R's stored answers, with which the subjects are compared. It also writes cases.csv."""
    keep: int | None = None
    """How many grades of each subject and region to hand back; None for all."""


@dataclass(frozen=True)
class Task:
    """A chunk, and the names of the subjects to grade on it. Those in `given` have answered already."""

    chunk: Chunk
    subjects: tuple[str, ...]
    given: Mapping[str, Answers] = field(default_factory=dict)

    def within(self, function: str, region: str) -> Iterator["Task"]:
        """What it holds of one region."""
        parts = tuple(part for part in self.chunk.parts if (part.function.name, part.region) == (function, region))
        if parts:
            rows = np.repeat([part in parts for part in self.chunk.parts], [part.size for part in self.chunk.parts])
            yield Task(Chunk(parts), self.subjects, {name: answers.take(rows) for name, answers in self.given.items()})


class Bench:
    """Does a job's tasks in this process, and keeps each subject's session open between them."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._sessions: dict[Subject, Session] = {}
        self._open = ExitStack()

    def close(self) -> None:
        self._open.close()

    def do(self, task: Task) -> Outcome:
        with using([task.chunk.function]):  # a worker has not loaded the user's references
            return self._graded(task)

    def _graded(self, task: Task) -> Outcome:
        job, outcome, batch = self.job, Outcome(), task.chunk.batch()
        subjects = [subject for name in task.subjects for subject in job.subjects if subject.name == name]
        answers = {subject: self._answers(subject, task, batch, outcome) for subject in subjects}
        grader = Grader(batch, job.standard, _needed_truths(batch, answers.values(), task.chunk))
        standards = {subject: job.standard.for_function(subject, batch.function.name) for subject in subjects}
        graded = {subject: grader.grade(answers[subject], subject.name, own=standards[subject]) for subject in subjects}
        r, of_r = job.reference, None
        if r and r.offers(batch.function.name) and any(part.shipped for part in task.chunk.parts):
            among = (grades for one, grades in graded.items() if (one.name, one.spelling) == (r.name, r.spelling))
            of_r = next(among, None) or grader.grade(self._ask(r, batch), r.name)
        columns = cases_csv.shared_columns(batch, grader.truths) if r else []

        for subject, grades in graded.items():
            name, answered = subject.name, answers[subject]
            unsupported = answered.status == Status.UNSUPPORTED
            outside = unsupported & ~_claimed(subject, task, batch)
            outcome.remarks += [(name, remark) for remark in answered.remarks]
            if printing := short_printing(grades, standards[subject]):
                outcome.printing[name] = printing
            if answered.seconds is not None:
                outcome.costs[name] = answered.seconds, int(np.sum(~unsupported))
            for region, rows in task.chunk.regions():
                tally = Tally.of(part := grades.take(rows, region))
                tally.outside = int(outside[rows].sum())
                if r and of_r and subject.spelling != r.spelling:
                    tally.agreement = agreement(part, of_r.take(rows, region), job.standard)
                outcome.tallies.append(tally)
                outcome.csv += [cases_csv.rows(part, columns[rows])] if r else []
                # A copy, since a slice would keep the whole chunk in memory.
                outcome.grades.append(part.take(np.arange(len(part))[: job.keep]))
        return outcome

    def _answers(self, subject: Subject, task: Task, batch: Batch, outcome: Outcome) -> Answers:
        domain, wanted = subject.domain(batch.function.name), _not_skipped(subject, task)
        if given := task.given.get(subject.name):
            return only_rows(wanted & domain.holds(batch), given.take) if str(domain) else given
        try:
            return only_rows(wanted, lambda rows: self._ask(subject, batch.take(rows)))
        except BrokenCall as error:
            outcome.broken[subject.name] = str(error)
            return Answers.filled(len(batch), Status.UNSUPPORTED)

    def _ask(self, subject: Subject, batch: Batch) -> Answers:
        if not subject.offers(batch.function.name):
            return Answers.filled(len(batch), Status.UNSUPPORTED)
        if subject not in self._sessions:
            self._sessions[subject] = self._open.enter_context(closing(subject.start(self.job.settings)))
        return self._sessions[subject].answer(batch)


def _not_skipped(subject: Subject, task: Task) -> Mask:
    skip, parts = subject.domain(task.chunk.function.name).skip, task.chunk.parts
    return np.repeat([part.region not in skip for part in parts], [part.size for part in parts])


def _claimed(subject: Subject, task: Task, batch: Batch) -> Mask:
    """The requests that the subject's stated domain does not rule out."""
    return _not_skipped(subject, task) & (within_domain(subject, batch) | (not subject.offers(batch.function.name)))


def _needed_truths(batch: Batch, answers: Iterable[Answers], chunk: Chunk) -> Truths:
    """A port that answers one function should not have to wait for the truth of all the others."""
    unasked = all(np.all(answered.status == Status.UNSUPPORTED) for answered in answers)
    if unasked and not all(part.shipped for part in chunk.parts):
        return Truths.unknown(len(batch))
    return service.truths(batch)
