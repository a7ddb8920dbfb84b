"""From failures to findings: each group gets its condition, its two examples and its cause."""

from dataclasses import replace
from itertools import islice

import numpy as np
from numpy.random import Generator

from truetail.grading.grades import Grade
from truetail.hunting.causes import UNKNOWN, Diagnosis
from truetail.hunting.findings.conditions import Clause, Conditions, holds
from truetail.hunting.findings.extent import stretched
from truetail.hunting.findings.features import features
from truetail.hunting.findings.grouping import CORNERS, Grouping
from truetail.hunting.findings.likeness import NOISE
from truetail.hunting.findings.shrinking import by_simplicity, shrink
from truetail.hunting.search.observations import Observations, Symptom
from truetail.hunting.search.probe import Probe
from truetail.model.function import Mask
from truetail.results.findings import Condition, Finding
from truetail.results.harm import UNUSUAL
from truetail.results.tallies import extents

_STARTS = 200  # failures of a group from which shrinking starts
_SATURATED = 0.4  # the weight in a condition of a pass where the function is constant to the last bit
_TESTED = 4  # candidates for each example, on which the cause is tested


def conclude(probe: Probe, rng: Generator, failures: Observations, passes: Observations) -> list[Finding]:
    if not len(failures):
        return []
    probe.budget.ensure(rows=2000, calls=4)
    grouping = Grouping(probe, Diagnosis(probe, failures, passes), failures, passes)
    labels = np.unique(grouping.labels).tolist()
    members = stretched(probe, [failures.take(grouping.labels[grouping.representatives.cell] == one) for one in labels])
    tried = Observations.joined([*members, passes])
    owners = np.repeat([*labels, len(grouping.labels)], [*map(len, members), len(passes)])
    conditions = Conditions(features(probe.space, tried), probe.space.axis_names)
    faults = [_Fault(grouping, label, tried, owners == label, conditions) for label in labels]
    for fault in faults:
        fault.keep_apart([other.clause for other in faults])
    shrunk = shrink(probe, rng, [fault.typical for fault in faults], [fault.owns for fault in faults])
    examples = [fault.examples(simple) for fault, simple in zip(faults, shrunk, strict=True)]
    grades = iter(probe.confirmed(Observations.joined(examples)))
    found = [
        fault.finding(cases, failing)
        for fault, cases in zip(faults, examples, strict=True)
        if (failing := [grade for grade in islice(grades, len(cases)) if grade.digits is not None and not grade.passed])
    ]
    if (failures.symptom == Symptom.HANG).any() and not any(finding.worst.status == "hang" for finding in found):
        probe.withdraw_hangs()
        probe.remark(f"requests that took it more than {probe.asker.short_timeout:.2g} s were left out")
    return found


class _Fault:
    """One group on its way to a finding. `own` marks its failures among the `tried` requests."""

    def __init__(self, grouping: Grouping, label: int, tried: Observations, own: Mask, conditions: Conditions) -> None:
        self._probe, self._diagnosis, self._grouping, self._label = grouping.probe, grouping.diagnosis, grouping, label
        self._cause, self._members = grouping.cause(grouping.labels == label), tried.take(own)
        self._least_harm = tried.harm[own & self._in_its_tier(tried)].min(initial=2 * UNUSUAL)
        # Its examples come from the most harmful failures, less those that only just fail, with the commonest symptom.
        typical = own & self._harmful(tried)
        typical &= tried.level >= np.quantile(tried.level[typical], 0.25)
        counts = np.bincount(tried.symptom[typical], minlength=Symptom.PASSED).astype(float)
        counts[Symptom.DIGITS] /= 10  # most other symptoms begin with lost digits, and tell more
        typical &= tried.symptom == np.argmax(counts)
        self.typical = tried.take(typical).spread(_STARTS)

        weight = tried.weight.astype(float)
        # A much smaller error of another fault counts as a pass. A larger one could hide this fault, so it is left out.
        milder = ~tried.failed | (tried.level < np.quantile(tried.level[own], 0.1) - NOISE)
        # Where the function is constant, most faults cannot show, and a bound to keep that out tells little.
        against = np.where(tried.saturated, _SATURATED, 1) * weight * (~own & (milder | (label == CORNERS)))
        # The typical failures weigh at least a quarter, so that the condition holds for the examples.
        emphasis = max(1.0, weight[own].sum() / 4 / weight[typical].sum())
        weights = np.where(typical, emphasis, own) * weight
        clauses = conditions.parting(weights, against, most_bounds=1 if label == CORNERS else 3)
        inside = np.array([holds(clause, conditions.features) for clause in clauses])
        self.clause = clauses[np.argmax(inside[:, typical].sum(axis=1))]
        there = weight * inside.any(axis=0)
        text = ", or ".join(" and ".join(map(str, clause)) for clause in clauses)
        self._condition = Condition(text, int(there.sum()), float(there[tried.failed].sum() / there.sum()))
        self._sides: list[tuple[Clause, bool]] = []

    def _in_its_tier(self, seen: Observations) -> Mask:
        return np.asarray(self._grouping.representatives.in_a_corner(seen) == (self._label == CORNERS))

    def _harmful(self, seen: Observations) -> Mask:
        """Beyond the everyday inputs the next rank counts too, since the nearest failures often only just fail."""
        return (seen.harm <= self._least_harm + (self._least_harm >= UNUSUAL)) & self._in_its_tier(seen)

    def keep_apart(self, clauses: list[Clause]) -> None:
        """Where two faults cross, each holds a few failures of the other.

        So its examples keep inside its own clause and outside the others', wherever most of its failures do.
        """
        named = features(self._probe.space, self.typical)
        sides = [(clause, clause is self.clause) for clause in clauses]
        self._sides = [(clause, side) for clause, side in sides if np.mean(holds(clause, named) == side) > 0.5]
        self.typical = self.typical.take(rows) if (rows := self._apart(self.typical)).any() else self.typical

    def _apart(self, seen: Observations) -> Mask:
        named = features(self._probe.space, seen)
        return np.all([seen.failed, *(holds(clause, named) == side for clause, side in self._sides)], axis=0)

    def owns(self, seen: Observations) -> Mask:
        """Which of some new requests could be its first example."""
        # A request that only just fails would pass again with the least change to the code.
        plain = seen.level >= (self.typical.level.min() - self._probe.standard.digits) / 2
        near = self._grouping.labels[self._grouping.representatives.nearest(seen)] == self._label
        return plain & near & self._harmful(seen) & self._apart(seen) & self._diagnosis.fits(self._cause, seen)

    def examples(self, simple: Observations) -> Observations:
        """Its simplest request and its worst. It keeps its cause only if an experiment bears that out at both."""
        first = simple.take(slice(1))
        if first.symptom[0] == Symptom.HANG:  # it counts only if it outlasts the whole timeout
            proof = self._probe.asker.hangs(first.batch, self._probe.budget.seconds_left)
            notes = np.array([proof.notes.get(0, "") if proof else ""], dtype=object)
            return replace(first, notes=notes).take(slice(1 if proof else 0))
        grouping = self._grouping
        known = grouping.representatives.seen.take((grouping.labels == self._label) & (grouping.causes != UNKNOWN))
        # The first example is never given up for a less harmful one, only to have a cause.
        known = by_simplicity(known.take(self._harmful(known)))
        proved = Observations.joined([self._proved(simple.take(slice(_TESTED))), known])
        first, self._cause = (proved.take(slice(1)), self._cause) if len(proved) else (first, UNKNOWN)

        # The worst example has the first one's symptom. Lost digits may end in any symptom but a crash or a hang.
        rivals = self._members.take(self._apart(self._members) & self._diagnosis.fits(self._cause, self._members))
        rivals = rivals.take(~rivals.dead if first.symptom[0] == Symptom.DIGITS else rivals.symptom == first.symptom[0])
        rivals = rivals.take(np.lexsort((rivals.harm, -rivals.score.round(2))))
        # The very worst are often those where a second fault has joined in, so that the cause cannot be borne out.
        places = np.unique((np.array([0, 0.01, 0.1, 0.4]) * len(rivals)).astype(int))[: len(rivals)]
        rivals = Observations.joined([first, self._proved(rivals.take(places))])
        return rivals.take(np.array([0, np.argmax(rivals.score.round(2))]))

    def _proved(self, seen: Observations) -> Observations:
        return seen if self._cause == UNKNOWN else seen.take(self._diagnosis.confirms(self._cause, seen))

    def finding(self, examples: Observations, grades: list[Grade]) -> Finding:
        cause = None if self._cause == UNKNOWN else self._diagnosis.causes[self._cause]
        return Finding(
            examples.batch.function.name,
            Symptom(examples.symptom[0]).text,
            extents(Observations.joined([self._members, examples]).batch),
            int(self._members.weight.sum()),
            grades[-1],
            grades[0],
            cause.name if cause else None,
            cause.cure if cause else None,
            condition=self._condition,
            corner=self._label == CORNERS,
        )
