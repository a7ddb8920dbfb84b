"""PNG and SVG pictures of errors: curves, heat maps, and before beside after."""

import io
from collections.abc import Mapping
from pathlib import Path

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from truetail.errors import UsageError
from truetail.files import replacing
from truetail.inputs.grid import Axis, Grid
from truetail.model.batch import Batch
from truetail.model.catalogue import find
from truetail.model.dtype import Dtype
from truetail.model.function import Floats
from truetail.numerals import format_number
from truetail.results.baseline import Baseline
from truetail.results.comparison import Comparison
from truetail.results.harm import representative
from truetail.text import plain

_FLOOR = 0.01  # ulps: an exact answer has to be somewhere on a logarithmic scale
_BINS = 100
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")  # Okabe and Ito's
_WORSE, _BETTER, _SAME = "#c0273d", "#009e73", "#aab0b8"


def file_format(path: Path) -> str:
    if (suffix := path.suffix.lower()) not in (".png", ".svg"):
        raise UsageError(f"--out {path} must end in .png or .svg")
    return suffix[1:]


def save(figure: Figure, path: Path) -> None:
    drawn, kind = io.BytesIO(), file_format(path)
    with matplotlib.rc_context({"svg.hashsalt": "truetail"}):  # so that the same picture is the same file
        figure.savefig(drawn, format=kind, dpi=130, metadata={"Date": None} if kind == "svg" else None)
    with replacing(path) as stream:
        stream.buffer.write(drawn.getvalue())


def curves(grid: Grid, ulps: Mapping[str, Floats], envelope: tuple[Floats, Floats], dtype: Dtype) -> Figure:
    """A dot for each answer, and a line through the worst of each stretch."""
    figure, [axis], top = Figure((9, 5), layout="constrained"), grid.axes, 2.0**dtype.bits
    panel, places = figure.subplots(), axis.values
    _scale(panel, "x", axis)
    panel.set(yscale="log", ylabel="error in ulps")
    allowed = np.clip(envelope[1], _FLOOR, top)
    panel.fill_between(envelope[0], _FLOOR / 2, allowed, color="#e3e6ea", label="allowance for conditioning")
    panel.axhline(0.5, color="#555", linestyle=":", linewidth=1, label="correct rounding")
    stretches, highest = np.array_split(np.arange(len(places)), min(_BINS, len(places))), 10.0
    for number, (name, errors) in enumerate(ulps.items()):
        colour, held = _COLOURS[number % len(_COLOURS)], np.clip(errors, _FLOOR, top)
        panel.plot(places, held, ".", color=colour, markersize=2, alpha=0.3, rasterized=True)
        peaks = [rows[np.argmax(np.nan_to_num(held[rows]))] for rows in stretches]
        label = f"{_text(name)}: {_worst(errors, top)}"
        panel.plot(places[peaks], held[peaks], "-" if number < len(_COLOURS) else "--", color=colour, label=label)
        highest = float(np.fmax.reduce(held, initial=highest))
    if highest == top:
        panel.axhline(top, color=_WORSE, linestyle=":", linewidth=1, label="no correct digit, or no answer")
    panel.set_ylim(_FLOOR / 2, 3 * max(highest, min(np.fmax.reduce(allowed, initial=0), 100 * highest)))
    panel.spines[["top", "right"]].set_visible(False)
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    figure.suptitle(_title(grid))
    return figure


def heat_maps(grid: Grid, ulps: Mapping[str, Floats], dtype: Dtype) -> Figure:
    """All on one scale. Grey is what was not graded."""
    columns, top = len(ulps) if len(ulps) <= 3 else 2 if len(ulps) == 4 else 3, 2.0**dtype.bits
    rows, (across, up) = -(-len(ulps) // columns), grid.axes
    figure = Figure((1.4 + 4.4 * columns, 0.6 + 4 * rows), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False).ravel()
    highest = np.fmax.reduce(np.concatenate(list(ulps.values())), initial=10)
    norm, colours = LogNorm(0.5, min(highest, top)), matplotlib.colormaps["magma_r"].with_extremes(bad=_SAME)
    for panel, (name, errors) in zip(panels, ulps.items(), strict=False):
        _scale(panel, "x", across)
        _scale(panel, "y", up)
        cells = np.clip(errors, 0.5, top).reshape(len(across.values), len(up.values)).T
        mesh = panel.pcolormesh(across.edges, up.edges, cells, norm=norm, cmap=colours, rasterized=True)
        panel.set_title(f"{_text(name)}\n{_worst(errors, top)}", fontsize="medium")
    for panel in panels[len(ulps) :]:
        panel.set_visible(False)
    unknown = any(np.isnan(errors).any() for errors in ulps.values())
    figure.colorbar(mesh, ax=panels.tolist(), label="error in ulps" + " (grey: not graded)" * unknown)
    figure.suptitle(_title(grid))
    return figure


def before_and_after(function: str, comparison: Comparison, old: Baseline, new: Baseline) -> Figure:
    """The digits of each case against each argument. Without the cases, the figures that changed."""
    every = dict.fromkeys(comparison.better, _BETTER) | dict.fromkeys(comparison.worse, _WORSE)
    colours = {change: colour for change, colour in every.items() if change.function == function}
    if not (old.cells and new.cells):
        figure = Figure((8, 1.5 + 0.35 * len(colours)), layout="constrained")
        panel = figure.subplots()
        for row, (change, colour) in enumerate(colours.items()):
            panel.plot([change.old.digits, change.new.digits], [row, row], "o-", color=colour, markevery=[1])
        panel.set_yticks(range(len(colours)), [_text(f"{change.region}, {change.what}") for change in colours])
        panel.set(xlim=(-0.5, 16.5), xlabel="correct digits; the dot is after")
    else:
        figure = _cases(function, {change.request: colour for change, colour in colours.items()}, old, new)
    figure.suptitle(_text(f"{comparison.subject} {function}: red is worse, green better".strip()))
    return figure


def _cases(function: str, colours: Mapping[str, str], old: Baseline, new: Baseline) -> Figure:
    sides = {"before": old.by_request(), "after": new.by_request()}
    shared = (line for line in sides["after"] if line in sides["before"] and line.startswith(f"{function} "))
    lines = sorted(shared, key=lambda line: line in colours)  # the changes are drawn last
    batch = Batch.parse(find(function), lines)
    figure = Figure((max(8, 3.6 * len(batch.columns)), 6), layout="constrained")
    panels = figure.subplots(2, len(batch.columns), sharex="col", sharey=True, squeeze=False)
    for column, (name, values) in enumerate(zip(batch.function.argument_names, batch.columns, strict=True)):
        # By rank, since cases range from the subnormals to infinity.
        distinct, ranks = np.unique(representative(values), return_inverse=True)
        for panel, (side, entries) in zip(panels[:, column], sides.items(), strict=True):
            digits = [entries[line].digits for line in lines]
            panel.scatter(ranks, digits, s=7, c=[colours.get(line, _SAME) for line in lines], rasterized=True)
            panel.set(ylim=(-0.5, 16.5), ylabel=f"{side}: correct digits" * (column == 0))
            panel.set_yticks(range(0, 17, 4))
        ticks = np.unique(np.linspace(0, len(distinct) - 1, 7).astype(int))
        panel.set_xticks(ticks, [f"{value:.3g}" for value in distinct[ticks]], fontsize="small", rotation=30)
        panel.set_xlabel(_text(f"{name}, in order of size"))
    return figure


def _scale(panel: Axes, which: str, axis: Axis) -> None:
    options = {"linthresh": axis.linear_within} if axis.scale == "symlog" else {}
    getattr(panel, f"set_{which}scale")(axis.scale, **options)
    panel.set(**{f"{which}lim": (axis.edges[0], axis.edges[-1]), f"{which}label": _text(axis.name)})
    if axis.scale in ("symlog", "logit"):  # their locators put a label on each decade
        getattr(panel, f"{which}axis").get_major_locator().set_params(**{"numticks" if options else "nbins": 6})


def _worst(errors: Floats, top: float) -> str:
    worst = np.fmax.reduce(errors, initial=-1)
    size = "no correct digit" if worst >= top else f"{worst:.3g} ulps"
    return "nothing graded" if worst < 0 else f"at worst {size}"


def _title(grid: Grid) -> str:
    fixed = [f"{name} = {format_number(value)}" for name, value in grid.fixed.items()]
    return _text(" at ".join(filter(None, (grid.batch.function.name, ", ".join(fixed)))))


def _text(text: str) -> str:
    """A user's text is neither mathematics nor, by a leading underscore, hidden from a legend."""
    short = plain(text if len(text) <= 60 else f"{text[:59]}…").replace("$", r"\$")
    return f" {short}" if short.startswith("_") else short
