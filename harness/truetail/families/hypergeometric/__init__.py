"""The hypergeometric functions ₀F₁, ₁F₁ and ₂F₁."""

from collections.abc import Callable
from dataclasses import replace
from math import inf, prod

from flint import acb, arb, ctx
from mpmath import mpf

from truetail.families._builder.table import Entry, entry, real, tabulated
from truetail.families.hypergeometric import limits, reference
from truetail.model import draws as d
from truetail.model.function import SMALLEST, Argument, Region, Route
from truetail.model.regions import everyday, in_turn
from truetail.numerics.exact.differences import by_differences
from truetail.numerics.exact.log_beta import pole

ORDER = 1300

_MOST_FOR_ARB = 2000
"""The largest parameter for Arb, whose work grows with it."""
_SHORT = 40
"""A polynomial up to this degree is summed in fractions, so that a zero is exact."""


def _in_arb(*balls: arb) -> arb | None:
    *tops, bottom, x = balls
    if any(abs(parameter) > _MOST_FOR_ARB for parameter in balls[:-1]):
        return None
    degree = min((-int(top.unique_fmpz()) for top in tops if top.is_integer() and top <= 0), default=inf)
    at_pole = bottom.is_integer() and bottom <= 0
    if at_pole and float(bottom) > -degree:  # a step of a difference quotient can land here
        return None
    if degree == inf and len(tops) == 2 and x == 1:  # Gauss's sum, in which a zero is exact
        return bottom.gamma() * (bottom - sum(tops)).gamma() * prod((bottom - top).rgamma() for top in tops)
    # Arb's own functions transform the series, which is wrong for one that ends before a pole.
    if degree > _SHORT and not at_pole:
        # At a real x they fall back on a quadrature that takes seconds, where more precision would do at once.
        # A tiny imaginary radius keeps them from that. The ball still covers the real x.
        z = acb(x, arb(0, abs(x) * arb(2) ** (-2 * ctx.prec)) if max(map(abs, balls[:-1])) > _SHORT else 0)
        return (z.hypgeom_0f1, z.hypgeom_1f1, z.hypgeom_2f1)[len(tops)](*tops, bottom).real
    *above, below, z = balls if degree > _SHORT else (ball.mid().fmpq() for ball in balls)
    total = 1
    for k in reversed(range(int(degree))):
        total = 1 + total * z * prod(top + k for top in above) / ((below + k) * (k + 1))
    return arb(total)


def _entry(name: str, summary: str, names: str, x: tuple[Argument], formula: Callable[..., mpf], *own: Region) -> Entry:
    parameters = tuple(Argument(name=name, everyday=(-5, 10)) for name in names)
    arguments, counts = parameters + x, tuple(replace(parameter, kind="count") for parameter in parameters)

    def sensitivity(*args: mpf) -> mpf:
        """A series that ends before its pole has no value at other parameters nearby, so only x moves."""
        return by_differences(formula, counts + x if pole(args[-2]) else arguments, args)

    whole = d.whole(d.uniform(-8, 12))
    near = d.around(whole, d.log_uniform(1e-14, 0.01))
    ends = d.one_of(0, 1, -1, SMALLEST, -1e20, -inf, x[0].high)
    regions = (
        Region("integers", "whole parameters", {**dict.fromkeys(names, whole), "x": everyday(x[0])}, 40),
        in_turn("near-whole", "an argument close to a whole number", arguments, lambda argument: near, 32),
        Region("edges", d.EDGES, {**dict.fromkeys(names, d.one_of(0, 1, -1, -2, 0.5, -2.5, 3, 1e-20)), "x": ends}),
        *own,
    )
    route, own = Route(formula, sensitivity), tuple(filter(None, regions))
    return entry(name, summary, arguments, route, _in_arb, special=limits.special, reach=300, regions=own)


_NEAR_ONE = Region(
    "near-one",
    "x close to 1, often with a whole c − a − b",
    {
        **dict.fromkeys("abc", d.mixture(d.uniform(-5, 10), d.one_of(0.5, 0.5, 1, 1.5, 2, 2.5, 3))),
        "x": d.one_minus(d.log_uniform(1e-16, 0.2)),
    },
    32,
)

FUNCTIONS = tabulated(
    "hypergeometric",
    _entry("hyp0f1", "the confluent limit function ₀F₁", "b", real("x", -inf, inf, -50, 50), reference.hyp0f1),
    _entry("hyp1f1", "Kummer's function ₁F₁", "ab", real("x", -inf, inf, -30, 30), reference.hyp1f1, d.REPORTED),
    _entry("hyp2f1", "Gauss's function ₂F₁", "abc", real("x", -inf, 1, -2, 1), reference.hyp2f1, _NEAR_ONE, d.REPORTED),
    conventions=limits.conventions,
    finite_conventions=True,
)
