"""Imported by the process from which forking.py forks the command: what the command would import or read each time."""

import gc
from importlib import import_module
from pathlib import Path

import truetail
from truetail.model.catalogue import catalogue
from truetail.reporting.page import document
from truetail.subjects import registry
from truetail.truth import shipped

LIBRARIES = ("click", "forking", "rich.console", "rich.table", "scipy.spatial", "scipy.stats")
# The command's consoles read the environment when they are made, and pytest rewrites a plug-in as it loads it.
LEFT_OUT = {"__main__", "cli", "pytest_plugin"}

root = Path(truetail.__file__).parent
for library in LIBRARIES:
    import_module(library)
for path in sorted(root.rglob("*.py")):
    parts = path.relative_to(root).with_suffix("").parts
    if LEFT_OUT.isdisjoint(parts) and (path.parent / "__init__.py").exists():
        import_module(".".join(("truetail", *parts)).removesuffix(".__init__"))
for function in catalogue().values():
    table = shipped.table(function)
    _ = table.rows, table.truths  # made on first use
for name in registry.names():
    registry.module(name)
document.plotly()
gc.freeze()  # or each fork would copy every page of memory in its first collection
