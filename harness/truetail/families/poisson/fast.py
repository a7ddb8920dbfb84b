"""The upper tail is P(k + 1, mu)."""

from truetail.model.function import Floats
from truetail.numerics.fast.arithmetic.pairs import exact_sum
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import GammaKernel
from truetail.numerics.fast.incomplete_beta.slopes import Place, Rates


def place(k: Floats, mu: Floats) -> Place:
    mean = Wide.of(mu)
    return Place(GammaKernel.of(exact_sum(k, 1.0)), GammaKernel.point(mean), mean, [Rates(odds=1, divisor=1)])
