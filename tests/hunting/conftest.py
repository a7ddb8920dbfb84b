import pytest

from benchmarks.planted_faults import planted
from support import SEED
from truetail.grading.standard import Standard
from truetail.hunting.campaign import hunt
from truetail.inputs.ranges import Range
from truetail.inputs.selection import Selection


@pytest.fixture
def findings():
    """Hunts a correctly rounded subject with these faults planted in it, within a budget of requests."""

    def run(*faults, requests=4000, where=(), digits=None, seed=SEED, **options):
        ranges = tuple(map(Range.parse, where))
        selection = Selection((faults[0].function,), where=ranges, samples=requests, seed=seed, **options)
        return hunt(planted(*faults), selection, Standard.of(digits)).findings

    return run
