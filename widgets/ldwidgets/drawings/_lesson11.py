"""Drawings for lesson 11: halfspace depth, power laws, and the refined depth."""

from collections.abc import Sequence

import numpy as np
from scipy.stats import genpareto

import ldtools as ld
from ldtools._core import polygons
from ldtools._core.types import Floats
from ldtools._core.warn import silenced
from ldtools.plot import COLORS
from ldwidgets.drawings._registry import drawing
from ldwidgets.drawings._tail_marks import GREEN, cross, point_at, strips

_PLANE = {"aspect": "equal", "xlabel": "$x_1$", "ylabel": "$x_2$"}


@drawing("11.question")
def _question(data: Floats, new: Floats) -> None:
    (ax,) = ld.plot.panels("Two new points")
    ld.plot.points(data, ax=ax).set(xlim=(-15, 35), ylim=(-8, 12), **_PLANE)
    for name, point in zip("AB", new, strict=True):
        cross(ax, point, name)


@drawing("11.halfspace")
def _halfspace(data: Floats, x: Floats) -> None:
    angles = np.linspace(0, 2 * np.pi, 3600)
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    beyond = (data - x) @ directions.T >= 0
    counts = beyond.sum(axis=0)
    best = int(counts.argmin())
    turns = [(best + step) % len(angles) for step in (-1100, -550, 0)]
    names = ["One line", "Turned", "Emptiest found"]
    titles = [f"{name}: {counts[turn]} points" for name, turn in zip(names, turns, strict=True)]
    for turn, ax in zip(turns, ld.plot.panels(*titles, height=2.9), strict=True):
        ahead, along = directions[turn], directions[turn, ::-1] * [-30, 30]
        side = x + np.array([along, -along, 30 * ahead - along, 30 * ahead + along])
        ax.fill(*side.T, facecolor=(GREEN, 0.12), edgecolor=COLORS["marker"], linewidth=1.5)
        ld.plot.points(data, ax=ax, ms=1.5)
        ld.plot.points(data[beyond[:, turn]], ax=ax, color=GREEN, ms=3)
        ax.annotate("", x + 2.6 * ahead, tuple(x), arrowprops={"arrowstyle": "-|>", "lw": 2})
        ax.annotate("$u$", x + 3.2 * ahead, fontsize=14, ha="center", va="center")
        cross(ax, x, "")
        ax.set(xlim=(-6, 7), ylim=(-4.5, 5), **_PLANE)


@drawing("11.contours")
def _contours(law: ld.distributions.Distribution, data: Floats) -> None:
    odds = (50, 500, 5000)
    panels = ld.plot.panels(*[f"level 1/{each:,}" for each in odds], height=2.8)
    for each, ax in zip(odds, panels, strict=True):
        regions = {
            "true": law.depth_region(1 / each),
            "empirical": ld.halfspace_region(data, 1 / each),
        }
        ld.plot.depth_contours(regions, ax=ld.plot.points(data, ax=ax, ms=1))
        ax.set(xlim=(-22, 22), ylim=(-12, 12), **_PLANE)
    entries = ax.get_legend_handles_labels()
    ax.figure.legend(*entries, loc="outside lower center", ncols=2, fontsize=11, frameon=False)


@drawing("11.power_law")
def _power_law(distances: Floats, k: int) -> None:
    ordered, n = np.sort(distances)[::-1], len(distances)
    threshold, shares = ordered[k], np.arange(1, n + 1) / n
    logs = np.log(ordered[:k] / threshold)
    gamma = logs.mean()
    left, right = ld.plot.panels("The tail is nearly straight", f"The {k} log-ratios", height=3.7)
    left.loglog(ordered[k:], shares[k:], ".", color=COLORS["data"])
    left.loglog(ordered[:k], shares[:k], ".", color=COLORS["sample"])
    ends = np.array([threshold, 30])
    left.loglog(ends, k / n * (ends / threshold) ** (-1 / gamma), color="black", linewidth=1)
    left.axvline(threshold, color=COLORS["marker"])
    left.text(1.05 * threshold, 0.5, "threshold $b$", color=COLORS["marker"], fontsize=11)
    left.text(1.6 * threshold, 0.05, f"the $k$ = {k} farthest", color=COLORS["sample"], fontsize=11)
    left.text(17, 1.6e-3, r"slope $-1/\gamma$", fontsize=11)
    left.annotate("", (ordered[0], 1 / n), (threshold, 1 / n), arrowprops={"arrowstyle": "<->"})
    left.text(1.1 * threshold, 0.55 / n, "one log-ratio", fontsize=11)
    left.set(xlim=(1, 40), ylim=(2e-4, 1), xlabel="distance $r$", ylabel="share farther out")
    left.set_xticks([1, 3, 10, 30], ["1", "3", "10", "30"])

    t = np.linspace(0, 1.15 * logs.max(), 100)
    right.hist(logs, bins=7, range=(0, t[-1]), density=True, color=COLORS["sample"], alpha=0.5)
    right.plot(t, np.exp(-t / gamma) / gamma, color="black", label="an exponential density")
    right.axvline(gamma, color=COLORS["marker"], label="their mean")
    right.set(xlabel=r"log-ratio, $\log(r/b)$", ylabel="density")
    right.legend(fontsize=11, frameon=False)


@drawing("11.choice_of_k")
def _choice_of_k(data: Floats) -> None:
    (ax,) = ld.plot.panels("Hill's estimate at each k", height=3)
    ld.plot.tail_index(ld.tail_index(data), ax=ax)
    # The library never chooses so large a k, so its own curve stops before the bias shows.
    logs = np.log(np.sort(np.linalg.norm(data - ld.tukey_median(data), axis=1))[::-1])
    ks = np.arange(5, int(0.85 * len(data)))
    hill = np.cumsum(logs)[ks - 1] / ks - logs[ks]
    ax.plot(ks, hill, color=COLORS["sample"])
    point_at(ax, "the body of the law", (ks[-60], hill[-60]), (75, 0.7))
    ax.set(xlim=(None, ks[-1]), ylim=(0, 0.8))


@drawing("11.magnify")
def _magnify(data: Floats, point: Floats, k: int) -> None:
    center = ld.tukey_median(data)
    core = ld.halfspace_region(data, (k + 1) / len(data)) - center
    rho = polygons.gauge(core, (point - center)[None])[0]
    edge = center + (point - center) / rho
    (ax,) = ld.plot.panels("Magnify the core until it reaches A", height=4)
    ld.plot.points(data, ax=ax, ms=1.5, alpha=0.5)
    ax.fill(*(center + core).T, facecolor=(GREEN, 0.25), edgecolor=GREEN, linewidth=2, zorder=3)
    for factor, style in [((1 + rho) / 2, ":"), (rho, "-")]:
        copy = center + factor * core
        ax.fill(*copy.T, fill=False, edgecolor=COLORS["sample"], linewidth=2, linestyle=style)
    ax.plot(*np.array([center, edge, point]).T, "o-", color="black", markersize=5, zorder=5)
    cross(ax, point, "A")
    point_at(ax, "centre", center, (-7.5, 2.6))
    point_at(ax, "the core: depth $k/n$ at its edge", center + core[core[:, 1].argmin()], (-12, -7))
    point_at(ax, "the edge", edge, (0.8, -4))
    ax.text(5, -7, rf"A is $\rho$ = {rho:.1f} times" "\nas far as the edge", fontsize=11)
    ax.text(0, 5.7, rf"the core, magnified {rho:.1f} times", color=COLORS["sample"], fontsize=11)
    ax.set(xlim=(-12.5, 13.5), ylim=(-7.7, 7), **_PLANE)


@drawing("11.errors")
def _errors(ratios: Floats) -> None:
    (ax,) = ld.plot.panels(f"{len(ratios)} samples; the bar is the median", height=3.2)
    ax.axhspan(1 / 2, 2, color="#e8e8e8")
    strips(ax, dict(zip("AB", ratios.T, strict=True)))
    ax.set(yscale="log", ylabel="estimate / truth")
    ax.set_yticks([0.1, 0.5, 1, 2, 10], ["1/10", "1/2", "1", "2", "10"])
    ax.minorticks_off()


@drawing("11.three_tails")
def _three_tails() -> None:
    (ax,) = ld.plot.panels("Three kinds of tail", height=3.2)
    excess = np.linspace(0, 9, 600)
    kinds = [
        (1 / 3, "heavy: a power", (5.6, 0.06), COLORS["sample"]),
        (0, "light", (6.6, 2e-3), COLORS["population"]),
        (-1 / 4, "it ends", (0.7, 3e-4), GREEN),
    ]
    for gamma, name, place, color in kinds:
        ax.semilogy(excess, genpareto.sf(excess, gamma), color=color, linewidth=2.5)
        sign = "<=>"[int(np.sign(gamma)) + 1]
        ax.text(*place, rf"$\gamma {sign} 0$, {name}", color=color, fontsize=11)
    ax.set(xlabel="how far beyond the threshold, $(x - b)/a$", ylabel="share of the tail beyond")
    ax.set(xlim=(0, 9), ylim=(1e-4, 1))


@drawing("11.normal_fits")
def _normal_fits(samples: Sequence[Floats]) -> None:
    x, normal, tails = np.linspace(2, 5, 61), ld.distributions.normal(), ("general", "auto")
    for tail, ax in zip(tails, ld.plot.panels(*tails, height=3.7), strict=True):
        with silenced():  # The picture shows the failures that the fits warn of.
            fits = [ld.fit_refined_depth(sample, tail=tail) for sample in samples]
        depths = np.array([fit.depth([*x, 4]) for fit in fits])
        ratios = depths[:, -1] / normal.depth(4)
        lines = ax.plot(x, depths[:, :-1].T, color=COLORS["sample"], linewidth=1, alpha=0.5)
        lines[0].set_label("one sample's fit")
        ld.plot.depth_curves(x, {"true": normal.depth(x)}, ax=ax)
        ax.axvline(4, color=COLORS["guide"], linestyle=":")
        shares = f"zero in {np.mean(ratios == 0):.0%}, too high in {np.mean(ratios > 1):.0%}"
        ax.set(
            title=f'tail="{tail}"\nat $x$ = 4: {shares}', xlabel="$x$", ylim=(1e-7, 0.1), xmargin=0
        )
    ax.legend(fontsize=11, loc="lower left")


@drawing("11.average")
def _average(sample: Floats, k: int) -> None:
    threshold, *top = np.sort(sample)[-k - 1 :]
    gammas, scales = np.meshgrid(np.linspace(-0.8, 0.8, 41), np.geomspace(0.1, 2, 41))
    tails = genpareto(gammas.reshape(-1, 1), loc=threshold, scale=scales.reshape(-1, 1))
    weights = tails.pdf(top).prod(axis=1)
    weights /= weights.sum()
    x = np.linspace(threshold, 6, 200)
    curves = k / len(sample) * tails.sf(x)
    likely = np.random.default_rng(0).choice(len(weights), 40, p=weights)

    (ax,) = ld.plot.panels("Forty tails that all fit one normal sample")
    ax.plot(x, curves[likely].T, color="0.7", linewidth=1)
    ld.plot.depth_curves(x, {"true": ld.distributions.normal().depth(x)}, ax=ax)
    ax.plot(x, weights @ curves, color=COLORS["sample"], linewidth=3, label="weighted average")
    ax.plot(top, np.arange(k, 0, -1) / len(sample), ".", color=GREEN, label="data", zorder=6)
    ax.set(xlabel="$x$", ylim=(1e-7, 0.2), xmargin=0)
    ax.legend(fontsize=11, loc="upper right", ncols=3, frameon=False, columnspacing=0.8)
