"""Finding requests that are worth a truth, where truths are slow and the subject's answers are cheap.

A *scan* asks evenly spaced requests in a window along one argument, and grades none of them. It then narrows the window
to the roughest step, down to adjacent doubles. A smooth stretch looks straight once it is narrow, and is dropped. What
stays rough is a zero, a pole, a jump, noise, or the end of a flat stretch. The requests there are *leads*, which the
search grades.
"""

from collections import Counter

import numpy as np
from numpy.random import Generator

from truetail.hunting.search import mutations
from truetail.hunting.search.archive import Archive
from truetail.hunting.search.axes import Integers, doubles, ordinals, stepped
from truetail.hunting.search.probe import Probe
from truetail.hunting.search.special_values import beside
from truetail.model.batch import Batch
from truetail.model.function import LARGEST, SMALLEST, Floats
from truetail.subjects.model import Status

_SHARE = 0.25  # of a timed hunt goes to scans
_FOR_EACH_GRADE = 24  # scanned requests, if the budget is a number of graded ones
_STEPS = 12  # of 32 points each, which narrow a binade to adjacent doubles
_LARGEST_STEP = 20_000  # requests
_MOST_LEADS = 3_000  # that wait for a truth
_BREAK = 4.0  # the roughness of a change of sign, or to 0, inf or NaN; any other is at most 1


def roughness(x: Floats, y: Floats, least: float) -> Floats:
    """For each step along each row: the relative jump in y that would explain the fifth difference of log y in log x.

    A smooth function has a tiny fifth difference, and a jump of J gives 6J. Values below `least` count as 0.
    """
    kinds = np.where(np.isnan(y), 3, np.sign(y) * (np.abs(y) >= least) * (1 + np.isinf(y)))
    sizes = np.where(np.abs(kinds) == 1, np.abs(y), 1.0)  # 1 stands in for 0, inf and NaN
    t, v = (np.cumsum(np.log(z / np.column_stack([z[:, 0], z[:, :-1]])), axis=1) for z in (x, sizes))
    for order in range(1, 6):
        v = np.diff(v) * order * (t[:, -1:] / x.shape[1]) / (t[:, order:] - t[:, :-order])
    changes = np.diff(kinds) != 0
    rough = np.pad(np.minimum(np.nan_to_num(np.abs(v) / 6, posinf=0), 1), ((0, 0), (2, 2)))
    return np.where(changes, _BREAK, rough)


class Scanner:
    """Many scans at once, each a request, an axis, and the two ends of a window that does not hold 0."""

    def __init__(self, probe: Probe, rng: Generator, archive: Archive) -> None:
        self._probe, self._rng, self._archive, self._hazards = probe, rng, archive, archive.hazards
        self._space, self._budget = probe.space, probe.budget
        plain = all(argument.kind != "sample" for argument in self._space.function.arguments)
        self._free = [i for i, axis in enumerate(self._space.axes) if axis.low < axis.high and not axis.whole]
        self._wanted = plain and bool(self._free) and not self._space.function.fast
        self._leads = self._scans = archive.leaders.batch.take(slice(0))
        self._axes, self._windows = np.empty(0, dtype=np.int64), np.empty((0, 2))
        self._visits: Counter[int] = Counter()
        self._size, self._spent = 32.0, 0.0
        if self._wanted and self._budget.timed:
            # A region may first have to find the function's thresholds. That must not use up the scans' share of time.
            self._space.draw(rng, 200)

    def leads(self, count: int, size: int) -> Batch:
        """Scan for a round of `size` requests, and give up to `count` leads.

        Leads of ordinary size come first, and those from cells that have given few, so that one noisy stretch does not
        take every truth.
        """
        if not self._wanted:
            return self._leads
        self._scan(size)
        points = self._space.points(self._leads)
        cells, order = self._space.cells(points, 0.5).tolist(), []
        queued = self._visits.copy()
        for cell in cells:
            order.append(queued[cell])
            queued[cell] += 1
        rows = np.argsort(order + np.abs(self._space.places(points)).max(axis=1), kind="stable")[:_MOST_LEADS]
        self._visits.update(cells[row] for row in rows[:count])
        chosen, self._leads = self._leads.take(rows[:count]), self._leads.take(rows[count:])
        return chosen

    def _scan(self, size: int) -> None:
        budget = self._budget
        if not budget.timed:
            for _ in range(_STEPS // 2):
                self._step(min(2 * size * _FOR_EACH_GRADE / _STEPS, _LARGEST_STEP), 32)
        while budget.timed and self._spent < _SHARE * (budget.spent + budget.cost(size)) and budget.left > 0:
            # If each call is costly, fewer steps with more points each narrow a window as far.
            since, dear = budget.spent, 4 * _STEPS * budget.cost(0) > _SHARE * budget.amount
            self._step(self._size, 512 if dear and self._size > 2000 else 32)
            self._spent += (cost := budget.spent - since)
            aim = max(_SHARE * budget.round / 3, 2 * budget.cost(0))
            self._size = min(max(self._size * min(aim / max(cost, 1e-6), 8), 32), _LARGEST_STEP)

    def _step(self, size: float, width: int) -> None:
        """Narrow every window once, by `width` points each and about `size` requests in all."""
        space, rng, dtype = self._space, self._rng, self._probe.standard.dtype
        self._start(max(1, int(size / width)) - len(self._scans))
        count, ends = len(self._scans), ordinals(self._windows)
        finest = (width - 1) << (53 - dtype.bits)
        spans = np.maximum(ends[:, 1] - ends[:, 0], finest)
        starts = ends[:, 0] - (spans - (ends[:, 1] - ends[:, 0])) // 2
        grid = doubles(starts[:, None] + np.rint(np.outer(spans, np.linspace(0, 1, width))).astype(np.int64))
        batch = self._at(np.repeat(np.arange(count), width), grid.ravel())
        points = space.points(batch)
        x = points[np.arange(len(batch)), np.repeat(self._axes, width)].reshape(count, width)
        answers = self._probe.answers(batch, space.admits(batch) & self._hazards.safe(rng, points))
        dead = np.isin(answers.status, (Status.CRASH, Status.HANG))
        self._hazards.note(points[dead], points[answers.status <= Status.ERROR][::width])

        rough = roughness(x, answers.values.reshape(count, width), dtype.smallest_normal)
        # The random factor picks among equal breaks, and now and then follows the second roughest step.
        steps = np.argmax(rough * rng.uniform(0.7, 1, rough.shape), axis=1)
        rows = np.arange(count)
        height = rough[rows, steps]
        alive = height > max(10.0**-self._probe.standard.digits / 4, 8 * dtype.epsilon)
        alive &= ~dead.reshape(count, width).any(axis=1)
        done = np.flatnonzero(alive & (spans <= finest))
        found = [x[done, steps[done]], x[done, steps[done] + 1], beside(rng, x[done, steps[done]])]
        leads = self._at(np.repeat(done, 3), np.column_stack(found).ravel())
        new = (self._archive.unasked(leads) & space.admits(leads)).reshape(-1, 3)
        new[:, 2] &= new[:, 0]
        self._leads = Batch.joined([batch.take(np.flatnonzero(dead)[:1]), leads.take(new.ravel()), self._leads])

        margin = height < _BREAK  # a jump also roughens the steps beside it, so those are kept too
        windows = np.column_stack([grid[rows, steps - margin], grid[rows, np.minimum(steps + 1 + margin, width - 1)]])
        kept = alive & (spans > finest)
        self._scans, self._axes, self._windows = self._scans.take(kept), self._axes[kept], windows[kept]

    def _start(self, count: int) -> None:
        """Begin so many scans, around fresh requests, with windows from 0.02% to many binades wide."""
        if count <= 0:
            return
        space, rng = self._space, self._rng
        fresh = space.draw(rng, count)
        fresh = mutations.scattered(rng, space, fresh) if rng.random() < 0.3 else fresh
        axes = rng.choice(self._free, len(fresh))
        centres = space.points(fresh)[np.arange(len(fresh)), axes]
        reach = np.exp2(rng.triangular(40, 53, 58, len(fresh)))
        sizes = np.column_stack([stepped(np.abs(centres), side * reach) for side in (-1, 1)]).clip(SMALLEST, LARGEST)
        limits = np.array([(axis.low, axis.high) for axis in space.axes], dtype=float)[axes]
        windows = np.sort(np.copysign(sizes, centres[:, None])).clip(limits[:, :1], limits[:, 1:])
        self._scans = Batch.joined([self._scans, fresh])
        self._axes, self._windows = np.concatenate([self._axes, axes]), np.concatenate([self._windows, windows])

    def _at(self, scans: Integers, values: Floats) -> Batch:
        """The requests of these scans, each with this value on its scan's axis."""
        batch = self._scans.take(scans)
        points = self._space.points(batch)
        points[np.arange(len(scans)), self._axes[scans]] = values
        return self._space.moved(batch, points)
