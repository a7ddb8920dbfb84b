"""Γ, log|Γ| and log B."""

from flint import acb, arb


def gamma(x: float) -> arb:
    return arb(x).gamma()


def lgamma(x: float) -> arb:
    return acb(x).lgamma().real


def lbeta(a: float, b: float) -> arb:
    return arb(a).lgamma() + arb(b).lgamma() - (arb(a) + b).lgamma()
