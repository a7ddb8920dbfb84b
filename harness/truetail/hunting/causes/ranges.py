"""Causes in which a value leaves the range of the format on the way to a result that does not."""

import math
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from truetail.hunting.causes.roles import gamma_arguments, growing_together, numbers
from truetail.model.cause import Cause, Evidence
from truetail.model.function import Floats, Function, Mask, members


class Limit(NamedTuple):
    """A `size` that is proportional to the arguments at `positions`. It leaves the range from `safe` to `unsafe`."""

    positions: Sequence[int]
    size: Floats
    safe: float
    unsafe: float

    @property
    def progress(self) -> Floats:
        """Above 0 where it is past the safe size, and above 1 where it is past the unsafe one."""
        return np.log(self.size / self.safe) / math.log(self.unsafe / self.safe)

    @property
    def sizes(self) -> tuple[float, float, float]:
        """Well within the range, at its end, and beyond it."""
        return self.safe * (0.9 if self.safe < self.unsafe else 1.1), self.safe, self.unsafe


def _overflow(name: str, cure: str, limits: Callable[[Evidence], list[Limit]]) -> Cause:
    """An error beyond a limit, which sets in just as the request is moved across that limit."""

    def fits(e: Evidence) -> Mask:
        progress = np.array([limit.progress for limit in limits(e)])
        return np.any((progress > 0) & ((e.level > -3) | (e.got == 1) | (progress < 1)), axis=0)

    def confirms(e: Evidence) -> Mask:
        trial = e.ask(e.scaled(limit.positions, size / limit.size) for limit in limits(e) for size in limit.sizes)
        before, below, above = trial.level[::3], trial.level[1::3], trial.level[2::3]
        breaks = np.isfinite(trial.got[1::3]) & ~np.isfinite(trial.got[2::3]) & ~np.isfinite(e.got) & (below <= 0)
        # To pass where the truth is 0 or 1 proves nothing. An error that was already climbing has another cause.
        sound = (below < np.minimum(above, e.level) - 3) & ~np.isin(trial.truth[1::3], (0, 1))
        sound &= trial.passed[1::3] | ~(below > before + 1)
        # What an overflow leaves is 0, 1, or far off.
        ruined = (above > -0.5) | np.isin(trial.got[2::3], (0, 1))
        sets_in = (sound | breaks) & ruined & ~trial.passed[2::3]
        return np.any(sets_in & [limit.progress > 0 for limit in limits(e)], axis=0)

    return Cause(name, cure, fits, confirms, 6)


def _gamma_limits(e: Evidence) -> list[Limit]:
    """Each argument of Γ, and their sum. If the function declares none, any argument may be one."""
    function, columns = e.batch.function, e.batch.columns
    # Where Γ overflows, to a hundredth. The edges leave room for Γ(n + 1), and for a factor beside it.
    top = bisect(range(20_000), math.log(e.dtype.largest), lo=200, key=lambda k: math.lgamma(k / 100)) / 100
    each = [np.abs(columns[i]) * factor for i, factor in gamma_arguments(function).items()]
    sums = [np.sum(each, axis=0)] if len(each) > 1 else []
    declared = [Limit(growing_together(function), size, top - 3, top + 1) for size in each + sums]
    return declared or [Limit([i], np.abs(columns[i]), top - 3, top + 1) for i in numbers(function)]


def _square_limits(variates: Sequence[int], summed: bool, e: Evidence) -> list[Limit]:
    """x²/df overflows before x² does if df is below 1. A sum of squares underflows once its largest term does."""
    columns, top, least = e.batch.columns, math.sqrt(e.dtype.largest), math.sqrt(e.dtype.smallest_normal)
    roots = [1, *(np.sqrt(columns[j].clip(max=1)) for j in e.batch.function.positions("degrees of freedom"))]
    norms = {i: np.array([math.hypot(*members(value)) for value in columns[i].tolist()]) for i in variates}
    limits = [Limit([i], norms[i] / root, 0.99 * top, 1.01 * top) for i in variates for root in roots]
    underflow = Limit(variates, np.max(list(norms.values()), axis=0), least, least * math.sqrt(e.epsilon) / 2)
    return [*limits, underflow] if summed else limits


def _exp_limits(variates: Sequence[int], e: Evidence) -> list[Limit]:
    """From just before exp(x) overflows to where exp(−x) has passed through the subnormals and is 0."""
    safe, unsafe = 0.99 * math.log(e.dtype.largest), 1 - math.log(e.dtype.smallest_normal * e.epsilon)
    greatest = {i: [np.max(value) for value in e.batch.columns[i]] for i in variates}  # of a sample's values
    return [Limit([i], np.abs(greatest[i]), safe, unsafe) for i in variates]


def _logarithms(e: Evidence, values: Floats) -> Floats:
    return values if e.batch.function.returns.logarithm else np.log(np.abs(values))


def _underflowed(e: Evidence) -> Mask:
    least = math.log(e.dtype.smallest_normal)
    if e.batch.function.returns.logarithm:
        return (e.truth < least) & ((e.got == -np.inf) | ((e.gap < 1) & (e.truth > 1.06 * least)))
    # With one argument, a cut-off in the argument would look the same.
    return (e.got == 0) & (_logarithms(e, e.truth) < (0.6 if len(e.batch.columns) > 1 else 0.95) * least)


def _never_so_small(e: Evidence) -> Mask:
    """Right answers come down to very small ones, but hardly ever to smaller ones than this."""
    logs, least = _logarithms(e, e.right_answers), math.log(e.dtype.smallest_normal)
    logs = logs[np.isfinite(logs)]
    small = np.sort(logs[logs < 0.5 * least])
    floor = small[len(small) // 20] if len(small) >= 5 else -np.inf
    # Beyond a cut-off, or in a complement, larger truths are lost as well.
    lost = e.failures.truth[_logarithms(e, e.failures.got) == -np.inf]
    alone = np.all(_logarithms(e, lost) < least / 2)
    return (_logarithms(e, e.truth) < floor + 7) & (floor > 1.06 * least) & alone


UNDERFLOW = Cause(
    "early underflow", "work in logarithms, or scale the factors, until the last step", _underflowed, _never_so_small, 0
)


def overflows(function: Function) -> Iterator[Cause]:
    """One cause for each operation, whichever argument it overflows in."""
    if numbers(function) or gamma_arguments(function):
        yield _overflow("overflow in Γ", "work with log Γ, and take the exponential last", _gamma_limits)
    # A family with causes of its own, as Welch's test has, knows better what overflows in its samples.
    samples = [i for i, argument in enumerate(function.arguments) if argument.sample and not function.causes]
    if variates := numbers(function, "variate") + samples:
        names = [function.argument_names[i] for i in variates]
        quotients = ["", *(f"/{function.argument_names[j]}" for j in function.positions("degrees of freedom"))]
        squares = " or ".join(f"{name}²{quotient}" for name in names for quotient in quotients)
        cure = "for a large value use the leading term, with 2 log|x| in place of log(x²)"
        if summed := bool(len(variates) > 1 or samples):
            squares, cure = f"{squares}, or underflow in all", "divide by the largest value before squaring"
        yield _overflow(f"overflow in {squares}", cure, partial(_square_limits, variates, summed))
        yield _overflow(
            f"overflow in {' or '.join(f'exp(|{name}|)' for name in names)}, or underflow in the reciprocal",
            "divide through by the largest exponential, or work in logarithms",
            partial(_exp_limits, variates),
        )
