"""A typical cause of wrong answers, and the evidence by which a hunt tests it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from truetail.model.batch import Batch, sample_column
from truetail.model.dtype import Dtype
from truetail.model.function import Column, Floats, Mask


@dataclass(frozen=True)
class Trial:
    """A subject's answers beside the truth. Each array has a last axis with one entry for each failure."""

    got: Floats
    truth: Floats
    level: Floats
    """log₁₀ of the relative error, from −17 to 0; NaN where a request was not graded."""
    passed: Mask

    @property
    def gap(self) -> Floats:
        return np.abs(self.got - self.truth)


@dataclass(frozen=True)
class Evidence(Trial):
    """Some failures of one function, and the means to experiment on them."""

    batch: Batch
    dtype: Dtype
    right_answers: Floats
    """A sample of those that the subject gave elsewhere."""
    failures: Trial
    """All that the hunt has met."""
    ask: Callable[[Iterable[Batch]], Trial]
    """Puts variants of `batch` to the subject. The arrays have a row for each variant."""
    exact: Callable[[Batch], Floats]
    """The nearest doubles to the truth of any function; NaN where it is not known in time."""

    @property
    def epsilon(self) -> float:
        return self.dtype.epsilon

    def altered(self, columns: Mapping[int, Column]) -> Batch:
        return Batch(self.batch.function, tuple(columns.get(i, old) for i, old in enumerate(self.batch.columns)))

    def scaled(self, positions: Sequence[int], factor: Floats | float) -> Batch:
        columns, factors = self.batch.columns, np.broadcast_to(factor, len(self.batch))
        samples = {
            i: sample_column(map(np.multiply, columns[i], factors)) for i in positions if columns[i].dtype == object
        }
        return self.altered({i: samples[i] if i in samples else columns[i] * factor for i in positions})


@dataclass(frozen=True, eq=False)
class Cause:
    """`fits` says which failures it could explain, and asks nothing. Of such failures, `confirms` tests each."""

    name: str
    cure: str
    fits: Callable[[Evidence], Mask]
    confirms: Callable[[Evidence], Mask]
    requests: int = 4
    """About how many the test of one failure takes."""


def predicted(trial: Trial, guess: Floats) -> Mask:
    """Whether each answer is far closer to a guess than to the truth. Many mistakes give 0, 1 or infinity."""
    bound = np.minimum(trial.gap / 300, 1e-4 * np.abs(guess))
    return np.isfinite(bound) & (np.abs(trial.got - guess) < bound) & (guess != 1)
