"""What there is to grade: functions, regions and subjects."""

from truetail.model.catalogue import by_family, catalogue, find, in_brief
from truetail.subjects import registry
from truetail.workflows.options import Options

Table = list[tuple[str, ...]]
"""Its headings, and then its rows."""


def tables(what: str | None, options: Options) -> list[Table]:
    """The one that `what` names, or all three. In an overview of every function, the regions are only named."""
    if what:
        return [{"functions": _functions, "regions": _regions, "subjects": _subjects}[what](options)]
    regions = _regions(options)
    if not options.selection.functions:
        names = dict.fromkeys(row[0] for row in regions[1:])
        regions = [("regions; `truetail list regions -f NAME` says what each holds",), (" ".join(names),)]
    return [_functions(options), regions, _subjects(options)]


def _functions(options: Options) -> Table:
    """A row for each function that -f picks; without it, one for each family."""
    chosen = options.selection.chosen()
    if options.selection.functions:
        return [("function", "arguments", "value"), *((f.name, " ".join(f.argument_names), f.summary) for f in chosen)]
    rows: Table = [("family", "functions and (arguments); -f NAME says what each is")]
    for label, members in by_family(function.name for function in chosen).items():
        alike: dict[str, list[str]] = {}
        for name in members:
            alike.setdefault(" ".join(find(name).argument_names), []).append(name)
        rows.append((label, "; ".join(f"{' '.join(names)} ({arguments})" for arguments, names in alike.items())))
    return rows


def _regions(options: Options) -> Table:
    """A region's name has a row for each meaning that some functions give it."""
    owners: dict[str, dict[str, list[str]]] = {}
    for function in options.selection.chosen():
        for region in function.regions:
            owners.setdefault(region.name, {}).setdefault(region.summary, []).append(function.name)
    meanings = ((name, summary, names) for name in owners for summary, names in owners[name].items())
    rows = [(*region, "all" if len(names) == len(catalogue()) else in_brief(names)) for *region, names in meanings]
    return [("region", "requests", "of"), *rows]


def _subjects(options: Options) -> Table:
    rows: Table = [("subject", "runs here", "what it is")]
    wanted = {function.name for function in options.selection.named()}
    for subject in map(registry.describe, registry.names()):
        if not wanted or not subject.functions or wanted & set(subject.functions):
            settings = ",".join(f"{name}={value}" for name, value in subject.options.items())
            lack = subject.missing if subject.broken or not subject.missing else f"needs {subject.missing}"
            about = "\n".join(filter(None, (subject.summary, settings and f"options: {settings}", lack)))
            rows.append((subject.name, "no" if subject.missing else "yes", about))
    return [*rows, *((name, "", entry.spelling) for name, entry in options.config.subjects.items())]
