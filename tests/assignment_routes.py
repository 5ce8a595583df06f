"""For each assignment's question, a sound route to the answer and the obvious call."""

import numpy as np

import ldtools as ld


def strays(parts):
    return np.flatnonzero(ld.local_depth(ld.standardize(parts), tau=0.2) == 0)


def heights(energies):
    ordered = np.sort(energies)
    sides = np.split(ordered, [np.argmax(np.diff(ordered)[400:-400]) + 401])
    spreads = [np.subtract(*np.quantile(side, [0.75, 0.25])) for side in sides]
    return [
        ld.depth_density(energies, np.median(side), tau=0.6 * spread)[0]
        for side, spread in zip(sides, spreads, strict=True)
    ]


def heights_at_one_tau(energies):
    density, is_left = ld.level_set_family(energies).density, energies < energies.mean()
    return density[is_left].max(), density[~is_left].max()


def sizes(table):
    labels = ld.cluster(ld.standardize(table)).labels
    return np.bincount(labels[labels >= 0])


def sizes_in_the_clumpiest_pair(survey):
    """As one would pick a pair from the scatter plots: its rows have the closest neighbours."""
    scaled = ld.standardize(survey)
    pairs = [[i, j] for i in range(10) for j in range(i)]
    return sizes(survey[:, min(pairs, key=lambda pair: ld.tau_quantile(scaled[:, pair], 0.05))])


def centers(rows):
    result = ld.mean_shift(rows, bandwidth=1.2)
    return result.modes[np.bincount(result.labels) >= 40]


def stretches(customers):
    fits = [ld.excess_mass_intervals(customers, 0.01, n_intervals=k) for k in range(1, 8)]
    return max(fits, key=lambda fit: fit.excess_mass - 0.03 * len(fit.intervals)).intervals


def rate(sizes, errors, first=5):
    medians = np.median(np.abs(errors), axis=1)
    line = np.polyfit(np.log(sizes[first:]), np.log(medians[first:]), 1)
    return -line[0], np.exp(np.polyval(line, np.log(1e6)))


def by_hill(values, k=240):
    threshold, *top = np.sort(values)[-k - 1 :]
    return threshold * (20_000 * k / len(values)) ** np.log(top / threshold).mean()


def after_the_change(values):
    """Where the mean changes: the farthest point of the cumulative sum."""
    return np.abs(np.cumsum(values - values.mean())).argmax() + 1


def wall(flows):
    day = after_the_change(np.log(flows))
    old, new = flows[: day - 20], flows[day + 20 :]
    return by_hill(np.append(old * np.median(new) / np.median(old), new))


def change(reference, stream):
    good = reference[(reference > -999).all(axis=1)]
    depths = ld.refined_depth(good, stream)
    is_shallow = depths < np.quantile(ld.refined_depth(good), 0.05)
    return np.argmin(np.cumsum(is_shallow - 0.35)) + 1


ROUTES = {
    "A1.1": (strays, lambda parts: np.argsort(ld.local_depth(parts, tau=np.inf))[:4]),
    "A1.2": (heights, heights_at_one_tau),
    "A2.1": (sizes_in_the_clumpiest_pair, lambda survey: sizes(survey)),
    "A2.2": (
        lambda sightings: centers(np.unique(sightings, axis=0)),
        lambda sightings: centers(sightings),
    ),
    "A3.1": (
        stretches,
        lambda customers: ld.excess_mass_intervals(customers, 0.01, n_intervals=7).intervals,
    ),
    "A3.2": (rate, lambda sizes, errors: rate(sizes, errors, first=0)),
    "A4.1": (wall, lambda flows: by_hill(flows)),
    "A4.2": (
        change,
        lambda reference, stream: np.argmax(ld.refined_depth(reference, stream) < 0.0027),
    ),
}
