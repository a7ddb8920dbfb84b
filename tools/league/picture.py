"""A division, as everyday digits by family beside the share that passes everywhere."""

import io
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from PIL import Image

from tools.league.families import Family, everyday, families
from tools.league.notes import why_old
from truetail.reporting.page import grid
from truetail.reporting.standings import Standing
from truetail.results.figures import floored, percent
from truetail.results.record import Record

_INK, _SOFT, _BAR = "#14181f", "#566070", "#2d7f66"


def png(record: Record, division: Sequence[Standing]) -> bytes:
    columns = families(record, division)
    widths = max(0.45 * len(columns), 4.6), 2.7
    figure = Figure(figsize=(sum(widths) + 2.6, 0.3 * len(division) + 2.3), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True, width_ratios=widths)
    _matrix(left, record, division, columns)
    _shares(right, division)
    left.set_title("Worst correct digits on everyday inputs", loc="left", fontsize=11, weight="bold", color=_INK)
    title = f"Pass at {record.standard.digits:g} digits, all regions"
    right.set_title(title, loc="left", fontsize=11, weight="bold", color=_INK)
    for axes in (left, right):
        axes.spines[:].set_visible(False)
        axes.tick_params(length=0, labelsize=9, labelcolor=_INK)
    content = io.BytesIO()
    figure.savefig(content, format="png", dpi=110)
    small = io.BytesIO()
    Image.open(content).convert("RGB").quantize(128).save(small, "png", optimize=True)
    return small.getvalue()


def _matrix(axes: Axes, record: Record, division: Sequence[Standing], columns: Sequence[Family]) -> None:
    steps, digits = grid.SHADE_STEPS[record.standard.dtype.name], np.full((len(division), len(columns)), np.nan)
    for row, standing in enumerate(division):
        for column, family in enumerate(columns):
            cell = everyday(record, standing.name, family.offered_by(standing))
            if cell.worst is not None:
                digits[row, column] = worst = cell.worst.digits or 0
                label = floored(worst, 0) + "*" * cell.worst.excused + "†" * (cell.graded < cell.cases)
                colour = "white" if worst < steps[3] else _INK
                axes.text(column + 0.5, row + 0.52, label, ha="center", va="center", fontsize=9, color=colour)
    colours = ListedColormap(list(grid.SHADES)).with_extremes(bad="#f6f7f9")
    axes.pcolormesh(digits, cmap=colours, norm=BoundaryNorm([*steps, 17], colours.N), edgecolors="white", linewidth=1)
    labels = [family.label for family in columns]
    axes.set_xticks(np.arange(len(labels)) + 0.5, labels, rotation=45, ha="right", rotation_mode="anchor")
    versions = {s.name: s.version + " (old)" * bool(why_old(s.name, s.version)) for s in record.subjects}
    axes.set_yticks(np.arange(len(division)) + 0.5, [f"{one.name} {versions[one.name]}".strip() for one in division])
    axes.set_ylim(len(division), 0)
    key = "blank: not offered    *: within the allowance    †: some inputs unsupported"
    axes.set_xlabel(f"over those of a family's functions that the subject offers\n{key}", size=8, color=_SOFT)


def _shares(axes: Axes, division: Sequence[Standing]) -> None:
    rows = np.arange(len(division)) + 0.5
    axes.barh(rows, 100, height=0.62, color="#e7eaee")
    axes.barh(
        rows, [100 * standing.overall.passed / standing.overall.cases for standing in division], height=0.62, color=_BAR
    )
    for row, standing in zip(rows, division, strict=True):
        label = percent(standing.overall.passed, standing.overall.cases)
        axes.text(128, row, label, ha="right", va="center", fontsize=9, color=_INK)
    axes.set_xlim(0, 130)
    axes.set_xticks([0, 50, 100], ["0", "50", "100%"])
    axes.set_xlabel(
        "of the cases of its own functions.\nThe order is by wins in pairs, on\nthe requests that both support.",
        size=8,
        color=_SOFT,
        loc="left",
    )
