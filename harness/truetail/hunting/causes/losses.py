"""Causes in which digits are lost to rounding or truncation."""

import math
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from truetail.hunting.causes.roles import gamma_arguments, growing_together, main_argument, numbers
from truetail.model.batch import Batch
from truetail.model.catalogue import sibling
from truetail.model.cause import Cause, Evidence, Trial, predicted
from truetail.model.dtype import FLOAT16, FLOAT32, FLOAT64
from truetail.model.function import Floats, Function, Mask, Returns
from truetail.results.harm import representative

_NEAR_AND_FAR = (0.99, 1.01, 0.9, 1.1, 0.7, 1.4, 0.3, 3, 0.03, 30, 1e-3, 1e3)
_LINE = np.geomspace(0.4, 1.6, 100).tolist()


def _line_argument(e: Evidence) -> int:
    """The argument that an experiment varies: the main one, or if that is a count, the last."""
    arguments, i = e.batch.function.arguments, main_argument(e.batch.function)
    return len(arguments) - 1 if arguments[i].kind == "count" else i


def _line(e: Evidence, factors: Sequence[float]) -> list[Batch]:
    """The requests with that argument multiplied by each factor."""
    return [e.scaled([_line_argument(e)], factor) for factor in factors]


def rounded_arguments(function: Function) -> Iterator[Cause]:
    """All the degrees of freedom at once, or any one parameter."""
    real = [i for i in numbers(function, "shape", "degrees of freedom") if function.arguments[i].kind == "real"]
    groups = dict.fromkeys([tuple(function.positions("degrees of freedom")), *((i,) for i in real)])
    for group in filter(None, groups):
        names = " and ".join(function.argument_names[i] for i in group)
        cure = f"keep {names} real, or if only whole numbers are meant, say so with --integer"
        yield Cause(f"rounded {names}", cure, partial(_fractional, group), partial(_as_if_whole, group))


def _fractional(group: Sequence[int], e: Evidence) -> Mask:
    return np.any([e.batch.columns[i] % 1 > 0 for i in group], axis=0) & np.isfinite(e.got) & (e.got != 0)


def _as_if_whole(group: Sequence[int], e: Evidence) -> Mask:
    """The answer is the truth at whole values, and a fraction in any one of them is not noticed."""
    columns, found = e.batch.columns, np.zeros(len(e.got), dtype=bool)
    for way in (np.floor, np.ceil, np.rint):
        found |= predicted(e, e.exact(e.altered({i: way(columns[i]) for i in group})))
    if not found.any():
        return found
    whole = {i: np.floor(columns[i]).clip(1, 1000) for i in group}
    trial = e.ask(e.altered(whole | {i: whole[i] + part}) for part in (0.2, 0.3) for i in group)
    got, truth = (values.reshape(2, len(group), -1) for values in (trial.got, trial.truth))
    unnoticed = np.abs(got[0] - got[1]) + 10 * e.epsilon * np.abs(got[0]) < np.abs(truth[0] - truth[1]) / 100
    return np.asarray(found & unnoticed.all(axis=0))


def _small_side(e: Evidence, trial: Trial) -> tuple[Floats, Floats]:
    """The answers and truths as small probabilities: for a logarithm, of the tail or of its complement."""
    if not e.batch.function.returns.logarithm:
        return np.abs(trial.got), np.abs(trial.truth)
    got, truth = (np.where(trial.truth > -0.5, -np.expm1(v), np.exp(v)) for v in (trial.got, trial.truth))
    return got, truth


def _on_the_grid(e: Evidence, trial: Trial | None = None) -> Mask:
    """Whether a small answer is, as 1 − p would be, a multiple of the step just below 1 and near the truth."""
    got, truth = _small_side(e, trial or e)
    steps = got / (e.epsilon / 4)
    slack = 64 * e.epsilon * steps if e.batch.function.returns.logarithm else 0
    return (np.abs(steps - np.rint(steps)) <= slack) & (np.abs(got - truth) < 300 * e.epsilon) & (truth < 1e-2)


def _on_it_as_a_float(e: Evidence, got: Floats) -> Mask:
    """Answers that are multiples of that step only because they are in single precision."""
    return np.asarray((FLOAT32.round(got) == got) & (got > 1e5 * e.epsilon) & (e.dtype == FLOAT64))


def _grid_is_no_chance(e: Evidence) -> Mask:
    """An answer of 0 is a multiple of any step, so this also asks where the truth is some thousands of steps."""
    function, variants = e.batch.function, _line(e, _NEAR_AND_FAR[:6])
    small_side_is_upper = ((e.truth > -0.5) & function.returns.logarithm) ^ function.returns.upper
    lower, upper = (sibling(function, returns) for returns in (Returns.LOWER_QUANTILE, Returns.UPPER_QUANTILE))
    i = main_argument(function)
    for p in (1234.37 * e.epsilon, 54321.13 * e.epsilon) if function.distribution else ():
        x = np.full(len(e.got), np.nan)
        for quantile, rows in ((lower, ~small_side_is_upper), (upper, small_side_is_upper)):
            if quantile and rows.any():
                x[rows] = e.exact(Batch(quantile, e.altered({i: np.full(len(x), p)}).take(rows).columns))
        variants.append(e.altered({i: np.where(np.isnan(x), e.batch.columns[i], x)}))
    trial = e.ask(variants)
    got, truth = _small_side(e, trial)
    telling = (truth > e.epsilon) & (truth < 1e-2) & (trial.level <= 0)
    telling &= ~_on_it_as_a_float(e, got)
    agree = np.sum(telling & _on_the_grid(e, trial) & (got > 0), axis=0)
    own = _small_side(e, e)[0]
    plain = (own > 0) & (own < 1e-6) & ~_on_it_as_a_float(e, own)
    return np.asarray(((agree >= 2) & (agree >= 0.7 * telling.sum(axis=0))) | plain)


def _small_argument(e: Evidence) -> Mask:
    return np.abs(e.batch.columns[main_argument(e.batch.function)]) < 0.01


def _argument_absorbed(e: Evidence) -> Mask:
    """Whether the answer is the truth at (x + 1) − 1 or (x − 1) + 1. If that is 0, a larger x is tried in its place."""
    i = main_argument(e.batch.function)
    own, confirmed = e.batch.columns[i], np.zeros(len(e.got), dtype=bool)
    lost = np.abs(own) < e.epsilon
    moved = np.where(lost, np.copysign(1234.3 * e.epsilon, own), own)
    trial = e.ask([e.altered({i: moved}), e.altered({i: np.where(lost, 0, own)})])
    as_at_zero = (e.got == trial.got[1]) | (np.isnan(e.got) & np.isnan(trial.got[1]))
    for one in (-1, 1) if e.batch.function.returns is Returns.OTHER else (-1,):
        left = (moved.astype(e.dtype.numpy_type) + one - one).astype(float)
        confirmed |= predicted(trial, e.exact(e.altered({i: left})))[0]
    return np.asarray(confirmed & (~lost | as_at_zero | (np.abs(own) > e.epsilon / 4)))


def _coarse(e: Evidence, trial: Trial) -> Mask:
    """Whether an answer ends in many zero bits, and is right but for the last few before them."""
    mantissa, power = np.frexp(trial.got)
    bits = np.nan_to_num(np.ldexp(mantissa, 53), posinf=0, neginf=0).astype(np.int64)
    step = np.ldexp((bits & -bits).astype(float), power - 53)
    return np.asarray((step > 64 * e.epsilon * np.abs(trial.got)) & (trial.gap < 8 * step))


def _difference_of_larger_terms(e: Evidence) -> Mask:
    trial = e.ask(_line(e, _NEAR_AND_FAR))
    telling = (trial.level > math.log10(300 * e.epsilon)) & (trial.got != 0)
    coarse = telling & _coarse(e, trial) & (trial.got != e.got)
    agree = coarse.sum(axis=0)
    # A format with fewer bits would be as coarse everywhere.
    varies = np.ptp(np.where(np.isnan(trial.level), e.level, trial.level), axis=0) > 2.5
    found = (_coarse(e, e) | (e.got == 0)) & (agree >= 2) & (agree >= 0.6 * telling.sum(axis=0)) & varies
    # Or the error is that of a number next to 1, however small the result.
    wrong = telling & (trial.gap < 4 * e.epsilon)
    signs = np.any(wrong & (trial.got > trial.truth), axis=0) & np.any(wrong & (trial.got < trial.truth), axis=0)
    sizes = np.where(wrong, np.log10(np.abs(trial.truth)), np.nan)
    spread = np.fmax.reduce(sizes) - np.fmin.reduce(sizes)
    found |= (e.gap < 4 * e.epsilon) & np.all(wrong == telling, axis=0) & signs & (spread > 2)
    return np.asarray(found | (_small_argument(e) & _argument_absorbed(e)))


def cancellation(function: Function) -> Iterator[Cause]:
    returns, cure = function.returns, "work with the smaller tail directly, and use log1p and expm1"
    if returns.quantile:
        yield Cause("cancellation in 1 − p", cure, _small_argument, _argument_absorbed)
    elif not (returns.density or returns in (Returns.OTHER, Returns.LOGARITHM)):
        yield Cause("cancellation in 1 − p", cure, _on_the_grid, _grid_is_no_chance, 10)
    elif numbers(function, "variate") and not function.distribution:
        yield Cause(
            "cancellation: small digits are lost beside a larger term",
            "cancel the large terms on paper, as log1p, expm1 and erfc do",
            lambda e: _coarse(e, e) | (e.got == 0) | (e.gap < 4 * e.epsilon) | _small_argument(e),
            _difference_of_larger_terms,
            16,
        )


def _noise(e: Evidence, factor: Floats | float = 1) -> Floats:
    """The rounding error of the largest log Γ."""
    sizes = [np.abs(e.batch.columns[i]) * share for i, share in gamma_arguments(e.batch.function).items()]
    size = np.max(sizes, axis=0) * factor
    return np.where((size > 30) & (size < np.inf), e.epsilon * size * np.log(size), np.nan)


def _error(e: Evidence, trial: Trial) -> Floats:
    """Of the logarithm, or relative."""
    return trial.gap if e.batch.function.returns.logarithm else 10**trial.level


def _within_the_noise(e: Evidence) -> Mask:
    return (_error(e, e) < 8 * _noise(e)) | (_noise(e) > 100)


def _follows_the_noise(e: Evidence) -> Mask:
    """At two sizes, the errors of neighbouring requests have both signs and the size of log Γ's rounding error."""
    function, first = e.batch.function, np.minimum(1, 1e-3 / _noise(e))
    # The sizes differ by more than the factor of 60 that is tolerated below, so a constant error cannot fit both.
    second = first * np.where(_noise(e, first) > 1e6 * e.epsilon, 1 / 100, 100)
    factors = np.array([base * (1 + 0.0137 * step) for base in (first, second) for step in range(8)])
    trial = e.ask(e.scaled(growing_together(function), factor) for factor in factors)
    least = most = _error(e, trial)
    if function.returns in (Returns.LOWER_TAIL, Returns.UPPER_TAIL):  # the error may be that of the other tail
        most = trial.gap / np.minimum(trial.truth, 1 - trial.truth)
    least, most = (np.median((v / _noise(e, factors)).reshape(2, 8, -1), axis=1) for v in (least, most))
    both_signs = np.all(np.ptp((trial.got > trial.truth).reshape(2, 8, -1) * 1, axis=1) > 0, axis=0)
    return np.all((least < 3) & (most > 0.05), axis=0) & (most.mean(axis=0) > 0.09) & both_signs


LOG_GAMMA = Cause(
    "cancellation between large values of log Γ",
    "expand the ratio of the Γs by Stirling's series, so that the large terms cancel on paper",
    _within_the_noise,
    _follows_the_noise,
    16,
)


def _a_float(e: Evidence) -> Mask:
    close = (e.level < -5) | (e.got == FLOAT32.round(e.truth))
    return (FLOAT32.round(e.got) == e.got) & close & (e.dtype == FLOAT64)


def _floats_throughout(e: Evidence) -> Mask:
    """What is left of a difference of large doubles fits in a float too, but not once the large argument is smaller."""
    real = [i for i, argument in enumerate(e.batch.function.arguments) if argument.kind == "real"]
    trial = e.ask([*_line(e, _NEAR_AND_FAR), *(e.scaled([i], 0.003) for i in real)])
    floats = FLOAT32.round(trial.got) == trial.got
    # An answer that is exact or far off may come from another branch of the code.
    telling = (trial.level > -14) & (trial.level < -5)
    rounded = floats & (trial.level < -6) & (trial.level > -9) & (trial.got != e.got)
    # Here the steps of the floats are those of the doubles below 1, on which a complement lies.
    rounded &= (np.abs(trial.got) > 1e-6) | (np.abs(trial.got) < 1e-12)
    # An answer such as 1 or 2 is a float whatever its cause.
    return np.all(floats | ~telling, axis=0) & (rounded.sum(axis=0) >= 5) & (FLOAT16.round(e.got) != e.got)


SINGLE_PRECISION = Cause(
    "single precision", "keep every value in double, or grade with --float32", _a_float, _floats_throughout, 12
)


def _sawtooth(e: Evidence) -> Mask:
    """Along a line, the error of a loop climbs smoothly to its tolerance, and drops when one more term is taken."""
    real = [i for i, argument in enumerate(e.batch.function.arguments) if argument.kind == "real"]
    trial = e.ask([*_line(e, _LINE), *(e.scaled(real, 1 + nudge) for nudge in (-1.3e-6, 1e-6))])
    lines = np.where(trial.level > math.log10(100 * e.epsilon), trial.level, np.nan)[:-2]
    sizes = np.abs(representative(e.batch.columns[_line_argument(e)]))
    teeth = np.array([_has_teeth(*each) for each in zip(lines.T, e.level, sizes, strict=True)])
    # Rounding makes teeth too, but then the answers move in steps, or the error changes with the least nudge.
    flat = (np.diff(trial.got[:-2], axis=0) == 0) & (np.diff(trial.truth[:-2], axis=0) != 0)
    steps = np.any(flat & (lines[1:] < -1), axis=0)
    errors = trial.got[-2:] / trial.truth[-2:] - 1
    return np.asarray(teeth & ~steps & (np.abs(errors[0] / errors[1] - 1) < 0.02))


def _has_teeth(level: Floats, own: float, size: float) -> bool:
    """Smooth slopes, broken by jumps against the slope that all have about the same top, which is not below `own`."""
    rise, top = np.diff(level), np.maximum(level[1:], level[:-1])[1:-1]
    before, jump, after = rise[:-2], rise[1:-1], rise[2:]
    slope = np.minimum(np.abs(before), np.abs(after))
    teeth = (np.abs(jump) > 0.15) & (jump * before < 0) & (jump * after < 0) & (slope > 0.002)
    teeth &= np.abs(before - after) < np.abs(jump) / 4
    if teeth.sum() < 2 or np.ptp(top[teeth]) > 2 or own > top[teeth].max() + 0.7:
        return False
    # A recurrence up to an asymptotic series has teeth too, one apart.
    places = size * np.array(_LINE[1:-2])[teeth]
    if np.all(np.abs(np.diff(places) - 1) < 0.02 * places[1:]):
        return False
    first, *_, last = np.flatnonzero(teeth)
    return bool(np.nanquantile(np.abs(np.diff(rise))[max(first - 3, 0) : last + 5], 0.3) < 0.02)


LOOSE_STOPPING = Cause(
    "a loose stopping rule",
    "run the series or fraction until a term no longer changes the result",
    lambda e: e.level < -2,
    _sawtooth,
    len(_LINE),
)
