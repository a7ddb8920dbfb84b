"""The Bessel functions of a real order, and the Airy functions."""

from collections.abc import Callable
from functools import partial
from math import inf
from typing import Any

from flint import arb
from mpmath import mp, mpf

from truetail.families._builder import screens
from truetail.families._builder.table import Entry, bounded, entry, real, symmetric, tabulated
from truetail.families.bessel import limits, regions
from truetail.families.bessel.kinds import SCALED_I, I, J, K, Kind, Y
from truetail.model.draws import REPORTED
from truetail.model.function import LARGEST, Route

ORDER = 1200

V, X, POSITIVE = real("v", -LARGEST, LARGEST), real("x", -inf, inf, -20, 20), real("x", 0, inf, 0, 20)
V_AND_X = V + real("x", -inf, inf, 0, 20)


def _entry(name: str, summary: str, arguments: Any, kind: Kind, order: int | None = None, **more: Any) -> Entry:
    if order is None:
        return entry(
            name, summary, arguments, Route(kind.value, kind.sensitivity), kind.in_arb, special=kind.limit, **more
        )
    route = Route(partial(kind.value, mpf(order)), partial(kind.sensitivity_to_x, mpf(order)))
    in_arb, limit = partial(kind.in_arb, arb(order)), partial(kind.limit, order)
    screen = screens.bessel(order, second_kind=kind is Y) if kind in (J, Y) else None
    return entry(name, summary, arguments, route, in_arb, special=limit, screen=screen, **more)


def _airy(name: str, summary: str, function: Callable[..., mpf], in_arb: Callable[[arb], arb], limit: float) -> Entry:
    route = Route(function, lambda x: abs(x * function(x, derivative=1)))
    special, own = {inf: limit, -inf: 0.0}.get, (regions.AIRY_WAVES, regions.EDGES)
    return entry(name, summary, real("x"), route, in_arb, special=special, reach=110, regions=own)


FUNCTIONS = tabulated(
    "bessel",
    _entry("j0", "the Bessel function J₀", X, J, 0, reach=1e14, regions=(regions.EDGES,)),
    _entry("j1", "the Bessel function J₁", X, J, 1, reach=1e14, regions=(regions.EDGES,)),
    _entry("y0", "the Bessel function Y₀", POSITIVE, Y, 0, reach=1e14, regions=(regions.POSITIVE_EDGES,)),
    _entry("y1", "the Bessel function Y₁", POSITIVE, Y, 1, reach=1e14, regions=(regions.POSITIVE_EDGES,)),
    _entry("i0", "the modified Bessel function I₀", X, I, 0, reach=720, regions=(REPORTED,)),
    _entry("i1", "the modified Bessel function I₁", X, I, 1, reach=720),
    _entry("k0", "the modified Bessel function K₀", POSITIVE, K, 0, reach=750),
    _entry("k1", "the modified Bessel function K₁", POSITIVE, K, 1, reach=750),
    _entry("i0e", "exp(−|x|) I₀(x)", X, SCALED_I, 0),
    _entry("i1e", "exp(−|x|) I₁(x)", X, SCALED_I, 1),
    _entry("jv", "J of order v", V_AND_X, J, reach=300, regions=(*regions.OF_ORDER, regions.NEGATIVE, regions.WAVES)),
    _entry("yv", "Y of order v", V + POSITIVE, Y, reach=300, regions=(*regions.OF_ORDER, regions.WAVES)),
    _entry("iv", "I of order v", V_AND_X, I, reach=300, regions=(*regions.OF_ORDER, regions.NEGATIVE)),
    _entry("kv", "K of order v", V + POSITIVE, K, reach=300, regions=regions.OF_ORDER),
    _airy("airyai", "the Airy function Ai", mp.airyai, arb.airy_ai, 0.0),
    _airy("airybi", "the Airy function Bi", mp.airybi, arb.airy_bi, inf),
    conventions=limits.conventions,
    finite_conventions=True,
    laws=(*symmetric(1, "j0 i0 i0e"), *symmetric(-1, "j1 i1 i1e"), *bounded(-1, 1, "j0 j1 i0e i1e airyai")),
)
