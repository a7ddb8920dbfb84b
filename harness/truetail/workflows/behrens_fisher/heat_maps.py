"""Heat maps of the size error of Welch's test."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.colors import SymLogNorm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from truetail.files import replacing
from truetail.running.runner import Progress
from truetail.workflows.behrens_fisher.size import Experiment


class Axis(NamedTuple):
    label: str
    values: Sequence[float]
    ticks: Sequence[float]


_SIZES, _SIZE_TICKS = (*range(2, 13), 14, 16, 18, 20, 23, 26, 30, 35, 40, 50, 60), (2, 3, 5, 10, 20, 50)
N1, N2 = Axis("first sample size n₁", _SIZES, _SIZE_TICKS), Axis("second sample size n₂", _SIZES, _SIZE_TICKS)
RATIO = Axis("variance ratio σ₁²/σ₂²", [2 ** (k / 2) for k in range(-12, 13)], [4.0**k for k in range(-3, 4)])

Maps = dict[str, Callable[[float, float], Experiment]]
"""The six maps of a picture by their titles, each with the experiment at a point (x, y)."""
BY_SAMPLES: Maps = {f"σ₁²/σ₂² = {v}": partial(Experiment, variance_ratio=v) for v in (1, 2, 4, 8, 16, 64)}
BY_RATIO: Maps = {
    f"n₂ = {m if m > 1 else ''}n₁": partial(lambda m, ratio, n1: Experiment(n1, m * n1, ratio), m)
    for m in (1, 2, 3, 5, 10, 20)
}


def write_heat_maps(folder: Path, alpha: float, progress: Progress) -> list[Path]:
    paths = [folder / "size-by-samples.png", folder / "size-by-ratio.png"]
    with progress("Heat maps", len(BY_SAMPLES) + len(BY_RATIO)) as advance:
        for path, picture in zip(paths, [(N1, N2, BY_SAMPLES), (RATIO, N1, BY_RATIO)], strict=True):
            with replacing(path) as stream:
                draw(*picture, alpha, advance).savefig(stream.buffer, format="png", dpi=110)
    return paths


def draw(x: Axis, y: Axis, maps: Maps, alpha: float, advance: Callable[[float], None]) -> Figure:
    """Each map shows real size − alpha, as a percentage of alpha."""
    figure = Figure(figsize=(12.5, 8.2), layout="constrained")
    figure.suptitle(f"Size error of Welch's two-sided test at alpha = {alpha:g}", fontsize="x-large")
    panels = figure.subplots(2, 3, gridspec_kw={"hspace": 0.06, "wspace": 0.04})
    for axes, (title, experiment) in zip(panels.flat, maps.items(), strict=True):
        sizes = np.array([[experiment(across, up).rejection_rate(alpha) for across in x.values] for up in y.values])
        places, error = (np.log(x.values), np.log(y.values)), 100 * (sizes / alpha - 1)
        # Most errors are under 1% and a few are over 100%, so a linear scale would show only the few.
        mesh = axes.pcolormesh(*places, error, shading="nearest", cmap="RdBu_r", norm=SymLogNorm(1, 0.6, -100, 100))
        if error.min() < 0 < error.max():
            axes.contour(*places, error, levels=[0], colors="black", linewidths=1.4)
        axes.set(title=title, xlabel=x.label, ylabel=y.label)
        for side, axis in ((axes.xaxis, x), (axes.yaxis, y)):
            side.set_ticks(np.log(axis.ticks), labels=[str(Fraction(tick)) for tick in axis.ticks])
        advance(1)
    ticks = [-100, -30, -10, -3, -1, 0, 1, 3, 10, 30, 100]
    bar = figure.colorbar(mesh, ax=panels, extend="max", aspect=35, pad=0.02)
    bar.set_ticks(ticks, labels=[f"{tick:+}%".replace("-", "−") if tick else "0" for tick in ticks])
    bar.minorticks_off()
    bar.set_label("(real size − alpha) / alpha: red rejects too often, blue too seldom")
    zero = Line2D([], [], color="black", label="zero contour: the real size equals alpha")
    figure.legend(handles=[zero], loc="outside lower center", frameon=False)
    return figure
