"""Value against time."""

from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from benchmarks.common import Row
from benchmarks.peers.contest import Result

STYLES = {
    "riskroute": ("#0072B2", "o"),
    "PyVRP": ("#D55E00", "s"),
    "OR-Tools": ("#009E73", "^"),
    "prc": ("#555555", "D"),
}


def draw(row: Row, curves: dict[str, list[Result]], path: Path) -> None:
    figure = Figure(figsize=(7.5, 4.5), dpi=130, layout="constrained")
    axes = figure.subplots()
    axes.axhline(row.best_known, color="black", linewidth=0.8, linestyle="--", label="best known")
    for name, results in curves.items():
        colour, marker = STYLES[name]
        seconds, values = zip(*sorted((each.seconds, each.value) for each in results), strict=True)
        axes.plot(seconds, values, color=colour, marker=marker, label=name)
        if len(results) == 1:
            axes.axhline(values[0], color=colour, linewidth=0.8, linestyle=":")
    axes.set(xscale="log", xlabel="seconds on two cores (each point is a run of its own)")
    axes.set(ylabel="expected value, with independent losses")
    axes.set_title(f"{row.sites:,} sites ({row.instance}), drone value {row.theta:g}", loc="left")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_major_formatter(FormatStrFormatter("%g"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    figure.legend(loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(path)
