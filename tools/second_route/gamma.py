"""log B, for the density of the beta distribution."""

from flint import arb


def lbeta(a: float, b: float) -> arb:
    return arb(a).lgamma() + arb(b).lgamma() - (arb(a) + b).lgamma()
