"""The search for culprits, against simulated programs, so that thousands of mixtures of faults can be tried."""

import itertools
import random

import pytest

from truetail.subjects.model import Settings
from truetail.subjects.processes import Tail
from truetail.subjects.programs.exchange import Command, Run
from truetail.subjects.programs.session import ProgramSession

STATUS = {"skip": "crash", "twice": "error", "debug": "error", "exit": "crash", "die": "crash", "hang": "hang"}
ENDING = {"exit": 1, "die": -11, "hang": None}


class Simulation:
    """Stands in for `Launcher.run`. Output leaves in blocks of `buffer` bytes, and a death loses the rest."""

    def __init__(self, bench, monkeypatch):
        self.bench = bench
        monkeypatch.setattr("truetail.subjects.programs.exchange.Launcher.run", self.run)
        monkeypatch.setattr("truetail.subjects.programs.exchange.OrphanKiller", lambda: None)

    def faults(self, count, acts, buffer=1, warm_up=0.0, pace=0.0):
        self.acts, self.buffer, self.warm_up, self.pace = acts, buffer, warm_up, pace
        self.runs = self.requests = self.full_waits = 0
        session = ProgramSession(Command(("fake",), self.bench.folder), Settings())
        return self.bench.faults(session.answer(self.bench.batch(count)))

    def run(self, lines, output, waits, terminal=False):
        text, code = "", 0
        for row in (int(line.split()[1]) for line in lines):
            act = self.acts.get(row)
            if act in ENDING:
                code = ENDING[act]
                break
            text += "0.25\n" * (act == "debug") + f"{row + 0.5}\n" * {"skip": 0, "twice": 2}.get(act, 1)
        seconds = 0.001 + self.warm_up * bool(lines) + self.pace * len(lines)
        if seconds > waits.first:
            text, code, seconds = "", None, waits.first
        output.add(text[: None if code in (0, 1) else len(text) // self.buffer * self.buffer].encode())
        self.runs += 1
        self.requests += len(lines)
        self.full_waits += code is None and waits.between > 1
        return Run(output, Tail(), code, False, seconds)


@pytest.fixture
def simulation(bench, monkeypatch):
    return Simulation(bench, monkeypatch)


@pytest.mark.parametrize("count", range(2, 13))
def test_no_pair_of_faults_cancels(simulation, count):
    for rows in itertools.permutations(range(count), 2):
        for pair in [("skip", "twice"), ("exit", "debug")]:
            acts = dict(zip(rows, pair, strict=True))
            assert simulation.faults(count, acts) == {row: STATUS[act] for row, act in acts.items()}


def test_mixtures_of_faults_are_untangled(simulation):
    rng = random.Random(0)
    for _ in range(400):
        count = rng.choice([6, 12, 40, 200])
        kinds = rng.sample(list(STATUS), rng.choice([2, 3, 6]))
        acts = {row: rng.choice(kinds) for row in rng.sample(range(count), rng.randint(1, min(count // 2, 12)))}
        found = simulation.faults(count, acts, rng.choice([1, 16, 4096]))
        assert found == {row: STATUS[act] for row, act in acts.items()}, (count, acts)


@pytest.mark.parametrize("buffer", [1, 4096])
def test_half_of_ten_thousand_crashing_costs_a_run_each(simulation, buffer):
    acts = dict.fromkeys(random.Random(1).sample(range(10_000), 5000), "die")
    assert simulation.faults(10_000, acts, buffer) == dict.fromkeys(acts, "crash")
    assert simulation.runs < 11_000
    assert simulation.requests < 60_000


def test_a_slow_first_request_is_not_taken_for_the_pace(simulation):
    assert simulation.faults(1000, {}, warm_up=3.0) == {}
    assert simulation.runs < 10


@pytest.mark.parametrize(("warm_up", "pace"), [(0, 3.0), (3.0, 0.1), (0.5, 0.5), (1.0, 0.01)])
def test_a_slow_program_that_buffers_is_no_hang(simulation, warm_up, pace):
    assert simulation.faults(1000, {400: "hang"}, 10**9, warm_up, pace) == {400: "hang"}


@pytest.mark.parametrize("buffer", [1, 4096, 10**9])
def test_a_hang_costs_one_full_timeout(simulation, buffer):
    assert simulation.faults(10_000, {7777: "hang"}, buffer) == {7777: "hang"}
    assert simulation.full_waits == 1
    assert simulation.runs < 25
