"""What was found in a library, as a truetail.toml to edit."""

import json
import os
import re
from pathlib import Path

from truetail.model.dtype import FLOAT64
from truetail.subjects.callables.spelling import split
from truetail.subjects.model import Settings, Subject


def as_toml(subject: Subject, settings: Settings, folder: Path) -> tuple[str, str]:
    """The subject's name in a file for this folder, and the file's text. JSON's strings are TOML's too."""
    scheme, _, rest = subject.spelling.partition(":")
    source, _ = split(rest, Path.cwd())
    name = re.sub(r"\W", "_", re.sub(r"\.(py|so)\b.*", "", Path(source).name), flags=re.ASCII)
    if os.path.isfile(source) and not os.path.isabs(source):  # it will be sought from the file's folder
        source = os.path.join(os.curdir, os.path.relpath(source, folder))
    lines = [] if settings.dtype == FLOAT64 else [f'dtype = "{settings.dtype.name}"', ""]
    lines += [f"[subjects.{name}]", f"spelling = {_quoted(f'{scheme}:{source}')}", "", f"[subjects.{name}.functions]"]
    for function, call in subject.calls.items():
        unfit = bool(subject.found and function in subject.found.unfit)
        doubt = "  # by its name alone: its values do not match" * unfit
        lines.append(f"{_quoted(function)} = {_quoted(call)}{doubt}")
    return name, "\n".join([*lines, ""])


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)
