"""What the neighbours of a request say where the formula itself cannot be believed: at a 0/0, and at infinity."""

from collections.abc import Callable, Sequence

from mpmath import mp, mpf

from truetail.model.function import Argument
from truetail.numerics.exact.precision import NoTruth, bound_of, plus

Value = Callable[[Sequence[mpf]], mpf]
Point = Sequence[mpf]


def _span(point: Point) -> int:
    """The largest binary exponent of the arguments, up or down."""
    return max((abs(x._mpf_[2] + x._mpf_[3]) for x in point if x._mpf_[1]), default=0)


class Neighbours:
    def __init__(self, value: Value, arguments: Sequence[Argument], point: Point) -> None:
        self._value, self._arguments, self._point = value, arguments, point
        self._real = [i for i, argument in enumerate(arguments) if argument.kind == "real"]

    def lead_to(self, value: mpf) -> bool:
        """Whether the formula tends to the value, from one side at least, as each real argument tends to its own.

        Where some arguments are infinite, only they move.
        """
        if infinite := [i for i, x in enumerate(self._point) if mp.isinf(x)]:
            lines = [[dict.fromkeys(infinite, 1.0)]]
        else:
            lines = [[{i: side} for side in (1.0, -1.0)] for i in self._real]
        with mp.workprec(53):
            answers = [[self._tends(way, value) for way in line] for line in lines]
        return any(map(any, answers)) and all(any(line) or False not in line for line in answers)

    def limit(self) -> mpf | None:
        """The limit, if it is the same from both sides of each argument, and along the diagonals."""
        ways = [{i: side} for i in self._real for side in (1.0, -1.0)]
        if len(self._real) > 1:
            ways += [{i: side * (1 + i % 16 / 2) for i in self._real} for side in (1.0, -1.0)]
            ways += [{i: side * (-1.5) ** (i % 16) for i in self._real} for side in (1.0, -1.0)]
        limits = []
        for line in zip(ways[::2], ways[1::2], strict=True):
            found = [self._limit(way) for way in line if self._moved(way, 64)]
            # The formula may be a 0/0 all along a line, as (x^a - 1)/a is for every x at a = 0.
            if any(limit is not None for limit in found):
                limits += found
            if any(limit is None or not (mp.isfinite(limit) and _close(limit, limits[0])) for limit in limits):
                return None
        return limits[0] if limits else None

    def _tends(self, way: dict[int, float], value: mpf) -> bool | None:
        far, near, nearest = values = [self._at(way, bits) for bits in (64, 128, 256)]
        if far is None or near is None or nearest is None:
            return None
        if mp.isfinite(value):  # even 1/log(x) halves its distance at each of these steps
            return _close(nearest, value) or abs(nearest - value) < abs(near - value) * 0.75
        steps = [(after - before) * mp.sign(value) for before, after in ((far, near), (near, nearest))]
        return values[-1] == value or steps[1] > steps[0] * 0.9 > 0  # even log log x takes equal steps

    def _limit(self, way: dict[int, float]) -> mpf | None:
        """Infinity stands for a limit that does not exist, and None for a formula that has no value that way."""
        bits = mp.prec + 20
        if (far := self._at(way, bits)) is None or (near := self._at(way, 2 * bits)) is None:
            return None
        if not (_close(far, near) or abs(near) < abs(far)):
            return mp.inf
        # The last step is shorter than any double, lest a small constant in the formula go unseen.
        if (nearest := self._at(way, 2 * bits + 1100)) is None:
            return mp.inf
        return nearest if _close(near, nearest) else mp.zero if abs(nearest) < mp.ldexp(abs(near), -100) else mp.inf

    def _at(self, way: dict[int, float], bits: int) -> mpf | None:
        try:
            value = self._value(point) if (point := self._moved(way, bits)) else mp.nan
        except (NoTruth, ArithmeticError, ValueError) as error:
            return bound_of(error)
        return None if mp.isnan(value) else value

    def _moved(self, way: dict[int, float], bits: int) -> Point | None:
        """The point 2^-bits away, or 2^bits in place of infinity. It is None outside the arguments' ranges."""
        point, bits = list(self._point), bits + _span(self._point)
        for i, step in way.items():
            x, argument = point[i], self._arguments[i]
            point[i] = mp.ldexp(mp.sign(x), bits) if mp.isinf(x) else plus(x, mp.ldexp(step, -bits))
            if not argument.low <= point[i] <= argument.high:
                return None
        return point


def _close(one: mpf, other: mpf) -> bool:
    return one == other or abs(one - other) <= mp.ldexp(abs(other), 4 - mp.prec)
