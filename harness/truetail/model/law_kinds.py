"""The kinds of law that families are made of."""

import math
from collections.abc import Callable
from itertools import pairwise

from truetail.model.catalogue import find
from truetail.model.function import Argument
from truetail.model.interval import Interval
from truetail.model.law import Args, Breach, Domain, Law, Reader, Reading, Undecided
from truetail.model.request import Request
from truetail.numerals import format_number

Pairing = Callable[[Domain, Args], tuple[Args, Args]]
"""From an example, the arguments of the two requests that a law compares."""

ONE = Interval(1.0, 1.0)
_STEPS = (1.0, 0.1, 1e-2, 1e-4, 1e-7, 1e-11, 0.0)


def replaced(args: Args, index: int, value: float) -> Args:
    return (*args[:index], value, *args[index + 1 :])


def alike(domain: Domain, args: Args) -> tuple[Args, Args]:
    return args, args


def mirrored(domain: Domain, args: Args) -> tuple[Args, Args]:
    return args, replaced(args, 0, -args[0])


def complements(domain: Domain, p: float) -> tuple[float, float]:
    """p, moved by at most a rounding error so that 1 − p is exact, and 1 − p."""
    rest = domain.nearest(1 - p)
    return 1 - rest, rest


def in_range(function: str, statement: str, bounds: Callable[..., tuple[float, float]]) -> Law:
    """`bounds` takes the function's arguments."""

    def test(reader: Reader, args: Args, turn: int) -> Breach | None:
        request, (low, high) = Request(function, args), bounds(*args)
        if math.isnan(find(function).special(*args) or 0):
            raise Undecided("the function has no value there")
        if math.isnan(reader.answers(request)[0]):
            if any(map(math.isnan, find(function).conventions(*args) or ())):
                raise Undecided("by convention it may be refused")
            return Breach("the answer to a valid request is NaN", (request,))
        if reader.read(request)[0].truth.meets(Interval(low, high)):
            return None
        return Breach(f"the answer lies outside [{format_number(low)}, {format_number(high)}]", (request,))

    return Law("range", statement, (function,), test)


def probability(function: str) -> Law:
    return in_range(function, "it lies in [0, 1]", lambda *args: (0, 1))


def monotone(function: str, name: str, *, rising: bool) -> Law:
    """It compares the answer at an example with those a step to each side, from one unit down to one ulp."""
    wrong_way = "falls" if rising else "rises"

    def test(reader: Reader, args: Args, turn: int) -> Breach | None:
        index = find(function).argument_names.index(name)
        points = _around(reader.domain, find(function).arguments[index], args[index], _STEPS[turn % len(_STEPS)])
        if len(points) < 2:
            raise Undecided(f"{name} has no neighbour in the given ranges")
        readings = reader.read(*(Request(function, replaced(args, index, point)) for point in points))
        for left, right in pairwise(readings):
            lesser, greater = (left, right) if rising else (right, left)
            if lesser.truth.low > greater.truth.high:
                message = f"it {wrong_way} by {lesser.answer - greater.answer:.2g} as {name} grows"
                return Breach(message, (left.request, right.request))
        return None

    return Law("monotone", f"it never {wrong_way} as {name} grows", (function,), test)


def _around(domain: Domain, argument: Argument, value: float, step: float) -> list[float]:
    """A value and its neighbours, which are short decimals. `step` is a share of its leading digit; 0 means one ulp."""
    room = min(abs(value), argument.high - value)  # a probability has a second tail, next to 1
    unit = float(f"1e{math.ceil(math.log10(room)) - 1}") if 0 < room < math.inf else 1.0
    points = [value]
    for direction in (-1, 1):
        point = domain.nearest(float(f"{value + direction * step * unit:.15g}"))
        if not (step and direction * (point - value) > 0):
            point = domain.beyond(value, direction)
        if domain.whole(argument) and math.isfinite(point):
            point = float(direction * math.ceil(direction * point))
        if point != value and domain.admits(argument, point):
            points.append(point)
    return sorted(points)


def _read_pair(reader: Reader, first: str, second: str, arguments: tuple[Args, Args]) -> list[Reading]:
    return reader.read(Request(first, arguments[0]), Request(second, arguments[1]))


def equal(title: str, statement: str, first: str, second: str, pairing: Pairing, *, sign: int = 1) -> Law:
    """The first answer is the second, or with a sign of −1 its negative."""

    def test(reader: Reader, args: Args, turn: int) -> Breach | None:
        arguments = pairing(reader.domain, args)
        if first == second and sign > 0 and arguments[0] == arguments[1]:
            raise Undecided("both sides are the same request")
        one, other = _read_pair(reader, first, second, arguments)
        if one.truth.meets(other.truth if sign > 0 else -other.truth):
            return None
        return off_by(statement, one.answer - sign * other.answer, one, other)

    return Law(title, statement, tuple(dict.fromkeys((first, second))), test)


def sum_to_one(title: str, statement: str, first: str, second: str, pairing: Pairing = alike) -> Law:
    def test(reader: Reader, args: Args, turn: int) -> Breach | None:
        one, other = _read_pair(reader, first, second, pairing(reader.domain, args))
        if (one.truth + other.truth).meets(ONE):
            return None
        least, most = sorted((one.answer, other.answer))
        return off_by(statement, most - 1 + least, one, other)

    return Law(title, statement, tuple(dict.fromkeys((first, second))), test)


def off_by(statement: str, error: float, *readings: Reading) -> Breach:
    return Breach(f"{statement} is off by {abs(error):.2g}", tuple(reading.request for reading in readings))


def round_trip(function: str, inverse: str, index: int, *, rising: bool) -> Law:
    """The answer confines the truth to an interval. The inverse at its two ends must enclose argument number `index`.

    Comparing inverse(answer) with the argument instead would blame a right answer wherever the inverse is steep.
    """

    def test(reader: Reader, args: Args, turn: int) -> Breach | None:
        (out,) = reader.read(Request(function, args))
        argument, domain = find(inverse).arguments[index], reader.domain
        ends = {-1: domain.beyond(out.truth.low, -1), 1: domain.beyond(out.truth.high, 1)}
        if argument.kind == "count":
            ends = {side: end // 1 for side, end in ends.items()}
        # At its ends an inverse is flat or jumps, as a quantile does at the end of a support.
        inside = {side: end for side, end in ends.items() if argument.low < end < argument.high}
        if not inside:
            raise Undecided("the answer says nothing of the argument")
        backs = reader.read(*(Request(inverse, replaced(args, index, end)) for end in inside.values()))
        for side, back in zip(inside, backs, strict=True):
            if back.truth.high < args[index] if (side > 0) == rising else back.truth.low > args[index]:
                miss = f"misses {format_number(args[index])} by {abs(back.answer - args[index]):.2g}"
                return Breach(f"{inverse} next to the answer {miss}", (out.request, back.request))
        return None

    return Law("round trip", f"{inverse} undoes it", (function, inverse), test)
