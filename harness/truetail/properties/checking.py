"""Running the laws of some functions on a subject."""

from collections import Counter
from collections.abc import Collection
from dataclasses import replace
from statistics import mode

import numpy as np

from truetail.grading.standard import Standard
from truetail.inputs.selection import Selection
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.function import Function
from truetail.model.law import Breach, Example, Law, Unanswered
from truetail.properties.by_role import laws_of
from truetail.properties.domain import Domain
from truetail.properties.examples import COUNT, Examples
from truetail.properties.probe import Probe, Verdict
from truetail.results.properties import PropertyResult
from truetail.subjects.model import Session, Status, Subject
from truetail.text import counted

_TOGETHER = 24
"""Examples that are judged at once. So many are asked first, and a law that breaks or hangs there skips the rest."""
_JUDGED_IN_SHRINKING = 8
"""Of the simpler examples that seem to break a law, how many get the costly test with the allowance."""
SHRINK_STEPS = 16
"""The most steps in which a counterexample shrinks. Each asks a batch, which may mean starting a program."""


def check_properties(
    session: Session, subject: Subject, names: Collection[str], standard: Standard, selection: Selection
) -> list[PropertyResult]:
    """A result for each law of the named functions that the subject offers. The selection limits the examples."""
    selection = replace(selection, integer=(*selection.integer, *subject.integer))
    probe = Probe(session, subject, Domain(selection), standard)
    tests: list[tuple[Law, Examples, str]] = []
    for function in map(find, filter(subject.offers, names)):
        if laws := laws_of(function):
            stated = subject.domain(function.name)
            examples = Examples(function, stated.narrow(selection), stated.skip)
            tests += [(law, examples, _obstacle(law, examples, probe, names)) for law in laws]
    verdicts: dict[str, dict[Example, Verdict]] = {law.name: {} for law, _, _ in tests}
    running = [(law, examples.drawn) for law, examples, obstacle in tests if not obstacle]
    for start in range(0, COUNT, _TOGETHER):
        # The answers are fetched ahead in two batches: for the first examples, and for all the rest.
        if start <= _TOGETHER:
            ahead = slice(start, None if start else _TOGETHER)
            probe.judge([(law, example) for law, drawn in running for example in drawn[ahead]], strictly=True)
        for law, drawn in list(running):
            some = drawn[start : start + _TOGETHER]
            verdicts[law.name].update(zip(some, own := probe.judge([(law, one) for one in some]), strict=True))
            if any(verdict.breach for verdict in own) or (not start and probe.hung & set(law.functions)):
                running.remove((law, drawn))
    return [_result(probe, law, examples, obstacle, verdicts[law.name]) for law, examples, obstacle in tests]


def _result(
    probe: Probe, law: Law, examples: Examples, obstacle: str, verdicts: dict[Example, Verdict]
) -> PropertyResult:
    tested = len({verdict.asked for verdict in verdicts.values() if not verdict.undecided})
    for example, verdict in verdicts.items():
        if verdict.breach:
            breach = _shrunk(probe, law, examples, example, verdict.breach)
            return PropertyResult(law.name, tested, "broken", breach.message, breach.requests)
    reasons = [verdict.undecided for verdict in verdicts.values()]
    lacking = Counter(str(reason) for reason in reasons if isinstance(reason, Unanswered))
    if not tested:
        return PropertyResult(
            law.name, 0, "untested", obstacle or mode(map(str, lacking.elements() if lacking else reasons))
        )
    explanation = law.statement
    if short := probe.printing[law.functions[0]].shortfall(probe.digits(law.functions[0])):
        explanation += f", to the {short} that it prints"
    if lacking:
        explanation += f"; {counted(lacking.total(), 'example')} left out: {' or '.join(lacking)}"
    return PropertyResult(law.name, tested, "held", explanation)


def _shrunk(probe: Probe, law: Law, examples: Examples, best: Example, breach: Breach) -> Breach:
    """The breach at the simplest example that can be reached from this one. A hang ends the shrinking."""
    for _ in range(SHRINK_STEPS):
        args, turn = best
        rows = [] if probe.hung & set(law.functions) else examples.simpler(args)
        cases = [(law, (row, step)) for row in rows for step in {0, turn}]
        cases = [case for case, v in zip(cases, probe.judge(cases, strictly=True), strict=True) if v.breach]
        verdicts = zip(cases, probe.judge(cases[:_JUDGED_IN_SHRINKING]), strict=False)
        if not (found := [(example, verdict.breach) for (_, example), verdict in verdicts if verdict.breach]):
            break
        best, breach = found[0]
    return breach


def _obstacle(law: Law, examples: Examples, probe: Probe, chosen: Collection[str]) -> str:
    if not examples.drawn:
        return "no example can be drawn from these regions"
    subject, (main, *others) = probe.subject, law.functions
    for other in others:
        if not subject.offers(other):
            return f"it needs {other}, which the subject does not offer"
        if subject.functions is None and other not in chosen and _ignores_names(probe, find(main), find(other)):
            return f"it needs {other}, which the subject answers just like {main}"
    return ""


def _ignores_names(probe: Probe, main: Function, other: Function) -> bool:
    """A program that was written for one function may take every line for a request to it."""
    # Between 0 and 1 a variate is also a probability, so these rows are valid for any two functions that a law joins.
    narrower = max(main, other, key=lambda function: function.returns.quantile)
    rows = probe.domain.selection.draw(narrower, narrower.regions[0].name, 6, part=0)
    first, second = (probe.session.answer(Batch(function, rows.columns)) for function in (main, other))
    return bool((first.status == Status.ANSWERED).any()) and np.array_equal(first.values, second.values, equal_nan=True)
