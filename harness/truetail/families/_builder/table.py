"""A family as a table of formulas, with one `entry` for each function."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from mpmath import mp, mpf

from truetail.model import draws as d
from truetail.model import law_kinds as kinds
from truetail.model import regions as shared
from truetail.model.function import (
    EVERYDAY,
    LARGEST,
    SMALLEST,
    Argument,
    Column,
    Draw,
    Function,
    Region,
    Route,
    no_conventions,
)
from truetail.model.law import Law
from truetail.numerics.fast.balls import ArbRoute

Entry = Callable[..., Function]
"""Makes a function, given the fields that its family shares."""


def entry(
    name: str,
    summary: str,
    arguments: tuple[Argument, ...],
    reference: Callable[..., Any] | Route,
    arb: Callable[..., Any] | Route,
    *,
    regions: Sequence[Region] = (),
    drawn: tuple[Argument, ...] = (),
    reach: float = LARGEST,
    **fields: Any,
) -> Entry:
    """One row of a table: a function with its formula in mpmath, and the same in Arb.

    - A formula is a `Route` if it brings its own sensitivity, which a function of a sample must.
    - Each of the `regions` takes the place of the shared one of its name, if there is one. If they begin with
      `everyday`, the function has no shared regions.
    - `drawn` gives narrower ranges for the shared regions to draw from.
    - Beyond the size `reach` of an argument the value is plain, such as 0, 1 or infinity, and only `edges` asks for it.
    - `fields` are further fields of `Function`. Neither formula is asked for a value that `special` gives.
    """
    in_mpmath, in_arb = (formula if isinstance(formula, Route) else Route(formula) for formula in (reference, arb))

    def make(**common: Any) -> Function:
        function = Function(name, summary, arguments, tuple(regions), in_mpmath, **common | fields)
        route = ArbRoute(function, *in_arb)
        usual = () if function.region(EVERYDAY) else _shared_regions(drawn or arguments, reach, route)
        by_name = {region.name: region for region in (*usual, *regions) if region}
        # The oldest functions have laws that say more than this one, or none of its kind.
        is_a_number = bounded(-math.inf, math.inf, name) if function.added_later else []
        return replace(
            function,
            regions=tuple(by_name.values()),
            fast=Route(route, route.sensitivity),
            finite_conventions=function.conventions is not no_conventions,
            laws=(*is_a_number, *function.laws),
        )

    return make


def tabulated(family: str, *entries: Entry, added_later: bool = True, **common: Any) -> tuple[Function, ...]:
    """The functions of a family. `common` holds the fields of `Function` that all of them have."""
    return tuple(make(family=family, added_later=added_later, **common) for make in entries)


def real(name: str, low: float = -math.inf, high: float = math.inf, *everyday: float) -> tuple[Argument]:
    """An argument with its range and, if given, its everyday range. Several are joined with `+`."""
    return (Argument(low, high, name=name, everyday=(everyday[0], everyday[1]) if everyday else None),)


def bounded(low: float, high: float, names: str) -> list[Law]:
    """Like the next two, it makes a law for each of the functions, whose names are parted by spaces."""
    statement = "it is a number" if -low == high == math.inf else f"it lies in [{low:g}, {high:g}]"
    return [kinds.in_range(name, statement, lambda *args: (low, high)) for name in names.split()]


def rising(names: str, argument: str = "x") -> list[Law]:
    return [kinds.monotone(name, argument, rising=True) for name in names.split()]


def symmetric(sign: int, names: str) -> list[Law]:
    """Even functions for a sign of 1, and odd ones for −1."""
    statement = f"it is {'even' if sign > 0 else 'odd'}"
    return [kinds.equal("symmetry", statement, name, name, kinds.mirrored, sign=sign) for name in names.split()]


def _shared_regions(arguments: Sequence[Argument], reach: float, route: ArbRoute) -> Sequence[Region | None]:
    sizes = [size for size in (10, 1e3, 1e17) if size < reach] + [reach]

    def value(*args: float) -> mpf | None:
        found = route(*np.array([args], dtype=float).T)
        return mp.ldexp(found.hi.item(), found.exponent.item()) if found.error.item() <= 1 else None

    def round_numbers(argument: Argument) -> Draw:
        halves = d.whole(d.uniform(*(2 * end for end in shared.usual_range(argument))))
        powers = d.whole(d.uniform(-60, min(60, math.log2(reach))))
        exact = d.mixture(lambda *given: halves(*given) / 2, _signed(argument, lambda *given: 2 ** powers(*given)))
        return d.or_neighbours(exact)

    def edges(argument: Argument) -> Draw:
        sizes = d.one_of(0.0, SMALLEST, 2.0**-1022, 1.0, LARGEST)
        return d.mixture(
            shared.ends(argument), _signed(argument, sizes), shared.sized(argument, 1e17, LARGEST) or sizes
        )

    def region(name: str, summary: str, special: Callable[[Argument], Draw | None]) -> Region | None:
        found = shared.in_turn(name, summary, arguments, special, shipped=24 + 8 * len(arguments))
        return _kept_valid(found, route.function) if found and route.function.special_domain else found

    return (
        Region(EVERYDAY, "everyday values", {a.name: shared.everyday(a) for a in arguments}, 64),
        region("small", "an argument below 0.01 in size", lambda a: shared.sized(a, SMALLEST, 1e-16, 1e-8, 1e-4, 1e-2)),
        region("large", "an argument above 10 in size", lambda a: shared.sized(a, *sizes)),
        region("whole", "whole numbers, halves and powers of two, and their neighbours", round_numbers),
        shared.near_thresholds(arguments, value, shipped=64),
        region("edges", d.EDGES, edges),
        shared.invalid(arguments),
    )


def _kept_valid(region: Region, function: Function) -> Region:
    """Where ranges do not describe the domain, a value that makes its request invalid, as y = 0 in fmod, becomes 3."""
    names = function.argument_names

    def draw(i: int, rng: np.random.Generator, n: int, drawn: d.Drawn) -> Column:
        values, later = region.draws[names[i]](rng, n, drawn), [3.0] * (len(names) - i - 1)
        rows = zip(*(drawn[name].tolist() for name in names[:i]), values.tolist(), strict=True)
        return np.where([function.admits(*row, *later) for row in rows], values, 3.0)

    return replace(region, draws={**region.draws, **{name: partial(draw, i) for i, name in enumerate(names)}})


def _signed(argument: Argument, size: Draw) -> Draw:
    return d.either_sign(size) if argument.low < 0 else size
