"""The options that the command line and the Python API share, and the objects that they stand for."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from truetail.config import Config
from truetail.errors import UsageError
from truetail.grading.standard import Standard
from truetail.inputs.ranges import Range
from truetail.inputs.selection import Selection, Tell
from truetail.model.dtype import FLOAT32, dtype_named
from truetail.options import several
from truetail.results.baseline import Baseline
from truetail.running.plan import Given, subjects_for
from truetail.running.runner import Engine, Progress, no_progress
from truetail.subjects.model import DEFAULT_TIMEOUT, Settings, Subject


@dataclass(frozen=True)
class Options:
    """Which requests to ask, what to hold the answers to, how to run the subjects, and where the reports go."""

    selection: Selection
    standard: Standard
    settings: Settings
    engine: Engine
    config: Config
    out: Path | None
    command: str = ""
    """The command line, for the reports."""
    tell: Tell = lambda text: None
    """Takes the messages that are no result."""
    exhaustive: bool = False

    @classmethod
    def of(cls, values: Mapping[str, Any], config: Config, progress: Progress = no_progress, **rest: Any) -> "Options":
        """From values under the names of the long options. One that is absent or None takes its default.

        `rest` are the fields that no option sets.
        """
        get = values.get
        asked = get("dtype") if get("dtype") is not None else "float32" if get("float32") else None
        dtype, timeout = dtype_named("float64" if asked is None else asked), get("timeout")
        if get("float32") and dtype != FLOAT32:
            raise UsageError(f"--float32 is short for --dtype float32, so it cannot go with --dtype {dtype.name}")
        if timeout is not None and not 0 < timeout < math.inf:
            raise UsageError(f"--timeout must be a number of seconds above 0, not {timeout:g}")
        functions, regions, where, integer = (several(get(name)) for name in ("function", "region", "where", "integer"))
        cases, out = (None if path is None else Path(path) for path in (get("cases"), get("out")))
        ranges = tuple(map(Range.parse, where))
        selection = Selection(functions, regions, ranges, integer, cases, get("samples"), get("seed"), dtype)
        bar = Standard.of(get("digits"), bool(get("strict")), dtype, get("ulps"))
        standard = replace(bar, flush_subnormals=bool(get("flush_subnormals")))
        settings = Settings(timeout or DEFAULT_TIMEOUT, bool(get("hex")), dtype, dtype_given=asked is not None)
        engine = Engine(get("jobs"), get("scheduler"), progress)
        return cls(selection, standard, settings, engine, config, out, exhaustive=bool(get("exhaustive")), **rest)

    def subjects(self, given: Sequence[Given]) -> list[Subject]:
        """With none given, the bundled subjects that need no other toolchain."""
        return subjects_for(given, self.selection.named(), self.config, self.settings)

    def like(self, baseline: Baseline) -> "Options":
        """With the baseline's dtype, and its flushing. Digits that truetail.toml meant for another are dropped."""
        old, dtype = self.standard, baseline.dtype
        own = Standard.of(old.digits if old.explicit and not old.ulps else None, old.strict, dtype, old.ulps)
        flush = old.flush_subnormals or baseline.flush_subnormals
        standard = replace(old if dtype == old.dtype else own, explicit=old.explicit, flush_subnormals=flush)
        settings = replace(self.settings, dtype=dtype, arrays_of_doubles=baseline.arrays_of_doubles)
        return replace(self, selection=replace(self.selection, dtype=dtype), standard=standard, settings=settings)

    def with_explicit_bar(self, explicit: bool) -> "Options":
        return replace(self, standard=replace(self.standard, explicit=explicit))
