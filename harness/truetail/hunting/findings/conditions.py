"""The simplest condition that parts the failures of a finding from the other requests that were tried.

A condition is a few clauses joined by "or", and a clause is a few bounds on `features` joined by "and". Bounds are
added one at a time, for as long as each does much for the F-score: a harmonic mean of the share of the failures that
lie inside, and the share of the requests inside that are those failures.
"""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import ROUND_FLOOR, Context, Decimal

import numpy as np

from truetail.hunting.findings.features import Features
from truetail.model.function import SMALLEST, Floats, Mask
from truetail.numerals import format_number

_MOST_CLAUSES = 3
# The quantiles of the failures at which a bound may lie.
_CUTS = np.array([0, 0.005, 0.01, 0.02, 0.04, *np.linspace(0.07, 0.93, 18), 0.96, 0.98, 0.99, 0.995, 1])
_RECALL = 3  # a failure that is left out weighs as much as so many passes that are let in
# The factors by which the score must rise for one more bound, for a feature that a reader has to work out, and for a
# bound's second end.
_WORTH_A_BOUND, _WORTH_DERIVING, _WORTH_AN_END = 1.06, 1.04, 1.01
_WORTH_A_CLAUSE = 0.25  # of the failures


@dataclass(frozen=True)
class Bound:
    feature: str
    low: float
    high: float
    claim: bool = False
    """Whether the feature's name says it all, as "df is odd" does."""

    def __str__(self) -> str:
        if self.claim:
            return self.feature
        if self.low == self.high:
            return f"{self.feature} = {_numeral(self.low)}"
        (low, above), (high, below) = _written(self.low, -math.inf), _written(self.high, math.inf)
        if self.low == -math.inf:
            return f"{self.feature} {below} {high}"
        if self.high == math.inf:
            return f"{self.feature} {'>' if above == '<' else '≥'} {low}"
        return f"{low} {above} {self.feature} {below} {high}"


Clause = list[Bound]


def holds(clause: Iterable[Bound], features: Features) -> Mask:
    inside = np.ones(len(next(iter(features.values()))), dtype=bool)
    for bound in clause:
        inside &= (bound.low <= features[bound.feature]) & (features[bound.feature] <= bound.high)
    return inside


def _numeral(value: float) -> str:
    exact, short = format_number(float(value) + 0.0), f"{value + 0.0:g}"
    return short if float(short) == value and len(short) < len(exact) else exact


def _written(end: float, outward: float) -> tuple[str, str]:
    """An end that is one double short of a round number is a strict bound."""
    own, beyond = _numeral(end), _numeral(math.nextafter(end, outward))
    return (beyond, "<") if len(beyond) < len(own) else (own, "≤")


class Conditions:
    """Over the requests that `features` describes. `own` and `others` give each request's weight on either side."""

    def __init__(self, features: Features, arguments: Collection[str]) -> None:
        self.features = features
        self._orders = {name: np.argsort(values, kind="stable") for name, values in features.items()}
        self._handicaps = {
            name: 1 if name in arguments or name[1:-1] in arguments else _WORTH_DERIVING for name in features
        }

    def parting(self, own: Floats, others: Floats, most_bounds: int) -> list[Clause]:
        clauses: list[Clause] = []
        least = _WORTH_A_CLAUSE * own.sum()
        while len(clauses) < _MOST_CLAUSES and own.sum() > least:
            inside = holds(clause := self._clause(own, others, most_bounds), self.features)
            if clauses and own[inside].sum() < max(others[inside].sum(), least):
                break
            clauses.append(clause)
            own, others = own * ~inside, others * ~inside
        return clauses

    def _clause(self, own: Floats, others: Floats, most_bounds: int) -> Clause:
        def score(clause: Clause) -> float:
            inside = holds(clause, self.features)
            return float(_score(own[inside].sum(), others[inside].sum(), own.sum()))

        def with_bound(clause: Clause, name: str) -> Clause:
            inside = holds(clause, self.features)
            return [*clause, self._bound(name, own * inside, others * inside, own.sum())]

        clause: Clause = []
        for _ in range(most_bounds):
            offers = [with_bound(clause, name) for name in self.features]
            best = max(offers, key=lambda offer: score(offer) / self._handicaps[offer[-1].feature])
            if not _much_better(score(best), score(clause)):
                break
            clause = best
            # With the new bound, an earlier one may give way, or be of no more use.
            for name in dict.fromkeys(bound.feature for bound in best):
                rest = [bound for bound in clause if bound.feature != name]
                clause = with_bound(rest, name)
                clause = clause if _much_better(score(clause), score(rest)) else rest
        return sorted(clause, key=lambda bound: list(self.features).index(bound.feature))

    def _bound(self, name: str, own: Floats, others: Floats, total: float) -> Bound:
        """The interval of one feature with the best score, out of all whose ends are `_CUTS`."""
        if self.features[name].dtype == bool:
            return Bound(name, 1, 1, claim=True)
        values, own, others = (column[self._orders[name]] for column in (self.features[name], own, others))
        failing, passing = values[own > 0], values[others > 0]
        cuts = failing[(_CUTS * (len(failing) - 1)).astype(int)]
        lows, highs = np.append(-np.inf, cuts)[:, None], np.append(np.inf, cuts)
        start, stop = np.searchsorted(values, lows), np.searchsorted(values, highs, side="right")
        hits, misses = (sums[stop] - sums[start] for sums in (np.append(0, np.cumsum(w)) for w in (own, others)))
        ends = np.where(lows == highs, 1, np.isfinite(lows) * 1 + np.isfinite(highs))
        scores = _score(hits.clip(0), misses.clip(0), total) / _WORTH_AN_END**ends
        row, column = np.unravel_index(np.argmax(scores), scores.shape)
        low, high = float(lows[row, 0]), float(highs[column])
        met = failing[(low <= failing) & (failing <= high)]
        if len(met) > 1 and met[0] == met[-1]:
            return Bound(name, float(met[0]), float(met[0]))
        high = -_rounded_down(-high, -passing[low <= passing][::-1], met)
        return Bound(name, _rounded_down(low, passing[passing <= high], met), high)


def _score(hits: Floats, misses: Floats, total: float) -> Floats:
    return (1 + _RECALL) * hits / (_RECALL * total + hits + misses)


def _much_better(new: float, old: float) -> bool:
    """Passes are few among the tried requests, so a bound that halves the distance to a perfect score counts too."""
    return new > _WORTH_A_BOUND * old or 1.01 - new < (1.01 - old) / 2


def _rounded_down(end: float, passing: Floats, failing: Floats) -> float:
    """The shortest lower bound at or below this one that lets in hardly any more passes."""
    if not math.isfinite(end):
        return end
    if 0 < end < 1e-307:
        return SMALLEST
    outside = np.searchsorted(passing, end)
    for figures in range(16):
        short = float(Context(prec=figures + 1, rounding=ROUND_FLOOR).create_decimal(Decimal(repr(end))))
        at, above = (np.searchsorted(passing, short, side=side) for side in ("left", "right"))
        few = outside - above <= (len(passing) - outside) / 10 + len(failing) / 30 + figures**3
        # A search makes many requests right at the edge of a fault, which must not call for ever more digits.
        if math.isfinite(short) and (few or (figures > 2 and end - short < np.ptp(failing) / 1000)):
            return math.nextafter(short, math.inf) if at < above and short < end else short
    return end
