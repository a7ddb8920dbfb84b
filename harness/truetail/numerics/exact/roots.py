"""Where a tail takes a given value: among the positive reals, or among the whole numbers."""

from collections.abc import Callable

from mpmath import mp, mpf

from truetail.numerics.exact.precision import STEPS_PER_BIT, bits_above_one, bits_below_one, minus, steps

ROUGH_BITS = 48
"""The precision of the first steps. It is doubled as the digits of the root come in."""


def solve(probe: Callable[[mpf], tuple[mpf, mpf]], target: mpf, start: mpf, known: int = 0) -> mpf:
    """The x > 0 at which a monotone tail T is the target. `probe(x)` gives T and x ∂T/∂x.

    `known` is how many bits of the start are right, if it is known that many are.

    This is Newton's method on log T in log x, which cannot fail where that is concave. Elsewhere, a step that would
    cross most of the bracket is replaced by bisection. The search ends only when both the step and the error in T are
    negligible, so a stalled search is never taken for a root. The root's error is therefore small beside the standard
    deviation too, however narrow the distribution is.
    """
    x, wanted, flatness = start, mp.prec, 0
    bits = min(max(ROUGH_BITS, 2 * known), wanted)
    below = above = mp.zero  # the bracket, once each end is known
    for _ in steps(200):  # a few Newton steps are usual; the rest is room for bisection
        with mp.workprec(bits + flatness + 12):
            tail, derivative = probe(x)
            slope, miss = derivative / tail, mp.ln(target / tail)
            step = miss / slope
            if abs(miss) > 0.125:  # far beyond rounding, so the side is sure
                below, above = (x, above) if step > 0 else (below, x)
                if below and above and abs(step) > 0.75 * (width := mp.log1p(minus(above, below) / below)):
                    step = mp.sign(step) * width / 2
            # Where T is flat, an error in it moves the root far. `flatness` is the extra bits for that.
            needed = bits_below_one(slope)
            with mp.workprec(mp.prec + bits_above_one(slope) + bits_above_one(step)):
                x *= mp.exp(step) if needed <= flatness + 6 or abs(miss) > 2**-20 else 1
        if needed > flatness + 6:
            flatness = needed
            continue
        good = min(bits, 2 * bits_below_one(max(abs(step), abs(miss))) - 4) if miss else bits
        if good >= wanted:
            break
        bits = min(max(bits, 2 * good + 8), wanted)
    return x


def least_whole(excess: Callable[[int], mpf], guess: int, stride: int, last: int | None, bits: int) -> int:
    """The least k ≥ 0 at which a rising function is 0 or more; it is so at `last`. Exact below 2^bits.

    Strides grow from the guess until the sign changes. Secants then close the bracket, or halving where they are slow.
    """
    low, high = -1, last
    k, stride = max(guess, 0), max(stride, guess >> bits, 1)
    tried: list[tuple[int, mpf]] = []
    for turn in steps(STEPS_PER_BIT * bits):
        if high is not None:
            if high - low <= max(1, high >> bits):
                return high
            margin = max(1, min(k, high) >> bits + 1)
            k = max(low + 1, min(max(k, low + margin), high - margin))
        tried.append((k, value := excess(k)))
        low, high = (low, k) if value >= 0 else (k, high)
        if high is None or all((other >= 0) == (value >= 0) for _, other in tried):
            k += -stride if value >= 0 else stride
            stride <<= 1 + turn
        else:
            k = _inside(low, high, tried)
    raise AssertionError  # `steps` raises first


def _inside(low: int, high: int, tried: list[tuple[int, mpf]]) -> int:
    """The next k to try: the geometric mean of a wide bracket, else a secant step, else the middle."""
    if high > 8 * (low + 2):
        return 1 << ((low + 2).bit_length() + high.bit_length()) // 2 - 1
    (before, earlier), (k, value) = tried[-2:]
    if mp.isfinite(earlier - value) and earlier != value:
        step = int(mp.nint((k - before) * value / (earlier - value)))
        shrinking = len(tried) < 4 or 2 * abs(step) < abs(before - tried[-3][0])
        if low <= k + step <= high and shrinking:
            return k + step
    return (low + high) // 2
