"""Shrinking a failing request to round numbers, without leaving its fault."""

from collections.abc import Callable, Sequence
from itertools import chain

import numpy as np
from numpy.random import Generator

from truetail.hunting.search.observations import Observations
from truetail.hunting.search.probe import Probe
from truetail.inputs.shrinking import FIGURES, Row, candidates, complexity, cut
from truetail.model.batch import Batch
from truetail.model.function import Mask

_ROUNDS = 4
_MOST_CANDIDATES = 160
_FEWEST_CANDIDATES = 3


def _tries(rng: Generator, pool: Observations, best: Observations, turn: int, room: int) -> list[Row]:
    [row] = best.batch.take(slice(1)).rows()
    if best.dead[0]:  # each crash or hang takes long, so few are tried
        rows = [cut(row, FIGURES[turn]), *candidates(rng, row, _FEWEST_CANDIDATES)]
    else:
        # Any failure of the fault, rounded, may be simpler than all that lies near the simplest so far.
        others = {cut(other, figures): 0 for other in pool.batch.rows() for figures in (1, 2)} if not turn else {}
        rows = sorted(others, key=complexity)[: room // 3]
        # One extreme argument can often stand in for two, if it is extreme enough.
        ones = [(*o[:i], 1.0, *o[i + 1 :]) for o in others for i, value in enumerate(o) if not isinstance(value, tuple)]
        rows += [ones[i] for i in rng.permutation(len(ones))[: room // 6]]
        rows += dict.fromkeys(cut(row, figures) for figures in FIGURES[: room // 3])
        rows += candidates(rng, row, room - len(rows))
    return [new for new in rows if complexity(new) < complexity(row)]


def shrink(
    probe: Probe, rng: Generator, pools: Sequence[Observations], owners: Sequence[Callable[[Observations], Mask]]
) -> list[Observations]:
    """For each pool of failures, the requests found that its owner accepts, the simplest first."""
    best, budget = [by_simplicity(pool) for pool in pools], probe.budget
    for turn in range(_ROUNDS):
        room = min(_MOST_CANDIDATES, budget.rows(budget.left / 2) // len(pools))
        if turn and not room:
            break
        tries = [_tries(rng, *each, turn, max(room, _FEWEST_CANDIDATES)) for each in zip(pools, best, strict=True)]
        if not any(tries):
            break
        seen = probe.examine(probe.space.fitted(Batch.of(probe.space.function, list(chain(*tries)))))
        pool_of = np.repeat(np.arange(len(pools)), [len(rows) for rows in tries])
        for i, owns in enumerate(owners):
            own = seen.take((pool_of == i) & (seen.symptom == best[i].symptom[0]))
            best[i] = by_simplicity(Observations.joined([best[i], own.take(owns(own))]))
    return best


def by_simplicity(seen: Observations) -> Observations:
    return seen.take(np.argsort([complexity(row) for row in seen.batch.rows()], kind="stable"))
