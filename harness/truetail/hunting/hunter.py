"""The hunt for the faults of one function after another, in one process."""

import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from operator import add

import numpy as np

from truetail.errors import BrokenCall
from truetail.grading.standard import Standard
from truetail.hunting.findings.triage import conclude
from truetail.hunting.search.asking import Asker
from truetail.hunting.search.budget import Budget
from truetail.hunting.search.probe import Probe
from truetail.hunting.search.search import Search
from truetail.hunting.search.space import Space
from truetail.inputs.selection import Selection
from truetail.model.function import Function
from truetail.results.findings import Finding
from truetail.results.record import Outcome
from truetail.results.tallies import worst_of


@dataclass(frozen=True)
class Task:
    """A function, and its budget: so many `requests`, or else its `share` of the time that is left until `deadline`."""

    function: Function
    requests: int | None
    share: float
    deadline: float
    least: int = 0
    """It may overrun that time until so many requests have been graded."""


Result = tuple[Outcome, list[Finding], bool]
"""The last says whether the limits hold no more requests."""


@dataclass
class Hunter:
    """It calls `tick` after each round of a search."""

    asker: Asker
    selection: Selection
    standard: Standard
    tick: Callable[[], None] = lambda: None

    def close(self) -> None:
        self.asker.close()

    def space(self, function: Function) -> Space:
        subject = self.asker.subject
        domain = subject.domain(function.name)
        return Space(function, domain.narrow(self.selection), (*subject.integer, *domain.integer), domain.skip)

    def do(self, task: Task) -> Result:
        try:
            # Mutations overflow and make NaN as a matter of course. The space clips or rejects such requests.
            with np.errstate(all="ignore"):
                return self._search(task)
        except BrokenCall as error:
            return Outcome(broken={self.asker.subject.name: str(error)}), [], True

    def _search(self, task: Task) -> Result:
        seconds = max(0.0, task.deadline - time.monotonic()) * task.share
        budget = Budget(task.requests or seconds, timed=task.requests is None)
        rng = np.random.default_rng([self.selection.seed or 0, zlib.crc32(task.function.name.encode())])
        standard = self.standard.for_function(self.asker.subject, task.function.name)
        probe = Probe(self.asker, self.space(task.function), standard, budget)
        search = Search(probe, rng)
        search.run(self.tick, task.least)
        findings = conclude(probe, rng, search.archive.failures, search.archive.passes)
        # The report names only cases that mpmath has confirmed.
        tally, leaders = probe.tally, search.archive.leaders
        tally.worst = tally.worst_failure = worst_of(finding.worst for finding in findings)
        names = task.function.argument_names if findings else ()
        tally.failing = {name: reduce(add, (finding.ranges[name] for finding in findings)) for name in names}
        if not findings:
            passed, tally.failed = leaders.take(~leaders.failed), 0
            tally.worst = next((g for g in probe.confirmed(passed.take(passed.ranked()[:2])) if g.passed), None)
        return probe.outcome, findings, search.exhausted
