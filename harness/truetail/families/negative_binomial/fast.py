"""The lower tail is I_p(n, k + 1)."""

from truetail.model.function import Floats
from truetail.numerics.fast.arithmetic.pairs import Pair, exact_sum
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import Kernel, Point
from truetail.numerics.fast.incomplete_beta.slopes import Place, Rates


def place(k: Floats, n: Floats, p: Floats) -> Place:
    point = Point.at(p)
    rates = [Rates(shape=0, odds=-1, divisor=n / (n + k)), Rates(odds=1 / (1 - p), divisor=-p / (1 - p))]
    return Place(Kernel.of(Pair.of(n), exact_sum(k, 1.0)), point, point.y * Wide.of(exact_sum(n, k)), rates)
