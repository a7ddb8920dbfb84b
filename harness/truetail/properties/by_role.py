"""The laws that follow from what a function returns: a tail lies in [0, 1], a quantile undoes its tail, and so on."""

from collections.abc import Iterator
from math import inf

from truetail.model import law_kinds as kinds
from truetail.model.catalogue import sibling
from truetail.model.function import Function, Returns
from truetail.model.law import Args, Domain, Law
from truetail.model.naming import prefix_of

_RISING = (Returns.LOWER_TAIL, Returns.LOG_LOWER_TAIL, Returns.LOWER_QUANTILE)
_FALLING = (Returns.UPPER_TAIL, Returns.LOG_UPPER_TAIL, Returns.UPPER_QUANTILE)
_TAILS = (Returns.LOWER_TAIL, Returns.UPPER_TAIL)
_QUANTILES = (Returns.LOWER_QUANTILE, Returns.UPPER_QUANTILE)
_INVERSES = dict(zip((*_TAILS, *_QUANTILES), (*_QUANTILES, *_TAILS), strict=True))
_MIRRORS = dict(zip(_FALLING, _RISING, strict=True))


def laws_of(function: Function) -> list[Law]:
    """The general laws and those that the function's family declares. A family's law replaces one of the same name."""
    own = [law for law in function.laws if law.functions[0] == function.name]
    laws = {law.name: law for law in (*_range(function), *_of_distribution(function), *own)}
    return list(laws.values())


def _range(function: Function) -> Iterator[Law]:
    name, returns, distribution = function.name, function.returns, function.distribution
    mass = distribution is not None and distribution.discrete
    if returns in (*_TAILS, Returns.ONE_SIDED_P, Returns.TWO_SIDED_P) or (mass and returns is Returns.DENSITY):
        yield kinds.probability(name)
    elif returns in (Returns.LOG_LOWER_TAIL, Returns.LOG_UPPER_TAIL) or (mass and returns is Returns.LOG_DENSITY):
        yield kinds.in_range(name, "it is at most 0", lambda *args: (-inf, 0))
    elif returns is Returns.DENSITY:
        yield kinds.in_range(name, "it is at least 0", lambda *args: (0, inf))
    elif returns in _QUANTILES and distribution and distribution.symmetric:
        sign, difference = (1, "p − ½") if returns in _RISING else (-1, "½ − p")
        yield kinds.in_range(name, f"it has the sign of {difference}", lambda p, *shape: _side(sign * (p - 0.5)))
    elif returns in (*_QUANTILES, Returns.LOG_DENSITY):
        yield kinds.in_range(name, "it is a number", lambda *args: (-inf, inf))


def _side(sign: float) -> tuple[float, float]:
    """The numbers that have this sign. At p = ½ the sign is 0, and a rounding error may go either way."""
    return (0, inf) if sign > 0 else (-inf, 0) if sign < 0 else (-inf, inf)


def _of_distribution(function: Function) -> Iterator[Law]:
    if function.distribution is None:
        return
    name, returns = function.name, function.returns
    index = function.positions("variate", "probability")[0]
    if returns in (*_RISING, *_FALLING):
        yield kinds.monotone(name, function.arguments[index].name, rising=returns in _RISING)
    if function.distribution.symmetric:
        yield from _symmetry(function)
    if returns is Returns.LOWER_TAIL and (upper := sibling(function, Returns.UPPER_TAIL)):
        yield kinds.sum_to_one("complement", f"{_call(function)} + {_call(upper)} = 1", name, upper.name)
    if returns in _INVERSES and (inverse := sibling(function, _INVERSES[returns])):
        yield kinds.round_trip(name, inverse.name, index, rising=returns in _RISING)


def _symmetry(function: Function) -> Iterator[Law]:
    name, returns, here = function.name, function.returns, _call(function)
    if returns in _QUANTILES:
        yield kinds.equal("symmetry", f"{here} = −{_call(function, '1 − ')}", name, name, _opposite_tails, sign=-1)
    elif returns in _TAILS:
        yield kinds.sum_to_one("symmetry", f"{here} + {_call(function, '−')} = 1", name, name, kinds.mirrored)
    elif returns not in (*_RISING, *_FALLING):
        yield kinds.equal("symmetry", f"{here} = {_call(function, '−')}", name, name, kinds.mirrored)
    if returns in _MIRRORS and (lower := sibling(function, _MIRRORS[returns])):
        if returns in _QUANTILES:
            yield kinds.equal("mirror", f"{here} = −{_call(lower)}", name, lower.name, kinds.alike, sign=-1)
        else:
            yield kinds.equal("mirror", f"{here} = {_call(lower, '−')}", name, lower.name, kinds.mirrored)


def _opposite_tails(domain: Domain, args: Args) -> tuple[Args, Args]:
    p, rest = kinds.complements(domain, args[0])
    return (p, *args[1:]), (rest, *args[1:])


def _call(function: Function, before: str = "") -> str:
    """The function as a law's statement shows it, with `before` ahead of its main argument: `cdf(−x)`."""
    index = function.positions("variate", "probability")[0]
    return f"{function.name.removeprefix(prefix_of(function.name))}({before}{function.arguments[index].name})"
