"""Regions that follow from the ranges of a function's arguments, and from a look at its values."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cache, partial
from itertools import pairwise
from typing import Any

import numpy as np
from mpmath import mpf

from truetail.model import draws as d
from truetail.model import samples
from truetail.model.function import EVERYDAY, LARGEST, SMALLEST, Argument, Column, Draw, Region, Value
from truetail.model.thresholds import thresholds

_USUAL = 10.0


def regions_of(arguments: Sequence[Argument], value: Callable[..., mpf | None] | None = None) -> tuple[Region, ...]:
    """Those of a user's function."""
    usual = Region(EVERYDAY, "everyday values", {a.name: everyday(a) for a in arguments}, d.EVERYDAY_SIZE)
    found = (
        *(of_samples(arguments) if any(argument.sample for argument in arguments) else [usual]),
        in_turn("small", "an argument below 0.01 in size", arguments, lambda a: sized(a, SMALLEST, 1e-16, 1e-2)),
        in_turn("large", "an argument above 10 in size", arguments, lambda a: sized(a, _USUAL, 1e3, 1e17, LARGEST)),
        in_turn("ends", "an argument at or near an end of its range", arguments, ends),
        in_turn("whole", "an argument at a whole number", arguments, _whole),
        in_turn("halves", "an argument at or next to a whole number plus 1/2", arguments, _halves),
        near_thresholds(arguments, value) if value else None,
        invalid(arguments),
    )
    return tuple({region.name: region for region in found if region}.values())  # `of_samples` has `invalid` too


def of_samples(arguments: Sequence[Argument], kinds: samples.Kinds = samples.KINDS) -> tuple[Region, ...]:
    """The samples are all of one kind, and any other argument is everyday."""

    def region(name: str, summary: str, own: Callable[[Argument], Draw], shipped: int) -> Region:
        return Region(name, summary, {a.name: own(a) if a.sample else everyday(a) for a in arguments}, shipped)

    found = [region(EVERYDAY, "everyday values", everyday, 32)]
    for name, (summary, values) in kinds.items():
        long = name == samples.LONG
        found.append(region(name, summary, partial(samples.drawn_by, values, long=long), 2 if long else 16))
    found.append(region("edges", d.EDGES, samples.edges, len(samples.EDGES)))
    return tuple(filter(None, [*found, invalid(arguments)]))


def trial_points(arguments: Sequence[Argument]) -> Iterator[tuple[Value, ...]]:
    """Some valid requests of each region."""
    rng = np.random.default_rng(0)
    for region in regions_of(arguments):
        drawn: dict[str, np.ndarray] = {}
        for name, draw in region.draws.items():
            drawn[name] = draw(rng, 24, drawn)
        rows = zip(*(drawn[argument.name].tolist() for argument in arguments), strict=True)
        yield from (row for row in rows if all(map(Argument.admits, arguments, row)))


def in_turn(
    name: str,
    summary: str,
    arguments: Sequence[Argument],
    special: Callable[[Argument], Draw | None],
    shipped: int = 48,
) -> Region | None:
    """The arguments take turns to be special. Each of the others is too, one time in four."""
    specials = {a.name: kept_in(a, draw) for a in arguments if not a.sample and (draw := special(a))}

    def draw_of(argument: Argument) -> Draw:
        usual, own = everyday(argument), specials.get(argument.name)
        if own is None:
            return usual
        turn = list(specials).index(argument.name)
        return lambda rng, n, drawn: np.where(
            (drawn[" turn"] == turn) | (rng.random(n) < 0.25), own(rng, n, drawn), usual(rng, n, drawn)
        )

    if not specials:
        return None
    draws = {" turn": d.one_of(*range(len(specials)))} | {a.name: draw_of(a) for a in arguments}
    return Region(name, summary, draws, shipped)


def kept_in(argument: Argument, draw: Draw) -> Draw:
    inner = d.whole(draw) if argument.whole else draw
    return lambda rng, n, drawn: np.clip(inner(rng, n, drawn), argument.low, argument.high) + 0.0  # never -0


def usual_range(argument: Argument) -> tuple[float, float]:
    """The 10 either side of 0, or else the stretch of the range that is nearest to 0."""
    low, high = argument.low, argument.high
    if argument.everyday:
        return argument.everyday
    return max(low, min(-_USUAL, 2 * high), -LARGEST), min(high, max(_USUAL, 2 * low), LARGEST)


def everyday(argument: Argument) -> Draw:
    number = kept_in(argument, d.uniform(*usual_range(argument)))
    return samples.drawn_by(lambda rng, size: number(rng, size, {}), argument) if argument.sample else number


def sized(argument: Argument, *edges: float) -> Draw | None:
    """Each stretch between two edges is as likely as the next, on each side of 0."""
    parts = []
    for sign, (least, most) in ((1, (argument.low, argument.high)), (-1, (-argument.high, -argument.low))):
        for start, stop in pairwise(edges):
            if (low := max(start, least, argument.whole)) < (high := min(stop, most)):
                parts.append(d.log_uniform(low, high) if sign > 0 else d.negated(d.log_uniform(low, high)))
    return d.mixture(*parts) if parts else None


def ends(argument: Argument) -> Draw:
    def near(end: float, inward: int) -> Draw:
        if argument.whole:
            return d.uniform(*sorted((end, end + 2 * inward)))
        end = min(max(end, -LARGEST), LARGEST)
        step = d.log_uniform(max(abs(end) * 2.0**-54, SMALLEST), max(abs(end) / 100, 1e-300))
        return lambda rng, n, drawn: end + inward * step(rng, n, drawn)

    low, high = argument.low, argument.high
    return d.mixture(d.one_of(low, high), *[near(low, 1), near(high, -1)] * 2)


def _whole(argument: Argument, offset: float = 0.0) -> Draw | None:
    """The whole numbers that lie in the usual range once the offset is added."""
    low, high = usual_range(argument)
    first, last = math.ceil(low - offset), math.floor(high - offset)
    return None if argument.whole or first > last else d.whole(d.uniform(first, last))


def _halves(argument: Argument) -> Draw | None:
    """From 2^52 on, all doubles are whole."""
    if (whole := _whole(argument, 0.5)) is None or usual_range(argument)[1] - 0.5 >= 2**52:
        return None
    return d.or_neighbours(lambda rng, n, drawn: whole(rng, n, drawn) + 0.5)


def near_thresholds(arguments: Sequence[Argument], value: Callable[..., mpf | None], shipped: int = 128) -> Region:
    """One argument lies near a threshold of the reference, or on the way there, and the others are everyday.

    Here one number stands for each sample, as `samples.scaled_to` says.
    """
    numbers = list(map(samples.member_of, arguments))

    def value_along(others: list[float], i: int, x: float) -> mpf | None:
        point = (*others[:i], round(x) if numbers[i].whole else x, *others[i + 1 :])
        return value(*map(samples.scaled_to, arguments, point))

    @cache  # the reference is first called when the region is drawn from
    def found(*levels: float) -> np.ndarray:
        """A row for each threshold: its request, and the position of the argument that has moved."""
        rng, rows = np.random.default_rng(0), []
        for _ in range(1 if len(numbers) == 1 else 2):
            others = [everyday(number)(rng, 1, {}).item() for number in numbers]
            for i, number in enumerate(numbers):
                places = thresholds(partial(value_along, others, i), number, usual_range(number), levels)
                # With no threshold, the stretch beyond the everyday range is asked.
                rows += [[*others[:i], x, *others[i + 1 :], i] for x in places or (-1e3, 1e3)]
        return np.array(rows)

    def draw(i: int, rng: np.random.Generator, n: int, drawn: d.Drawn) -> Column:
        rows = found(*drawn[d.LIMITS].tolist())
        rows = rows[(drawn[" threshold"] * len(rows)).astype(int)]
        close = d.either_sign(d.mixture(d.log_uniform(1e-16, 1e-3), d.log_uniform(1e-4, 3e-2)))
        share = d.mixture(close, close, d.uniform(-1, 0))(rng, n, drawn)
        with np.errstate(over="ignore"):
            moved = np.where(rows[:, -1] == i, rows[:, i] * (1 + share), rows[:, i])
        column = kept_in(numbers[i], lambda *_: moved)(rng, n, drawn)
        meant = map(partial(samples.scaled_to, arguments[i]), column)
        return np.fromiter(meant, dtype=object) if arguments[i].sample else column

    draws = {" threshold": d.uniform(0, 1 - 2**-53)} | {a.name: partial(draw, i) for i, a in enumerate(arguments)}
    summary = "where the value overflows, underflows or changes its sign"
    return Region("thresholds", summary, draws, shipped, by_dtype=True)


def invalid(arguments: Sequence[Argument]) -> Region | None:
    sound, unsound = {}, {}
    for argument in arguments:
        sound[argument.name] = everyday(argument)(np.random.default_rng(0), 8, {}).tolist()
        low, high = argument.low, argument.high
        beyond = [low - 1, low - 2.5, low - abs(low) / 1024, high + 1, high + 2.5, high + abs(high) / 1024]
        outside = [x for x in beyond if abs(x) < 2**31 and not argument.admits(x)]
        # An int has no NaN and no fraction, so a subject that takes one could not be asked.
        values: list[Any] = [x for x in outside if x.is_integer()] if argument.whole else [math.nan, *outside]
        if argument.sample:  # a sample is spoiled by its first value, by its last, or by having too few
            short = sound[argument.name][0][: argument.fewest - 1] if argument.fewest > 1 else ()
            rest = sound[argument.name][0][1:]
            values = [*((x, *rest) for x in values), *((*rest, x) for x in values), *filter(None, [short])]
        if values:
            unsound[argument.name] = values
    return d.invalid(sound, unsound) if unsound else None
