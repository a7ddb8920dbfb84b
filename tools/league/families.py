"""The league's figures, family by family."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from truetail.model.catalogue import by_family, find
from truetail.model.function import EVERYDAY
from truetail.reporting.standings import Standing, Standings
from truetail.results.record import Record
from truetail.results.tallies import Tally, total

_NOT_STATISTICAL = ("elementary", "logistic", "bessel", "hypergeometric", "others", "reductions")
STATISTICAL, MATHEMATICAL = "Statistical functions", "Elementary and special functions, and sums"


@dataclass(frozen=True)
class Family:
    label: str
    functions: Sequence[str]

    def offered_by(self, standing: Standing) -> list[str]:
        return [name for name in self.functions if name in standing.functions]


def families(record: Record, standings: Sequence[Standing]) -> list[Family]:
    """Those of which any of these subjects offers a function."""
    offered = (name for name in record.functions if any(name in standing.functions for standing in standings))
    return [Family(label, own) if own[1:] else Family(own[0], own) for label, own in by_family(offered).items()]


def by_field(standings: Standings) -> dict[str, list[list[Standing]]]:
    """The two fields are ranked apart, so that a language's `exp` and `sin` do not lift its statistics library."""
    fields: dict[str, list[str]] = {}
    for name in standings.record.functions:
        fields.setdefault(MATHEMATICAL if find(name).family in _NOT_STATISTICAL else STATISTICAL, []).append(name)
    return {title: standings.divisions(functions) for title, functions in fields.items()}


def everywhere(record: Record, subject: str, functions: Iterable[str]) -> Tally:
    return total(tally for function in functions for tally in record.select(subject, function))


def everyday(record: Record, subject: str, functions: Iterable[str]) -> Tally:
    return total(tally for function in functions for tally in record.select(subject, function, EVERYDAY))
