"""The error function, its complements and their inverses."""

from math import inf

from flint import arb
from mpmath import mp, mpf

from truetail.families._builder.table import entry, tabulated
from truetail.families.error_function import regions
from truetail.families.error_function.laws import LAWS
from truetail.model.draws import REPORTED
from truetail.model.function import Argument, Route
from truetail.numerics.exact import normal

ORDER = 520

_X = (Argument(-inf, inf, name="x", role="variate"),)
_OF_ERF, _OF_ERFC = (Argument(-1, 1, name="p"),), (Argument(0, 2, name="p"),)


def _erf(x: mpf) -> mpf:
    return mp.erf(x) if abs(x) < mp.prec else mp.sign(x)


def _sensitivity(x: mpf) -> mpf:
    return abs(normal.erf_slope(x))


def _erfcx_in_arb(x: arb) -> arb:
    """Far out, Arb's erfc gives only a bound. There erfcx x = U(½, ½, x²) / √π serves (DLMF 13.6.8)."""
    return (x * x).exp() * x.erfc() if x < 1e4 else (x * x).hypgeom_u(0.5, 0.5) / arb.pi().sqrt()


def erfc_in_arb(x: arb) -> arb:
    return x.erfc() if x < 1e4 else (-x * x).exp() * _erfcx_in_arb(x)


def _sensitivity_in_arb(x: arb) -> arb:
    return 2 * abs(x) * (-x * x).exp() / arb.pi().sqrt()


FUNCTIONS = tabulated(
    "error_function",
    entry(
        "erf",
        "error function",
        _X,
        Route(_erf, _sensitivity),
        Route(arb.erf, _sensitivity_in_arb),
        special={-inf: -1, inf: 1}.get,
        regions=regions.OF_X,
    ),
    entry(
        "erfc",
        "its complement, 1 − erf(x)",
        _X,
        Route(normal.erfc, _sensitivity),
        Route(erfc_in_arb, _sensitivity_in_arb),
        special={-inf: 2, inf: 0}.get,
        regions=regions.OF_X,
    ),
    entry(
        "erfcx",
        "the scaled complement, exp(x²) erfc(x)",
        _X,
        normal.erfcx,
        _erfcx_in_arb,
        special={-inf: inf, inf: 0}.get,
        regions=(*regions.OF_X, REPORTED),
    ),
    entry(
        "erfinv",
        "the inverse of erf",
        _OF_ERF,
        normal.erfinv,
        arb.erfinv,
        special={-1: -inf, 1: inf}.get,
        regions=(*regions.ERFINV, REPORTED),
    ),
    entry(
        "erfcinv",
        "the inverse of erfc",
        _OF_ERFC,
        normal.erfcinv,
        arb.erfcinv,
        special={0: inf, 2: -inf}.get,
        regions=regions.ERFCINV,
    ),
    laws=LAWS,
    added_later=False,
)
