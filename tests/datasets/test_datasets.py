import pytest

import ldtools as ld


@pytest.mark.parametrize(
    ("name", "shape", "column", "total"),
    [
        ("old_faithful", (272, 2), "waiting", 19284),
        ("galaxies", (82, 1), "velocity", 1707910),
        ("penguins", (344, 8), "body_mass_g", 1437000),
        ("iris", (150, 5), "sepal_length", 876.5),
        ("earthquakes", (996, 6), "magnitude", 874.89),
        ("world_earthquakes", (297, 5), "magnitude", 1127.08),
        ("sea_temperatures", (61, 12), "Jan", 1487.92),
    ],
)
def test_each_table_is_whole_credited_and_fresh(name, shape, column, total):
    load = getattr(ld.datasets, name)
    table = load()
    assert table.shape == shape
    assert all(table.attrs[key] for key in ("source", "credit", "terms"))
    table[column] = 0
    assert load()[column].sum() == pytest.approx(total)


def test_the_earthquakes_are_one_week_in_order_inside_their_box():
    quakes = ld.datasets.earthquakes()
    assert quakes["time"].is_monotonic_increasing
    assert (quakes["time"].max() - quakes["time"].min()).days == 6
    assert quakes["longitude"].between(-125, -114).all()
    assert quakes["latitude"].between(32, 42).all()
    assert quakes.notna().all(axis=None)
