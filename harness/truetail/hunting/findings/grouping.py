"""The rule that sorts failures into findings, as the package's docstring states it."""

from collections.abc import Iterator

import numpy as np

from truetail.hunting.causes import UNKNOWN, Diagnosis
from truetail.hunting.findings.features import RESULT, TINY, features
from truetail.hunting.findings.likeness import NOISE, alike, off_by_a_constant, unbroken
from truetail.hunting.findings.representatives import Representatives, distances
from truetail.hunting.search.axes import Integers
from truetail.hunting.search.jumps import STEPS
from truetail.hunting.search.observations import Observations, Symptom
from truetail.hunting.search.probe import Probe
from truetail.model.function import Mask
from truetail.results.harm import UNUSUAL

CORNERS = -1
"""The label of the group at the ends of the number range."""
_WALKS = (1, 3, 6)  # from a representative in each round, for as long as it follows no other
_NEIGHBOURS = 8  # groups against which a group is held
_HANDFUL = 10  # failures
# Hardly any better answers lie between two groups if there are at most so many: where they come closest, for each
# failure of the smaller; and within the bounds of both as a whole, for each failure of both.
_FEW_NEARBY, _FEW_OVERALL = 0.05, 10
_PIECES, _PIECES_WITH_NO_NUMBER = 5, 3  # separate groups that fail alike, and so are taken for one mistake


class Grouping:
    """`labels` has the group of each representative, and `causes` the cause that was confirmed for it, if any.

    A label is the index of the group's most harmful representative. A group is passed around as a mask over them.
    """

    def __init__(self, probe: Probe, diagnosis: Diagnosis, failures: Observations, passes: Observations) -> None:
        self.probe, self.diagnosis, self._failures = probe, diagnosis, failures
        affordable = probe.budget.rows(0.4 * probe.budget.left, calls=4) // (3 * STEPS)  # three walks for each
        self.representatives = Representatives(probe, diagnosis, failures, affordable)
        seen = self._seen = self.representatives.seen
        self._cell, self._corner = self.representatives.cell, self.representatives.in_a_corner(seen)
        self._constant = off_by_a_constant(probe, seen)
        self._fits = diagnosis.fitting(seen)
        self._places = self.representatives.folded(failures)
        self._distance = distances(self.representatives.folded(seen), self._places)
        self._tried = Observations.joined([seen, failures, passes])
        self._features = features(probe.space, self._tried)
        self._features[RESULT] = self._features[RESULT].clip(max=TINY)
        self.labels, self.causes = np.arange(len(seen)), np.full(len(seen), UNKNOWN)

        self._join_by_cause()
        self._join_by_walking()
        self._join_by_cause()  # the budget may not have reached every representative, but now the groups are few
        self._join_neighbours()
        self._join_pieces()
        self.labels[~np.isin(self.labels, self.labels[~self._corner])] = CORNERS
        self.causes[self.labels == CORNERS] = UNKNOWN

    def cause(self, group: Mask) -> int:
        return int(self.causes[group].max())

    def _join(self, group: Mask) -> None:
        self.labels[group] = self.labels[group].min()

    def _join_by_cause(self) -> None:
        """Tests the first representative of each group that has no cause yet."""
        budget, rows = self.probe.budget, np.setdiff1d(self.labels, self.labels[self.causes != UNKNOWN])
        self.causes[rows] = self.diagnosis.of(self._seen.take(rows), budget.rows(0.15 * budget.left))
        for cause in set(self.causes.tolist()) - {UNKNOWN}:
            self._join(np.isin(self.labels, self.labels[self.causes == cause]))

    def _causes_agree(self, one: Mask, other: Mask) -> bool:
        """A group with no cause may join one with a cause that could explain its most harmful failures.

        Far out, where no digit is right, an answer no longer shows how it arose, so any cause could.
        """
        seen, (bare, explained) = self._seen, sorted((one, other), key=self.cause)
        if self.cause(explained) == UNKNOWN or self.cause(bare) != UNKNOWN:
            return self.cause(explained) == UNKNOWN
        fits, harm = self._fits[self.cause(explained)], seen.harm[bare].min()
        if harm < seen.harm[explained].min():  # it would supply the first example, so the cause must fit all of it
            return bool(fits[bare].all())
        lost = ((seen.level > -1) | (seen.symptom != Symptom.DIGITS)) & (seen.harm > UNUSUAL + 1) & ~self._corner
        return bool((fits | lost)[bare & (seen.harm == harm)].mean() >= 0.5)

    def _join_by_walking(self) -> None:
        """Each representative follows a near one that is more harmful or has a cause, if the way there is unbroken.

        None follows more than one, so two mistakes stay two even where they cross, or run together far out.
        """
        probe, seen, bare = self.probe, self._seen, self.causes == UNKNOWN
        distance = distances(*[self.representatives.places(seen)] * 2)
        kind = np.where(self._constant, -1, seen.symptom.clip(max=Symptom.ZERO))  # all wrong numbers are one kind
        untried = (np.tri(len(seen), k=-1, dtype=bool) | ~bare) & bare[:, None] & (kind[:, None] == kind)
        # A walk across 0 would leap over all small values, and one among crashes or hangs would take too long.
        untried &= np.all(np.sign(seen.points[:, None]) * np.sign(seen.points) >= 0, axis=2) & ~seen.dead
        for walks in _WALKS:
            nearest = np.argsort(np.where(untried, distance, np.inf), axis=1)[:, :walks]
            pairs = [(start, end) for start in np.unique(self.labels) for end in nearest[start] if untried[start, end]]
            if not (pairs := pairs[: probe.budget.rows(0.4 * probe.budget.left) // STEPS]):
                return
            starts, ends = np.array(pairs).T
            untried[starts, ends] = False
            for start, end in np.array(pairs)[unbroken(probe, seen.take(starts), seen.take(ends))]:
                follower, leader = self.labels == start, self.labels == self.labels[end]
                if follower.any() and self._causes_agree(follower, leader):
                    self._join(follower | leader)

    def _join_neighbours(self) -> None:
        """Joins the groups that no walk has linked, such as the two tails, by what has been tried between them."""
        waiting = np.unique(self.labels).tolist()  # the least harmful goes first, and a group that has grown goes again
        while waiting:
            group = self.labels == waiting.pop()
            for other, ours, theirs in self._like(group):
                if not self._parted(group, other, ours, theirs):
                    self._join(group | other)
                    waiting = [*np.intersect1d(waiting, self.labels[~(group | other)]), self.labels[group][0]]
                    break

    def _join_pieces(self) -> None:
        """Many groups that fail alike but lie apart show one mistake that comes and goes, as near each whole df."""
        bare = np.setdiff1d(self.labels[~self._corner], self.labels[self.causes != UNKNOWN])
        sets = np.arange(len(self.labels))  # for each label, the first of the groups that are linked to it by likeness
        for label in bare:
            like = [self.labels[other][0] for other, _, _ in self._like(self.labels == label)]
            linked = sets[np.intersect1d(bare, [label, *like])]
            sets[np.isin(sets, linked)] = linked.min()
        many = np.where(self._seen.symptom < Symptom.ZERO, _PIECES_WITH_NO_NUMBER, _PIECES)
        for first in np.flatnonzero(np.bincount(sets, minlength=len(sets)) >= many):
            self._join(sets[self.labels] == first)

    def _like(self, group: Mask) -> Iterator[tuple[Mask, Integers, Integers]]:
        """The near groups that fail like this one, the nearest first, with the representatives of both that show it."""
        level, owners, ours = self._seen.level, self.labels[self._cell], np.flatnonzero(group[self._cell])
        own = np.flatnonzero(group & (level >= np.median(level[group])))  # the rest may fade into any other mistake
        gaps, others = self._distance[own].min(axis=0), np.setdiff1d(self.labels[~self._corner], self.labels[group])
        for label in sorted(others, key=lambda label: gaps[owners == label].min())[:_NEIGHBOURS]:
            if not self._causes_agree(group, other := self.labels == label):
                continue
            # They are compared where they come closest: at the other's nearest failure, and our nearest to that.
            theirs = np.flatnonzero(owners == label)
            near = theirs[self._distance[np.ix_(own, theirs)].argmin(axis=1)]
            back = ours[distances(self._places[near], self._places[ours]).argmin(axis=1)]
            here, there = self._failures.take(back), self._failures.take(near)
            # In a corner the result may be subnormal, which blurs a constant factor.
            same = alike(here, there) & ((self._constant[own] == self._constant[self._cell[near]]) | self._corner[own])
            # A rounding error is now and then much smaller by luck.
            same |= (len(ours) < _HANDFUL) & (here.symptom > Symptom.ZERO) & (here.level < there.level)
            if same.mean() >= 0.5:
                yield other, own[same], self._cell[near[same]]

    def _parted(self, group: Mask, other: Mask, ours: Integers, theirs: Integers) -> bool:
        """Whether better answers lie between two groups, which fail alike at `ours` and `theirs`.

        Two mistakes that cross have none between them there, so they are also taken as a whole.
        """
        tried, both = self._tried, np.append(ours, theirs)
        telling = ~tried.saturated | (tried.symptom[both].min() < Symptom.ZERO)
        better = np.flatnonzero(telling & (tried.level < tried.level[both].min() - NOISE))

        def excess(one: Integers, another: Integers) -> int:
            """A mistake that comes and goes has better answers among its failures, and may have as many between."""
            inside = self._within(np.append(one, another), better)
            return len(inside) - 2 * len(np.union1d(self._within(one, inside), self._within(another, inside)))

        sizes = group[self._cell].sum(), other[self._cell].sum()
        nearby = excess(ours, theirs) > _FEW_NEARBY * min(sizes)
        return bool(nearby or excess(np.flatnonzero(group), np.flatnonzero(other)) > _FEW_OVERALL * sum(sizes))

    def _within(self, representatives: Integers, rows: Integers) -> Integers:
        """The tried requests among `rows` that lie within the bounds of these representatives on every feature.

        So nothing lies between the two tails, between even values of an argument, or between two points of x² = df.
        """
        for values in self._features.values():
            own, theirs = values[representatives], values[rows]
            rows = rows[(own.min() <= theirs) & (theirs <= own.max())]
        return rows
