"""The reductions in Arb."""

from flint import arb

Balls = list[arb]


def total(balls: Balls) -> arb:
    return sum(balls, arb(0))


def l2norm(balls: Balls) -> arb:
    return total([x * x for x in balls]).sqrt()


def variance(lost: int, balls: Balls) -> arb:
    mean = total(balls) / len(balls)
    return total([(x - mean) * (x - mean) for x in balls]) / (len(balls) - lost)


def stdev(lost: int, balls: Balls) -> arb:
    return variance(lost, balls).sqrt()


def logsumexp(balls: Balls) -> arb:
    *rest, top = sorted(x for x in balls if x.is_finite())
    return top + total([(x - top).exp() for x in rest]).log1p()


def of_logsumexp(balls: Balls) -> arb:
    value = logsumexp(balls)
    return total([abs(x) * (x - value).exp() for x in balls if x.is_finite()])
