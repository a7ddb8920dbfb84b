"""The rounds of a search, and how they share the budget. The package's docstring has the method."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.random import Generator

from truetail.hunting.search import mutations
from truetail.hunting.search.archive import Archive
from truetail.hunting.search.budget import Pace
from truetail.hunting.search.jumps import STEPS, Brackets
from truetail.hunting.search.observations import Observations, Symptom
from truetail.hunting.search.probe import Probe
from truetail.hunting.search.scanning import Scanner
from truetail.hunting.search.space import Space
from truetail.model.batch import Batch

Move = Callable[[Generator, Space, Batch], Batch]

_EVERYDAY = 0.25  # of the budget stays in the everyday region
_LARGEST_BATCH = 20_000
_IDLE_ROUNDS = 8  # with no new request, after which the limits are taken to hold no more
# A hunt with no set time goes on until it has graded enough for a verdict. It gives up after so many requests for each
# grade that it needs, or after so many seconds.
_TRIES_FOR_A_GRADE, _LONGEST = 100, 300.0
# The shares of a round: fresh draws, special values, steps from the worst request of cells that have not failed, steps
# from failures, and bisection. Fresh draws keep the greater part, so that known faults do not hide new ones.
_EXPLORING, _SWEEP, _NEAR_MISSES, _FAILURES, _JUMPS = 0.58, 0.1, 0.14, 0.08, 0.1
_LEADS = 0.4  # of a round, at most, goes to the leads of scans; the rest is shared as above
# The search stops early enough to leave these for grouping and shrinking its failures: so many requests for each
# symptom, in so many calls, but at most this share of the budget.
_CLOSING_ROWS, _CLOSING_CALLS, _CLOSING_SHARE = 4_000, 18, 0.4


def _unchanged(rng: Generator, space: Space, batch: Batch) -> Batch:
    return batch


# How often each mutation is applied to a fresh draw, and to a request that is climbed from.
_EXPLORE: dict[Move, float] = {_unchanged: 7, mutations.specialised: 8, mutations.scattered: 4, mutations.rescaled: 1}
_CLIMB: dict[Move, float] = {
    mutations.nudged: 12,
    mutations.specialised: 3,
    mutations.crossed: 3,
    mutations.scattered: 2,
}


class _Area:
    """A part of the space, with its own share of the budget and its own estimate of what a request costs."""

    def __init__(self, space: Space, share: float, pace: Pace, first: Observations) -> None:
        self.space, self.share, self.pace = space, share, pace
        self.sweep, self.brackets = mutations.SpecialValueSweep(space), Brackets(space, first.take(slice(0)))
        self.idle = 0  # rounds in a row that made no new request


class Search:
    """The everyday region has rounds to itself, since many subjects are a thousand times slower outside it."""

    def __init__(self, probe: Probe, rng: Generator) -> None:
        self._probe, self._rng, self._space, self._budget = probe, rng, probe.space, probe.budget
        first = self._first_look()
        self.archive = Archive(self._space, first)
        self._scanner = Scanner(probe, rng, self.archive)
        self._areas = [_Area(self._space, 1 - _EVERYDAY, self._budget.pace, first)]
        if len(self._space.regions) > 1:
            # The everyday region goes first, since one batch of hangs elsewhere may use up the budget.
            pace = replace(self._budget.pace, spent=-self._budget.amount * _EVERYDAY / 4)
            self._areas.append(_Area(self._space.everyday(), _EVERYDAY, pace, first))

    def _first_look(self) -> Observations:
        """A subject that is slow throughout, and does not hang, gets the whole timeout for every request."""
        probe, asker = self._probe, self._probe.asker
        seen = probe.examine(self._space.draw(self._rng, self._budget.next_batch(0), plain=True))
        hung = np.flatnonzero(seen.symptom == Symptom.HANG)
        if 2 * len(hung) < len(seen) or not asker.cost_of_proof or asker.hangs(seen.batch.take(hung[:1])):
            return seen
        probe.withdraw_hangs()
        asker.wait_in_full()
        return probe.examine(seen.batch.take(hung[:1]))

    @property
    def exhausted(self) -> bool:
        """Whether the limits hold no request that has not been asked."""
        return self._areas[0].idle >= _IDLE_ROUNDS

    def run(self, tick: Callable[[], None], least: int = 0) -> None:
        """Calls `tick` after each round. With no failure and under `least` grades, it goes on past the budget."""
        budget, everywhere, ventured = self._budget, self._areas[0], False
        while not self.exhausted:
            reserve = self._reserve()
            left = budget.left - reserve
            areas = [area for area in self._areas if area.idle < _IDLE_ROUNDS]
            area = min(areas, key=lambda area: area.pace.spent / area.share)
            if left <= budget.cost(1):
                if self._overtime(least):
                    continue
                if ventured:
                    return
                area = everywhere  # however short the time, one round looks beyond the first region
            budget.pace = area.pace
            size = budget.next_batch(min(left, budget.round), wary=area is everywhere)
            area.idle = 0 if self._round(area, min(size, _LARGEST_BATCH), reserve) else area.idle + 1
            budget.pace, ventured = everywhere.pace, ventured or area is everywhere
            tick()

    def _overtime(self, least: int) -> bool:
        """Extend the budget if a verdict needs more grades, and say whether it did."""
        budget, tally = self._budget, self._probe.tally
        missing = least - tally.graded
        hopeless = tally.cases > _TRIES_FOR_A_GRADE * least or budget.spent > _LONGEST
        if missing <= 0 or len(self.archive.failures) or hopeless:
            return False
        budget.amount = budget.spent + max(budget.cost(missing + 20, calls=4), 0.1, budget.spent / 4)
        return True

    def _reserve(self) -> float:
        """The part of the budget that is kept for the work after the search."""
        failures, budget = self.archive.failures, self._budget
        if not len(failures):
            return min(budget.cost(20, calls=2), budget.amount / 10)
        hung = budget.timed and (failures.symptom == Symptom.HANG).any()
        proof = self._probe.asker.cost_of_proof + 8 * self._probe.asker.short_timeout if hung else 0.0
        rows = _CLOSING_ROWS * (2 + len(np.unique(failures.symptom)))
        closing = min(budget.cost(rows, _CLOSING_CALLS), _CLOSING_SHARE * budget.amount)
        return min(closing + proof, 0.7 * budget.amount)

    def _round(self, area: _Area, size: int, reserve: float) -> int:
        """Make one batch, ask it and learn from it. Returns how many of its mutated requests were new."""
        leads = self._scanner.leads(round(size * _LEADS), size)
        rng, space, archive, since = self._rng, area.space, self.archive, self._budget.spent
        size -= len(leads)
        room = int(size * _JUMPS / STEPS + rng.random())
        inner = area.brackets.requests(room)
        parents = Observations.joined(
            [archive.near_misses(rng, round(size * _NEAR_MISSES)), archive.rare_failures(rng, round(size * _FAILURES))]
        )
        parents = parents.take(rng.permutation(np.flatnonzero(space.admits(parents.batch))))
        swept = area.sweep(rng, space, space.draw(rng, round(size * _SWEEP), plain=True))
        fresh = space.draw(rng, max(round(size * _EXPLORING), size - len(inner) - len(parents) - len(swept)))
        batch = Batch.joined([self._varied(space, parents.batch, _CLIMB), swept, self._varied(space, fresh, _EXPLORE)])
        rows = np.flatnonzero(
            archive.unasked(batch) & space.admits(batch) & archive.hazards.safe(rng, space.points(batch))
        )
        rows = rng.permutation(rows)  # if time runs out within the batch, no one kind of request is lost whole

        seen = self._probe.ask(Batch.joined([inner, leads, batch.take(rows)]), spare=reserve)
        area.brackets.narrow(seen.take(slice(len(inner))))
        # A parent and its mutated child whose errors differ much have a jump between them.
        children = np.flatnonzero(rows < len(parents))
        area.brackets.offer(rng, parents.take(rows[children]), seen.take(len(inner) + len(leads) + children), room)
        archive.add(seen)
        self._budget.charge(max(len(seen), size // 4), since)
        return len(rows)

    def _varied(self, space: Space, batch: Batch, menu: dict[Move, float]) -> Batch:
        """Each request changed by a random mutation from the menu. The rows keep their order."""
        if any(argument.kind == "sample" for argument in batch.function.arguments):
            menu = menu | {mutations.revalued: 4, mutations.rescaled: 3}
        weights = np.array(list(menu.values()))
        ends = np.cumsum(self._rng.multinomial(len(batch), weights / weights.sum())).tolist()
        parts = zip(menu, [0, *ends], ends, strict=False)
        varied = [move(self._rng, space, batch.take(slice(start, end))) for move, start, end in parts if end > start]
        return Batch.joined(varied) if varied else batch
