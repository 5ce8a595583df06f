"""Lesson 14: its checker, and the claims that its saved outputs do not show."""

import numpy as np
import pytest

import ldtools as ld
from ldwidgets import MapExplorer, check

# A likely wrong answer to each exercise, and words that its advice must hold.
WRONG = {
    "14.1": (19, "chosen in advance"),
    "14.2": (lambda heights, h: heights - 1 / (2 * np.pi * h**2 * len(heights)), "n − 1"),
    "14.3": ([0.5] * 7, "too small"),
}


@pytest.fixture(scope="module")
def quakes():
    table = ld.datasets.earthquakes()
    east = (table["longitude"] + 119.5) * np.cos(np.radians(table["latitude"]))
    return table.assign(east=111.2 * east, north=111.2 * (table["latitude"] - 37))


def test_the_shortcut_agrees_with_leaving_each_row_out():
    rows = np.random.default_rng(0).normal(size=(12, 2))

    def by_refitting(heights, h):
        own = rows[: len(heights)]
        return [ld.kde(np.delete(own, i, 0), [row], bandwidth=h)[0] for i, row in enumerate(own)]

    assert check("14.2", by_refitting)


def test_the_estimate_has_nine_peaks_and_the_count_needs_three_times_its_tau():
    rows = ld.distributions.NormalMixture([1, 1], [-2, 2], [1.5**2, 0.3**2]).sample(300, rng=0)
    tau, best = ld.select_tau(rows), ld.level_map(rows).best()
    assert len(ld.cluster_tree(rows, tau=tau).births) == 9
    assert best.n_components == 2
    assert best.tau > 3 * tau


def test_three_zones_hold_from_15_to_150_km_and_make_the_half_region(quakes):
    early = quakes[quakes["time"] < "2018-02-04"]
    km, places = early[["east", "north"]], {"Aguanga", "Mammoth Lakes", "The Geysers"}
    modes = ld.level_map(km).summary()
    lasting = modes[(modes["tau_min"] <= 15) & (modes["tau_max"] >= 150)]
    assert len(lasting) == 3
    for place in places:
        centre = km[early["near"] == place].median()
        assert np.linalg.norm(lasting[["east", "north"]] - centre, axis=1).min() < 25
    labels = ld.level_set(km, probability=0.5).labels
    assert set(early["near"].groupby(labels).agg(lambda near: near.mode()[0]).drop(-1)) == places
    assert round(ld.select_bandwidth(km)) == 80


def test_the_networks_record_different_magnitudes(quakes):
    medians = quakes.groupby("network")["magnitude"].median().round(1)
    assert (medians["nn"], medians["nc"]) == (0.5, 1)


def test_the_model_answer_on_leaving_out_a_day(quakes):
    km = quakes[["east", "north"]].to_numpy()
    days = [(quakes["time"].dt.day == day).to_numpy() for day in (31, 1, 2, 3, 4, 5, 6)]
    daily = [ld.level_set(km[~day], probability=0.9).contains(km[day]).mean() for day in days]
    summary = [np.mean(daily), np.std(daily, ddof=1), daily[-1]]
    assert np.round(summary, 2).tolist() == [0.88, 0.05, 0.78]
    assert np.std(daily[:-1], ddof=1) < 0.03
    early = (quakes["time"] < "2018-02-04").to_numpy()
    inside = ld.level_set(km[early], probability=0.9).contains(km)
    shortfalls = [np.sum(0.9 - inside[rows]) for rows in (days[-1], ~early)]
    assert shortfalls[0] > shortfalls[1] / 2
    seen = ld.level_set(km, probability=0.9).contains(km)
    assert "Leave the day out" in check("14.3", [seen[day].mean() for day in days]).message


def test_raising_the_level_drowns_the_short_eruptions_and_a_small_tau_adds_only_noise():
    explorer = MapExplorer(preset="the best set")
    family, alpha = explorer.result.family, explorer.alpha
    assert family.count_components([alpha, 0.32, 0.35]).tolist() == [2, 2, 1]
    assert family.data[family.at(0.35).labels == 0, 0].min() > 0
    explorer.tau = 0.15
    assert explorer.result.n_components > 2
    assert explorer.map.n_modes.max() == 2


def test_one_bump_has_islets_and_no_second_mode():
    explorer = MapExplorer(preset="one bump")
    assert explorer.map.count_components(np.linspace(0.02, 0.3, 15))[0].max() > 2
    assert explorer.map.n_modes.max() == 1


def test_a_bridge_raises_the_bottom_of_the_region_and_hardly_moves_its_top():
    best = MapExplorer(preset="build a bridge").result
    bridge = np.random.default_rng(0).uniform(-0.9, 0.2, (40, 1)) + np.zeros(2)
    bridge += np.random.default_rng(1).normal(0, 0.15, bridge.shape)
    before, after = (
        ld.cluster_tree(rows, tau=best.tau)
        for rows in (best.family.data, np.vstack([best.family.data, bridge]))
    )
    rise, fall = after.merges[1] - before.merges[1], before.births[1] - after.births[1]
    assert rise > 2 * abs(fall)
