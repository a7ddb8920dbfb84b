"""The laws of Γ, log|Γ| and log B."""

import math
from collections.abc import Callable
from math import inf

from truetail.model.interval import Interval
from truetail.model.law import Args, Breach, Law, Reader, Undecided
from truetail.model.law_kinds import equal, in_range, off_by
from truetail.model.request import Request

# Just below the least value of Γ on the positive axis, at 1.46163… (DLMF table 5.4.1), and its logarithm.
_LEAST, _LOG_LEAST = 0.8856, -0.1215


def _regular(x: float) -> float:
    if math.isinf(x) or (x <= 0 and x.is_integer()):
        raise Undecided("conventions differ at a pole or at infinity")
    return x


def _gamma_range(x: float) -> tuple[float, float]:
    if _regular(x) > 0:
        return _LEAST, inf
    return (-inf, 0) if math.floor(x) % 2 else (0, inf)


def recurrence(function: str, statement: str, factor: Callable[[float], float], term: Callable[[float], float]) -> Law:
    """f(x + 1) = factor(x) · f(x) + term(x). The x is moved by at most a rounding error, so that x + 1 is exact."""

    def test(reader: Reader, args: Args, turn: int) -> Breach | None:
        above = _regular(reader.domain.nearest(args[0] + 1))
        x = _regular(above - 1)
        if math.fsum((above, -x, -1)):
            raise Undecided("x + 1 is not exact")
        here, there = reader.read(Request(function, (x,)), Request(function, (above,)))
        if (here.truth.times(factor(x)) + Interval.about(term(x), math.ulp(term(x)))).meets(there.truth):
            return None
        return off_by(statement, there.answer - factor(x) * here.answer - term(x), here, there)

    return Law("recurrence", statement, (function,), test)


LAWS = (
    in_range("gamma", f"it has the right sign, and is at least {_LEAST} for x > 0", _gamma_range),
    in_range(
        "lgamma",
        f"it is a number, and at least {_LOG_LEAST} for x > 0",
        lambda x: (_LOG_LEAST if _regular(x) > 0 else -inf, inf),
    ),
    in_range(
        "lbeta",
        "it is at most 0 if both shapes are 1 or more, and at least 0 if both are 1 or less",
        lambda a, b: (-inf, 0) if min(a, b) >= 1 else (0, inf) if max(a, b) <= 1 else (-inf, inf),
    ),
    recurrence("gamma", "Γ(x + 1) = x Γ(x)", factor=lambda x: x, term=lambda x: 0),
    recurrence("lgamma", "lgamma(x + 1) = lgamma(x) + log|x|", factor=lambda x: 1, term=lambda x: math.log(abs(x))),
    equal("symmetry", "lbeta(a, b) = lbeta(b, a)", "lbeta", "lbeta", lambda domain, args: (args, args[::-1])),
)
