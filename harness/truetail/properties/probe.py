"""Asking a subject in batches on behalf of laws that are written one example at a time.

A law that needs an answer which is not at hand is cut short by `_Missing`. When every law has had its turn, all that
they missed is asked together, and they run again.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from truetail.errors import BrokenCall
from truetail.grading.standard import Standard
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.interval import Interval
from truetail.model.law import Breach, Example, Law, Reading, Unanswered, Undecided
from truetail.model.request import Request
from truetail.properties.domain import Domain
from truetail.properties.printing import Printing
from truetail.subjects.model import Answers, Session, Status, Subject
from truetail.truth.service import sensitivities


@dataclass(frozen=True)
class Verdict:
    """The outcome of one law on one example. With neither `breach` nor `undecided`, the law held."""

    asked: tuple[Request, ...] = ()
    breach: Breach | None = None
    undecided: Undecided | None = None
    """Why the example tests nothing."""


class _Missing(Exception):
    """A law needs something that has not been fetched yet."""


class Probe:
    """The `model.law.Reader` of a subject. It asks no request twice. Requests are keyed by text, where −0 is not 0."""

    def __init__(self, session: Session, subject: Subject, domain: Domain, standard: Standard) -> None:
        self.session, self.subject, self.domain, self._standard = session, subject, domain, standard
        self.hung: set[str] = set()  # the names of the functions in which the subject has hung
        self.printing: defaultdict[str, Printing] = defaultdict(Printing)
        # By topic, "answer" or "sensitivity": what is known of each request, and the requests to fetch next.
        self._known: defaultdict[str, dict[str, Any]] = defaultdict(dict)
        self._wanted: defaultdict[str, dict[str, Request]] = defaultdict(dict)
        # Of the test that is running: what it has read, and whether its readings have the allowance.
        self._asked: list[Request] = []
        self._lenient = False

    def judge(self, cases: Sequence[tuple[Law, Example]], strictly: bool = False) -> list[Verdict]:
        """`strictly` leaves out the allowance, which costs far more than the answers do."""
        verdicts: dict[int, Verdict] = {}
        while len(verdicts) < len(cases):
            for index in sorted(set(range(len(cases))) - set(verdicts)):
                with suppress(_Missing):
                    verdicts[index] = self._verdict(*cases[index], strictly or self._standard.strict)
            for topic, fetch in (("answer", self._ask), ("sensitivity", lambda batch: sensitivities(batch).tolist())):
                for batch in Batch.grouped(self._wanted.pop(topic, {}).values()):
                    self._known[topic].update(zip(map(str, batch), fetch(batch), strict=True))
        return [verdicts[index] for index in range(len(cases))]

    def _verdict(self, law: Law, example: Example, strictly: bool) -> Verdict:
        if find(law.functions[0]).conventions(*example[0]):
            return Verdict(undecided=Undecided("conventions differ there"))
        self._asked, self._lenient = [], False
        try:
            if (breach := law.test(self, *example)) and not strictly:
                self._asked, self._lenient = [], True
                breach = law.test(self, *example)
        except Undecided as reason:
            return Verdict(undecided=reason)
        return Verdict(tuple(self._asked), breach)

    def _ask(self, batch: Batch) -> list[tuple[float, Status]]:
        name = batch.function.name
        try:
            answers = self.session.answer(batch)
        except BrokenCall:  # grading reports a function that cannot be called
            answers = Answers.filled(len(batch), Status.UNSUPPORTED)
        if (answers.status == Status.HANG).any():
            self.hung.add(name)
        if answers.printed is not None:
            self.printing[name] = self.printing[name].after(answers.values, answers.printed)
        return list(zip(answers.values.tolist(), map(Status, answers.status.tolist()), strict=True))

    def _recall(self, topic: str, requests: Sequence[Request]) -> list[Any]:
        if missing := {str(request): request for request in requests if str(request) not in self._known[topic]}:
            if not all(self.domain.holds(find(request.function), request.args) for request in missing.values()):
                raise Undecided("it needs a request outside the given ranges")
            self._wanted[topic] |= missing
            raise _Missing
        return [self._known[topic][str(request)] for request in requests]

    def answers(self, *requests: Request) -> list[float]:
        standard = self._standard
        if standard.flush_subnormals and any(standard.dtype.subnormal(x).any() for one in requests for x in one.args):
            raise Undecided("it needs a subnormal input")
        outcomes = self._recall("answer", requests)
        for request, (_, status) in zip(requests, outcomes, strict=True):
            if status != Status.ANSWERED:
                raise Unanswered(f"{request.function} gave no answer ({status.label})")
        self._asked += requests
        return [value for value, _ in outcomes]

    def read(self, *requests: Request) -> list[Reading]:
        if any(map(math.isnan, answers := self.answers(*requests))):
            raise Unanswered("the answer was NaN")
        conditioning = self._recall("sensitivity", requests) if self._lenient else [-math.inf] * len(requests)
        if any(map(math.isnan, conditioning)):
            raise Unanswered("the conditioning is unknown")
        return list(map(self._reading, requests, answers, conditioning))

    def digits(self, function: str) -> float:
        return self._standard.for_function(self.subject, function).digits

    def _reading(self, request: Request, answer: float, sensitivity: float) -> Reading:
        """Its interval has every truth against which this answer would pass, or of which it is the rounded value.

        The half-width is the largest of 10^−digits or ε of the answer, and the allowance 4ε · 2^sensitivity.
        An answer below the least normal number counts as that number. What short printing loses is added.
        """
        dtype = self._standard.dtype
        relative = max(10.0 ** -self.digits(request.function), dtype.epsilon)
        allowance = sensitivity + math.log2(4 * dtype.epsilon)
        if relative >= 1 or allowance >= 1024:
            return Reading(request, answer, Interval(-math.inf, math.inf))
        centre = max(-dtype.largest, min(answer, dtype.largest))
        slack = max(max(abs(centre), dtype.smallest_normal) * relative / (1 - relative), 2.0**allowance)
        flushed = dtype.smallest_normal if self._standard.flush_subnormals and answer == 0 else 0
        finite = Interval.about(centre, slack + self.printing[request.function].rounding(centre) + flushed)
        return Reading(request, answer, Interval(min(finite.low, answer), max(finite.high, answer)))
