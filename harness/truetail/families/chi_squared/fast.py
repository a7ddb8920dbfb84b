"""The lower tail is P(df/2, x/2)."""

from dataclasses import replace

from truetail.families._builder.fast import halved
from truetail.families.gamma_distribution.fast import GAMMA
from truetail.numerics.fast.arithmetic.wide import Wide
from truetail.numerics.fast.incomplete_beta.kernels import GammaKernel

CHI_SQUARED = replace(
    GAMMA,
    kernel=lambda df: GammaKernel.of(halved(df)),
    point=lambda x, kernel: GammaKernel.point(Wide.of(x).shifted(-1)),
    variate=lambda point, kernel: GAMMA.variate(point, kernel).shifted(1),
)
