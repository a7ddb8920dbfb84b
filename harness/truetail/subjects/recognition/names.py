"""From a name in a library to the functions that it may stand for, and the calls to try."""

import fnmatch
import os
import re
from collections.abc import Iterator
from itertools import permutations, product
from typing import NamedTuple

from truetail.model.catalogue import catalogue
from truetail.model.function import Function
from truetail.model.naming import other_calls, other_names, prefix_of
from truetail.subjects.callables.expression import Call, parse

MOST_PERMUTED = 4
"""With more arguments than this, only our own order is tried."""
_ENDINGS = {
    "pdf": ("density",),
    "pmf": ("pdf",),
    "logpmf": ("logpdf",),
    "sf": ("ccdf", "survival"),
    "ppf": ("quantile", "icdf", "invcdf", "cdfinv"),
}
"""Other words for the functions of a distribution."""
_NAMESAKES = re.compile(
    r"[dpq][tf]|sd|average|polygamma|t_?test\w*|(n?b|p)dtrik|gsl_stats_\w+|gsl_sf_(gamma_inc|bessel_[ijky][01n](_scaled)?)"
    r"|scipy\.stats:(exp|log|power|\w+\.mean)|mpmath:(psi|qgamma|betainc|gammainc|sinc)"
)
"""Names that sound libraries also give to something else, or to a function that takes other arguments."""


class Candidate(NamedTuple):
    function: Function
    call: str
    stated: bool = False
    """Whether a family lists this very call, as a convention of some library."""

    @property
    def parsed(self) -> Call:
        return parse(self.call, self.function)


def key(name: str) -> str:
    """What the usual variations of a name have in common, as with `log_gamma` and `LnGamma`, or `arcsin` and `asin`."""
    plain = re.sub(r"[\W_]", "", name).lower().replace("inverse", "inv")
    return re.sub(r"^arc?(?=sin|cos|tan)", "a", re.sub(r"^log(?!\d+$)", "ln", plain))


def orders(function: Function) -> Iterator[tuple[str, ...]]:
    """Of its arguments, with our own first."""
    names = function.argument_names
    return permutations(names) if len(names) <= MOST_PERMUTED else iter([names])


def calls_of(symbol: str, function: Function) -> Iterator[Candidate]:
    """With the arguments in each order. A distribution may also want its standard scale, or location and scale."""
    written = [f"{symbol}({', '.join(order)})" for order in orders(function)]
    yield from (Candidate(function, call) for call in (symbol, *written[1:]))
    for more in (", 1.0)", ", 0.0, 1.0)") if function.distribution else ():
        yield Candidate(function, written[0][:-1] + more)


class Names:
    """The names that we know, with our own first. They may have the library's name before them, as `gsl_log1p` has."""

    def __init__(self, source: str) -> None:
        self._source, library = source, re.sub(r"^lib|\..*", "", os.path.basename(source))
        self._prefix = re.compile(rf"^(gsl_sf|{re.escape(library)})_", re.IGNORECASE)
        self._meanings: dict[str, dict[tuple[str, str], None]] = {}
        for name, function, arguments in _known():
            self._meanings.setdefault(key(name), {})[function, arguments] = None
        self._ranks = {name: rank for rank, name in enumerate(self._meanings)}

    def key(self, symbol: str) -> str | None:
        """None if the name is unknown."""
        forms = (key(symbol), key(self._prefix.sub("", symbol)))
        return next((form for form in forms if form in self._meanings), None)

    def of_float(self, symbol: str) -> str | None:
        """The name for doubles, if this is one like C's `expf`."""
        return symbol[:-1] if symbol.endswith("f") and self.key(symbol[:-1]) and not self.key(symbol) else None

    def is_namesake(self, symbol: str) -> bool:
        return any(_NAMESAKES.fullmatch(name) for name in (symbol, f"{self._source}:{symbol}"))

    def rank(self, symbol: str) -> int:
        return self._ranks[self.key(symbol) or ""]

    def candidates(self, symbol: str, name: str) -> list[Candidate]:
        """The calls of `symbol` if it means what `name` does."""
        found: list[Candidate] = []
        for function, arguments in self._meanings.get(self.key(name) or "", ()):
            if arguments:
                found.append(Candidate(catalogue()[function], symbol + arguments.replace(",", ", "), stated=True))
            else:
                found += calls_of(symbol, catalogue()[function])
        return found


def _known() -> Iterator[tuple[str, str, str]]:
    """A name, the function that it may stand for, and what follows the name in a call, if that is stated."""
    others = other_names()
    yield from ((name, name, "") for name in catalogue())
    for ours, names in others.items():
        # Those in capitals are a spreadsheet's, which take flags that no library does.
        yield from ((name, ours, "") for name in names if ours in catalogue() and not name.isupper())
    for ours, calls in other_calls().items():
        yield from ((name, ours, bracket + rest) for name, bracket, rest in (call.partition("(") for call in calls))
    for ours in fnmatch.filter(catalogue(), "*.*"):
        stem, _, ending = ours.rpartition(".")
        stems, endings = (stem, *others.get(f"{prefix_of(ours)}*", ())), (ending, *_ENDINGS.get(ending, ()))
        for pair in product(stems, endings) if catalogue()[ours].distribution else ():
            yield from (("_".join(words), ours, "") for words in permutations(pair))
