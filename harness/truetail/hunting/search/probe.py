"""Asking and grading batches of one function, and counting them for the report."""

from collections import Counter

import numpy as np

from truetail.grading.grades import Grade, Grader, Grades
from truetail.grading.printing import short_printing
from truetail.grading.standard import Standard
from truetail.hunting.search.asking import Asker
from truetail.hunting.search.budget import Budget
from truetail.hunting.search.grading import QuickGrader, TruthTimer
from truetail.hunting.search.observations import Observations, symptoms
from truetail.hunting.search.space import Space
from truetail.model.batch import Batch
from truetail.model.function import Mask
from truetail.results.record import Outcome
from truetail.results.tallies import Tally
from truetail.subjects.model import Answers, Status
from truetail.subjects.restricting import only_rows
from truetail.truth import service

REGION = "hunt"
_PLOTTED = 3000  # grades that are kept for the page
_GRACE = 3.0  # seconds past the budget after which a batch is abandoned


class Probe:
    def __init__(self, asker: Asker, space: Space, standard: Standard, budget: Budget) -> None:
        self.asker, self.space, self.standard, self.budget = asker, space, standard, budget
        self.tally = Tally(asker.subject.name, space.function.name, REGION)
        self.outcome = Outcome([self.tally])
        self.timer = TruthTimer(budget)

    def ask(self, batch: Batch, spare: float = 0.0) -> Observations:
        """An observation for each request. Those outside the hunt's limits are not asked, and come back ungraded.

        So do those whose truth needs mpmath, once the budget has only `spare` seconds left.
        """
        asked = self.space.admits(batch)
        answers = self.answers(batch, asked)
        grader = QuickGrader(
            batch, self.standard, answers.status <= Status.ERROR, lambda: self.budget.seconds_left > spare, self.timer
        )
        grader.prepare(answers.values)
        grades = grader.grade(answers, self.tally.subject, REGION)
        # Where a function has no value, as with two constant samples, a change of one ulp in the input can give any
        # value at all. So no number there counts as a fault.
        undefined = grades.failed & np.isnan(grader.truths.hi) & (grades.status == Status.ANSWERED)
        grades.status[undefined], grades.failed[undefined] = Status.NO_TRUTH, False
        counted = asked & ~grader.skipped & ~undefined
        self._account(grades.take(counted), grader.rough[counted])
        notes = np.full(len(batch), "", dtype=object)
        notes[list(answers.notes)] = list(answers.notes.values())
        return Observations(
            batch,
            self.space.points(batch),
            answers.values,
            answers.status,
            notes,
            grader.truths.nearest(),
            symptoms(grades),
            *grader.ranks(grades),
            np.ones(len(batch), dtype=np.int64),
        )

    def examine(self, batch: Batch) -> Observations:
        """Ask, and charge the budget."""
        since = self.budget.spent
        seen = self.ask(batch)
        self.budget.charge(len(batch), since)
        return seen

    def confirmed(self, seen: Observations) -> list[Grade]:
        """The grades by mpmath's truth, which a hunt needs before it reports a case."""
        quick = (service.truths if seen.batch.function.fast else service.exact_truths)(seen.batch)
        truths = service.confirmed(seen.batch, [quick.text(row) for row in range(len(seen))])
        grades = Grader(seen.batch, self.standard, truths).grade(seen.answers, self.tally.subject, REGION)
        return [grades.grade(row) for row in range(len(seen))]

    def answers(self, batch: Batch, asked: Mask) -> Answers:
        """The answers to the `asked` rows, with no grading. If time runs out there are none, and `asked` is cleared."""
        rows = np.flatnonzero(asked)
        # The first batch pays for the subject's start, however long that takes.
        seconds = (
            max(self.budget.seconds_left, 0) + _GRACE + self.budget.cost(0, calls=2) if self.tally.statuses else np.inf
        )
        given = self.asker.answer(batch.take(rows), seconds) if len(rows) else None
        if given is None:
            if len(rows):
                self.remark(f"time ran out in a batch of {batch.function.name}, which may hang; give it more --seconds")
            asked[:] = False
            return Answers.filled(len(batch), Status.UNSUPPORTED)
        self.budget.start_up = given.start_up
        for remark in given.remarks:
            self.remark(remark)
        return only_rows(asked, lambda _: given)

    def _account(self, grades: Grades, rough: Mask) -> None:
        """Count these grades, and keep some for the page, though none whose truth is too `rough` to print."""
        name, outcome = self.tally.subject, self.outcome
        self.tally.add(Tally.of(grades))
        if printing := short_printing(grades, self.standard):
            outcome.printing[name] = outcome.printing[name] + printing if name in outcome.printing else printing
        if (room := _PLOTTED - sum(map(len, outcome.grades))) > 0:
            shown = ~rough & (grades.status != Status.HANG)
            outcome.grades.append(grades.take(np.flatnonzero(shown)[:room]))

    def remark(self, text: str) -> None:
        if (self.tally.subject, text) not in self.outcome.remarks:
            self.outcome.remarks.append((self.tally.subject, text))

    def withdraw_hangs(self) -> None:
        """What looked like hangs were slow answers, and were never graded."""
        count = self.tally.statuses.pop(Status.HANG.label, 0)
        self.tally.thousandths -= Counter({0: count})
        self.tally.failed -= count
        self.tally.valid -= count
        self.tally.valid_graded -= count
