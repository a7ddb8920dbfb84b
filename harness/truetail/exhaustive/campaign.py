"""All the inputs of one function: how long they will take, and the work itself."""

import time
from contextlib import closing
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise

import numpy as np

from truetail.exhaustive import screens
from truetail.exhaustive.asking import Asker
from truetail.exhaustive.inputs import Inputs, chopped
from truetail.exhaustive.sieve import UNANSWERED, Contradicted, Sieve
from truetail.grading.standard import Standard
from truetail.results.maximum import Maximum
from truetail.running import pool
from truetail.running.runner import Engine
from truetail.subjects.model import Settings, Subject

_NO_SCREEN = "no screen follows the truth there, as when it oscillates or is not known"
_CHUNK, _UNSCREENED_CHUNK = 2**20, 2**13
"""How many inputs the subject gets at a time."""
_TRUTHS, _USERS_TRUTHS = 2**19, 2**15
"""The most truths for the screens of a stretch, and as many again for its open cases. Either takes some seconds."""
_ATTEMPTS = 8
"""How often the screens of a stretch are made, if the truth keeps contradicting them."""
_SCREENING = 4e-9
"""The seconds that screening adds to an input."""
_HOPELESS = 2**48
"""So many inputs would take any subject years, so a rough estimate will do."""
_TRIAL = 0.25
"""The seconds that are enough to time a subject."""


@dataclass(frozen=True)
class Campaign:
    subject: Subject
    inputs: Inputs
    standard: Standard
    settings: Settings

    def blank(self) -> Maximum:
        """The result before any input is graded."""
        inputs = self.inputs
        return Maximum(self.subject.name, inputs.function.name, self.standard, inputs.argument, inputs.within)

    @cached_property
    def seconds(self) -> float:
        """An estimate for one core. Ever larger samples are timed, until one takes far longer than starting up."""
        size, count, pace = self.inputs.size, 1, 0.0
        with closing(Bench(self)) as bench:
            start_up = min(bench.timed(1), bench.timed(1))
            enough = 3 * start_up + _TRIAL  # the time to start a program varies by as much as itself
            while (count := 4 * count) <= (min(_CHUNK // 4, size // 8) if size < _HOPELESS else 256):
                if (seconds := bench.timed(count)) > enough and not bench.asker.lost:
                    seconds = min(seconds, bench.timed(count))  # the machine may only have been busy
                if bench.asker.lost:  # a subject that hangs is not slow but wrong
                    break
                pace = max(0.0, seconds - start_up) / count + start_up / _CHUNK
                if seconds > enough:
                    break
        return size * (pace + _SCREENING)

    def run(self, engine: Engine) -> Maximum:
        inputs, found, stretches = self.inputs, self.blank(), self.inputs.stretches
        if not inputs.screened:  # then binades do not matter, and tasks of equal size are better
            runs = stretches if inputs.whole else [inputs.ranks]
            stretches = [chunk for run in runs for chunk in chopped(run, _UNSCREENED_CHUNK)]
        size = 8 if engine.scheduler else 1  # a cluster starts the subject again for each task
        tasks = [stretches[start : start + size] for start in range(0, len(stretches), size)]
        jobs = pool.cores() if inputs.size > _UNSCREENED_CHUNK else 1
        parts = engine.spread(lambda: Bench(self), [self.subject], tasks, jobs)
        with closing(parts), engine.progress(f"Grading {inputs.function.name}", inputs.size) as advance:
            for part in parts:
                found.add(part)
                advance(part.counts.total())
        return found


class Bench:
    """Does stretches in one process."""

    def __init__(self, campaign: Campaign) -> None:
        self._campaign, self._inputs = campaign, campaign.inputs
        self.asker = Asker(campaign.subject, campaign.settings)
        self._answers, self.close = partial(self.asker.answers, campaign.inputs), self.asker.close

    def do(self, stretches: list[range]) -> Maximum:
        found = replace(self._campaign.blank(), remarks=self.asker.remarks)
        with np.errstate(all="ignore"):
            for stretch in stretches:
                if self.asker.gave_up:
                    found.count(UNANSWERED, stretch)
                else:
                    found.add(self._screened(stretch) if self._inputs.screened else self._unscreened(stretch))
        return found

    def timed(self, count: int) -> float:
        """The seconds for so many inputs, spread evenly. They are graded too if the campaign has no screens."""
        start, ranks = time.monotonic(), self._inputs.ranks
        step = (ranks.stop - ranks.start) // (count + 2)
        sample = ranks[step :: step or 1][:count]
        (self._answers if self._inputs.screened else self._unscreened)(sample)
        return time.monotonic() - start

    def _unscreened(self, stretch: range) -> Maximum:
        Sieve(self._inputs, found := self._campaign.blank(), 0).grade_all(stretch, self._answers(stretch))
        return found

    def _screened(self, stretch: range) -> Maximum:
        """If the truth contradicts a screen, the stretch is cut there, which makes that input a node of the next."""
        cuts, budget = {0, len(stretch)}, _TRUTHS if self._inputs.function.built_in else _USERS_TRUTHS
        for _ in range(_ATTEMPTS):
            pieces, uncovered = screens.plan(self._inputs, [stretch[a:b] for a, b in pairwise(sorted(cuts))], budget)
            sieve = Sieve(self._inputs, found := self._campaign.blank(), budget)
            try:
                for chunk in chopped(stretch, _CHUNK) if pieces else ():
                    sieve.sift(chunk, self._answers(chunk), pieces)
                sieve.finish()
                break
            except Contradicted as contradiction:
                cut = stretch.index(contradiction.rank)
                cuts |= {cut, cut + 1}
        else:  # the largest errors came from the truth and stand, but the counts rest on the screens
            found, uncovered = replace(found, counts=self._campaign.blank().counts, spans={}), [stretch]
        for piece in uncovered:
            found.count(_NO_SCREEN, piece)
        return found
