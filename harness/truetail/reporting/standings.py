"""Subjects in order of accuracy, by the one rule of the terminal, the page and the league table.

Subjects differ in their functions and domains, so they are compared in pairs. One *beats* another if it passes more of
the requests that both support; the mean digits break a tie. They are ranked by the share of rivals that they beat.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from truetail.model import catalogue
from truetail.model.function import EVERYDAY
from truetail.results.record import Key, Record
from truetail.results.tallies import Tally, total

Score = tuple[int, int]
"""How many requests pass, and the sum of their digits in thousandths."""


@dataclass(frozen=True)
class Standing:
    """The `tallies` are those of the `functions` on which it was graded. It has `beaten` some of its `rivals`."""

    name: str
    functions: Sequence[str]
    tallies: Sequence[Tally]
    beaten: int
    rivals: int

    @cached_property
    def overall(self) -> Tally:
        return total(self.tallies)

    @cached_property
    def everyday(self) -> Tally:
        return total(tally for tally in self.tallies if tally.region == EVERYDAY)


@dataclass(frozen=True)
class Ranking:
    """The subjects of one family, the best first."""

    label: str
    functions: Sequence[str]
    standings: Sequence[Standing]


class Standings:
    def __init__(self, record: Record) -> None:
        self.record, self.offered = record, record.offered()
        self._scores, self._kept = cache(self._shared_scores), cache(self._kept_scores)

    def ranked(self, functions: Sequence[str]) -> list[Standing]:
        """Those that were graded on any of these functions, the best first."""
        own = {s.name: [name for name in functions if (s.name, name) in self.offered] for s in self.record.subjects}
        found = []
        for subject, names in filter(lambda pair: pair[1], own.items()):
            pairs = (self.scores(subject, rival, names) for rival in own if own[rival] and rival != subject)
            wins = [ours > theirs for ours, theirs in filter(None, pairs)]
            tallies = [tally for name in names for tally in self.offered[subject, name]]
            found.append(Standing(subject, names, tallies, sum(wins), len(wins)))
        return sorted(found, key=_rank)

    def divisions(self, functions: Sequence[str]) -> list[list[Standing]]:
        """The same, in groups that share no function with another group. The group with most functions comes first."""
        ranked, groups = self.ranked(functions), list[set[str]]()
        for one in ranked:
            linked = [group for group in groups if not group.isdisjoint(one.functions)]
            groups = [group for group in groups if group not in linked] + [set(one.functions).union(*linked)]
        return [[one for one in ranked if one.functions[0] in group] for group in sorted(groups, key=len, reverse=True)]

    def by_family(self) -> list[Ranking]:
        """A subject that offers under half of a family comes last in it, however good it is."""
        found = []
        for label, names in catalogue.by_family(self.record.functions).items():
            order = [one for division in self.divisions(names) for one in division]
            order.sort(key=lambda one: 2 * len(one.functions) < len(names))
            found.append(Ranking(label if names[1:] else names[0], names, order))
        return found

    def scores(self, subject: str, rival: str, functions: Iterable[str]) -> tuple[Score, Score] | None:
        """Those of the two on the requests that both support; None if there is no such request."""
        shared = (name for name in functions if (rival, name) in self.offered)
        if not (pairs := [pair for name in shared for pair in self._scores(subject, rival, name)]):
            return None
        ours, theirs = (_summed(scores) for scores in zip(*pairs, strict=True))
        return ours, theirs

    def _shared_scores(self, subject: str, rival: str, function: str) -> list[tuple[Score, Score]]:
        """Where both support a whole region, its tallies have the figures. Elsewhere the requests are matched."""
        pairs = []
        for ours in self.offered[subject, function]:
            if not (
                (theirs := self.record.tallies.get((rival, function, ours.region))) and ours.worst and theirs.worst
            ):
                continue
            if not (ours.statuses["unsupported"] or theirs.statuses["unsupported"]):
                pairs.append(((ours.passed, ours.digits), (theirs.passed, theirs.digits)))
            elif shared := (own := self._kept(ours.key)).keys() & (other := self._kept(theirs.key)).keys():
                pairs.append((_summed(map(own.__getitem__, shared)), _summed(map(other.__getitem__, shared))))
        return pairs

    def _kept_scores(self, key: Key) -> dict[str, Score]:
        """By request, of the grades that the record has kept: all in the league, and the first 256 or more in a run."""
        found: dict[str, Score] = {}
        for grades in self.record.grades.get(key, ()):
            rows = np.flatnonzero(grades.graded)
            scores = zip(grades.passed[rows].tolist(), (1000 * grades.digits[rows]).astype(int).tolist(), strict=True)
            found.update(zip(grades.batch.take(rows).lines(), scores, strict=True))
        return found


def _summed(scores: Iterable[Score]) -> Score:
    passes, digits = zip(*scores, strict=True)
    return sum(passes), sum(digits)


def _rank(one: Standing) -> tuple[float, float, int]:
    failed, graded = sum(tally.failed for tally in one.tallies), sum(tally.graded for tally in one.tallies)
    return -one.beaten / max(one.rivals, 1), failed / graded, -len(one.functions)
