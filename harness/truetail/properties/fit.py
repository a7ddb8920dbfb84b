"""Whether draws come from a distribution: three goodness-of-fit tests against the true cdf.

The draws are counted in cells that run out to where less than one is expected, so the truth is needed at about a
hundred points however many draws there are. The null distributions come from seeded simulation of those counts.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from truetail.errors import UsageError
from truetail.model.function import Floats, Mask, Returns
from truetail.properties.population import Population, parameters_of

SIMULATIONS = 30_000
_CHUNK = 5_000  # simulations that are in memory at once


class Cells:
    """The cells for so many draws. Draws that were rounded to `decimals` get edges halfway between their values."""

    def __init__(self, population: Population, count: int, seed: int, decimals: int | None = None) -> None:
        self.population, self.count = population, count
        self._unit = 0.0 if decimals is None or population.distribution.discrete else 10.0**-decimals
        self._edges = self._chosen_edges()
        self._shares = self._shares_in(population)
        # Against a slightly smaller shape, the log likelihood ratio is the most powerful statistic (Neyman–Pearson).
        self._shape, smaller = _smaller_shape(population)
        self._scores = np.log(self._shares_in(smaller) / self._shares)
        generator = np.random.default_rng([seed, count])
        simulated = (generator.multinomial(count, self._shares, _CHUNK) for _ in range(SIMULATIONS // _CHUNK))
        self._null = np.concatenate([self._statistics(counts) for counts in simulated], axis=1)

    def _chosen_edges(self) -> Floats:
        """Quantiles 2.5% apart, and beyond 5% on each side at tails that shrink by a factor of 1.5."""
        population = self.population
        far = 0.05 / 1.5 ** np.arange(math.ceil(math.log(0.2 * self.count, 1.5)))
        levels = np.concatenate((np.arange(19, 2, -1) / 40, far))
        edges = np.concatenate(
            [population.true(side, levels) for side in (Returns.LOWER_QUANTILE, Returns.UPPER_QUANTILE)]
        )
        if not np.isfinite(edges).all():  # much of the mass lies beyond the doubles
            edges = np.append(edges[np.isfinite(edges)], [-1.0, 1.0])
        if unit := self._unit:
            edges = np.where(np.abs(edges) < 1e9, (np.floor(np.clip(edges, -1e9, 1e9) / unit) + 0.5) * unit, edges)
        edges = np.unique(edges)
        if not population.distribution.discrete:  # rounding to a double must not move draws across an edge
            around = [population.below(np.nextafter(edges, way)) for way in (-np.inf, np.inf)]
            edges = edges[around[1] - around[0] < 0.01 / self.count]
        if not len(edges):
            raise UsageError(f"at {population} the doubles are too coarse to test draws")
        return edges

    def _shares_in(self, population: Population) -> Floats:
        """The probability of each cell, as a difference of the smaller tails, which does not cancel."""
        below, above = population.below(self._edges), population.above(self._edges)
        from_left, from_right = np.diff(below, prepend=0, append=1), -np.diff(above, prepend=1, append=0)
        return np.maximum(np.where(np.append(below, 1) < 0.5, from_left, from_right), 1e-300)

    def _statistics(self, counts: NDArray[np.int64]) -> Floats:
        """Anderson and Darling's A² for grouped data, and the score for the shape, for each row of counts."""
        excess = counts - self.count * self._shares
        below, above = np.cumsum(self._shares)[:-1], np.cumsum(self._shares[::-1])[::-1][1:]
        weights = (self._shares[:-1] + self._shares[1:]) / (2 * np.maximum(below * above, 1e-30) * self.count)
        return np.stack(((np.cumsum(excess, axis=1)[:, :-1] ** 2 * weights).sum(1), (excess * self._scores).sum(1)))

    def faults(self, draws: Floats, level: float) -> tuple[list[str], float]:
        """What is wrong at this level of significance, and the p-value, by Bonferroni's bound over the tests."""
        misfits = self.misfits(draws)
        faults = [fault for p_value, fault in misfits if p_value * len(misfits) <= level]
        return faults, min(1.0, len(misfits) * min(misfits)[0])

    def misfits(self, draws: Floats) -> list[tuple[float, str]]:
        """The p-value of each test, with what is wrong if it is too small: the shape, Anderson–Darling, an outlier."""
        counts = np.bincount(np.searchsorted(self._edges, draws), minlength=len(self._shares))
        distance, score = self._statistics(counts[np.newaxis])[:, 0]
        heavy, light = _chance(self._null[1] >= score), _chance(self._null[1] <= score)
        tails, size = ("heavy", "smaller") if heavy < light else ("light", "larger")
        looks = f"the tails are too {tails}," if self.population.distribution.symmetric else "they are spread"
        gaps = np.cumsum(counts - self.count * self._shares)[:-1] / self.count
        worst = int(np.abs(gaps).argmax())
        share = f"the share of draws below {self._edges[worst]:.3g} is off by {gaps[worst]:+.2g}"
        shape = min(1.0, 2 * min(heavy, light)), f"{looks} as for a {size} {self._shape}"
        return [shape, (_chance(self._null[0] >= distance), share), self._outlier(draws)]

    def _outlier(self, draws: Floats) -> tuple[float, str]:
        """The chance that any draw lies as far out as the farthest. The outermost cells cannot show how far that is."""
        # The least and the greatest draw each stand for all the values that would be rounded to them.
        ends = np.array([draws.min(), draws.max()])
        step = 0.5 if self.population.distribution.discrete else self._unit / 2
        lower = self.population.below(np.nextafter(ends[:1] + step, np.inf))[0]
        upper = self.population.above(np.nextafter(ends[1:] - step, -np.inf))[0]
        farthest, beyond = ends[int(upper < lower)], 2 * min(lower, upper)
        chance = -math.expm1(self.count * math.log1p(-beyond)) if beyond < 1 else 1.0
        return chance, f"the draw {farthest:.6g} lies too far out"


def decimals_of(draws: Floats) -> int | None:
    """The decimals to which the draws were rounded, if six or fewer. Fewer than two are no excuse for a misfit."""
    ordinary = draws[np.abs(draws) < 1e9]
    return next((d for d in range(2, 7) if np.array_equal(np.round(ordinary, d), ordinary)), None)


def _chance(as_extreme: Mask) -> float:
    """A Monte Carlo p-value. The observation counts as one more simulation, so it is never 0."""
    return (1 + int(as_extreme.sum())) / (1 + len(as_extreme))


def _smaller_shape(population: Population) -> tuple[str, Population]:
    """The first parameter that is a shape, and the population with less of it; itself if there is none."""
    for argument in parameters_of(population.name):
        if argument.role in ("shape", "degrees of freedom") and (value := population.parameters[argument.name]):
            # A symmetric distribution is near its limit at a large shape, and needs a larger step to differ.
            less = 1 / (1.05 / value + 0.005) if population.distribution.symmetric else value / 1.05
            if argument.admits(less):
                return argument.name, replace(population, parameters={**population.parameters, argument.name: less})
    return "", population
