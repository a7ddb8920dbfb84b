"""Finding which of our functions a library has, or which one a single call computes."""

import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from truetail.errors import BrokenCall, UsageError
from truetail.model.catalogue import catalogue
from truetail.model.dtype import FLOAT64
from truetail.model.function import Function
from truetail.subjects.callables.expression import Call, parse
from truetail.subjects.callables.isolated import IsolatedSession
from truetail.subjects.callables.targets import Target
from truetail.subjects.model import Found, Settings, Status
from truetail.subjects.recognition.fit import Fit, everyday, fit, true_values
from truetail.subjects.recognition.names import Candidate, Names, calls_of, key

_NEAREST = 3


class Discovery:
    """Tries calls of one library, in one worker."""

    def __init__(self, name: str, target: Target, folder: Path, settings: Settings) -> None:
        self._name, self._dtype, self._names = name, settings.dtype, Names(getattr(target, "source", ""))
        self._session = IsolatedSession(name, target, {}, folder, settings)
        self._requests, self._truths, self._fit = cache(everyday), cache(true_values), cache(self._ask)
        self._unbound = ""
        """Why the first call that could not be bound failed."""
        self._hanging: set[str] = set()

    def close(self) -> None:
        self._session.close()

    def library(self, functions: Collection[Function]) -> tuple[dict[str, Call], Found]:
        """A call for each function that the library has, or for each of `functions` if there are any.

        Of two names for one function, one that fits nothing is taken, or a sound twin would hide its fault.
        """
        symbols = self._session.names()
        known = {symbol: symbol for symbol in symbols if self._names.key(symbol)}
        # Next to `expf`, `exp` takes a double. Called with a float it would answer nonsense.
        floats = {symbol: name for symbol in symbols if (name := self._names.of_float(symbol))}
        if floats and self._dtype != FLOAT64:
            known = floats
        elif floats and not known:
            raise UsageError(f"{self._name} has only functions of floats, such as {min(floats)}; add --dtype float32")
        claims: dict[Function, list[tuple[str, Candidate]]] = {}
        tried = set()
        for symbol, name in known.items():
            candidates = self._names.candidates(symbol, name)
            if any(one.function in functions or not functions for one in candidates):
                tried.add(symbol)
                for one in self._by_name(name, candidates):
                    if self._close(one) or not self._names.is_namesake(symbol):
                        claims.setdefault(one.function, []).append((symbol, one))

        def precedence(claim: tuple[str, Candidate]) -> tuple[bool, bool, bool, int]:
            name, one = known[claim[0]], claim[1]
            return self._close(one), name != one.function.name, one.stated, self._names.rank(name)

        taken = [min(claims[f], key=precedence) for f in functions or catalogue().values() if f in claims]
        unfit = {one.function.name: symbol for symbol, one in taken if not self._close(one)}
        left_out = sorted(tried - {symbol for symbol, _ in taken})
        return {one.function.name: one.parsed for _, one in taken}, Found(unfit, left_out, sorted({*symbols} - tried))

    def one_call(self, text: str, functions: Collection[Function]) -> tuple[dict[str, Call], Found]:
        """A name is taken at its word if we know it. An expression may change what a name means, so its values lead."""
        symbol = re.split(r"[^\w.$]", text)[0]
        one = self._recognised(text, symbol, functions)
        return {one.function.name: one.parsed}, Found({} if self._close(one) else {one.function.name: symbol})

    def _recognised(self, text: str, symbol: str, functions: Collection[Function]) -> Candidate:
        name = self._names.of_float(symbol) or symbol
        if name != symbol and self._dtype == FLOAT64:
            raise UsageError(f"{symbol} is named like a function of floats; add --dtype float32, or give -f NAME")
        among = functions or catalogue().values()
        named = [one for one in self._names.candidates(symbol, name) if one.function in among]
        if text == symbol:
            found = self._by_name(name, named)
            if found and (self._close(found[0]) or not self._names.is_namesake(symbol)):
                return found[0]
            candidates = [one for function in among for one in calls_of(symbol, function)]
        else:
            candidates = [Candidate(function, text) for function in among if _can_take(text, function)]
        fitting = [one for one in candidates if self._close(one)]
        if text != symbol and (own := [c for c in fitting or candidates if c.function in [n.function for n in named]]):
            fitting = own[:1] if self._fit(own[0]) else []
        # gammainc(a, x) is gamma.cdf(x, a), so a call that fits as it stands comes before those in another order.
        fitting = [one for one in fitting if one.call == text] or fitting
        if len({one.function for one in fitting}) == 1 or (len(functions) == 1 and candidates):
            return (fitting or candidates)[0]
        raise self._undecided(fitting, candidates)

    def _undecided(self, fitting: Sequence[Candidate], candidates: Sequence[Candidate]) -> UsageError:
        if self._unbound and not any(map(self._fit, candidates)):
            return UsageError(f"cannot start {self._name}: {self._unbound}")
        names = list(dict.fromkeys(one.function.name for one in fitting or self._nearest_first(candidates)))
        said = f"its values fit {', '.join(names)}" if fitting else "neither its name nor its values tell which"
        nearest = f". The nearest are {', '.join(names[:_NEAREST])}" if names and not fitting else ""
        return UsageError(
            f"{self._name} computes one function, but {said}{nearest}. Say which with -f NAME (in Python, functions=)"
        )

    def _by_name(self, name: str, candidates: Sequence[Candidate]) -> list[Candidate]:
        """What one name of the library computes. If nothing fits, it is the nearest call of what the name says."""
        stated = [one for one in candidates if one.stated]
        if any(map(self._close, stated)):  # R's `pt` serves four functions, and one that is wrong must fail too
            return stated
        if fitting := next(filter(self._close, candidates), None):
            return [fitting]
        own = [one for one in candidates if key(one.function.name) == self._names.key(name)]
        # Among calls that are all far off, the first is the plainest.
        return self._nearest_first(own or candidates, farthest=0.25)[:1]

    def _nearest_first(self, candidates: Iterable[Candidate], farthest: float = 2) -> list[Candidate]:
        fits = {one: found for one in candidates if (found := self._fit(one))}
        return sorted(fits, key=lambda one: min(fits[one].distance, farthest))

    def _close(self, candidate: Candidate) -> bool:
        return bool((found := self._fit(candidate)) and found.close)

    def _ask(self, candidate: Candidate) -> Fit | None:
        """None if the library lacks the function, or says that it does not support it."""
        call, symbol = candidate.parsed, candidate.call.partition("(")[0]
        if symbol in self._hanging:
            return Fit(2, False)
        batch = self._requests(candidate.function, self._dtype, call.integer)
        self._session.calls[candidate.function.name] = replace(call, place=call.text)
        try:
            answers = self._session.answer(batch)
        except BrokenCall as error:
            self._unbound = self._unbound or str(error).removeprefix(f"{call.text}: ")
            return None
        if np.all(answers.status == Status.HANG):  # each other order would cost a timeout too
            self._hanging.add(symbol)
        # Where it gives no number, as GSL does for a negative order, it will fail. It is still that function.
        if (numbers := np.isfinite(answers.values)).any():
            return fit(answers.values[numbers], self._truths(batch)[numbers], self._dtype)
        return None if np.all(answers.status == Status.UNSUPPORTED) else Fit(2, False)


def _can_take(text: str, function: Function) -> bool:
    with suppress(UsageError):
        return bool(parse(text, function))
    return False
