"""Typical mistakes in Welch's test."""

from collections.abc import Callable
from functools import partial

import numpy as np

from truetail.families.student.causes import flat_centre
from truetail.families.welch.moments import Moments
from truetail.model.batch import Batch, sample_column
from truetail.model.catalogue import find
from truetail.model.cause import Cause, Evidence, predicted
from truetail.model.function import Floats, Mask, Returns
from truetail.numerics.fast.arithmetic.wide import Wide


def _moments(batch: Batch) -> Floats:
    """The mean, the standard deviation and the size of each sample, in doubles: [sample, moment, request]."""
    groups = Moments.of(*batch.columns).groups
    roots = [(group.spread * Wide.of(group.count)).sqrt().rough() for group in groups]  # NaN for the root of 0
    return np.array([(g.mean.rough(), np.fmax(sd, 0), g.count) for g, sd in zip(groups, roots, strict=True)])


def _test(e: Evidence) -> tuple[Floats, Floats, Floats]:
    """t, df and the standard error."""
    mean, sd, size = _moments(e.batch).swapaxes(0, 1)
    error = np.hypot(*(sd / np.sqrt(size)))
    return (mean[0] - mean[1]) / error, 1 / np.sum(((sd / error) ** 2 / size) ** 2 / (size - 1), axis=0), error


def _mapped(e: Evidence, change: Callable[[Floats, int, int], Floats]) -> Batch:
    """`change` takes the values of a sample, which of the two it is, and the request's row."""
    columns = enumerate(e.batch.columns)
    return e.altered({i: sample_column(change(np.array(s), i, row) for row, s in enumerate(c)) for i, c in columns})


def _with_statistic(e: Evidence, t: Floats) -> Batch:
    means, shift = _moments(e.batch)[:, 0], t * _test(e)[2]
    if e.batch.columns[0].dtype != object:
        return e.altered({0: shift, 3: 0 * shift})
    return _mapped(e, lambda values, i, row: values - means[i, row] + (0 if i else shift[row]))


def _rounded_df(short: str, e: Evidence) -> Mask:
    roundings = (np.floor, np.rint, np.ceil)
    if short == "df":
        return np.any([predicted(e, way(e.truth)) for way in roundings], axis=0) & (e.gap < 1)
    t, df, _ = _test(e)
    if short != "p_from_stats":
        t, df = (e.exact(Batch(find(name), e.batch.columns)) for name in ("welch.t", "welch.df"))
    x, sides = {"p_less": (t, 1), "p_greater": (-t, 1)}.get(short, (-np.abs(t), 2))
    return np.any([predicted(e, sides * e.exact(Batch(find("t.cdf"), (x, way(df))))) for way in roundings], axis=0)


def _power(e: Evidence) -> Floats:
    return np.frexp(_moments(e.batch)[:, 1].max(axis=0))[1].astype(float)


def _out_of_range(e: Evidence) -> Mask:
    """The df takes fourth powers of the data."""
    return np.abs(_power(e)) > e.dtype.greatest_exponent / 5


def _rescaling_cures(e: Evidence) -> Mask:
    """At the scale of 1, and also far from it, as long as the fourth powers are in range."""

    def rescaled(power: Floats) -> Batch:
        shift = (power - _power(e)).astype(int)
        if e.batch.columns[0].dtype == object:
            return _mapped(e, lambda values, _, row: np.ldexp(values, shift[row]))
        return e.altered({i: np.ldexp(e.batch.columns[i], shift) for i in (0, 1, 3, 4)})

    trial = e.ask(rescaled(np.sign(_power(e)) * power) for power in (0, e.dtype.greatest_exponent // 7))
    return np.all(trial.level < e.level - 2, axis=0)


def _spreads(e: Evidence) -> Floats:
    """Each sample's standard deviation, relative to its mean."""
    mean, sd, _ = _moments(e.batch).swapaxes(0, 1)
    return np.asarray(np.where(mean == 0, np.inf, sd / np.abs(mean)))


def _offset_explains(e: Evidence) -> Mask:
    """Whether the error is no more than that of a mean's square."""
    spread = _spreads(e).min(axis=0)
    return np.asarray((spread < 0.1) & (10**e.level * spread**2 < 1e3 * e.epsilon))


def _moves_with_an_offset(e: Evidence) -> Mask:
    """Whether the subject's answers change when 1 is added to narrow data, by as much as a one-pass variance would.

    They are held against each other, not against the truth, since another mistake may spoil them all.
    """

    def around(offset: float, spread: float) -> Batch:
        return _mapped(e, lambda v, i, _: (1 + spread * (np.sin(np.arange(len(v)) + i) + i)) - (1 - offset))

    spreads = e.epsilon**0.4 * np.array([1, 1.37, 30, 41])
    got = e.ask(around(offset, spread) for offset in (1, 0) for spread in spreads).got
    narrow, wide = np.abs(got[:4] / got[4:] - 1).reshape(2, 2, -1).max(axis=1)
    # Thirty times the spread leaves a thousandth of the error.
    return np.asarray((narrow > e.epsilon**0.4) & (wide < narrow / 30))


def _one_pass(e: Evidence) -> Mask:
    """The error has the size that rounding the squares of the means would give it."""
    mean, _, size = _moments(e.batch).swapaxes(0, 1)
    expected = e.epsilon * np.sum((mean / _test(e)[2]) ** 2 / size, axis=0)
    share = 10**e.level / expected.clip(max=1)
    return np.asarray(_moves_with_an_offset(e) & (share > 1e-3) & (share < 1e3))


def _rounded_mean(e: Evidence) -> Mask:
    """Centred data pass. At a spread of ε^0.4 one pass still loses most of its digits, and two passes lose none."""
    narrow, wanted = _spreads(e) < 0.1, e.epsilon**0.4

    def respread(factor: float) -> Batch:
        return _mapped(
            e,
            lambda v, i, row: (
                v[0] * (1 - wanted * factor * np.sin(np.arange(len(v)) + i) ** 2) if narrow[i, row] else v
            ),
        )

    one_pass = _moves_with_an_offset(e)  # which passes the next test too, if the other sample's variance is the larger
    trial = e.ask([_mapped(e, lambda values, *_: values - values[0]), respread(1), respread(30)])
    return np.asarray(trial.passed.all(axis=0) & ~one_pass)


_RANGE = Cause(
    "underflow or overflow in the squares of the data",
    "scale the data by a power of two first, and form df from the ratio of the two variances",
    _out_of_range,
    _rescaling_cures,
)
_OFFSETS = (
    Cause(
        "cancellation in a one-pass variance",
        "subtract the mean before squaring, or use Welford's update",
        _offset_explains,
        _one_pass,
        8,
    ),
    Cause(
        "a rounded mean, which adds to a tiny variance",
        "subtract one of the values first",
        lambda e: _offset_explains(e) & (_spreads(e).min(axis=0) < np.sqrt(e.epsilon)),
        _rounded_mean,
        11,
    ),
)


def of(short: str, returns: Returns) -> tuple[Cause, ...]:
    rounded = Cause(
        "rounded df",
        "keep df as a real number; Welch's df is seldom whole",
        lambda e: np.isfinite(e.got) & (e.got != 0),
        partial(_rounded_df, short),
    )
    p_value = returns is not Returns.OTHER
    return (
        *([rounded] if p_value or short == "df" else []),
        _RANGE,
        *([flat_centre(returns, lambda e: _test(e)[:2], _with_statistic)] if p_value else []),
        *(_OFFSETS if short != "p_from_stats" else ()),
    )
