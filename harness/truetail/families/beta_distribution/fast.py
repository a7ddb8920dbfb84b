"""The fast routes of the beta distribution, whose lower tail is I_x(a, b). `betainc` and its kin use them too."""

from truetail.families._builder.fast import FastContinuous
from truetail.numerics.fast.arithmetic.pairs import Pair
from truetail.numerics.fast.incomplete_beta.kernels import Kernel, Point
from truetail.numerics.fast.incomplete_beta.slopes import Rates


def _rates(point: Point) -> list[Rates]:
    of_x = Rates(odds=1 / point.y.rough(), divisor=1 - (point.x / point.y).rough())
    return [of_x, Rates(shape=0, odds=-1), Rates(shape=1, odds=1)]


BETA = FastContinuous(
    top=lambda a, b: 1.0,
    kernel=lambda a, b: Kernel.of(Pair.of(a), Pair.of(b)),
    point=lambda x, kernel: Point.at(x),
    variate=lambda point, kernel: point.x,
    divisor=lambda x, point: x * point.y,
    rates=_rates,
)
