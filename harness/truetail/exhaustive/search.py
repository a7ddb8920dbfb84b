"""The search for a function's largest error in ulps, however small that is.

Rounding errors are large together only by chance, but how large they can get changes slowly with the arguments. So the
search keeps the requests with the largest errors, and tries others at every distance from them. It also keeps the worst
of each binade and draws new requests, in case a higher peak lies elsewhere.

A truth costs far more than most answers. So each new request is first moved to the worst of its close neighbours, as
judged by a cubic through four truths. Only the truth itself grades.
"""

import math
import time
from dataclasses import dataclass
from functools import partial
from itertools import count

import numpy as np
from numpy.random import Generator

from truetail.exhaustive.asking import Asker
from truetail.grading.grades import Grader
from truetail.grading.standard import Standard
from truetail.inputs.selection import Selection
from truetail.model.batch import Batch
from truetail.model.function import Argument, Floats, Function
from truetail.results.maximum import PASSED, Maximum
from truetail.subjects.model import Settings, Subject
from truetail.truth import fast, service

_KEPT = 300
"""So many requests are kept for their errors, and as many for being the worst of their binade."""
_ROUND = 1 / 50
"""A round grows until it takes this share of the time."""
_LARGEST_ROUND = 1024
_NODES = np.array([0, -1, -0.5, 1])
"""Where the four truths for a cubic lie, with the request at 0 and its neighbours from −1 to 1."""
_MOST_NEIGHBOURS = 400


@dataclass(frozen=True, eq=False)
class Search:
    subject: Subject
    function: Function
    selection: Selection
    standard: Standard
    settings: Settings
    seconds: float

    def run(self) -> Maximum:
        with Asker(self.subject, self.settings) as asker, np.errstate(all="ignore"):
            return self._search(asker)

    def _search(self, asker: Asker) -> Maximum:
        """Each round grades a batch, keeps its best, and makes the next batch of about `size` requests."""
        found = Maximum(self.subject.name, self.function.name, self.standard, remarks=asker.remarks)
        rng, batch, size = np.random.default_rng(self.selection.seed or 0), self._first_requests(), 16
        kept, errors, end = batch.take(slice(0)), np.empty(0), math.inf
        for turn in count(1):
            start, answers = time.monotonic(), asker.answer(batch)
            asked, grades = time.monotonic(), Grader(batch, self.standard).grade(answers, self.subject.name)
            found.note(grades)
            found.counts[PASSED] += int(grades.graded.sum())
            now = time.monotonic()
            end = min(end, now + self.seconds)  # the first round starts the subject, which is no part of the search
            if now > end or not found.worst or found.worst.ulps == math.inf or self.subject.stored:
                break
            kept, errors = _best(Batch.joined([kept, batch]), np.append(errors, np.nan_to_num(grades.ulps)))
            batch = self._allowed(Batch.joined([self._drawn(rng, size // 8, turn), self._moved(rng, kept, size)]))
            # The neighbours may cost about as much as the truths that judge them.
            cheap = asker.sweeps and turn > 1
            neighbours = _MOST_NEIGHBOURS if cheap else 2 * len(_NODES) * (now - asked) / (asked - start)
            if neighbours > 2 * len(_NODES):
                batch = self._worst_neighbours(rng, asker, batch, int(min(neighbours, _MOST_NEIGHBOURS)), found)
            if time.monotonic() - start - answers.start_up < _ROUND * self.seconds:
                size = min(2 * size, _LARGEST_ROUND)
        return found

    def _first_requests(self) -> Batch:
        """Those of a check, or a file's own rows."""
        own = [batch.rounded(self.standard.dtype) for batch, _ in self.subject.rows if batch.function is self.function]
        return self._allowed(Batch.joined(own or [part.make() for part in self.selection.parts_of(self.function)]))

    def _allowed(self, batch: Batch) -> Batch:
        return batch.take(self.selection.admits(batch) & batch.valid())

    def _drawn(self, rng: Generator, size: int, turn: int) -> Batch:
        regions = self.selection.random_regions(self.function, self.subject.domain(self.function.name).skip)
        return self.selection.draw(self.function, regions[rng.integers(len(regions))].name, size, turn)

    def _moved(self, rng: Generator, kept: Batch, size: int) -> Batch:
        """Near the kept requests, and more often near the first. Most steps are long, and the others of any length.

        Some requests are scaled as a whole to another binade, and more often towards the ends of the dtype's range.
        """
        dtype, parents = self.standard.dtype, kept.take((len(kept) * rng.random(size) ** 3).astype(int))
        powers = np.rint(dtype.greatest_exponent * np.cos(np.pi * rng.random(size)) - np.frexp(_first(parents))[1])
        shifts = np.where(rng.random(size) < 1 / 8, powers, 0).astype(int)

        def move(argument: Argument, values: Floats) -> Floats:
            if (span := self.selection.span(argument)) and span.low == span.high:
                return values
            # A step changes a value by about 2^-depth of itself.
            depths = rng.choice([12, 12, dtype.bits], len(values)) * rng.random(len(values))
            values = values * np.exp2(rng.normal(size=len(values)) * np.exp2(1 - depths))
            values = values if argument.sample else np.ldexp(values, shifts)
            return np.rint(values) if self.selection.whole(argument) else values

        return parents.mapped(partial(move, argument) for argument in self.function.arguments).rounded(dtype)

    def _worst_neighbours(self, rng: Generator, asker: Asker, batch: Batch, size: int, found: Maximum) -> Batch:
        """Neighbours differ in one argument, by so little that a cubic gives their truths to a fraction of an ulp."""
        dtype, place = self.standard.dtype, int(rng.integers(len(batch.columns)))
        if self.selection.whole(self.function.arguments[place]) or any(c.dtype == object for c in batch.columns):
            return batch

        def along(values: Floats) -> Batch:
            """Each request once for each value in its row, which takes the place of the chosen argument."""
            columns = (values.ravel() if i == place else c.repeat(values.shape[1]) for i, c in enumerate(batch.columns))
            return Batch(self.function, tuple(columns))

        # Each request has a row of nodes, and then one of tries. Those with a node out of bounds stay as they are.
        centres = batch.columns[place][:, None]
        nodes = centres + centres * dtype.epsilon ** rng.uniform(0.3, 0.5, centres.shape) * _NODES
        inside = (along(nodes).valid() & self.selection.admits(along(nodes))).reshape(nodes.shape).min(axis=1)
        others, batch, nodes = batch.take(~inside), batch.take(inside), nodes[inside]
        if not len(batch):
            return others
        tries = dtype.round(nodes[:, :1] + (nodes[:, -1:] - nodes[:, :1]) * np.append(0, rng.uniform(-1, 1, size)))
        # The first node's truth is subtracted from both sides, so that doubles can hold the rest to far below an ulp.
        truths = (fast.estimate if self.function.fast else service.truths)(along(nodes))
        hi, lo = (np.ldexp(part, truths.exponent).reshape(nodes.shape) for part in (truths.hi, truths.lo))
        gaps = asker.values(along(tries)).reshape(tries.shape) - hi[:, :1]
        gaps -= _interpolated(nodes, (hi - hi[:, :1]) + lo, tries)
        found.counts[PASSED] += size * int((known := np.isfinite(hi[:, 0])).sum())
        worst = np.abs(gaps).argmax(axis=1, keepdims=True)  # the first NaN, if there is one
        known[np.argmin(known)] = True  # of those that need mpmath, one is enough for a round
        return Batch.joined([others, along(np.take_along_axis(tries, worst, axis=1)).take(known)])


def _interpolated(nodes: Floats, values: Floats, places: Floats) -> Floats:
    """For each row, the polynomial through its nodes and values, at its places. By Newton's divided differences."""
    scale = nodes[:, -1:] - nodes[:, :1]
    nodes, places, values = (nodes - nodes[:, :1]) / scale, (places - nodes[:, :1]) / scale, values.copy()
    for k in range(1, nodes.shape[1]):
        values[:, k:] = (values[:, k:] - values[:, k - 1 : -1]) / (nodes[:, k:] - nodes[:, :-k])
    total = values[:, -1:]
    for k in reversed(range(nodes.shape[1] - 1)):
        total = values[:, k, None] + (places - nodes[:, k, None]) * total
    return total


def _best(batch: Batch, errors: Floats) -> tuple[Batch, Floats]:
    """The requests to keep, the largest errors first."""
    order = np.unique(-errors, return_index=True)[1]  # equal errors mostly come from one request, and count once
    binades = _first(batch)[order].view(np.int64) >> 52  # a double's sign and exponent
    leaders = np.sort(np.unique(binades, return_index=True)[1])[:_KEPT]
    rows = order[np.union1d(np.arange(len(order))[:_KEPT], leaders)]
    return batch.take(rows), errors[rows]


def _first(batch: Batch) -> Floats:
    """The first argument, by which a request has a binade. All samples count as 1."""
    return np.ones(len(batch)) if batch.columns[0].dtype == object else batch.columns[0]
