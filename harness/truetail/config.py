"""Named subjects and defaults, from truetail.toml or `[tool.truetail]` in pyproject.toml."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from truetail.errors import UsageError, require_format, unknown
from truetail.options import DIGITS, FLAG, OPTIONS, POSITIVE, RIVALS, SECONDS, TEXT, TEXTS, Kind, whole
from truetail.text import marked_encoding

FORMAT = 1
MAX_BYTES = 2**22
SHORT_NAME = re.compile(r"[^\s=:/\\][^=:/\\]*")


@dataclass(frozen=True)
class FunctionEntry:
    """An entry of `[subjects.NAME.functions]`, as it is written."""

    call: str = ""
    where: tuple[str, ...] = ()
    integer: tuple[str, ...] = ()
    skip: tuple[str, ...] = ()
    digits: float | None = None
    ulps: float | None = None


@dataclass(frozen=True)
class NamedSubject:
    spelling: str
    hex: bool = False
    timeout: float | None = None
    integer: tuple[str, ...] = ()
    functions: tuple[str, ...] = ()
    table: Mapping[str, FunctionEntry] = field(default_factory=dict)
    """`functions` in the form of a table, by name or pattern."""


@dataclass(frozen=True)
class Config:
    path: Path | None = None
    subjects: Mapping[str, NamedSubject] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    """By the long option's name. Repeatable options are tuples of text, and `out` is an absolute Path."""
    references: tuple[Path, ...] = ()

    @property
    def folder(self) -> Path:
        return self.path.parent if self.path else Path.cwd()


_TABLE = Kind("a table", lambda value: isinstance(value, dict), dict)
_OWN_DIGITS = Kind("a number above 0 and at most 16", lambda value: DIGITS.admits(value) and value > 0, float)

# The keys that each table may hold.
_DEFAULTS = {name: kind for name, (kind, _, _) in OPTIONS.items() if name not in ("cases", "scheduler", "verbose")}
_TOP = {**_DEFAULTS, "subjects": _TABLE, "defaults": _TABLE, "format": whole(1)}
_SUBJECT = {"spelling": TEXT, "hex": FLAG, "timeout": SECONDS, "integer": TEXTS, "functions": TEXTS}
_FUNCTION = {"call": TEXT, "where": TEXTS, "integer": TEXTS, "skip": TEXTS, "digits": _OWN_DIGITS, "ulps": POSITIVE}


def load(start: Path | None = None) -> Config:
    """The nearest configuration in `start` (the current folder by default) or above it, or an empty one."""
    try:
        first = (start or Path.cwd()).resolve()
    except OSError as error:
        raise UsageError(f"cannot find the current folder: {error.strerror}") from error
    for folder in (first, *first.parents):
        for path in (folder / "truetail.toml", folder / "pyproject.toml"):
            try:
                if (table := _read(path)) is not None:
                    return _interpret(path, table)
            except UsageError as error:
                raise UsageError(f"{path}: {error}") from None
    return Config()


def _read(path: Path) -> dict[str, Any] | None:
    shared = path.name == "pyproject.toml"
    try:
        if not path.is_file():
            return None
        with path.open("rb") as stream:
            data = stream.read(MAX_BYTES + 1)
    except OSError as error:
        if shared:
            return None
        raise UsageError(f"cannot be read: {error.strerror}") from error
    if len(data) > MAX_BYTES:
        raise UsageError(f"is larger than the limit of {MAX_BYTES:,} bytes")
    try:
        table = tomllib.loads(data.decode(marked_encoding(data)))
    except (ValueError, RecursionError) as error:
        if shared and b"tool.truetail" not in data:
            return None  # a broken pyproject.toml that does not mention truetail is not ours to report
        raise UsageError(f"is not valid TOML: {error}") from error
    tools = table.get("tool")
    if isinstance(tools, dict) and "truetail" in tools and (shared or len(table) == 1):
        return _checked("tool.truetail", tools["truetail"], _TABLE)
    return None if shared else table


def _interpret(path: Path, table: dict[str, Any]) -> Config:
    require_format(_checked("format", table.pop("format", FORMAT), whole(1)), FORMAT)
    defaults = _settings(table, _TOP, "")
    entries, section = defaults.pop("subjects", {}), defaults.pop("defaults", {})
    defaults = _settings(section, _DEFAULTS, "defaults.", earlier=defaults)
    if "out" in defaults:
        defaults["out"] = path.parent / defaults["out"]
    references = tuple(path.parent / name for name in defaults.pop("reference", ()))
    return Config(path, {name: _subject(name, entry) for name, entry in entries.items()}, defaults, references)


def _subject(name: str, entry: Any) -> NamedSubject:
    if not SHORT_NAME.fullmatch(name):
        raise UsageError(f"the subject name {name!r} must not be empty or hold any of = : / \\")
    if not isinstance(entry, dict):
        return NamedSubject(_checked(f"subjects.{name}", entry, TEXT))
    table = entry.pop("functions") if isinstance(entry.get("functions"), dict) else None
    settings = _settings(entry, _SUBJECT, f"subjects.{name}.")
    if table is not None:
        if not table or "functions" in settings:
            raise UsageError(f"subjects.{name}.functions is {'set twice' if table else 'empty'}")
        settings["table"] = _entries(table, f"subjects.{name}.functions")
    if "spelling" not in settings:
        raise UsageError(f'subjects.{name} needs a spelling, such as spelling = "cmd:./port"')
    return NamedSubject(**settings)


def _entries(table: dict[str, Any], place: str) -> dict[str, FunctionEntry]:
    entries: dict[str, FunctionEntry] = {}
    for written, value in table.items():
        # Without its quotes, TOML reads the key t.cdf as a table t that holds cdf.
        split = isinstance(value, dict) and value and "." not in written and _FUNCTION.keys().isdisjoint(value)
        named = {f"{written}.{end}": one for end, one in value.items()} if split else {written: value}
        for name, entry in named.items():
            key = f'{place}."{name}"'
            if name in entries:
                raise UsageError(f"{key} is set twice")
            if not isinstance(entry, dict):
                entry = {"call": _checked(key, entry, TEXT._replace(wanted="a call or a table"))}
            entries[name] = FunctionEntry(**_settings(entry, _FUNCTION, f"{key}."))
    return entries


def _settings(
    table: dict[str, Any], kinds: dict[str, Kind], place: str, earlier: Mapping[str, Any] = {}
) -> dict[str, Any]:
    """The table's checked values, beside the `earlier` ones. A key for a list may be in the singular or the plural."""
    settings = dict(earlier)
    for written, value in table.items():
        forms = (written, written.removesuffix("s"), f"{written}s")
        key = written if written in kinds else next((form for form in forms if kinds.get(form) is TEXTS), None)
        if key is None:
            raise UsageError(f"{place and f'in [{place[:-1]}], '}{unknown('key', written, kinds)}")
        if key in settings:
            raise UsageError(f"{place}{key} is set twice" + f", once as {written}" * (written != key))
        if RIVALS.get(key) in settings:
            raise UsageError(f"{place}{key} and {RIVALS[key]} set the same thing; keep one of them")
        settings[key] = _checked(place + written, value, kinds[key])
    return settings


def _checked(key: str, value: Any, kind: Kind) -> Any:
    if not kind.admits(value):
        raise UsageError(f"{key} must be {kind.wanted}, not {value!r:.60}")
    return kind.convert(value)
