"""Requests that are hard on the fast route, and the rule by which it is held against another value."""

import numpy as np
from mpmath import mp, mpf

from truetail.inputs.drawing import draw
from truetail.model.batch import Batch
from truetail.model.catalogue import catalogue, find

NAMES = [name for name, function in catalogue().items() if function.fast]
COMPOSED = [name for name in NAMES if find(name).family not in ("student", "beta", "welch")]
"""These share their kernels and one builder, so each needs fewer requests."""
DIRECT = [name for name in NAMES if name not in COMPOSED]


def valid(batch):
    return batch.take(batch.valid())


def regions(name, count, seed, only=None):
    """The valid requests of each region that can be drawn, or of `only` one, and raw bit patterns."""
    function = find(name)
    drawn = [r for r in function.regions if not r.fixed and r.name != "invalid" and only in (None, r.name)]
    return {r.name: valid(draw(function, r, count, seed)) for r in drawn} | {"bits": raw_bits(function, count, seed)}


def across_regions(name, count, seed):
    return Batch.joined(list(regions(name, count, seed).values()))


def raw_bits(function, count, seed):
    """Each argument is any double of its domain, or one of moderate size, or one at an end of the doubles."""
    rng = np.random.default_rng(seed)

    def numbers(argument, n):
        values = rng.integers(1, np.float64(argument.high).view(np.int64), n).view(float)
        kind = rng.random(n)
        values = np.where(kind < 0.4, np.exp(rng.uniform(-12, 12 if argument.high > 1 else 0, n)), values)
        ends = np.ldexp(rng.uniform(1, 2, n), rng.choice([-1074, -1070, -1040, -1022, -1000, 1000, 1022, 1023], n))
        values = np.where((kind > 0.92) & (ends <= argument.high), ends, values)
        if argument.high == 1:
            values = np.where(rng.random(n) < 0.3, 1 - values, values)
        if argument.kind == "count":
            return np.floor(values) + (0 if argument.role == "variate" else 2)
        return values * rng.choice([-1, 1], n) if argument.low < 0 else values

    columns = [
        [numbers(argument, n) for n in rng.integers(2, 5, count)]
        if argument.kind == "sample"
        else numbers(argument, count)
        for argument in function.arguments
    ]
    return valid(Batch.of(function, list(zip(*columns, strict=True))))


def seams(name, count, seed):
    """Requests at the limits of each method, where its series are longest and the most cancels."""
    rng = np.random.default_rng(seed)

    def near(*values):
        return rng.choice(values, count) * (1 + rng.choice([-1, 1], count) * 10 ** rng.uniform(-16, -1, count))

    def spread(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), count))

    def either(first, second):
        return np.where(rng.random(count) < 0.5, first, second)

    if name.startswith("t."):
        df = either(near(1, 24, 55, 2.0**201, 2.0**240), spread(1e-3, 1e7))
        y = np.minimum(either(near(0.125, 0.875), near(1.5, 2.5, 3.5) / (df / 2 + 0.5)), 0.99)
        return Batch(find(name), (rng.choice([-1, 1], count) * np.sqrt(df * y / (1 - y)), df))

    if name.startswith(("gamma.", "poisson.", "f.")):
        a = either(either(near(0.5, 1, 4, 12, 3000, 62_500), spread(1e-3, 1e5)), near(2.0**200, 2.0**800))
        a = np.ceil(a) if name.startswith("poisson.") else a
        deviations = rng.choice([-1, 1], count) * either(near(5) * np.sqrt(a), a * near(0.02, 0.25))
        x = either(either(near(2.5, 6), near(1) * (a + rng.choice([0, 1, 2], count))), np.abs(a + deviations))
        if name.startswith("f."):
            return Batch(find(name), (x / a, 2 * a, a * spread(0.1, 1e6)))
        return Batch(find(name), (a - 1, x) if name.startswith("poisson.") else (x, a))

    small = either(near(0.5, 1, 2, 4, 12, 2.0**-800), spread(1e-3, 5))
    reach = either(either(near(2.5, 6), near(1) * (small + 2)), near(1) * (small + 1))
    large = either(np.maximum(8 * reach - small, small) * near(1), small * spread(1, 1e6))
    x = either(near(0.125), np.minimum(reach / (small + large), 0.5))

    curvature = either(near(3000), spread(30, 1e6))
    mean = either(spread(1e-6, 0.5), near(0.5))
    deviations = either(either(near(5), near(1) * np.sqrt(curvature) / 50), spread(1e-3, 8))
    total = curvature / (mean * (1 - mean))
    shift = rng.choice([-1, 1], count) * np.minimum(deviations * np.sqrt(curvature), curvature / 2)
    central, swap = rng.random(count) < 0.3, rng.random(count) < 0.5
    a, b = np.where(central, total * mean + shift, small), np.where(central, total * (1 - mean) - shift, large)
    x = np.where(central, mean, x)
    return Batch(find(name), (np.where(swap, b, a), np.where(swap, a, b), np.where(swap, 1 - x, x)))


def share_of_bound(found, row, truth):
    """The error of one row over the bound that it claims; above 1 the claim is false."""
    with mp.workprec(200):
        value = mp.ldexp(mpf(found.hi[row]) + mpf(found.lo[row]), int(found.exponent[row]))
        if found.remote[row] and not (mp.mag(truth) > 1900 if found.exponent[row] > 0 else mp.mag(truth) < -1900):
            return np.inf
        if value == truth or (mp.isnan(value) and mp.isnan(truth)):
            return 0.0
        if not (found.error[row] and truth and mp.isfinite(truth)):
            return np.inf
        return float(abs(value - truth) / max(abs(value), abs(truth)) / found.error[row])


def false_claims(batch, found, truth_of, most=None):
    rows = np.flatnonzero(np.isfinite(found.error))[:most]
    assert len(rows)
    shares = {str(batch.request(row)): share_of_bound(found, row, truth_of(batch.request(row))) for row in rows}
    return {request: share for request, share in shares.items() if not share <= 1}
